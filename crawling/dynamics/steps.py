"""The integrator's steps, and reading the path within them."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask

BUNDLE = 4096  # steps that are worth reading together

# Dormand and Prince's weights. The last stage is the end of the step, and the first of the next.
STAGES = (
    np.array([1 / 5]),
    np.array([3 / 40, 9 / 40]),
    np.array([44 / 45, -56 / 15, 32 / 9]),
    np.array([19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729]),
    np.array([9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656]),
    np.array([35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84]),
)
ERROR = np.array([71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40])
# Within a step: Hermite's cubic, and Shampine's (1986) term that raises it to order 4
_FIRST, _LAST, _WHOLE = np.eye(7)[0], np.eye(7)[6], np.append(STAGES[-1], 0)
_BULGE = np.array(
    [
        -12715105075 / 11282082432,
        0,
        87487479700 / 32700410799,
        -10690763975 / 1880347072,
        701980252875 / 199316789632,
        -1453857185 / 822651844,
        69997945 / 29380423,
    ]
)
QUARTIC = np.array(  # the weights of θ, θ², θ³ and θ⁴, where θ is the part of the step
    [
        _FIRST,
        3 * _WHOLE - 2 * _FIRST - _LAST + _BULGE,
        _FIRST + _LAST - 2 * _WHOLE - 2 * _BULGE,
        _BULGE,
    ]
)
# Gauss's rule of three points, over a step of length 1
GAUSS_NODES = 0.5 + np.sqrt(0.15) * np.array([-1, 0, 1])
GAUSS_WEIGHTS = np.array([5, 8, 5]) / 18


class Steps(NamedTuple):
    """Some steps, and the path within them. The last axis of every field runs over the steps."""

    members: Indices  # whose step each is
    start: Array  # in days
    end: Array  # the same as `start`, for a step that failed and will be tried again
    length: Array  # as planned: an extinction cuts a step short
    logs: Array  # [species, step] at the start
    logs_after: Array  # at the end, with any extinction
    slopes: Array  # [stage, species, step], per day
    shift: Array  # [species, step]: what was added to a density before its logarithm was taken

    def some(self, which: Indices | Mask) -> "Steps":
        places = np.flatnonzero(which) if which.dtype == bool else which
        return Steps._make(field.take(places, axis=-1) for field in self)

    def taken(self) -> "Steps":
        """Those that did not fail."""
        return self.some(self.end > self.start)

    @property
    def after(self) -> Array:
        """The state at the end of each step."""
        return np.maximum(np.exp(self.logs_after) - self.shift, 0)

    @property
    def losses(self) -> Mask:
        """Which species were lost at the end of each step."""
        return np.isinf(self.logs_after) & np.isfinite(self.logs)

    def logs_at(self, part: Array) -> Array:
        """The logarithms at a part of the way, from 0 to 1, through each planned step."""
        first, second, third, fourth = np.tensordot(QUARTIC, self.slopes, 1) * self.length
        return self.logs + part * (first + part * (second + part * (third + part * fourth)))

    def at(self, times: Array) -> Array:
        """The state at a time within each step."""
        logs = self.logs_at((times - self.start) / self.length)
        return np.maximum(np.exp(logs) - self.shift, 0)

    def integral(self, quantity: Callable[[Array], Array]) -> Array:
        """The integral over the days of each step, of some quantity that depends on the state."""
        days = self.end - self.start
        within = self.at(self.start + days * GAUSS_NODES[:, None, None])
        return GAUSS_WEIGHTS @ np.array([quantity(state) for state in within]) * days

    def turns(self, species: int) -> tuple["Steps", Array, Mask]:
        """The steps in which a species peaks or bottoms out, the times, and which are peaks."""
        before, after = self.slopes[0, species], self.slopes[-1, species]
        turning = self.some(((before > 0) != (after > 0)) & (self.end > self.start))
        first, second, third, fourth = QUARTIC @ turning.slopes[:, species]
        peaks = first > 0
        with np.errstate(all="ignore"):  # Newton's method, from where the slope's chord is 0
            part = first / (first - turning.slopes[-1, species])
            for _ in range(4):
                slope = first + part * (2 * second + part * (3 * third + part * 4 * fourth))
                bend = 2 * second + part * (6 * third + part * 12 * fourth)
                part = np.fmin(np.fmax(part - slope / bend, 0), 1)
        times = turning.start + part * turning.length
        reached = times <= turning.end
        return turning.some(reached), times[reached], peaks[reached]


def read_at(every_step: Iterable[Steps], state: Array, times: Array) -> Array:
    """The states [time, species, member] at some rising times, along the steps from `state`."""
    found = np.empty((times.size, *state.shape))
    last, reached = np.array(state, dtype=float), np.zeros(state.shape[1])
    found[times <= 0] = state
    for steps in bundled(every_step):
        first = times.searchsorted(steps.start, "right")
        counts = times.searchsorted(steps.end, "right") - first
        which = np.repeat(np.arange(counts.size), counts)  # a step, for each time within it
        places = first[which] + np.arange(which.size) - (counts.cumsum() - counts)[which]
        found[places, :, steps.members[which]] = steps.some(which).at(times[places]).T
        # Where a member is named twice, its later step is the one that stays.
        last[:, steps.members], reached[steps.members] = steps.after, steps.end
    return np.where(times[:, None, None] >= reached, last, found)


def bundled(every_step: Iterable[Steps]) -> Iterator[Steps]:
    """The same steps in the same order, joined so that a few members cost little to read."""
    waiting: list[Steps] = []
    count = 0
    for steps in every_step:
        waiting.append(steps)
        count += steps.members.size
        if count >= BUNDLE:
            yield joined(waiting)
            waiting, count = [], 0
    if waiting:
        yield joined(waiting)


def joined(parts: list[Steps]) -> Steps:
    """All these steps, in order."""
    return Steps(*(np.concatenate(field, axis=-1) for field in zip(*parts, strict=True)))
