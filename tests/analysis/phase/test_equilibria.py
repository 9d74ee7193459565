"""EQUILIBRIUM."""

import math
import re

import numpy as np
import pytest
from benchmarks import verify_phase
from pytest import approx

from crawling import equilibria, trajectory
from crawling.analysis.phase.equilibria import Equilibrium
from crawling.analysis.phase.equilibria import equilibria as fixed_points
from crawling.api.inputs import block_of
from crawling.tasks.phase.report import reading

pytestmark = pytest.mark.filterwarnings("ignore:.* has no effect unless GROWTH")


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
def test_may_is_stable_exactly_when_ak_is_below_1(ak, growth):
    setup = block_of({"PRESET": "MAY", "AK": ak, "PRATE": growth}).setup()
    _, point = fixed_points(setup.dynamics, setup.space)
    p = (math.log(growth) if math.isinf(ak) else ak * (growth ** (1 / ak) - 1)) / 0.6
    assert (point.ano, point.p) == approx((p * growth / (growth - 1), p))
    assert (point.modulus < 1) == (ak < 1)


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


def test_the_equilibrium_of_beddington_free_and_lawton():
    inputs = {"GROWTH": "RICKER", "CROWD": "BEFORE", "KCAP": 10, "RMAX": 0.5, "SA": 0.289372 / 30}
    found = equilibria(PRESET="NICHOLSON", REPRO=1, **inputs)
    _, alone, both = found.points
    assert (both.prey, both.predators) == approx((4, 1.036727), rel=1e-5)
    assert math.log(both.modulus) == approx(-0.0071, abs=5e-5)
    assert alone.eigenvalues == approx((10 * 0.289372, 1 - 0.5))


@pytest.mark.slow
def test_the_equilibrium_of_hassell_and_varley():
    def at(mi, **more):
        return equilibria(PRESET="NICHOLSON", INTERFERE="HASSELL", MI=mi, **more)

    point = at(0.5).coexistence
    assert (point.prey, point.predators, point.modulus) == approx((2.669183, 1.334592, 0.832555))
    assert at(0.278652).coexistence.modulus == approx(1, abs=1e-6)
    assert at(0.2, REPRO=1, GROWTH="RICKER").points[1].modulus == math.inf


@pytest.mark.slow
def test_every_point_that_a_general_solver_finds_is_found():
    random = np.random.default_rng(3)
    found = set(verify_phase.point_verdicts(verify_phase.random_inputs(random) for _ in range(60)))
    assert "2 with both species" in found and verify_phase.WRONG not in found


def test_a_dome_can_give_two_coexistence_points():
    """With DISC -1 and PRATE = 2, AK = INF needs TAG·A·P/N = ln 2 and P = SPR·N/2."""
    found = equilibria(
        PRESET="NICHOLSON", MODEL="OWN", FORMULA="0.04*N/(1 + N^2/25)", ANOBOX=(0, 30), PBOX=(0, 20)
    )
    rate = 2 * math.log(2) / 30
    assert [each.prey for each in found.points[1:]] == approx(
        sorted(np.roots([rate / 25, -0.04, rate]))
    )


@pytest.mark.parametrize(
    "inputs",
    [
        {"GROWTH": "BEVERTON", "KCAP": 9, "INTERFERE": "CROWLEY", "CI": 10},
        {"CROWD": "BEFORE", "SPR": 0.006, "DIAP": 0.2, "HDIE": 0.25, "DEBTMX": 4},
        # Interference sets the hunger, and so how much of a host is left for the progeny.
        {"DISC": -1, "W": 1.5, "CAPA": 3, "SPR": 0.03, "INTERFERE": "BEDDINGTON", "CI": 5}
        | {"PBOX": (0, 1)},
    ],
)
def test_a_coexistence_point_is_fixed(inputs):
    setup = block_of(inputs).setup()
    point = fixed_points(setup.dynamics, setup.space)[-1]
    before = np.array([[point.ano], [point.p], [point.dichl]])
    after = setup.dynamics.step(before)
    assert point.p > 0 and np.ravel(after) == approx(np.ravel(before), rel=1e-8)
