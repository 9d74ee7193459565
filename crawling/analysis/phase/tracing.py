"""The outcome in every cell of a grid, from following only some of them.

Only the corners of blocks of cells are followed at first. A block is followed in full once the
cells known on its rim disagree, which traces each region's edge from block to block.
"""

from collections.abc import Callable

import numpy as np

from crawling.basics.numerics import Indices, Mask
from crawling.basics.progress import Progress, part_of

UNKNOWN = 255


def traced(
    outcomes_of: Callable[[Mask, Progress], np.ndarray],
    shape: tuple[int, int, int],
    block: int,
    progress: Progress,
) -> np.ndarray:
    """A small whole number for each cell of [grid, row, column], with corners `block` apart."""
    side = shape[1]
    corners = np.union1d(np.arange(0, side, block), [side - 1])
    outcomes, wanted = np.full(shape, UNKNOWN, dtype=np.uint8), np.zeros(shape, dtype=bool)
    wanted[:, corners[:, None], corners] = True
    seen: set[int] = set()
    done = 0.0
    while wanted.any():
        # The number of rounds is not known, but each has far less to do than the last.
        stage, done = part_of(progress, done, (1 + done) / 2), (1 + done) / 2
        outcomes[wanted] = outcomes_of(wanted, stage)
        if corners.size == side:
            return outcomes
        seen.update(np.unique(outcomes[wanted]).tolist())
        blocks = {each: _blocks_with(outcomes == each, corners) for each in seen}
        mixed = np.sum(list(blocks.values()), axis=0) > 1
        wanted = _cells_of(mixed, corners) & (outcomes == UNKNOWN)
    for each, with_it in blocks.items():
        outcomes[_cells_of(with_it & ~mixed, corners)] = each
    return outcomes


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
