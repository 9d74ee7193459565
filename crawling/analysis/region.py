"""The stable region: the fate of every cell of the phase-space box."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from crawling.analysis.quick_season import QuickSeason
from crawling.analysis.space import Space, centres, follow
from crawling.basics.declare import results
from crawling.basics.numerics import Indices, Mask, Progress, no_progress, part_of
from crawling.population.generation import Fate, Season, State, season_of
from crawling.population.parameters import System

RESULTS = results(
    "ANALYSIS",
    "the model, the box, NGRID and NGEN, through BOUNDARY",
    ("BASIN", "", "share of the box from which both species persist"),
)

FEW_CELLS = 400  # a table does not pay for so few
SAMPLE = 1000
NUDGES = 2.0 * np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])  # of deaths, and of progeny


@dataclass(frozen=True)
class StableRegion:
    fates: np.ndarray  # [predator cell, prey cell]
    sliding: float  # the share of BOTH cells that are lost in a much longer run

    @property
    def basin(self) -> float:
        return float((self.fates == Fate.BOTH).mean())


def stable_region(
    system: System, space: Space, progress: Progress = no_progress, look_ahead: bool = True
) -> StableRegion:
    """Follow every cell through a table, then recompute those whose fate the table may decide."""
    system = replace(system, smoothed=True)
    n = space.NGRID
    prey, predators = centres(space.ANOBOX, n), centres(space.PBOX, n)
    exact = season_of(system)

    def starts(cells: Indices) -> State:
        return State(prey[cells % n], predators[cells // n], np.zeros(cells.size))

    def fates_of(season: Season, cells: Indices, ngen: int, start: float, end: float) -> np.ndarray:
        return follow(system, lambda _: season, starts(cells), ngen, part_of(progress, start, end))

    every, ngen = np.arange(n * n), space.NGEN
    season = exact
    if every.size <= FEW_CELLS:
        fates = fates_of(exact, every, ngen, 0, 0.9)
    else:
        quick = season = QuickSeason(system, space, part_of(progress, 0, 0.15))
        fates = fates_of(quick, every, ngen, 0.15, 0.6)
        if not system.ragged:
            # Fates that survive errors larger than the table's own are safe. Try that on the cells
            # along the boundary, and on a sample of the others.
            on_edge = _on_an_edge(fates.reshape(n, n)).ravel()
            tried = np.union1d(every[on_edge], _sample(every[~on_edge], SAMPLE))
            nudged = follow(
                system,
                lambda some: partial(quick, nudge=NUDGES[:, some // tried.size]),
                starts(np.tile(tried, NUDGES.shape[1])),
                ngen,
                part_of(progress, 0.6, 0.72),
            )
            changed = (nudged.reshape(-1, tried.size) != fates[tried]).any(axis=0)
            doubtful = tried[changed]
            if (~on_edge[doubtful]).sum() > 1:  # fates are sensitive far from the boundary too
                doubtful = every
            elif changed.sum() > 0.4 * on_edge.sum():  # the boundary is too fine to be sure of
                doubtful = tried
            fates[doubtful] = fates_of(exact, doubtful, ngen, 0.72, 0.9)

    sliding = 0.0
    persisting = _sample(every[fates == Fate.BOTH], 200)
    if look_ahead and persisting.size:
        later = fates_of(season, persisting, ngen + min(max(3 * ngen, 300), 1000), 0.9, 1)
        sliding = float((later < Fate.BOTH).mean())
    return StableRegion(fates.reshape(n, n), sliding)


def _sample(cells: Indices, most: int) -> Indices:
    """At most so many cells, and always the same ones."""
    if cells.size <= most:
        return cells
    # Multiples of the golden ratio spread evenly, and never line up with the rows of the grid.
    return cells[np.unique((np.arange(most) * 0.6180339887498949 % 1 * cells.size).astype(int))]


def _on_an_edge(fates: np.ndarray) -> Mask:
    """The cells that have a neighbour with another fate."""
    edge = np.zeros(fates.shape, dtype=bool)
    for grid, marks in ((fates, edge), (fates.T, edge.T)):
        differs = grid[1:] != grid[:-1]
        marks[1:] |= differs
        marks[:-1] |= differs
    return edge


def open_sides(region: StableRegion, space: Space) -> list[str]:
    """The bounds of the box that cut through the stable region. A bound of 0 cuts nothing."""
    both = region.fates == Fate.BOTH
    sides = {
        "ANOBOX(1)": space.ANOBOX[0] > 0 and both[:, 0].any(),
        "ANOBOX(2)": both[:, -1].any(),
        "PBOX(1)": space.PBOX[0] > 0 and both[0].any(),
        "PBOX(2)": both[-1].any(),
    }
    return [name for name, is_open in sides.items() if is_open]
