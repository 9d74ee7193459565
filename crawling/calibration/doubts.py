"""What the counts cannot tell, and whether the fitted path describes them at all."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.special import ndtr

from crawling.basics.numerics import Array, Mask
from crawling.calibration.problem import Problem
from crawling.dynamics.interface import PREDATORS, Clock

LOOSE = 3.0  # a standard error of z, past which a value is not known within a factor of 300
FLATTEST = 0.01  # the least slope, in SDs of a count, that is told from none
SOME_ERROR = 0.02  # an SD
LITTLE = 0.5  # of the variance explained
RUNS_LEVEL, SOME_RUNS_LEVEL = 0.01, 0.05
CHAOTIC = 0.02  # a Lyapunov exponent, per generation
SETTLING, MEASURED = 100, 200  # generations, for that exponent


@dataclass(frozen=True, kw_only=True)
class Quality:
    explained: float  # the share of the variance of the log counts; the mean of the species'
    runs: int  # of counts on one side of the path
    runs_expected: float
    runs_p: float  # the chance of so few, were the errors independent

    @property
    def explains_little(self) -> bool:
        return self.explained < LITTLE

    @property
    def has_runs(self) -> bool:
        return self.runs_p < RUNS_LEVEL

    @property
    def may_have_runs(self) -> bool:
        return self.runs_p < SOME_RUNS_LEVEL

    @property
    def is_poor(self) -> bool:
        return self.explains_little or self.has_runs


def residuals_of(problem: Problem, fitted: Array) -> Array:
    """Each log count less the path's. A zero has none, unless the path is above detection."""
    gaps, zeros = problem.likelihood.logs[0] - fitted, problem.likelihood.zeros[0]
    return np.where(zeros & (gaps > 0), np.nan, gaps)


def quality_of(problem: Problem, fitted: Array) -> Quality:
    """The runs are tested as Wald and Wolfowitz (1940) did, and summed over species and series."""
    points, logs = problem.points, problem.likelihood.logs[0]
    residuals = residuals_of(problem, fitted)
    shares = []
    for own in _each(points.species):
        spread = logs[own & (points.count > 0)].var()
        shares.append(max(1 - np.nanmean(residuals[own] ** 2) / spread, 0) if spread else 0)
    runs, expected, variance = 0, 0.0, 0.0
    for own in _each(2 * points.series + points.species):
        above = residuals[own & (points.count > 0)] > 0
        if (size := above.size) < 2:
            continue
        # With a path fitted through them, the counts on either side are about equal anyway.
        runs += 1 + int(np.count_nonzero(np.diff(above)))
        expected += (size + 1) / 2
        variance += (size - 1) / 4
    is_exact = np.nanmax(np.abs(residuals), initial=0) < 5 * problem.likelihood.least_sd
    return Quality(
        explained=float(np.mean(shares)),
        runs=runs,
        runs_expected=expected,
        runs_p=1.0 if is_exact or not variance else ndtr((runs + 0.5 - expected) / variance**0.5),
    )


def _each(codes: np.ndarray) -> list[Mask]:
    return [codes == code for code in np.unique(codes)]


def slopes_at(problem: Problem, z: Array) -> Array:
    """How each count's logarithm follows each z, in SDs of that count, as [unknown, count]."""
    nudges = max(problem.difference, 1e-4) * np.eye(z.size)
    higher, lower = (np.clip(z + sign * nudges, *problem.bounds) for sign in (1, -1))
    fine = replace(problem, tolerance=problem.tolerance / 100)
    centre, above, below = np.split(fine.predict(np.vstack([z, higher, lower])), [1, 1 + z.size])
    # Counts with hardly any error are judged as if they had some, or rounding would seem to tell.
    _, curvature = replace(problem.likelihood, least_sd=SOME_ERROR).score_and_curvature(centre)
    return np.nan_to_num((above - below) / np.diag(higher - lower)[:, None] * np.sqrt(curvature))


def unidentified(problem: Problem, slopes: Array) -> tuple[tuple[str, ...], ...]:
    """The sets of unknowns that only act together. One that hardly acts at all is a set of one."""
    directions, strengths, _ = np.linalg.svd(slopes, full_matrices=False)
    errors = directions / np.maximum(strengths, FLATTEST)  # [unknown, direction]
    covariance = errors @ errors.T
    sd = np.sqrt(np.diag(covariance))
    loose = np.flatnonzero(sd > LOOSE)
    together = np.abs(covariance / np.outer(sd, sd))[np.ix_(loose, loose)] > 0.3
    count, sets = connected_components(together, directed=False)
    labels = np.array([each.label for each in problem.unknowns])[loose]
    return tuple(tuple(labels[sets == number].tolist()) for number in range(count))


def is_chaotic(problem: Problem, z: Array, loose: Collection[str] = ()) -> bool:
    """Whether two nearby starts part for good. Two species in continuous time never do.

    Predators whose start is `loose` hardly act on these counts, so they are left out: they might
    calm the prey only long after the last count.
    """
    if problem.clock is Clock.DAYS:
        return False
    values = problem.values(z[None])[0]
    dynamics = problem.members(
        {each.label: np.full(2, value) for each, value in zip(problem.free, values, strict=False)}
    )
    state = np.zeros((dynamics.size, 2))
    for start, value in zip(problem.starts, values[len(problem.free) :], strict=True):
        is_unfelt = start.species == PREDATORS and start.label in loose
        if start.series == problem.main_series and not is_unfelt:
            state[start.species] = value
    gap, stretching = problem.difference, []
    state[:, 1] *= 1 + gap
    with np.errstate(all="ignore"):
        for _ in range(SETTLING + MEASURED):
            state = dynamics.rule(state)
            apart = np.nan_to_num(np.log(state[:, 1] / state[:, 0]), posinf=0, neginf=0)
            distance = float(np.linalg.norm(apart))
            if not (distance > 0 and state.max() < min(dynamics.ceiling, 1e15)):
                return False
            stretching.append(math.log(distance / gap))
            state[:, 1] = state[:, 0] * np.exp(apart * gap / distance)
    return bool(np.mean(stretching[SETTLING:]) > CHAOTIC)
