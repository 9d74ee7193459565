"""The box of phase space that is explored, and following many starting points through it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from crawling.basics.declare import DENSITY, Range, array, var
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, Indices, Progress
from crawling.population.generation import Fate, Season, State, fate, generation
from crawling.population.parameters import System

MOST_CELLS = 2000  # along each side of the grid
CHUNK = 14000  # cells followed together: few enough to stay in the processor's cache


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
            if not high - low > max(1e-9 * high, 1e-30):
                raise CrawlingError(f"{name}(1) = {low:g} must be less than {name}(2) = {high:g}")

    def holds(self, tano: float, p: float) -> bool:
        return self.ANOBOX[0] <= tano <= self.ANOBOX[1] and self.PBOX[0] <= p <= self.PBOX[1]


def centres(bounds: Sequence[float], cells: int) -> Array:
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
        state, share = State(*(each[cells] for each in start)), cells.size
        now, season = fates[cells], season_for(cells)
        for done in range(ngen):
            undecided = (now == Fate.BOTH) | (now == Fate.PREY)
            if not undecided.all():
                fates[cells] = now
                cells, now = cells[undecided], now[undecided]
                state, season = State(*(each[undecided] for each in state)), season_for(cells)
            if not cells.size:
                break
            state = generation(season, system.reproduction, state)
            now = fate(state, limit)
            progress((first + share * (done + 1) / ngen) / fates.size)
        fates[cells] = now
    return fates
