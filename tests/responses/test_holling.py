"""FR, GETTS and FNEW. The check values come from a separate implementation of the same reading."""

import math
from dataclasses import replace

import numpy as np
import pytest
import reference
from pytest import approx
from scipy.integrate import quad

from crawling import response
from crawling.responses import MODELS
from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.fnew import fnew
from crawling.responses.holling.fr import fr
from crawling.responses.holling.predator import Predator
from crawling.responses.response import Response


@pytest.mark.parametrize(
    ("density", "inputs", "expected"),
    [
        (0.01, {}, 0.0312719),
        (1, {}, 3.021834),
        (5, {}, 13.02778),
        (10, {}, 21.07465),
        (50, {}, 31.54485),
        (300, {}, 32.57511),
        (10, {"IFLD": 0}, 21.65862),
        (10, {"L": 0.014}, 17.1587),
        (10, {"PVULN": 0.5}, 13.02778),
        (10, {"LEARN": 1}, 18.05471),
        (10, {"W": 1.5, "NWST": 0}, 2.131474),
        (10, {"W": 1.5, "NWST": 1}, 0.6445491),
        (100, {"AM": 200, "HINIT": 0}, 32.1245),
        (100, {"AM": 200, "HINIT": 1}, 1.13405),
    ],
)
def test_check_values(density, inputs, expected):
    last_digit = 10.0 ** -len(str(expected).split(".")[1])
    assert response(density, **inputs) == approx(expected, rel=1e-6, abs=last_digit / 2)


@pytest.mark.parametrize(
    ("density", "expected"),
    [
        (10, {"TD": 0, "TS": 1.10598, "TP": 0.0142078, "TE": 0.01862, "HO": 0.559681}),
        (300, {"TD": 0.458948, "TS": 0.259191, "TP": 0, "HO": 0.325639}),
    ],
)
def test_parts_of_the_cycle(shell, density, expected):
    shell(f"SET ANOMAX = {density}", "SET NPTS = 2", "RUN 1")
    assert {name: shell.value(name) for name in expected} == approx(expected, rel=5e-6)


def test_the_rule_of_1973_stops_early():
    assert response(10, METHOD=1973) == approx(19.8, abs=0.05)
    assert response(10, METHOD=1973, HINIT=1) == approx(24.3, abs=0.05)
    assert response(10000, METHOD=1973) == approx(1289, abs=0.5)
    assert response(10000) == approx(32.95, abs=0.005)


@pytest.mark.parametrize("hunger", [0.341, 0.4, 0.9, 1.001])
@pytest.mark.parametrize("hours", [1e-3, 1, 40, 3000])
def test_fnew_against_quadrature(hunger, hours):
    p = Predator()

    def reach(time):
        return reference.reach(p, reference.hunger_after(p, hunger, time))

    strip = 2 * p.VR * quad(reach, 0, hours, epsabs=0, epsrel=1e-11, limit=200)[0]
    ends = math.pi / 2 * (reach(0) ** 2 + reach(hours) ** 2)
    assert fnew(Conditions(p, 1, p.HTP), p.HK - hunger, hours, 0) == approx(strip + ends, rel=1e-8)


def random_predator(random):
    def spread(value, factor):
        return value * factor ** random.uniform(-1, 1)

    return Predator(
        AD=spread(0.05, 3),
        HINIT=random.uniform(0, 1),
        HOPT=random.uniform(0.1, 0.6),
        CAPT=random.uniform(0.7, 1.2),
        EAT=random.uniform(0.8, 1.2),
        L=spread(0.007, 1.5),
        VR=spread(2, 5),
        AM=spread(25, 10),
        W=spread(0.2, 10),
        NWST=int(random.integers(2)),
        IFLD=int(random.random() > 0.2),
        PVULN=random.choice([-1, 0.4]),
    )


@pytest.mark.parametrize("seed", range(80))
def test_exact_is_the_limit_of_plain_repetition(seed):
    random = np.random.default_rng(seed)
    p, density = random_predator(random), 10 ** random.uniform(-1, 3)
    assert approx(reference.attack_rate(p, density), rel=1e-6) == fr(p, density)[1].A


def test_exact_finds_the_steady_state_that_hinit_leads_to():
    both = 0
    for density in (50, 80, 130, 300):
        rates = []
        for hinit in (0, 0.4, 0.5, 0.6, 0.7, 1):
            p = Predator(AM=200, HINIT=hinit)
            rates.append(reference.attack_rate(p, density))
            assert approx(rates[-1], rel=1e-6) == fr(p, density)[1].A
        both += rates[0] > 2 * rates[-1]
    assert both >= 2


@pytest.mark.parametrize("seed", range(60))
def test_food_eaten_equals_food_digested(seed):
    random = np.random.default_rng(1000 + seed)
    p = replace(random_predator(random), NWST=0)
    _, cycle = fr(p, 10 ** random.uniform(-1, 3))
    fasting = cycle.TD + cycle.TS + cycle.TP
    caught = cycle.GUT * math.exp(-p.AD * fasting)

    def gut_while_eating(time):
        return caught * math.exp(-p.AD * time) - math.expm1(-p.AD * time) / (p.AD * p.AKE)

    digested = cycle.GUT - caught + p.AD * quad(gut_while_eating, 0, cycle.TE)[0]
    assert digested == approx(p.W - cycle.WD, rel=1e-7)


def test_a_constant_field_and_an_endless_gut_give_the_disc_equation():
    p, densities = Predator(), np.array([0.1, 3, 40])
    tp = (p.REACT - p.DS) / p.VP
    success = 2 * p.VR * p.REACT * p.SR * p.SS * math.exp(-p.AM * tp)
    handling = tp + p.AKE * p.W - math.pi * p.REACT / (2 * p.VR)
    disc = 24 * success * densities / (1 + success * handling * densities)
    assert response(densities, IFLD=0, HK=1e6, HINIT=1e6) == approx(disc, rel=1e-9)


def test_learning_is_consistent_with_its_own_threshold_and_sigmoid():
    densities = np.array([0.5, 2, 5, 20])
    rates = response(densities, LEARN=1)
    for density, rate in zip(densities, rates, strict=True):
        taught = Predator(HOPT=0.341 + (0.95 - 0.341) * 5 / (5 + rate))
        assert reference.attack_rate(taught, density) == approx(rate, rel=1e-6)
    assert rates[1] / densities[1] > rates[0] / densities[0]


@pytest.mark.parametrize("method", ["EXACT", "1973"])
@pytest.mark.parametrize(
    "inputs",
    [{"SR": 0}, {"SS": 0}, {"PVULN": 0}, {"IFLD": 0, "REACT": 0}, {"L": 1}, {"EAT": 3}],
)
def test_no_attacks(shell, method, inputs):
    shell.set(METHOD=method, **inputs)("RUN 1")
    assert not shell.table()["A"].any()
    assert shell.value("HO") == shell.value("HK")


@pytest.mark.parametrize("method", ["EXACT", "1973"])
@pytest.mark.parametrize(
    "inputs", [{}, {"AM": 1e9}, {"W": 1e-12}, {"W": 1e9, "NWST": 1}, {"W": 1e9}, {"LEARN": 1}]
)
def test_edge_values_get_an_answer(method, inputs):
    rates = response([0, 1e-12, 1, 1e12], METHOD=method, **inputs)
    assert rates[0] == 0 and np.isfinite(rates).all() and (rates >= 0).all()


def test_tiny_prey_are_eaten_as_fast_as_they_are_digested():
    p = Predator(W=1e-9)
    assert response(1e15, W=p.W, DS=1) == approx(24 * p.AD * (p.HK - p.HOPT) / p.W, rel=1e-4)


@pytest.mark.parametrize("inputs", [{}, {"AM": 200, "HINIT": 1}, {"W": 1.5}, {"IFLD": 0}])
def test_the_table_is_within_a_millionth_even_beside_a_jump(inputs):
    model, p = MODELS["HOLLING"], Predator(**inputs)
    densities = np.geomspace(0.01, 1e4, 300)
    rates = model.rate(p, densities)
    steepest = np.abs(np.diff(np.log(rates))).argmax()
    low, high, near = densities[steepest], densities[steepest + 1], []
    level = math.sqrt(rates[steepest] * rates[steepest + 1])
    for _ in range(30):  # close in on the jump, if there is one
        near.append((low + high) / 2)
        low, high = (near[-1], high) if level > fr(p, near[-1])[1].A else (low, near[-1])
    densities = np.concatenate([densities, near])
    assert Response(model=model, parameters=p).rate(densities) == approx(
        model.rate(p, densities), rel=1e-6
    )


def test_the_table_is_dropped_when_an_input_changes(shell):
    shell("RUN 2", "SET VR = 4", "RUN 2")
    p = Predator(VR=4)
    expected = reference.prey_attacked(lambda n: reference.attack_rate(p, n), 50, 0.003)
    assert shell.value("ANHA") == approx(expected, rel=1e-6)
