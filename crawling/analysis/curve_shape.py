"""What a curve of options 1 to 4 does: how high it gets, and how it ends."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from crawling.basics.numerics import Array

FALL = 1e-3  # an end that is lower than the peak by this share of it has fallen
LAST_PART = 0.1  # of the range, over which a rise is measured
RISE = 0.005  # as a share of the peak; with less, the curve has levelled off
FEWEST_POINTS = 5  # that can show whether it has


class Tail(Enum):
    EMPTY = auto()  # no point has a value
    CONSTANT = auto()
    FALLING = auto()
    RISING = auto()
    LEVEL = auto()
    UNKNOWN = auto()


@dataclass(frozen=True, kw_only=True)
class CurveShape:
    ending: Tail
    peak: tuple[float, float]  # x and y
    end: tuple[float, float]


def curve_shape(x: Array, y: Array) -> CurveShape:
    """The shape of a curve whose x rises. A point with no value has NaN for its y."""
    top = 0 if np.isnan(y).all() else int(np.nanargmax(y))
    return CurveShape(
        ending=_ending(x, y, highest=y[top]),
        peak=(float(x[top]), float(y[top])),
        end=(float(x[-1]), float(y[-1])),
    )


def _ending(x: Array, y: Array, highest: float) -> Tail:
    if np.isnan(highest):
        return Tail.EMPTY
    if y.size > 1 and (y == y[0]).all():
        return Tail.CONSTANT
    if y[-1] < highest - FALL * abs(highest):
        return Tail.FALLING
    if y.size < FEWEST_POINTS or highest <= 0:
        return Tail.UNKNOWN
    last_part_begins = x[0] + (1 - LAST_PART) * (x[-1] - x[0])
    before = y[np.searchsorted(x, last_part_begins, "right") - 1]
    return Tail.RISING if 1 - before / highest > RISE else Tail.LEVEL
