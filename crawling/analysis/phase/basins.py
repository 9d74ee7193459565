"""BASIN alone, for many systems, at a small part of BOUNDARY's cost."""

import numpy as np

from crawling.analysis.phase.region import quick_for
from crawling.analysis.phase.tracing import traced
from crawling.analysis.space import Space, starts_of
from crawling.basics.numerics import Mask
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.dynamics.batches import in_batches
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
    for members, stage in in_batches(count, together, progress):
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
    block = max(space.NGRID // BLOCKS, 1)
    return traced(persist, shape, block, part_of(progress, 0.1, 1)).mean(axis=(1, 2)).tolist()
