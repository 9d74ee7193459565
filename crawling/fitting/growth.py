"""Prey that multiply while they are eaten: dN/dt = GROWTH·N − A(N)·P.

The density may rise or fall, so the integral for depletion, which walks down in N, will not do.
"""

from collections.abc import Callable

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting.measured import LARGEST_FALL

# Even steps keep the likelihood smooth, as its derivatives need; an adaptive method's would not.
STEPS = {"rough": 6, "fine": 60}


def net_fall(
    rate: Callable[[Array], Array], *, start: Array, gain: Array, effort: Array, steps: int
) -> Array:
    """ln(N0/N) as each trial ends, by the classical Runge–Kutta method in ln N.

    `rate` gives A from N, `gain` is GROWTH times the days, and `effort` is in predator-days per m².
    """

    def change(fall: Array) -> Array:
        """Of the fall, in one step."""
        density = start * np.exp(-np.clip(fall, -LARGEST_FALL, LARGEST_FALL))
        eaten = rate(density)
        return (effort * np.where(eaten < 0, np.nan, eaten) / density - gain) / steps

    fall = np.zeros(start.shape)
    for _ in range(steps):
        first = change(fall)
        second = change(fall + first / 2)
        third = change(fall + second / 2)
        fall = fall + (first + 2 * second + 2 * third + change(fall + third)) / 6
    return fall
