"""Following a flow: Dormand and Prince's (1980) pair of orders 5 and 4, for many members at once.

SciPy's `solve_ivp` takes one start at a time, or else gives all of them the steps of the hardest.
Here each member has its own steps, and they are all taken in the same array operations.

The variables are the logarithms of the densities. So no density can turn negative, a rare species
keeps its digits, and the tolerance is a relative error in one step.
"""

import math
from collections.abc import Iterator

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import checkpoint
from crawling.basics.text import rounded
from crawling.dynamics.interface import PREDATORS, PREY, Dynamics
from crawling.dynamics.steps import ERROR, STAGES, Steps, read_at

FINE = 3e-10  # the tolerance for a trajectory that is shown: ten deep cycles stay within 1e-5
ROUGH = 1e-5  # and for one whose fate alone matters
RAREST = 1e-250  # a density too small to compute with, and so extinct whatever the floor
LARGEST_MOVE = 3.0  # of a logarithm in one step, so that no trial strays to absurd densities
STOCKING_DAYS = 0.01  # a stocked species is followed as ln(density + so many days' stocking)
BOUND_SAMPLES = np.linspace(0, 1, 33)  # the parts of a step at which a bound may be passed
JUST_PAST = 1e-9  # the share by which an unbounded population is left above the ceiling
# As arrays, which NumPy combines with others sooner than it does floats
HIGHEST_TRIAL = np.array(math.log(DENSITY_LIMIT) + 2 * LARGEST_MOVE)
NOT_ZERO = np.array(1e-300)

# A system is too stiff if, at the pace of its last steps, it would need too many.
PACE_WINDOW = 500  # steps
MOST_STEPS = 200_000  # over the whole time that is to be followed
ALWAYS_ALLOWED, NEVER_ALLOWED = 100, 5000  # steps in a day
NO_LIMIT = 2**62  # as `most_steps`, for a path that is known to end


class TooStiffError(CrawlingError):
    """The steps that a system needs are too short for the time that it is to be followed."""

    @classmethod
    def at(cls, state: Array, *, pace: float) -> "TooStiffError":
        return cls(
            f"the system is too stiff to follow: near ANO = {rounded(state[PREY], 3)} and "
            f"P = {rounded(state[PREDATORS], 3)} it needs over {pace:.0f} steps a day, as a rate "
            "is very fast or the response jumps there"
        )


def advance(
    dynamics: Dynamics, state: Array, span: Array | float, *, tolerance: float = FINE
) -> Array:
    """The state after `span` days, which may differ among the members."""
    after = np.array(state, dtype=float)
    for steps in steps_of(dynamics, state, span, tolerance=tolerance, only_last=True):
        after[:, steps.members] = steps.after
    return after


def at_times(
    dynamics: Dynamics,
    state: Array,
    times: Array,
    *,
    tolerance: float = FINE,
    most_steps: int | None = None,
) -> Array:
    """The states at some rising times from 0, as [time, species, member].

    A member that has passed the ceiling stays where it was then. One that would need more than
    `most_steps` is NaN from where it was given up.
    """
    every_step = steps_of(dynamics, state, times[-1], tolerance=tolerance, most_steps=most_steps)
    return read_at(every_step, state, times)


def steps_of(
    dynamics: Dynamics,
    state: Array,
    span: Array | float,
    *,
    tolerance: float = FINE,
    most_steps: int | None = None,
    whole_run: float = 0,
    only_last: bool = False,
) -> Iterator[Steps]:
    """One step of every member that is still going, over and over, from time 0 to `span`.

    A species that falls below the floor becomes 0, and a member that passes the ceiling stops.
    One that is too stiff, for its span or for the `whole_run` that this is a part of, raises
    TooStiffError. With `most_steps` it is given up instead, and its last step ends in NaN.
    With `only_last`, each member's last step is all that comes back.
    """
    with np.errstate(all="ignore"):
        going = _Unfinished(dynamics, state, span, tolerance)
    tried = 0
    while going.members.size:
        checkpoint()
        tried += 1
        with np.errstate(all="ignore"):  # a trial may overflow, and then it fails
            steps = going.step()
        done = (steps.end >= going.span) | (steps.logs_after > going.top).any(axis=0)
        if most_steps is not None and tried >= most_steps:
            steps.logs_after[:, ~done], done[:] = np.nan, True
        elif most_steps is None and tried % PACE_WINDOW == 0:
            going.check_pace(~done, whole_run)
        if not only_last:
            yield steps
        if done.any():
            if only_last:
                yield steps.some(done)
            going.keep(~done)


class _Unfinished:
    """The members that have not finished, each at its own time."""

    def __init__(
        self, dynamics: Dynamics, state: Array, span: Array | float, tolerance: float
    ) -> None:
        count = state.shape[1]
        self.dynamics, self.tolerance, self.members = dynamics, tolerance, np.arange(count)
        self.span, self.time = np.full(count, span, dtype=float), np.zeros(count)
        self.time_at_check = self.time
        self.top = np.log([np.full(count, dynamics.ceiling), np.full(count, DENSITY_LIMIT)])
        self.any_stocked = any(np.count_nonzero(each) for each in dynamics.stocked)
        self.shift = np.zeros(state.shape)
        if self.any_stocked:
            self.shift = STOCKING_DAYS * dynamics.rule(self.shift)
        floor = np.where(self.shift > 0, 0, np.maximum(dynamics.floor, RAREST))
        self.logs = np.log(np.where(state < floor, 0, state + self.shift))
        self.bottom = np.where(state < floor, -np.inf, np.log(floor))  # the lost fall no further
        self.slope = self._slope(self.logs)
        self.length = 3 * tolerance**0.2 / np.abs(self.slope).max(axis=0)
        # Those with no time to go, or already unbounded, take one step of no length.
        self.span[(self.logs > self.top).any(axis=0)] = 0

    def _slope(self, logs: Array) -> Array:
        """The change in the logarithms per day. It is 0 for a species that is lost."""
        shifted = np.exp(np.fmin(logs, HIGHEST_TRIAL))
        state = np.maximum(shifted - self.shift, 0) if self.any_stocked else shifted
        return self.dynamics.rule(state) / (shifted + NOT_ZERO)

    def step(self) -> Steps:
        """Try one step for each member, and choose the length of its next."""
        start, logs, left = self.time, self.logs, self.span - self.time
        length = np.fmin(np.fmin(self.length, left), LARGEST_MOVE / np.abs(self.slope).max(axis=0))
        slopes = np.empty((7, *logs.shape))
        flat = slopes.reshape(7, -1)
        slopes[0] = self.slope
        for stage, weights in enumerate(STAGES, 1):
            after = logs + length * weights.dot(flat[:stage]).reshape(logs.shape)
            slopes[stage] = self._slope(after)
        error = np.abs(ERROR.dot(flat)).reshape(logs.shape).max(axis=0) * (length / self.tolerance)
        self.length = length * np.fmin(np.fmax(0.9 * error**-0.2, 0.2), 5)

        end, self.slope = np.where(length < left, start + length, self.span), slopes[-1]
        passed = error <= 1
        if not passed.all():
            end, after = np.where(passed, end, start), np.where(passed, after, logs)
            self.slope = np.where(passed, self.slope, slopes[0])
        steps = Steps(self.members, start, end, length, logs, after, slopes, self.shift)
        leaving = (np.minimum(logs, after) - LARGEST_MOVE / 2 < self.bottom) | (after > self.top)
        if leaving.any():
            self._cut_at_bounds(steps, np.flatnonzero(leaving.any(axis=0) & (end > start)))
        self.time, self.logs = end, after
        return steps

    def _cut_at_bounds(self, steps: Steps, near: Indices) -> None:
        """End a step where a species first passes the floor or the ceiling, even for a moment."""
        sampled = steps.some(near).logs_at(BOUND_SAMPLES[:, None, None])
        room = np.fmin(sampled - self.bottom[:, near], self.top[:, near] - sampled)
        outside = room.min(axis=1) < 0
        leaves = np.flatnonzero(outside.any(axis=0))
        if not leaves.size:
            return
        first = np.maximum(outside[:, leaves].argmax(axis=0), 1)
        species, cut = room[first, :, leaves].argmin(axis=1), near[leaves]
        within, past = room[first - 1, species, leaves], room[first, species, leaves]
        share = np.clip(within / (within - past), 0, 1)
        part = BOUND_SAMPLES[first - 1] + BOUND_SAMPLES[1] * share
        steps.end[cut] = steps.start[cut] + part * steps.length[cut]
        steps.logs_after[:, cut] = steps.some(cut).logs_at(part)
        top = self.top[species, cut]
        unbounded = sampled[first, species, leaves] > top
        steps.logs_after[species, cut] = np.where(unbounded, top + JUST_PAST, -np.inf)
        self.bottom[species, cut] = -np.inf
        self.slope = self._slope(steps.logs_after)

    def check_pace(self, which: Mask, whole_run: float) -> None:
        """Refuse a system whose last steps were too short for it ever to finish in good time."""
        days = np.maximum(self.span, whole_run)
        allowed = np.clip(MOST_STEPS / days, ALWAYS_ALLOWED, NEVER_ALLOWED)
        stiff = np.flatnonzero(which & (allowed * (self.time - self.time_at_check) < PACE_WINDOW))
        if stiff.size:
            state = np.maximum(np.exp(self.logs) - self.shift, 0)
            raise TooStiffError.at(state[:, stiff[0]], pace=allowed[stiff[0]])
        self.time_at_check = self.time

    def keep(self, which: Mask) -> None:
        """Go on with only these members."""
        kept = np.flatnonzero(which)
        self.members, self.length, self.span = (
            each[kept] for each in (self.members, self.length, self.span)
        )
        self.time, self.time_at_check = self.time[kept], self.time_at_check[kept]
        self.logs, self.slope, self.shift, self.bottom, self.top = (
            each.take(kept, axis=1)
            for each in (self.logs, self.slope, self.shift, self.bottom, self.top)
        )
        if kept.size:
            self.dynamics = self.dynamics.take(kept)
