"""Feeding trials as numbers, with the facts of how they were read."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from enum import Enum, auto
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crawling.basics.numerics import Array, Indices, Mask
from crawling.trials.headings import Role
from crawling.trials.sheet import Sheet
from crawling.trials.source import Source

NO_GROUP = -1


@dataclass(frozen=True, kw_only=True)
class Trials:
    """Each array has a value for each row. A row is one trial, or the mean of several."""

    offered: Array
    eaten: Array  # in one trial
    days: Array
    predators: Array
    arena: Array  # m²
    reps: Array  # the number of trials behind the row
    spread: Array  # the sample SD of the number eaten among them; NaN if it is not known
    line: Indices  # of the file
    group: Indices  # the place of the row's group in Dataset.groups, or NO_GROUP
    covariates: Mapping[str, Array] = field(default_factory=dict)
    replaced: bool = False
    subject: Indices | None = None  # a number for the animal or block, if rows share some

    @property
    def predator_days(self) -> Array:
        return self.days * self.predators

    def only(self, rows: Mask | Indices) -> "Trials":
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        arrays: dict[str, Any] = {
            name: value[rows] for name, value in values.items() if isinstance(value, np.ndarray)
        }
        covariates = {name: column[rows] for name, column in self.covariates.items()}
        return replace(self, covariates=covariates, **arrays)


def trials_of(
    *,
    offered: ArrayLike,
    eaten: ArrayLike,
    days: ArrayLike = 1.0,
    predators: ArrayLike = 1.0,
    arena: ArrayLike = 1.0,
    reps: ArrayLike = 1.0,
    spread: ArrayLike = 0.0,
    covariates: Mapping[str, ArrayLike] | None = None,
    replaced: bool = False,
) -> Trials:
    """Trials of one group, in which a single number holds for every row."""
    size = np.size(offered)

    def column(values: ArrayLike) -> Array:
        return np.full(size, values, dtype=float)

    return Trials(
        offered=column(offered),
        eaten=column(eaten),
        days=column(days),
        predators=column(predators),
        arena=column(arena),
        reps=column(reps),
        spread=column(spread),
        line=np.arange(1, size + 1),
        group=np.zeros(size, dtype=np.intp),
        covariates={name: column(values) for name, values in (covariates or {}).items()},
        replaced=replaced,
    )


class Reason(Enum):
    """Why rows are not fitted as trials."""

    SKIP = auto()
    SUMMARY = auto()  # marked as a total or a mean
    NOTE = auto()
    WHERE = auto()
    GAP = auto()
    CONTROL = auto()
    EXHAUSTED = auto()  # a recount of an arena whose prey were already gone


@dataclass(frozen=True, kw_only=True)
class Omission:
    reason: Reason
    lines: tuple[int, ...]
    heading: str = ""  # of the column that has the gaps


@dataclass(frozen=True, kw_only=True)
class Account:
    """How a file was read. A role with neither a column nor a number has the value 1."""

    columns: Mapping[Role, int]  # their places in the sheet
    numbers: Mapping[Role, float]
    unused: tuple[int, ...]  # with no role, and not in BY
    with_slopes: tuple[int, ...]
    unit: str  # of time
    cells_have_units: bool  # of time, as 24h has
    area_unit: str  # of the arena, if one was given; it may be a volume
    omitted: tuple[Omission, ...]
    as_released: bool
    subject: tuple[str, ...] = ()  # the headings that SUBJECT= names
    recounted: tuple[str, ...] = ()

    def has(self, role: Role) -> bool:
        """Whether a column or a key gave its value."""
        return role in self.columns or role in self.numbers


class Doubt(Enum):
    """A way in which a file may not mean what FIT has taken it to mean."""

    UNUSED = auto()  # a column may fill a role that has been left at its default
    EMPTY = auto()  # the column for a role holds nothing
    MAYBE_REPLACED = auto()
    RIVAL = auto()  # another column could fill a role
    GUESSED = auto()
    DENSITY_AS_COUNT = auto()
    NOT_A_COUNT = auto()
    EATEN_AS_SURVIVORS = auto()
    CONTROLS_AS_TRIALS = auto()
    PREDATORS_AS_NAMES = auto()
    IN_WORDS = auto()  # a column bears on a role, and cannot be read as its numbers
    TIME_MENTIONED = auto()
    TIME_FROM_RATE = auto()
    TIME_FROM_CLOCKS = auto()
    NO_UNIT = auto()
    PREY_FROM_SUM = auto()
    POSITION_OR_NUMBER = auto()
    SECOND_PREY = auto()
    UNSAVED = auto()  # formulae with no values
    ROUNDED_MEAN = auto()
    NOTHING_EATEN = auto()
    MEANS_AS_TRIALS = auto()
    SUMMARIES_AS_TRIALS = auto()
    SPREAD_TOO_WIDE = auto()
    SPREAD_OF_ANOTHER = auto()
    GROUPS_SPELLED_ALIKE = auto()
    NUMBER_OR_POSITION = auto()
    EMPTY_AS_REPEAT = auto()
    SEVERAL_TABLES = auto()
    OTHER_SHEETS = auto()
    HIDDEN_ROWS = auto()
    FRACTIONS = auto()
    CONTROL_LOSSES = auto()
    MAYBE_SUBJECT = auto()
    MAYBE_RECOUNTED = auto()


@dataclass(frozen=True, kw_only=True)
class Caution:
    doubt: Doubt
    names: tuple[str, ...] = ()  # of the columns or sheets concerned
    role: Role | None = None
    lines: tuple[int, ...] = ()
    keys: tuple[tuple[str, str], ...] = ()  # that would give the other reading


@dataclass(frozen=True, kw_only=True)
class Dataset:
    source: Source
    sheet: Sheet = field(repr=False)  # with a row for each of the trials
    trials: Trials
    controls: Trials  # with no predator; `eaten` is the prey lost, and negative if they grew
    by: tuple[str, ...]  # the headings of the columns that make the groups
    groups: dict[str, Trials]  # one group with no name, unless BY was given
    account: Account
    cautions: tuple[Caution, ...]
