"""The fixed points of the two populations, and their stability."""

import cmath
import math
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from crawling.analysis.space import Space
from crawling.basics.declare import DENSITY_LIMIT, results
from crawling.basics.refusals import Refusal, unless_refused
from crawling.dynamics.fixed_points import eigenvalues, fixed_points
from crawling.dynamics.growth import growth_at
from crawling.dynamics.interface import PREY, Box, Clock, Dynamics, is_too_rare

RESULTS = results(
    "ANALYSIS",
    "the model and the box, through EQUILIBRIUM",
    ("EQANO", "/m²", "prey density at the coexistence point (0 if there is none)"),
    ("EQP", "/m²", "predator density at the coexistence point"),
    (
        "EQMOD",
        "",
        "factor by which a disturbance of it grows in a generation or a day; below 1 is stable "
        "(INF if there is no point)",
    ),
)

NEUTRAL = 1e-7  # a modulus this near 1 cannot be told from 1
REAL = 1e-6  # an imaginary part this small, as a share of the modulus, is rounding
OVERSHOOT = -0.01  # a leading eigenvalue below this makes populations alternate visibly
ALMOST_NONE = 1e-100  # per m²: so few that only the ratio of the two species can still matter
SAME_GROWTH = 1e-3  # rates that differ by a smaller share are one


class Stability(StrEnum):
    STABLE = "stable"
    NEUTRAL = "neutral"
    SADDLE = "saddle"  # it attracts along one line, and repels along another
    UNSTABLE = "unstable"


@dataclass(frozen=True, kw_only=True)
class Equilibrium:
    """Densities are per m²."""

    ano: float
    p: float
    dichl: float
    eigenvalues: tuple[complex, ...]  # the one that decides stability first; a flow's are per day
    clock: Clock = Clock.GENERATIONS
    too_rare: bool = False  # a density is below the floor, so populations could not stay here

    @property
    def has_both(self) -> bool:
        return self.ano > 0 and self.p > 0

    @property
    def modulus(self) -> float:
        """The factor by which a small disturbance grows in a generation, or in a day."""
        if self.clock is Clock.GENERATIONS:
            return abs(self.eigenvalues[0])
        with np.errstate(over="ignore"):
            return float(np.exp(self.eigenvalues[0].real))

    @property
    def kind(self) -> Stability:
        fastest, slowest = map(self._direction, (self.eigenvalues[0], self.eigenvalues[-1]))
        if fastest <= 0:
            return Stability.STABLE if fastest else Stability.NEUTRAL
        return Stability.SADDLE if slowest < 0 else Stability.UNSTABLE

    def _direction(self, eigenvalue: complex) -> int:
        """Whether a disturbance with this eigenvalue grows (1), fades (−1) or does neither (0)."""
        if self.clock is Clock.DAYS:
            return int(np.sign(eigenvalue.real))
        return (abs(eigenvalue) > 1 + NEUTRAL) - (abs(eigenvalue) < 1 - NEUTRAL)

    @property
    def period(self) -> float | None:
        """Generations or days for one turn of nearby populations round the point, if they turn."""
        leading = self.eigenvalues[0]
        if abs(leading.imag) <= REAL * abs(leading):
            return None
        return 2 * math.pi / abs(leading.imag if self.clock is Clock.DAYS else cmath.phase(leading))

    @property
    def overshoots(self) -> bool:
        """Whether nearby populations fall on alternate sides of the point."""
        in_generations = self.clock is Clock.GENERATIONS
        return in_generations and self.period is None and self.eigenvalues[0].real < OVERSHOOT


class Search(NamedTuple):
    points: list[Equilibrium]  # from no species to both, whatever the floor is
    reach: float  # the highest prey density searched


def search(dynamics: Dynamics, space: Space) -> Search:
    """Every fixed point, as far past the box as the model allows."""
    dynamics, box = dynamics.undisturbed(), space.box
    highest = Box(prey=(0, dynamics.reach(box)), predators=(0, DENSITY_LIMIT))
    points = unless_refused(lambda: fixed_points(dynamics, box, highest))
    if isinstance(points, Refusal):  # a user's formula need only hold in the box
        highest, points = box, fixed_points(dynamics, box, box)
    found = zip(points.T.tolist(), eigenvalues(dynamics, points), strict=True)
    return Search([_equilibrium(dynamics, *each) for each in found], reach=highest.prey[1])


def equilibria(dynamics: Dynamics, space: Space) -> list[Equilibrium]:
    """The fixed points at which a population could stay, as none is below the floor."""
    return [point for point in search(dynamics, space).points if not point.too_rare]


def coexistence_point(points: list[Equilibrium]) -> Equilibrium | None:
    """The point to report where several hold both species: the most stable."""
    both = [point for point in points if point.has_both]
    return min(both, key=lambda point: point.modulus, default=None)


def ratio_decides_when_rare(dynamics: Dynamics) -> bool:
    """Whether even the fewest predators hold back as few prey, as under ratio dependence.

    The point with no animals then has no Jacobian, and its eigenvalues hold only along the axes.
    """
    alone, hunted = growth_at(dynamics, np.full(2, ALMOST_NONE), np.array([0, ALMOST_NONE]))[PREY]
    return not math.isclose(alone, hunted, rel_tol=SAME_GROWTH, abs_tol=NEUTRAL)


def _equilibrium(
    dynamics: Dynamics, densities: list[float], values: tuple[complex, ...]
) -> Equilibrium:
    prey, predators, *resting = densities
    return Equilibrium(
        ano=prey,
        p=predators,
        dichl=math.fsum(resting),
        eigenvalues=values,
        clock=dynamics.clock,
        too_rare=is_too_rare(dynamics, np.array([[prey], [predators]])).item(),
    )
