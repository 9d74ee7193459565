"""The fixed points of the generation map, and their stability."""

import cmath
import math
from dataclasses import dataclass, replace

import numpy as np

from crawling.analysis.space import Space
from crawling.basics.declare import DENSITY_LIMIT, results
from crawling.basics.numerics import Array, Progress, find_root, no_progress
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


@dataclass(frozen=True)
class Equilibrium:
    ano: float
    p: float
    dichl: float
    eigenvalues: tuple[complex, ...]  # largest modulus first

    @property
    def modulus(self) -> float:
        return abs(self.eigenvalues[0])

    @property
    def kind(self) -> str:
        """stable, neutral, saddle or unstable."""
        if self.modulus <= 1 + NEUTRAL:
            return "stable" if self.modulus < 1 - NEUTRAL else "neutral"
        return "saddle" if abs(self.eigenvalues[-1]) < 1 - NEUTRAL else "unstable"

    @property
    def reading(self) -> str:
        """What nearby populations do, in words."""
        leading = self.eigenvalues[0]
        if abs(leading.imag) > 1e-6 * abs(leading):
            period = 2 * math.pi / abs(cmath.phase(leading))
            kind = "unstable spiral (a saddle-focus)" if self.kind == "saddle" else None
            return f"{kind or self.kind + ' spiral'}, period about {period:.1f} generations"
        shape = {"saddle": "saddle (unstable)", "neutral": "neutral"}.get(self.kind)
        flips = ", overshooting in alternate generations" if leading.real < -0.01 else ""
        return (shape or f"{self.kind} node") + flips


def reach(system: System, space: Space) -> float:
    """The highest prey density searched: far past the box, unless that would be slow."""
    beyond = 10 if system.model.costly else 1e4
    return min(beyond * space.ANOBOX[1], system.response.limit / 1.05)


def equilibria(system: System, space: Space, progress: Progress = no_progress) -> list[Equilibrium]:
    """Every fixed point within `reach`, from no species to both."""
    system = replace(system, smoothed=True)
    r = system.reproduction
    top = reach(system, space)
    alone = replacement_densities(r)
    places = [
        (0.0, 0.0),
        *((prey, 0.0) for prey in alone),
        *_coexistence(system, alone, top, progress),
    ]
    return [
        Equilibrium(ano, p, r.DIAP * ano, _eigenvalues(system, ano, p))
        for ano, p in places
        if ano <= top and all(each == 0 or each >= r.EXTNCT for each in (ano, p))
    ]


def coexistence_point(points: list[Equilibrium]) -> Equilibrium | None:
    """The point to report where several hold both species: the most stable."""
    both = [point for point in points if point.p > 0]
    return min(both, key=lambda point: point.modulus, default=None)


def replacement_densities(r: Reproduction) -> list[float]:
    """Where the prey alone just replaces itself: the Allee threshold and the carrying capacity."""
    if r.REPRO <= 0 or r.MAXCH < 1:
        return []

    def surplus(adults: float) -> float:
        return float(child(r, np.array([adults]))[0]) - 1

    peak = (r.OPTNO, r.MAXCH - 1)
    far = 2 * r.OPTNO + 2000  # no MAXCH within the limits keeps CHILD above 1 there
    ends = [(r.XMIN, -1.0), (far, surplus(far))]
    return sorted({find_root(surplus, peak, end, 1e-14) for end in ends} - {0.0})


def _coexistence(
    system: System, alone: list[float], top: float, progress: Progress
) -> list[tuple[float, float]]:
    """Fixed points with both species, by a search along one line.

    At a fixed point the S prey that escape attack produce all N = S·CHILD(S), with or without
    diapause. One of the two remaining conditions then gives P, and the other is what must be met.
    """
    c, r, response = system.competition, system.reproduction, system.response
    if r.REPRO > 0 and len(alone) == 2:
        low, high = alone[0], min(alone[1], top)
    elif r.REPRO <= 0 and r.PRATE > 1:
        low, high = max(r.EXTNCT, 1e-15 * top) / r.PRATE, top / r.PRATE
    else:
        return []
    low = max(low, 1e-15 * high)
    if low >= high:
        return []

    def balance(escaped: Array) -> tuple[Array, Array, Array]:
        progress(0)
        growth = np.maximum(child(r, escaped), 1 + 1e-15)
        tano = np.minimum(escaped * growth, top * 1.01)
        attacked = escaped * (growth - 1)
        if c.DISC > 0:
            p = np.minimum(c.SPR * attacked, DENSITY_LIMIT)
            return tano, p, adcom(c, response, tano, p).TANHA / attacked - 1
        each = np.maximum(response.rate(tano) * c.TAG, 1e-50)
        p = np.clip(tano * attacks_needed(c, np.log(growth)) / each, 1e-200, DENSITY_LIMIT)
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
        if abs(miss) < 1e-6 and 0 < p < DENSITY_LIMIT:  # a jump changes the sign too
            found.append((tano, p))
    return found


def _eigenvalues(system: System, ano: float, p: float) -> tuple[complex, ...]:
    """Of the Jacobian, by central differences; a population of 0 is moved upwards only."""
    r = replace(system.reproduction, EXTNCT=0.0)
    size = 3 if r.DIAP > 0 else 2
    point = np.array([ano, p, r.DIAP * ano])
    step = np.where(point > 1e-30, (0.03 if system.ragged else 1e-5) * point, 1e-35)
    up, down = point[:, None] + np.diag(step), np.maximum(point[:, None] - np.diag(step), 0)
    after = np.array(generation(season_of(system), r, State(*np.hstack([up, down]))))
    jacobian = (after[:, :3] - after[:, 3:]) / np.diag(up - down)
    values = np.linalg.eigvals(jacobian[:size, :size]).astype(complex).tolist()
    return tuple(sorted(values, key=lambda value: (-abs(value), -value.imag)))
