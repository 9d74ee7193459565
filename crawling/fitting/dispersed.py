"""Beta-binomial and negative binomial counts, for DISPERSION=FITTED.

Both are written with θ, which is ρ/(1 − ρ) for the one and 1/k for the other, so that at θ = 0
they are exactly the binomial and the Poisson, and have the same constant.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import digamma, exprel, gammaln

from crawling.basics.numerics import Array, Indices
from crawling.fitting.likelihood import elasticity, summed

LARGEST_ETA = 300  # θ over the chance of escape stays finite
STIRLING_STEP = 0.01  # below it, a difference of two gammaln would lose digits
SERIES_REACH = 1e-4  # two terms of a power series in less are good to eight digits


@dataclass(frozen=True, kw_only=True)
class DispersedCounts:
    """Trials with the same design and count are of one kind. The kinds are sorted by design.

    A prediction is ln η for each design, and then θ for each.
    """

    design: Indices  # of each kind
    eaten: Array
    exposure: Array
    repeats: Array  # [sample, kind]
    replaced: bool

    def samples(self, rows: Indices) -> Self:
        return self if len(self.repeats) == 1 else replace(self, repeats=self.repeats[rows])

    def _eta_and_theta(self, predicted: Array) -> tuple[Array, Array]:
        log_eta, theta = np.split(predicted, 2, axis=1)
        eta = np.exp(log_eta) if self.replaced else np.minimum(np.exp(log_eta), LARGEST_ETA)
        return eta[:, self.design], np.maximum(theta, 0)[:, self.design]

    def loglik(self, predicted: Array) -> Array:
        eta, theta = self._eta_and_theta(predicted)
        eaten = self.eaten
        if self.replaced:
            mean = eta * self.exposure
            growth = np.log1p(theta * mean)
            terms = eaten * (np.log(eta) - growth) - mean / exprel(growth)
            terms += log_rising(theta, eaten)
        else:
            chance, spared = -np.expm1(-eta), self.exposure - eaten
            terms = eaten * np.log(chance) + log_rising(theta / chance, eaten)
            terms += log_rising(theta * np.exp(eta), spared) - spared * eta
            terms -= log_rising(theta, self.exposure)
        return summed(self.repeats * terms)

    def score_and_curvature(self, predicted: Array) -> tuple[Array, Array]:
        """The curvature in θ is estimated by the square of its score."""
        eta, theta = self._eta_and_theta(predicted)
        derivatives = self._negative_binomial if self.replaced else self._beta_binomial
        by_log_eta, curvature, by_theta = derivatives(eta, theta)
        firsts = np.flatnonzero(np.diff(self.design, prepend=-1))

        def by_design(*parts: Array) -> Array:
            return np.hstack([np.add.reduceat(self.repeats * part, firsts, 1) for part in parts])

        squares = np.minimum(np.abs(by_theta), 1e100) ** 2
        return by_design(by_log_eta, by_theta), by_design(curvature, squares)

    def _negative_binomial(self, eta: Array, theta: Array) -> tuple[Array, Array, Array]:
        mean = eta * self.exposure
        excess = theta * mean
        safe = np.maximum(excess, SERIES_REACH)
        bend = np.where(
            excess < SERIES_REACH,
            1 / 2 - 2 * excess / 3,
            (np.log1p(safe) - safe / (1 + safe)) / safe**2,
        )
        by_theta = log_rising_slope(theta, self.eaten) - self.eaten * mean / (1 + excess)
        curvature = mean / (1 + excess) * (1 + theta * self.eaten) / (1 + excess)
        return (self.eaten - mean) / (1 + excess), curvature, by_theta + mean**2 * bend

    def _beta_binomial(self, eta: Array, theta: Array) -> tuple[Array, Array, Array]:
        chance, escape, spared = -np.expm1(-eta), np.exp(-eta), self.exposure - self.eaten
        of_eaten = log_rising_slope(theta / chance, self.eaten) / chance
        of_spared = log_rising_slope(theta / escape, spared) / escape
        # Prey whose fates are tied count as fewer independent ones.
        eaten, spared = self.eaten - theta * of_eaten, spared - theta * of_spared
        ratio = elasticity(eta)
        curvature = spared * eta + eaten * ratio * np.maximum(ratio + eta - 1, 0)
        by_theta = of_eaten + of_spared - log_rising_slope(theta, self.exposure)
        return eaten * ratio - spared * eta, np.maximum(curvature, 0), by_theta


def log_rising(step: Array, count: Array) -> Array:
    """The sum of ln(1 + j·step) over j from 0 to count − 1."""
    start = 1 / np.maximum(step, 1e-100)
    total = gammaln(start + count) - gammaln(start) - count * np.log(start)
    small = step < STIRLING_STEP
    if small.any():
        start, count = start[small], np.broadcast_to(count, step.shape)[small]
        end = start + count
        correction = (1 / end - 1 / start) / 12 - (1 / end**3 - 1 / start**3) / 360
        total[small] = (end - 0.5) * np.log1p(count / start) - count + correction
    return total


def log_rising_slope(step: Array, count: Array) -> Array:
    """The derivative of `log_rising` by its step: the sum of j/(1 + j·step)."""
    start = 1 / np.maximum(step, 1e-100)
    exact = start * (count - start * (digamma(start + count) - digamma(start)))
    series = count * (count - 1) * (1 / 2 - step * (2 * count - 1) / 6)
    return np.where(step * count < SERIES_REACH, series, exact)
