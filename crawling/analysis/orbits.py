"""Following many cells at once, and keeping every generation.

Here the states of some cells are one array [species, cell], whose rows are TANO, P and DICHL. A
path is an array [generation, species, cell]. The System may hold a value of an input for each cell.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress, checkpoint
from crawling.population.cells import some_cells
from crawling.population.generation import Season, State, fate, generation, season_of
from crawling.population.parameters import System

PREY, PREDATORS, RESTING = range(3)  # the rows of a state
VANISHING = 1e-290  # counts as extinct even if EXTNCT is 0: below it floats lose their digits
BLOCKS = 8  # of a path, compared with one another to see drift
BATCH = 8000  # states advanced in one call: few enough for the cache, and for a prompt Ctrl-C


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
    """Some cells' system and path, and some measures of it that are worked out once."""

    system: System
    path: Array  # [generation, species, cell]

    def only(self, cells: Indices) -> "Paths":
        if cells.size == self.path.shape[2]:
            return self
        return Paths(some_cells(self.system, cells), self.path.take(cells, axis=2))

    @property
    def generations(self) -> int:
        return len(self.path) - 1

    @cached_property
    def logs(self) -> Array:
        """ln(density), without the row of DICHL if that is empty."""
        species = 3 if self.path[:, RESTING].any() else 2
        return logarithms(self.path[:, :species])

    @cached_property
    def returns(self) -> Array:
        """How far each earlier state is from the last: [generations ago − 1, cell]."""
        gaps = self.logs[:-1] - self.logs[-1]
        return np.abs(gaps, out=gaps).max(axis=1)[::-1]

    @cached_property
    def blocks(self) -> Array:
        """ln(density) as [block, generation, species, cell]. Prey in diapause count as prey."""
        path = self.path[len(self.path) % BLOCKS :]
        prey = np.maximum(path[:, PREY], path[:, RESTING])
        logs = logarithms(np.stack([prey, path[:, PREDATORS]], axis=1))
        return logs.reshape(BLOCKS, -1, *logs.shape[1:])


def follow_cells(system: System, states: Array, generations: int, progress: Progress) -> Stretch:
    """Follow cells that all hold the same species, until they lose one or pass every bound."""
    count, limit = states.shape[1], system.response.limit
    path = np.zeros((generations + 1, *states.shape))
    path[0] = states
    lengths, changed = np.full(count, generations), np.zeros(count, dtype=bool)
    cells, state = np.arange(count), State(*states)
    first_fate = fate(state, limit)[0]
    season = _season_for(system, states)
    for number in range(1, generations + 1):
        progress(number / generations)
        state = generation(season, system.reproduction, state)
        if cells.size == count:
            path[number] = state
        else:
            path[number][:, cells] = state
        differs = fate(state, limit) != first_fate
        if differs.any():
            lengths[cells[differs]], changed[cells[differs]] = number, True
            if differs.all():
                break
            cells, state = cells[~differs], State(*(each[~differs] for each in state))
            system = some_cells(system, ~differs)
            season = _season_for(system, states)
    return Stretch(path=path, lengths=lengths, changed=changed)


def advance(system: System, states: Array, cells: Indices) -> Array:
    """The states one generation on. `cells` says whose inputs each of them has."""
    after = np.empty_like(states)
    for first in range(0, cells.size, BATCH):
        checkpoint()
        batch = slice(first, first + BATCH)
        own, some = some_cells(system, cells[batch]), states[:, batch]
        after[:, batch] = generation(_season_for(own, some), own.reproduction, State(*some))
    return after


def logarithms(densities: Array) -> Array:
    """Distances are taken in logarithms, so that a rare species counts as much as a common one."""
    return np.log(np.maximum(densities, VANISHING))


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


def _season_for(system: System, states: Array) -> Season:
    if states[PREDATORS].any():
        return season_of(system)
    return lambda tano, predators: (tano, predators)  # none are attacked, and none are born
