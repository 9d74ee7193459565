"""The user's changes to a graph. A change that is refused leaves the graph as it was.

Curves and axes are replaced and never altered, because UNDO holds on to the earlier ones.
"""

from dataclasses import replace

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import counted, exactly, listed
from crawling.graphs.graph import Axis, Curve, Graph
from crawling.graphs.scales import DRAWABLE, is_wide_enough
from crawling.graphs.traces import is_in_days, times_of
from crawling.graphs.views import GENERATIONS, axis_keys, shown_curves, view_of


def axis_key(graph: Graph, name: str) -> str:
    """The key in Graph.axes of the axis that the user calls `name`. Y1 is the same as Y."""
    keys = axis_keys(graph)
    key = keys.get({"X1": "X", "Y1": "Y"}.get(name.upper(), name.upper()))
    if key is None:
        raise CrawlingError(f"this graph has no axis {quoted(name)}; it has {listed(list(keys))}")
    return key


def set_axis(graph: Graph, key: str, *, log: bool | None, limits: list[float] | None) -> None:
    """None keeps what the axis has, and empty limits are automatic ones."""
    axis = graph.axes.get(key, Axis())
    if log is not None:
        axis = replace(axis, log=log)
    if limits is not None:
        _check_limits(limits, is_log=_is_log(graph, key, axis))
        axis = replace(axis, limits=limits)
    elif log and axis.limits and axis.limits[0] <= 0:  # the old range has no place on a log axis
        axis = replace(axis, limits=[])
    _keep(graph, key, axis)


def _is_log(graph: Graph, key: str, axis: Axis) -> bool:
    if axis.log is None and graph.panels and key.startswith("Y"):
        return graph.panels[int(key[1:] or 1) - 1].log
    return bool(axis.log)


def _check_limits(limits: list[float], *, is_log: bool) -> None:
    if not limits:
        return
    low, high = limits
    if max(abs(low), abs(high)) >= DRAWABLE:
        raise CrawlingError(f"the ends of an axis must be finite, and under {DRAWABLE:g}")
    if low >= high:
        raise CrawlingError(f"the low end, {exactly(low)}, must be below the high, {exactly(high)}")
    if not is_wide_enough(low, high):
        raise CrawlingError("the ends of the axis are too close together to draw")
    if is_log and low <= 0:
        raise CrawlingError(f"a log axis must start above 0, not at {exactly(low)}")


def _keep(graph: Graph, key: str, axis: Axis) -> None:
    """Only choices are kept, in a fixed order, so that equal graphs are stored alike."""
    axes = graph.axes | {key: axis}
    graph.axes = {name: axes[name] for name in sorted(axes) if axes[name] != Axis()}


def zoom(graph: Graph, limits: list[float]) -> None:
    """Show only this range of x, or with no limits all of it. A range of no width is ignored."""
    if limits and not is_wide_enough(*limits):
        return
    axis = replace(graph.axes.get("X", Axis()), limits=limits)
    if limits and limits[0] <= 0:  # which a log axis cannot show
        axis = replace(axis, log=None)
    _keep(graph, "X", axis)


def label_axis(graph: Graph, key: str, label: str | None) -> None:
    """None gives the axis its usual label back."""
    _keep(graph, key, replace(graph.axes.get(key, Axis()), label=label))


def label_curve(graph: Graph, number: int, label: str | None) -> None:
    """None gives the curve its usual label back."""
    graph.curves[number - 1] = replace(_curve(graph, number), user_label=label)


def remove_curves(graph: Graph, numbers: list[int]) -> None:
    parts = [part for part in shown_curves(graph) if whole_of(graph, part) in numbers]
    removed = {number: replace(_curve(graph, number), removed=True) for number in numbers + parts}
    if not (shown_curves(graph).keys() - removed.keys() or graph.region or graph.marks):
        raise CrawlingError("that would leave the graph empty")
    for number, curve in removed.items():
        graph.curves[number - 1] = curve


def whole_of(graph: Graph, number: int) -> int | None:
    """If that curve is part of a trial's hunger, the number of the same trial's curve of kills."""
    curve = graph.curves[number - 1]
    if not graph.kind.curves_have_parts or not curve.fixed_label:
        return None
    return 1 + [each.step for each in graph.curves].index(curve.step)


def _curve(graph: Graph, number: int) -> Curve:
    curves = shown_curves(graph)
    if number in curves:
        return curves[number]
    if 1 <= number <= len(graph.curves):
        raise CrawlingError(f"curve {number} has been removed; LEGEND lists the others")
    raise CrawlingError(
        f"there is no curve {number}: this graph has {counted(len(curves), 'curve')}, "
        "and LEGEND lists their numbers"
    )


def over_whole_run(graph: Graph) -> Graph:
    """A copy whose time axis reaches the end, so that it stands still while a run grows."""
    axis = graph.axes.get(GENERATIONS, Axis())
    if view_of(graph) == "PHASE" or axis.limits or axis.log:
        return graph
    step = graph.steps[-1]
    inputs = dict(step.inputs)
    for change in step.changes:
        inputs |= change.inputs
    lengths = [float(times_of(curve).max()) for curve in graph.curves if curve.style == "path"]
    last = max(float(inputs["NDAYS" if is_in_days(graph.curves[-1]) else "NGEN"]), *lengths)
    return replace(graph, axes=graph.axes | {GENERATIONS: replace(axis, limits=[0, last])})
