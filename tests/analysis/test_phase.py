"""BOUNDARY and EQUILIBRIUM."""

import math
import re

import numpy as np
import pytest
from pytest import approx

from crawling import stable_region, trajectory
from crawling.analysis.equilibria import Equilibrium
from crawling.common.block import Block
from crawling.population.generation import Fate, State, fate, generation, season_of
from crawling.reports.phase import reading


def test_the_default_region(shell):
    assert "45.1%" in shell("BOUNDARY")
    table = shell.table()
    assert shell.value("BASIN") == approx(0.451, abs=5e-4) == (table["FATE"] == "BOTH").mean()
    assert list(table) == ["ANO", "P", "FATE"] and table["ANO"].size == 40_000
    assert (table["ANO"][0], table["P"][-1]) == approx((0.025, 0.015 - 0.015 / 400))


def test_the_default_equilibrium(shell):
    text = shell("EQUILIBRIUM")
    assert "stable spiral, period about 8.7 generations" in text and "0.6949 ± 0.6114i" in text
    assert (shell.value("EQANO"), shell.value("EQP")) == approx((4.575156, 0.00796539), rel=1e-6)
    assert shell.value("EQMOD") == approx(0.9256, abs=5e-5)
    assert "unstable spiral" in shell("SET SPR = 0.004", "EQUILIBRIUM")
    assert shell.value("EQMOD") == approx(1.153, abs=5e-4)


def test_the_smallest_fatal_change_is_on_the_boundary(shell):
    shell("EQUILIBRIUM")
    point = {"TANO": shell.value("EQANO"), "P": shell.value("EQP")}
    for name, kick in (("TANO", shell.value("KICKANO")), ("P", shell.value("KICKP"))):
        for share, survives in ((0.99, True), (-0.99, True), (1.01, False)):
            start = point | {name: point[name] + share * kick}
            assert (trajectory(**start).fate == "BOTH") == survives


@pytest.mark.parametrize("ak", [0.1, 0.5, 0.99, 1.01, 2, 50, math.inf])
@pytest.mark.parametrize("growth", [1.3, 2])
def test_may_is_stable_exactly_when_ak_is_below_1(shell, ak, growth):
    shell("PRESET MAY", "SET ANOBOX(2) = 1000", "SET PBOX(2) = 1000")
    shell.set(AK=ak, PRATE=growth, NGEN=5)("EQUILIBRIUM")
    p = (math.log(growth) if math.isinf(ak) else ak * (growth ** (1 / ak) - 1)) / 0.6
    assert (shell.value("EQANO"), shell.value("EQP")) == approx((p * growth / (growth - 1), p))
    assert (shell.value("EQMOD") < 1) == (ak < 1)


@pytest.mark.parametrize("values", [(1.2, 0.3), (-1.2, 0.3), (1.1j, -1.1j, 0.2), (1.0001, 0.0)])
def test_a_saddle_is_never_an_attractor(values):
    point = Equilibrium(ano=1, p=1, dichl=0, eigenvalues=tuple(map(complex, values)))
    assert point.kind == "saddle" and not reading(point).startswith("stable")


def test_diapause_adds_a_third_dimension(shell):
    text = shell("SET DIAP = 0.3", "EQUILIBRIUM")
    assert re.search(r"Coexistence .*DICHL.*Eigenvalues .*i, ", text)
    path = trajectory(DIAP=0.3, NGEN=600)
    assert (path.prey[-1], path.predators[-1]) == approx((shell.value("EQANO"), shell.value("EQP")))


def test_it_says_when_there_is_no_coexistence(shell):
    assert "no coexistence point" in shell("EQUILIBRIUM", "SET SPR = 0.001", "EQUILIBRIUM")
    assert shell.values("EQANO EQMOD") == [0, math.inf]
    assert "one at ANO = 4.575" in shell("SET SPR = 0.0036", "SET ANOBOX(2) = 3", "EQUILIBRIUM")


def test_remarks_on_the_region(shell):
    shell.set(NGRID=40)
    assert not re.search("runs off|sliding|smoothed", shell("BOUNDARY"))
    assert "runs off the box at ANOBOX(2)" in shell("SET ANOBOX(2) = 5", "BOUNDARY")
    assert "only a slow decline" in shell("SET SPR = 0.003", "BOUNDARY")
    assert "smoothed" in shell("SET METHOD = 1973", "BOUNDARY")


SYSTEMS = [
    {"HDIE": 0.25, "DEBTMX": 4, "SPR": 0.0042},
    {"LEARN": 1, "SPR": 0.005},
    {"DIAP": 0.3, "SPR": 0.0045},
    {"DISC": -1, "CAPA": 2, "SCRA": 0.5},
    {"MODEL": "TYPE3", "SPR": 0.002},
    {"MODEL": "MARTEN", "SPR": 0.003},
    {"MODEL": "TYPE1", "REPRO": 0, "DISC": -1, "AK": 1.2},
]


@pytest.mark.parametrize("seed", range(len(SYSTEMS)))
def test_cells_have_the_fate_that_a_trajectory_gives(seed):
    random = np.random.default_rng(seed)
    inputs = {"TAG": random.uniform(27, 33), "MAXCH": random.uniform(1.8, 2.3), "NGEN": 60}
    inputs |= SYSTEMS[seed]
    region = stable_region(NGRID=50, **inputs)
    assert len(set(region.fates.flat)) > 1
    system = Block.of(inputs).setup().system
    prey, predators = (each.ravel() for each in np.meshgrid(region.prey, region.predators))
    state, escaped = State(prey, predators, 0 * prey), np.zeros(prey.size, dtype=bool)
    for _ in range(60):  # RUN 5's own generation, on every cell
        state = generation(season_of(system), system.reproduction, state)
        escaped |= fate(state, 1e15) == Fate.UNBOUNDED
        state = State(*(np.where(escaped, 0, each) for each in state))
    fates = np.where(escaped, Fate.UNBOUNDED, fate(state, 1e15))
    assert (np.array([Fate(each).name for each in fates]) == region.fates.ravel()).mean() >= 0.999
    for row, column in random.integers(50, size=(4, 2)):
        path = trajectory(TANO=region.prey[column], P=region.predators[row], **inputs)
        assert path.fate == region.fates[row, column]


@pytest.mark.parametrize("line", ["BOUNDARY", "EQUILIBRIUM"])
def test_an_interrupt_stops_long_work_cleanly(shell, line):
    shell.session.attention.asked = True
    assert "interrupted" in shell.refuses(line)
