"""The graphs of the five options, which grow a point at a time."""

import bisect
from dataclasses import replace
from typing import Any

from crawling.analysis.space import Space
from crawling.graphs import kinds
from crawling.graphs.graph import Curve, Graph
from crawling.options import OPTIONS, TRAJECTORY, Point, Setup, y_column
from crawling.tasks.axis_labels import axis_label

SAME_X = 1e-12  # points whose x differ by less than this share are one point


def new_graph(option: int) -> Graph:
    """Empty axes for one of the options."""
    shown = OPTIONS[option]
    return Graph(
        kind=kinds.OF_OPTION[option],
        heading=shown.title,
        x_label=axis_label(shown.x),
        y_labels=[axis_label(shown.y)],
    )


def frame(graph: Graph, setup: Setup) -> None:
    """Phase space keeps to bounds that the user has chosen. A default bound grows if it must."""
    space = setup.space
    graph.box = [*space.ANOBOX, *space.PBOX]
    graph.cropped = []
    if any(curve.style == "counts" for curve in graph.curves):  # data must not be hidden
        return
    if space.ANOBOX != Space.ANOBOX:
        graph.cropped.append("x")
    if space.PBOX != Space.PBOX:
        graph.cropped.append("y")


def add_curve(option: int, graph: Graph, setup: Setup, first: Point) -> Curve:
    """Add a curve for the graph's last step, with the run's columns but no points yet."""
    curve = Curve(
        step=len(graph.steps) - 1,
        x=OPTIONS[option].x,
        y=y_column(option, setup),
        columns={name: [] for name in first.row},
        style="path" if option == TRAJECTORY else "line",
    )
    graph.curves.append(curve)
    return curve


def reopen_last_curve(graph: Graph) -> Curve:
    """Put a copy in the place of the last curve, so that UNDO keeps the curve as it was."""
    last = graph.curves[-1]
    columns = {name: list(cells) for name, cells in last.columns.items()}
    graph.curves[-1] = replace(last, columns=columns)
    return graph.curves[-1]


def append_point(curve: Curve, point: Point) -> None:
    for name, cells in curve.columns.items():
        cells += [row.get(name) for row in (*point.rows_before, point.row)]
    if point.peak is not None:
        curve.peak = max(curve.peak or 0.0, point.peak)
    if point.visits:
        curve.visits = [*curve.visits, *point.visits]


def insert_point(curve: Curve, point: Point) -> None:
    """Put a point into its place along the x axis, unless the curve has it already."""
    xs: list[Any] = curve.columns[curve.x]
    x: Any = point.row[curve.x]
    place = bisect.bisect_left(xs, x * (1 - SAME_X))
    if place < len(xs) and xs[place] <= x * (1 + SAME_X):
        return
    for name, cells in curve.columns.items():
        cells.insert(place, point.row.get(name))
