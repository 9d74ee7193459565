"""What one run of both populations shows: who is left, who died when, and how the prey moves."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array
from crawling.population.generation import Fate, fate, state_of
from crawling.population.parameters import System

FLAT = 1e-3  # a range this small, as a share of the density, counts as steady
SHRUNK, GROWN = 0.8, 1.25  # changes from one quarter of the run to the next that count as a trend
FEWEST_FOR_A_TREND = 10  # generations in a quarter; fewer may not hold one whole swing


class Trend(Enum):
    STEADY = auto()
    RISING = auto()
    FALLING = auto()
    SWINGING = auto()  # in a run too short to say more
    DAMPED = auto()
    GROWING = auto()
    LASTING = auto()


@dataclass(frozen=True, kw_only=True)
class History:
    """Densities are per m². A species that was never there died in generation 0."""

    fate: Fate
    generations: int
    prey: float  # at the end
    predators: float
    prey_died: int | None
    predators_died: int | None
    prey_limit: float  # the most that the model takes
    model: str
    trend: Trend  # of the prey, in the last quarter of the run
    prey_range: tuple[float, float]  # in that quarter
    predators_declining: bool

    @property
    def passed_model_limit(self) -> bool:
        """Whether the prey is only unbounded in that the model takes no more."""
        return self.prey_limit < self.prey <= DENSITY_LIMIT


def judge_history(
    system: System, *, prey: Array, predators: Array, dichl: Array, changed_at: int = 0
) -> History:
    """Read a run's densities, which begin at generation 0.

    `system` is the one in force at the end, and `changed_at` is the last generation at which the
    user changed something.
    """
    limit = system.response.limit
    late_prey, _ = _last_quarters(prey)
    return History(
        fate=Fate(fate(state_of(prey[-1], predators[-1], dichl[-1]), limit)[0]),
        generations=prey.size - 1,
        prey=float(prey[-1]),
        predators=float(predators[-1]),
        prey_died=_generation_of_death(prey + dichl),
        predators_died=_generation_of_death(predators),
        prey_limit=limit,
        model=system.model.name,
        trend=_trend(prey),
        prey_range=(float(late_prey.min()), float(late_prey.max())),
        predators_declining=_declining(predators),
    )


def _generation_of_death(densities: Array) -> int | None:
    if densities[-1] > 0:
        return None
    alive = np.flatnonzero(densities)
    return int(alive[-1]) + 1 if alive.size else 0


def _last_quarters(densities: Array) -> tuple[Array, Array]:
    """The last quarter of the run, and the quarter before it."""
    span = max(densities.size // 4, 2)
    return densities[-span:], densities[-2 * span : -span]


def _declining(densities: Array) -> bool:
    late, earlier = _last_quarters(densities)
    if late.size < FEWEST_FOR_A_TREND:
        return False
    return bool(late.max() < SHRUNK * earlier.max() and late.min() < SHRUNK * earlier.min())


def _trend(prey: Array) -> Trend:
    late, earlier = _last_quarters(prey)
    if np.ptp(late) <= FLAT * late.max():
        return Trend.STEADY
    if (np.diff(late) > 0).all():
        return Trend.RISING
    if (np.diff(late) < 0).all():
        return Trend.FALLING
    if late.size < FEWEST_FOR_A_TREND:
        return Trend.SWINGING
    if np.ptp(late) < SHRUNK * np.ptp(earlier):
        return Trend.DAMPED
    if np.ptp(late) > GROWN * np.ptp(earlier):
        return Trend.GROWING
    return Trend.LASTING
