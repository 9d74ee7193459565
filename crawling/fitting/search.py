"""Maximise many likelihoods at once: one for each starting point, or for each resample.

The method is Gauss-Newton with Levenberg and Marquardt's damping, inside bounds. SciPy's optimisers
take one problem at a time, and would spend nearly all of a bootstrap on their own bookkeeping.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, Self

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask

Predictor = Callable[[Array], Array]  # from rows of z to rows of what the likelihood needs

DIFFERENCE = 1e-6  # in z, for derivatives
LEVEL = 1e-3  # at a maximum, no one variable promises more log-likelihood than this
ROUNDING = 1e-15  # a log-likelihood cannot show a gain that is a smaller share of itself
POOR_GAIN = 0.3  # a step that keeps less of its promise makes the next more cautious


class Likelihood(Protocol):
    """One sample of data or many, as the search sees them. A prediction has a row for each."""

    def loglik(self, predicted: Array) -> Array:
        """For each row, without the constant. It is -inf where the model has no answer."""

    def score_and_curvature(self, predicted: Array) -> tuple[Array, Array]:
        """The derivative by each column, and about minus the second, which is never negative."""

    def samples(self, rows: Indices) -> Self:
        """Those of these rows. A single sample serves for every row."""


@dataclass(frozen=True, kw_only=True)
class Optima:
    """Each array has a row for each search."""

    z: Array
    loglik: Array  # without its constant
    converged: Mask


def jacobian(
    predict: Predictor, z: Array, predicted: Array, highest: Array, difference: float = DIFFERENCE
) -> Array:
    """The derivatives of the predictions, as [row, coefficient, column]."""
    rows, count = z.shape
    steps = np.where(z + difference > highest, -difference, difference)[..., None]
    moved = predict((z[:, None] + steps * np.eye(count)).reshape(-1, count))
    slopes = (moved.reshape(rows, count, -1) - predicted[:, None]) / steps
    return np.where(np.isfinite(slopes), slopes, 0)


def gradient_and_information(
    likelihood: Likelihood, predicted: Array, slopes: Array
) -> tuple[Array, Array]:
    """Of the log-likelihood in z, for each row. `slopes` is the Jacobian."""
    score, curvature = likelihood.score_and_curvature(predicted)
    gradient = (slopes * score[:, None]).sum(axis=2)
    return gradient, (slopes * curvature[:, None]) @ slopes.transpose(0, 2, 1)


def maximise(
    predict: Predictor,
    likelihood: Likelihood,
    start: Array,
    bounds: Array,
    *,
    tolerance: float,
    steps: int,
    difference: float = DIFFERENCE,
) -> Optima:
    """Stop each row when its next step promises less than `tolerance` in log-likelihood.

    Any columns of `start` beyond those of `bounds` are given to `predict`, and never moved.
    """
    lowest, highest = bounds
    rows, count = len(start), len(lowest)
    z, held = start[:, :count].copy(), start[:, count:]

    def predictor(own: Indices) -> Predictor:
        """For one z of each of these rows, or several of each in turn."""
        if not held.size:
            return predict
        return lambda z: predict(np.hstack([z, held[own].repeat(len(z) // own.size, axis=0)]))

    predicted = predict(start).copy()
    loglik = likelihood.loglik(predicted)
    gradient, information = np.zeros((rows, count)), np.zeros((rows, count, count))
    damping, converged = np.full(rows, 1e-6), np.zeros(rows, dtype=bool)
    going = moved = np.flatnonzero(np.isfinite(loglik))
    for _ in range(steps):
        if moved.size:
            # Resamples all start from one point, and so share their first derivatives.
            are_alike = not held.size and (z[moved] == z[moved[0]]).all()
            distinct = moved[:1] if are_alike else moved
            slopes = jacobian(
                predictor(distinct), z[distinct], predicted[distinct], highest, difference
            )
            gradient[moved], information[moved] = gradient_and_information(
                likelihood.samples(moved), predicted[moved], slopes
            )
        step, promise, steepest = _step(
            z[going], gradient[going], information[going], damping[going], bounds
        )
        done = promise < tolerance + ROUNDING * np.abs(loglik[going])
        converged[going[done]] = steepest[done] < max(LEVEL, 50 * tolerance)
        going, step, promise = going[~done], step[~done], promise[~done]
        if not going.size:
            break
        tried = np.clip(z[going] + step, lowest, highest)
        tried_predicted = predictor(going)(tried)
        tried_loglik = likelihood.samples(going).loglik(tried_predicted)
        gain = tried_loglik - loglik[going]
        damping[going] = _next_damping(damping[going], gain, promise)
        better = gain > 0
        moved = going[better]
        z[moved] = tried[better]
        predicted[moved] = tried_predicted[better]
        loglik[moved] = tried_loglik[better]
    return Optima(z=z, loglik=loglik, converged=converged)


def _step(
    z: Array, gradient: Array, information: Array, damping: Array, bounds: Array
) -> tuple[Array, Array, Array]:
    """The next step, the gain that it promises, and about the most that one variable could gain."""
    movable = ~(((z <= bounds[0]) & (gradient < 0)) | ((z >= bounds[1]) & (gradient > 0)))
    gradient = np.where(movable, gradient, 0)
    information = np.where(movable[:, None] & movable[..., None], information, 0)
    diagonal = np.einsum("ijj->ij", information)
    # Half the gradient keeps a step along a plateau to about 2, and vanishes at the maximum.
    brake = np.abs(gradient) / 2 + 1e-12
    system = information + (brake + damping[:, None] * diagonal)[..., None] * np.eye(z.shape[1])
    step = np.linalg.solve(system, gradient[..., None])[..., 0]
    steepest = (gradient * (gradient / (diagonal + brake))).max(axis=1)
    return step, (gradient * step).sum(axis=1) / 2, steepest


def _next_damping(damping: Array, gain: Array, promise: Array) -> Array:
    eased = np.maximum(damping / np.where(gain > promise, 10, 3), 1e-12)
    return np.where(gain < POOR_GAIN * promise, np.maximum(6 * damping, 1e-5), eased)


def simplex(predict: Predictor, likelihood: Likelihood, start: Array, bounds: Array) -> Optima:
    """A slow search that needs no derivatives, for a likelihood with kinks or steps in it."""
    from scipy.optimize import minimize

    def negative_loglik(z: Array) -> float:
        return min(-float(likelihood.loglik(predict(z[None]))[0]), 1e300)

    steps = np.diag(np.where(start + 0.1 > bounds[1], -0.1, 0.1))
    corners = np.clip(np.vstack([start, start + steps]), *bounds)
    options = {"xatol": 1e-2, "fatol": 1e-6, "initial_simplex": corners}
    found = minimize(negative_loglik, start, method="Nelder-Mead", bounds=bounds.T, options=options)
    return Optima(
        z=found.x[None], loglik=np.array([-found.fun]), converged=np.array([found.success])
    )
