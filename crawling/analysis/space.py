"""The box of phase space that is explored, and following many starting points through it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from crawling.basics.declare import DENSITY, SMALLEST, Range, array, var
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress, part_of
from crawling.population.generation import Fate, State, fate
from crawling.population.parameters import CONTINUOUS, SEASONAL

MOST_CELLS = 2000  # along each side of the grid
CHUNK = 14000  # cells followed together: few enough to stay in the processor's cache
NARROWEST = 1e-9  # a side of the box, as a share of its top; any less and rounding merges cells
GOLDEN_SECTION = 0.6180339887498949

Step = Callable[[State], State]  # one generation


@dataclass(frozen=True)
class Space:
    group: ClassVar[str] = "SPACE"

    NGEN: int = var(100, "", "number of generations", Range(1, 100_000, whole=True), when=SEASONAL)
    NDAYS: float = var(1000.0, "days", "length of a run", Range(0.001, 100_000), when=CONTINUOUS)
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


def starts_of(space: Space, cells: Indices) -> State:
    """The middles of some cells, which are numbered along the prey's axis first."""
    row, column = np.divmod(cells, space.NGRID)
    return State(
        TANO=centres(space.ANOBOX, space.NGRID)[column],
        P=centres(space.PBOX, space.NGRID)[row],
        DICHL=np.zeros(cells.size),
    )


def sample_of(cells: Indices, most: int) -> Indices:
    """At most so many cells, and always the same ones."""
    if cells.size <= most:
        return cells
    # Multiples of the golden section spread evenly, and never line up with the rows of the grid.
    shares = np.arange(most) * GOLDEN_SECTION % 1
    return cells[np.unique((shares * cells.size).astype(int))]


def some_of(state: State, which: Indices | Mask) -> State:
    return State(TANO=state.TANO[which], P=state.P[which], DICHL=state.DICHL[which])


def follow(
    step_for: Callable[[Indices], Step],
    start: State,
    *,
    generations: int,
    prey_limit: float,
    progress: Progress,
    until_one_is_lost: bool = False,
) -> np.ndarray:
    """The Fate of each starting point after so many generations, or as soon as it is not BOTH.

    `step_for` gives one generation for some of the starting points, by their numbers.
    """
    fates = fate(start, prey_limit)
    for first in range(0, fates.size, CHUNK):
        cells = np.arange(first, min(first + CHUNK, fates.size))
        chunk_progress = part_of(progress, first / fates.size, (first + cells.size) / fates.size)
        state, step, so_far = some_of(start, cells), step_for(cells), fates[cells]
        for number in range(1, generations + 1):
            going = so_far == Fate.BOTH.value
            if not until_one_is_lost:
                going |= so_far == Fate.PREY.value
            if not going.all():
                fates[cells] = so_far
                cells, so_far = cells[going], so_far[going]
                state, step = some_of(state, going), step_for(cells)
            if not cells.size:
                break
            state = step(state)
            so_far = fate(state, prey_limit)
            chunk_progress(number / generations)
        fates[cells] = so_far
    return fates
