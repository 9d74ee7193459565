"""Amounts, prey that multiply, and the same answer in any units."""

from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from simulated import (
    DAYS,
    SA,
    TH,
    in_groups,
    interfering_trials,
    most_likely,
    share_eaten,
    type2_trials,
    words,
)
from simulated_designs import GROWTH, amounts, growing, share_left

from crawling import CrawlingError, compare, fit

QUICK = {"model": "TYPE2", "boot": 0}


def in_unit(trials, factor):
    return trials | {
        name: trials[name] * factor for name in {"density", "eaten", "alive"} & {*trials}
    }


def relative_errors(found):
    return {name: found.errors[name] / abs(value) for name, value in found.estimates.items()}


def test_amounts_have_the_estimates_of_a_gamma_likelihood():
    trials = amounts(np.random.default_rng(1))

    def loglik(sa, th):
        mean = trials["density"] * share_eaten(trials["density"], sa=sa, th=th, effort=DAYS / 4)
        return stats.gamma.logpdf(trials["eaten"], 25, scale=mean / 25).sum()

    found = fit(trials, amount=True, **QUICK)
    assert list(found.estimates.values()) == approx(most_likely(loglik, [SA, TH])[0], rel=1e-4)
    assert found.dispersion == approx(0.2**2, rel=0.4) and not found.overdispersed


def test_a_zero_amount_counts_towards_the_mean():
    trials = {"density": [2, 2, 2, 4, 4, 4], "eaten": [0, 0.3, 0.9, 0, 0, 2.4]}
    found = fit(trials, amount=True, replaced=True, model="TYPE1", boot=0)
    assert found.estimates["SA"] == approx(0.2)


@pytest.mark.parametrize("replaced", [False, True])
@pytest.mark.parametrize("factor", [1e-8, 1e5])
def test_nothing_depends_on_the_unit_of_an_amount(replaced, factor):
    random = np.random.default_rng(2)
    trials = in_groups(
        *(amounts(random, replaced=replaced, zeros=0.05, th=th) for th in (TH, 2 * TH))
    )
    keys = {
        "by": "kind",
        "amount": True,
        "replaced": replaced,
        "boot": 40,
        "model": "TYPE1,TYPE2,IVLEV",
    }
    one, other = compare(trials, **keys), compare(in_unit(trials, factor), **keys)
    assert other.pvalue == approx(one.pvalue, rel=1e-2)
    assert other.table("DIFFERENCES")["P"] == approx(one.table("DIFFERENCES")["P"], rel=1e-2)
    a, b = one.groups["a"], other.groups["a"]
    assert b.weights == approx(a.weights, abs=1e-3)
    assert relative_errors(b) == approx(relative_errors(a), rel=1e-2)
    for name, value in a.estimates.items():
        ends = np.array(b.intervals[name]) / b.estimates[name]
        assert ends == approx(np.array(a.intervals[name]) / value, rel=1e-2)


def test_the_one_test_that_depends_on_the_unit_is_said_to():
    trials = in_groups(*(amounts(np.random.default_rng(seed), replaced=True) for seed in (1, 2)))
    keys = {"by": "kind", "amount": True, "replaced": True, "model": "TYPE3", "boot": 0}
    with pytest.warns(UserWarning, match="SA is the attack rate at a density of 1"):
        one, other = compare(trials, **keys), compare(in_unit(trials, 1e-6), **keys)
    assert other.pvalue == approx(one.pvalue, rel=1e-2)
    assert other.table("DIFFERENCES")["P"][1:3] == approx(
        one.table("DIFFERENCES")["P"][1:3], rel=0.01
    )


@pytest.mark.parametrize(
    ("seed", "dispersion"),
    [
        (0, "ROBUST"),
        *(
            pytest.param(*each, marks=pytest.mark.slow)
            for each in product(range(1, 5), ("ROBUST", "FITTED"))
        ),
    ],
)
def test_errors_do_not_depend_on_the_units_of_area_and_time(seed, dispersion):
    random = np.random.default_rng(seed)
    trials = interfering_trials(random, "HASSELL", 0.5)
    keys = {"model": "TYPE3", "interfere": "HASSELL", "boot": 0, "dispersion": dispersion}
    usual = fit(trials, **keys)
    arena, stretch = 10 ** random.uniform(-6, 3), 10 ** random.uniform(-3, 3)
    other = fit(trials | {"days": DAYS * stretch}, arena=arena, **keys)
    assert other.loglik == approx(usual.loglik, abs=1e-4)
    assert other.errors["TH"] / stretch == approx(usual.errors["TH"], rel=0.01)
    for name in ("Q", "MI"):
        assert other.errors[name] == approx(usual.errors[name], rel=0.01)


def test_amounts_are_suspected_by_their_values_or_by_their_spread():
    trials = amounts(np.random.default_rng(1))
    whole = {
        name: np.round(values, 0 if name != "days" else 9)
        for name, values in in_unit(trials, 1000).items()
    }
    for each in (trials, whole):
        with pytest.warns(UserWarning, match="give AMOUNT=YES"):
            fit(each, **QUICK)
    assert "AMOUNT" not in fit(type2_trials(np.random.default_rng(1), rho=0.15), **QUICK).report


@pytest.mark.parametrize(
    "headings", [("Mass offered (g)", "Mass eaten (g)"), ("initial_weight_mg", "consumed_mg")]
)
def test_headings_of_masses_are_read_as_amounts(headings):
    trials = amounts(np.random.default_rng(1))
    renamed = dict(zip([*headings, "days"], trials.values(), strict=True))
    found = fit(renamed, amount=True, **QUICK)
    assert found.estimates == fit(trials, amount=True, **QUICK).estimates
    assert "this fit is wrong" not in words(found)


@pytest.mark.slow
def test_growing_prey_have_the_estimates_of_least_squares_in_their_logarithm():
    trials = growing(np.random.default_rng(1), times=1)
    offered, predators = trials["density"], trials["predators"]
    assert (trials["alive"] > offered)[predators == 1].any()

    def loglik(sa, th, growth):
        left = offered * share_left(offered, predators, increase=growth, sa=sa, th=th)
        return -(np.log(trials["alive"] / left) ** 2).sum()

    found = fit(trials, controls="GROW", **QUICK)
    assert list(found.estimates.values()) == approx(
        most_likely(loglik, [SA, TH, GROWTH])[0], rel=1e-3
    )
    other = fit(in_unit(trials, 1e4), controls="GROW", **QUICK)
    assert relative_errors(other) == approx(relative_errors(found), rel=1e-3)


def test_growing_prey_give_back_the_truth_and_residuals_in_standard_deviations():
    found = fit(growing(np.random.default_rng(1), sd=0.002), controls="GROW", **QUICK)
    assert list(found.estimates.values()) == approx([SA, TH, GROWTH], rel=0.01)
    assert found.dispersion**0.5 == approx(0.002, rel=0.3)
    assert found.table("RESIDUALS")["RESIDUAL"].std() == approx(1, rel=0.1)


def test_growing_prey_are_refused_without_the_key_which_the_refusal_gives():
    with pytest.raises(CrawlingError, match="give CONTROLS=GROW"):
        fit(growing(np.random.default_rng(1)), controls="USE")


def test_a_trial_with_no_prey_left_is_said_to_be_moved():
    trials = growing(np.random.default_rng(1))
    trials["alive"][0] = 0
    with pytest.warns(UserWarning, match="No prey were left in 1 row"):
        assert np.isfinite(fit(trials, controls="GROW", **QUICK).errors["SA"])
