"""A graph as plain data: what is drawn, and the commands and inputs that produced it."""

from dataclasses import dataclass, field

import numpy as np

from crawling.basics.declare import Scalar

Cell = float | str | None  # None where there is no value
Table = dict[str, list[Cell]]
Box = list[float]  # lowest and highest x, then lowest and highest y

STYLES = ("line", "dashed", "path", "dots", "range")
PHASE = "option5"


@dataclass
class Change:
    """Inputs that were SET at a pause."""

    at: int  # the point or generation after which the run was paused
    inputs: dict[str, Scalar]
    x: float  # where the run went on from
    y: float | None


@dataclass
class Step:
    """One command that added to a graph, with all that is needed to repeat it."""

    command: str
    inputs: dict[str, Scalar]
    changes: list[Change] = field(default_factory=list)
    stopped_at: int | None = None  # for a run that did not finish


@dataclass
class Curve:
    step: int  # which of the graph's steps made it
    x: str  # the names of two of the columns
    y: str
    columns: Table
    label: str = ""
    style: str = "line"
    band: list[str] = field(default_factory=list)  # the columns of its lower and upper edge
    panel: int = 0
    hue: int | None = None  # curves that belong together share a colour


@dataclass
class Region:
    step: int
    box: Box
    fates: np.ndarray  # [predator cell, prey cell]
    label: str = ""


@dataclass
class Mark:
    """An equilibrium, or a tipping point, which has no y."""

    step: int
    x: float
    y: float | None
    kind: str
    label: str


@dataclass
class Graph:
    kind: str  # option1 to option5, sweep, fit or array
    heading: str
    x_label: str
    y_labels: list[str]  # one for each panel, from the top
    title: str = ""  # the user's own, which replaces the heading
    steps: list[Step] = field(default_factory=list)
    curves: list[Curve] = field(default_factory=list)
    region: Region | None = None
    marks: list[Mark] = field(default_factory=list)
    tables: dict[str, Table] = field(default_factory=dict)
    main_table: str = "CURVES"  # what EXPORT writes as CSV unless told otherwise
    box: Box = field(default_factory=list)  # the least that the axes show
    cropped: list[str] = field(default_factory=list)  # "x" or "y" where they show no more

    @property
    def name(self) -> str:
        return self.title or self.heading
