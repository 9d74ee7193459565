"""STARVE: predators die in proportion to the food that they have gone without."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.parameters import Competition
from crawling.responses.response import Response


def can_starve(competition: Competition, response: Response) -> bool:
    """Whether STARVE runs. It follows each step, and only discriminating predators take steps."""
    return competition.DISC > 0 and response.has_gut and bool(np.count_nonzero(competition.HDIE))


def starve(competition: Competition, debt: Array, days: Array, gut: Array) -> Array:
    """DEBT after `days` with `gut` grams in the gut. It stops at DEBTMX, when all are dead."""
    shortfall = np.maximum(competition.HDIE - gut, 0)
    return np.minimum(debt + days * shortfall, competition.DEBTMX)


def survivors(competition: Competition, predators: Array, debt: Array) -> Array:
    """What is left of the generation's starting predators, so that tolls do not compound."""
    return predators * (1 - debt / competition.DEBTMX)
