"""The scale of an axis: its range, where a value falls on it, and its ticks."""

import math
from dataclasses import dataclass

import numpy as np

from crawling.basics.numerics import Array, Mask

DRAWABLE = 1e250  # no axis reaches further, or comes nearer to 0
MARGIN = 0.05  # the share of an axis that is left clear beyond the data


@dataclass(frozen=True, kw_only=True)
class Scale:
    key: str  # in Graph.axes
    label: str
    low: float
    high: float
    log: bool = False
    whole: bool = False  # it counts things, so its ticks are whole numbers

    def share(self, values: Array) -> Array:
        """How far along the axis each value is: 0 at the low end, and 1 at the high."""
        with np.errstate(all="ignore"):
            if self.log:
                low, high = math.log(self.low), math.log(self.high)
                return (np.log(np.where(values > 0, values, np.nan)) - low) / (high - low)
            return np.clip((values - self.low) / (self.high - self.low), -DRAWABLE, DRAWABLE)

    def centres(self, count: int) -> Array:
        """The value at the middle of each of `count` equal parts of the axis."""
        spaced = np.geomspace if self.log else np.linspace
        return spaced(self.low, self.high, 2 * count + 1)[1::2]

    def slope(self, value: float) -> float:
        """The share of the axis that one unit takes, near this value."""
        return 1 / (value * math.log(self.high / self.low) if self.log else self.high - self.low)

    def holds(self, values: Array | float) -> Mask:
        return np.asarray((values >= self.low) & (values <= self.high))


def is_wide_enough(low: float, high: float) -> bool:
    """Whether floating point can tell the places between two ends apart."""
    return high - low > max(1e-12 * max(abs(low), abs(high)), 1 / DRAWABLE)


def fitted_range(
    values: Array, *, least: list[float], log: bool, padded: bool
) -> tuple[float, float]:
    """A range that holds the values and all of `least`.

    If it is `padded`, there is a margin at each end that the values decide.
    """
    everything = np.concatenate([values, least])
    everything = everything[everything > 1 / DRAWABLE if log else np.isfinite(everything)]
    if not everything.size:
        return (1.0, 10.0) if log else (0.0, 1.0)
    low, high = float(everything.min()), float(everything.max())
    if not is_wide_enough(low, high):
        if abs(high) < 4 / DRAWABLE and not log:
            return 0.0, 1.0
        return low - abs(low) / 2, high + abs(high) / 2
    pad_low = padded and low not in least and low != 0
    pad_high = padded and high not in least
    if log:
        factor = math.exp(MARGIN * (math.log(high) - math.log(low)))
        return low / factor if pad_low else low, high * factor if pad_high else high
    margin = MARGIN * (high - low)
    padded_low = max(low - margin, 0.0) if low > 0 else low - margin
    return padded_low if pad_low else low, high + margin if pad_high else high


def ticks(scale: Scale, most: int) -> list[float]:
    """Round values within the scale: about `most` of them."""
    most = max(most, 2)
    if scale.log:
        first = math.ceil(math.log10(scale.low) - 1e-9)
        last = math.floor(math.log10(scale.high) + 1e-9)
        if last > first:
            stride = math.ceil((last - first + 1) / (most + 1))
            return [10.0**power for power in range(first, last + 1, stride)]
    rough = (scale.high - scale.low) / most
    if scale.whole:
        rough = max(rough, 1)
    power = 10.0 ** math.floor(math.log10(rough))
    multiples = (1, 2, 5, 10) if scale.whole else (1, 2, 2.5, 5, 10)
    step = next(power * times for times in multiples if power * times >= 0.999 * rough)
    first, last = math.ceil(scale.low / step - 1e-9), math.floor(scale.high / step + 1e-9)
    return [count * step for count in range(first, last + 1) if count > 0 or not scale.log]


def cut_to(box: list[float], points: Array) -> Array:
    """A line with its parts outside the box left out, by Liang and Barsky's method.

    The box is the lowest and highest x, and then y. Points are rows of x and y, with NaN at a gap.
    """
    lowest, highest = np.array(box[::2]), np.array(box[1::2])
    if not ((points < lowest) | (points > highest)).any():
        return points
    starts, strides = points[:-1], np.diff(points, axis=0)
    with np.errstate(all="ignore"):  # a level stride never meets two of the sides
        meets = np.array([(lowest - starts) / strides, (highest - starts) / strides])
        enter = np.fmax(np.fmax.reduce(meets.min(axis=0), axis=1), 0)
        leave = np.fmin(np.fmin.reduce(meets.max(axis=0), axis=1), 1)
        gap = np.full_like(enter, np.nan)
        shares = np.where(enter <= leave, [enter, leave, gap], np.nan)
        cut = (starts + shares[..., None] * strides).transpose(1, 0, 2).reshape(-1, 2)
    return np.clip(cut, lowest, highest)
