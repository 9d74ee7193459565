"""Holling's predator in simulated trials that are too short for a steady state."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from pytest import approx
from scipy.stats import binom
from simulated import saved, words

from crawling import fit
from crawling.common.block import Block
from crawling.fitting import time_limit

OFFERED = np.repeat([4, 8, 16, 32, 64, 128], 8)
MANTID = Block().model.record(Block().inputs)
KEYS = {"model": "HOLLING", "free": "VR,W", "boot": 0}


def shares(**values):
    """Eaten in 6 hours in 1 m², by the slow reference."""
    predator = replace(MANTID, **{"HINIT": MANTID.HK} | values)
    kills = [reference.kills_in_trial(predator, n, 6, arena=1) for n in OFFERED[::8]]
    return np.minimum(np.repeat(kills, 8) / OFFERED, 0.999)


def simulated():
    eaten = np.random.default_rng(7).binomial(OFFERED, shares())
    return {"density": OFFERED, "eaten": eaten, "hours": 6}


def test_starved_recovers_the_speed_and_the_preys_weight():
    trials = simulated()
    found = fit(trials, start="STARVED", inputs={"VR": 3 * MANTID.VR, "W": 0.01}, **KEYS)
    for name, estimate in found.estimates.items():
        truth = getattr(MANTID, name)
        assert abs(estimate - truth) < 2.5 * found.errors[name] < 0.5 * truth
    expected = binom.logpmf(trials["eaten"], OFFERED, shares(**found.estimates)).sum()
    assert found.loglik == approx(expected, abs=0.01)
    assert "steady state" not in found.report


def test_a_start_in_grams_is_the_first_hunger():
    trials = simulated()
    found = fit(trials, model="HOLLING", free="W", start=0.6, boot=0)
    expected = binom.logpmf(trials["eaten"], OFFERED, shares(HINIT=0.6, **found.estimates)).sum()
    assert found.loglik == approx(expected, abs=0.01) and found.inputs["HINIT"] == 0.6


@pytest.mark.slow
def test_short_trials_taken_as_steady_get_a_warning():
    with pytest.warns(UserWarning, match="6 h are short beside digestion"):
        found = fit(simulated(), **KEYS)
    assert "Next, add START=STARVED" in words(found)
    assert "support no firm conclusion" in words(found)
    long = fit(simulated() | {"hours": 240}, model="HOLLING", free="VR", boot=0)
    assert "steady state" not in words(long)


def test_a_search_that_is_too_slow_gives_up_and_says_why(shell, monkeypatch):
    monkeypatch.setattr(time_limit, "SECONDS", 0)
    refusal = shell.refuses(f"FIT {saved(simulated())} FREE=VR,W ARENA=0.01")
    assert "gave up" in refusal and "400 to 12800 prey /m²" in refusal
