"""The wide search for the path that follows the counts best.

A path that slips by one cycle is a local optimum, so there are many. Candidates are therefore
fitted to the first counts, and then to more and more of them, which keeps them in step.
"""

from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, part_of
from crawling.calibration.climb import climb
from crawling.calibration.matching import first_guesses
from crawling.calibration.problem import Problem
from crawling.fitting.search import Optima

SCATTER = (0.05, 0.1, 0.2, 0.4, 0.8)  # SDs in z of the candidates about a guess
CANDIDATES, CLIMBERS = 600, 24
FEWER = 6  # times, where the model is costly
FIRST_TIMES, WIDENING = 7, 1.7  # the counts in the first stretch, and how the stretches grow
ROUGH_TOLERANCE = 1e-4  # of the integrator
ROUGH_SD = 0.1  # the least SD, while a few counts could be fitted exactly
SLACK = 1.5  # in z
ROUGH_STEPS, FINE_STEPS = 7, 60


@dataclass(frozen=True, kw_only=True)
class Found:
    z: Array  # the best
    loglik: float
    matched: Array  # the z that best matches the growth from each count to the next


def search(problem: Problem, random: np.random.RandomState, progress: Progress) -> Found:
    guesses = first_guesses(problem, random, part_of(progress, 0, 0.1))
    rough = replace(problem, tolerance=ROUGH_TOLERANCE, patience=1)
    thrift = FEWER if problem.is_costly else 1
    horizons = _horizons(problem)

    # The user's own values are a guess too.
    pool = _about(np.vstack([guesses, 0 * guesses[0]]), CANDIDATES // thrift, problem, random)
    if not np.isfinite(_logliks(rough, guesses)).any():  # they may all be stiff, and yet right
        rough = replace(rough, patience=problem.patience)
    z = _best(rough.until(horizons[0]), pool, CLIMBERS // thrift)
    z = np.vstack([guesses, z])
    for stage, horizon in enumerate(horizons):
        if horizon == horizons[-1]:
            z = np.vstack([z, _best(rough, pool, CLIMBERS // thrift // 2)])
        share = part_of(
            part_of(progress, 0.1, 0.7), *(np.array([stage, stage + 1]) / len(horizons))
        )
        z = _roughly(rough.until(horizon), z, share).z

    # Better optima often lie beside good ones.
    pool = _about(_best(rough, z, 3), CANDIDATES // thrift // 2, problem, random)
    z = _roughly(rough, _best(rough, pool, CLIMBERS // thrift), part_of(progress, 0.7, 0.8)).z
    best = climb(
        problem.predict,
        problem.likelihood,
        _best(rough, z, 3),
        problem.bounds,
        difference=problem.difference,
        tolerance=1e-7,
        steps=FINE_STEPS,
        progress=part_of(progress, 0.8, 1),
    )
    at = best.loglik.argmax()
    if not np.isfinite(best.loglik[at]):
        raise CrawlingError(
            "no values of the FREE inputs gave a path that could be followed to the last count; "
            "check UNIT=, and the inputs that are not free"
        )
    return Found(z=best.z[at], loglik=float(best.loglik[at]), matched=guesses[0])


def _horizons(problem: Problem) -> list[float]:
    """The ends of the stretches. The last is that of the counts."""
    times = np.unique(problem.points.time)
    ends = [times.size]
    while ends[0] / WIDENING >= max(FIRST_TIMES, times.size / 30):
        ends.insert(0, round(ends[0] / WIDENING))
    return [float(times[end - 1]) for end in ends]


def _about(guesses: Array, count: int, problem: Problem, random: np.random.RandomState) -> Array:
    """The guesses, and so many candidates scattered about them."""
    centres = guesses[np.arange(count) % len(guesses)]
    offsets = random.choice(SCATTER, (count, 1)) * random.standard_normal(centres.shape)
    return np.clip(np.vstack([guesses, centres + offsets]), *problem.bounds)


def _logliks(problem: Problem, z: Array) -> Array:
    with np.errstate(all="ignore"):
        return replace(problem.likelihood, least_sd=ROUGH_SD).loglik(problem.predict(z))


def _best(problem: Problem, z: Array, count: int) -> Array:
    """The best rows, with one of any that have reached the same optimum."""
    _, distinct = np.unique(-_logliks(problem, z).round(2), return_index=True)
    return z[distinct[:count]]


def _roughly(problem: Problem, z: Array, progress: Progress) -> Optima:
    return climb(
        problem.predict,
        replace(problem.likelihood, least_sd=ROUGH_SD),
        z,
        problem.bounds,
        difference=problem.difference,
        tolerance=0.02,
        steps=ROUGH_STEPS,
        tether=(z, SLACK),
        progress=progress,
    )
