"""SWEEP."""

import pickle
import re
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from crawling import CrawlingError, trajectory
from crawling.api.inputs import block_of
from crawling.api.longrun import sweep
from crawling.tasks.sweep.job import checked_sweep, run_sweep


@pytest.mark.slow
def test_the_sweep_finds_both_tipping_points(shell):
    text = shell("SET NGRID = 25", "SWEEP SPR 0.0034 0.005 9")
    assert "loses stability above SPR = 0.003698" in text
    assert 0.004 < float(re.search(r"collapses above SPR = ([0-9.]+),", text)[1]) < 0.0045
    table = shell.table()
    assert table["SPR"] == approx(np.linspace(0.0034, 0.005, 9)) and shell.value("SPR") == 0.0036
    assert table["EQMOD"][[1, 3]] == approx([0.9256, 1.153], abs=5e-4)
    assert table["BASIN"][1] == approx(0.451, abs=0.02) and table["BASIN"][-1] == 0
    assert (
        table["ANOHIGH"][1] == approx(4.575156)
        and np.ptp([table["ANOLOW"][3], table["ANOHIGH"][3]]) > 2
    )


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("SWEEP A 0 1", "numeric input"),
        ("SWEEP MODEL 0 1", "numeric input"),
        ("SWEEP SA 0 1", "ignores SA"),
        ("SWEEP SR 0 2", "from 0 to 1"),
        ("SWEEP AK 1 INF", "finite"),
        ("SWEEP XMIN 0 3", "less than OPTNO"),
        ("SWEEP SPR 0 1 1e9", "from 2 to 1000"),
        ("SWEEP SPR 0", "usage"),
    ],
)
def test_bad_sweeps(shell, line, cause):
    assert cause in shell.refuses(line)


@pytest.mark.parametrize("line", ["SWEEP SPR 0.003 0.005"])
def test_an_interrupt_stops_long_work_cleanly(shell, line):
    shell.session.attention.asked = True
    assert "interrupted" in shell.refuses(line)


@pytest.mark.slow
def test_a_sweep_sees_a_narrow_stable_range_and_slow_extinctions(shell):
    text = shell("SET MODEL = TYPE3", "SET NGRID = 15", "SWEEP Q -0.25 0.25 3")
    assert "loses stability above Q = -0.0" in text and "slow decline" in text


def test_python_sweeps_as_the_command_does(shell):
    found = pickle.loads(pickle.dumps(sweep("ak", 0.6, 0.2, 4, preset="MAY", NGRID=5)))
    assert found.report == shell("PRESET MAY", "SET NGRID = 5", "SWEEP AK 0.2 0.6 4")
    assert found.name == "AK" and set(found.regimes) == {"STEADY"}
    assert found.table()["EQMOD"] == approx(shell.table()["EQMOD"])


@pytest.mark.parametrize("arguments", [(0, None), ("a", 1), ([0, 1], 1), (0, np.nan), (0, 1, 2.5)])
def test_python_refuses_bad_ends_and_counts(arguments):
    with pytest.raises(CrawlingError):
        sweep("SPR", *arguments)


def test_the_orbit_diagram_forks_where_may_found_it_to():
    block = block_of({"GROWTH": "RICKER", "KCAP": 10, "P": 0, "NGRID": 2})
    found = run_sweep(block, checked_sweep(block, "RMAX", (1.8, 3), 30))
    periods = [span.behaviour.period for span in found.spans]
    assert periods[:4] == [1, 2, 4, 8] and found.spans[-1].behaviour.regime == "CHAOS"
    forks = [(below.high + above.low) / 2 for below, above in pairwise(found.spans)]
    assert [*forks[:3], forks[-1]] == approx([2, 2.526, 2.656, 2.692], abs=0.003)
    assert len(found.orbits) > 500 and not found.collapsed


def test_the_table_keeps_its_columns_and_gains_three(shell):
    shell.set(GROWTH="RICKER", KCAP=10, P=0, NGRID=2)("SWEEP RMAX 1.5 2.3 2")
    table = shell.table()
    assert " ".join(table) == (
        "RMAX BASIN EQMOD EQANO EQP ANOLOW ANOHIGH PLOW PHIGH FATE REGIME PERIOD LYAP"
    )
    assert list(table["REGIME"]) == ["STEADY", "CYCLE"] and list(table["PERIOD"]) == [1, 2]
    assert table["LYAP"] == approx([-0.693, -0.901], abs=1e-3)
    assert table["ANOLOW"] + table["ANOHIGH"] == approx([20, 20], rel=1e-5)


@pytest.mark.slow
def test_slowly_growing_swings_are_not_taken_to_persist():
    # They grow for every AK above 1, though at 1.02 it takes some 900 generations to end.
    found = sweep("AK", 0.9, 1.1, 11, preset="MAY", NGRID=2)
    assert 1 < found.collapses[0] < 1.01 and "BOTH" not in found.fates[6:]
    assert found.stability_limits == approx([1], rel=1e-5) and "is undecided" in found.report


def test_a_whole_number_or_a_start_can_be_swept():
    assert list(sweep("NGEN", 1, 3, NGRID=2).values) == [1, 2, 3]
    # The prey alone recovers from above the lower density at which CHILD is 1.
    found = sweep("TANO", 0.1, 2, 3, P=0, NGRID=2).table("REGIMES")
    ratio = (found["TANO"] - 0.2).clip(0) / 1.8
    assert ((found["FATE"] == "PREY") == (2 * (ratio * np.exp(1 - ratio)) ** 1.8 > 1)).all()


def test_the_ranges_are_those_of_the_last_ngen_of_four_times_ngen_generations():
    table = sweep("AK", 0.6, 0.7, 2, preset="MAY", NGEN=10, NGRID=2).table()
    path = trajectory(preset="MAY", AK=0.7, NGEN=40)
    ranges = [table[column][1] for column in ("ANOLOW", "ANOHIGH", "PLOW", "PHIGH")]
    prey, predators = path.prey[-10:], path.predators[-10:]
    assert ranges == approx([prey.min(), prey.max(), predators.min(), predators.max()])


@pytest.mark.slow
def test_points_on_the_two_sides_of_a_dome_are_not_taken_for_one_branch():
    dome = {"MODEL": "OWN", "FORMULA": "0.3*N/(1 + N^2)"}  # which is highest at N = 1
    box = {"NGRID": 2, "NGEN": 20, "ANOBOX": (0, 40), "PBOX": (0, 100)}
    block = block_of({"preset": "BEDDINGTON", **dome, **box})
    found = run_sweep(block, checked_sweep(block, "RMAX", (0.2, 2.2), 6))
    changes_side = np.flatnonzero(np.diff([point.ano > 1 for point in found.points])) + 1
    assert found.several_points and changes_side.size and found.jumps == changes_side.tolist()
