"""A trend in the prey's own deaths is not credited to feeding."""

import numpy as np
from pytest import approx
from scipy import stats
from simulated import words
from simulated_designs import DEATHS_SLOPE, share_left, warm_controls

from crawling import fit

QUICK = {"model": "TYPE2", "boot": 0}


def warm(**truth):
    return warm_controls(np.random.default_rng(1), **truth)


def test_a_slope_on_deaths_has_the_likelihood_of_the_differential_equation():
    trials = warm()
    found = fit(trials, controls="USE", slope="DEATHS~T", **QUICK)
    values = found.estimates
    deaths = values["DEATHS"] * np.exp(values["DEATHS~T"] * (trials["T"] - 17.5))
    left = share_left(
        trials["density"], trials["predators"], increase=-deaths, sa=values["SA"], th=values["TH"]
    )
    assert found.loglik == approx(
        stats.binom.logpmf(trials["eaten"], trials["density"], 1 - left).sum(), abs=1e-3
    )
    assert values["DEATHS~T"] == approx(DEATHS_SLOPE, abs=2 * found.errors["DEATHS~T"])


def test_deaths_that_rise_with_warmth_are_not_called_a_rise_in_feeding():
    for controls, advice in (("USE", "Add SLOPE"), ("ASIDE", "Add CONTROLS=USE SLOPE")):
        report = words(fit(warm(deaths_slope=0.15), controls=controls, slope="SA~T", **QUICK))
        assert "do not show that SA changes with T" in report and "SA rises" not in report
        assert f'{advice}="DEATHS~T"' in report


def test_a_true_trend_in_feeding_is_still_credited():
    report = words(fit(warm(deaths_slope=0, sa_slope=0.08), controls="USE", slope="SA~T", **QUICK))
    assert "SA rises with T" in report and "own death rate changes" not in report
    report = words(fit(warm(sa_slope=0.08), controls="USE", slope="SA~T", **QUICK))
    assert "With DEATHS free to follow T too, SA changes with T as well" in report


def test_controls_at_one_temperature_are_said_to_show_nothing():
    trials = warm(deaths_slope=0)
    trials["T"] = np.where(trials["predators"] == 0, 15, trials["T"])
    assert "Every control has T = 15" in words(fit(trials, controls="USE", slope="SA~T", **QUICK))


def test_feeding_that_rises_with_warmth_is_not_called_a_rise_in_deaths():
    trials = warm(deaths_slope=0, sa_slope=0.15)
    report = words(fit(trials, controls="USE", slope="DEATHS~T", **QUICK))
    assert "do not show that DEATHS changes with T" in report and 'Add SLOPE="SA~T"' in report
    assert "DEATHS rises with T" in words(fit(warm(), controls="USE", slope="DEATHS~T", **QUICK))


def test_prey_that_decline_faster_in_the_warm_have_a_growth_that_falls():
    random = np.random.default_rng(2)
    offered, warmth = np.tile([10.0, 20, 40, 80], 12), np.repeat([10, 20, 30], 16)
    predators = np.tile(np.repeat([0, 1], 4), 6)
    left = share_left(offered, predators, increase=-0.1 * np.exp(0.1 * (warmth - 20)))
    alive = offered * left * random.lognormal(0, 0.02, offered.size)
    trials = {"density": offered, "alive": alive, "predators": predators, "T": warmth}
    report = words(fit(trials, controls="GROW", slope="GROWTH~T", **QUICK))
    assert "GROWTH falls as T rises" in report
