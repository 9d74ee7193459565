"""The equilibria in the box, and the smallest sudden changes that end coexistence."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from crawling.analysis.equilibria import Equilibrium, coexistence_point, equilibria, reach
from crawling.analysis.space import Space, follow
from crawling.basics.declare import results
from crawling.basics.numerics import Array, Mask
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.population.generation import Fate, State, season_of
from crawling.population.parameters import System

RESULTS = results(
    "ANALYSIS",
    "the model and NGEN, through EQUILIBRIUM",
    ("KICKANO", "/m²", "smallest sudden change in prey that ends coexistence (INF if none can)"),
    ("KICKP", "/m²", "the same for predators"),
)

SLIGHTEST, GREATEST = 1e-3, 1e3  # changes tried, as shares of the population
FIRST_TRIES, LATER_TRIES = 100, 16  # changes tried in each direction, in each round
ROUNDS = 4  # which narrows a change down to three millionths of the population


class Species(StrEnum):
    PREY = "prey"
    PREDATORS = "predators"


@dataclass(frozen=True, kw_only=True)
class Shock:
    """A sudden change in one population."""

    species: Species
    change: float  # per m²
    share: float  # of the population at the equilibrium

    @property
    def is_slightest(self) -> bool:
        """Whether nothing smaller was tried."""
        return abs(self.share) <= SLIGHTEST

    @property
    def removes_all(self) -> bool:
        return self.share < SLIGHTEST - 1


@dataclass(frozen=True, kw_only=True)
class Resilience:
    points: list[Equilibrium]  # those in the box, from no species to both
    coexistence: Equilibrium | None  # the most stable of those that hold both species
    outside: Equilibrium | None  # the same among the points outside the box
    reach: float  # the highest prey density searched, per m²
    shocks: list[Shock]  # those that are fatal at `coexistence`, smallest first
    smoothed: bool  # whether a ragged response was smoothed

    def smallest_shock(self, species: Species) -> Shock | None:
        return next((shock for shock in self.shocks if shock.species is species), None)

    def fatal_change(self, species: Species) -> float:
        """That shock per m²: infinite if none is fatal, and 0 with no coexistence to end."""
        if self.coexistence is None:
            return 0.0
        shock = self.smallest_shock(species)
        return shock.change if shock else math.inf


def resilience(system: System, space: Space, progress: Progress = no_progress) -> Resilience:
    """The fixed points, and how hard the coexistence point may be knocked."""
    everywhere = equilibria(system, space, progress)
    points = [point for point in everywhere if space.holds(point.ano, point.p)]
    coexistence = coexistence_point(points)
    return Resilience(
        points=points,
        coexistence=coexistence,
        outside=coexistence_point([point for point in everywhere if point not in points]),
        reach=reach(system, space),
        shocks=fatal_shocks(system, coexistence, space.NGEN, progress) if coexistence else [],
        smoothed=system.ragged,
    )


def fatal_shocks(system: System, point: Equilibrium, ngen: int, progress: Progress) -> list[Shock]:
    """The smallest fatal fall and rise in each population, where there is one, smallest first.

    The first fatal change in a fine series is narrowed down, so a hole in the region counts.
    """
    system = replace(system, smoothed=True)
    season = season_of(system)
    rises = np.linspace(SLIGHTEST, 1, FIRST_TRIES)
    # Removing a whole species is fatal, so no larger rise can be the smallest fatal change. Only
    # prey with a reserve in diapause survive it.
    prey_rises = rises
    if point.dichl:
        large = np.geomspace(1.05, GREATEST, FIRST_TRIES // 2)
        prey_rises = np.concatenate([[SLIGHTEST], rises[3::2], large])
    tries = np.array([-rises, prey_rises, -rises, rises])  # a row for each direction
    is_prey = np.array([True, True, False, False])

    def is_fatal(shares: Array, progress: Progress) -> Mask:
        prey = point.ano * (1 + np.where(is_prey[:, None], shares, 0))
        predators = point.p * (1 + np.where(is_prey[:, None], 0, shares))
        start = State(
            TANO=np.minimum(prey, system.response.limit).ravel(),
            P=predators.ravel(),
            DICHL=np.full(shares.size, point.dichl),
        )
        fates = follow(system, lambda _: season, start, ngen, progress)
        return np.reshape(fates != Fate.BOTH, shares.shape)

    directions = np.arange(len(tries))
    found = np.ones(len(tries), dtype=bool)
    for number in range(ROUNDS):
        fatal = is_fatal(tries, part_of(progress, number / ROUNDS, (number + 1) / ROUNDS))
        found &= fatal.any(axis=1)
        first = fatal.argmax(axis=1)
        last_safe = tries[directions, np.maximum(first - 1, 0)]
        first_fatal = tries[directions, first]
        tries = np.linspace(last_safe, first_fatal, LATER_TRIES, axis=1)

    shocks = [
        Shock(species=Species.PREY, change=share * point.ano, share=share)
        if of_prey
        else Shock(species=Species.PREDATORS, change=share * point.p, share=share)
        for of_prey, share in zip(is_prey[found], first_fatal[found].tolist(), strict=True)
    ]
    return sorted(shocks, key=lambda shock: abs(shock.share))
