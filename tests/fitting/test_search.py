"""The search of many likelihoods at once, against SciPy's search of each alone."""

from dataclasses import dataclass

import numpy as np
from pytest import approx
from scipy.optimize import least_squares

from crawling.fitting.search import jacobian, maximise, simplex

TIMES = np.linspace(0, 5, 12)
WIDE = np.array([[-50.0, -50.0], [50.0, 50.0]])


@dataclass
class Normal:
    observed: np.ndarray  # [sample, time]

    def loglik(self, predicted):
        total = -((self.observed - predicted) ** 2).sum(axis=1) / 2
        return np.where(np.isnan(total), -np.inf, total)

    def score_and_curvature(self, predicted):
        return self.observed - predicted, np.ones(predicted.shape)

    def samples(self, rows):
        return self if len(self.observed) == 1 else Normal(self.observed[rows])


def decay(z):
    return z[:, :1] * np.exp(-z[:, 1:] * TIMES)


def noisy(samples):
    return 10 * np.exp(-0.7 * TIMES) + np.random.default_rng(1).normal(size=(samples, TIMES.size))


def by_scipy(observed, bounds):
    found = least_squares(
        lambda z: decay(z[None])[0] - observed, [1, 0.1], bounds=bounds, ftol=1e-14, xtol=1e-14
    )
    return found.x


def search(predict, observed, starts, bounds=WIDE, steps=200):
    return maximise(predict, Normal(observed), starts, bounds, tolerance=1e-12, steps=steps)


def test_each_sample_reaches_the_maximum_that_scipy_finds():
    observed = noisy(20)
    found = search(decay, observed, np.tile([1, 0.1], (20, 1)))
    assert found.converged.all()
    assert found.z == approx(np.array([by_scipy(each, WIDE) for each in observed]), rel=1e-4)


def test_a_maximum_beyond_a_bound_ends_on_it():
    observed, bounds = noisy(5), np.array([[0, 0], [50, 0.4]])
    found = search(decay, observed, np.tile([1, 0.1], (5, 1)), bounds)
    assert found.converged.all() and (found.z[:, 1] == 0.4).all()
    assert found.z == approx(np.array([by_scipy(each, bounds) for each in observed]), rel=1e-4)


def test_a_start_where_the_model_has_no_answer_fails_alone():
    def fussy(z):
        return np.where(z[:, :1] < 0, np.nan, decay(z))

    found = search(fussy, noisy(1), np.array([[-1, 0.1], [1, 0.1]]))
    assert found.converged.tolist() == [False, True]
    assert found.z[1] == approx(by_scipy(noisy(1)[0], WIDE), rel=1e-4)


def test_a_search_that_runs_out_of_steps_has_not_converged():
    assert not search(decay, noisy(1), np.array([[1, 0.1]]), steps=2).converged[0]


def test_the_simplex_finds_the_same_maximum():
    found = simplex(decay, Normal(noisy(1)), np.array([1, 0.1]), WIDE)
    assert found.z[0] == approx(by_scipy(noisy(1)[0], WIDE), rel=1e-2)


def test_the_jacobian_is_that_of_calculus_even_on_an_upper_bound():
    z = np.array([[10, 0.7]])
    exact = np.array([np.exp(-0.7 * TIMES), -10 * TIMES * np.exp(-0.7 * TIMES)])
    assert jacobian(decay, z, decay(z), highest=z[0])[0] == approx(exact, abs=1e-4)
