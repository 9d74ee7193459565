"""BOUNDARY and EQUILIBRIUM."""

import math
import re

import numpy as np
import pytest
from benchmarks import verify_phase
from pytest import approx

from crawling import equilibria, options, stable_region, sweep, trajectory
from crawling.analysis.phase.equilibria import Equilibrium
from crawling.analysis.phase.equilibria import equilibria as fixed_points
from crawling.api.inputs import block_of
from crawling.common.block import Block
from crawling.dynamics.interface import Fate, fate
from crawling.population.generation import State, generation, season_of, state_of
from crawling.tasks.phase.report import reading

pytestmark = pytest.mark.filterwarnings("ignore:.* has no effect unless GROWTH")


@pytest.fixture
def no_outlook(monkeypatch):
    """For tests of the cells' fates alone, which looking far ahead would only slow."""
    monkeypatch.setattr("crawling.analysis.phase.region.LOOK_AHEAD_SAMPLE", 0)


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


def test_the_equilibrium_of_hassell_and_varley():
    def at(mi, **more):
        return equilibria(PRESET="NICHOLSON", INTERFERE="HASSELL", MI=mi, **more)

    point = at(0.5).coexistence
    assert (point.prey, point.predators, point.modulus) == approx((2.669183, 1.334592, 0.832555))
    assert at(0.278652).coexistence.modulus == approx(1, abs=1e-6)
    assert at(0.2, REPRO=1, GROWTH="RICKER").points[1].modulus == math.inf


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
    before = state_of(point.ano, point.p, point.dichl)
    after = generation(season_of(setup.system), setup.system.reproduction, before)
    assert point.p > 0 and np.ravel(after) == approx(np.ravel(before), rel=1e-8)


@pytest.mark.parametrize("growth", ["HOLLING", "RICKER", "BEVERTON"])
def test_nothing_depends_on_the_unit_of_density(growth, no_outlook):
    def scaled(factor):
        densities = {"XMIN": 0.2, "OPTNO": 2, "XUNIT": 1, "KCAP": 6, "EXTNCT": 1e-6}
        densities |= {"ANOBOX": np.array([0, 10]), "PBOX": np.array([0, 0.015])}
        inputs = {name: factor * value for name, value in densities.items()}
        inputs |= {"MODEL": "TYPE2", "SA": 3 / factor, "TH": 0.025, "GROWTH": growth, "NGRID": 25}
        point = equilibria(**inputs).coexistence
        return stable_region(**inputs).basin, point.prey / factor, point.modulus

    assert scaled(100) == approx(scaled(1))


@pytest.mark.parametrize(
    ("name", "values"), [("SPR", [0.003, 0.0041]), ("MAXCH", [1.7, 2.4]), ("TAG", [27, 33])]
)
def test_the_quick_basin_is_boundarys(name, values, no_outlook):
    common = {"NGRID": 121, "NGEN": 30}
    expected = [stable_region(**common, **{name: value}).basin for value in values]
    found = sweep(name, *values, 2, **common).basins
    assert found == approx(expected, abs=0.002)


def test_remarks_on_the_region(shell):
    shell.set(NGRID=40)
    assert not re.search("runs off|longer run|settled|smoothed", shell("BOUNDARY"))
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
    {"GROWTH": "RICKER", "RMAX": 1.5, "KCAP": 9, "CROWD": "BEFORE", "EXTNCT": 0.0004},
    {"INTERFERE": "HASSELL", "PREF": 0.008},
    {"MODEL": "OWN", "FORMULA": "3*N/(1 + 0.02*N^2 + 20*P)", "SPR": 0.005},
]


@pytest.mark.parametrize("seed", range(len(SYSTEMS)))
def test_cells_have_the_fate_that_a_trajectory_gives(seed, no_outlook):
    random = np.random.default_rng(seed)
    inputs = {"TAG": random.uniform(27, 33), "MAXCH": random.uniform(1.8, 2.3), "NGEN": 60}
    inputs |= SYSTEMS[seed]
    region = stable_region(NGRID=50, **inputs)
    assert len(set(region.fates.flat)) > 1
    dynamics = Block.of(inputs).setup().dynamics
    system = dynamics.system
    prey, predators = (each.ravel() for each in np.meshgrid(region.prey, region.predators))
    state, escaped = State(prey, predators, 0 * prey), np.zeros(prey.size, dtype=bool)
    for _ in range(60):  # RUN 5's own generation, on every cell
        state = generation(season_of(system), system.reproduction, state)
        escaped |= fate(dynamics, np.array(state)) == Fate.UNBOUNDED
        state = State(*(np.where(escaped, 0, each) for each in state))
    fates = np.where(escaped, Fate.UNBOUNDED, fate(dynamics, np.array(state)))
    assert (np.array([Fate(each).name for each in fates]) == region.fates.ravel()).mean() >= 0.999
    for row, column in random.integers(50, size=(4, 2)):
        start = {"TANO": region.prey[column], "P": region.predators[row]}
        *_, last = options.all_points(options.next_generation, block_of(inputs | start).setup())
        end = state_of(*(last.row[name] for name in ("ANO", "P", "DICHL")))
        assert Fate(fate(dynamics, np.array(end))[0]).name == region.fates[row, column]


@pytest.mark.parametrize("line", ["BOUNDARY", "EQUILIBRIUM", "ISOCLINES"])
def test_an_interrupt_stops_long_work_cleanly(shell, line):
    shell.session.attention.asked = True
    assert "interrupted" in shell.refuses(line)
