"""STARVE: predators die in proportion to the food that they have gone without."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.parameters import Competition


def starve(c: Competition, debt: Array, days: Array, gut: Array) -> Array:
    """DEBT after `days` with `gut` grams in the gut. It stops at DEBTMX, when all are dead."""
    return np.minimum(debt + days * np.maximum(c.HDIE - gut, 0), c.DEBTMX)


def survivors(c: Competition, p: Array, debt: Array) -> Array:
    """What is left of the generation's starting predators, so that STEP does not alter the toll."""
    return p * (1 - debt / c.DEBTMX)
