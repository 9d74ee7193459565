"""What is to be fitted: a model, the variables that are free, and how they vary among trials."""

from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np

from crawling.basics.declare import Range, Variable, declared_in
from crawling.basics.numerics import Array
from crawling.fitting.families import Binomial, Family
from crawling.fitting.measured import Lognormal
from crawling.responses import MODELS
from crawling.responses.interference import Interference
from crawling.responses.model import Model
from crawling.trials.dataset import Trials

# The variable that says how strong each form of interference is
STRENGTHS = {"BEDDINGTON": "CI", "CROWLEY": "CI", "HASSELL": "MI"}

BOLTZMANN = 8.617333262e-5  # eV per kelvin
FREEZING = 273.15  # kelvins
FEWEST_FOR_A_BEND = 3  # different values of a column

DEATHS = Variable(name="DEATHS", default=0.0, unit="/day", meaning="the prey's own death rate")
GROWTH = Variable(
    name="GROWTH",
    default=0.0,
    unit="/day",
    meaning="the prey's own rate of increase",
    range=Range(-np.inf, np.inf),
)


class Role(Enum):
    FEEDING = auto()  # a variable of the model
    INTERFERENCE = auto()
    SLOPE = auto()
    BACKGROUND = auto()  # DEATHS or GROWTH: what the prey do with no predator
    DISPERSION = auto()


@dataclass(frozen=True, kw_only=True)
class Free:
    """A quantity to estimate."""

    label: str
    variable: Variable
    position: int | None = None  # in the flat form of an array
    role: Role = Role.FEEDING


class Scale(Enum):
    """On which a column is measured along a trend. The value is how SLOPE writes it."""

    PLAIN = "{}"
    LOG = "log({})"
    ARRHENIUS = "arrhenius({})"  # −1/kT, from °C, so that the slope is an energy in eV

    @property
    def lowest(self) -> float:
        """A column must lie above this."""
        return {Scale.LOG: 0.0, Scale.ARRHENIUS: -FREEZING}.get(self, -np.inf)


@dataclass(frozen=True, kw_only=True)
class Slope:
    """One term in the logarithm of a free variable. A hump is a plain term and its square."""

    target: str  # the variable's label
    column: str
    scale: Scale = Scale.PLAIN
    squared: bool = False
    centre: float = 1.0  # the value of the column at which the variable itself is given

    @property
    def label(self) -> str:
        power = "^2" if self.squared else ""
        return f"{self.target}~{self.scale.value.format(self.column)}{power}"

    @property
    def is_of_prey(self) -> bool:
        """Whether it acts on what the prey do by themselves, and not on feeding."""
        return self.target in (DEATHS.name, GROWTH.name)

    def offsets(self, trials: Trials) -> Array:
        """How far each trial lies from the centre. A control, for a slope of feeding, is at it."""
        matters = (trials.predators > 0) | self.is_of_prey
        values = np.where(matters, trials.covariates[self.column], self.centre)
        return self.offsets_at(values)

    def offsets_at(self, values: Array) -> Array:
        """What the coefficient is multiplied by, at these values of the column."""
        match self.scale:
            case Scale.PLAIN:
                offsets = values - self.centre
            case Scale.LOG:
                offsets = np.log(values / self.centre)
            case Scale.ARRHENIUS:
                offsets = (1 / (self.centre + FREEZING) - 1 / (values + FREEZING)) / BOLTZMANN
        return offsets**2 if self.squared else offsets


@dataclass(frozen=True, kw_only=True)
class Candidate:
    """A model to fit. The variables that are not free keep their values in `parameters`."""

    model_name: str  # a Model holds functions, which cannot be pickled
    parameters: Any
    feeding: tuple[Free, ...]
    interfere: str = "NONE"
    predators_counted: bool = True  # or else their numbers are densities
    slopes: tuple[Slope, ...] = ()
    shared: frozenset[str] = frozenset()  # labels of what is equal in all the groups
    bounds: tuple[tuple[str, Range], ...] = ()  # by label: the user's, within its own range
    deaths: bool = False  # DEATHS or GROWTH is fitted, from controls
    reattack: bool | None = None  # hosts can be met again; None if the user has not said
    family: Family = field(default_factory=Binomial)
    timed: bool = False  # each trial is followed cycle by cycle, from the hunger HINIT

    @property
    def model(self) -> Model[Any]:
        return MODELS[self.model_name]

    @property
    def dispersion(self) -> Variable | None:
        """RHO or SIZE, if the spread of the counts is fitted."""
        return self.family.dispersion

    @property
    def grows(self) -> bool:
        """Whether the prey multiply during a trial."""
        return isinstance(self.family, Lognormal)

    @property
    def background(self) -> Variable:
        return GROWTH if self.grows else DEATHS

    @property
    def name(self) -> str:
        if self.interfere == "NONE":
            return self.model_name
        return f"{self.model_name}+{self.interfere}"

    @cached_property
    def free(self) -> tuple[Free, ...]:
        """All that is estimated for one group, in the order of the report."""
        others = [
            (variable, Role.INTERFERENCE)
            for variable in declared_in(Interference)
            if variable.name == STRENGTHS.get(self.interfere)
        ]
        others += [(_variable_of(slope), Role.SLOPE) for slope in self.slopes]
        if self.deaths:
            others.append((self.background, Role.BACKGROUND))
        if self.dispersion:
            others.append((self.dispersion, Role.DISPERSION))
        return self.feeding + tuple(
            Free(label=variable.name, variable=variable, role=role) for variable, role in others
        )

    @property
    def labels(self) -> list[str]:
        return [free.label for free in self.free]

    @property
    def sees_predators(self) -> bool:
        """Whether the model's own rate depends on P."""
        return self.model.sees_predators(self.parameters)

    @property
    def effort_suffices(self) -> bool:
        """Whether two predators for one day do just what one does in two days."""
        return not (self.interfere != "NONE" or self.deaths or self.timed or self.sees_predators)

    def rivals(self, predators: Array, arena: Array) -> Array:
        """What interferes with each predator: a density, or for HASSELL the number, as P/PREF."""
        if self.interfere == "HASSELL":
            return predators
        others = np.maximum(predators - 1, 0) if self.predators_counted else predators
        return others / arena


def _variable_of(slope: Slope) -> Variable:
    return Variable(
        name=slope.label,
        default=0.0,
        unit="eV" if slope.scale is Scale.ARRHENIUS else "",
        meaning=f"change in ln {slope.target}",
        range=Range(-np.inf, np.inf),
    )
