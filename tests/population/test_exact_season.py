"""STEP = 0, against SciPy and against ADCOM's own finest steps."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

import crawling
from crawling.common.block import Block
from crawling.population.adcom import adcom
from crawling.population.cells import with_cells


def system_of(**inputs):
    return Block.of({"STEP": 0} | inputs).setup().system


def season(system, prey, predators):
    densities = (np.array(each, dtype=float, ndmin=1) for each in (prey, predators))
    return adcom(system.competition, system.response, *densities)


def by_scipy(system, prey, predators):
    """The prey left and the debt, from the model's own rate and gut."""
    inputs, response = system.competition, system.response

    def change(_, state):
        left, alive = np.exp(state[:1]), predators * max(1 - state[1] / inputs.DEBTMX, 0)
        gut = response.rate_and_gut(left, alive)[1].item() if inputs.HDIE else 0
        return [-response.rate(left, alive).item() * alive / left.item(), max(inputs.HDIE - gut, 0)]

    solved = solve_ivp(change, (0, inputs.TAG), [np.log(prey), 0], rtol=1e-9, atol=1e-11)
    return np.exp(solved.y[0, -1]), min(solved.y[1, -1], inputs.DEBTMX)


def test_the_disc_equation_and_the_mantid():
    assert season(system_of(MODEL="TYPE2"), 4, 0.008).left == approx(1.886825)
    assert season(system_of(), 2, 0.003).left == approx(1.53435, abs=5e-6)


@pytest.mark.parametrize(
    "inputs",
    [
        {"MODEL": "TYPE3", "INTERFERE": "BEDDINGTON", "CI": 50},
        {"MODEL": "TYPE2", "INTERFERE": "HASSELL", "PREF": 0.005},
        {"MODEL": "SSS", "INTERFERE": "CROWLEY", "CI": 50},
        {"MODEL": "OWN", "FORMULA": "3*N/(1+20*P+0.1*N)"},
        {"HDIE": 0.3, "DEBTMX": 20},
        {"HDIE": 0.5, "DEBTMX": 1},  # all starve before the end
        {"HDIE": 0.3, "DEBTMX": 20, "INTERFERE": "BEDDINGTON", "CI": 50},
        pytest.param({"MODEL": "MARTEN"}, marks=pytest.mark.slow),
    ],
)
def test_the_season_agrees_with_scipy(inputs):
    system, prey, predators = system_of(**inputs), [0.3, 4, 20], [0.004, 0.02, 0.001]
    found = season(system, prey, predators)
    left, debt = np.transpose(
        [by_scipy(system, *each) for each in zip(prey, predators, strict=True)]
    )
    assert found.left == approx(left, rel=1e-5)
    assert approx(debt, rel=5e-6) == found.DEBT
    assert found.TANHA + found.left == approx(prey)


@pytest.mark.parametrize("inputs", [{}, {"HDIE": 0.3, "DEBTMX": 20, "REFUGE": 0.2}])
def test_it_is_the_limit_of_the_steps(inputs):
    finest = season(system_of(STEP=1e-4, **inputs), 3, 0.01)
    assert season(system_of(**inputs), 3, 0.01).left == approx(finest.left, rel=1e-4)


@pytest.mark.parametrize("inputs", [{"MODEL": "TYPE2"}, {"MODEL": "SSS"}, {"HDIE": 0.5}])
def test_rare_predators_keep_their_digits_and_the_absent_do_nothing(inputs):
    found = season(system_of(**inputs), [2, 2, 2, 0], [1e-9, 1e-35, 0, 1])
    assert found.TANHA[1] * 1e26 == approx(found.TANHA[0], rel=1e-5, abs=0)
    assert found.left[2:].tolist() == [2, 0]


def test_each_cell_may_have_its_own_inputs():
    values = {"SA": np.array([1.0, 5]), "TAG": np.array([10.0, 40])}
    together = season(with_cells(system_of(MODEL="TYPE3"), values), [2, 3], [0.01, 0.01]).left
    alone = season(system_of(MODEL="TYPE3", SA=5, TAG=40), 3, 0.01).left
    assert together[1] == approx(alone)


@pytest.mark.slow
def test_the_caution_about_step_gives_the_cure_and_the_cure_ends_it():
    assert "SET STEP = 0 " in crawling.trajectory(HDIE=0.5, NGEN=5).report
    assert "STEP" not in crawling.trajectory(HDIE=0.5, NGEN=5, STEP=0).report
