"""The keys that choose the errors: parasitoids, regular feeders, clashes and companions."""

import numpy as np
import pytest
import simulated_designs as simulated
from pytest import approx
from scipy import stats
from simulated import DAYS, OFFERED, SA, TH, in_groups, most_likely, saved, type2_trials

from crawling import CrawlingError, compare, fit, response

QUICK = {"model": "TYPE2", "boot": 0}


def parasitised(sa=SA, th=TH, *, wasps=2, arena=0.5):
    density = OFFERED / arena
    return -np.expm1(-sa * density / (1 + sa * th * density) * DAYS * wasps / OFFERED)


def hosts():
    attacked = np.random.default_rng(1).binomial(OFFERED, parasitised(sa=1))
    return {"hosts": OFFERED, "parasitised": attacked, "days": DAYS, "predators": 2}


def test_hosts_that_are_met_again_follow_the_random_parasitoid_equation():
    def loglik(sa, th):
        return stats.binom.logpmf(hosts()["parasitised"], OFFERED, parasitised(sa, th)).sum()

    estimates, top = most_likely(loglik, [1, TH])
    found = fit(hosts(), reattack=True, arena=0.5, **QUICK)
    assert [*found.estimates.values(), found.loglik] == approx([*estimates, top], rel=1e-4)


def test_a_costly_model_meets_hosts_again_too():
    found = fit(hosts(), reattack=True, model="HOLLING", free="VR", boot=0)
    rates = response(OFFERED, **found.inputs)
    share = -np.expm1(-rates * DAYS * 2 / OFFERED)
    assert found.loglik == approx(stats.binom.logpmf(hosts()["parasitised"], OFFERED, share).sum())


def test_reattack_sets_disc_and_only_when_it_is_given(shell):
    name = saved(hosts())
    for keys, disc in (("REATTACK=YES", -1), ("", -1), ("REATTACK=NO", 1)):
        printed = shell(f"FIT {name} MODEL=TYPE2 BOOT=0 {keys}")
        assert shell.value("DISC") == disc
        assert ("speaks of parasitism" in " ".join(printed.split())) == (not keys)


def test_regular_feeders_are_reported_and_told_apart():
    random = np.random.default_rng(1)
    groups = [simulated.regular_feeders(random, th=th) for th in (2 * TH, 2.4 * TH)]
    with pytest.warns(UserWarning, match="vary less than chance"):
        found = compare(in_groups(*groups), by="kind", **QUICK)
    as_binomial = compare(in_groups(*groups), by="kind", dispersion="NONE", **QUICK)
    assert found.pvalue < 0.001 and as_binomial.pvalue > 0.05


@pytest.mark.parametrize(
    "keys",
    [
        "SUBJECT=x DISPERSION=FITTED",
        "AMOUNT=YES DISPERSION=NONE",
        "CONTROLS=GROW REPLACED=YES",
        "CONTROLS=GROW MODEL=HOLLING FREE=VR",
        "REATTACK=YES REPLACED=YES",
        "REATTACK=YES CONTROLS=USE",
        "REATTACK=YES RECOUNTED=x",
        "RECOUNTED=x START=STARVED",
    ],
)
def test_keys_that_cannot_go_together_are_refused_before_the_file_is_read(keys):
    pairs = [each.split("=") for each in keys.split()]
    with pytest.raises(CrawlingError, match=f"{pairs[0][0]}=.* cannot go with {pairs[1][0]}="):
        fit("no-such-file.csv", **{name.lower(): value for name, value in pairs})


@pytest.mark.parametrize(
    ("draw", "keys"),
    [
        (lambda random: simulated.animals(random, 4, 0.3), "SUBJECT=individual"),
        (simulated.recounted, "RECOUNTED=jar"),
        (simulated.amounts, "AMOUNT=YES"),
        (simulated.growing, "CONTROLS=GROW"),
        (simulated.warm_controls, 'CONTROLS=USE SLOPE="DEATHS~T"'),
        (type2_trials, "REATTACK=YES"),
    ],
)
def test_a_stored_fit_is_recomputed(shell, draw, keys):
    name = saved(draw(np.random.default_rng(1)))
    shell(f"FIT {name} MODEL=TYPE2 BOOT=20 {keys}", "STORE")
    assert "it is the same" in shell("INPUT -PLOT", "RESTORE 1")
