"""The prey's true peak, and their integral, read from within the integrator's steps."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.dynamics.integrator import steps_of
from crawling.dynamics.interface import PREY, Dynamics, Tally
from crawling.dynamics.steps import bundled


def advance_and_tally(
    dynamics: Dynamics, state: Array, span: Array | float, *, tally: Tally, tolerance: float
) -> Array:
    """The state after `span` days. The `tally` is brought up to date in place."""
    after = np.array(state, dtype=float)
    for steps in bundled(steps_of(dynamics, state, span, tolerance=tolerance)):
        ends = steps.after
        after[:, steps.members] = ends  # of a member's several steps, the last stays
        np.maximum.at(tally.peak, steps.members, ends[PREY])
        steps = steps.taken()
        cresting = (steps.slopes[0, PREY] > 0) & (steps.slopes[-1, PREY] <= 0)
        if cresting.any():
            turning, times, _ = steps.some(cresting).turns(PREY)
            np.maximum.at(tally.peak, turning.members, turning.at(times)[PREY])
        summed = steps.integral(lambda within: within[PREY])
        tally.summed[:] += np.bincount(steps.members, summed, after.shape[1])
    return after
