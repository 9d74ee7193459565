"""The equilibria in the box, and the smallest sudden changes that end coexistence."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from crawling.analysis.longrun.attractor import attractors
from crawling.analysis.longrun.endings import Species
from crawling.analysis.longrun.outlook import LOOK_AHEAD, Outlook, outlook
from crawling.analysis.phase.equilibria import (
    Equilibrium,
    Stability,
    coexistence_point,
    ratio_decides_when_rare,
    search,
)
from crawling.analysis.space import Space
from crawling.basics.declare import results
from crawling.basics.numerics import Array, Mask
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.basics.refusals import unless_refused
from crawling.dynamics.bisection import bisect, first_failure
from crawling.dynamics.interface import RESTING, Caveats, Clock, Dynamics, Fate, state_of
from crawling.dynamics.iterate import fates_after, has_both

RESULTS = results(
    "ANALYSIS",
    "the model and the length of a run, through EQUILIBRIUM",
    ("KICKANO", "/m²", "smallest sudden change in prey that ends coexistence (INF if none can)"),
    ("KICKP", "/m²", "the same for predators"),
)

SLIGHTEST, GREATEST = 1e-3, 1e3  # changes tried, as shares of the population
FIRST_TRIES = 100  # changes in each direction
# How the first fatal one is narrowed down: to three millionths of the population in generations,
# and to four digits in days, where a round takes about as long whatever its tries
NARROWING: dict[Clock, dict[str, Any]] = {
    Clock.GENERATIONS: {"rounds": 3, "tries": 14},
    Clock.DAYS: {"rounds": 2, "tries": 200, "precision": 1e-4},
}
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
    too_rare: Equilibrium | None  # the same among those with a density below EXTNCT
    outside: list[Equilibrium]  # the points beyond the box
    ratio_decides: bool  # near the point with no animals, in place of its eigenvalues
    reach: float  # the highest prey density searched, per m²
    nearby: Outlook | None  # of starts near `coexistence`, if that is not stable
    shocks: list[Shock]  # those that are fatal there within one run, smallest first
    smaller_are_fatal: bool  # in a longer run
    caveats: Caveats
    dynamics: Dynamics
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


def resilience(dynamics: Dynamics, space: Space, progress: Progress = no_progress) -> Resilience:
    """The fixed points, and how hard the coexistence point may be knocked."""
    smooth = dynamics.undisturbed()
    fixed, reach = search(smooth, space)
    everywhere = [point for point in fixed if not point.too_rare]
    points = [point for point in everywhere if space.holds(point.ano, point.p)]
    point = coexistence_point(points)
    if dynamics.clock is Clock.DAYS:  # a map's stand-in is a table, which so few would not pay for
        smooth = smooth.quick(space.box, no_progress)
    nearby = None
    if point and point.kind is not Stability.STABLE:
        shares = np.tile(NEARBY, 2)
        starts = _shocked(smooth, point, shares, np.arange(shares.size) < NEARBY.size)
        stage = part_of(progress, 0, 0.4)
        nearby = outlook(smooth, smooth, starts, first=0, progress=stage)

    shocks, smaller_are_fatal = [], False
    if point and not (nearby and nearby.none_lasts):
        duration = space.duration(dynamics.clock)
        shocks = _fatal_shocks(smooth, point, duration, part_of(progress, 0.4, 0.7))
        smaller_are_fatal = _lost_just_inside(smooth, point, shocks, part_of(progress, 0.7, 1))
    return Resilience(
        points=points,
        coexistence=point,
        too_rare=coexistence_point([each for each in fixed if each not in everywhere]),
        outside=[each for each in everywhere if each not in points],
        ratio_decides=unless_refused(lambda: ratio_decides_when_rare(smooth)) is True,
        reach=reach,
        nearby=nearby,
        shocks=shocks,
        smaller_are_fatal=smaller_are_fatal,
        caveats=dynamics.caveats(state_of(dynamics, point.ano, point.p) if point else None),
        dynamics=dynamics,
        space=space,
    )


def _shocked(dynamics: Dynamics, point: Equilibrium, shares: Array, of_prey: Mask) -> Array:
    """The point after each change, given as a share of the prey or else of the predators."""
    prey = point.ano * (1 + np.where(of_prey, shares, 0))
    predators = point.p * (1 + np.where(of_prey, 0, shares))
    state = state_of(dynamics, np.minimum(prey, dynamics.ceiling).ravel(), predators.ravel())
    state[RESTING:] = point.dichl
    return state


def _lost_just_inside(
    dynamics: Dynamics, point: Equilibrium, shocks: list[Shock], progress: Progress
) -> bool:
    """Whether a change somewhat smaller than a species' smallest fatal one is fatal in the end."""
    shares, of_prey = [], []
    for species in Species:
        size = min((abs(each.share) for each in shocks if each.species is species), default=1)
        shares += [-JUST_INSIDE * min(size, 1), JUST_INSIDE * size]
        of_prey += [species is Species.PREY] * 2
    starts = _shocked(dynamics, point, np.array(shares), np.array(of_prey))
    found = attractors(dynamics, starts, budget=LOOK_AHEAD, progress=progress)
    return any(each.fate is not Fate.BOTH for each in found)


def _fatal_shocks(
    dynamics: Dynamics, point: Equilibrium, duration: float, progress: Progress
) -> list[Shock]:
    """The smallest fatal fall and rise in each population, where there is one, smallest first.

    The first fatal change in a fine series is narrowed down, so a hole in the region counts.
    """
    rises = np.linspace(SLIGHTEST, 1, FIRST_TRIES)
    large = np.geomspace(1.05, GREATEST, FIRST_TRIES // 2)
    # Removing a whole species is fatal, so no larger rise can be the smallest fatal change. Only
    # one that is stocked, or has a reserve in diapause, survives it.
    prey_stocked, predators_stocked = dynamics.stocked
    prey_rises, predator_rises = (
        np.concatenate([rises[:1], rises[3::2], large]) if returns else rises
        for returns in (prey_stocked or point.dichl, predators_stocked)
    )
    tries = np.column_stack([-rises, prey_rises, -rises, predator_rises])  # [try, direction]
    is_prey = np.array([True, True, False, False])

    def is_fatal(of_prey: Mask, stage: Progress, shares: Array) -> Mask:
        starts = _shocked(dynamics, point, shares, of_prey)
        fates = fates_after(dynamics, starts, duration, stage, goes_on=has_both)
        return ~has_both(fates).reshape(shares.shape)

    fatal = is_fatal(is_prey, part_of(progress, 0, 0.5), tries)
    found = fatal.any(axis=0)
    _, first_fatal = bisect(
        partial(is_fatal, is_prey[found], part_of(progress, 0.5, 0.5)),
        *first_failure(tries[:, found], fatal[:, found]),
        **NARROWING[dynamics.clock],
    )

    shocks = [
        Shock(species=Species.PREY, change=share * point.ano, share=share)
        if of_prey
        else Shock(species=Species.PREDATORS, change=share * point.p, share=share)
        for of_prey, share in zip(is_prey[found], first_fatal.tolist(), strict=True)
    ]
    return sorted(shocks, key=lambda shock: abs(shock.share))
