"""Climb many likelihoods at once: one for each starting point, or for each resample.

The method is Gauss-Newton with Levenberg and Marquardt's damping, inside bounds. SciPy's optimisers
take one problem at a time, and would spend nearly all of a bootstrap on their own bookkeeping.
"""

from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array, Mask
from crawling.fitting.likelihood import Pooled, log_likelihood, slope_and_curvature
from crawling.fitting.problem import Predictor

DIFFERENCE = 1e-6  # in z, for derivatives
LEVEL = 1e-3  # at a top, no one variable promises more log-likelihood than this


class Optima(NamedTuple):
    z: Array
    loglik: Array  # the log-likelihood, without its constant
    converged: Mask


def jacobian(predict: Predictor, z: Array, log_eta: Array, high: Array) -> Array:
    """The derivatives of ln η, as [row, variable, design]."""
    rows, count = z.shape
    steps = np.where(z + DIFFERENCE > high, -DIFFERENCE, DIFFERENCE)[..., None]
    moved = predict((z[:, None] + steps * np.eye(count)).reshape(-1, count))
    return np.nan_to_num((moved.reshape(rows, count, -1) - log_eta[:, None]) / steps)


def gradient_and_information(data: Pooled, log_eta: Array, slopes: Array) -> tuple[Array, Array]:
    slope, curvature = slope_and_curvature(data, np.nan_to_num(log_eta))
    gradient = (slopes * slope[:, None]).sum(axis=2)
    return gradient, (slopes * curvature[:, None]) @ slopes.transpose(0, 2, 1)


def maximise(
    predict: Predictor, data: Pooled, start: Array, bounds: Array, tolerance: float, most: int
) -> Optima:
    """Stop each row when its next step promises less than `tolerance` in log-likelihood."""
    low, high = bounds
    z, identity = start.copy(), np.eye(start.shape[1])
    log_eta = predict(z)
    loglik = log_likelihood(data, log_eta)
    gradient, information = np.zeros(z.shape), np.zeros((*z.shape, z.shape[1]))
    damping, converged = np.full(len(z), 1e-6), np.zeros(len(z), dtype=bool)
    going = moved = np.flatnonzero(np.isfinite(loglik))
    for _ in range(most):
        if moved.size:
            slopes = jacobian(predict, z[moved], log_eta[moved], high)
            found = gradient_and_information(data.samples(moved), log_eta[moved], slopes)
            gradient[moved], information[moved] = found
        g, here = gradient[going], z[going]
        loose = ~(((here <= low) & (g < 0)) | ((here >= high) & (g > 0)))
        g, h = g * loose, information[going] * loose[:, None] * loose[..., None]
        own = np.einsum("ijj->ij", h)
        # Half the gradient keeps a step along a plateau to about 2, and vanishes at the top.
        brake = np.abs(g) / 2 + 1e-12
        system = h + (brake + damping[going, None] * own)[..., None] * identity
        step = np.linalg.solve(system, g[..., None])[..., 0]
        promise = (g * step).sum(axis=1) / 2

        # Heights carry rounding errors, so a large sum cannot show the smallest gains.
        done = promise < tolerance + 1e-15 * np.abs(loglik[going])
        converged[going[done]] = (g * g / (own + brake)).max(axis=1)[done] < max(
            LEVEL, 50 * tolerance
        )
        going, promise = going[~done], promise[~done]
        if not going.size:
            break
        tried = np.clip(z[going] + step[~done], low, high)
        tried_eta = predict(tried)
        tried_loglik = log_likelihood(data.samples(going), tried_eta)
        gain = tried_loglik - loglik[going]
        damping[going] = np.where(
            gain < 0.3 * promise,
            np.maximum(6 * damping[going], 1e-5),
            np.maximum(damping[going] / np.where(gain > promise, 10, 3), 1e-12),
        )
        better = gain > 0
        moved = going[better]
        z[moved], log_eta[moved], loglik[moved] = (
            tried[better],
            tried_eta[better],
            tried_loglik[better],
        )
    return Optima(z, loglik, converged)


def simplex(predict: Predictor, data: Pooled, start: Array, bounds: Array) -> Optima:
    """A slow search that needs no derivatives, for a likelihood with kinks or steps in it."""
    from scipy.optimize import minimize

    def negative_loglik(z: Array) -> float:
        return min(-float(log_likelihood(data, predict(z[None]))[0]), 1e300)

    steps = np.diag(np.where(start + 0.1 > bounds[1], -0.1, 0.1))
    corners = np.clip(np.vstack([start, start + steps]), *bounds)
    options = {"xatol": 1e-2, "fatol": 1e-6, "initial_simplex": corners}
    found = minimize(negative_loglik, start, method="Nelder-Mead", bounds=bounds.T, options=options)
    return Optima(found.x[None], np.array([-found.fun]), np.array([found.success]))
