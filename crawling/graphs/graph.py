"""A graph as plain data: what is drawn, and the commands and inputs that produced it.

A chart fills in what is drawn. The fields marked "the user's" are set by TITLE, LABEL, AXIS, VIEW,
LEGEND and REMOVE, and take the place of the chart's own choices.
"""

from dataclasses import dataclass, field

import numpy as np

from crawling.basics.declare import Scalar, Uncertainty
from crawling.basics.text import first_word
from crawling.basics.version import VERSION
from crawling.graphs.kinds import Kind
from crawling.population.treatments import Visit

Cell = float | str | None  # None where there is no value
Table = dict[str, list[Cell]]
Box = list[float]  # lowest and highest x, then lowest and highest y

VIEWS = ("PHASE", "TIME", "BOTH")
MOST_PANELS = 10

STYLES = (
    "line",  # a band is shaded behind it
    "dashed",
    "steps",  # a count, which keeps each value until the next
    "guide",  # a thin line: a threshold or an isocline
    "path",  # a trajectory, with its start and its direction
    "range",  # a band with no line; without a band, columns that are only exported
    "dots",  # observations: a band becomes error bars, and a column TRIALS sets their areas
    "counts",  # dots that a trajectory is held against, in phase space and against time
    "cloud",  # thousands of fine points: an orbit diagram or a strange attractor
    "rings",  # a few points that must stand out: those of a cycle
)

FITS = ("FIT", "CALIBRATE")  # commands
READ_A_FILE = (*FITS, "OBSERVED")


@dataclass(kw_only=True)
class Change:
    """Inputs that were SET at a pause."""

    at: int  # the point, generation or step after which the run was paused
    inputs: dict[str, Scalar]
    x: float  # where the run went on from
    y: float | None


@dataclass(kw_only=True)
class Step:
    """One command that added to a graph, with all that is needed to repeat it."""

    command: str
    inputs: dict[str, Scalar]
    changes: list[Change] = field(default_factory=list)
    stopped_at: int | None = None  # for a run that did not finish
    uncertain: dict[str, Uncertainty] = field(default_factory=dict)
    numpy: str = np.__version__  # whose random streams may change; empty if it is not known
    version: str = VERSION  # of this program, when it computed the step
    methods: str = ""  # of a fit, whose data decide some of them

    @property
    def name(self) -> str:
        """The command's first word, such as RUN."""
        return first_word(self.command)[0]

    @property
    def fits(self) -> bool:
        return self.name in FITS

    @property
    def reads_a_file(self) -> bool:
        return self.name in READ_A_FILE


@dataclass(kw_only=True)
class Curve:
    """Columns of numbers, two of which are drawn. A y of None leaves a gap; x is always finite."""

    step: int  # which of the graph's steps made it
    x: str  # the names of two of the columns
    y: str
    columns: Table
    zoomed: Table = field(default_factory=dict)  # x and y again, finely, over the range of AXIS X
    peak: float | None = None  # a trajectory's highest prey density, if only between its points
    visits: list[Visit] = field(default_factory=list)  # its treatments
    label: str = ""  # curves with the same label share an entry in the legend
    style: str = "line"
    band: list[str] = field(default_factory=list)  # the columns of its lower and upper edge
    panel: int = 0
    facet: str = ""  # a picture repeats the top panel for each facet, under this title
    hue: int | None = None  # curves that belong together share a colour
    table: str = "CURVES"  # the CSV table that its columns go in; empty for none
    fixed_label: bool = False  # the label says what it is, and is not worked out from the inputs
    note: str = ""  # follows a fixed label, with the inputs that set it apart from other parts
    user_label: str | None = None  # the user's
    removed: bool = False  # the user's; it keeps its place, so that other curves keep their numbers


@dataclass(frozen=True, kw_only=True)
class Category:
    """One colour of a map, and what it stands for."""

    label: str
    colour: str  # such as "#D3E7F3"


@dataclass(kw_only=True)
class Region:
    """A grid of coloured cells that fills a box."""

    step: int
    box: Box
    fates: np.ndarray  # [row from the lowest y, column]: a Fate, or else an index into `categories`
    label: str = ""
    categories: list[Category] = field(default_factory=list)


@dataclass(kw_only=True)
class Mark:
    """An equilibrium or another point in the top panel; with no y, a line down every panel."""

    step: int
    x: float
    y: float | None
    kind: str  # stable, neutral, saddle, unstable or here; a line is stability, collapse or regime
    label: str


@dataclass(kw_only=True)
class Arrow:
    """The direction of change at a place in the top panel. All are drawn equally long."""

    step: int
    x: float
    y: float
    dx: float
    dy: float


@dataclass(kw_only=True)
class Panel:
    """How a chart wants the y axis of one panel."""

    span: list[float] = field(default_factory=list)  # the least that it shows: low and high
    cropped: bool = False  # it shows no more than that
    log: bool = False
    zero_line: bool = False  # for values of either sign
    height: float = 1.0  # beside the other panels'
    x_label: str = ""  # of an x axis of its own, which puts it beside the others and not below


@dataclass(frozen=True, kw_only=True)
class Axis:
    """What the user has chosen for one axis. None or empty leaves the choice to the chart."""

    log: bool | None = None
    limits: list[float] = field(default_factory=list)
    label: str | None = None


@dataclass(kw_only=True)
class Graph:
    kind: Kind
    heading: str
    x_label: str
    y_labels: list[str]  # one for each panel, from the top
    title: str = ""  # the user's, which replaces the heading
    steps: list[Step] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    region: Region | None = None
    marks: list[Mark] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    main_table: str = "CURVES"  # what EXPORT writes as CSV unless told otherwise
    box: Box = field(default_factory=list)  # the least that the x axis and the top panel show
    cropped: list[str] = field(default_factory=list)  # "x" or "y" where they show no more
    panels: list[Panel] = field(default_factory=list)  # one for each y label, or none if all plain
    view: str = ""  # the user's: one of VIEWS, for trajectories
    axes: dict[str, Axis] = field(default_factory=dict)  # the user's, under X, Y, Y2 and so on
    legend: bool = True  # the user's

    @property
    def name(self) -> str:
        return self.title or self.heading
