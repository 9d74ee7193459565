"""BOUNDARY."""

import re

import numpy as np
import pytest
from conftest import every_generation
from pytest import approx

from crawling import equilibria, stable_region, sweep
from crawling.api.inputs import block_of
from crawling.common.block import Block
from crawling.dynamics.interface import Fate, fate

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
@pytest.mark.slow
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
@pytest.mark.slow
def test_cells_have_the_fate_that_a_trajectory_gives(seed, no_outlook):
    random = np.random.default_rng(seed)
    inputs = {"TAG": random.uniform(27, 33), "MAXCH": random.uniform(1.8, 2.3), "NGEN": 60}
    inputs |= SYSTEMS[seed]
    region = stable_region(NGRID=50, **inputs)
    assert len(set(region.fates.flat)) > 1
    dynamics = Block.of(inputs).setup().dynamics
    prey, predators = (each.ravel() for each in np.meshgrid(region.prey, region.predators))
    state, escaped = np.array([prey, predators, 0 * prey]), np.zeros(prey.size, dtype=bool)
    for _ in range(60):  # RUN 5's own generation, on every cell
        state = dynamics.step(state)
        escaped |= fate(dynamics, state) == Fate.UNBOUNDED
        state = np.where(escaped, 0, state)
    fates = np.where(escaped, Fate.UNBOUNDED, fate(dynamics, state))
    assert (np.array([Fate(each).name for each in fates]) == region.fates.ravel()).mean() >= 0.999
    for row, column in random.integers(50, size=(4, 2)):
        start = {"TANO": region.prey[column], "P": region.predators[row]}
        *_, last = every_generation(block_of(inputs | start).setup())
        end = np.array([[last.row[name]] for name in ("ANO", "P", "DICHL")])
        assert Fate(fate(dynamics, end)[0]).name == region.fates[row, column]


@pytest.mark.parametrize("line", ["BOUNDARY", "EQUILIBRIUM", "ISOCLINES"])
def test_an_interrupt_stops_long_work_cleanly(shell, line):
    shell.session.attention.asked = True
    assert "interrupted" in shell.refuses(line)
