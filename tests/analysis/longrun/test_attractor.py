"""The attractor analysis, on systems whose long run is known from theory or a plain run."""

import math

import numpy as np
import pytest
from benchmarks.verify_attractors import plain_regime, plain_run
from pytest import approx

from crawling.analysis.longrun.attractor import Regime, Trend, attractor, attractors
from crawling.api.inputs import block_of
from crawling.dynamics.interface import Fate, state_of
from crawling.responses import MODELS

RICKER = {"GROWTH": "RICKER", "KCAP": 10, "P": 0}
# Beddington, Free and Lawton (1975): RMAX, and SA·TAG that holds the host at 0.4·KCAP
HELD_AT_FOUR = {0.5: 0.289372, 0.75: 0.310455, 2.2: 0.450288, 2.75: 0.510551}


def long_run(budget=65_536, **inputs):
    setup = block_of(inputs).setup()
    start = state_of(setup.dynamics, setup.populations.TANO, setup.populations.P)
    return attractor(setup.dynamics, start, budget=budget)


def beddington(rate, **inputs):
    return long_run(preset="BEDDINGTON", RMAX=rate, SA=HELD_AT_FOUR[rate] / 30, **inputs)


@pytest.mark.parametrize(
    ("rate", "regime", "period", "lyap"),
    [
        (1.5, Regime.STEADY, 1, math.log(0.5)),
        (2.3, Regime.CYCLE, 2, -0.901),
        (2.6, Regime.CYCLE, 4, -0.575),
        (2.67, Regime.CYCLE, 8, -0.331),
        (3.0, Regime.CHAOS, 0, 0.386),
        (3.12, Regime.CYCLE, 3, -0.738),
    ],
)
def test_the_ricker_cascade(rate, regime, period, lyap):
    found = long_run(RMAX=rate, **RICKER)
    assert (found.fate, found.regime, found.period) == (Fate.PREY, regime, period)
    assert found.lyap == approx(lyap, abs=6e-4 if period else 4e-3)
    if period:  # over a cycle of Ricker's map, the mean density is KCAP
        assert found.prey.size == period and found.prey.mean() == approx(10, rel=1e-5)


@pytest.mark.parametrize(
    ("rate", "regime", "period", "lyap", "prey"),
    [
        (0.5, Regime.STEADY, 1, -0.0071, (4, 4)),
        (0.75, Regime.QUASIPERIODIC, 0, 0, (3.138, 4.998)),
        (2.2, Regime.CYCLE, 5, -0.021, (1.462, 11.104)),
        (2.75, Regime.CHAOS, 0, 0.163, (0.379, 17.0)),
    ],
)
def test_the_four_regimes_of_beddington(rate, regime, period, lyap, prey):
    found = beddington(rate)
    assert (found.fate, found.regime, found.period) == (Fate.BOTH, regime, period)
    assert found.lyap == approx(lyap, rel=0.02) and found.prey_range == approx(prey, rel=3e-3)


def test_a_slow_approach_is_steady_and_is_not_waited_for():
    found = long_run(preset="MAY", AK=0.97)
    assert found.regime is Regime.STEADY and found.followed <= 1024
    assert math.exp(found.lyap) == approx(0.9953, abs=5e-5)
    assert approx([0.97 * (2 ** (1 / 0.97) - 1) / 0.6]) == found.predators


@pytest.mark.parametrize(
    ("inputs", "trend"),
    [
        ({"preset": "MAY", "AK": 1.0002}, Trend.SWINGS_GROWING),
        ({"preset": "MAY", "AK": 0.9998}, Trend.SWINGS_FADING),
        ({"RMAX": 2, **RICKER}, Trend.SWINGS_FADING),  # at the bifurcation, as 1/√generations
        ({"preset": "MAY", "P": 0, "PRATE": 1.0001}, Trend.RISING),
        ({"preset": "MAY", "P": 0, "PRATE": 0.9999}, Trend.PREY_FALLING),
    ],
)
def test_what_is_too_slow_to_see_through_is_undecided(inputs, trend):
    found = long_run(budget=2048, **inputs)
    assert (found.regime, found.period, found.trend) == (Regime.UNDECIDED, 0, trend)


@pytest.mark.parametrize("rate", [1.5, 2.3, 2.8])
def test_a_slowly_declining_predator_does_not_coexist(rate):
    # A rare parasitoid multiplies by SA·TAG·N, and the geometric mean of N is at most KCAP.
    setup = block_of({"preset": "BEDDINGTON", "RMAX": rate}).setup()
    prey, logs = 5.0, []
    for _ in range(50_000):
        prey *= math.exp(rate * (1 - prey / 10))
        logs.append(math.log(prey))
    just_too_low = math.exp(-np.mean(logs) - 0.002) / setup.system.competition.TAG
    found = long_run(budget=2048, preset="BEDDINGTON", RMAX=rate, SA=just_too_low, P=0.001)
    assert not found.coexists


def test_a_neutral_system_is_called_so():
    found = long_run(budget=4096, preset="MAY", AK=1)  # it preserves areas in ln(density)
    assert (found.regime, found.neutral, found.lyap) == (Regime.QUASIPERIODIC, True, 0)
    found = long_run(preset="MAY", P=0, PRATE=1)
    assert (found.regime, found.neutral, found.lyap) == (Regime.STEADY, True, 0)


def test_a_start_exactly_on_an_unstable_point_stays_there():
    found = long_run(RMAX=3, TANO=10, **RICKER)
    assert found.regime is Regime.STEADY and found.balanced and found.lyap == approx(math.log(2))


def test_a_slow_spiral_into_a_cycle_is_no_closed_curve():
    # It reaches a cycle of 7 after some 10,000 generations.
    inputs = {"preset": "BEDDINGTON", "RMAX": 1.8106230821307565, "SA": 0.018860294291799806}
    assert long_run(budget=1024, **inputs).regime is Regime.UNDECIDED


def test_chaos_that_ends_is_not_called_chaos():
    # Just past the crisis, the peak of Ricker's map sends the prey below EXTNCT, but seldom.
    rate = 3.0
    peak = 10 / rate * math.exp(rate - 1)
    trough = peak * math.exp(rate * (1 - peak / 10))
    found = long_run(budget=4096, RMAX=rate, EXTNCT=trough * (1 + 1e-7), **RICKER)
    assert found.regime in (Regime.UNDECIDED, Regime.NONE)


def test_losses_are_dated():
    found = long_run(preset="NICHOLSON")
    assert (found.fate, found.regime, found.lyap) == (Fate.NONE, Regime.NONE, None)
    assert (found.prey_lost, found.predator_lost) == (28, 29)
    found = long_run(preset="MAY", TANO=1e-3)
    assert (found.fate, found.predator_lost, found.prey_lost) == (Fate.UNBOUNDED, 2, None)
    assert long_run(preset="MAY", P=0, TANO=1).followed == math.ceil(math.log2(1e15))
    assert (long_run(TANO=0, P=0).prey_lost, long_run(TANO=0).predator_lost) == (0, 1)


def test_with_no_threshold_a_decline_still_ends():
    assert long_run(preset="MAY", P=0, PRATE=0.7, EXTNCT=0).fate is Fate.NONE


def test_interference_gives_the_exponent_of_hassell_and_varley():
    found = long_run(preset="NICHOLSON", INTERFERE="HASSELL", MI=0.5)
    assert np.ravel(found.points)[:2] == approx([2.669183, 1.334592], rel=1e-6)
    assert math.exp(found.lyap) == approx(0.832555, abs=1e-6)


def test_diapause_is_a_third_dimension():
    # At KCAP the Jacobian's eigenvalues solve x² = (1 − d)·s·x + d·s, with s = 1 − RMAX.
    share, slope = 0.3, 1 - 2.8
    modulus = np.abs(np.roots([1, -(1 - share) * slope, -share * slope])).max()
    found = long_run(RMAX=2.8, DIAP=share, **RICKER)
    assert found.regime is Regime.STEADY and math.exp(found.lyap) == approx(modulus, rel=1e-5)


def test_noise_is_ignored():
    assert beddington(2.2, NOISE=0.5, PNOISE=0.5).lyap == beddington(2.2).lyap


@pytest.mark.parametrize("model", MODELS)
def test_every_model_has_a_long_run(model):
    # Predators that leave no young are gone at once, and the mantid's prey has a cycle of 2.
    found = long_run(MODEL=model, SPR=0, P=1e-5)
    assert (found.fate, found.period, found.predator_lost) == (Fate.PREY, 2, 1)


@pytest.mark.slow
def test_seeded_systems_agree_with_plain_runs():
    random, count = np.random.default_rng(1), 40
    values = {"RMAX": random.uniform(0.3, 3, count), "SA": random.uniform(0.002, 0.02, count)}
    dynamics = block_of({"preset": "BEDDINGTON"}).setup().dynamics.with_values(values)
    start = state_of(dynamics, np.full(count, 5.0), 1.5)
    fates, path, lyaps = plain_run(dynamics.system, start, 7000)
    named = [(cell, each) for cell, each in enumerate(attractors(dynamics, start)) if each.lasting]
    assert len(named) >= 36 and len({each.regime for _, each in named}) == 4
    for cell, found in named:
        regime, period = plain_regime(fates[cell], path[:, :, cell], lyaps[cell])
        assert (found.fate, found.regime, found.period) == (fates[cell], regime, period)
        assert found.lyap == approx(lyaps[cell], abs=0.04 if regime == "CHAOS" else 0.004)
