"""BASIN alone, for many systems, at a small part of BOUNDARY's cost.

Only the corners of blocks of cells are followed at first. A block is followed in full once the
cells known on its rim disagree, which traces the region's edge from block to block.
"""

from collections.abc import Callable

import numpy as np

from crawling.analysis.phase.region import quick_for
from crawling.analysis.space import Space, starts_of
from crawling.basics.numerics import Indices, Mask
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.dynamics.interface import Dynamics
from crawling.dynamics.iterate import fates_after, has_both

BLOCKS = 40  # along each side of the box; with fewer, small holes in the region are missed
MOST_CELLS_AT_ONCE = 2_000_000  # over all the systems that are followed together


def basins(
    dynamics: Dynamics, space: Space, progress: Progress = no_progress, *, count: int = 1
) -> list[float]:
    """The share of the box from which both species persist, for each of `count` members.

    They may differ in any input for which they can share a stand-in.
    """
    together = max(MOST_CELLS_AT_ONCE // space.NGRID**2, 1)
    found: list[float] = []
    for first in range(0, count, together):
        members = np.arange(first, min(first + together, count))
        stage = part_of(progress, first / count, (first + members.size) / count)
        found += _basins_together(dynamics.undisturbed().take(members), members.size, space, stage)
    return found


def _basins_together(
    dynamics: Dynamics, count: int, space: Space, progress: Progress
) -> list[float]:
    quick = quick_for(dynamics, space, part_of(progress, 0, 0.1))
    duration = space.duration(dynamics.clock)

    def persist(which: Mask, progress: Progress) -> Mask:
        members, cells = np.nonzero(which.reshape(count, -1))
        starts = starts_of(dynamics, space, cells)
        return has_both(
            fates_after(quick.take(members), starts, duration, progress, goes_on=has_both)
        )

    shape = (count, space.NGRID, space.NGRID)
    return list(map(float, _traced(persist, shape, part_of(progress, 0.1, 1)).mean(axis=(1, 2))))


def _traced(
    persist: Callable[[Mask, Progress], Mask], shape: tuple[int, int, int], progress: Progress
) -> Mask:
    """Whether each cell of [system, row, column] persists, asking about as few as will do."""
    side = shape[1]
    corners = np.union1d(np.arange(0, side, max(side // BLOCKS, 1)), [side - 1])
    both, lost, wanted = (np.zeros(shape, dtype=bool) for _ in range(3))
    wanted[:, corners[:, None], corners] = True
    done = 0.0
    while wanted.any():
        # The number of rounds is not known, but each has far less to do than the last.
        stage, done = part_of(progress, done, (1 + done) / 2), (1 + done) / 2
        both[wanted] = persist(wanted, stage)
        lost[wanted] = ~both[wanted]
        if corners.size == side:
            return both
        mixed = _blocks_with(both, corners) & _blocks_with(lost, corners)
        wanted = _cells_of(mixed, corners) & ~both & ~lost
    return both | _cells_of(~_blocks_with(lost, corners), corners)


def _blocks_with(cells: Mask, corners: Indices) -> Mask:
    """Which blocks have one of these cells, inside them or on their rim."""
    for axis in (1, 2):
        far_rim = cells.take(corners[1:], axis)
        cells = np.logical_or.reduceat(cells, corners[:-1], axis) | far_rim
    return cells


def _cells_of(blocks: Mask, corners: Indices) -> Mask:
    """Which cells are in one of these blocks, or on its rim."""
    places, last = np.arange(corners[-1] + 1), corners.size - 2
    before, after = (
        np.clip(corners.searchsorted(places, side) - 1, 0, last) for side in ("left", "right")
    )
    for axis in (1, 2):
        blocks = blocks.take(before, axis) | blocks.take(after, axis)
    return blocks
