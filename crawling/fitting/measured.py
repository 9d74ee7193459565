"""Errors in proportion to what was measured: for amounts, and for prey that multiply.

A count knows its own variance, but these have a scale, which is estimated from the residuals.
Their log-likelihood is a quasi-likelihood: minus half the deviance, which is the same in any unit.
"""

from dataclasses import dataclass

import numpy as np

from crawling.basics.numerics import Array, Mask
from crawling.fitting.families import Family, Supply, exposure
from crawling.trials.dataset import Trials

LARGEST_FALL = 100  # of ln N in a trial, or the largest rise


@dataclass(frozen=True, kw_only=True)
class Gamma(Family):
    """The amount eaten has a constant coefficient of variation. It may be 0."""

    name = "gamma"
    has_scale = True

    def variance(self, trials: Trials, predicted: Array) -> Array:
        return self.mean(trials, predicted) ** 2

    def outcome_and_size(self, trials: Trials) -> tuple[Array, Array]:
        return trials.eaten / exposure(trials), np.ones(trials.offered.size)

    def loglik(self, outcome: Array, size: Array, predicted: Array) -> Array:
        mean = self.supply.per_exposure(predicted)
        return -outcome / mean - size * np.log(mean)

    def score_and_curvature(
        self, outcome: Array, size: Array, predicted: Array
    ) -> tuple[Array, Array]:
        mean, elasticity = self.supply.per_exposure(predicted), self.supply.elasticity(predicted)
        return elasticity * (outcome / mean - size), size * elasticity**2

    def constant(self, trials: Trials) -> Array:
        """A zero has no deviance, and any constant will do for it."""
        outcome = self.outcome_and_size(trials)[0]
        return 1 + np.log(np.where(outcome > 0, outcome, 1))


@dataclass(frozen=True, kw_only=True)
class Lognormal(Family):
    """The logarithm of the prey left is normal.

    The prediction is η = ln(N0/N) itself, which is negative where the prey gained on the predators.
    """

    supply: Supply = Supply.DEPLETED
    name = "lognormal"
    has_scale = True

    def link(self, eta: Array) -> Array:
        return np.clip(eta, -LARGEST_FALL, LARGEST_FALL)

    def mean(self, trials: Trials, predicted: Array) -> Array:
        """The net loss of prey in the median trial."""
        return -trials.offered * np.expm1(-predicted)

    def mean_slope(self, trials: Trials, predicted: Array) -> Array:
        return trials.offered * np.exp(-predicted)

    def variance(self, trials: Trials, predicted: Array) -> Array:
        return self.mean_slope(trials, predicted) ** 2

    def deviation(self, trials: Trials, predicted: Array) -> Array:
        """Measured in ln N, and brought back to prey by the slope of the mean."""
        fall = self.outcome_and_size(trials)[0]
        return (fall - predicted) * self.mean_slope(trials, predicted)

    def outcome_and_size(self, trials: Trials) -> tuple[Array, Array]:
        return -np.log1p(-trials.eaten / trials.offered), np.ones(trials.offered.size)

    def loglik(self, outcome: Array, size: Array, predicted: Array) -> Array:
        return outcome * predicted - size * predicted**2 / 2

    def score_and_curvature(
        self, outcome: Array, size: Array, predicted: Array
    ) -> tuple[Array, Array]:
        return outcome - size * predicted, size * np.ones_like(predicted)

    def constant(self, trials: Trials) -> Array:
        return -(self.outcome_and_size(trials)[0] ** 2) / 2

    def has_mle(self, outcome: Array, size: Array) -> Mask:
        return size.sum(axis=-1) > 0
