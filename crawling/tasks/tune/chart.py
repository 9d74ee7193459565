"""Which steps of a graph TUNE takes again, and the frames that it shows meanwhile."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crawling.analysis.phase.equilibria import equilibria
from crawling.basics.declare import Scalar
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.graphs import kinds
from crawling.graphs.graph import Axis, Curve, Graph, Step
from crawling.graphs.hidden import leaves_the_box
from crawling.graphs.scales import Scale
from crawling.graphs.scene import scene_of
from crawling.graphs.traces import PALE, run_curve
from crawling.tasks.legends import relabel
from crawling.tasks.phase.chart import phase_space, with_equilibria, with_isoclines
from crawling.tasks.phase.job import find_isoclines, phase_setup
from crawling.tasks.steps import step_of

RUNS = ("RUN", "TRIAL")
QUICK_LAYERS, SLOW_LAYERS = ("ISOCLINES", "EQUILIBRIUM"), ("BOUNDARY", "ATTRACTOR")
HEADROOM = 0.25  # the share by which an axis outgrows its curve, so that it seldom has to move
EMPTIEST = 0.1  # an axis that has grown shrinks again once the curves need no more of it than this

Limits = dict[str, tuple[float, float]]  # by the key of the axis


@dataclass(frozen=True, kw_only=True)
class Subject:
    """A graph, and the places among its steps of those that follow the knobs."""

    graph: Graph
    run: list[int]  # the last run, and whatever refined it
    quick: list[int]  # layers that follow each frame
    slow: list[int]  # layers that wait until the end

    @property
    def step(self) -> Step:
        return self.graph.steps[self.run[0]]

    def steps_with(self, changes: Mapping[str, Scalar]) -> list[Step]:
        """All the graph's steps, with these values in those that follow."""
        following = {*self.run, *self.quick, *self.slow}
        return [
            replace(step, inputs=snapshot(Block.of({**step.inputs, **changes})))
            if at in following
            else step
            for at, step in enumerate(self.graph.steps)
        ]


def subject_of(graph: Graph, block: Block) -> Subject:
    """A phase space with no trajectory yet gets one, from the common block."""
    names = [step.name for step in graph.steps]
    curves = {at: run_curve(graph, at) for at, name in enumerate(names) if name in RUNS}
    shown = [at for at, curve in curves.items() if curve and not curve.removed]
    if not shown and graph.kind == kinds.PHASE:
        shown, names = [len(names)], [*names, "RUN"]
        graph = replace(graph, steps=[*graph.steps, step_of("RUN 5 ADD", block)])
    if not shown or not graph.kind.scope:
        raise CrawlingError("TUNE redraws a RUN or a TRIAL, and the current graph has neither")
    run = [shown[-1]]
    for at in range(shown[-1] + 1, len(names)):
        if curves.get(at):
            break
        if names[at] in RUNS:
            run.append(at)
    latest = {name: at for at, name in enumerate(names)}
    hidden = {curve.step for curve in graph.curves if curve.removed}
    hidden -= {curve.step for curve in graph.curves if not curve.removed}

    def layers(wanted: tuple[str, ...]) -> list[int]:
        return sorted({latest[name] for name in wanted if name in latest} - hidden)

    return Subject(graph=graph, run=run, quick=layers(QUICK_LAYERS), slow=layers(SLOW_LAYERS))


def first_frame(subject: Subject) -> Graph:
    """The graph with a pale copy of the run, and without the slow layers, which would be stale."""
    graph = subject.graph
    pale = [
        replace(curve, hue=PALE, fixed_label=True, user_label="before")
        for curve in graph.curves
        if curve.step in subject.run and not curve.fixed_label
    ]
    kept = [curve for curve in graph.curves if curve.step not in subject.slow]
    # A box that cuts the run already is meant to. Any other gives way to a curve that leaves it.
    is_cut = any(leaves_the_box(replace(graph, view=""), curve) for curve in pale)
    return replace(graph, curves=pale + kept, region=None, cropped=graph.cropped if is_cut else [])


def quick_layer(step: Step) -> Graph:
    """The step's isoclines or equilibria, on a graph of their own. The shocks wait for the end."""
    block = Block.of(step.inputs)
    graph = phase_space(step.name, block)
    if step.name == "ISOCLINES":
        return with_isoclines(graph, find_isoclines(block))
    setup = phase_setup(block)
    points = equilibria(setup.dynamics.undisturbed(), setup.space)
    return with_equilibria(graph, [each for each in points if setup.space.holds(each.ano, each.p)])


def with_steps_redone(frame: Graph, places: list[int], fresh: Graph) -> Graph:
    """The frame with what `fresh` holds in place of its steps at these places."""
    steps = list(frame.steps)
    for at, step in zip(places, fresh.steps, strict=False):
        steps[at] = replace(step, command=steps[at].command)
    pale = [curve for curve in frame.curves if curve.hue == PALE]
    others = [curve for curve in frame.curves if curve.hue != PALE]
    old = [curve for curve in others if curve.step in places]
    curves = [replace(curve) for curve in others if curve.step not in places]
    curves += [_in_place(replace(curve, step=places[curve.step]), old) for curve in fresh.curves]
    marks = [replace(mark) for mark in frame.marks if mark.step not in places]
    marks += [replace(mark, step=places[mark.step]) for mark in fresh.marks]
    arrows = [arrow for arrow in frame.arrows if arrow.step not in places] + [
        replace(arrow, step=places[arrow.step]) for arrow in fresh.arrows
    ]
    curves.sort(key=lambda curve: curve.step)  # which decides their colours
    return replace(frame, steps=steps, curves=pale + curves, marks=marks, arrows=arrows)


def _in_place(curve: Curve, old: list[Curve]) -> Curve:
    """With the look of the curve that it replaces. Isoclines share a y, and go by their label."""
    alike = [each for each in old if (each.y, each.fixed_label) == (curve.y, curve.fixed_label)]
    if curve.fixed_label and curve.y == "P":
        alike = [each for each in alike if each.label == curve.label]
    return replace(alike[0], columns=curve.columns, zoomed={}) if alike else curve


def labelled(frame: Graph, subject: Subject) -> Graph:
    """The legend stands still too: the values that change have a line of their own."""
    frame = relabel(
        replace(
            frame,
            curves=[replace(curve) for curve in frame.curves],
            marks=[replace(mark) for mark in frame.marks],
        )
    )
    for curve in frame.curves:
        if curve.step in subject.run and not curve.fixed_label:
            curve.user_label = "now"
        elif curve.step in subject.quick:
            curve.note = ""
    for mark in frame.marks:
        if mark.step in subject.quick:
            mark.label = mark.label.partition(" (")[0]
    return frame


def held_still(frame: Graph, held: Limits) -> tuple[Graph, Limits]:
    """The frame with the limits that its axes have had, unless a curve has left them."""
    limits: Limits = {}
    for plot in scene_of(frame).plots:
        points = np.vstack([np.empty((0, 2)), *(trace.points for trace in plot.traces)])
        along_x = points[plot.x.holds(points[:, 0])]
        for scale, values in ((plot.x, points[:, 0]), (plot.y, along_x[:, 1])):
            # Where two plots show one species, the first decides.
            if scale.key not in limits and not frame.axes.get(scale.key, Axis()).limits:
                limits[scale.key] = _ends(scale, values, held.get(scale.key))
    axes = {
        key: replace(frame.axes.get(key, Axis()), limits=list(ends)) for key, ends in limits.items()
    }
    return replace(frame, axes=frame.axes | axes), limits


def _ends(wanted: Scale, values: Array, held: tuple[float, float] | None) -> tuple[float, float]:
    """`wanted` is the scale that the frame would have by itself."""
    if held is None:
        return wanted.low, wanted.high
    low, high = held
    filled = np.diff(replace(wanted, low=low, high=high).share(np.array([wanted.low, wanted.high])))
    if filled < EMPTIEST:
        return wanted.low, wanted.high
    values = values[wanted.holds(values)]
    if (values < low).any():
        low = wanted.low
    if (values > high).any():
        high = wanted.high * 2 if wanted.log else wanted.high + HEADROOM * (wanted.high - low)
    return low, high
