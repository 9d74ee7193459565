"""The fixed points of the generation map, and their stability."""

import cmath
import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from crawling.analysis.space import Space
from crawling.basics.declare import DENSITY_LIMIT, results
from crawling.basics.numerics import Array, find_root
from crawling.basics.progress import Progress, no_progress
from crawling.population.adcom import adcom, attacks_needed
from crawling.population.generation import State, generation, season_of
from crawling.population.parameters import Reproduction, System
from crawling.population.prep import child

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
REAL = 1e-6  # an imaginary part this small, as a share of the modulus, is rounding
OVERSHOOT = -0.01  # a leading eigenvalue below this makes populations alternate visibly
REACH, COSTLY_REACH = 1e4, 10  # how far the search goes, in units of ANOBOX(2)
BALANCED = 1e-6  # the relative miss at a true root; at a jump the sign changes with a larger one
STEP, RAGGED_STEP = 1e-5, 0.03  # of the differences that give the Jacobian, as shares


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
    """The highest prey density searched: far past the box, unless that would be slow."""
    beyond = COSTLY_REACH if system.model.costly else REACH
    return min(beyond * space.ANOBOX[1], system.response.limit / 1.05)


def equilibria(system: System, space: Space, progress: Progress = no_progress) -> list[Equilibrium]:
    """Every fixed point within `reach`, from no species to both."""
    system = replace(system, smoothed=True)
    reproduction = system.reproduction
    top = reach(system, space)
    alone = replacement_densities(reproduction)
    places = [
        (0.0, 0.0),
        *((prey, 0.0) for prey in alone),
        *_coexistence(system, alone, top, progress),
    ]
    return [
        Equilibrium(
            ano=ano, p=p, dichl=reproduction.DIAP * ano, eigenvalues=_eigenvalues(system, ano, p)
        )
        for ano, p in places
        if ano <= top and all(each == 0 or each >= reproduction.EXTNCT for each in (ano, p))
    ]


def coexistence_point(points: list[Equilibrium]) -> Equilibrium | None:
    """The point to report where several hold both species: the most stable."""
    both = [point for point in points if point.p > 0]
    return min(both, key=lambda point: point.modulus, default=None)


def replacement_densities(reproduction: Reproduction) -> list[float]:
    """Where the prey alone just replaces itself: the Allee threshold and the carrying capacity."""
    if reproduction.REPRO <= 0 or reproduction.MAXCH < 1:
        return []

    def surplus(adults: float) -> float:
        return float(child(reproduction, np.array([adults]))[0]) - 1

    peak = (reproduction.OPTNO, reproduction.MAXCH - 1)
    far = 2 * reproduction.OPTNO + 2000  # no MAXCH within the limits keeps CHILD above 1 there
    ends = [(reproduction.XMIN, -1.0), (far, surplus(far))]
    return sorted({find_root(surplus, peak, end, 1e-14) for end in ends} - {0.0})


def _coexistence(
    system: System, alone: list[float], top: float, progress: Progress
) -> list[tuple[float, float]]:
    """Fixed points with both species, by a search along one line.

    At a fixed point the S prey that escape attack produce all N = S·CHILD(S), with or without
    diapause. One of the two remaining conditions then gives P, and the other is what must be met.
    """
    competition, reproduction, response = system.competition, system.reproduction, system.response
    if reproduction.REPRO > 0 and len(alone) == 2:
        low, high = alone[0], min(alone[1], top)
    elif reproduction.REPRO <= 0 and reproduction.PRATE > 1:
        low, high = (
            max(reproduction.EXTNCT, 1e-15 * top) / reproduction.PRATE,
            top / reproduction.PRATE,
        )
    else:
        return []
    low = max(low, 1e-15 * high)
    if low >= high:
        return []

    def balance(escaped: Array) -> tuple[Array, Array, Array]:
        progress(0)
        growth = np.maximum(child(reproduction, escaped), 1 + 1e-15)
        tano = np.minimum(escaped * growth, top * 1.01)
        attacked = escaped * (growth - 1)
        if competition.DISC > 0:
            p = np.minimum(competition.SPR * attacked, DENSITY_LIMIT)
            return tano, p, adcom(competition, response, tano, p).TANHA / attacked - 1
        each = np.maximum(response.rate(tano) * competition.TAG, 1e-50)
        p = np.clip(
            tano * attacks_needed(competition, np.log(growth)) / each, 1e-200, DENSITY_LIMIT
        )
        return tano, p, season_of(system)(tano, p)[1] / p - 1

    ends = np.geomspace(1e-9, 1e-3, 7)
    shares = np.concatenate([ends, np.linspace(0, 1, 300)[1:-1], 1 - ends])
    grid = np.unique([*(low + shares * (high - low)), *(low * (high / low) ** shares)])
    misses = balance(grid)[2]
    found = []
    for i in np.flatnonzero((misses[:-1] > 0) != (misses[1:] > 0)):
        escaped = find_root(
            lambda s: float(balance(np.array([s]))[2][0]),
            (float(grid[i]), float(misses[i])),
            (float(grid[i + 1]), float(misses[i + 1])),
        )
        tano, p, miss = (float(each[0]) for each in balance(np.array([escaped])))
        if abs(miss) < BALANCED and 0 < p < DENSITY_LIMIT:
            found.append((tano, p))
    return found


def _eigenvalues(system: System, ano: float, p: float) -> tuple[complex, ...]:
    """Of the Jacobian, by central differences; a population of 0 is moved upwards only."""
    reproduction = replace(system.reproduction, EXTNCT=0.0)
    size = 3 if reproduction.DIAP > 0 else 2
    point = np.array([ano, p, reproduction.DIAP * ano])
    step = np.where(point > 1e-30, (RAGGED_STEP if system.ragged else STEP) * point, 1e-35)
    up, down = point[:, None] + np.diag(step), np.maximum(point[:, None] - np.diag(step), 0)
    after = np.array(generation(season_of(system), reproduction, State(*np.hstack([up, down]))))
    jacobian = (after[:, :3] - after[:, 3:]) / np.diag(up - down)
    values = np.linalg.eigvals(jacobian[:size, :size]).astype(complex).tolist()
    return tuple(sorted(values, key=lambda value: (-abs(value), -value.imag)))
