"""Intervals, from refitting the trials resampled with replacement."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr, ndtri

from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, no_progress
from crawling.fitting.estimate import Fit
from crawling.fitting.likelihood import likelihood_of
from crawling.fitting.precision import Precision
from crawling.fitting.prediction import Tick, predictor
from crawling.fitting.resampling import resampled
from crawling.fitting.residuals import scale_of, spread_of
from crawling.fitting.search import Predictor, maximise
from crawling.fitting.surrogate import Surrogate

LOWER_TAIL = 0.025  # of a 95% interval
FEW_RESAMPLES = 199  # fewer give only rough intervals
WORTH_A_SURROGATE = 30  # resamples

CLOUD = 400  # points among which the surrogate's first nodes are chosen
WIDEST_CLOUD = 0.7  # SD in z, along a direction of which the data say nothing
SCOUTS = 1000  # the resamples that show where the surrogate will be needed
CHECKS = 10  # of the surrogate in each round, at the solutions furthest from its nodes
ROUNDS = 15
CLOSE_ENOUGH = 0.2  # standard errors by which it may be wrong even there


@dataclass(frozen=True, kw_only=True)
class Resampling:
    count: int
    seed: int
    exact: bool = False  # refit even a costly model to each resample, however long it takes


@dataclass(frozen=True, kw_only=True)
class Resamples:
    z: Array  # of those that were fitted
    failed: int
    approximate: bool = False  # a surrogate was used, and did not pass its checks

    @property
    def usable(self) -> bool:
        return len(self.z) > self.failed


def bootstrap(
    fit: Fit, precision: Precision, how: Resampling, progress: Progress = no_progress
) -> Resamples:
    done = 0.0

    def advance(share: float) -> None:
        nonlocal done
        done = share
        progress(done)

    def tick() -> None:
        progress(done)

    predict = predictor(fit.problem, fit.rough_designs, fine=False, tick=tick)
    approximate = False
    is_costly = not fit.candidate.model.takes_arrays
    if is_costly and not how.exact and how.count > WORTH_A_SURROGATE:
        try:
            predict, approximate = _surrogate(fit, precision, how, predict, tick)
            is_costly = False
        except (np.linalg.LinAlgError, ValueError):  # the model refuses too many nearby values
            pass
    z = _refitted(fit, precision, how, predict, advance, is_costly=is_costly)
    # The resamples were fitted to a rougher likelihood, so they move by as much as its maximum did.
    shift = np.where(precision.unidentified | precision.on_bound, 0, fit.z - fit.rough_z)
    z = np.clip(np.where(z > fit.problem.bounds[0], z + shift, z), *fit.problem.bounds)
    if precision.stretch > 1:
        z = _stretched(fit, z, precision.stretch)
    return Resamples(z=z, failed=how.count - len(z), approximate=approximate)


def _stretched(fit: Fit, z: Array, stretch: float) -> Array:
    """The resamples, moved so many times as far from the estimates.

    What cannot be negative moves like a logarithm. A power or a slope moves as it is, and so keeps
    in step with the logarithm that it multiplies.
    """
    coordinates = fit.problem.coordinates
    values, centre = coordinates.values_of(z), coordinates.values_of(fit.z)
    linear = coordinates.z_of(centre + stretch * (values - centre))
    logarithmic = np.clip(fit.z + stretch * (z - fit.z), *coordinates.bounds)
    return np.where(coordinates.lowest < 0, linear, logarithmic)


def intervals(fit: Fit, precision: Precision, resamples: Resamples | None) -> Array:
    """A row of the lower ends of the 95% intervals, and a row of the upper; NaN where none."""
    ends = np.full((2, fit.z.size), np.nan)
    if resamples and resamples.usable:
        values = fit.problem.coordinates.values_of(resamples.z)
        for place in np.flatnonzero(~precision.unidentified):
            ends[:, place] = percentile_interval(values[:, place], float(precision.widening[place]))
    return ends


def percentile_interval(values: Array, widening: float = 1.0) -> Array:
    """The ends of the middle 95% along the first axis, or of what is `widening` times as wide."""
    tail = ndtr(ndtri(LOWER_TAIL) * widening)
    return np.quantile(values, [tail, 1 - tail], axis=0)


def _refitted(
    fit: Fit,
    precision: Precision,
    how: Resampling,
    predict: Predictor,
    progress: Callable[[float], None],
    *,
    is_costly: bool,
) -> Array:
    """The z of each resample whose search converges."""
    problem = fit.problem
    tolerance, steps, batch = (1e-3, 40, 25) if is_costly else (1e-6, 200, 1000)
    if fit.candidate.dispersion or not fit.candidate.model.takes_arrays:
        tolerance = 1e-3  # a twentieth of a standard error; these searches close in slowly
    if fit.family.has_scale:
        tolerance *= scale_of(spread_of(fit), fit.family)
    starts = [fit.rough_z]
    may_stick = precision.unidentified.any() or problem.interchangeable
    if may_stick and (is_costly or fit.candidate.model.takes_arrays):
        starts.append(fit.other_start)
    fitted, done = [np.empty((0, fit.z.size))], 0
    for likelihood, has_mle in resampled(fit, how.count, how.seed, batch=batch):
        best, *others = (
            maximise(
                predict,
                likelihood,
                np.tile(start, (has_mle.size, 1)),
                problem.bounds,
                tolerance=tolerance,
                steps=steps,
            )
            for start in starts
        )
        z, converged = best.z, best.converged
        for other in others:
            better = other.loglik > best.loglik + 10 * tolerance
            z[better], converged[better] = other.z[better], other.converged[better]
        if fit.candidate.model.is_cornered:  # the search stops on a corner, but finds no level
            converged = np.isfinite(best.loglik)
        fitted.append(problem.in_order(z)[converged & has_mle])
        done += has_mle.size
        progress(done / how.count)
    return np.vstack(fitted)


def _surrogate(
    fit: Fit, precision: Precision, how: Resampling, exact: Predictor, tick: Tick
) -> tuple[Predictor, bool]:
    """A quick predictor that is right where the resamples' fits lie, and whether that is in doubt.

    Each round refits some resamples with it, and then checks and teaches it at the outlying ones.
    """
    scatter = scale_of(spread_of(fit), fit.family) if not fit.candidate.dispersion else 1.0
    information = precision.information / scatter + np.eye(fit.z.size) / WIDEST_CLOUD**2
    random = np.random.default_rng(how.seed)
    cloud = random.multivariate_normal(
        fit.rough_z, np.linalg.inv(information), CLOUD, method="eigh"
    )
    surrogate = Surrogate(exact, np.clip(np.vstack([fit.rough_z, cloud]), *fit.problem.bounds))

    def predict(z: Array) -> Array:
        tick()
        return np.minimum(surrogate.predict(z), 40)

    likelihood = likelihood_of(fit.trials, fit.rough_designs, fit.family)
    curvature = likelihood.score_and_curvature(exact(fit.rough_z[None]))[1] / scatter
    scouts = Resampling(count=min(how.count, SCOUTS), seed=how.seed)
    for _ in range(ROUNDS):
        z = _refitted(fit, precision, scouts, predict, no_progress, is_costly=False)
        if not len(z):
            break
        truth, guess = surrogate.check(z, CHECKS)
        if (np.sqrt(((truth - guess) ** 2 * curvature).sum(axis=1)) < CLOSE_ENOUGH).all():
            return predict, False
    return predict, True
