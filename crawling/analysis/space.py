"""The box of phase space that is explored, and following many starting points through it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from crawling.basics.declare import DENSITY, SMALLEST, Range, array, var
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress, part_of
from crawling.population.generation import Fate, Season, State, fate, generation
from crawling.population.parameters import System

MOST_CELLS = 2000  # along each side of the grid
CHUNK = 14000  # cells followed together: few enough to stay in the processor's cache
NARROWEST = 1e-9  # a side of the box, as a share of its top; any less and rounding merges cells


@dataclass(frozen=True)
class Space:
    group: ClassVar[str] = "SPACE"

    NGEN: int = var(100, "", "number of generations", Range(1, 100_000, whole=True))
    ANOBOX: tuple[float, ...] = array(
        (2,), [[0, 10]], "/m²", "lowest and highest prey density in phase space", DENSITY
    )
    PBOX: tuple[float, ...] = array(
        (2,), [[0, 0.015]], "/m²", "lowest and highest predator density in phase space", DENSITY
    )
    NGRID: int = var(
        200, "", "cells along each side of the box, for BOUNDARY", Range(1, MOST_CELLS, whole=True)
    )

    def check(self) -> None:
        for name, (low, high) in (("ANOBOX", self.ANOBOX), ("PBOX", self.PBOX)):
            if not high - low > max(NARROWEST * high, SMALLEST):
                raise CrawlingError(f"{name}(1) = {low:g} must be less than {name}(2) = {high:g}")

    def holds(self, tano: float, p: float) -> bool:
        return self.ANOBOX[0] <= tano <= self.ANOBOX[1] and self.PBOX[0] <= p <= self.PBOX[1]


def centres(bounds: Sequence[float], cells: int) -> Array:
    """The middles of so many equal cells between two bounds."""
    low, high = bounds
    return low + (np.arange(cells) + 0.5) * (high - low) / cells


def follow(
    system: System,
    season_for: Callable[[Indices], Season],
    start: State,
    ngen: int,
    progress: Progress,
) -> np.ndarray:
    """The Fate of each starting point after `ngen` generations.

    `season_for` gives the season for some of the starting points, by their numbers.
    """
    limit = system.response.limit
    fates = fate(start, limit)
    for first in range(0, fates.size, CHUNK):
        cells = np.arange(first, min(first + CHUNK, fates.size))
        chunk_progress = part_of(progress, first / fates.size, (first + cells.size) / fates.size)
        state, season, so_far = _some_of(start, cells), season_for(cells), fates[cells]
        for number in range(1, ngen + 1):
            can_change = (so_far == Fate.BOTH) | (so_far == Fate.PREY)
            if not can_change.all():
                fates[cells] = so_far
                cells, so_far = cells[can_change], so_far[can_change]
                state, season = _some_of(state, can_change), season_for(cells)
            if not cells.size:
                break
            state = generation(season, system.reproduction, state)
            so_far = fate(state, limit)
            chunk_progress(number / ngen)
        fates[cells] = so_far
    return fates


def _some_of(state: State, which: Indices | Mask) -> State:
    return State(TANO=state.TANO[which], P=state.P[which], DICHL=state.DICHL[which])
