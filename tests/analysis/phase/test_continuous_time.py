"""EQUILIBRIUM, ISOCLINES and BOUNDARY in days. The check values are from theory and other code."""

import math

import numpy as np
import pytest
from benchmarks import verify_phase_in_days as verify
from pytest import approx

from crawling import isoclines, stable_region
from crawling.analysis.phase.equilibria import coexistence_point, equilibria
from crawling.api.inputs import block_of


def points_of(preset="ROSENZWEIG", **inputs):
    setup = block_of({"preset": preset} | inputs).setup()
    return equilibria(setup.dynamics, setup.space)


@pytest.mark.parametrize(
    ("inputs", "place", "eigenvalue", "kind"),
    [
        ({"KCAP": 1.5}, (1, 0.666667), -0.105662, "stable"),
        ({}, (1, 1.2), -0.05 + 0.269258j, "stable"),
        ({"KCAP": 3}, (1, 4 / 3), 1j / math.sqrt(12), "neutral"),
        ({"KCAP": 4}, (1, 1.5), 0.0625 + 0.299740j, "unstable"),
        ({"KCAP": 10}, (1, 1.8), 0.175 + 0.286138j, "unstable"),
        ({"KCAP": 4, "REFNO": 0.5}, (1.5, 1.875), -0.109375 + 0.324383j, "stable"),
        ({"KCAP": 4, "NCULL": 0.05, "PCULL": 0.05}, (1.5, 1.4375), -0.015 + 0.262250j, "stable"),
        ({"KCAP": 1.5, "ALLEE": 0.2}, (1, 0.444444), -0.120370 + 0.115277j, "stable"),
        ({"preset": "LOTKA"}, (10, 10), 1j * math.sqrt(0.5), "neutral"),
    ],
)
def test_known_points(inputs, place, eigenvalue, kind):
    point = coexistence_point(points_of(**inputs))
    assert (point.ano, point.p) == approx(place, abs=1e-6) and point.kind == kind
    assert point.eigenvalues[0] == approx(eigenvalue, abs=1e-6)
    assert point.modulus == approx(math.exp(eigenvalue.real), abs=1e-6)


def test_a_node_has_both_its_eigenvalues_and_no_period():
    *_, point = points_of(KCAP=1.5)
    assert point.eigenvalues == approx((-0.105662, -0.394338), abs=1e-6)
    assert point.period is None and not point.overshoots


def test_the_mantid():
    point = coexistence_point(points_of("MANTID", BREED="CONTINUOUS"))
    assert (point.ano, point.p) == approx((2.954161, 0.00725249), rel=1e-6)
    assert point.eigenvalues[0] == approx(-0.013649 + 0.018978j, abs=1e-6)


@pytest.mark.parametrize("factor", [1e-6, 1, 1e6])
@pytest.mark.parametrize("slower", [1, 1e-3, 1e-6])
def test_lotka_and_volterra_are_neutral_in_any_units(factor, slower):
    inputs = {"SA": 0.1 / factor, "SPR": 0.5 * slower, "PDIE": 0.5 * slower, "EXTNCT": 0}
    nothing, point = points_of("LOTKA", **inputs, ANOBOX=(0, 40 * factor), PBOX=(0, 30 * factor))
    assert (nothing.kind, point.kind, point.modulus) == ("saddle", "neutral", 1)
    assert point.period == approx(2 * math.pi / math.sqrt(0.5 * slower))


def test_a_slow_predator_beside_a_very_fast_prey_is_not_called_neutral():
    assert [point.kind for point in points_of(RGROW=1e9)] == ["saddle", "saddle", "stable"]


@pytest.mark.parametrize("box", [{"ANOBOX": (0, 1e15), "PBOX": (0, 1e15)}, {"PBOX": (0, 1e-20)}])
def test_the_point_is_found_from_a_box_of_the_wrong_size(box):
    point = coexistence_point(points_of(**box))
    assert (point.ano, point.p) == approx((1, 1.2))


def test_prey_that_grow_only_in_a_narrow_range_have_an_isocline():
    (hump,) = isoclines(preset="ROSENZWEIG", ALLEE=2.49).prey
    assert (hump[:, 0].min(), hump[:, 0].max()) == approx((2.49, 2.5), abs=1e-3)


def test_the_predator_invades_above_a_capacity_of_1():
    _, alone = points_of(KCAP=0.9999)
    assert alone.kind == "stable" and alone.ano == approx(0.9999)
    _, alone, both = points_of(KCAP=1.0001)
    assert alone.kind == "saddle" and both.p == approx(2 * (1 - 1 / 1.0001))


@pytest.mark.parametrize(
    ("q", "capacity", "kind"),
    [(0.25, 11 / 3 - 1e-3, "stable"), (0.25, 11 / 3 + 1e-3, "unstable"), (1, 1e6, "stable")],
)
def test_a_sigmoid_response_delays_the_cycles(q, capacity, kind):
    assert coexistence_point(points_of(MODEL="TYPE3", Q=q, KCAP=capacity)).kind == kind


def test_a_stocked_species_has_no_equilibrium_without_it():
    # Stocked at 0.5 a day, predators that die at 0.25 a day keep 2, and the prey cannot invade.
    alone, *_ = points_of(PADD=0.5)
    assert (alone.ano, alone.p, *alone.eigenvalues) == approx((0, 2, -0.25, -1))
    alone, both = points_of(NADD=0.1)
    assert alone.ano == approx(max(np.roots([-1 / 2.5, 1, 0.1]))) and both.p == approx(1.4)


def test_the_isoclines_are_a_parabola_and_an_upright_line():
    found = isoclines(preset="ROSENZWEIG")
    (hump,), (upright,) = found.prey, found.predators
    assert hump[:, 1] == approx((1 - hump[:, 0] / 2.5) * (1 + hump[:, 0]), abs=1e-8)
    assert upright[:, 0] == approx(1) and "cross at ANO = 1, P = 1.2" in found.report


def test_the_reports_speak_of_days(shell):
    shell("PRESET LOTKA", "SET NGRID = 10", "SET NDAYS = 50")
    text = " ".join(shell("EQUILIBRIUM", "BOUNDARY", "ISOCLINES").split())
    assert text.startswith(
        "Coexistence at ANO = 10, P = 10: neutral centre, period about 8.89 days"
    )
    assert "persist for 50 days" in text and "generation" not in text and "NGEN" not in text
    assert shell.value("EQMOD") == 1


def test_lotka_and_volterras_region_is_where_their_constant_keeps_them_off_the_floor():
    region = stable_region(preset="LOTKA", EXTNCT=1, NDAYS=60, NGRID=100)

    def constant(prey, predators):
        return 0.05 * prey - 0.5 * np.log(prey) + 0.1 * predators - np.log(predators)

    levels = constant(*np.meshgrid(region.prey, region.predators))
    room = min(constant(1, 10), constant(10, 1)) - levels
    assert ((region.fates == "BOTH") == (room > 0))[np.abs(room) > 1e-3].all()
    assert "longer run" not in region.report and "settled" not in region.report


@pytest.mark.parametrize(
    ("check", "count"),
    [
        (verify.theory_verdict, 20),
        (verify.point_verdict, 15),
        (verify.isocline_verdict, 5),
        pytest.param(verify.shock_verdict, 10, marks=pytest.mark.slow),
        pytest.param(verify.region_verdict, 10, marks=pytest.mark.slow),
    ],
)
def test_seeded_systems_agree_with_theory_and_scipy(check, count):
    random = np.random.default_rng(5)
    assert verify.WRONG not in [check(verify.random_inputs(random)) for _ in range(count)]
