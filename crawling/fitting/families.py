"""How the prey eaten scatter about a model's prediction: one family for each kind of error.

A model predicts one number η for each design, and its `Supply` of prey turns that into a mean.
The family gives the variance and the likelihood about that mean. Its methods take ln η, which is
called `predicted`, and arrays of any shape.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Enum, auto
from typing import ClassVar

import numpy as np
from scipy.special import gammaln, xlogy

from crawling.basics.declare import Variable
from crawling.basics.numerics import Array, Mask
from crawling.trials.dataset import Trials

LOG_ETA = (-300.0, 40.0)
LARGEST_EXPONENT = 700  # exp of more overflows
TINY = 1e-12


class Supply(Enum):
    """What becomes of the prey during a trial."""

    DEPLETED = auto()  # η is ln(N0/N), so each prey is lost with chance 1 − exp(−η)
    REPLACED = auto()  # η is the attack rate

    def per_exposure(self, predicted: Array) -> Array:
        """The prey lost for each one offered or, if they are replaced, in each predator-day."""
        eta = np.exp(predicted)
        return eta if self is Supply.REPLACED else -np.expm1(-eta)

    def elasticity(self, predicted: Array) -> Array:
        """d ln(prey lost) / d ln η."""
        if self is Supply.REPLACED:
            return np.ones_like(predicted)
        eta = np.exp(predicted)
        return eta / np.expm1(np.minimum(eta, LARGEST_EXPONENT))


def exposure(trials: Trials) -> Array:
    """What a trial's count is in proportion to: the prey offered, or if replaced, predator-days.

    A control with replacement has no predator-days, and takes m²-days in their place.
    """
    if not trials.replaced:
        return trials.offered
    return trials.days * np.where(trials.predators > 0, trials.predators, trials.arena)


@dataclass(frozen=True, kw_only=True)
class Family(ABC):
    supply: Supply

    name: ClassVar[str]
    dispersion: ClassVar[Variable | None] = None  # a coefficient of the spread, if one is fitted
    has_scale: ClassVar[bool] = False  # `variance` is right only up to a factor

    def link(self, eta: Array) -> Array:
        """The prediction that the other methods take."""
        return np.clip(np.log(np.maximum(eta, 0)), *LOG_ETA)

    def mean(self, trials: Trials, predicted: Array) -> Array:
        """The prey lost in one trial."""
        return exposure(trials) * self.supply.per_exposure(predicted)

    def mean_slope(self, trials: Trials, predicted: Array) -> Array:
        """The derivative of the mean by the prediction."""
        return self.mean(trials, predicted) * self.supply.elasticity(predicted)

    @abstractmethod
    def variance(self, trials: Trials, predicted: Array) -> Array:
        """Of the prey lost in one trial."""

    def deviation(self, trials: Trials, predicted: Array) -> Array:
        """How far each row lies above the mean."""
        return trials.eaten - self.mean(trials, predicted)

    def outcome_and_size(self, trials: Trials) -> tuple[Array, Array]:
        """The two numbers that the likelihood needs of each trial.

        Unless a dispersion is fitted, their sums will do for trials that are predicted alike.
        """
        return trials.eaten, exposure(trials)

    @abstractmethod
    def loglik(self, outcome: Array, size: Array, predicted: Array) -> Array:
        """Term by term, without the constant."""

    @abstractmethod
    def score_and_curvature(
        self, outcome: Array, size: Array, predicted: Array
    ) -> tuple[Array, Array]:
        """The derivative of `loglik` by the prediction, and about minus the second."""

    @abstractmethod
    def constant(self, trials: Trials) -> Array:
        """The part of each trial's log-likelihood that no parameter touches."""

    def has_mle(self, outcome: Array, size: Array) -> Mask:
        """For each row of a sample, whether some prey were eaten and not all that could be."""
        some_eaten = outcome.sum(axis=-1) > 0
        if self.supply is Supply.REPLACED:
            return some_eaten
        return some_eaten & (outcome != size).any(axis=-1)

    def draw(
        self, random: np.random.Generator, trials: Trials, variance: Array, samples: int
    ) -> Array:
        """New means of the prey eaten about each row's own, as [sample, row].

        They follow a gamma distribution, or a beta where the prey offered are a ceiling.
        """
        shape, unit = (samples, trials.eaten.size), min(float(trials.eaten.max()), 1)
        variance = np.maximum(variance, TINY * unit**2)
        if self.supply is Supply.REPLACED:
            scale = variance / np.maximum(trials.eaten, TINY * unit)
            return random.gamma(trials.eaten / scale, scale, shape)
        share = np.clip(trials.eaten / trials.offered, TINY, 1 - TINY)
        size = np.maximum(share * (1 - share) * trials.offered**2 / variance - 1, 0.01)
        return trials.offered * random.beta(share * size, (1 - share) * size, shape)


@dataclass(frozen=True, kw_only=True)
class Binomial(Family):
    """Each prey meets its fate independently of the others."""

    supply: Supply = Supply.DEPLETED
    name = "binomial"

    def variance(self, trials: Trials, predicted: Array) -> Array:
        return self.mean(trials, predicted) * np.exp(-np.exp(predicted))

    def loglik(self, outcome: Array, size: Array, predicted: Array) -> Array:
        eta = np.exp(predicted)
        return outcome * np.log(-np.expm1(-eta)) - (size - outcome) * eta

    def score_and_curvature(
        self, outcome: Array, size: Array, predicted: Array
    ) -> tuple[Array, Array]:
        eta, elasticity = np.exp(predicted), self.supply.elasticity(predicted)
        spared = (size - outcome) * eta
        curvature = spared + outcome * elasticity * np.maximum(elasticity + eta - 1, 0)
        return outcome * elasticity - spared, curvature

    def constant(self, trials: Trials) -> Array:
        offered, eaten = trials.offered, trials.eaten
        return gammaln(offered + 1) - gammaln(eaten + 1) - gammaln(offered - eaten + 1)


@dataclass(frozen=True, kw_only=True)
class Poisson(Family):
    """Attacks come at random, at a steady rate."""

    supply: Supply = Supply.REPLACED
    name = "Poisson"

    def variance(self, trials: Trials, predicted: Array) -> Array:
        return self.mean(trials, predicted)

    def loglik(self, outcome: Array, size: Array, predicted: Array) -> Array:
        return outcome * predicted - size * np.exp(predicted)

    def score_and_curvature(
        self, outcome: Array, size: Array, predicted: Array
    ) -> tuple[Array, Array]:
        mean = size * np.exp(predicted)
        return outcome - mean, mean

    def constant(self, trials: Trials) -> Array:
        return xlogy(trials.eaten, exposure(trials)) - gammaln(trials.eaten + 1)
