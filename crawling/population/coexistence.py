"""The fixed points that hold both species, found by a search along one line.

At a fixed point the S prey that escape attack produce all N of the next generation, so
N = S·CHILD, with or without diapause. Choosing the density that CHILD depends on therefore gives
both N and S. The predators must be the progeny of the attacks that leave S of N. What remains is
one condition: that so many predators make just those attacks. Nothing is assumed of the response.
"""

import math
from typing import NamedTuple

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array, find_root
from crawling.basics.progress import checkpoint
from crawling.population.adcom import Attacks, adcom
from crawling.population.chcom import chcom
from crawling.population.dispersion import attacks_needed
from crawling.population.parameters import Reproduction, System
from crawling.population.prep import child, replacement_densities

SPAN = 1e15  # the ratio of the highest density searched to the lowest, at most
BALANCED = 1e-6  # the relative miss at a true root; at a jump the sign changes with a larger one
MOST_ROUNDS = 60  # of solving for predators whose own number sets how much of a host they waste
SETTLED = 1e-13  # the relative change at which that stops
FEWEST_PREDATORS = 1e-200  # per m²; it stands for none, and can be divided by

# Where the line is looked at, as shares of its length: evenly, and ever closer to both ends
_NEAR_AN_END = np.geomspace(1e-9, 1e-3, 7)
SHARES = np.concatenate([_NEAR_AN_END, np.linspace(0, 1, 300)[1:-1], 1 - _NEAR_AN_END])


class Balance(NamedTuple):
    """Candidates for a fixed point."""

    prey: Array
    predators: Array
    miss: Array  # how far the attacks that are made exceed those that are needed, as a share


def is_plain(system: System) -> bool:
    """Whether this algebra holds: no refuge, no adults that live on, no harvest and no stocking."""
    season, after = system.competition, system.reproduction
    in_season = season.REFUGE, season.REFNO, season.PSURV
    extras = *in_season, after.NSURV, after.NCULL, after.PCULL, after.NADD, after.PADD
    return not any(extras) and math.isfinite(after.KCAP)


def coexistence_densities(system: System, highest_prey: float) -> list[tuple[float, float]]:
    """The prey and the predators, per m², at each such point up to about `highest_prey`."""
    low, high = _growing_range(system.reproduction, highest_prey)
    if low >= high:
        return []

    def balance_at(crowded: float) -> Balance:
        return _balance(system, np.array([crowded]), highest_prey)

    line = np.union1d(low + SHARES * (high - low), low * (high / low) ** SHARES)
    misses = _balance(system, line, highest_prey).miss
    found = []
    for at in np.flatnonzero((misses[:-1] > 0) != (misses[1:] > 0)):
        root = balance_at(
            find_root(
                lambda crowded: balance_at(crowded).miss.item(),
                (float(line[at]), float(misses[at])),
                (float(line[at + 1]), float(misses[at + 1])),
            )
        )
        prey, predators = root.prey.item(), root.predators.item()
        if abs(root.miss.item()) < BALANCED and FEWEST_PREDATORS < predators < DENSITY_LIMIT:
            found.append((prey, predators))
    return sorted(found)


def _growing_range(reproduction: Reproduction, highest_prey: float) -> tuple[float, float]:
    """The densities between which CHILD exceeds 1, so that the prey can bear some losses."""
    low, high = 0.0, highest_prey
    if reproduction.REPRO > 0:
        alone = replacement_densities(reproduction)
        if not alone:
            return 0.0, 0.0
        high = min(alone[-1], highest_prey)
        if len(alone) == 2 or (reproduction.MAXCH == 1 and reproduction.GROWTH == "HOLLING"):
            low = alone[0]
    elif reproduction.PRATE <= 1:
        return 0.0, 0.0
    elif reproduction.CROWD == "AFTER":
        high /= reproduction.PRATE
    return max(low, high / SPAN), high


def _balance(system: System, crowded: Array, highest_prey: float) -> Balance:
    """The candidates at which CHILD depends on the densities `crowded`."""
    checkpoint()
    competition, response = system.competition, system.response
    growth = np.maximum(child(system.reproduction, crowded), 1 + 1e-15)
    survivors = crowded / growth if system.reproduction.CROWD == "BEFORE" else crowded
    # Past the end of the search the model may be slow, or refuse. Roots there are not reported.
    prey = np.minimum(survivors * growth, 1.01 * highest_prey)
    if competition.DISC > 0:
        attacked = prey * (growth - 1) / growth
        predators = np.minimum(competition.SPR * attacked, DENSITY_LIMIT)
        made = adcom(competition, response, prey, predators)
        # Where nearly all the prey are attacked, only those that are left keep their digits.
        miss = np.where(growth < 2, made.TANHA / attacked - 1, 1 - made.left * growth / prey)
        return Balance(prey, predators, miss)
    needed = prey * attacks_needed(competition, np.log(growth))
    predators = _progeny_of(system, prey, needed)
    return Balance(prey, predators, adcom(competition, response, prey, predators).ANA / needed - 1)


def _progeny_of(system: System, prey: Array, attacks: Array) -> Array:
    """The predators that so many attacks produce, when as many predators make them.

    With interference their own number sets their hunger, and so how much of a host is wasted.
    """
    response, unused = system.response, np.zeros(prey.shape)
    predators = np.full(prey.shape, DENSITY_LIMIT)
    for _ in range(MOST_ROUNDS if response.sees_predators and response.has_gut else 1):
        checkpoint()
        made = Attacks(
            P=predators, ANA=attacks, TANHA=unused, left=unused, DEBT=unused, T=unused, BUC=unused
        )
        progeny = chcom(system.competition, response, prey, made)
        before, predators = predators, np.clip(progeny, FEWEST_PREDATORS, DENSITY_LIMIT)
        if np.allclose(predators, before, rtol=SETTLED, atol=0):
            break
    return predators
