"""Advancing many members together. Every analysis that follows populations does it here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress, checkpoint
from crawling.dynamics.batches import in_batches
from crawling.dynamics.integrator import ROUGH, at_times
from crawling.dynamics.interface import Clock, Dynamics, Fate, Tally, fate

MEMBERS_AT_ONCE = 14000  # few enough to stay in the processor's cache
PATH_POINTS = 2001
LOOKS = 2  # at the fates of a flow's members, where only the last is wanted

GoesOn = Callable[[np.ndarray], Mask]  # from their fates, which members are followed further
Luck = Callable[[int], Array | None]  # from the time, the factors as [species, member]


class Moment(NamedTuple):
    """The members that were followed as far as this time."""

    time: float
    members: Indices  # their places among those that started
    state: Array
    fates: np.ndarray


def is_bounded(fates: np.ndarray) -> Mask:
    return fates != Fate.UNBOUNDED.value


def has_both(fates: np.ndarray) -> Mask:
    return fates == Fate.BOTH.value


def may_change(fates: np.ndarray) -> Mask:
    """Prey that are lost never return, as stocked prey are never lost. Predators can be let go."""
    return has_both(fates) | (fates == Fate.PREY.value)


def iterate(
    dynamics: Dynamics,
    start: Array,
    times: Iterable[float],
    *,
    goes_on: GoesOn = is_bounded,
    luck: Luck | None = None,
    tally: Tally | None = None,
) -> Iterator[Moment]:
    """The members at each of the `times`, of which the first is that of the start.

    A map's times go up by 1. A flow's must include every whole day, if it has `luck`. A member that
    does not go on is left out of the later moments, and the moments end when none is left. A
    `tally` of all the members is kept up to date in place.
    """
    later = iter(times)
    now = Moment(next(later), np.arange(start.shape[1]), start, fate(dynamics, start))
    yield now
    for time in later:
        checkpoint()
        members, state, going = now.members, now.state, goes_on(now.fates)
        if not going.all():
            members, state = members[going], state.compress(going, axis=1)
            dynamics = dynamics.take(going)
        if not members.size:
            return
        factors = luck(round(time)) if luck and time == round(time) else None
        own_luck = None if factors is None else factors[:, members]
        span = time - now.time
        if tally:
            state, more = dynamics.tallied_step(state, time=now.time, span=span, luck=own_luck)
            tally.peak[members] = np.maximum(tally.peak[members], more.peak)
            tally.summed[members] += more.summed
        else:
            state = dynamics.step(state, time=now.time, span=span, luck=own_luck)
        now = Moment(time, members, state, fate(dynamics, state))
        yield now


def states_at(dynamics: Dynamics, start: Array, times: Iterable[float]) -> Iterator[Array]:
    """Every member's state at each of the `times`. One that is unbounded stays as it is."""
    state = start
    for moment in iterate(dynamics, start, times):
        state = state.copy()
        state[:, moment.members] = moment.state
        yield state


def paths_from(dynamics: Dynamics, start: Array, steps: int) -> Array:
    """Each member's path as [member, variable, time], through so many generations or days.

    A flow's path is read at a fixed number of even times, however long it is.
    """
    if dynamics.clock is Clock.DAYS:
        times = np.linspace(0, steps, PATH_POINTS)
        return at_times(dynamics, start, times, tolerance=ROUGH).transpose(2, 1, 0)
    states = list(states_at(dynamics, start, range(steps + 1)))
    states += [states[-1]] * (steps + 1 - len(states))
    return np.array(states).transpose(2, 1, 0)


def times_to(clock: Clock, duration: float) -> Sequence[float]:
    """The times at which to stop on the way to an end. A flow needs only a few."""
    if clock is Clock.DAYS:
        return np.linspace(0, duration, LOOKS + 1).tolist() if duration else [0]
    return range(round(duration) + 1)


def fates_after(
    dynamics: Dynamics,
    start: Array,
    duration: float,
    progress: Progress,
    *,
    goes_on: GoesOn = may_change,
) -> np.ndarray:
    """The Fate of each member after so long, or as soon as it does not go on."""
    fates = np.zeros(start.shape[1], dtype=np.uint8)
    times = times_to(dynamics.clock, duration)
    for some, stage in in_batches(fates.size, MEMBERS_AT_ONCE, progress):
        for moment in iterate(dynamics.take(some), start.take(some, 1), times, goes_on=goes_on):
            fates[some[0] + moment.members] = moment.fates
            stage(moment.time / duration)
    return fates
