"""The maximum-likelihood fit of one model to one set of trials, and how well it is determined."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, Mask
from crawling.fitting import likelihood
from crawling.fitting.likelihood import MOST_DESIGNS, Pooled, log_likelihood, pool
from crawling.fitting.problem import Candidate, Predictor, Problem, scales_of
from crawling.fitting.search import gradient_and_information, jacobian, maximise, simplex
from crawling.trials.dataset import Trials

NEVER = -200  # a ln η below this stands for no attacks at all
VAGUE = 10  # a standard error this many times a variable's size means that it is not identified


@dataclass(frozen=True)
class Fit:
    problem: Problem
    trials: Trials
    z: Array
    rough: Pooled  # the data as the search and the bootstrap see them
    rough_z: Array  # the top of that likelihood
    other_start: Array  # a moderate guess, for resamples that would stick on a plateau
    loglik: float
    errors: Array  # standard errors; NaN on a bound, or where there is none
    on_bound: Mask
    unidentified: Mask
    kinked: Mask  # where the curvature at the top says nothing of the likelihood around it
    chi_squared: float

    @property
    def values(self) -> Array:
        return self.problem.values_of(self.z)

    @property
    def spare(self) -> int:
        """Degrees of freedom."""
        return self.trials.eaten.size - self.z.size

    @property
    def aic(self) -> float:
        return 2 * self.z.size - 2 * self.loglik

    @property
    def aicc(self) -> float:
        k = self.z.size
        return self.aic + 2 * k * (k + 1) / (self.spare - 1) if self.spare > 1 else math.inf


def hopeless(eaten: Array, size: Array, replaced: bool) -> Mask:
    """For each sample, whether the likelihood has no top at all."""
    return (eaten.sum(axis=-1) == 0) | (not replaced and (eaten == size).all(axis=-1))


def estimate(candidate: Candidate, trials: Trials, tick: Callable[[], None]) -> Fit | None:
    """None if the search does not converge."""
    data = pool(trials)
    if hopeless(data.eaten, data.size, data.replaced)[0]:
        raise CrawlingError(
            "every prey was eaten in every trial, so no rate can be estimated; offer more prey"
            if trials.eaten.any()
            else "no prey were eaten in any trial, so there is nothing to fit"
        )
    rough = pool(trials, merged=True) if data.density.size > MOST_DESIGNS else data
    problem = Problem(*candidate, scales_of(rough), float(trials.offered.max()))
    quick, exact = problem.predictor(rough, False, tick), problem.predictor(data, True, tick)

    starts = _starts(problem, quick, rough)
    found = maximise(
        quick, rough, starts, problem.bounds, 1e-8, 300 if problem.model.fitting else 60
    )
    rough_z = in_order(problem, found.z[[found.loglik.argmax()]])
    top = maximise(exact, data, rough_z, problem.bounds, 1e-10, 100)
    if not top.converged[0] and math.isfinite(top.loglik[0]):
        top = simplex(exact, data, top.z[0], problem.bounds)
    z = in_order(problem, top.z)[0]
    log_eta = exact(z[None])
    # Where the model allows no attacks at all there is no slope to climb, and no top either.
    if not top.converged[0] or not (log_eta > NEVER)[data.eaten > 0].all():
        return None
    on_bound = (np.abs(z - problem.bounds) < 1e-9).any(axis=0)
    errors, unidentified, kinked = _errors(problem, exact, data, z, on_bound)
    return Fit(
        problem,
        trials,
        z,
        rough,
        rough_z[0],
        starts[0],
        float(top.loglik[0]) + likelihood.constant(trials),
        errors,
        on_bound,
        unidentified,
        kinked,
        likelihood.pearson(trials, log_eta[0, data.design_of]),
    )


def swappable(problem: Problem) -> list[int]:
    """The places of two free variables that the curve cannot tell apart."""
    pair = problem.model.fitting.swappable if problem.model.fitting else ()
    places = [at for at, each in enumerate(problem.free) if each.label in pair]
    return places if len(places) == 2 else []


def in_order(problem: Problem, z: Array) -> Array:
    """Of two such variables, call the larger the first."""
    if not (pair := swappable(problem)):
        return z
    values, ordered = problem.values_of(z), z.copy()
    values[:, pair] = np.sort(values[:, pair])[:, ::-1]
    ordered[:, pair] = problem.z_of(values)[:, pair]
    return ordered


def _starts(problem: Problem, predict: Predictor, data: Pooled) -> Array:
    """Starting points, with the likeliest first."""
    fitting, count = problem.model.fitting, len(problem.free)
    guesses, keep = problem.guesses, len(problem.guesses)
    if not fitting or {each.label for each in problem.free} != set(fitting.free):
        # Nothing is known of these variables but their present size, so look widely around it.
        powers = [power * np.eye(count) for power in (-4, -2, -1, -0.3, 0.3, 1, 2, 4)]
        powers.append(np.random.default_rng(1973).uniform(-3, 3, (16 * count, count)))
        guesses = np.vstack([guesses, problem.typical * 10 ** np.vstack(powers)])
        keep = 12 if fitting else 2 + count
    z = np.unique(problem.z_of(guesses), axis=0)
    return z[np.argsort(-log_likelihood(data, predict(z)), kind="stable")[:keep]]


def _errors(
    problem: Problem, predict: Predictor, data: Pooled, z: Array, on_bound: Mask
) -> tuple[Array, Mask, Mask]:
    """Standard errors from the observed information; and which variables are vague, or kinked."""
    errors, vague = np.full(z.size, np.nan), np.zeros(z.size, dtype=bool)
    log_eta = predict(z[None])
    slopes = jacobian(predict, z[None], log_eta, problem.bounds[1])
    expected = gradient_and_information(data, log_eta, slopes)[1][0]
    values = np.abs(problem.values_of(z))
    size = np.where(problem.logarithmic, values, np.maximum(values, problem.typical))

    def spread(information: Array, which: Mask) -> Array:
        """Of the z, with a flat direction given a huge variance."""
        matrix = information[np.ix_(which, which)]
        scale = np.sqrt(np.maximum(np.abs(np.diag(matrix)), 1e-30))
        strengths, directions = np.linalg.eigh(matrix / np.outer(scale, scale))
        return np.sqrt((directions**2 / np.maximum(strengths, 1e-14)).sum(axis=1)) / scale

    if on_bound.all():
        return errors, vague, vague
    stretch, loose = problem.stretch(z), ~on_bound
    vague[loose] = spread(expected, loose) * stretch[loose] > VAGUE * size[loose]
    if data.density.size < z.size:  # fewer designs than variables
        vague[:] = True
    observed = _observed_information(predict, data, z, problem.bounds, loose)
    positive = np.linalg.eigvalsh(observed[np.ix_(loose, loose)]).min() > 0
    errors[loose] = spread(observed if positive else expected, loose) * stretch[loose]
    vague |= errors > VAGUE * size
    kinked = np.zeros(z.size, dtype=bool)
    if not problem.model.fitting and not vague.any():
        # One standard error either way should cost about a half in log-likelihood.
        covariance = np.linalg.pinv((observed if positive else expected)[np.ix_(loose, loose)])
        moves = np.zeros((loose.sum(), z.size))
        moves[:, loose] = covariance / np.sqrt(np.maximum(np.diag(covariance), 1e-300))[:, None]
        sides = [np.clip(z + sign * moves, *problem.bounds) for sign in (1, -1)]
        lower = np.min([log_likelihood(data, predict(side)) for side in sides], axis=0)
        kinked[loose] = log_likelihood(data, log_eta) - lower < 0.3
    return np.where(vague | kinked.any(), np.nan, errors), vague, kinked


def _observed_information(
    predict: Predictor, data: Pooled, z: Array, bounds: Array, loose: Mask
) -> Array:
    step = 1e-3
    centre = np.where(loose, np.clip(z, bounds[0] + 2 * step, bounds[1] - 2 * step), z)
    moves = step * np.diag(loose)
    information = np.zeros((z.size, z.size))
    for i in range(z.size):
        for j in range(i + 1):
            corners = [centre + a * moves[i] + b * moves[j] for a, b in product((1, -1), repeat=2)]
            logliks = np.maximum(log_likelihood(data, predict(np.array(corners))), -1e100)
            information[i, j] = information[j, i] = logliks @ [-1, 1, 1, -1] / (2 * step) ** 2
    return information
