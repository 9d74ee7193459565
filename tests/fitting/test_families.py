"""Each family of errors against SciPy's distribution of the same name."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from crawling.fitting.dispersed import BetaBinomial, NegativeBinomial
from crawling.fitting.families import Binomial, Poisson
from crawling.trials.dataset import trials_of

OFFERED, EATEN = np.array([3, 10, 40, 200]), np.array([0, 10, 13, 21])
ETA = np.array([0.3, 2.5, 0.4, 0.1])
SHARE, MEAN = 1 - np.exp(-ETA), 2 * ETA
RHO, K = 0.2, 4
DISTRIBUTIONS = [
    (Binomial(), stats.binom(OFFERED, SHARE)),
    (Poisson(), stats.poisson(MEAN)),
    (
        BetaBinomial().at(np.full(4, RHO / (1 - RHO))),
        stats.betabinom(OFFERED, SHARE * (1 / RHO - 1), (1 - SHARE) * (1 / RHO - 1)),
    ),
    (NegativeBinomial().at(np.full(4, 1 / K)), stats.nbinom(K, K / (K + MEAN))),
]
FAMILIES = [family for family, _ in DISTRIBUTIONS]


def trials_for(family):
    return trials_of(offered=OFFERED, eaten=EATEN, days=2, replaced=isinstance(family, Poisson))


@pytest.mark.parametrize(("family", "distribution"), DISTRIBUTIONS)
def test_mean_variance_and_likelihood(family, distribution):
    trials, predicted = trials_for(family), np.log(ETA)
    assert family.mean(trials, predicted) == approx(distribution.mean())
    assert family.variance(trials, predicted) == approx(distribution.var())
    loglik = family.loglik(*family.outcome_and_size(trials), predicted) + family.constant(trials)
    assert loglik == approx(distribution.logpmf(EATEN))


@pytest.mark.parametrize("family", FAMILIES)
def test_the_score_and_the_slope_of_the_mean_are_derivatives(family):
    trials, predicted, step = trials_for(family), np.log(ETA), 1e-5
    data = family.outcome_and_size(trials)
    rise = family.loglik(*data, predicted + step) - family.loglik(*data, predicted - step)
    score, curvature = family.score_and_curvature(*data, predicted)
    assert score == approx(rise / (2 * step), rel=1e-5) and (curvature >= 0).all()
    rise = family.mean(trials, predicted + step) - family.mean(trials, predicted - step)
    assert family.mean_slope(trials, predicted) == approx(rise / (2 * step))


@pytest.mark.parametrize("family", [Binomial(), Poisson()])
def test_new_means_have_the_mean_and_the_variance_asked_for(family):
    trials = trials_for(family).only(np.array([2, 3]))
    drawn = family.draw(np.random.default_rng(1), trials, np.array([2.0, 9.0]), 20_000)
    assert drawn.mean(axis=0) == approx([13, 21], rel=0.01)
    assert drawn.var(axis=0) == approx([2, 9], rel=0.05)
