"""The parametric bootstrap: counts drawn about the fitted path, and fitted again."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, part_of
from crawling.calibration.climb import climb
from crawling.calibration.lognormal import Lognormal
from crawling.calibration.problem import MOST_CELLS, Problem

STEPS = 25
TOLERANCE = 1e-5  # of the integrator
SETTLED = 2e-3  # in log-likelihood, which leaves an estimate within 0.06 of a standard error
FEWEST = 20  # resamples, for an interval


@dataclass(frozen=True, kw_only=True)
class Resamples:
    z: Array  # [resample, unknown]
    held: dict[str, Array]  # what each took from a fit of trials


def resample(
    problem: Problem,
    z: Array,
    slopes: Array,
    held: Mapping[str, Array],
    count: int,
    random: np.random.RandomState,
    progress: Progress,
) -> Resamples:
    """`held` has `count` values of each input that is not free, but is known only roughly.

    `slopes` is the Jacobian at the estimates `z`, in units of each count's SD.
    """
    fitted = problem.predict(z[None])
    sd = problem.likelihood.sds(fitted)[0, problem.points.species]
    drawn = _drawn(
        problem, fitted, sd, rank=np.linalg.matrix_rank(slopes, 0.1), count=count, random=random
    )
    # A first step along the slopes keeps in phase a path whose feeding has been changed.
    rough = replace(problem, tolerance=TOLERANCE)
    step = np.linalg.solve(slopes @ slopes.T + np.eye(z.size), slopes)
    size = max(MOST_CELLS // slopes.size, 1)
    found = []
    for first in range(0, count, size):
        rows = np.arange(first, min(first + size, count))
        own = {label: values[rows] for label, values in held.items()}
        likelihood = drawn.samples(rows)
        gaps = np.where(likelihood.zeros, 0, likelihood.logs - fitted)
        gaps -= _shift(rough, z, own, fitted) if own else 0
        start = np.clip(z + np.nan_to_num(gaps / sd) @ step.T, *problem.bounds)
        share = part_of(progress, first / count, (rows[-1] + 1) / count)
        found.append(_refitted(rough, likelihood, start, own, share))
    refitted = np.vstack(found)
    kept = ~np.isnan(refitted).any(axis=1)
    return Resamples(z=refitted[kept], held={label: each[kept] for label, each in held.items()})


def _drawn(
    problem: Problem,
    fitted: Array,
    sd: Array,
    *,
    rank: int,
    count: int,
    random: np.random.RandomState,
) -> Lognormal:
    """Each resample has its own SDs, as they are estimates too. That gives Student's tails."""
    species, zeros = problem.points.species, problem.likelihood.zeros[0]
    seen = np.bincount(species[~zeros], minlength=2)
    freedom = np.maximum(seen * (1 - rank / seen.sum()), 1)
    widening = np.sqrt(seen / random.chisquare(freedom, (count, 2)))
    logs = fitted + sd * widening[:, species] * random.standard_normal((count, species.size))
    # Only a species that had zeros is known to have a limit of detection.
    has_limit = np.bincount(species[zeros], minlength=2) > 0
    limit = np.where(has_limit, np.log(problem.limits), -np.inf)[species]
    return Lognormal(logs=np.maximum(logs, limit), zeros=logs < limit, species=species)


def _shift(problem: Problem, z: Array, held: Mapping[str, Array], fitted: Array) -> Array:
    """How each resample's held values would move the path, if it moved in proportion to them."""
    small = 0.01
    typical = {label: np.median(values, keepdims=True) for label, values in held.items()}
    nudged = {label: typical[label] * (1 - small) + small * held[label] for label in held}
    centre = replace(problem, held=typical).predict(z[None])
    rows = np.tile(z, (len(next(iter(held.values()))), 1))
    return centre - fitted + (replace(problem, held=nudged).predict(rows) - centre) / small


def _refitted(
    problem: Problem,
    likelihood: Lognormal,
    start: Array,
    held: Mapping[str, Array],
    progress: Progress,
) -> Array:
    """The z of each resample, which is NaN if its path could not be followed."""
    bounds, unknowns = problem.bounds, start.shape[1]
    if held:  # a last column says whose values a row takes; rounded, it has no slope and stays put
        start = np.column_stack([start, np.arange(len(start))])
        bounds = np.column_stack([bounds, [-1, len(start)]])

    def predict(z: Array) -> Array:
        own = {label: values[z[:, -1].round().astype(int)] for label, values in held.items()}
        return replace(problem, held=own).predict(z[:, :unknowns])

    found = climb(
        predict,
        likelihood,
        start,
        bounds,
        difference=problem.difference,
        tolerance=SETTLED,
        steps=STEPS,
        progress=progress,
    )
    return np.where(np.isfinite(found.loglik)[:, None], found.z[:, :unknowns], np.nan)


def interval(values: Array) -> Array:
    """The ends of the middle 95% along the first axis: of 199, the 5th and the 195th."""
    if len(values) < FEWEST:
        return np.full((2, *values.shape[1:]), np.nan)
    return np.quantile(values, [0.025, 0.975], axis=0, method="weibull")
