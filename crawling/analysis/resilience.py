"""The smallest sudden changes that take an equilibrium out of the stable region."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crawling.analysis.equilibria import Equilibrium
from crawling.analysis.space import follow
from crawling.basics.declare import results
from crawling.basics.numerics import Array, Progress, part_of
from crawling.population.generation import Fate, State, season_of
from crawling.population.parameters import System

RESULTS = results(
    "ANALYSIS",
    "the model and NGEN, through EQUILIBRIUM",
    ("KICKANO", "/m²", "smallest sudden change in prey that ends coexistence (INF if none can)"),
    ("KICKP", "/m²", "the same for predators"),
)

SLIGHTEST, GREATEST = 1e-3, 1e3  # changes tried, as shares of the population


class Kick(NamedTuple):
    species: str  # "prey" or "predators"
    change: float  # per m²
    share: float  # of the population at the equilibrium


def fatal_kicks(system: System, point: Equilibrium, ngen: int, progress: Progress) -> list[Kick]:
    """The nearest way out in each of the four directions that has one, nearest first.

    The first fatal change on a fine ladder is narrowed down, so a hole in the region counts.
    """
    system = replace(system, smoothed=True)
    season = season_of(system)
    steps = np.linspace(SLIGHTEST, 1, 100)
    # Removing a whole species is fatal, so no larger rise can be the nearest way out. Only prey
    # with a reserve in diapause survive it.
    rises = np.concatenate([steps[1::2], np.geomspace(1.05, GREATEST, 50)])
    rises[0] = SLIGHTEST
    ladders = np.array([-steps, rises if point.dichl else steps, -steps, steps])
    is_prey = np.array([True, True, False, False])

    def fatal(shares: Array, report: Progress) -> np.ndarray:
        ano = point.ano * (1 + shares * is_prey[:, None])
        p = point.p * (1 + shares * ~is_prey[:, None])
        limit = system.response.limit
        start = State(np.minimum(ano, limit).ravel(), p.ravel(), np.full(p.size, point.dichl))
        return (follow(system, lambda _: season, start, ngen, report) != Fate.BOTH).reshape(
            shares.shape
        )

    rows = np.arange(4)
    exists = np.ones(4, dtype=bool)
    for stage in range(4):
        ends = fatal(ladders, part_of(progress, stage / 4, (stage + 1) / 4))
        exists &= ends.any(axis=1)
        first = ends.argmax(axis=1)
        safe, shares = ladders[rows, np.maximum(first - 1, 0)], ladders[rows, first]
        ladders = np.linspace(safe, shares, 16, axis=1)
    kicks = [
        Kick("prey" if prey else "predators", share * (point.ano if prey else point.p), share)
        for prey, share in zip(is_prey[exists], shares[exists].tolist(), strict=True)
    ]
    return sorted(kicks, key=lambda kick: abs(kick.share))
