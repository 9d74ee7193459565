"""What RUN 5, BOUNDARY and EQUILIBRIUM conclude about the long run."""

import numpy as np
import pytest
from benchmarks import verify_phase
from conftest import every_generation
from pytest import approx

from crawling import equilibria, trajectory
from crawling.analysis.longrun.attractor import Regime
from crawling.analysis.longrun.endings import LeadUp, Species
from crawling.analysis.longrun.history import judge_history
from crawling.analysis.phase.region import stable_region
from crawling.analysis.phase.resilience import resilience
from crawling.api.inputs import block_of


def history_of(**inputs):
    setup = block_of(inputs).setup()
    rows = [point.row for point in every_generation(setup)]
    path = np.array([[row[name] for row in rows] for name in ("ANO", "P")])
    return judge_history(setup.dynamics, path)


def analysed(analysis, **inputs):
    setup = block_of(inputs).setup()
    return analysis(setup.dynamics, setup.space)


def test_damped_swings_are_no_cycle():
    found = history_of(PRESET="MAY", AK=0.97).future.attractor
    predators = 0.97 * (2 ** (1 / 0.97) - 1) / 0.6
    assert found.regime is Regime.STEADY
    assert np.ravel(found.points) == approx([2 * predators, predators])


def test_slowly_growing_swings_are_no_cycle():
    future = history_of(PRESET="MAY", AK=1.02, TANO=3.2, P=1.6).future
    assert future.lead_up is LeadUp.GROWING_SWINGS and not future.attractor.lasting


def test_the_end_of_nicholson_and_bailey_is_foreseen_and_then_seen():
    future, seen = history_of(PRESET="NICHOLSON").future, history_of(PRESET="NICHOLSON", NGEN=40)
    assert future.lead_up is seen.lead_up is LeadUp.GROWING_SWINGS
    assert future.extinctions == seen.extinctions
    deaths = [(each.species, each.time) for each in seen.extinctions]
    assert deaths == [(Species.PREY, 28), (Species.PREDATORS, 29)]


def test_chaos_is_no_cycle():
    found = history_of(P=0, XMIN=0, OPTNO=1e-12, MAXCH=20, TANO=1).future.attractor
    assert found.regime is Regime.CHAOS and found.lyap == approx(0.39, abs=0.01)


@pytest.mark.parametrize(
    ("inputs", "species", "below_threshold", "would_recover"),
    [
        ({"PRESET": "MAY", "TANO": 1e-3}, Species.PREDATORS, True, True),
        ({"EXTNCT": 0.002}, Species.PREDATORS, True, True),  # the equilibrium is at 0.008
        ({"SPR": 0.003, "NGEN": 140}, Species.PREDATORS, True, False),  # it wobbles as it declines
        ({"SPR": 0.0045}, Species.PREY, False, False),  # too few are left to breed
    ],
)
def test_extnct_is_blamed_only_for_what_it_did(inputs, species, below_threshold, would_recover):
    first = history_of(**inputs).extinctions[0]
    assert first.species is species
    assert (first.below_threshold, first.would_recover) == (below_threshold, would_recover)


def test_an_extinction_before_unbounded_growth_is_named(shell):
    text = shell("PRESET MAY", "SET TANO = 1e-3", "RUN 5")
    assert "predator dies out in generation 2, when it falls below EXTNCT" in text
    assert "then grows without bound" in text


def test_a_species_removed_at_a_pause_is_not_blamed_on_extnct(shell):
    text = shell("BREAK 40", "RUN 5", "SET P = 0", "CONTINUE")
    assert "predator dies out in generation 41." in text and "cycle of 2 generations" in text


def test_a_start_on_an_unstable_point_is_not_said_to_last():
    future = history_of(GROWTH="RICKER", RMAX=3, KCAP=5, TANO=5, P=0).future
    assert future.attractor.balanced and not future.reached


def test_with_noise_only_the_one_history_is_judged(shell):
    assert history_of(NOISE=0.05).future is None
    assert "one history" in shell("SET NOISE = 0.05", "SET NGRID = 10", "RUN 5")
    for command in ("BOUNDARY", "EQUILIBRIUM", "ISOCLINES"):
        assert "ignores NOISE" in shell(command)
    assert shell.value("EQANO") == approx(4.575156)


def test_a_formula_need_not_hold_beyond_the_run():
    inputs = {"MODEL": "OWN", "FORMULA": "3*N*(1 - N/40)", "REPRO": 0, "NGEN": 2, "P": 1e-4}
    run = trajectory(**inputs)
    assert run.fate == "BOTH" and "long run is unknown" in run.report
    assert "no coexistence point up to ANO = 10" in equilibria(**inputs, SPR=1e-4).report


@pytest.mark.parametrize(
    ("inputs", "ending"),
    [
        ({"PRESET": "MAY", "AK": 1.02}, LeadUp.GROWING_SWINGS),
        ({"SPR": 0.003}, LeadUp.PREDATOR_DECLINE),
    ],
)
def test_a_region_that_is_only_slow_to_go(inputs, ending):
    region = analysed(stable_region, NGRID=25, **inputs)
    assert region.basin > 0.4 and region.outlook.all_lost and region.outlook.lead_up is ending


def test_there_is_no_fatal_shock_where_nothing_persists():
    found = analysed(resilience, PRESET="NICHOLSON")
    assert found.coexistence and found.nearby.all_lost and not found.shocks
    assert found.fatal_change(Species.PREY) == found.fatal_change(Species.PREDATORS) == 0


def test_a_cycle_round_an_unstable_point_has_fatal_shocks():
    found = analysed(resilience, SPR=0.004)
    assert found.coexistence.modulus > 1 and found.shocks and not found.smaller_are_fatal


def test_too_short_a_run_overstates_the_fatal_shock():
    assert analysed(resilience, NGEN=3).smaller_are_fatal


@pytest.mark.parametrize(
    ("verdicts", "count"),
    [
        (verify_phase.run_verdicts, 24),
        (verify_phase.region_verdicts, 5),
        (verify_phase.shock_verdicts, 10),
    ],
)
@pytest.mark.slow
def test_verdicts_agree_with_long_plain_runs(verdicts, count):
    random = np.random.default_rng(7)
    found = list(verdicts([verify_phase.random_inputs(random) for _ in range(count)], long=8000))
    assert len(found) == count and not [each for each in found if verify_phase.WRONG in each]


def test_a_coexistence_point_below_the_threshold_is_named_and_not_denied(shell):
    shell("SET EXTNCT = 0.01")  # the check value of P is 0.007965
    for command in ("EQUILIBRIUM", "ISOCLINES"):
        text = " ".join(shell(command).split())
        assert "P = 0.00796539" in text and "below EXTNCT = 0.01" in text
        assert "no coexistence point" not in text
    assert shell.value("EQP") == 0
