"""A run that is drawn live and can be paused: what it is to do, and how far it has got."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from crawling.basics.declare import Results, Scalar
from crawling.basics.progress import Progress
from crawling.common.block import Block
from crawling.common.listing import choices_first
from crawling.graphs.graph import Change, Curve, Graph, Step
from crawling.graphs.kinds import PHASE, Kind
from crawling.graphs.scales import DRAWABLE
from crawling.options import NextPoint, Point, Setup
from crawling.tasks.outcome import Outcome
from crawling.tasks.runs.chart import append_point
from crawling.tasks.steps import step_of


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One kind of run. The shell drives any of them live, and `run_through` does so at once."""

    command: str  # as a companion script gives it, without ADD or REFINE
    kind: Kind  # of the graphs that it can add to
    checked_setup: Callable[[Block], Setup]  # at the start, and after each change
    next_point: NextPoint
    position: Callable[[Point], str]  # such as "generation 40 of 100"
    outcome: Callable[["Simulation", Graph, Progress], Outcome[Any]]  # of a finished run

    new_graph: Callable[[], Graph]
    add_curve: Callable[[Graph, Setup, Point], Curve]  # the curve that will take the points
    record: Callable[[Curve, Point], None] = append_point
    # Bring the rest of the graph up to date, whenever it may be looked at.
    redraw: Callable[[Graph, Curve, Setup], None] = lambda graph, curve, setup: None
    x_range: Callable[[Setup], tuple[float, float]] | None = None  # held still while it is live

    results: Callable[[Point], Results] = lambda point: {}  # besides those of Point.results
    unchangeable: tuple[str, ...] = ()  # inputs that a SET at a pause cannot affect
    only_if_new: tuple[str, ...] = ()  # inputs for which a SET to the same value does nothing
    paced: bool = True
    share_done: Callable[[Point], float] = lambda point: point.number / max(point.last, 1)
    is_frame: Callable[[Point], bool] = lambda point: True  # drawn, and waited for, when live


@dataclass(kw_only=True)
class Simulation:
    """A run that has begun and not ended."""

    plan: Plan
    own: Block  # the inputs that it is running on
    setup: Setup  # the same, frozen
    point: Point  # the last one computed
    step: Step
    curve: Curve

    # For a run that the shell drives
    borrowed: dict[str, Any] = field(default_factory=dict)  # inputs that its end puts back
    breaks: set[int] = field(default_factory=set)
    paced: bool = False
    at_pause: Block = field(default_factory=Block)  # shows what the user then changes

    @property
    def position(self) -> str:
        return self.plan.position(self.point)


def begin(plan: Plan, own: Block, onto: Graph | None, mode: str = "") -> tuple[Simulation, Graph]:
    """A run at its first point, which is not yet recorded, and the graph that it will draw on.

    With a `mode`, such as ADD, that is the graph `onto`, if there is one.
    """
    setup = plan.checked_setup(own)
    first = plan.next_point(setup, None)
    assert first
    if mode and onto:
        graph, step = onto, step_of(f"{plan.command} {mode}", own)
    else:
        graph, step = plan.new_graph(), step_of(plan.command, own)
    graph.steps.append(step)
    graph.main_table = "CURVES"
    curve = plan.add_curve(graph, setup, first)
    return Simulation(plan=plan, own=own, setup=setup, point=first, step=step, curve=curve), graph


def run_through(plan: Plan, own: Block, onto: Graph | None = None) -> tuple[Simulation, Graph]:
    """A whole run with no pause, on a graph of its own or added to a copy of `onto`."""
    if onto:
        onto = replace(onto, steps=[*onto.steps], curves=[*onto.curves], axes=onto.axes.copy())
    run, graph = begin(plan, own, onto, mode="ADD")
    point: Point | None = run.point
    while point:
        plan.record(run.curve, point)
        run.point, point = point, plan.next_point(run.setup, point)
    plan.redraw(graph, run.curve, run.setup)
    return run, graph


def change(run: Simulation, changes: dict[str, Scalar]) -> None:
    """Give the run new inputs from its last point on, and mark the change on the graph."""
    own = run.own.copy()
    own.inputs |= asdict(run.point.live)
    own.update(changes)
    setup = run.plan.checked_setup(own)
    run.own, run.setup, run.point = own, setup, replace(run.point, live=setup.populations)

    x, y = run.point.row[run.curve.x], run.point.row[run.curve.y]
    if run.plan.kind == PHASE:  # where a SET may have moved the populations
        x, y = setup.populations.TANO, setup.populations.P
    assert x is not None
    if y is not None and not abs(y) < DRAWABLE:
        y = None
    earlier = run.step.changes
    if earlier and earlier[-1].at == run.point.number:  # a companion pauses only once at a point
        changes = earlier.pop().inputs | changes
    earlier.append(Change(at=run.point.number, inputs=choices_first(changes), x=x, y=y))


def with_last_point(block: Block, run: Simulation) -> Block:
    """The block with the results of the run so far."""
    results = run.plan.results(run.point)
    for name, column in (("XPT", run.curve.x), ("YPT", run.curve.y)):
        results[name] = tuple(float(cell or 0) for cell in run.curve.columns[column])
    if run.curve.peak is not None:
        results["PEAK"] = run.curve.peak
    return replace(block.with_results(results), last_point=run.point.results)
