"""Random numbers that SEED alone decides."""

from enum import IntEnum

import numpy as np


class Stream(IntEnum):
    """The uses of SEED, each with random numbers of its own."""

    YEARS = 0
    INPUTS = 1
    FIT = 2


def random_numbers(seed: int, stream: Stream, number: int) -> "np.random.RandomState":
    """A generator that depends on these three alone.

    NumPy promises that RandomState and PCG64 will always give the same numbers, as it does not for
    Generator, and a stored graph must be recomputed exactly.
    """
    return np.random.RandomState(np.random.PCG64([int(seed), int(stream), number]))
