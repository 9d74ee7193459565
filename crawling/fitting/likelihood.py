"""The likelihood of counts, pooled over the trials that share a design.

A model predicts one number η for each design. With depletion η = ln(N0/N), and each prey is eaten
with chance 1 − exp(−η). With replacement η is the attack rate, and the count is Poisson.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gammaln, xlogy

from crawling.basics.numerics import Array, Indices
from crawling.trials.dataset import Trials

MOST_DESIGNS = 300  # with more, like designs are merged while searching and resampling


@dataclass(frozen=True)
class Pooled:
    """`eaten` and `size` have a column for each design, and a row for each sample."""

    density: Array  # per m²
    effort: Array  # predator-days per m²
    eaten: Array
    size: Array  # prey offered, or with replacement predator-days
    replaced: bool
    design_of: Indices  # for each trial

    def samples(self, rows: Indices) -> "Pooled":
        if len(self.eaten) == 1:
            return self
        return replace(self, eaten=self.eaten[rows], size=self.size[rows])


def sizes(trials: Trials) -> Array:
    return trials.predator_days if trials.replaced else trials.offered


def pool(trials: Trials, merged: bool = False) -> Pooled:
    density = trials.offered / trials.arena
    effort = np.ones(density.size) if trials.replaced else trials.predator_days / trials.arena
    efforts = _classes(effort, 6 if merged else 0)
    densities = _classes(density, MOST_DESIGNS // (efforts.max() + 1) if merged else 0)
    design_of = _classes(densities * (efforts.max() + 1) + efforts, 0)
    size, eaten = (
        np.bincount(design_of, each).astype(float) for each in (sizes(trials), trials.eaten)
    )

    def mean(values: Array) -> Array:
        return np.bincount(design_of, values * sizes(trials)) / size

    return Pooled(mean(density), mean(effort), eaten[None], size[None], trials.replaced, design_of)


def _classes(values: np.ndarray, most: int) -> Indices:
    """A number for each distinct value, or for at most so many steps on a logarithmic scale."""
    distinct, codes = np.unique(values, return_inverse=True)
    if not most or distinct.size <= most:
        return codes
    logs = np.log(values / distinct[0])
    return np.minimum(logs / logs.max() * most, most - 1).astype(np.intp)


def log_likelihood(data: Pooled, log_eta: Array) -> Array:
    """For each row of ln η, without the constant. It is -inf where the model has no answer."""
    eta = np.exp(log_eta)
    if data.replaced:
        terms = data.eaten * log_eta - data.size * eta
    else:
        terms = data.eaten * np.log(-np.expm1(-eta)) - (data.size - data.eaten) * eta
    return np.nan_to_num(terms.sum(axis=-1), nan=-np.inf, neginf=-np.inf)


def slope_and_curvature(data: Pooled, log_eta: Array) -> tuple[Array, Array]:
    """The first derivative of each term by ln η, and minus the second, which is never negative."""
    eta = np.exp(log_eta)
    if data.replaced:
        return data.eaten - data.size * eta, data.size * eta
    spared, ratio = (data.size - data.eaten) * eta, eta / np.expm1(np.minimum(eta, 700))
    return data.eaten * ratio - spared, spared + data.eaten * ratio * np.maximum(ratio + eta - 1, 0)


def constant(trials: Trials) -> float:
    """The part of the log-likelihood that no parameter touches."""
    n, eaten = trials.offered, trials.eaten
    if trials.replaced:
        return float((xlogy(eaten, trials.predator_days) - gammaln(eaten + 1)).sum())
    return float((gammaln(n + 1) - gammaln(eaten + 1) - gammaln(n - eaten + 1)).sum())


def share_of_size(replaced: bool, log_eta: Array) -> Array:
    """The expected count, for each prey offered or each predator-day."""
    return np.exp(log_eta) if replaced else -np.expm1(-np.exp(log_eta))


def pearson(trials: Trials, log_eta: Array) -> float:
    """χ², from ln η for each trial."""
    mean = sizes(trials) * share_of_size(trials.replaced, log_eta)
    variance = mean if trials.replaced else mean * np.exp(-np.exp(log_eta))
    return float(((trials.eaten - mean) ** 2 / np.maximum(variance, 1e-12)).sum())
