"""ISOCLINES."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx

from crawling.api.inputs import block_of
from crawling.api.phase import isoclines


def test_the_isoclines_of_nicholson_and_bailey():
    found = isoclines(PRESET="NICHOLSON")
    (prey_line,), (predator_line,) = found.prey, found.predators
    assert prey_line[:, 1] == approx(math.log(2) / 0.6) and np.ptp(prey_line[:, 0]) == approx(15)
    prey, predators = predator_line.T
    assert prey == approx(predators / -np.expm1(-0.6 * predators), rel=1e-6)
    assert pickle.loads(pickle.dumps(found)).report == found.report


@pytest.mark.parametrize(
    "inputs",
    [
        {"DIAP": 0.3},
        {"GROWTH": "BEVERTON", "KCAP": 9, "CROWD": "BEFORE"},
        {"MODEL": "TYPE2", "SA": 3, "TH": 0.03, "INTERFERE": "HASSELL", "PREF": 0.008},
    ],
)
def test_each_species_is_unchanged_along_its_line(inputs):
    found, setup = isoclines(EXTNCT=0, **inputs), block_of(inputs | {"EXTNCT": 0}).setup()
    for species, branches in enumerate([found.prey, found.predators]):
        prey, predators = np.concatenate(branches).T
        before = np.array([prey, predators, inputs.get("DIAP", 0) * prey])
        after = setup.dynamics.step(before)
        assert after[species] == approx(before[species], rel=1e-5, abs=0)


def test_a_dome_gives_the_predator_two_lines():
    """Rare predators replace themselves where SPR·TAG·A = 1, which has two roots."""
    found = isoclines(MODEL="OWN", FORMULA="N/(1 + N^2/9)", SPR=1 / 30, PBOX=(0, 0.02))
    feet = sorted(branch[branch[:, 1].argmin(), 0] for branch in found.predators)
    assert feet == approx(sorted(np.roots([1 / 9, -1, 1])))


def test_they_cross_at_the_equilibrium_and_replace_earlier_ones(shell):
    shell("SET SPR = 0.004", "RUN 5", "ISOCLINES", "SET SPR = 0.0036", "ISOCLINES")
    table = shell.table()
    assert list(table) == ["SPECIES", "BRANCH", "ANO", "P"]
    there = np.isclose(table["ANO"], 4.575156) & np.isclose(table["P"], 0.00796539, atol=0)
    assert set(table["SPECIES"][there]) == {"PREY", "PREDATORS"}
    assert len(shell.session.graph.curves) == 3 and shell.table("CURVES")["ANO"].size == 101


def test_a_species_that_never_increases_has_none():
    found = isoclines(SPR=0.001)
    assert found.prey and not found.predators and "predator increases nowhere" in found.report


def test_the_companion_recomputes_them(shell):
    shell("SET NGRID = 10", "ISOCLINES", "RUN 5 ADD", "EQUILIBRIUM", "STORE")
    stored = shell.table("ISOCLINES")
    shell("SET SPR = 0.004", "ISOCLINES NEW", "SOURCE -PLTPAR")
    assert (shell.table("ISOCLINES")["P"] == stored["P"]).all()
