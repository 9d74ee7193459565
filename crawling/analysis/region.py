"""The stable region: the fate of every cell of the phase-space box."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from crawling.analysis.quick_season import QuickSeason
from crawling.analysis.space import Space, centres, follow
from crawling.basics.declare import DENSITY_LIMIT, results
from crawling.basics.numerics import Indices, Mask
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.population.generation import Fate, Season, State, season_of
from crawling.population.parameters import System

RESULTS = results(
    "ANALYSIS",
    "the model, the box, NGRID and NGEN, through BOUNDARY",
    ("BASIN", "", "share of the box from which both species persist"),
)

FEW_CELLS = 400  # a table does not pay for so few
INTERIOR_SAMPLE = 1000  # cells away from the boundary on which the table's errors are tried
# Errors to try, in units of the table's own: in prey deaths (first row) and in progeny (second)
NUDGES = 2.0 * np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])
FINE_BOUNDARY = 0.4  # if so much of the boundary changes when nudged, none of it is trusted
LOOK_AHEAD_SAMPLE = 200  # persisting cells that are followed past NGEN
SLIDING = 0.05  # the share of those whose later loss is worth a remark
GOLDEN_SECTION = 0.6180339887498949


@dataclass(frozen=True, kw_only=True)
class StableRegion:
    fates: np.ndarray  # [predator cell, prey cell]
    space: Space
    sliding: float  # the share of BOTH cells that are lost in a much longer run
    prey_limit: float  # per m², past which the prey counts as unbounded
    smoothed: bool  # whether a ragged response was smoothed

    def share(self, fate: Fate) -> float:
        return float((self.fates == fate).mean())

    @property
    def basin(self) -> float:
        return self.share(Fate.BOTH)

    @property
    def is_sliding(self) -> bool:
        return self.sliding >= SLIDING

    @property
    def passed_model_limit(self) -> bool:
        """Whether some cells may only be unbounded in that the model takes no more prey."""
        return self.prey_limit < DENSITY_LIMIT and self.share(Fate.UNBOUNDED) > 0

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


def stable_region(
    system: System, space: Space, progress: Progress = no_progress, look_ahead: bool = True
) -> StableRegion:
    """Follow every cell through a table, then recompute those whose fate the table may decide."""
    system = replace(system, smoothed=True)
    cells = np.arange(space.NGRID**2)
    season = exact = season_of(system)
    if cells.size <= FEW_CELLS:
        fates = _fates(system, space, exact, cells, part_of(progress, 0, 0.9))
    else:
        season = table = QuickSeason(system, space, part_of(progress, 0, 0.15))
        fates = _fates(system, space, table, cells, part_of(progress, 0.15, 0.6))
        if not system.ragged:
            doubtful = _doubtful_cells(system, space, table, fates, part_of(progress, 0.6, 0.72))
            fates[doubtful] = _fates(system, space, exact, doubtful, part_of(progress, 0.72, 0.9))

    sliding = 0.0
    persisting = _sample(cells[fates == Fate.BOTH], LOOK_AHEAD_SAMPLE)
    if look_ahead and persisting.size:
        longer = replace(space, NGEN=space.NGEN + min(max(3 * space.NGEN, 300), 1000))
        later = _fates(system, longer, season, persisting, part_of(progress, 0.9, 1))
        sliding = float((later < Fate.BOTH).mean())
    return StableRegion(
        fates=fates.reshape(space.NGRID, space.NGRID),
        space=space,
        sliding=sliding,
        prey_limit=system.response.limit,
        smoothed=system.ragged,
    )


def _starts(space: Space, cells: Indices) -> State:
    """The middles of some cells, which are numbered along the prey's axis first."""
    row, column = np.divmod(cells, space.NGRID)
    return State(
        TANO=centres(space.ANOBOX, space.NGRID)[column],
        P=centres(space.PBOX, space.NGRID)[row],
        DICHL=np.zeros(cells.size),
    )


def _fates(
    system: System, space: Space, season: Season, cells: Indices, progress: Progress
) -> np.ndarray:
    return follow(system, lambda _: season, _starts(space, cells), space.NGEN, progress)


def _doubtful_cells(
    system: System, space: Space, table: QuickSeason, fates: np.ndarray, progress: Progress
) -> Indices:
    """The cells whose fate may be due to the table's errors.

    A fate that survives errors larger than the table's own is safe. That is tried on the cells
    along the boundary, and on a sample of the others.
    """
    cells = np.arange(fates.size)
    on_edge = _on_an_edge(fates.reshape(space.NGRID, space.NGRID)).ravel()
    tried = np.union1d(cells[on_edge], _sample(cells[~on_edge], INTERIOR_SAMPLE))

    def nudged_season(copies: Indices) -> Season:
        return partial(table, nudge=NUDGES[:, copies // tried.size])

    one_for_each_nudge = _starts(space, np.tile(tried, NUDGES.shape[1]))
    nudged = follow(system, nudged_season, one_for_each_nudge, space.NGEN, progress)
    changed = tried[(nudged.reshape(-1, tried.size) != fates[tried]).any(axis=0)]
    if (~on_edge[changed]).sum() > 1:  # fates are sensitive far from the boundary too
        return cells
    return tried if changed.size > FINE_BOUNDARY * on_edge.sum() else changed


def _sample(cells: Indices, most: int) -> Indices:
    """At most so many cells, and always the same ones."""
    if cells.size <= most:
        return cells
    # Multiples of the golden section spread evenly, and never line up with the rows of the grid.
    shares = np.arange(most) * GOLDEN_SECTION % 1
    return cells[np.unique((shares * cells.size).astype(int))]


def _on_an_edge(fates: np.ndarray) -> Mask:
    """The cells that have a neighbour with another fate."""
    edge = np.zeros(fates.shape, dtype=bool)
    for grid, marks in ((fates, edge), (fates.T, edge.T)):
        differs = grid[1:] != grid[:-1]
        marks[1:] |= differs
        marks[:-1] |= differs
    return edge
