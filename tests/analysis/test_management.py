"""Refuges, surviving adults, harvest and stocking in every analysis of generations."""

import math

import numpy as np
import pytest
from benchmarks import verify_phase
from pytest import approx

import crawling
from crawling.analysis.phase.equilibria import coexistence_point, equilibria
from crawling.api.inputs import block_of
from crawling.basics.progress import no_progress
from crawling.dynamics.interface import state_of
from crawling.dynamics.iterate import fates_after

CROWDED = {"REPRO": 1, "GROWTH": "BEVERTON", "RMAX": math.log(2), "KCAP": 10}
SAFE = {"preset": "NICHOLSON", "REFUGE": 0.45}  # steady at 7.992984 and 3.996492


def points_of(**inputs):
    setup = block_of(inputs).setup()
    return equilibria(setup.dynamics, setup.space)


# These were solved from the equations by separate code.
@pytest.mark.parametrize(
    ("inputs", "prey", "predators", "modulus"),
    [
        ({"REFUGE": 0.1}, 2.703101, 1.351550, 1.139073),
        ({"REFUGE": 0.45}, 7.992984, 3.996492, 0.692516),
        ({"REFNO": 1}, 3.789946, 1.894973, 1.036324),
        ({"PADD": 0.3}, 1.710491, 1.155245, 1.013062),
        ({"NCULL": 0.1, "PCULL": 0.3}, 3.148857, 0.979644, 1.150009),
        (CROWDED | {"NSURV": 0.2, "PSURV": 0.3}, 1.635906, 1.198310, 1.093688),
    ],
)
def test_known_points(inputs, prey, predators, modulus):
    point = coexistence_point(points_of(preset="NICHOLSON", **inputs))
    assert (point.ano, point.p, point.modulus) == approx((prey, predators, modulus), abs=1e-6)
    for (line,) in (
        (found := crawling.isoclines(preset="NICHOLSON", **inputs)).prey,
        found.predators,
    ):
        assert np.abs(line - [prey, predators]).max(axis=1).min() < 2e-6


def test_a_harvested_mantid_settles_where_equilibrium_says():
    point, run = points_of(NCULL=0.1)[-1], crawling.trajectory(NCULL=0.1, TANO=4, P=0.007, NGEN=300)
    assert (run.prey[-1], run.predators[-1]) == approx((point.ano, point.p))


def test_attractor_and_risk_with_a_refuge():
    found = crawling.attractor(**SAFE)
    assert (found.regime, *found.prey, math.exp(found.lyap)) == approx(
        ("STEADY", 7.992984, 0.692516)
    )
    assert crawling.risk(**SAFE, NOISE=0.01, NRUNS=50).persist == 1


def test_a_sweep_finds_the_least_refuge_that_is_stable():
    found = crawling.sweep("REFUGE", 0.25, 0.45, 3, preset="NICHOLSON", NGRID=5)
    assert found.stability_limits == approx((0.301024,), abs=1e-6)


def test_stocked_predators_outlast_the_prey():
    # Two predators let only 2·exp(−1.2) prey follow from each.
    inputs = {"preset": "NICHOLSON", "PADD": 2}
    (alone,) = points_of(**inputs)
    assert (alone.ano, alone.p, alone.modulus) == approx((0, 2, 2 * math.exp(-1.2)))
    found = crawling.attractor(**inputs)
    assert (found.fate, found.regime, *found.predators) == approx(("PREDATORS", "STEADY", 2))
    assert set(crawling.stable_region(**inputs, NGRID=5, NGEN=60).fates.flat) == {"PREDATORS"}
    run = crawling.trajectory(**inputs, NGEN=60)
    assert run.fate == "PREDATORS" and "Only the stocked predators are left" in run.report
    assert crawling.risk(**inputs, NGEN=60).persist == 0
    drawn = crawling.regime_map("PADD", 0, 2, "REFUGE", 0, 0.45, 2, preset="NICHOLSON")
    assert drawn.fates.tolist() == [["NONE", "PREDATORS"], ["BOTH", "BOTH"]]


def test_a_stocked_species_comes_back_from_nothing():
    found = crawling.attractor(**SAFE, NADD=0.1, PADD=0.1, TANO=0, P=0)
    point = points_of(**SAFE, NADD=0.1, PADD=0.1)[-1]
    assert (found.fate, *found.prey, *found.predators) == approx(("BOTH", point.ano, point.p))
    assert "dies out" not in found.report and "from the start" not in found.report
    knocked = crawling.equilibria(**SAFE, NADD=0.1, PADD=0.1)
    assert knocked.predator_shock == math.inf


def test_a_fatal_rise_may_be_larger_than_any_fall_can_be():
    # From 0.5105 prey and 1.155 predators, N′ = 2·N·exp(−0.6·P). It must then go on falling.
    found = crawling.equilibria(preset="NICHOLSON", PADD=0.9)
    assert 15 < found.predator_shock < math.log(2 * 0.5105 / 1e-6) / 0.6 - 1.155
    assert "Smaller changes are fatal" not in found.report


@pytest.mark.slow
@pytest.mark.parametrize(
    "inputs",
    [
        {"REFUGE": 0.05, "PSURV": 0.3, "SPR": 0.0027},
        {"REFNO": 0.15, "NSURV": 0.1, "NCULL": 0.2},
        {"PSURV": 0.5, "HDIE": 0.25, "DEBTMX": 4, "NADD": 0.01, "SPR": 0.002, "EXTNCT": 1e-4},
        {"PADD": 0.002, "PCULL": 0.3},
    ],
)
def test_boundarys_table_gives_the_fates_that_the_generation_does(inputs):
    region = crawling.stable_region(NGRID=50, NGEN=40, **inputs)
    dynamics = block_of(inputs).setup().dynamics
    starts = state_of(
        dynamics, *(each.ravel() for each in np.meshgrid(region.prey, region.predators))
    )
    both = fates_after(dynamics, starts, 40, no_progress) == 2
    assert 0 < both.mean() < 1 and (both == (region.fates == "BOTH").ravel()).mean() >= 0.999


def test_seeded_points_agree_with_a_general_solver():
    random = np.random.default_rng(3)
    systems = [verify_phase.managed_inputs(random) for _ in range(12)]
    assert verify_phase.WRONG not in list(verify_phase.point_verdicts(systems))
