"""The equilibria in the box, and the smallest sudden changes that end coexistence."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from crawling.analysis.attractor import attractors
from crawling.analysis.endings import Species
from crawling.analysis.equilibria import (
    Equilibrium,
    Stability,
    coexistence_point,
    fixed_points,
    is_too_rare,
    reach,
)
from crawling.analysis.outlook import LOOK_AHEAD, Outlook, outlook
from crawling.analysis.space import Space, follow
from crawling.analysis.step_error import steps_are_coarse
from crawling.basics.declare import results
from crawling.basics.numerics import Array, Mask
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.population.generation import Fate, State, generation, season_of, state_of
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
# The changes in each population that show what becomes of starts near an unstable point. Slow
# spirals are decided sooner from the larger ones.
NEARBY = np.array([-0.3, -0.1, -0.02, 0.02, 0.1, 0.3])
JUST_INSIDE = 0.9  # the share of a fatal change at which a start should last for good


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
    too_rare: Equilibrium | None  # and among those with a density below EXTNCT
    reach: float  # the highest prey density searched, per m²
    nearby: Outlook | None  # of starts near `coexistence`, if that is not stable
    shocks: list[Shock]  # those that are fatal there within NGEN generations, smallest first
    smaller_are_fatal: bool  # in a longer run
    coarse_steps: bool  # the point may be made by the size of STEP
    system: System
    space: Space

    @property
    def has_stable_region(self) -> bool:
        """Whether anything persists round the coexistence point, for a shock to end."""
        return self.coexistence is not None and not (self.nearby and self.nearby.none_lasts)

    def smallest_shock(self, species: Species) -> Shock | None:
        return next((shock for shock in self.shocks if shock.species is species), None)

    def fatal_change(self, species: Species) -> float:
        """That shock per m²: infinite if none is fatal, and 0 with no coexistence to end."""
        if not self.has_stable_region:
            return 0.0
        shock = self.smallest_shock(species)
        return shock.change if shock else math.inf


def resilience(system: System, space: Space, progress: Progress = no_progress) -> Resilience:
    """The fixed points, and how hard the coexistence point may be knocked."""
    system = replace(system, smoothed=True)
    fixed = fixed_points(system, space)
    everywhere = [point for point in fixed if not is_too_rare(point, system)]
    points = [point for point in everywhere if space.holds(point.ano, point.p)]
    point = coexistence_point(points)
    nearby = None
    if point and point.kind is not Stability.STABLE:
        shares = np.tile(NEARBY, 2)
        starts = _shocked(system, point, shares, np.arange(shares.size) < NEARBY.size)
        stage = part_of(progress, 0, 0.4)
        nearby = outlook(system, season_of(system), starts, first=0, progress=stage)

    shocks, smaller_are_fatal = [], False
    if point and not (nearby and nearby.none_lasts):
        shocks = _fatal_shocks(system, point, space.NGEN, part_of(progress, 0.4, 0.7))
        smaller_are_fatal = _lost_just_inside(system, point, shocks, part_of(progress, 0.7, 1))
    return Resilience(
        points=points,
        coexistence=point,
        outside=coexistence_point([each for each in everywhere if each not in points]),
        too_rare=coexistence_point([each for each in fixed if each not in everywhere]),
        reach=reach(system, space),
        nearby=nearby,
        shocks=shocks,
        smaller_are_fatal=smaller_are_fatal,
        coarse_steps=point is not None and steps_are_coarse(system, state_of(point.ano, point.p)),
        system=system,
        space=space,
    )


def _shocked(system: System, point: Equilibrium, shares: Array, of_prey: Mask) -> State:
    """The point after each change, given as a share of the prey or else of the predators."""
    prey = point.ano * (1 + np.where(of_prey, shares, 0))
    return State(
        TANO=np.minimum(prey, system.response.limit).ravel(),
        P=point.p * (1 + np.where(of_prey, 0, shares)).ravel(),
        DICHL=np.full(shares.size, point.dichl),
    )


def _lost_just_inside(
    system: System, point: Equilibrium, shocks: list[Shock], progress: Progress
) -> bool:
    """Whether a change somewhat smaller than a species' smallest fatal one is fatal in the end."""
    shares, of_prey = [], []
    for species in Species:
        size = min((abs(each.share) for each in shocks if each.species is species), default=1)
        shares += [-JUST_INSIDE * size, JUST_INSIDE * size]
        of_prey += [species is Species.PREY] * 2
    starts = _shocked(system, point, np.array(shares), np.array(of_prey))
    found = attractors(system, starts, budget=LOOK_AHEAD, progress=progress)
    return any(each.fate is not Fate.BOTH for each in found)


def _fatal_shocks(system: System, point: Equilibrium, ngen: int, progress: Progress) -> list[Shock]:
    """The smallest fatal fall and rise in each population, where there is one, smallest first.

    The first fatal change in a fine series is narrowed down, so a hole in the region counts.
    """
    step = partial(generation, season_of(system), system.reproduction)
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
        fates = follow(
            lambda _: step,
            _shocked(system, point, shares, is_prey[:, None]),
            generations=ngen,
            prey_limit=system.response.limit,
            progress=progress,
            until_one_is_lost=True,
        )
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
