"""The ticks along a figure's axis, and their numbers."""

import math
from typing import Any

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import LogFormatter, LogLocator, MaxNLocator, NullLocator, ScalarFormatter

from crawling.graphs.markup import superscript
from crawling.graphs.scales import Scale

PLAIN_POWERS = (-4, 6)  # numbers on an axis are written out in full between these powers of ten
MOST_INTERVALS = 9
DIGIT_WIDTH = 0.64  # in units of the size of the type
MOST_DIVIDED = 8  # powers of ten; on a longer log axis the small ticks would run together


class RoomyLocator(MaxNLocator):
    """As many round numbers as fit. matplotlib's own choice takes no account of their length."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        axis: Any = self.axis
        for count in range(min(max(axis.get_tick_space(), 2), MOST_INTERVALS), 1, -1):
            self.set_params(nbins=count)
            ticks = super().tick_values(vmin, vmax)
            digits = max(len(f"{tick:.6g}") for tick in ticks)
            # Along x, get_tick_space counts lengths of three times the size of the type.
            needed = (len(ticks) - 2) * (DIGIT_WIDTH * digits + 1)
            if axis.axis_name == "y" or needed <= 3 * axis.get_tick_space():
                break
        return ticks


class FiniteLogLocator(LogLocator):
    """matplotlib adds a tick beyond each end, which on a very long axis is 0 or infinite."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        with np.errstate(over="ignore", under="ignore"):
            ticks = np.asarray(super().tick_values(vmin, vmax))
        return ticks[np.isfinite(ticks) & (ticks > 0)]


class PlainLogFormatter(LogFormatter):
    """0.01, 1 and 100, or else 10⁻⁸, with no mathtext."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        if not super().__call__(x, pos):  # it chooses which ticks have room for a number
            return ""
        assert self.axis
        low, high = self.axis.get_view_interval()
        if low >= 10.0 ** (PLAIN_POWERS[0] - 1) and high < 10.0 ** PLAIN_POWERS[1]:
            return f"{x:.10f}".rstrip("0").rstrip(".")
        digits, power = f"{x:.6e}".split("e")
        times = "" if float(digits) == 1 else f"{float(digits):g}×"
        return f"{times}10{superscript(str(int(power)))}"


def set_ticks(axis: Axis, scale: Scale) -> None:
    """Choose the ticks, and how their numbers are written."""
    if scale.log:
        axis.set_major_locator(FiniteLogLocator())
        axis.set_major_formatter(PlainLogFormatter())
        axis.set_minor_formatter(PlainLogFormatter(labelOnlyBase=False))
        if math.log10(scale.high) - math.log10(scale.low) > MOST_DIVIDED:
            axis.set_minor_locator(NullLocator())
        else:
            axis.set_minor_locator(FiniteLogLocator(subs=range(2, 10), numticks=2 * MOST_DIVIDED))
        return
    formatter = ScalarFormatter(useOffset=False, useMathText=False)
    formatter.set_powerlimits(PLAIN_POWERS)
    axis.set_major_formatter(formatter)
    axis.set_major_locator(RoomyLocator(steps=[1, 2, 5, 10], integer=scale.whole))
