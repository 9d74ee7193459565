"""The parametric bootstrap: counts drawn about the fitted path, and fitted again."""

from dataclasses import replace

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, part_of
from crawling.calibration.climb import climb
from crawling.calibration.lognormal import Lognormal
from crawling.calibration.problem import MOST_CELLS, Problem

STEPS = 25
TOLERANCE = 1e-5  # of the integrator
SETTLED = 2e-3  # in log-likelihood, which leaves an estimate within 0.06 of a standard error
NUDGE = 0.05  # of the way to a resample's held values
FEWEST = 20  # resamples, for an interval


def resample(
    problem: Problem,
    z: Array,
    slopes: Array,
    held: Array,
    random: np.random.RandomState,
    progress: Progress,
) -> tuple[Array, int]:
    """A row for each resample, with its z and its values of `problem.held`; and how many settled.

    One that did not settle is kept, as those lie far out, but not one whose path was lost.

    `held` has a row of those values for the estimates `z`, and then one for each resample.
    `slopes` is the Jacobian at the estimates, in units of each count's SD.
    """
    problem = replace(problem, tolerance=TOLERANCE)
    centre, count = np.append(z, held[0])[None], len(held) - 1
    fitted = problem.predict(centre)
    sd = problem.likelihood.sds(fitted)[0, problem.points.species]
    rank = int(np.linalg.matrix_rank(slopes, 0.1))
    drawn = _drawn(problem, fitted, sd, rank=rank, count=count, random=random)
    step = np.linalg.solve(slopes @ slopes.T + np.eye(z.size), slopes)
    size = max(MOST_CELLS // slopes.size, 1)
    found, settled = [], 0
    for rows in np.split(np.arange(count), range(size, count, size)):
        likelihood, start = drawn.samples(rows), centre.repeat(rows.size, axis=0)
        start[:, z.size :] = held[1 + rows]
        # A first step along the slopes keeps in phase a path whose feeding has been changed.
        gaps = np.where(likelihood.zeros, 0, likelihood.logs - fitted)
        if problem.held:
            gaps -= (problem.predict(centre + NUDGE * (start - centre)) - fitted) / NUDGE
        start[:, : z.size] = np.clip(z + np.nan_to_num(gaps / sd) @ step.T, *problem.bounds)
        optima = climb(
            problem.predict,
            likelihood,
            start,
            problem.bounds,
            difference=problem.difference,
            tolerance=SETTLED,
            steps=STEPS,
            progress=part_of(progress, rows[0] / count, (rows[-1] + 1) / count),
        )
        start[:, : z.size] = optima.z
        found.append(start[np.isfinite(optima.loglik)])
        settled += int(optima.converged.sum())
    return np.vstack(found), settled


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


def interval(values: Array) -> Array:
    """The ends of the middle 95% along the first axis: of 199, the 5th and the 195th."""
    if len(values) < FEWEST:
        return np.full((2, *values.shape[1:]), np.nan)
    return np.quantile(values, [0.025, 0.975], axis=0, method="weibull")
