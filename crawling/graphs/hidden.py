"""What a graph holds but does not show, so that the user can be told."""

import numpy as np

from crawling.basics.text import counted, rounded
from crawling.graphs import editing
from crawling.graphs.graph import Axis, Curve, Graph
from crawling.graphs.traces import column, times_of
from crawling.graphs.views import (
    AGAINST_TIME,
    GENERATIONS,
    axis_keys,
    panel_key,
    shown_curves,
    view_of,
    x_key,
)

FEW = 12  # points, with fewer than which a curve shows its corners


def notes(graph: Graph) -> list[str]:
    """A sentence for each thing that the user's axes or view leave out."""
    found = []
    names: dict[str, str] = {}
    for name, key in axis_keys(graph).items():
        names.setdefault(key, name)
    for key, name in names.items():
        axis = graph.axes.get(key, Axis())
        if not axis.log and not axis.limits:
            continue
        values = _values_along(graph, key)
        if axis.limits and not graph.region and _all_outside(values, *axis.limits):
            lowest, highest = rounded(np.nanmin(values)), rounded(np.nanmax(values))
            found.append(f"Axis {name} misses every point: they are from {lowest} to {highest}.")
        elif axis.log and (count := int((values <= 0).sum())):
            where = "at or below 0" if (values < 0).any() else "at 0"
            verb = "is" if count == 1 else "are"
            found.append(
                f"{counted(count, 'point')} {where} {verb} left out of the log axis {name}."
            )
    if (few := _fewest_in_range(graph)) is not None:
        found.append(
            f"A curve has only {counted(few, 'point')} in this range of X, so its shape is rough."
        )
    only_in_phase = any(curve.style not in AGAINST_TIME for curve in shown_curves(graph).values())
    if view_of(graph) == "TIME" and (only_in_phase or graph.region or graph.marks):
        found.append("VIEW TIME shows only the trajectories; VIEW BOTH shows the phase space too.")
    return found


def _fewest_in_range(graph: Graph) -> int | None:
    """Of the points of a smooth curve, if zooming has left it too few and no more can be had."""
    limits = graph.axes.get("X", Axis()).limits
    if not limits or graph.kind.discrete or view_of(graph) == "TIME":
        return None
    counts = []
    for number, curve in shown_curves(graph).items():
        x = column(curve, curve.x)
        within = int(((x >= limits[0]) & (x <= limits[1])).sum())
        is_cut = x.size > max(2 * within, FEW) and not editing.whole_of(graph, number)
        if curve.style == "line" and not curve.zoomed and 0 < within < FEW and is_cut:
            counts.append(within)
    return min(counts, default=None)


def _all_outside(values: np.ndarray, low: float, high: float) -> bool:
    """Whether all points are on one side of the range, so that no line crosses it either."""
    known = values[~np.isnan(values)]
    return known.size > 0 and bool((known < low).all() or (known > high).all())


def _values_along(graph: Graph, key: str) -> np.ndarray:
    curves = list(shown_curves(graph).values())
    is_time = key == GENERATIONS and view_of(graph) != "PHASE"
    if view_of(graph) == "TIME" or is_time:
        curves = [curve for curve in curves if curve.style in AGAINST_TIME]
    if is_time:
        values = [times_of(curve) for curve in curves]
    elif key.startswith("X"):
        curves = [curve for curve in curves if x_key(graph, curve.panel) == key]
        values = [column(curve, curve.x)[~np.isnan(column(curve, curve.y))] for curve in curves]
    else:
        values = [column(curve, curve.y) for curve in curves if panel_key(curve.panel) == key]
    if key in ("X", "Y") and view_of(graph) != "TIME":
        places = [mark.x if key == "X" else mark.y for mark in graph.marks if mark.y is not None]
        values.append(np.array(places, dtype=float))
    return np.concatenate([np.empty(0), *values])


def leaves_the_box(graph: Graph, trajectory: Curve) -> bool:
    """Whether ANOBOX or PBOX cuts off part of a trajectory that no other plot shows."""
    if view_of(graph) != "PHASE":
        return False
    sides = {"x": (trajectory.x, graph.box[:2]), "y": (trajectory.y, graph.box[2:])}
    for side in graph.cropped:
        name, (low, high) = sides[side]
        values = column(trajectory, name)
        overruled = graph.axes.get(side.upper(), Axis()).limits
        if not overruled and ((values < low) | (values > high)).any():
            return True
    return False
