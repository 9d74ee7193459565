"""The stable region: the fate of every cell of the phase-space box."""

from dataclasses import dataclass, replace

import numpy as np

from crawling.analysis.longrun.outlook import Outlook, outlook
from crawling.analysis.phase.tracing import traced
from crawling.analysis.space import Space, starts_of
from crawling.basics.declare import DENSITY_LIMIT, results
from crawling.basics.numerics import Indices, Mask, sample_of
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.dynamics.batches import in_batches
from crawling.dynamics.interface import Caveats, Clock, Dynamics, Fate
from crawling.dynamics.iterate import fates_after

RESULTS = results(
    "ANALYSIS",
    "the model, the box, NGRID and NGEN, through BOUNDARY",
    ("BASIN", "", "share of the box from which both species persist"),
)

FEW_CELLS = 400  # a stand-in does not pay for so few
CELLS_AT_ONCE = 280_000  # whose starts are made together; millions would hold up Ctrl-C
INTERIOR_SAMPLE = 1000  # cells away from the boundary on which the stand-in's errors are tried
# Errors to try, in units of the stand-in's own: in the prey (first row) and in the predators
NUDGES = 2.0 * np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]])
FINE_BOUNDARY = 0.4  # if so much of the boundary changes when nudged, none of it is trusted
LOOK_AHEAD_SAMPLE = 200  # persisting cells that are followed past NGEN
FURTHER = 300  # generations or days for which that sample is followed, before a few are analysed
LEAST_TRACED, TRACED_BLOCK = 100, 3  # cells along a side of the box, and of one of its blocks
ROUGH_GRID = 40  # cells along each side, where only a sample of the region is wanted


@dataclass(frozen=True, kw_only=True)
class StableRegion:
    fates: np.ndarray  # [predator cell, prey cell]
    outlook: Outlook  # of the BOTH cells, in a much longer run
    caveats: Caveats
    dynamics: Dynamics
    space: Space

    def share(self, fate: Fate) -> float:
        return float((self.fates == fate).mean())

    @property
    def basin(self) -> float:
        return self.share(Fate.BOTH)

    @property
    def passed_model_limit(self) -> bool:
        """Whether some cells may only be unbounded in that the model takes no more prey."""
        return self.dynamics.ceiling < DENSITY_LIMIT and self.share(Fate.UNBOUNDED) > 0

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
    dynamics: Dynamics, space: Space, progress: Progress = no_progress
) -> StableRegion:
    """Follow every cell with a quick stand-in, then recompute those whose fate it may decide."""
    exact = dynamics.undisturbed()
    quick = quick_for(exact, space, part_of(progress, 0, 0.1))
    fates = _all_fates(quick, space, part_of(progress, 0.1, 0.55))
    doubtful = _doubtful_cells(quick, space, fates, part_of(progress, 0.55, 0.65))
    fates[doubtful] = _fates(exact, space, doubtful, part_of(progress, 0.65, 0.8))
    later = _outlook(exact, quick, space, fates, part_of(progress, 0.8, 1))
    return StableRegion(
        fates=fates.reshape(space.NGRID, space.NGRID),
        outlook=later,
        caveats=dynamics.caveats(later.states),
        dynamics=dynamics,
        space=space,
    )


def region_outlook(dynamics: Dynamics, space: Space, progress: Progress = no_progress) -> Outlook:
    """The stable region's outlook alone, from a rough grid."""
    exact, space = dynamics.undisturbed(), replace(space, NGRID=min(space.NGRID, ROUGH_GRID))
    quick = quick_for(exact, space, part_of(progress, 0, 0.2))
    fates = _all_fates(quick, space, part_of(progress, 0.2, 0.3))
    return _outlook(exact, quick, space, fates, part_of(progress, 0.3, 1))


def quick_for(dynamics: Dynamics, space: Space, progress: Progress) -> Dynamics:
    """The system's stand-in for the cells of this box, where that saves time."""
    return dynamics if space.NGRID**2 <= FEW_CELLS else dynamics.quick(space.box, progress)


def _outlook(
    exact: Dynamics, quick: Dynamics, space: Space, fates: np.ndarray, progress: Progress
) -> Outlook:
    persisting = sample_of(np.flatnonzero(fates == Fate.BOTH), LOOK_AHEAD_SAMPLE)
    first = space.duration(exact.clock) + FURTHER
    return outlook(
        exact, quick, starts_of(exact, space, persisting), first=first, progress=progress
    )


def _all_fates(dynamics: Dynamics, space: Space, progress: Progress) -> np.ndarray:
    """The paths of a flow cannot cross, so its regions have clean edges, which can be traced."""
    if dynamics.clock is Clock.GENERATIONS or space.NGRID < LEAST_TRACED:
        return _fates(dynamics, space, np.arange(space.NGRID**2), progress)
    return traced(
        lambda which, stage: _fates(dynamics, space, np.flatnonzero(which), stage),
        shape=(1, space.NGRID, space.NGRID),
        block=TRACED_BLOCK,
        progress=progress,
    ).ravel()


def _fates(dynamics: Dynamics, space: Space, cells: Indices, progress: Progress) -> np.ndarray:
    fates, duration = np.zeros(cells.size, dtype=np.uint8), space.duration(dynamics.clock)
    for some, stage in in_batches(cells.size, CELLS_AT_ONCE, progress):
        fates[some] = fates_after(
            dynamics, starts_of(dynamics, space, cells[some]), duration, stage
        )
    return fates


def _doubtful_cells(
    quick: Dynamics, space: Space, fates: np.ndarray, progress: Progress
) -> Indices:
    """The cells whose fate may be due to the stand-in's errors.

    A fate that survives errors larger than the stand-in's own is safe. That is tried on the cells
    along the boundary, and on a sample of the others.
    """
    cells = np.arange(fates.size)
    on_edge = _on_an_edge(fates.reshape(space.NGRID, space.NGRID)).ravel()
    tried = np.union1d(cells[on_edge], sample_of(cells[~on_edge], INTERIOR_SAMPLE))
    erring = quick.erring(np.repeat(NUDGES, tried.size, axis=1))
    if erring is None:
        return cells[:0]
    starts = starts_of(quick, space, np.tile(tried, NUDGES.shape[1]))
    nudged = fates_after(erring, starts, space.duration(quick.clock), progress)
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
