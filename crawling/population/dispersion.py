"""How attacks fall among the prey: a negative binomial of dispersion AK (eqs. 30 and 34)."""

import math

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.parameters import Competition

MOST_ATTACKS_PER_PREY = 1e250  # as good as infinite, and safe to multiply
LARGEST_EXPONENT = 500  # likewise for its exponential


def attacks_per_prey(attacks: Array, prey: Array) -> Array:
    """The mean number of attacks on one prey."""
    with np.errstate(over="ignore"):
        return np.minimum(attacks / np.where(prey > 0, prey, 1), MOST_ATTACKS_PER_PREY)


def log_unattacked(competition: Competition, mean: Array) -> Array:
    """ln P(0), the share of the prey never attacked when each gets `mean` attacks (eq. 34)."""
    if _at_random(competition):
        return -mean
    return -competition.AK * np.log1p(mean / competition.AK)


def attacks_needed(competition: Competition, log_drop: Array) -> Array:
    """The attacks per prey that leave exp(−log_drop) of them unattacked: eq. 30 turned round."""
    if _at_random(competition):
        return log_drop
    return competition.AK * np.expm1(np.minimum(log_drop / competition.AK, LARGEST_EXPONENT))


def _at_random(competition: Competition) -> bool:
    """Whether AK is INF, where the distribution is Poisson's."""
    return isinstance(competition.AK, float) and math.isinf(competition.AK)
