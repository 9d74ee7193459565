"""Binomial and Poisson counts, whose likelihood needs only the sums in each design.

A model predicts one number η for each design. With depletion η = ln(N0/N), and each prey is lost
with chance 1 − exp(−η). With replacement η is the attack rate, and the count is Poisson.
"""

from dataclasses import dataclass, replace
from typing import Protocol, Self

import numpy as np
from scipy.special import gammaln, xlogy

from crawling.basics.numerics import Array, Indices
from crawling.fitting.designs import Designs, exposure
from crawling.trials.dataset import Trials

LARGEST_EXPONENT = 700  # exp of more overflows


class Counts(Protocol):
    """One sample of counts or many, as the search sees them. A prediction has a row for each."""

    def loglik(self, predicted: Array) -> Array:
        """For each row, without the constant. It is -inf where the model has no answer."""

    def score_and_curvature(self, predicted: Array) -> tuple[Array, Array]:
        """The derivative by each column, and about minus the second, which is never negative."""

    def samples(self, rows: Indices) -> Self:
        """Those of these rows. A single sample serves for every row."""


@dataclass(frozen=True, kw_only=True)
class PooledCounts:
    """The arrays are [sample, design], and a prediction is ln η for each design."""

    eaten: Array
    exposure: Array
    replaced: bool

    def samples(self, rows: Indices) -> Self:
        if len(self.eaten) == 1:
            return self
        return replace(self, eaten=self.eaten[rows], exposure=self.exposure[rows])

    def loglik(self, predicted: Array) -> Array:
        eta = np.exp(predicted)
        if self.replaced:
            terms = self.eaten * predicted - self.exposure * eta
        else:
            terms = self.eaten * np.log(-np.expm1(-eta)) - (self.exposure - self.eaten) * eta
        return summed(terms)

    def score_and_curvature(self, predicted: Array) -> tuple[Array, Array]:
        eta = np.exp(predicted)
        if self.replaced:
            return self.eaten - self.exposure * eta, self.exposure * eta
        spared, ratio = (self.exposure - self.eaten) * eta, elasticity(eta)
        curvature = spared + self.eaten * ratio * np.maximum(ratio + eta - 1, 0)
        return self.eaten * ratio - spared, curvature


def pooled(trials: Trials, designs: Designs) -> PooledCounts:
    return PooledCounts(
        eaten=designs.total(trials.eaten * trials.reps)[None],
        exposure=designs.total(exposure(trials) * trials.reps)[None],
        replaced=trials.replaced,
    )


def summed(terms: Array) -> Array:
    """The log-likelihood of each row of terms."""
    total = terms.sum(axis=-1)
    return np.where(np.isnan(total), -np.inf, total)


def elasticity(eta: Array) -> Array:
    """d ln(chance of being eaten) / d ln η."""
    return eta / np.expm1(np.minimum(eta, LARGEST_EXPONENT))


def constant(trials: Trials) -> float:
    """The part of the log-likelihood that no parameter touches.

    For a row that is a mean it is only approximate, as if each of its trials had that count.
    """
    offered, eaten = trials.offered, trials.eaten
    if trials.replaced:
        terms = xlogy(eaten, exposure(trials)) - gammaln(eaten + 1)
    else:
        terms = gammaln(offered + 1) - gammaln(eaten + 1) - gammaln(offered - eaten + 1)
    return float((terms * trials.reps).sum())


def expected_count(trials: Trials, log_eta: Array) -> Array:
    """The prey lost in one trial, from ln η for each row."""
    eta = np.exp(log_eta)
    return exposure(trials) * (eta if trials.replaced else -np.expm1(-eta))
