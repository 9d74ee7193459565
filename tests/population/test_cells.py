"""Growth curves, interference, good and bad years, and many cells at once."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from crawling.basics.errors import InterruptError
from crawling.basics.progress import watched_by
from crawling.common.variables import DEFAULTS
from crawling.population.adcom import adcom
from crawling.population.cells import changes_season, may_vary, some_cells, with_cells
from crawling.population.noise import Noise, luck_at
from crawling.population.parameters import system_of
from crawling.population.prep import child, most_prey, replacement_densities
from crawling.population.season import season_of
from crawling.population.seasonal import Seasonal
from crawling.responses import MODELS
from crawling.responses.interference import Interference, attack_rate
from crawling.responses.table import RATE, Table

FORMS = ["BEDDINGTON", "CROWLEY", "HASSELL"]
PARASITOID = {"MODEL": "TYPE1", "SA": 0.02, "DISC": -1.0, "SPR": 1.0, "AK": math.inf}


def system(**inputs):
    values = DEFAULTS | inputs
    return system_of(MODELS[values["MODEL"]], values)


def path(system, prey, predators, generations):
    dynamics, state, rows = Seasonal(system), np.array([[prey], [predators], [0.0]]), []
    for number in range(1, generations + 1):
        state = dynamics.step(state, luck=dynamics.luck(number, histories=1))
        rows.append(state[:2, 0])
    return np.array(rows)


def test_beddington_free_and_lawton():
    prey, predators, expected = 5.0, 1.5, []
    for _ in range(30):
        escape = math.exp(-0.3 * predators)
        prey, predators = prey * math.exp(0.75 * (1 - prey / 10)) * escape, prey * (1 - escape)
        expected.append((prey, predators))
    inputs = PARASITOID | {"SA": 0.01, "GROWTH": "RICKER", "CROWD": "BEFORE"}
    assert path(system(**inputs, RMAX=0.75, KCAP=10.0), 5, 1.5, 30) == approx(np.array(expected))


def test_beverton_and_holt_follow_the_logistic_curve():
    expected = 8 / (1 + (8 / 0.1 - 1) * np.exp(-0.4 * np.arange(1, 21)))
    assert path(system(GROWTH="BEVERTON", RMAX=0.4, KCAP=8.0), 0.1, 0, 20)[:, 0] == approx(expected)


def test_scaling_every_density_scales_the_trajectory():
    small = system(MODEL="TYPE2")
    large = system(MODEL="TYPE2", SA=0.038, XMIN=20.0, OPTNO=200.0, XUNIT=100.0, EXTNCT=1e-4)
    assert path(large, 200, 0.3, 40) == approx(100 * path(small, 2, 0.003, 40))


@pytest.mark.parametrize("growth", ["HOLLING", "RICKER", "BEVERTON"])
@pytest.mark.parametrize("unit", [1e-3, 1, 5])
def test_replacement_and_the_most_prey(growth, unit):
    prey = system(GROWTH=growth, XUNIT=unit, RMAX=2.5).reproduction
    densities = np.array(replacement_densities(prey))
    assert densities.size == (2 if growth == "HOLLING" else 1)
    assert child(prey, densities) == approx(1)
    grid = np.geomspace(1e-3, 1e7, 20000)
    assert 0.98 < (grid * child(prey, grid)).max() / most_prey(prey) <= 1


@pytest.mark.parametrize(
    ("form", "published"),
    [
        ("BEDDINGTON", lambda n, p: 3 * n / (1 + 3 * 0.1 * n + 2 * p)),
        ("CROWLEY", lambda n, p: 3 * n / ((1 + 3 * 0.1 * n) * (1 + 2 * p))),
        ("HASSELL", lambda n, p: 3 * n / ((p / 4) ** 0.7 + 3 * 0.1 * n)),
    ],
)
def test_interference_gives_the_published_curves(form, published):
    found = system(MODEL="TYPE2", SA=3.0, TH=0.1, INTERFERE=form, CI=2.0, MI=0.7, PREF=4.0)
    prey, predators = np.array([[0.0], [1], [30]]), np.array([[0.01, 1, 50]])
    assert found.exact_rate(prey, predators) == approx(published(prey, predators))
    assert found.exact_rate(prey, 0.0) == approx(3 * prey / (1 + 0.3 * prey))


def test_hassell_and_varley_settle_where_theory_says():
    found = system(**PARASITOID, REPRO=0.0, INTERFERE="HASSELL", MI=0.5)
    assert path(found, 2, 1, 120)[-1] == approx([2.669183, 1.334592], rel=1e-6)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("hdie", [0.0, 0.5])
def test_adcom_with_interference_against_a_plain_loop(form, hdie):
    found = system(INTERFERE=form, CI=60.0, PREF=0.004, HDIE=hdie, DEBTMX=12.0, STEP=0.05)

    def feeding(prey, predators):
        scarcer = {"BEDDINGTON": 1 + 60 * predators, "HASSELL": (predators / 0.004) ** 0.5}
        slower = 1 + 60 * predators if form == "CROWLEY" else 1
        met = np.array([prey / scarcer.get(form, 1)])
        return found.model.meals(found.parameters, met)[:2, 0] / slower

    left, days, debt = 4.0, 30.0, 0.0
    while days > 0:
        alive = 0.02 * (1 - debt / 12)
        rate, gut = feeding(left, alive)
        length = 2 * left * ((1 - 0.2 / left) ** -0.5 - 1) / (rate * alive)
        length = min(length, days)
        left *= (1 + rate * alive * length / (2 * left)) ** -2
        days, debt = days - length, debt + length * max(hdie - gut, 0)
    attacks = adcom(found.competition, found.response, np.array([4.0]), np.array([0.02]))
    assert (attacks.left[0], attacks.DEBT[0]) == approx((left, debt), rel=1e-6)
    assert (debt > 0) == (hdie > 0)


def test_waste_is_that_of_the_density_met():
    crowded = system(W=1.5, INTERFERE="BEDDINGTON", CI=9.0).response
    alone = system(W=1.5).response
    assert crowded.waste(np.array([10.0]), 1.0) == approx(alone.waste(np.array([1.0])))
    assert alone.waste(np.array([10.0])) != approx(alone.waste(np.array([1.0])))


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("inputs", [{"HDIE": 0.3}, {"MODEL": "TYPE3"}, PARASITOID])
def test_a_grid_with_no_predators_or_no_prey_is_safe(form, inputs):
    season = season_of(system(**inputs, INTERFERE=form, MI=1.0, STEP=0.1))
    prey, predators = np.array([[0.0], [3.0]]), np.array([[0.0, 1e-300, 0.01]])
    left, progeny = season(prey, predators)
    assert left[:, 0].tolist() == [0, 3] and not progeny[:, 0].any() and not progeny[0].any()
    assert 0 <= left[1, 2] < 3 and progeny[1, 2] > 0 and np.isfinite(left).all()


def test_a_model_may_see_the_predators_and_the_starting_density():
    model = replace(
        MODELS["TYPE1"],
        full_rate=lambda linear, prey, predators, start: linear.SA * prey * start / predators,
        sees_predators=lambda _: True,
    )
    found = replace(system(**PARASITOID), model=model)
    diluted = Interference(INTERFERE="BEDDINGTON", CI=1.0)
    prey, start = np.array([2.0]), np.array([6.0])
    rate = attack_rate(model, found.parameters, diluted, prey, 4.0, start=start, rivals=1.0)
    assert rate == approx(0.02 * 1 * 3 / 4)
    left, _ = season_of(found)(np.array([2.0, 2.0]), np.array([0.0, 5.0]))
    assert left == approx([2, 2 * math.exp(-0.02 * 2 * 30)])


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"HDIE": 0.3, "DEBTMX": 5.0},
        {"HDIE": 0.3, "DEBTMX": 5.0, "INTERFERE": "CROWLEY", "STEP": 0.1},
        {"MODEL": "TYPE3", "INTERFERE": "HASSELL", "PREF": 0.01, "GROWTH": "RICKER"},
        {"MODEL": "SSS", "DISC": -1.0, "CAPA": 2.5, "SCRA": 0.4, "GROWTH": "BEVERTON", "DIAP": 0.2},
        {"MODEL": "IVLEV", "REPRO": 0.0, "INTERFERE": "BEDDINGTON"},
    ],
)
def test_each_cell_goes_the_way_that_it_would_alone(inputs):
    random, base, count = np.random.default_rng(0), system(**inputs), 7
    values = {
        name: value * random.uniform(0.7, 1, count)
        for name, value in (DEFAULTS | inputs).items()
        if may_vary(base, name)
    }
    assert {"SPR", "AK", "TAG", "MI", "RMAX"} <= values.keys()
    start = np.array([random.uniform(0, 8, count), np.linspace(0, 0.02, count), np.zeros(count)])
    chosen = np.array([6, 0, 3, 2])
    together = some_cells(with_cells(base, values), chosen)
    after = Seasonal(together).step(start[:, chosen])
    for cell, found in zip(chosen, after.T, strict=True):
        alone = system(**inputs | {name: float(each[cell]) for name, each in values.items()})
        assert found == approx(Seasonal(alone).step(start[:, [cell]]).ravel())


def test_which_inputs_may_differ_by_cell():
    assert not any(may_vary(system(), name) for name in ("W", "STEP", "SEED", "GROWTH", "TANO"))
    assert changes_season(system(), "W") and not changes_season(system(), "MAXCH")


def test_years_are_independent_and_lognormal():
    noise = Noise(NOISE=0.3, PNOISE=0.1, SEED=5)
    logs = np.log([*luck_at(noise, 1, 20000), *luck_at(noise, 2, 20000)])
    assert logs.std(axis=1) == approx([0.3, 0.1, 0.3, 0.1], rel=0.02)
    assert logs.mean(axis=1) == approx(0, abs=0.01)
    assert np.corrcoef(logs) == approx(np.eye(4), abs=0.03)
    assert np.ravel(np.log(luck_at(noise, 2))).tolist() == logs[2:, 0].tolist()
    assert (luck_at(replace(noise, SEED=6), 2) != luck_at(noise, 2)).all()
    assert luck_at(Noise(), 1) is None


def test_a_bad_year_comes_before_extinction():
    found = system(REPRO=0.0, PRATE=1.0, EXTNCT=1.0, NOISE=0.5)
    luck = np.cumprod([luck_at(found.noise, number)[0, 0] for number in range(1, 200)])
    expected = 2 * luck * np.cumprod(2 * luck >= 1)
    assert expected[-1] == 0 and path(found, 2, 0, 199)[:, 0] == approx(expected)


def test_an_interrupted_table_stays_sound():
    def rows(densities):
        return np.sqrt(1 + densities)[None]

    densities = np.geomspace(0.01, 100, 50)
    table, calls = Table(rows, limit=1e3, depth=16), []

    def interrupt_now_and_then():
        calls.append(None)
        if len(calls) % 9 == 0:
            raise InterruptError("stopped")

    for _ in range(3):
        with watched_by(interrupt_now_and_then), pytest.raises(InterruptError):
            table.look_up([RATE], densities)
    whole = Table(rows, limit=1e3, depth=16)
    assert (
        table.look_up([RATE], densities)[0].tolist() == whole.look_up([RATE], densities)[0].tolist()
    )
