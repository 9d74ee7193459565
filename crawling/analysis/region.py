"""The stable region: the fate of every cell of the phase-space box."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from crawling.analysis.outlook import Outlook, outlook
from crawling.analysis.quick_season import QuickSeason, quick_season
from crawling.analysis.space import Space, Step, follow, sample_of, starts_of
from crawling.basics.declare import DENSITY_LIMIT, results
from crawling.basics.numerics import Indices, Mask
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.population.generation import Fate, Season, generation, season_of
from crawling.population.parameters import System

RESULTS = results(
    "ANALYSIS",
    "the model, the box, NGRID and NGEN, through BOUNDARY",
    ("BASIN", "", "share of the box from which both species persist"),
)

CELLS_AT_ONCE = 280_000  # whose starts are made together; millions would hold up Ctrl-C
INTERIOR_SAMPLE = 1000  # cells away from the boundary on which the table's errors are tried
# Errors to try, in units of the table's own: in prey deaths (first row) and in progeny (second)
NUDGES = 2.0 * np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])
FINE_BOUNDARY = 0.4  # if so much of the boundary changes when nudged, none of it is trusted
LOOK_AHEAD_SAMPLE = 200  # persisting cells that are followed past NGEN
FURTHER = 300  # generations for which all of that sample is followed, before a few are analysed
ROUGH_GRID = 40  # cells along each side, where only a sample of the region is wanted


@dataclass(frozen=True, kw_only=True)
class StableRegion:
    fates: np.ndarray  # [predator cell, prey cell]
    outlook: Outlook  # of the BOTH cells, in a much longer run
    system: System
    space: Space

    def share(self, fate: Fate) -> float:
        return float((self.fates == fate).mean())

    @property
    def basin(self) -> float:
        return self.share(Fate.BOTH)

    @property
    def passed_model_limit(self) -> bool:
        """Whether some cells may only be unbounded in that the model takes no more prey."""
        return self.system.response.limit < DENSITY_LIMIT and self.share(Fate.UNBOUNDED) > 0

    @property
    def open_sides(self) -> list[str]:
        """The bounds of the box that cut through the stable region. A bound of 0 cuts nothing."""
        both = self.fates == Fate.BOTH
        sides = {
            "ANOBOX(1)": self.space.ANOBOX[0] > 0 and both[:, 0].any(),
            "ANOBOX(2)": both[:, -1].any(),
            "PBOX(1)": self.space.PBOX[0] > 0 and both[0].any(),
            "PBOX(2)": both[-1].any(),
        }
        return [name for name, is_open in sides.items() if is_open]


def stable_region(system: System, space: Space, progress: Progress = no_progress) -> StableRegion:
    """Follow every cell through a table, then recompute those whose fate the table may decide."""
    system = replace(system, smoothed=True)
    cells = np.arange(space.NGRID**2)
    season = quick_season(system, space, part_of(progress, 0, 0.1))
    fates = _fates(system, space, season, cells, part_of(progress, 0.1, 0.55))
    if isinstance(season, QuickSeason) and not system.ragged:
        doubtful = _doubtful_cells(system, space, season, fates, part_of(progress, 0.55, 0.65))
        exact = season_of(system)
        fates[doubtful] = _fates(system, space, exact, doubtful, part_of(progress, 0.65, 0.8))
    return StableRegion(
        fates=fates.reshape(space.NGRID, space.NGRID),
        outlook=_outlook(system, space, season, fates, part_of(progress, 0.8, 1)),
        system=system,
        space=space,
    )


def region_outlook(system: System, space: Space, progress: Progress = no_progress) -> Outlook:
    """The stable region's outlook alone, from a rough grid."""
    system, space = (
        replace(system, smoothed=True),
        replace(space, NGRID=min(space.NGRID, ROUGH_GRID)),
    )
    season = quick_season(system, space, part_of(progress, 0, 0.2))
    fates = _fates(system, space, season, np.arange(space.NGRID**2), part_of(progress, 0.2, 0.3))
    return _outlook(system, space, season, fates, part_of(progress, 0.3, 1))


def _outlook(
    system: System, space: Space, season: Season, fates: np.ndarray, progress: Progress
) -> Outlook:
    persisting = starts_of(space, sample_of(np.flatnonzero(fates == Fate.BOTH), LOOK_AHEAD_SAMPLE))
    return outlook(system, season, persisting, first=space.NGEN + FURTHER, progress=progress)


def _fates(
    system: System, space: Space, season: Season, cells: Indices, progress: Progress
) -> np.ndarray:
    fates = np.zeros(cells.size, dtype=np.uint8)
    for first in range(0, cells.size, CELLS_AT_ONCE):
        last = min(first + CELLS_AT_ONCE, cells.size)
        fates[first:last] = follow(
            lambda _: partial(generation, season, system.reproduction),
            starts_of(space, cells[first:last]),
            generations=space.NGEN,
            prey_limit=system.response.limit,
            progress=part_of(progress, first / cells.size, last / cells.size),
        )
    return fates


def _doubtful_cells(
    system: System, space: Space, table: QuickSeason, fates: np.ndarray, progress: Progress
) -> Indices:
    """The cells whose fate may be due to the table's errors.

    A fate that survives errors larger than the table's own is safe. That is tried on the cells
    along the boundary, and on a sample of the others.
    """
    cells = np.arange(fates.size)
    on_edge = _on_an_edge(fates.reshape(space.NGRID, space.NGRID)).ravel()
    tried = np.union1d(cells[on_edge], sample_of(cells[~on_edge], INTERIOR_SAMPLE))

    def nudged_step(copies: Indices) -> Step:
        season = partial(table, nudge=NUDGES[:, copies // tried.size])
        return partial(generation, season, system.reproduction)

    nudged = follow(
        nudged_step,
        starts_of(space, np.tile(tried, NUDGES.shape[1])),
        generations=space.NGEN,
        prey_limit=system.response.limit,
        progress=progress,
    )
    changed = tried[(nudged.reshape(-1, tried.size) != fates[tried]).any(axis=0)]
    if (~on_edge[changed]).sum() > 1:  # fates are sensitive far from the boundary too
        return cells
    return tried if changed.size > FINE_BOUNDARY * on_edge.sum() else changed


def _on_an_edge(fates: np.ndarray) -> Mask:
    """The cells that have a neighbour with another fate."""
    edge = np.zeros(fates.shape, dtype=bool)
    for grid, marks in ((fates, edge), (fates.T, edge.T)):
        differs = grid[1:] != grid[:-1]
        marks[1:] |= differs
        marks[:-1] |= differs
    return edge
