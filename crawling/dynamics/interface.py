"""What the analyses need to know of a model of two populations.

A map need only give its `rule`, and a flow its `clock`, `step` and `tallied_step` too. Every other
member has a default, and is there for a model that has more to say, or knows a quicker way.

A state is an array [variable, member], so that many members are followed at once. Its rows are
PREY and PREDATORS, then any RESTING prey. Members may differ in their inputs as well.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum, StrEnum
from typing import NamedTuple, Self

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress

PREY, PREDATORS, RESTING = range(3)  # the rows of a state
RARE = 1e-35  # the step up from a population of 0, below any density that can be set
FAR_PAST_THE_BOX = 1e4  # times its highest prey density


class Clock(StrEnum):
    """The unit of time. A map counts generations, and a flow counts days."""

    GENERATIONS = "generation"
    DAYS = "day"


class Fate(IntEnum):
    """Which species are left. Archives hold these numbers."""

    NONE = 0
    PREY = 1
    BOTH = 2
    UNBOUNDED = 3
    PREDATORS = 4  # alone, which they can only be while they are stocked


class Box(NamedTuple):
    """The lowest and the highest density of each species."""

    prey: tuple[float, ...]
    predators: tuple[float, ...]


class Tally(NamedTuple):
    """The prey of each member over some time."""

    peak: Array  # their highest density
    summed: Array  # their density, summed over the generations or integrated over the days


@dataclass(frozen=True, kw_only=True)
class Caveats:
    """How an analysis of the long run may differ from a run, or from the model itself."""

    smoothed: bool = False  # a ragged response was replaced by a smooth one
    noise: bool = False  # the years differ, and that was ignored
    treatments: bool = False  # likewise
    coarse_step: float | None = None  # the model's own STEP, if its size may have made the answer


class Dynamics(ABC):
    """A model with its inputs fixed. It never changes: its methods return altered copies."""

    clock = Clock.GENERATIONS

    # The model

    @abstractmethod
    def rule(self, state: Array) -> Array:
        """A map's next state, or a flow's change per day, with no floor, luck or treatment."""

    def step(
        self, state: Array, *, time: float = 0, span: float = 1, luck: Array | None = None
    ) -> Array:
        """The state at `time` + `span`. A map's span is always 1, and a flow's is any length.

        It gives the treatments that are due from `time` until just before the end. `luck` holds
        factors as [species, member]. What falls below the floor on the way becomes 0, unless it is
        stocked. A member that passes the ceiling is left beyond it.
        """
        if self.clock is Clock.DAYS:
            raise NotImplementedError("a flow must give its own step, as with integrator.advance")
        after = self.rule(state)
        if luck is not None:
            after[:RESTING] *= luck
        return above_floor(self, after)

    def tallied_step(
        self, state: Array, *, time: float = 0, span: float = 1, luck: Array | None = None
    ) -> tuple[Array, Tally]:
        """The same, and what the prey came to on the way. A map has only the new generation."""
        after = self.step(state, time=time, span=span, luck=luck)
        return after, Tally(peak=after[PREY], summed=after[PREY])

    @property
    def name(self) -> str:
        """What a sentence calls the model."""
        return "the model"

    @property
    def size(self) -> int:
        """The rows of a state."""
        return 2

    @property
    def floor(self) -> Array | float:
        """The density below which a population is extinct."""
        return 0.0

    @property
    def ceiling(self) -> float:
        """The highest prey density that the model takes. Past it, growth counts as unbounded."""
        return DENSITY_LIMIT

    @property
    def stocked(self) -> tuple[Mask | bool, Mask | bool]:
        """Whether prey, and whether predators, keep arriving from outside."""
        return False, False

    @property
    def floors(self) -> Array:
        """The floor of each row of a state, as [row, member]. A stocked species has none."""
        prey, predators = (np.where(stocked, 0.0, self.floor) for stocked in self.stocked)
        return np.reshape(np.broadcast_arrays(prey, predators, prey), (3, -1))

    def luck(self, time: int, histories: int) -> Array | None:
        """The factors [species, history] for the step that ends at `time`; None with no noise."""
        return None

    def caveats(self, states: Array | None = None) -> Caveats:
        """What to bear in mind about an answer that was found at these states."""
        return Caveats()

    # Altered copies

    def undisturbed(self) -> Self:
        """The system whose long run is analysed: smooth, with no noise and no treatments."""
        return self

    def with_floor(self, floor: Array | float) -> Self:
        """The same with another floor, where it has one."""
        return self

    def may_vary(self, name: str) -> bool:
        """Whether each member may have its own value of this input."""
        return False

    def with_values(self, values: Mapping[str, Array]) -> Self:
        """The system with these values, one for each member, of inputs that `may_vary`."""
        return self

    def take(self, members: Indices | Mask) -> Self:
        """The system of some of the members. They may be named more than once."""
        return self

    # Ways to be quick, and hints for the numerical methods

    def quick(self, box: Box, progress: Progress) -> "Dynamics":
        """A faster and slightly rougher stand-in, for very many starts in the box; or itself."""
        return self

    def shares_quick(self, name: str) -> bool:
        """Whether one stand-in can serve members that differ in this input."""
        return self.may_vary(name)

    def erring(self, errors: Array) -> "Dynamics | None":
        """A stand-in put out by so many times its own error, as [species, member], if it knows."""
        return None

    def equilibrium_guesses(self, highest_prey: float) -> Array | None:
        """Every fixed point, as [species, point], if algebra gives them. The `rule` decides."""
        return None

    def reach(self, box: Box) -> float:
        """The highest prey density at which fixed points are sought."""
        return min(FAR_PAST_THE_BOX * box.prey[1], self.ceiling / 1.05)

    @property
    def slow(self) -> bool:
        """Whether a step with predators costs some fifty times as much as a formula does."""
        return False

    @property
    def ragged(self) -> bool:
        """Whether the rule is so rough that its slopes must be taken over a wide interval."""
        return False

    @property
    def rare_predators(self) -> float:
        """A density at which predators do as well, per head, as they would when rarer still."""
        return RARE


def state_of(dynamics: Dynamics, prey: Array | float, predators: Array | float) -> Array:
    """The state with these densities, and no prey at rest."""
    state = np.zeros((dynamics.size, np.broadcast(prey, predators).size))
    state[PREY], state[PREDATORS] = prey, predators
    return state


def above_floor(dynamics: Dynamics, state: Array) -> Array:
    """The state without the populations that are too rare to live on."""
    return np.where(state < dynamics.floors[: len(state)], 0.0, state)


def is_too_rare(dynamics: Dynamics, state: Array) -> Mask:
    """Which members have a species that is present, but below its floor."""
    return (above_floor(dynamics, state) != state)[:RESTING].any(axis=0)


def all_prey(state: Array) -> Array:
    """The density of the prey, whether active or at rest."""
    return state[PREY] + state[RESTING] if len(state) > RESTING else state[PREY]


def fate(dynamics: Dynamics, state: Array) -> np.ndarray:
    """The Fate of each member.

    A species that is stocked is never lost, even at a density of 0. Other predators with no prey
    left are doomed, so they do not count.
    """
    prey_stocked, predators_stocked = dynamics.stocked
    prey = (all_prey(state) > 0) | prey_stocked
    both = prey & ((state[PREDATORS] > 0) | predators_stocked)
    fates = np.add(prey, both, dtype=np.uint8)  # NONE, PREY and BOTH are counts of species
    if predators_stocked is not False:
        fates[~prey & predators_stocked] = Fate.PREDATORS
    fates[(state[PREY] > dynamics.ceiling) | (state.max(axis=0) > DENSITY_LIMIT)] = Fate.UNBOUNDED
    return fates
