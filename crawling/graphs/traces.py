"""Curves as the strokes that draw them. A curve takes a new colour where a parameter changed."""

import itertools
from dataclasses import astuple, dataclass, replace
from functools import partial

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.text import rounded
from crawling.graphs import kinds
from crawling.graphs.graph import Change, Curve, Graph
from crawling.graphs.scales import DRAWABLE
from crawling.options import POPULATIONS, RANGES

# These choose what is looked at, and have no bearing on the biology.
FRAME = {*RANGES, "NGEN", "NDAYS", "NGRID", "ANOBOX", "PBOX", "ANOLIM"}
PALE = -1  # the hue of the curve that TUNE leaves behind
MOST_NAMED = 3  # inputs in one entry of a legend
UNJOINED = ("dots", "cloud", "rings", "start", "visit")


@dataclass(frozen=True, kw_only=True, eq=False)
class Trace:
    """Points in one style and colour.

    Besides the styles of a Curve there are "beaded", a line whose points are marked; "start", the
    first point of a trajectory; "visit", what a treatment left; and "jump",
    where a SET moved a population.
    """

    points: Array  # rows of x and y
    style: str
    hue: int | None  # None is grey
    label: str = ""
    facet: str = ""
    band: Array | None = None  # rows of low and high
    counts: Array | None = None  # how many observations each point stands for
    smooth: bool = False  # its points are only samples of a line, and are not marked


@dataclass(frozen=True, kw_only=True)
class Pause:
    """The place on a plot where a run was changed."""

    number: int
    label: str
    x: float
    y: float | None  # None is on the x axis
    hue: int | None  # the colour that the curve goes on in, if that is a new one


@dataclass(frozen=True, kw_only=True)
class Colours:
    of_curve: dict[int, int | None]  # by its number
    after_change: dict[tuple[int, int], int]  # by the step, and the point at which it was paused


def column(curve: Curve, name: str) -> Array:
    """NaN where there is no value, or none that can be drawn."""
    values = np.array(curve.columns[name], dtype=float)
    return np.where(np.abs(values) < DRAWABLE, values, np.nan)


def is_in_days(curve: Curve) -> bool:
    """Whether a trajectory is in continuous time."""
    return "DAY" in curve.columns


def label_of(curve: Curve) -> str:
    if curve.user_label is not None:
        return curve.user_label
    return f"{curve.label} ({curve.note})" if curve.label and curve.note else curve.label


def run_curve(graph: Graph, step: int) -> Curve | None:
    """The curve that a step's changes are marked on. REFINE has none of its own."""
    made = (curve for curve in graph.curves if curve.step == step and not curve.fixed_label)
    return next(made, None)


def changes_of(graph: Graph, curve: Curve) -> list[Change]:
    changes = graph.steps[curve.step].changes
    return changes if changes and run_curve(graph, curve.step) is curve else []


def changed_parameters(graph: Graph, change: Change) -> list[str]:
    """What makes the run another system from here on. Moving a trajectory does not."""
    ignored = FRAME | set(POPULATIONS) if graph.kind == kinds.PHASE else FRAME
    return [label for label in change.inputs if label.partition("(")[0] not in ignored]


def change_note(graph: Graph, change: Change) -> str:
    notes = [f"{name} = {rounded(value)}" for name, value in change.inputs.items()]
    if len(notes) > MOST_NAMED:
        notes[MOST_NAMED:] = ["..."]
    step = next(step for step in graph.steps if any(each is change for each in step.changes))
    in_days = graph.kind == kinds.PHASE and step.inputs.get("BREED") == "CONTINUOUS"
    return f"{', '.join(notes)} after {'day' if in_days else graph.kind.counted_in} {change.at}"


def colours_of(graph: Graph) -> Colours:
    """A removed curve keeps its colour, so that the others keep theirs."""
    taken = {curve.hue for curve in graph.curves}
    free = (hue for hue in itertools.count() if hue not in taken)
    colours = Colours(of_curve={}, after_change={})
    for number, curve in enumerate(graph.curves, 1):
        needs_one = curve.hue is None and curve.style != "guide"
        colours.of_curve[number] = next(free) if needs_one else curve.hue
        for change in changes_of(graph, curve):
            if changed_parameters(graph, change):
                colours.after_change[curve.step, change.at] = next(free)
    return colours


def curve_traces(graph: Graph, number: int, colours: Colours) -> list[Trace]:
    """Any curve but a trajectory."""
    curve = graph.curves[number - 1]
    x = column(curve, curve.x)
    style = "dots" if curve.style == "counts" else curve.style
    whole = Trace(
        points=np.column_stack([x, column(curve, curve.y)]),
        style="beaded" if graph.kind.discrete else style,
        hue=colours.of_curve[number],
        label=label_of(curve),
        facet=curve.facet,
        band=np.column_stack([column(curve, name) for name in curve.band]) if curve.band else None,
        counts=column(curve, "TRIALS") if "TRIALS" in curve.columns else None,
    )
    changes = changes_of(graph, curve)
    if curve.zoomed:
        return [replace(whole, points=_with_zoomed(whole.points, curve))]
    if not changes or curve.band or curve.style in UNJOINED:
        return [whole]
    traces, first = [whole], 0
    for change in changes:
        if (curve.step, change.at) in colours.after_change:
            last = max(int(np.searchsorted(x, change.x, side="right")) - 1, first)
            hue = colours.after_change[curve.step, change.at]
            traces[-1] = replace(traces[-1], points=whole.points[first : last + 1])
            traces.append(Trace(points=whole.points[last:], style=whole.style, hue=hue))
            first = last
    return traces


def _with_zoomed(points: Array, curve: Curve) -> Array:
    finer = replace(curve, columns=curve.zoomed)
    both = np.vstack([points, np.column_stack([column(finer, curve.x), column(finer, curve.y)])])
    return both[np.argsort(both[:, 0], kind="stable")]


def times_of(curve: Curve) -> Array:
    """The day or the generation of each point of a trajectory, or of counts."""
    for name in ("DAY", "GEN"):
        if name in curve.columns:
            return column(curve, name)
    return np.arange(len(curve.columns[curve.x]), dtype=float)


def counts_trace(graph: Graph, number: int, colours: Colours) -> Trace:
    """Counts, with rows of time, prey and predators in place of x and y."""
    (trace,) = curve_traces(graph, number, colours)
    times = times_of(graph.curves[number - 1])
    return replace(trace, points=np.column_stack([times, trace.points]))


def trajectory_traces(graph: Graph, number: int, colours: Colours) -> list[Trace]:
    """A trajectory, with rows of time, prey and predators in place of x and y."""
    curve = graph.curves[number - 1]
    prey, predators = column(curve, curve.x), column(curve, curve.y)
    rows = np.column_stack([times_of(curve), prey, predators])
    visits = np.array([astuple(visit) for visit in curve.visits]).reshape(-1, 3)
    if not is_in_days(curve):  # where a treatment has no row of its own
        rows = np.insert(rows, rows[:, 0].searchsorted(visits[:, 0], "right"), visits, axis=0)
    hue, label = colours.of_curve[number], label_of(curve)
    treated = (
        [Trace(points=visits, style="visit", hue=hue, label="treatment")] if visits.size else []
    )
    start, traces = Trace(points=rows[:1], style="start", hue=hue), []
    path = partial(Trace, style="path", smooth=is_in_days(curve))
    resumed_from, first = rows[:0], 0
    for change in changes_of(graph, curve):
        at = int(rows[:, 0].searchsorted(change.at))
        if not first <= at < len(rows):
            continue
        stretch = np.vstack([resumed_from, rows[first : at + 1]])
        traces.append(path(points=stretch, hue=hue, label=label))
        hue, label = colours.after_change.get((curve.step, change.at), hue), ""
        resumed_from = np.array([[change.at, change.x, change.y]], dtype=float)
        first = at + 1
        if (resumed_from != rows[at]).any():
            traces.append(Trace(points=np.vstack([rows[at], resumed_from]), style="jump", hue=hue))
    stretch = np.vstack([resumed_from, rows[first:]])
    return [*traces, path(points=stretch, hue=hue, label=label), *treated, start]


def limits_of(graph: Graph) -> dict[str, float]:
    """The ANOLIM with which each trajectory that is shown ended, if it had one, under its label."""
    limits = []
    for curve in graph.curves:
        if curve.style == "path" and not curve.removed:
            step = graph.steps[curve.step]
            settings = [step.inputs, *(change.inputs for change in step.changes)]
            limits += [each["ANOLIM"] for each in settings if "ANOLIM" in each][-1:]
    drawable = [each for each in limits if not isinstance(each, str) and abs(each) < DRAWABLE]
    return {f"ANOLIM = {rounded(limit)}": limit for limit in drawable}


def corners(points: Array) -> Array:
    """The line of a staircase that keeps each y until the next x."""
    doubled = np.repeat(points, 2, axis=0)
    return np.column_stack([doubled[1:, 0], doubled[:-1, 1]])
