"""Beta-binomial and negative binomial counts, for DISPERSION=FITTED.

Both are written with θ, which is ρ/(1 − ρ) for the one and 1/k for the other, so that at θ = 0
they are exactly the binomial and the Poisson, and have the same constant.
"""

from abc import abstractmethod
from dataclasses import dataclass, field, replace
from typing import ClassVar, Self

import numpy as np
from scipy.special import digamma, exprel, gammaln

from crawling.basics.declare import Range, Variable
from crawling.basics.numerics import Array
from crawling.fitting.families import Binomial, Family, Poisson, Supply
from crawling.trials.dataset import Trials

LARGEST_ETA = 300  # θ over the chance of escape stays finite
STIRLING_STEP = 0.01  # below it, a difference of two gammaln would lose digits
SERIES_REACH = 1e-4  # two terms of a power series in less are good to eight digits

RHO = Variable(
    name="RHO",
    default=0.0,
    unit="",
    meaning="correlation among the fates of the prey in one trial",
    range=Range(0, 0.999),
)
# The search moves in 1/k, so that it can reach Poisson counts at 0.
SIZE = Variable(name="SIZE", default=0.0, unit="", meaning="k of the negative binomial")


@dataclass(frozen=True, kw_only=True)
class Dispersed(Family):
    """A family with a coefficient θ for its spread, which is 0 until `at` gives it a value."""

    theta: Array = field(default_factory=lambda: np.zeros(1), compare=False)

    dispersion: ClassVar[Variable]

    def at(self, theta: Array) -> Self:
        return replace(self, theta=theta)

    def theta_of(self, dispersion: Array) -> Array:
        """From the value of its coefficient in the search."""
        return dispersion

    @abstractmethod
    def derivatives(
        self, outcome: Array, size: Array, predicted: Array
    ) -> tuple[Array, Array, Array]:
        """The score and the curvature in ln η, and the score in θ."""

    def score_and_curvature(
        self, outcome: Array, size: Array, predicted: Array
    ) -> tuple[Array, Array]:
        return self.derivatives(outcome, size, predicted)[:2]


@dataclass(frozen=True, kw_only=True)
class BetaBinomial(Dispersed, Binomial):
    supply: Supply = Supply.DEPLETED
    name = "beta-binomial"
    dispersion = RHO

    def theta_of(self, dispersion: Array) -> Array:
        return dispersion / (1 - dispersion)

    def variance(self, trials: Trials, predicted: Array) -> Array:
        rho = self.theta / (1 + self.theta)
        return super().variance(trials, predicted) * (1 + rho * np.maximum(trials.offered - 1, 0))

    def loglik(self, outcome: Array, size: Array, predicted: Array) -> Array:
        eta, theta = np.minimum(np.exp(predicted), LARGEST_ETA), self.theta
        chance, spared = -np.expm1(-eta), size - outcome
        terms = outcome * np.log(chance) + log_rising(theta / chance, outcome)
        terms += log_rising(theta * np.exp(eta), spared) - spared * eta
        return terms - log_rising(theta, size)

    def derivatives(
        self, outcome: Array, size: Array, predicted: Array
    ) -> tuple[Array, Array, Array]:
        predicted, theta = np.minimum(predicted, np.log(LARGEST_ETA)), self.theta
        eta, elasticity = np.exp(predicted), self.supply.elasticity(predicted)
        chance, escape, spared = -np.expm1(-eta), np.exp(-eta), size - outcome
        of_eaten = log_rising_slope(theta / chance, outcome) / chance
        of_spared = log_rising_slope(theta / escape, spared) / escape
        # Prey whose fates are tied count as fewer independent ones.
        eaten, spared = outcome - theta * of_eaten, spared - theta * of_spared
        curvature = spared * eta + eaten * elasticity * np.maximum(elasticity + eta - 1, 0)
        by_theta = of_eaten + of_spared - log_rising_slope(theta, size)
        return eaten * elasticity - spared * eta, np.maximum(curvature, 0), by_theta


@dataclass(frozen=True, kw_only=True)
class NegativeBinomial(Dispersed, Poisson):
    supply: Supply = Supply.REPLACED
    name = "negative binomial"
    dispersion = SIZE

    def variance(self, trials: Trials, predicted: Array) -> Array:
        mean = self.mean(trials, predicted)
        return mean * (1 + self.theta * mean)

    def loglik(self, outcome: Array, size: Array, predicted: Array) -> Array:
        mean = np.exp(predicted) * size
        growth = np.log1p(self.theta * mean)
        terms = outcome * (predicted - growth) - mean / exprel(growth)
        return terms + log_rising(self.theta, outcome)

    def derivatives(
        self, outcome: Array, size: Array, predicted: Array
    ) -> tuple[Array, Array, Array]:
        mean, theta = np.exp(predicted) * size, self.theta
        excess = theta * mean
        safe = np.maximum(excess, SERIES_REACH)
        bend = np.where(
            excess < SERIES_REACH,
            1 / 2 - 2 * excess / 3,
            (np.log1p(safe) - safe / (1 + safe)) / safe**2,
        )
        by_theta = log_rising_slope(theta, outcome) - outcome * mean / (1 + excess)
        curvature = mean / (1 + excess) * (1 + theta * outcome) / (1 + excess)
        return (outcome - mean) / (1 + excess), curvature, by_theta + mean**2 * bend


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
