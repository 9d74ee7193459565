"""The scalar root finder, and the even sample."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from crawling.basics.numerics import find_root, sample_of


def root_and_calls(function, low, high, **more):
    calls = []

    def counted(x):
        calls.append(x)
        return function(x)

    root = find_root(counted, (low, function(low)), (high, function(high)), **more)
    assert all(min(low, high) <= x <= max(low, high) for x in calls)
    return root, len(calls)


@pytest.mark.parametrize(
    ("function", "low", "high", "root", "most_calls"),
    [
        (lambda x: x * x - 2, 0, 5, math.sqrt(2), 12),
        (lambda x: math.cos(x) - x, 1, 0, 0.7390851332151607, 8),
        (lambda x: math.exp(x) - 1e6, 0, 50, math.log(1e6), 20),
        (lambda x: (x - 1) ** 9, 0, 3, 1, 60),  # so flat that only halving helps
        (lambda x: 1.0 if x > 0.3 else -1.0, 0, 1, 0.3, 50),
        (lambda x: x - 1e-20, 0, 1, 1e-20, 80),  # the tolerance is relative
        (lambda x: math.log(x) if x else -math.inf, 0, 7, 1, 12),
    ],
)
def test_known_roots(function, low, high, root, most_calls):
    found, calls = root_and_calls(function, low, high)
    assert found == approx(root, rel=3e-12, abs=0) and calls <= most_calls


def test_a_root_at_an_end_needs_no_call():
    assert root_and_calls(lambda x: x - 2, 2, 5) == root_and_calls(lambda x: x - 2, 0, 2) == (2, 0)


def test_it_stops_after_so_many_calls():
    found, calls = root_and_calls(lambda x: 1.0 if x > 0.3 else -1.0, 0, 1, most=5)
    assert calls == 5 and found == approx(0.3, abs=2**-4)


def test_it_agrees_with_brents_method():
    for scale, power, level in np.random.default_rng(0).uniform(0.1, 5, (100, 3)):

        def curve(x, scale=scale, power=power, level=level):
            return scale * x**power + math.log1p(x) - level

        expected = brentq(curve, 0, 200, xtol=1e-300, rtol=1e-14)
        assert root_and_calls(curve, 0, 200)[0] == approx(expected, rel=1e-11, abs=0)


def test_a_sample_is_spread_over_the_rows_and_columns_of_a_grid():
    rows, columns = np.divmod(sample_of(np.arange(200 * 200), 200), 200)
    assert np.bincount(rows // 50) == approx([50] * 4, abs=2)
    assert np.bincount(columns // 50) == approx([50] * 4, abs=10)
    assert sample_of(np.arange(5), 200).tolist() == [0, 1, 2, 3, 4]
