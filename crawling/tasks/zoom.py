"""Points for the range that AXIS has zoomed in on, so that a curve keeps its true shape there.

They are only drawn. A curve's own points, and so its tables, stay as they were.
"""

from dataclasses import replace

import numpy as np

from crawling import options
from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.progress import checkpoint
from crawling.common.block import Block
from crawling.graphs import kinds
from crawling.graphs.graph import Axis, Curve, Graph, Table
from crawling.graphs.traces import column
from crawling.tasks.runs.job import checked_setup

POINTS = 101  # across the range
ENOUGH = 60  # of a curve's own points in the range, with which it needs no more
OPTION_OF = {kind: option for option, kind in kinds.OF_OPTION.items() if kind.x_input}


def sharpen(graph: Graph) -> None:
    """Bring each curve of options 1 to 4 up to date with the x axis."""
    if graph.kind not in OPTION_OF:
        return
    axis = graph.axes.get("X", Axis())
    for at, curve in enumerate(graph.curves):
        step = graph.steps[curve.step]
        # A curve that was changed midway has no one set of inputs.
        is_plain = not (curve.fixed_label or step.changes or step.stopped_at is not None)
        xs = _wanted(curve, axis) if is_plain else []
        if xs != curve.zoomed.get(curve.x, []):
            graph.curves[at] = replace(curve, zoomed=_points(graph, curve, xs) if xs else {})


def _wanted(curve: Curve, axis: Axis) -> list[float]:
    """Within both the curve and the axis. Empty if the curve's own points will do."""
    if not axis.log and not axis.limits:
        return []
    own = column(curve, curve.x)
    if own.size < 2:
        return []
    low, high = axis.limits or (own[own > 0].min(initial=np.inf), own.max())
    low, high = max(low, own.min()), min(high, own.max())
    within = ((own >= low) & (own <= high)).sum()
    if not low < high or (axis.log and low <= 0):
        return []
    if axis.log:
        return np.geomspace(low, high, POINTS).tolist()
    return [] if within >= min(ENOUGH, own.size) else np.linspace(low, high, POINTS).tolist()


def _points(graph: Graph, curve: Curve, xs: list[float]) -> Table:
    option, ys = OPTION_OF[graph.kind], []
    try:
        setup = checked_setup(option, Block.of(graph.steps[curve.step].inputs))
        for x in xs:
            checkpoint()
            one = replace(setup.curves, ANOMIN=x, ANOMAX=x, PMIN=x, PMAX=x, NPTS=1)
            point = options.next_on_curve(option, replace(setup, curves=one), None)
            ys.append(point.row.get(curve.y) if point else None)
    except InterruptError:
        raise
    except CrawlingError:  # a formula may fail between the points at which it was tried
        return {}
    return {curve.x: list(xs), curve.y: list(ys)}
