"""First guesses, from matching the model's growth to that between one count and the next.

No path is followed, so there is no cycle to fall out of step with, and the match has few local
optima however far off it starts. Errors of counting bias it: it is only where the search begins.
"""

from dataclasses import dataclass

import numpy as np

from crawling.basics.numerics import Array, Mask
from crawling.basics.progress import Progress
from crawling.calibration.climb import climb
from crawling.calibration.lognormal import Lognormal
from crawling.calibration.problem import RAREST, Problem, row_by_row
from crawling.calibration.unknowns import REACH
from crawling.counts.series import SPECIES
from crawling.dynamics.interface import PREY, RESTING, Clock, state_of

MOST_INTERVALS = 120  # in all the series together
FEWEST_INTERVALS = 5
DISTANCES = (0, 1, 1, 2, 2, 4, 4, 8)  # in z, of the starting points from the typical values
SWINGS = (0.3, 1.0, 2.5)  # of a species that was not counted, beside those of the one that was
LEAST_SD = 0.05
STEPS = 40


@dataclass(frozen=True, kw_only=True)
class _Intervals:
    """Arrays of [end, species, interval], but for `length`."""

    logs: Array  # -inf for a species that is absent
    is_guessed: Array  # 1 where the species was not counted, so that its level is unknown
    length: Array


def first_guesses(problem: Problem, random: np.random.RandomState, progress: Progress) -> Array:
    """Rows of z, of which the first is the best match."""
    counted = set(zip(problem.points.series, problem.points.species, strict=True))
    is_hidden = np.array([(each.series, each.species) not in counted for each in problem.starts])
    swings = SWINGS if is_hidden.any() else SWINGS[:1]
    found = []
    for done, swing in enumerate(swings):
        matched = _matched(problem, _intervals(problem, swing), random)
        found.append(np.hstack([matched[:, :-1], matched[:, -1:] * is_hidden]))
        progress((done + 1) / len(swings))
    return np.vstack(found)


def _matched(problem: Problem, intervals: _Intervals, random: np.random.RandomState) -> Array:
    """The distinct optima, best first. A last column is the level of any uncounted species."""
    is_present = np.isfinite(intervals.logs[0])
    with np.errstate(invalid="ignore"):
        growth = (intervals.logs[1] - intervals.logs[0])[is_present]
    likelihood = Lognormal(
        logs=growth[None],
        zeros=np.zeros((1, growth.size), dtype=bool),
        species=np.nonzero(is_present)[0],
        least_sd=LEAST_SD,
    )

    def growth_of(z: Array) -> Array:
        with np.errstate(all="ignore"):
            return _growth(problem, intervals, z)[:, is_present]

    distances = np.array(DISTANCES[:4] if problem.is_costly else DISTANCES * 3)
    bounds = np.column_stack([problem.bounds[:, : len(problem.free)], [-REACH, REACH]])
    start = distances[:, None] * random.standard_normal((distances.size, bounds.shape[1]))
    found = climb(
        lambda z: row_by_row(growth_of, z, growth.size),
        likelihood,
        np.clip(start, *bounds),
        bounds,
        difference=problem.difference,
        tolerance=1e-3,
        steps=STEPS,
        tether=(np.zeros(bounds.shape[1]), REACH / 4),
    )
    _, distinct = np.unique(-found.loglik.round(1), return_index=True)
    return found.z[distinct[:4]]


def _growth(problem: Problem, intervals: _Intervals, z: Array) -> Array:
    """The change in each logarithm over each interval, as [row, species, interval]."""
    ends = 2 if problem.clock is Clock.DAYS else 1  # a flow's is the mean of its rates at both
    logs = intervals.logs[:ends] + z[:, -1, None, None, None] * intervals.is_guessed[:ends]
    densities = np.exp(logs).transpose(2, 0, 1, 3).reshape(len(SPECIES), -1)
    values = {
        each.label: each.value(z[:, at]).repeat(ends * intervals.length.size)
        for at, each in enumerate(problem.free)
    }
    dynamics = problem.members(values)
    densities[PREY] = np.minimum(densities[PREY], dynamics.ceiling)
    per_head = dynamics.rule(state_of(dynamics, *densities))[:RESTING] / densities
    per_head = per_head.reshape(len(SPECIES), len(z), ends, -1).mean(axis=2).transpose(1, 0, 2)
    if problem.clock is Clock.DAYS:
        return per_head * intervals.length
    return np.log(np.maximum(per_head, RAREST))


def _intervals(problem: Problem, swing: float) -> _Intervals:
    parts = []
    for series in np.unique(problem.points.series):
        times = np.unique(problem.points.time[problem.points.series == series])
        most = max(MOST_INTERVALS // problem.series, 10)
        if problem.clock is Clock.DAYS:
            times = times[np.unique(np.linspace(0, times.size - 1, most + 1).astype(int))]
        else:
            times = np.arange(min(times[-1], most) + 1)
        if times.size > 1:
            logs, is_guessed = _filled_in(problem, series, times, swing)
            pairs = [np.array([each[:, :-1], each[:, 1:]]) for each in (logs, is_guessed)]
            kept = _without_zeros(problem, series, times)
            parts.append([each[..., kept] for each in (*pairs, np.diff(times))])
    logs, is_guessed, length = (np.concatenate(each, axis=-1) for each in zip(*parts, strict=True))
    return _Intervals(logs=logs, is_guessed=is_guessed, length=length)


def _without_zeros(problem: Problem, series: int, times: Array) -> Mask:
    """The intervals that touch no zero, which hides the growth; or all, if those are too few."""
    points = problem.points
    has_zero = np.isin(times, points.time[(points.series == series) & (points.count == 0)])
    clear = ~(has_zero[:-1] | has_zero[1:])
    return clear | (clear.sum() < FEWEST_INTERVALS)


def _filled_in(problem: Problem, series: int, times: Array, swing: float) -> tuple[Array, Array]:
    """The log densities of both species at these times, and which of them are guesses."""
    logs, is_guessed = np.full((2, times.size), -np.inf), np.zeros((2, times.size))
    points, hidden = problem.points, None
    for start in (each for each in problem.starts if each.series == series):
        own = points.only((points.series == series) & (points.species == start.species))
        if own.count.size:
            counts = np.maximum(own.count, problem.limits[start.species] / 2)
            logs[start.species] = np.interp(times, own.time, np.log(counts))
        else:
            hidden = start
    if hidden:
        # Predators are many while the prey fall, and prey are many while the predators rise.
        seen = logs[1 - hidden.species]
        rise = np.gradient(seen, times) * (1 if hidden.species == PREY else -1)
        shape = (rise - rise.mean()) / (rise.std() + 1e-300)
        logs[hidden.species] = np.log(hidden.typical) + swing * seen.std() * shape
        is_guessed[hidden.species] = 1
    return logs, is_guessed
