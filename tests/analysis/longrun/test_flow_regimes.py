"""The long run in continuous time. Expected values are from theory, or from SciPy's DOP853."""

import math

import numpy as np
import pytest
from pytest import approx

import crawling
from crawling.basics.errors import CrawlingError

slow = pytest.mark.slow


def rosenzweig(**inputs):
    return crawling.attractor(preset="ROSENZWEIG", **inputs)


@pytest.mark.parametrize(
    ("capacity", "period", "lowest", "highest"),
    [(4, 27.1073, 0.114340, 3.19745), (10, 56.2582, 1.3772e-6, 9.92300)],
)
def test_a_limit_cycle_has_its_period_in_days(capacity, period, lowest, highest):
    found = rosenzweig(KCAP=capacity)
    assert (found.fate, found.regime, found.lyap) == ("BOTH", "CYCLE", 0)
    assert found.period == approx(period, abs=1e-4)
    assert [found.prey.min(), found.prey.max()] == approx([lowest, highest], rel=1e-3)
    assert found.prey[0] == approx(found.prey[-1], rel=1e-4)
    assert "neutral" not in found.report


def test_lotka_and_volterras_cycles_are_neutral_and_so_is_their_centre():
    cycle, centre = (
        crawling.attractor(preset="LOTKA", TANO=n, P=p) for n, p in [(20, 5), (10, 10)]
    )
    assert (cycle.regime, cycle.period) == ("CYCLE", approx(9.67093))
    assert "neutral cycle of 9.671 days" in cycle.report
    assert (centre.regime, centre.lyap) == ("STEADY", 0)
    assert "neutral" in centre.report


@slow
def test_the_least_crowding_ends_that_neutrality():
    assert "neutral" not in crawling.trajectory(preset="LOTKA", KCAP=1e5, NDAYS=10).report


@pytest.mark.parametrize(
    ("inputs", "point", "rate"),
    [
        ({}, [1, 1.2], -0.05),
        ({"KCAP": 1.5}, [1, 0.666667], -0.105662),
        ({"KCAP": 4, "REFNO": 0.5}, [1.5, 1.875], -0.109375),
        ({"KCAP": 4, "NCULL": 0.05, "PCULL": 0.05}, [1.5, 1.4375], -0.015),
        ({"KCAP": 1.5, "ALLEE": 0.2}, [1, 0.444444], -0.120370),
        ({"KCAP": 2.99}, [1, 2 * 1.99 / 2.99], -0.01 / (4 * 2.99)),
    ],
)
def test_a_steady_state_has_its_leading_real_part_for_lyap(inputs, point, rate):
    found = rosenzweig(**inputs)
    assert (found.regime, found.period) == ("STEADY", 0)
    assert [*found.prey, *found.predators] == approx(point, rel=2e-6)
    assert found.lyap == approx(rate, rel=1e-3)


@slow
def test_a_start_on_an_unstable_point_is_said_to_be_and_one_beside_it_leaves():
    assert "least disturbance" in rosenzweig(KCAP=4, TANO=1, P=1.5).report
    assert rosenzweig(KCAP=4, TANO=1.000001, P=1.5).regime == "CYCLE"


@slow
def test_the_speed_of_a_system_changes_only_its_period():
    found = rosenzweig(KCAP=4, RGROW=1e-3, SA=1e-3, TH=1e3, PDIE=0.25e-3)
    assert found.period == approx(27_107.3, abs=0.1)


@slow
def test_losses_are_timed_and_stocked_species_come_back():
    starved = rosenzweig(TANO=0)
    assert f"predator dies out on day {math.log(0.5e6) / 0.25:.4g}" in starved.report
    assert rosenzweig(TANO=0, P=0, NADD=0.01, PADD=0.01).fate == "BOTH"
    alone = rosenzweig(TANO=0, PADD=0.1)
    assert (alone.fate, alone.predators[0]) == ("PREDATORS", approx(0.4))
    unbounded = crawling.attractor(preset="LOTKA", P=0)
    assert f"on day {math.log(1e15 / 20):.4g}" in unbounded.report


@slow
def test_the_floor_is_named_when_it_ends_a_cycle_that_would_have_lasted():
    assert "it would recover" in rosenzweig(KCAP=20).report
    assert "it would recover" not in rosenzweig(ALLEE=0.5, TANO=0.4).report


@slow
def test_a_stiff_system_gets_one_line():
    with pytest.raises(CrawlingError, match="too stiff"):
        rosenzweig(RGROW=1e6)


@slow
@pytest.mark.parametrize(
    ("inputs", "cycles_begin"),
    [({}, [3]), ({"MODEL": "TYPE3", "Q": 0.25}, [11 / 3]), ({"MODEL": "TYPE3", "Q": 1}, [])],
)
def test_a_sweep_names_where_the_predator_invades_and_where_cycles_begin(inputs, cycles_begin):
    found = crawling.sweep("KCAP", 0.5, 6.5, 6, preset="ROSENZWEIG", NGRID=4, **inputs)
    assert found.invasion_limits == approx([1], rel=1e-5)
    assert found.stability_limits == approx(cycles_begin, rel=1e-5)
    assert "The predator can invade above KCAP = 1." in found.report
    assert ("Cycles begin above" in found.report) == bool(cycles_begin)


@slow
def test_a_sweep_has_each_cycles_highs_and_lows():
    table = crawling.sweep("KCAP", 4, 10, 2, preset="ROSENZWEIG", NGRID=4).table()
    assert table["ANOLOW"] == approx([0.114340, 1.3772e-6], rel=1e-3)
    assert table["ANOHIGH"] == approx([3.19745, 9.92300], rel=1e-3)
    assert table["PERIOD"] == approx([27.1073, 56.2582], rel=1e-3)


@slow
def test_a_map_follows_the_isoclines():
    found = crawling.regime_map("KCAP", 0.7, 4.3, "PDIE", 0.22, 0.4, 4, preset="ROSENZWEIG")
    capacity, deaths = np.meshgrid(found.x, found.y)
    needed = deaths / (0.5 - deaths)
    assert ((found.fates == "BOTH") == (capacity > needed)).all()
    assert (found.regimes == np.where(capacity > 1 + 2 * needed, "CYCLE", "STEADY")).all()
