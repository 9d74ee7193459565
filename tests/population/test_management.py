"""Refuges, surviving adults, harvest and stocking in a generation, and which BREED heeds what."""

import math

import numpy as np
import pytest
from pytest import approx

import crawling
from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.common.presets import preset_values
from crawling.common.variables import INPUTS, why_ignored

CROWDED = {"REPRO": 1, "GROWTH": "BEVERTON", "RMAX": math.log(2), "KCAP": 10}


# The equilibria were solved from the equations by separate code.
@pytest.mark.parametrize(
    ("inputs", "prey", "predators"),
    [
        ({"REFUGE": 0.1}, 2.703101, 1.351550),
        ({"REFUGE": 0.45}, 7.992984, 3.996492),
        ({"REFNO": 1}, 3.789946, 1.894973),
        ({"PADD": 0.3}, 1.710491, 1.155245),
        ({"NCULL": 0.1, "PCULL": 0.3}, 3.148857, 0.979644),
        (CROWDED | {"NSURV": 0.2, "PSURV": 0.3}, 1.635906, 1.198310),
    ],
)
def test_a_generation_keeps_a_known_equilibrium(inputs, prey, predators):
    run = crawling.trajectory(preset="NICHOLSON", TANO=prey, P=predators, NGEN=1, **inputs)
    assert [run.prey[1], run.predators[1]] == approx([prey, predators], rel=2e-6)


def test_stocking_brings_a_species_back_however_little_is_added():
    run = crawling.trajectory(preset="NICHOLSON", TANO=0, P=0, NADD=1e-9, NGEN=3)
    assert run.prey == approx([0, 1e-9, 3e-9, 7e-9])


def test_options_2_and_4_attack_only_the_prey_outside_the_refuge():
    lines = ["PRESET NICHOLSON", "SET REFNO = 1", "SET REFUGE = 0.25", "SET ANOMAX = 5"]
    attacks = crawling.run_script([*lines, "RUN 2"]).table()
    at_risk = 0.75 * np.maximum(np.array(attacks["ANO"]) - 1, 0)
    assert attacks["ANHA"] == approx(at_risk * -math.expm1(-0.6))
    progeny = crawling.run_script([*lines, "RUN 4"]).table()
    assert progeny["PROG"] == approx(0.75 * -np.expm1(-0.6 * np.array(progeny["P"])))


def test_a_generation_cannot_lose_more_than_all():
    with pytest.raises(CrawlingError, match="PCULL = 2 is a share"):
        crawling.trajectory(PCULL=2)


def test_with_no_capacity_the_prey_grow_geometrically():
    run = crawling.trajectory(GROWTH="RICKER", KCAP=math.inf, RMAX=0.5, P=0, NGEN=4)
    assert run.prey == approx(2 * np.exp(0.5 * np.arange(5)))


@pytest.mark.parametrize(
    ("preset", "name", "why"),
    [
        ("MANTID", "RGROW", "RGROW has no effect unless BREED = CONTINUOUS"),
        ("MANTID", "NDAYS", "NDAYS has no effect unless BREED = CONTINUOUS"),
        ("MANTID", "KCAP", "KCAP has no effect unless GROWTH = RICKER or BEVERTON"),
        ("LOTKA", "RMAX", "RMAX has no effect unless BREED = SEASONAL"),
        ("LOTKA", "PSURV", "PSURV has no effect unless BREED = SEASONAL"),
        ("LOTKA", "AK", "AK has no effect unless BREED = SEASONAL, except in options 2 to 4"),
        ("LOTKA", "KCAP", ""),
        ("LOTKA", "REFUGE", ""),
    ],
)
def test_an_input_of_the_other_breed_is_said_to_have_no_effect(preset, name, why):
    assert why_ignored(INPUTS[name], preset_values(preset)) == why


def test_luck_falls_on_the_progeny_and_not_on_adults_that_live_on():
    dynamics = Block.of({"MODEL": "TYPE1", "SPR": 0, "PSURV": 0.5}).setup().dynamics
    after = dynamics.step(np.array([[2.0], [0.01]]), luck=np.array([[1.0], [7.0]]))
    assert after[1] == approx(0.005)
