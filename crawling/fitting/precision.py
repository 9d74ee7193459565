"""How well a fit is determined: its standard errors, and the coefficients that have none."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from crawling.basics.numerics import Array, Mask
from crawling.fitting import subjects
from crawling.fitting.candidate import Role
from crawling.fitting.coordinates import BOUND_REACH
from crawling.fitting.estimate import Fit
from crawling.fitting.information import observed_information
from crawling.fitting.likelihood import likelihood_of
from crawling.fitting.prediction import Tick, predictor
from crawling.fitting.residuals import (
    residuals_of,
    scale_of,
    spread_of,
    variance_inflation,
    weighted,
)
from crawling.fitting.search import Likelihood, Predictor, jacobian
from crawling.fitting.significance import basis, leverage

VAGUE = 10  # a standard error this many times a variable's size means that it is not identified
KINKED = 0.3  # a move of one standard error should cost about 0.5 in log-likelihood
MOST_STRETCH = 4  # more means that one subject decides something alone
FLAT = 1e-14  # the least information in any direction, as a share of the usual


@dataclass(frozen=True, kw_only=True)
class Precision:
    """The arrays have a value, or a row, for each coefficient."""

    covariance: Array  # of the values; NaN for a coefficient that has no standard error
    freedom: float  # for Student's t; infinite where the normal distribution is used
    on_bound: Mask
    unidentified: Mask
    kinked: bool  # the curvature at the maximum says nothing of the likelihood around it
    underdetermined: bool  # there are fewer designs than coefficients
    widening: Array  # how many times too narrow a plain percentile interval would be
    stretch: float  # the same for resamples of subjects, which are too few to have tails
    by_subject: Array | None  # how far leaving out each subject moves the values
    slopes: Array  # of ln η by z, for each design
    information: Array  # in z, as the search sees it

    @property
    def errors(self) -> Array:
        return np.sqrt(np.diag(self.covariance))


def precision_of(fit: Fit, *, robust: bool, widen: bool, tick: Tick) -> Precision:
    """Errors from the observed information, or if `robust` from the sandwich.

    If `widen`, bootstrap intervals are to allow for the smallness of the sample.
    """
    problem, z, coordinates = fit.problem, fit.z, fit.problem.coordinates
    predict = predictor(problem, fit.designs, fine=True, tick=tick)
    likelihood = likelihood_of(fit.trials, fit.designs, fit.family)
    predicted = predict(z[None])
    slopes = jacobian(predict, z[None], predicted, problem.bounds[1])[0]
    information = (slopes * likelihood.score_and_curvature(predicted)[1]) @ slopes.T
    slopes = slopes[:, : fit.designs.count]

    on_bound = coordinates.on_bound(z)
    inside = ~on_bound
    observed = observed_information(
        predict, likelihood, z, bounds=problem.bounds, inside=inside, expected=information
    )
    is_maximum = (np.linalg.eigvalsh(observed[np.ix_(inside, inside)]) > 0).all()
    covariance = _inverse(observed if is_maximum else information, inside)
    scale = scale_of(spread_of(fit), fit.family) if fit.family.has_scale else 1.0
    of_counts = problem.with_role(Role.DISPERSION)
    underdetermined = fit.designs.count < (~of_counts).sum()
    # An upper bound is where we stopped the search, so it cannot pin the other variables down.
    movable = inside | ((z > problem.bounds[1] - BOUND_REACH) & ~of_counts)
    unidentified = _vague(fit, scale * covariance) | _vague(
        fit, scale * _inverse(information, movable)
    )
    unidentified = (unidentified | underdetermined) & ~of_counts
    kinked = False
    may_kink = fit.candidate.model.is_cornered or not fit.candidate.model.takes_arrays
    if may_kink and inside.any() and not unidentified.any():
        cost = _cost_of_one_error(predict, likelihood, z, problem.bounds, scale * covariance)
        kinked = cost / scale < KINKED

    spare = max(spread_of(fit).freedom, 1)
    sandwich, widening = _sandwich(fit, slopes, inside)
    widening = widening * _t_over_z(spare) if widen else np.ones(z.size)
    moves, stretch = None, 1.0
    if fit.trials.subject is not None:
        spare = subjects.fewest_subjects(fit.trials) - 1
        moves, stretch = _jackknife(fit, slopes, inside)
        sandwich, widening, stretch = moves.T @ moves, np.ones(z.size), stretch * _t_over_z(spare)
    if robust:
        covariance = sandwich
        unidentified |= _vague(fit, covariance)
    to_values = np.where(on_bound | unidentified | kinked, np.nan, coordinates.derivative(z))
    return Precision(
        covariance=covariance * np.outer(to_values, to_values),
        freedom=spare if robust or fit.candidate.dispersion else math.inf,
        on_bound=on_bound,
        unidentified=unidentified,
        kinked=kinked,
        underdetermined=bool(underdetermined),
        widening=widening,
        stretch=stretch,
        by_subject=None if moves is None else moves * to_values,
        slopes=slopes,
        information=information,
    )


def _t_over_z(freedom: float) -> float:
    return float(stdtrit(freedom, 0.975) / ndtri(0.975))


def _inverse(information: Array, inside: Mask) -> Array:
    """The covariance of z: 0 for what lies on a bound, and huge in a flat direction."""
    matrix = information[np.ix_(inside, inside)]
    scale = np.sqrt(np.maximum(np.abs(np.diag(matrix)), 1e-30))
    scales = np.outer(scale, scale)
    strengths, directions = np.linalg.eigh(matrix / scales)
    covariance = np.zeros(information.shape)
    inverse = (directions / np.maximum(strengths, FLAT)) @ directions.T
    covariance[np.ix_(inside, inside)] = inverse / scales
    return covariance


def _vague(fit: Fit, covariance: Array) -> Mask:
    coordinates = fit.problem.coordinates
    values = np.abs(coordinates.values_of(fit.z))
    size = np.where(coordinates.logarithmic, values, np.maximum(values, coordinates.typical))
    return np.sqrt(np.abs(np.diag(covariance))) * coordinates.derivative(fit.z) > VAGUE * size


def _sandwich(fit: Fit, slopes: Array, inside: Mask) -> tuple[Array, Array]:
    """The HC3 covariance of z, and how many times its errors exceed those of HC0.

    Resampling reproduces HC0, which is too small where a few trials carry much of the weight.
    """
    residuals = residuals_of(fit)
    rows = (
        slopes.T[fit.designs.of_trial]
        * np.sqrt(residuals.weight / variance_inflation(fit))[:, None]
    )
    influence = rows @ _inverse(rows.T @ rows, inside)
    ratios = residuals.sandwich_ratio(leverage(rows[:, inside]))
    covariance = (influence.T * ratios) @ influence
    plain = (residuals.squares / residuals.count) @ influence**2
    widening = np.sqrt(np.diag(covariance) / np.where(plain > 0, plain, 1))
    return covariance, np.maximum(widening, 1)


def _jackknife(fit: Fit, slopes: Array, inside: Mask) -> tuple[Array, float]:
    """How far leaving out each subject moves z, and how many times those moves exceed CR0's.

    Resampling the subjects reproduces CR0.
    """
    residuals, subject = residuals_of(fit), np.asarray(fit.trials.subject)
    rows = weighted(fit, slopes.T)
    directions = basis(rows[:, inside])
    moves = subjects.jackknife(directions, residuals.pearson, subject)
    plain = sum(
        (np.bincount(subject, each * residuals.pearson) ** 2).sum() for each in directions.T
    )
    ratio = math.sqrt((moves**2).sum() / plain) if plain else 1.0
    return moves @ directions.T @ rows @ _inverse(rows.T @ rows, inside), min(ratio, MOST_STRETCH)


def _cost_of_one_error(
    predict: Predictor, likelihood: Likelihood, z: Array, bounds: Array, covariance: Array
) -> float:
    """The least log-likelihood that a coefficient loses by a standard error, on its worse side."""
    inside = np.diag(covariance) > 0
    moves = covariance[inside] / np.sqrt(np.diag(covariance)[inside])[:, None]
    sides = [likelihood.loglik(predict(np.clip(z + sign * moves, *bounds))) for sign in (1, -1)]
    return float((likelihood.loglik(predict(z[None])) - np.min(sides, axis=0)).min())
