"""Working through very many members a batch at a time, to spare memory and heed Ctrl-C."""

from collections.abc import Iterator

import numpy as np

from crawling.basics.numerics import Indices
from crawling.basics.progress import Progress, checkpoint, no_progress, part_of


def in_batches(
    count: int, most: int, progress: Progress = no_progress
) -> Iterator[tuple[Indices, Progress]]:
    """The members of each batch, and its part of the progress."""
    for first in range(0, count, most):
        checkpoint()
        last = min(first + most, count)
        yield np.arange(first, last), part_of(progress, first / count, last / count)
