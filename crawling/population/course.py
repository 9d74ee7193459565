"""One pair of populations through some days, at enough moments for a smooth curve."""

import math
from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array, Mask
from crawling.dynamics.integrator import steps_of
from crawling.dynamics.interface import PREY, Fate, above_floor, fate
from crawling.dynamics.steps import Steps, joined, read_at
from crawling.population.continuous import Continuous
from crawling.population.treatments import treated

MOST_DAYS_AT_ONCE = 50
FEWEST_MOMENTS, MOST_MOMENTS = 1000, 200_000  # in a whole run, which has one a day at least
LARGEST_GAP = 0.1  # in ln(density), from one moment to the next
ROUND_COUNTS = np.outer(10.0 ** np.arange(10), [1, 2, 5]).ravel()  # of the moments in a day


class Course(NamedTuple):
    """The moments include every whole day and every extinction. A treatment repeats its time."""

    times: Array
    states: Array  # [species, moment]
    highs: Array  # the highest prey density since the moment before, which may lie between them
    treated: Mask  # which moments are just after a treatment


def one_moment(time: float, state: Array, *, is_treated: bool = False) -> Course:
    return Course(np.array([time]), state, state[PREY].copy(), np.array([is_treated]))


def next_days(flow: Continuous, state: Array, *, time: float, last_day: float) -> Course:
    """The next part of a run that ends on `last_day`, with its treatments and its luck."""
    # The parts start short, so that the pace of the first days foretells that of the rest.
    days = 1 if flow.system.noise.is_on else min(max(math.floor(time), 1), MOST_DAYS_AT_ONCE)
    end = min(math.floor(time) + days, last_day)
    treatments = flow.system.treatments
    visits = np.arange(*(float(treatments.visits_before(each)) for each in (time, end)))
    stops = np.maximum(treatments.time_of(visits), time).tolist() if treatments.are_on else []
    parts = []
    if (state != (kept := above_floor(flow, state))).any():
        parts.append(one_moment(time, kept))
    for stop in [*stops, end]:
        if stop > time:
            parts.append(_untreated(flow, state, time, stop, last_day))
            time, state = stop, parts[-1].states[:, -1:]
        if fate(flow, state)[0] == Fate.UNBOUNDED:
            break
        if stop < end:
            before, state = state, treated(treatments, flow, state, np.array([True]))
            if (state != before).any():
                parts.append(one_moment(time, state, is_treated=True))
        elif end % 1 == 0 and (luck := flow.luck(int(end), histories=1)) is not None:
            state[:] = above_floor(flow, state * luck)  # it is a view of the last moment
    return Course(*map(np.hstack, zip(*parts, strict=True)))


def _untreated(flow: Continuous, state: Array, start: float, end: float, last_day: float) -> Course:
    """The moments after `start`, until `end` or until a population passes every bound."""
    steps = joined(
        list(steps_of(flow, state, end - start, tolerance=flow.tolerance, whole_run=last_day))
    )
    if steps.end[-1] < end - start:
        end = start + steps.end[-1]
    even = _even_moments(steps, start, last_day)
    even = even[(even > start) & (even < end)]
    losses = np.append(steps.losses.max(axis=0)[:-1], True)  # the end is read in the same way
    times = np.append(even, np.append(start + steps.end[losses][:-1], end))
    states = np.hstack([read_at([steps], state, even - start)[..., 0].T, steps.after[:, losses]])
    order = times.argsort(kind="stable")
    times, states = times[order], states[:, order]
    highs, (turning, turns, _) = states[PREY].copy(), steps.turns(PREY)
    after_turns = np.minimum(times.searchsorted(start + turns), times.size - 1)
    np.maximum.at(highs, after_turns, turning.at(turns)[PREY])
    return Course(times, states, highs, np.zeros(times.size, dtype=bool))


def _even_moments(steps: Steps, start: float, last_day: float) -> Array:
    """Each day is cut evenly, and the more finely the further the populations move in it."""
    days = np.arange(math.floor(start), math.ceil(start + steps.end[-1]))
    with np.errstate(invalid="ignore"):  # a species that is lost has no logarithm
        moves = np.nan_to_num(np.abs(steps.logs_after - steps.logs), posinf=0).max(axis=0)
    edges = np.append(days, days[-1:] + 1) - start
    moved = np.diff(np.interp(edges, np.append(0, steps.end), np.append(0, moves.cumsum())))
    wanted = np.clip(moved / LARGEST_GAP, FEWEST_MOMENTS / last_day, MOST_MOMENTS / last_day)
    counts = ROUND_COUNTS[ROUND_COUNTS.searchsorted(wanted)]
    parts = [
        (day * count + np.arange(1, math.ceil(count * min(last_day - day, 1)) + 1)) / count
        for day, count in zip(days, counts, strict=True)
    ]
    return np.concatenate([[], *parts])
