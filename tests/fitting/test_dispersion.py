"""Counts that spread more widely than binomial or Poisson ones, on simulated trials."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import betabinom, nbinom
from simulated import (
    DAYS,
    OFFERED,
    SA,
    TH,
    in_groups,
    lost,
    most_likely,
    share_eaten,
    type2_trials,
    words,
)

from crawling import compare, fit


def wide(seed=1, **more):
    return type2_trials(np.random.default_rng(seed), rho=0.15, **more)


def pearson(trials, sa, th):
    share = share_eaten(OFFERED, sa=sa, th=th)
    return (trials["eaten"] - OFFERED * share) / np.sqrt(OFFERED * share * (1 - share))


def test_robust_errors_are_hc3_about_the_plain_estimates():
    trials = wide()
    plain = fit(trials, model="TYPE2", boot=0, dispersion="NONE")
    with pytest.warns(UserWarning, match="overdispersed.*robust"):
        robust = fit(trials, model="TYPE2", boot=0)
    assert (robust.estimates, robust.loglik) == (plain.estimates, plain.loglik)
    assert robust.aicc == plain.aicc and robust.overdispersed

    sa, th = robust.estimates.values()
    share, step = share_eaten(OFFERED, sa=sa, th=th), 1e-6
    slopes = np.column_stack(
        [
            (share_eaten(OFFERED, sa=sa * (1 + step), th=th) - share) / (sa * step),
            (share_eaten(OFFERED, sa=sa, th=th * (1 + step)) - share) / (th * step),
        ]
    )
    rows = slopes * np.sqrt(OFFERED / (share * (1 - share)))[:, None]
    bread = np.linalg.inv(rows.T @ rows)
    leverage = np.diag(rows @ bread @ rows.T)
    meat = (rows.T * (pearson(trials, sa, th) / (1 - leverage)) ** 2) @ rows
    assert list(robust.errors.values()) == approx(np.sqrt(np.diag(bread @ meat @ bread)), rel=1e-3)
    assert robust.dispersion == approx((pearson(trials, sa, th) ** 2).sum() / 46)


def test_ordinary_counts_are_treated_as_with_none():
    trials = type2_trials(np.random.default_rng(1))
    robust, plain = fit(trials, boot=0), fit(trials, boot=0, dispersion="NONE")
    assert not robust.overdispersed and "QAICc" not in robust.report
    assert (robust.errors, robust.weights) == (plain.errors, plain.weights)


def test_the_weights_are_those_of_qaicc():
    found = fit(wide(), boot=0)
    models = found.table("MODELS")
    k = models["K"] + 1  # the spread is estimated too
    qaicc = -2 * models["LOGLIK"] / found.dispersion + 2 * k + 2 * k * (k + 1) / (48 - k - 1)
    weights = np.exp(-(qaicc - qaicc.min()) / 2)
    assert list(found.weights.values()) == approx(weights / weights.sum())
    assert "ΔQAICc" in words(found)


def test_fitted_counts_are_beta_binomial():
    trials = wide()

    def loglik(sa, th, rho):
        share, size = share_eaten(OFFERED, sa=sa, th=th), 1 / rho - 1
        return betabinom.logpmf(trials["eaten"], OFFERED, share * size, (1 - share) * size).sum()

    best, highest = most_likely(loglik, [SA, TH, 0.15])
    found = fit(trials, model="TYPE2", dispersion="FITTED", boot=0)
    assert found.estimates == approx(dict(zip(["SA", "TH", "RHO"], best, strict=True)), rel=1e-3)
    assert found.loglik == approx(highest, abs=1e-5)


def test_fitted_counts_with_replacement_are_negative_binomial():
    trials = type2_trials(np.random.default_rng(2), replaced=True, size=5)

    def loglik(sa, th, size):
        mean = DAYS * sa * OFFERED / (1 + sa * th * OFFERED)
        return nbinom.logpmf(trials["eaten"], size, size / (size + mean)).sum()

    best, highest = most_likely(loglik, [SA, TH, 5])
    found = fit(trials, model="TYPE2", dispersion="FITTED", replaced=True, boot=0)
    assert found.estimates == approx(dict(zip(["SA", "TH", "SIZE"], best, strict=True)), rel=1e-3)
    assert found.loglik == approx(highest, abs=1e-5)


def test_counts_with_no_spread_put_rho_on_its_bound():
    trials = {"density": OFFERED, "eaten": np.round(OFFERED * share_eaten(OFFERED)), "days": DAYS}
    found = fit(trials, model="TYPE2", dispersion="FITTED", boot=99)
    assert found.estimates["RHO"] == 0 and "not overdispersed" in words(found)
    assert found.loglik == approx(fit(trials, model="TYPE2", boot=0).loglik, abs=1e-4)
    assert "0 to 0" not in found.report


@pytest.mark.slow
def test_equal_groups_are_seldom_told_apart():
    """tests/benchmarks/verify_fitting.py measures the levels closely."""
    alarms = {"ROBUST": 0, "NONE": 0}
    for seed in range(30):
        trials = in_groups(wide(2 * seed), wide(2 * seed + 1))
        for dispersion in alarms:
            found = compare(trials, by="kind", model="TYPE2", boot=0, dispersion=dispersion)
            alarms[dispersion] += found.pvalue < 0.05
    assert alarms["ROBUST"] <= 4 and alarms["NONE"] >= 10


def test_nothing_is_concluded_from_tests_that_ignore_the_spread():
    found = compare(in_groups(wide(0), wide(1)), "kind", boot=0, dispersion="NONE")
    assert "support no firm conclusion" in words(found) and "use DISPERSION=ROBUST" in words(found)


def test_each_group_has_its_own_dispersion():
    trials = in_groups(type2_trials(np.random.default_rng(1)), wide())
    found = compare(trials, "kind", model="TYPE2", boot=0)
    for name, group in found.groups.items():
        own = {"eaten": trials["eaten"][trials["kind"] == name]}
        assert group.dispersion == approx((pearson(own, *group.estimates.values()) ** 2).sum() / 46)


@pytest.mark.slow
def test_julianos_test_allows_for_the_spread():
    """With TYPE1 the share eaten is the same at every density."""
    alarms = {"ROBUST": 0, "NONE": 0}
    for seed in range(15):
        eaten = lost(np.random.default_rng(seed), OFFERED, np.full(48, 0.4), rho=0.2)
        for dispersion in alarms:
            trials = {"density": OFFERED, "eaten": eaten}
            found = fit(trials, model="TYPE1", boot=0, dispersion=dispersion)
            alarms[dispersion] += "no evidence for either type" not in words(found)
    assert alarms["ROBUST"] <= 3 and alarms["NONE"] >= 5


def test_one_models_misfit_is_not_simply_called_overdispersion():
    trials = type2_trials(np.random.default_rng(1), th=0.05)
    assert not fit(trials, boot=0).overdispersed
    assert "or TYPE1 is the wrong curve" in words(fit(trials, model="TYPE1", boot=0))
