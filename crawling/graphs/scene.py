"""What a graph shows, with its view, axes and labels settled. Figure and text both draw this."""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from crawling.basics.numerics import Array
from crawling.common.units import SQUARE_METRE, in_terms_of, per_of
from crawling.graphs import regions, traces
from crawling.graphs.graph import Arrow, Axis, Box, Graph, Mark, Panel, Region
from crawling.graphs.legend import Sample, legend_of
from crawling.graphs.scales import DRAWABLE, Scale, cut_to, fitted_range
from crawling.graphs.traces import UNJOINED, Colours, Pause, Trace
from crawling.graphs.views import (
    AGAINST_TIME,
    GENERATIONS,
    PREDATORS,
    PREY,
    panel_key,
    shown_curves,
    view_of,
    x_key,
)

MOST_FACETS_ACROSS = 4
TIME_LABELS = {PREY: "Prey (per m²)", PREDATORS: "Predators (per m²)"}
PLACE_IN_ROW = {GENERATIONS: 0, PREY: 1, PREDATORS: 2}  # of a trajectory's trace


@dataclass(frozen=True, kw_only=True)
class Plot:
    """One pair of axes, and what is drawn in them."""

    x: Scale
    y: Scale
    traces: list[Trace]
    pauses: list[Pause]
    marks: list[Mark] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    region: Region | None = None
    zero_line: bool = False
    height: float = 1.0
    title: str = ""  # of a facet

    def shows(self, place: Mark | Pause | Arrow) -> bool:
        return bool(self.x.holds(place.x) and (place.y is None or self.y.holds(place.y)))

    def heading(self, arrow: Arrow) -> tuple[float, float]:
        """How far an arrow's change goes across and up, as shares of the axes."""
        return self.x.slope(arrow.x) * arrow.dx, self.y.slope(arrow.y) * arrow.dy


@dataclass(frozen=True, kw_only=True)
class Scene:
    title: str
    columns: list[list[Plot]]  # side by side; the plots of a column share their x axis
    legend: dict[str, Sample]

    @property
    def plots(self) -> list[Plot]:
        return [plot for column in self.columns for plot in column]


def scene_of(graph: Graph, *, with_facets: bool = True) -> Scene:
    """Without facets, which need room, their curves share the top panel."""
    colours, view = traces.colours_of(graph), view_of(graph)
    columns: list[list[Plot]] = []
    if view != "TIME":
        plots = _panels(graph, colours)
        keys = dict.fromkeys(plot.x.key for plot in plots)
        columns += [[plot for plot in plots if plot.x.key == key] for key in keys]
    if view != "PHASE":
        columns.append(_against_time(graph, colours))
    explained = plots if view != "TIME" else columns[0]
    facets = _facets(columns[0][0]) if with_facets else []
    legend = legend_of(explained, with_facets=with_facets) if graph.legend else {}
    if facets:
        columns[:1] = _in_rows([*facets, *(replace(each, height=1) for each in columns[0][1:])])
    return Scene(title=graph.name, columns=columns, legend=legend)


def _facets(plot: Plot) -> list[Plot]:
    """They keep the same axes, so that they can be compared."""
    titles = dict.fromkeys(trace.facet for trace in plot.traces if trace.facet)
    return [
        replace(plot, title=title, traces=[each for each in plot.traces if each.facet == title])
        for title in titles
    ]


def _in_rows(plots: list[Plot]) -> list[list[Plot]]:
    """The columns of a grid that is read across. Facets name their y axis once in each row."""
    across = min(math.ceil(math.sqrt(len(plots))), MOST_FACETS_ACROSS)
    plots = [
        replace(plot, y=replace(plot.y, label="")) if plot.title and at % across else plot
        for at, plot in enumerate(plots)
    ]
    return [plots[at::across] for at in range(across)]


def _panels(graph: Graph, colours: Colours) -> list[Plot]:
    """The graph as its chart made it. For trajectories, that is phase space."""
    drawn: list[list[Trace]] = [[] for _ in graph.y_labels]
    for number, curve in shown_curves(graph).items():
        if curve.style == "path":
            whole = traces.trajectory_traces(graph, number, colours)
            drawn[curve.panel] += [replace(each, points=each.points[:, 1:]) for each in whole]
        else:
            drawn[curve.panel] += traces.curve_traces(graph, number, colours)
    pauses = _pauses(graph, colours, against_time=None)
    limits = [
        Mark(step=0, x=limit, y=None, kind="limit", label=label)
        for label, limit in traces.limits_of(graph).items()
    ]
    graph = replace(graph, marks=[*graph.marks, *limits])
    lines_down = [mark for mark in graph.marks if mark.y is None]
    keys = [x_key(graph, at) for at in range(len(drawn))]
    along: dict[str, list[Trace]] = {key: [] for key in keys}
    for key, of_panel in zip(keys, drawn, strict=True):
        along[key] += of_panel
    scales = {key: _x_scale(graph, keys.index(key), along[key]) for key in along}
    xs = [scales[key] for key in keys]
    return [
        Plot(
            x=xs[at],
            y=_y_scale(graph, at, panel, [ys for t in drawn[at] for ys in _heights(t, xs[at])]),
            traces=drawn[at],
            pauses=pauses[at],
            marks=graph.marks if at == 0 else lines_down,
            arrows=_arrows(graph) if at == 0 else [],
            region=graph.region if at == 0 else None,
            zero_line=panel.zero_line,
            height=panel.height,
        )
        for at, panel in enumerate(graph.panels or [Panel() for _ in graph.y_labels])
    ]


def _arrows(graph: Graph) -> list[Arrow]:
    """They go when all the curves that came with them have been removed."""
    emptied = {curve.step for curve in graph.curves}
    emptied -= {curve.step for curve in shown_curves(graph).values()}
    return [arrow for arrow in graph.arrows if arrow.step not in emptied]


def _boxes(graph: Graph) -> list[Box]:
    return [box for box in (graph.box, graph.region.box if graph.region else []) if box]


def _x_scale(graph: Graph, at: int, drawn: list[Trace]) -> Scale:
    """Of panel `at`, from what is drawn in all the panels that share the axis."""
    xs = [trace.points[:, 0] for trace in drawn]
    if (key := x_key(graph, at)) != "X":
        return _scale(graph, key, label=graph.panels[at].x_label, values=xs, least=[])
    xs.append(np.array([mark.x for mark in graph.marks], dtype=float))
    if graph.region:  # whose first cell gives a log axis its low end
        xs.append(regions.cell_centres(graph.region)[0])
    has_dots = any(trace.style in ("dots", "beaded") and not trace.smooth for trace in drawn)
    scale = _scale(
        graph,
        "X",
        label=graph.x_label,
        values=xs,
        least=[end for box in _boxes(graph) for end in box[:2]],
        fixed=graph.box[:2] if "x" in graph.cropped else [],
        padded=has_dots or bool(_boxes(graph)),
    )
    return replace(scale, whole=graph.kind.discrete)


def _y_scale(graph: Graph, at: int, panel: Panel, ys: list[Array]) -> Scale:
    """It reaches 0, unless the chart has given it a span, or the top panel a box."""
    least = panel.span or [0.0]
    fixed = panel.span if panel.cropped else []
    if at == 0:
        ys = [*ys, np.array([mark.y for mark in graph.marks], dtype=float)]
        if graph.region:
            ys.append(regions.cell_centres(graph.region)[1])
        if boxes := _boxes(graph):
            least = [*panel.span, *(end for box in boxes for end in box[2:])]
        if "y" in graph.cropped:
            fixed = graph.box[2:]
    label, key = graph.y_labels[at], panel_key(at)
    return _scale(
        graph, key, label=label, values=ys, least=least, fixed=fixed, padded=True, log=panel.log
    )


def _against_time(graph: Graph, colours: Colours) -> list[Plot]:
    """The prey above the predators, as their densities may differ a thousandfold."""
    trajectories = [
        trace
        for number, curve in shown_curves(graph).items()
        if curve.style == "path"
        for trace in traces.trajectory_traces(graph, number, colours)
        if trace.style != "start"
    ]
    trajectories += [
        traces.counts_trace(graph, number, colours)
        for number, curve in shown_curves(graph).items()
        if curve.style == "counts"
    ]
    times = [trace.points[:, 0] for trace in trajectories]
    timed = [curve for curve in shown_curves(graph).values() if curve.style in AGAINST_TIME]
    units = {"day" if traces.is_in_days(curve) else "generation" for curve in timed}
    in_days, label = units == {"day"}, " or ".join(sorted(units)).capitalize()
    x = _scale(graph, GENERATIONS, label=label, values=times, least=[0] if in_days else [0, 1])
    plots = []
    for species in (PREY, PREDATORS):
        series = [
            replace(
                trace,
                points=trace.points[:, [0, PLACE_IN_ROW[species]]],
                style="beaded" if trace.style == "path" else trace.style,
            )
            for trace in trajectories
        ]
        if species == PREY:
            series += [
                Trace(
                    points=np.array([[x.low, limit], [x.high, limit]]),
                    style="guide",
                    hue=None,
                    label=label,
                )
                for label, limit in traces.limits_of(graph).items()
            ]
        ys = [heights for trace in series for heights in _heights(trace, x)]
        y = _scale(graph, species, label=TIME_LABELS[species], values=ys, least=[0], padded=True)
        pauses = _pauses(graph, colours, against_time=species)[0]
        plots.append(Plot(x=replace(x, whole=not in_days), y=y, traces=series, pauses=pauses))
    return plots


def _heights(trace: Trace, x: Scale) -> list[Array]:
    """The y values of a trace and of its band, as far as they lie along the x axis."""
    across = trace.points[:, 0]
    edges = [trace.points[:, 1], *(() if trace.band is None else trace.band.T)]
    if trace.style in UNJOINED or len(across) == 1:
        return [edge[x.holds(across)] for edge in edges]
    strip = [x.low, x.high, -DRAWABLE, DRAWABLE]
    return [cut_to(strip, np.column_stack([across, edge]))[:, 1] for edge in edges]


def _scale(
    graph: Graph,
    key: str,
    *,
    label: str,
    values: list[Array],
    least: list[float],
    fixed: list[float] | None = None,
    padded: bool = False,
    log: bool = False,
) -> Scale:
    """The user's choices, or else the chart's: `fixed` ends, or the `least` that it must show."""
    chosen = graph.axes.get(key, Axis())
    log = log if chosen.log is None else chosen.log
    low, high = fitted_range(np.concatenate([[], *values]), least=least, log=log, padded=padded)
    if ends := chosen.limits or fixed:
        if ends[0] > 0 or not log:
            low, high = ends
        elif ends[1] > 0:  # a log axis cannot reach 0, so the data decide its low end
            low, high = min(low, ends[1] / 10), ends[1]
    label = in_terms_of(_per(graph), label) if chosen.label is None else chosen.label
    return Scale(key=key, label=label, low=low, high=high, log=log)


def _per(graph: Graph) -> str:
    """What the graph's densities are counted in. If its steps disagree, the legend says how."""
    words = {per_of(step.inputs) for step in graph.steps} or {SQUARE_METRE}
    return words.pop() if len(words) == 1 else "unit of space"


def _pauses(graph: Graph, colours: Colours, *, against_time: str | None) -> list[list[Pause]]:
    """For each panel, where runs were changed. `against_time` is the species of a time plot."""
    pauses: list[list[Pause]] = [[] for _ in graph.y_labels]
    number = 0
    for at, step in enumerate(graph.steps):
        curve = traces.run_curve(graph, at) if step.changes else None
        if curve and curve.removed:
            continue
        for change in step.changes:
            number += 1
            pause = Pause(
                number=number,
                label=f"{number}: {traces.change_note(graph, change)}",
                x=change.x,
                y=change.y,
                hue=colours.after_change.get((at, change.at)),
            )
            if against_time:
                pause = replace(
                    pause, x=change.at, y=change.x if against_time == PREY else change.y
                )
            pauses[curve.panel if curve else 0].append(pause)
    return pauses
