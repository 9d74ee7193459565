"""What a model of feeding must declare."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT, Results, Variable, declared_in, record_of
from crawling.basics.numerics import Array

Record = TypeVar("Record")
FullRate = Callable[[Record, Array, Array, Array], Array]


@dataclass(frozen=True)
class Scales:
    """A rough reading of feeding trials, from which a fit starts."""

    slope: float  # attacks per day per unit of density, where prey is scarce
    ceiling: float  # attacks per day, where prey is plentiful
    density: float  # a typical density


@dataclass(frozen=True, kw_only=True)
class Fitting(Generic[Record]):
    """Marks a model whose `rate` also takes arrays of parameters, and that FIT can start alone."""

    free: tuple[str, ...]
    starts: Callable[[Scales], list[tuple[float, ...]]]  # first guesses at the free variables
    positive: tuple[str, ...]  # those that no data with a meal in them can put at 0
    ranked: bool = True  # FIT tries it unasked
    fixed: tuple[tuple[str, str], ...] = ()  # choices under which `free` is what counts
    swappable: tuple[str, ...] = ()  # two variables whose exchange leaves the curve unchanged
    remark: Callable[[Record], str] = lambda parameters: ""  # on estimates that may be misread
    # ln(N0/N) after an effort of predator-days per m², where that has a closed form
    depletion: Callable[[Record, Array, Array], Array] | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Model(Generic[Record]):
    """One published theory of feeding. Record is the frozen class of its parameters."""

    name: str
    title: str
    equation: str
    source: str
    parameters: type[Record]
    rate: Callable[[Record, Array], Array]  # A, prey per predator per day, at each density
    asks: tuple[str, ...]  # what the guided dialog asks for
    results: tuple[Variable, ...] = ()
    aliases: Mapping[str, str] = field(default_factory=dict)  # other names for its variables
    # inputs that it ignores just now, besides those whose own declaration says when
    unused: Callable[[Mapping[str, Any]], tuple[str, ...]] = lambda values: ()
    details: Callable[[Record, float], Results] = lambda parameters, density: {}  # at one density
    check: Callable[[Record], None] = lambda parameters: None  # rules that tie variables together
    # Rows of A, food in the gut and share of a prey wasted, for a model that knows the last two
    meals: Callable[[Record, Array], Array] | None = None
    needs_square_metres: bool = False  # its geometry is in metres, so PER cannot rename the area
    is_cornered: bool = False  # so that a likelihood may peak where its slope is not 0
    costly: bool = False  # worth tabulating
    ragged: Callable[[Record], bool] = lambda parameters: False  # too rough for a faithful table
    limit: Callable[[Record], float] = lambda parameters: DENSITY_LIMIT  # of the prey's density
    fitting: Fitting[Record] | None = None
    array_parameters: bool = False  # `rate` takes arrays in place of the parameters' numbers
    # For a model that may know more than N: A from N, P and N0. It is used in place of `rate`.
    full_rate: FullRate[Record] | None = None
    lenient_rate: FullRate[Record] | None = None  # the same, with NaN where that would refuse
    sees_predators: Callable[[Record], bool] = lambda parameters: False  # A depends on P
    sees_start: Callable[[Record], bool] = lambda parameters: False  # A depends on N0

    @property
    def takes_arrays(self) -> bool:
        """Whether many sets of parameters can be worked at once."""
        return self.array_parameters or self.fitting is not None

    @property
    def inputs(self) -> tuple[Variable, ...]:
        """Its variables, as the common block declares them."""
        return declared_in(self.parameters)

    def record(self, values: Mapping[str, Any]) -> Record:
        """Its parameters, from the values of the common block."""
        return record_of(self.parameters, values)


def each_density(function: Callable[[float], float], densities: Array) -> Array:
    """Apply a function of one density to an array of any shape."""
    values = [function(density) for density in densities.ravel().tolist()]
    return np.array(values, dtype=float).reshape(densities.shape)
