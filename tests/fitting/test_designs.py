"""Groups, trends and controls, on simulated trials."""

import numpy as np
import pytest
import reference
from pytest import approx
from scipy.stats import binom, chi2, norm
from simulated import (
    DAYS,
    OFFERED,
    SA,
    TH,
    in_groups,
    lost,
    most_likely,
    saved,
    share_eaten,
    type2_trials,
    words,
)

from crawling import compare, fit

PLAIN = {"model": "TYPE2", "boot": 0, "dispersion": "NONE"}


def groups(*handling_times):
    random = np.random.default_rng(4)
    return in_groups(*(type2_trials(random, th=th) for th in handling_times))


def loglik(trials, **values):
    share = share_eaten(trials["density"], **values)
    return binom.logpmf(trials["eaten"], trials["density"], share).sum()


def test_pvalue_is_the_likelihood_ratio_test(shell):
    trials = groups(TH, 1.2 * TH)
    is_a = trials["kind"] == "a"

    def apart(sa_a, th_a, sa_b, th_b):
        return loglik(trials, sa=np.where(is_a, sa_a, sa_b), th=np.where(is_a, th_a, th_b))

    _, together = most_likely(lambda sa, th: loglik(trials, sa=sa, th=th), [SA, TH])
    _, separate = most_likely(apart, [SA, TH, SA, TH])
    shell(f"FIT {saved(trials)} BY=kind MODEL=TYPE2 BOOT=0 DISPERSION=NONE")
    assert shell.value("PVALUE") == approx(chi2.sf(2 * (separate - together), 2), rel=1e-3)


def test_a_shared_variable_is_one_coefficient():
    trials = groups(TH, 1.3 * TH)
    is_a = trials["kind"] == "a"
    (sa, th_a, th_b), highest = most_likely(
        lambda sa, a, b: loglik(trials, sa=sa, th=np.where(is_a, a, b)), [SA, TH, TH]
    )
    _, together = most_likely(lambda sa, th: loglik(trials, sa=sa, th=th), [SA, TH])
    found = compare(trials, by="kind", shared="SA", **PLAIN)
    assert found.groups["a"].estimates == approx({"SA": sa, "TH": th_a}, rel=1e-3)
    assert found.groups["b"].estimates == approx({"SA": sa, "TH": th_b}, rel=1e-3)
    assert found.loglik == approx(highest, abs=1e-5)
    assert found.pvalue == approx(chi2.sf(2 * (highest - together), 1), rel=1e-3)


def test_every_pair_has_a_wald_test_with_holms_correction():
    found = compare(groups(TH, 1.15 * TH, 1.4 * TH), by="kind", **PLAIN)
    table = found.table("DIFFERENCES")
    rows = table["VARIABLE"] == "TH"
    p = []
    for group, less in zip(table["GROUP"][rows], table["LESS"][rows], strict=True):
        one, other = found.groups[group], found.groups[less]
        difference = one.estimates["TH"] - other.estimates["TH"]
        p.append(2 * norm.sf(abs(difference) / np.hypot(one.errors["TH"], other.errors["TH"])))
    assert len(p) == 3 and table["P"][rows] == approx(p)
    holm = np.minimum(np.maximum.accumulate(np.sort(p) * [3, 2, 1]), 1)
    assert table["HOLM"][rows][np.argsort(p)] == approx(holm)

    ratio = np.flatnonzero(table["VARIABLE"] == "SA/TH")[0]
    sa, th = found.groups[table["GROUP"][ratio]].estimates.values()
    assert table["GROUP_VALUE"][ratio] == approx(sa / th)


def test_several_columns_make_a_group_of_each_combination():
    trials = groups(TH, TH, TH, 3 * TH)
    trials["sex"] = np.where(np.isin(trials["kind"], ["a", "b"]), "f", "m")
    trials["size"] = np.where(np.isin(trials["kind"], ["a", "c"]), "small", "large")
    crossed, named = compare(trials, ["sex", "size"], **PLAIN), compare(trials, "kind", **PLAIN)
    assert len(crossed.groups) == 4 and crossed.loglik == approx(named.loglik)
    assert "The difference is clear in TH" in words(crossed)


def test_groups_that_are_alike_are_not_said_to_be_equal():
    found = compare(groups(TH, TH), by="kind", **PLAIN)
    assert found.pvalue > 0.05 and "do not show that the groups differ" in words(found)


def warmed():
    offered, warmth = np.tile(OFFERED, 2), np.tile([10, 14, 20, 24], 24)
    mass = np.tile([1, 2, 8], 32)
    share = share_eaten(offered, sa=3 * np.exp(0.08 * (warmth - 17)), th=0.03 * mass**-0.5)
    eaten = lost(np.random.default_rng(5), offered, share)
    return {"density": offered, "eaten": eaten, "days": DAYS, "Temp": warmth, "Mass": mass}


def test_slopes_are_exponential_or_power_laws_about_the_mean():
    trials = warmed()
    warmth, mass = trials["Temp"] - 17, trials["Mass"] / 16 ** (1 / 3)  # the geometric mean
    (sa, th, rise, fall), highest = most_likely(
        lambda sa, th, b, c: loglik(trials, sa=sa * np.exp(b * warmth), th=th * mass**-c),
        [3, 0.02, 0.08, 0.5],
    )
    keys = {"slope": ["SA~Temp", "TH~log(Mass)"], **PLAIN}
    found = fit(trials, **keys)
    assert list(found.estimates.values()) == approx([sa, th, rise, -fall], rel=1e-3)
    assert found.loglik == approx(highest, abs=1e-5)
    assert "SA rises with Temp. TH falls as Mass rises." in words(found)

    moved = fit(trials, at={"Temp": 20, "Mass": 1}, **keys)
    assert moved.inputs["SA"] == approx(sa * np.exp(3 * rise), rel=1e-3)
    assert moved.inputs["TH"] == approx(th * 16 ** (fall / 3), rel=1e-3)
    with pytest.warns(UserWarning, match="SA is extrapolated"):
        fit(trials, at="Temp=30", **keys)


def with_controls(deaths):
    """Six designs with one predator, and the same with none."""

    def shares(sa, th, deaths):
        def losses(n):
            return sa * n / (1 + sa * th * n) + deaths * n

        fed = [1 - reference.prey_left(losses, n, DAYS) / n for n in OFFERED[::8]]
        return np.concatenate([np.repeat(fed, 8), np.full(48, -np.expm1(-deaths * DAYS))])

    offered = np.tile(OFFERED, 2)
    eaten = lost(np.random.default_rng(6), offered, shares(SA, TH, deaths))
    predators = np.repeat([1, 0], 48)
    return {"density": offered, "eaten": eaten, "predators": predators, "days": DAYS}, shares


def test_controls_give_the_preys_own_death_rate():
    trials, shares = with_controls(0.6)
    found = fit(trials, controls="USE", **PLAIN)
    assert found.estimates == approx({"SA": SA, "TH": TH, "DEATHS": 0.6}, rel=0.25)

    def at(values):
        return binom.logpmf(trials["eaten"], trials["density"], shares(*values)).sum()

    best = np.array(list(found.estimates.values()))
    assert found.loglik == approx(at(best), abs=1e-3)
    assert all(at(best * (1 + move)) < at(best) for move in [*np.eye(3) / 100, *-np.eye(3) / 100])


def test_controls_are_set_aside_with_a_warning_if_prey_died_in_them():
    trials, _ = with_controls(0.6)
    with pytest.warns(UserWarning, match="CONTROLS=USE"):
        found = fit(trials, **PLAIN)
    assert found.estimates == fit(trials, where="predators=1", **PLAIN).estimates
    assert "CONTROLS=USE" not in fit(with_controls(0)[0], **PLAIN).report


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("SHARED=SA", "needs BY="),
        ("BY=Mass MODEL=TYPE2 SHARED=SA,TH", "nothing to differ in"),
        ("BY=Mass MODEL=TYPE2 SHARED=Q", "not estimated"),
        ("AT=Temp=20", "needs SLOPE="),
        ("SLOPE=SA", "SA~Temperature"),
        ("SLOPE=SA~Depth", "Depth"),
        ("SLOPE=SA~days", "the same in every trial"),
        ("SLOPE=SA~Temp SLOPE=sa~temp", "twice"),
        ("SLOPE=SA~Temp AT=Mass=2", "no SLOPE has"),
        ("SLOPE=SA~Temp AT=Temp=1000", "too far outside"),
        ("SLOPE=SA~Temp BY=Temp", "the same throughout group"),
        ("INTERFERE=HASSELL", "different numbers of predators"),
        ("FREE=SA,CI", "INTERFERE=BEDDINGTON"),
        ("CONTROLS=USE", "no predator"),
        ("MODEL=TYPE2 START=STARVED", "MODEL=HOLLING"),
        ("FREE=VR START=STARVED CONTROLS=USE", "cannot go with"),
        ("FREE=VR START=-1", "hunger in grams"),
        ("DISPERSION=FITTED REPS=4", "the count of every trial"),
    ],
)
def test_keys_that_cannot_go_together_are_refused_by_name(shell, keys, cause):
    assert cause in shell.refuses(f"FIT {saved(warmed())} {keys}")
