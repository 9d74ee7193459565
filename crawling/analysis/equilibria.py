"""The fixed points of the generation map, and their stability."""

import cmath
import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from crawling.analysis.coexistence import coexistence_densities
from crawling.analysis.refusals import Refusal, unless_refused
from crawling.analysis.space import Space
from crawling.basics.declare import SMALLEST, results
from crawling.basics.numerics import Array
from crawling.population.generation import State, generation, season_of
from crawling.population.parameters import System
from crawling.population.prep import replacement_densities

RESULTS = results(
    "ANALYSIS",
    "the model and the box, through EQUILIBRIUM",
    ("EQANO", "/m²", "prey density at the coexistence point (0 if there is none)"),
    ("EQP", "/m²", "predator density at the coexistence point"),
    (
        "EQMOD",
        "",
        "largest modulus of its eigenvalues; below 1 is stable (INF if there is no point)",
    ),
)

NEUTRAL = 1e-7  # a modulus this near 1 cannot be told from 1
NOUGHT = 1e-8  # an eigenvalue this small is the rounding of the differences
REAL = 1e-6  # an imaginary part this small, as a share of the modulus, is rounding
OVERSHOOT = -0.01  # a leading eigenvalue below this makes populations alternate visibly
REACH, COSTLY_REACH = 1e4, 10  # how far the search goes, in units of ANOBOX(2)
STEP, RAGGED_STEP = 1e-5, 0.03  # of the differences that give the Jacobian, as shares
RARE = 1e-35  # per m²: the step up from a population of 0, below any density that can be set
RAREST = 1e-250  # the same for predators under HASSELL, whose rate nears its limit only slowly
ENDLESS = 1e10  # an eigenvalue of such rare predators that can only be large because they are rare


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
    eigenvalues: tuple[complex, ...]  # largest modulus first

    @property
    def modulus(self) -> float:
        return abs(self.eigenvalues[0])

    @property
    def kind(self) -> Stability:
        if self.modulus < 1 - NEUTRAL:
            return Stability.STABLE
        if self.modulus <= 1 + NEUTRAL:
            return Stability.NEUTRAL
        return Stability.SADDLE if abs(self.eigenvalues[-1]) < 1 - NEUTRAL else Stability.UNSTABLE

    @property
    def period(self) -> float | None:
        """Generations for one turn of nearby populations round the point, if they spiral."""
        leading = self.eigenvalues[0]
        if abs(leading.imag) <= REAL * abs(leading):
            return None
        return 2 * math.pi / abs(cmath.phase(leading))

    @property
    def overshoots(self) -> bool:
        """Whether nearby populations fall on alternate sides of the point."""
        return self.period is None and self.eigenvalues[0].real < OVERSHOOT


def reach(system: System, space: Space) -> float:
    """The highest prey density searched: far past the box, unless that is slow or is refused."""
    beyond = COSTLY_REACH if system.model.costly else REACH
    highest = min(beyond * space.ANOBOX[1], system.response.limit / 1.05)
    if system.model.full_rate:  # a user's formula
        search = unless_refused(lambda: coexistence_densities(system, highest))
        if isinstance(search, Refusal):
            return space.ANOBOX[1]
    return highest


def equilibria(system: System, space: Space) -> list[Equilibrium]:
    """The fixed points at which a population could stay, as none is below EXTNCT."""
    return [point for point in fixed_points(system, space) if not is_too_rare(point, system)]


def is_too_rare(point: Equilibrium, system: System) -> bool:
    return any(0 < each < system.reproduction.EXTNCT for each in (point.ano, point.p))


def fixed_points(system: System, space: Space) -> list[Equilibrium]:
    """Every one within `reach`, from no species to both, whatever EXTNCT is."""
    system = replace(system, smoothed=True)
    reproduction, highest = system.reproduction, reach(system, space)
    places = [
        (0.0, 0.0),
        *((prey, 0.0) for prey in replacement_densities(reproduction)),
        *coexistence_densities(system, highest),
    ]
    return [_equilibrium(system, prey, predators) for prey, predators in places if prey <= highest]


def coexistence_point(points: list[Equilibrium]) -> Equilibrium | None:
    """The point to report where several hold both species: the most stable."""
    both = [point for point in points if point.p > 0]
    return min(both, key=lambda point: point.modulus, default=None)


def _equilibrium(system: System, prey: float, predators: float) -> Equilibrium:
    dichl = system.reproduction.DIAP * prey
    size = 3 if system.reproduction.DIAP > 0 else 2
    jacobian = _jacobian(system, np.array([prey, predators, dichl]))[:size, :size]
    if predators == 0:
        # The matrix is triangular, so what predators would do to the prey does not count.
        jacobian[::2, 1] = 0
        if prey > 0 and abs(jacobian[0, 0]) < NOUGHT:
            jacobian[0, 0] = 0
    values = np.linalg.eigvals(jacobian).astype(complex).tolist()
    if predators > 0:
        values = [0j if abs(value) < NOUGHT else value for value in values]
    values.sort(key=lambda value: (-abs(value), -value.imag))
    if predators == 0 and system.response.sees_predators and jacobian[1, 1] > ENDLESS:
        values[0] = complex(math.inf)  # as in Hassell and Varley's model
    return Equilibrium(ano=prey, p=predators, dichl=dichl, eigenvalues=tuple(values))


def _jacobian(system: System, point: Array) -> Array:
    """Of (TANO, P, DICHL), by central differences; a population of 0 is moved upwards only."""
    from_zero = [RARE, RAREST if system.interference.INTERFERE == "HASSELL" else RARE, RARE]
    step = np.where(point > SMALLEST, (RAGGED_STEP if system.ragged else STEP) * point, from_zero)
    up, down = point[:, None] + np.diag(step), np.maximum(point[:, None] - np.diag(step), 0)
    no_threshold = replace(system.reproduction, EXTNCT=0.0)
    after = np.array(generation(season_of(system), no_threshold, State(*np.hstack([up, down]))))
    jacobian: Array = (after[:, :3] - after[:, 3:]) / np.diag(up - down)
    return jacobian
