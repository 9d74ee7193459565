"""Refuges: a fixed density of prey, and a share of the rest, that no predator can reach."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.parameters import Competition


def has_refuge(competition: Competition) -> bool:
    """Whether any prey are safe."""
    return bool(np.count_nonzero(competition.REFUGE) or np.count_nonzero(competition.REFNO))


def exposed(competition: Competition, prey: Array) -> Array:
    """N − SAFE: the density of prey that the predators meet."""
    if not has_refuge(competition):
        return prey
    return (1 - competition.REFUGE) * np.maximum(prey - competition.REFNO, 0)
