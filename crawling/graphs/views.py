"""Which view a graph is drawn in, and what its axes are called there."""

from crawling.graphs.graph import Curve, Graph

# The axes of a trajectory keep their settings from view to view, under these keys of Graph.axes.
PREY, PREDATORS, GENERATIONS = "X", "Y", "X2"
AGAINST_TIME = ("path", "counts")  # the styles of curve that can be drawn so


def shown_curves(graph: Graph) -> dict[int, Curve]:
    """The curves that have not been removed, under their numbers from 1."""
    return {number: curve for number, curve in enumerate(graph.curves, 1) if not curve.removed}


def has_trajectory(graph: Graph) -> bool:
    return any(curve.style in AGAINST_TIME for curve in shown_curves(graph).values())


def view_of(graph: Graph) -> str:
    """PHASE, TIME or BOTH. Only a trajectory can be drawn against time."""
    return graph.view if graph.view and has_trajectory(graph) else "PHASE"


def panel_key(panel: int) -> str:
    """Y for the top panel, and then Y2, Y3 and so on."""
    return f"Y{panel + 1}" if panel else "Y"


def x_key(graph: Graph, panel: int) -> str:
    """X, unless the panel has an axis of its own. That is numbered like the first panel on it."""
    labels = [each.x_label for each in graph.panels]
    return f"X{labels.index(labels[panel]) + 1}" if labels and labels[panel] else "X"


def axis_keys(graph: Graph) -> dict[str, str]:
    """For each name that AXIS and LABEL take in the graph's view, its key in Graph.axes."""
    view = view_of(graph)
    if view == "TIME":
        return {"X": GENERATIONS, "Y": PREY, "Y2": PREDATORS}
    if view == "BOTH":
        return {"X": PREY, "Y": PREDATORS, "X2": GENERATIONS, "Y2": PREY, "Y3": PREDATORS}
    panels = range(len(graph.y_labels))
    return {key: key for at in panels for key in (x_key(graph, at), panel_key(at))}
