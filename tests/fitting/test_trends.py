"""Humps, activation energies, the test for curvature, and a fit at any place on its trend."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom, chi2
from simulated import (
    SA,
    TH,
    arrhenius,
    hump,
    in_groups,
    most_likely,
    saved,
    share_eaten,
    type2_trials,
    warm_trials,
    words,
)

from crawling import compare, fit

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def humped(seed=1, optimum=22):
    return warm_trials(np.random.default_rng(seed), lambda warmth: SA * hump(warmth, optimum))


def loglik(trials, sa, th):
    share = share_eaten(trials["density"], sa=sa, th=th)
    return binom.logpmf(trials["eaten"], trials["density"], share).sum()


def best_hump(trials):
    def of(top, optimum, width, th):
        return loglik(trials, top * np.exp(-(((trials["T"] - optimum) / width) ** 2)), th)

    return most_likely(of, [SA, 22, 12, TH])


def test_a_hump_has_the_optimum_of_a_gaussian_curve_fitted_separately():
    trials = humped()
    (top, optimum, _, _), best = best_hump(trials)
    found = fit(trials, model="TYPE2", slope="SA~hump(T)", boot=199)
    assert found.loglik == approx(best) and not found.curvature
    assert found.derived["SA~T optimum"] == approx(optimum, rel=1e-5)
    lower, upper = found.derived_intervals["SA~T optimum"]
    assert 19 < lower < optimum < upper < 25 and f"SA peaks at T = {optimum:.4g}." in words(found)
    curve = found.table("TRENDS")
    assert curve["VALUE"].max() == approx(top, rel=1e-3) and curve["AT"][[0, -1]].tolist() == [
        10,
        30,
    ]
    assert ((curve["LOWER"] < curve["VALUE"]) & (curve["VALUE"] < curve["UPPER"])).all()
    moved = fit(trials, model="TYPE2", slope="SA~hump(T)", at={"T": 12}, boot=0)
    assert moved.derived["SA~T optimum"] == approx(optimum, rel=1e-5)


def test_an_optimum_beyond_the_trials_is_not_claimed():
    report = words(fit(humped(optimum=33), model="TYPE2", slope="SA~hump(T)", boot=0))
    assert "do not locate an optimum of SA" in report and "peaks" not in report


def test_with_no_bend_the_optimum_is_unbounded():
    trials = warm_trials(np.random.default_rng(2), lambda warmth: SA * np.exp(0.05 * (warmth - 20)))
    found = fit(trials, model="TYPE2", slope="SA~hump(T)", boot=199)
    assert np.isinf(found.derived_intervals["SA~T optimum"]).any()
    assert "SA rises with T. The trials do not locate an optimum" in words(found)


def test_a_straight_trend_through_a_hump_is_tested_by_the_likelihood_ratio():
    trials = humped(optimum=20)
    found = fit(trials, model="TYPE2", slope="SA~T", boot=0)
    p = chi2.sf(2 * (best_hump(trials)[1] - found.loglik), 1)
    assert found.curvature["SA~T"] == approx(p, rel=1e-3) and p < 1e-6
    assert 'Give SLOPE="SA~hump(T)"' in words(found) and "show that SA changes" not in words(found)


def test_the_activation_energy_is_in_electron_volts():
    trials = warm_trials(np.random.default_rng(3), lambda warmth: SA * arrhenius(warmth, 0.65))
    (sa, energy, _), best = most_likely(
        lambda sa, energy, th: loglik(trials, sa * arrhenius(trials["T"], energy), th),
        [SA, 0.6, TH],
    )
    found = fit(trials, model="TYPE2", slope="SA~arrhenius(T)", boot=0)
    assert found.estimates["SA~arrhenius(T)"] == approx(energy, rel=1e-4) == approx(0.65, abs=0.15)
    assert (found.estimates["SA"], found.loglik) == approx((sa, best), rel=1e-4)
    assert "eV" in found.table("ESTIMATES")["UNIT"]
    trials["T"] = trials["T"] * 1.8 + 32
    assert "If it is in °F" in words(fit(trials, model="TYPE2", slope="SA~arrhenius(T)", boot=0))


@pytest.mark.parametrize(
    ("column", "keys", "cause"),
    [
        (lambda t: t + 273.15, 'SLOPE="SA~arrhenius(T)"', "degrees Celsius"),
        (lambda t: 1 + (t > 20), 'SLOPE="SA~hump(T)"', "three different values"),
        (lambda t: t, 'SLOPE="SA~hump(T)" SLOPE=SA~T', "twice"),
        (lambda t: t, 'SLOPE="SA~arrhenius(T)" AT=T=-273.15', "too far outside"),
    ],
)
def test_refusals(shell, column, keys, cause):
    trials = humped()
    name = saved(trials | {"T": column(trials["T"])})
    assert cause in shell.refuses(f"FIT {name} MODEL=TYPE2 {keys}")


def test_each_trend_has_a_panel_that_is_stored(shell):
    shell(f'FIT {saved(humped())} MODEL=TYPE2 SLOPE="SA~hump(T)" SLOPE=TH~T BOOT=20')
    shell("AXIS X3 15 25", "LABEL Y4 Handling", "STORE", "INPUT -PLOT", "RESTORE 1")
    listing = [" ".join(line.split()) for line in shell("AXIS").splitlines()]
    assert listing[3:] == [
        "X3 LINEAR 15 to 25 T",
        "Y3 LINEAR AUTO SA (m²/day)",
        "Y4 LINEAR AUTO Handling",
    ]


def test_the_last_fit_moves_along_its_trend_with_its_resamples():
    trials, keys = humped(), {"model": "TYPE2", "slope": ["SA~hump(T)", "TH~log(T)"], "boot": 30}
    last, there = fit(trials, **keys)._last, fit(trials, at={"T": 27}, **keys)._last
    assert last.columns == {"T": (10, 30)} and last.column_named("t") == "T"
    (moved,), (direct,) = last.at("T", 27).contenders, there.contenders
    assert [moved.inputs[name] for name in moved.free] == approx(
        [direct.inputs[name] for name in ("SA", "TH")], rel=1e-4
    )
    assert moved.resamples() == approx(direct.resamples(), rel=5e-3)
    assert not last.at("T", 27).extrapolated and last.at("T", 31).extrapolated == ("SA", "TH")


@pytest.mark.parametrize("shared", [None, "TH"])
def test_the_last_fit_keeps_each_group(shared):
    random = np.random.default_rng(5)
    trials = in_groups(type2_trials(random, sa=2), type2_trials(random, sa=9))
    found = compare(trials, by="kind", model="TYPE2,TYPE3", shared=shared, boot=30)
    for group, truth in zip(found.groups.values(), (2, 9), strict=True):
        assert group._last.contenders[0].inputs["SA"] == group.estimates["SA"]
        assert all(len(each.resamples()) > 25 for each in group._last.contenders)
        (disc,) = (each for each in group._last.contenders if each.name == "TYPE2")
        assert np.median(disc.resamples(), axis=0)[0] == approx(truth, rel=0.3)
