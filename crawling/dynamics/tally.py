"""The prey's true peak, and their integral, read from within the integrator's steps."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.dynamics.integrator import steps_of
from crawling.dynamics.interface import PREY, Dynamics, Tally
from crawling.dynamics.steps import bundled

# Gauss's rule of three points, over a step of length 1
NODES = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1])
WEIGHTS = np.array([5, 8, 5]) / 18


def advance_and_tally(
    dynamics: Dynamics, state: Array, span: Array | float, *, tally: Tally, tolerance: float
) -> Array:
    """The state after `span` days. The `tally` is brought up to date in place."""
    after = np.array(state, dtype=float)
    for steps in bundled(steps_of(dynamics, state, span, tolerance=tolerance)):
        ends = steps.after
        after[:, steps.members] = ends  # of a member's several steps, the last stays
        np.maximum.at(tally.peak, steps.members, ends[PREY])
        steps = steps.some(steps.end > steps.start)
        cresting = (steps.slopes[0, PREY] > 0) & (steps.slopes[-1, PREY] <= 0)
        if cresting.any():
            turning, times, _ = steps.some(cresting).turns(PREY)
            np.maximum.at(tally.peak, turning.members, turning.at(times)[PREY])
        days = steps.end - steps.start
        within = steps.at(steps.start + days * NODES[:, None, None])[:, PREY]
        tally.summed[:] += np.bincount(steps.members, WEIGHTS @ within * days, after.shape[1])
    return after
