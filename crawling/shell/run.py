"""A run that is drawn live and can be paused: what it is to do, and how far it has got."""

from collections.abc import Callable
from dataclasses import dataclass, field

from crawling.basics.declare import Results
from crawling.basics.progress import Progress
from crawling.common.block import Block
from crawling.graphs.graph import Curve, Graph, Step
from crawling.options import NextPoint, Point, Setup
from crawling.tasks.layout import Paragraph
from crawling.tasks.runs.chart import append_point


@dataclass(frozen=True, kw_only=True)
class Plan:
    """One kind of run. `simulation.py` drives any of them in the same way."""

    command: str  # as a companion script gives it, without ADD or REFINE
    kind: str  # of the graphs that it can add to
    checked_setup: Callable[[Block], Setup]  # at the start, and after each change
    next_point: NextPoint
    position: Callable[[Point], str]  # such as "generation 40 of 100"
    report: Callable[["Simulation", Graph, Progress], list[Paragraph]]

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
    is_frame: Callable[[Point], bool] = lambda point: True  # drawn, and waited for, when live


@dataclass(kw_only=True)
class Simulation:
    """A run that has begun and not ended."""

    plan: Plan
    own: Block  # the inputs that it is running on
    setup: Setup  # the same, frozen
    point: Point  # the last one computed
    populations: dict[str, float]  # as they were before it
    step: Step
    curve: Curve
    breaks: set[int]
    paced: bool
    at_pause: Block = field(default_factory=Block)  # shows what the user then changes

    @property
    def position(self) -> str:
        return self.plan.position(self.point)
