"""Following many cells at once, and keeping every generation.

A path is an array [generation, variable, cell]. Each cell may have inputs of its own.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress
from crawling.dynamics.growth import logarithms
from crawling.dynamics.interface import PREDATORS, Dynamics, fate
from crawling.dynamics.iterate import iterate

BLOCKS = 8  # of a path, compared with one another to see drift


@dataclass(frozen=True, kw_only=True)
class Stretch:
    """Some generations of some cells. A cell's path stops where its fate changes."""

    path: Array
    lengths: Indices  # the generations for which each cell was followed
    changed: Mask  # whether its fate changed in the last of those

    @property
    def last(self) -> Array:
        return self.path[self.lengths, :, np.arange(self.lengths.size)].T


@dataclass(frozen=True)
class Paths:
    """Some cells' dynamics and path, and some measures of it that are worked out once."""

    dynamics: Dynamics
    path: Array  # [generation, species, cell]

    def only(self, cells: Indices) -> "Paths":
        if cells.size == self.path.shape[2]:
            return self
        return Paths(self.dynamics.take(cells), self.path.take(cells, axis=2))

    @property
    def generations(self) -> int:
        return len(self.path) - 1

    @cached_property
    def logs(self) -> Array:
        return logarithms(self.path)

    @cached_property
    def returns(self) -> Array:
        """How far each earlier state is from the last: [generations ago − 1, cell]."""
        gaps = self.logs[:-1] - self.logs[-1]
        return np.abs(gaps, out=gaps).max(axis=1)[::-1]

    @cached_property
    def blocks(self) -> Array:
        """ln(density) as [block, generation, species, cell]. Prey in diapause count as prey."""
        path = self.path[len(self.path) % BLOCKS :]
        prey = np.delete(path, PREDATORS, axis=1).max(axis=1)
        logs = logarithms(np.stack([prey, path[:, PREDATORS]], axis=1))
        return logs.reshape(BLOCKS, -1, *logs.shape[1:])


def follow_cells(dynamics: Dynamics, states: Array, steps: int, progress: Progress) -> Stretch:
    """Follow cells that all hold the same species, until they lose one or pass every bound."""
    count, first_fate = states.shape[1], fate(dynamics, states)[0]
    path = np.zeros((steps + 1, *states.shape))
    lengths, changed = np.zeros(count, dtype=np.intp), np.zeros(count, dtype=bool)
    moments = iterate(dynamics, states, range(steps + 1), goes_on=lambda fates: fates == first_fate)
    for number, (_, members, state, fates) in enumerate(moments):
        progress(number / steps)
        cells = slice(None) if members.size == count else members  # a slice is quicker
        path[number][:, cells] = state
        lengths[cells], changed[cells] = number, fates != first_fate
    return Stretch(path=path, lengths=lengths, changed=changed)


def means_of_halves(values: Array) -> Array:
    """Weighted Birkhoff averages of the two halves of the first axis.

    With weights that fade smoothly to 0 at both ends, the mean of a regular swing is right to many
    digits, wherever in a swing the half begins and ends.
    """
    half = len(values) // 2
    place = (np.arange(half) + 0.5) / half
    weights = np.exp(-1 / (place * (1 - place)))
    weights /= weights.sum()
    halves = values[-2 * half : -half], values[-half:]
    return np.array([np.einsum("g,g...->...", weights, each) for each in halves])
