"""SWEEP."""

import pickle
import re

import numpy as np
import pytest
from pytest import approx

from crawling import CrawlingError
from crawling.api.longrun import sweep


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


def test_a_sweep_of_may_tips_at_1(shell):
    assert "stability above AK = 1." in shell("PRESET MAY", "SET NGRID = 5", "SWEEP AK 0.5 1.7 4")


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


def test_a_sweep_sees_a_narrow_stable_range_and_slow_extinctions(shell):
    text = shell("SET MODEL = TYPE3", "SET NGRID = 15", "SWEEP Q -0.25 0.25 3")
    assert "loses stability above Q = -0.0" in text and "still sliding" in text


def test_python_sweeps_as_the_command_does(shell):
    found = pickle.loads(pickle.dumps(sweep("ak", 1.7, 0.5, 4, preset="MAY", NGRID=5)))
    assert found.report == shell("PRESET MAY", "SET NGRID = 5", "SWEEP AK 0.5 1.7 4")
    assert found.name == "AK" and found.stability_limits == approx([1], rel=1e-5)
    assert found.table()["EQMOD"] == approx(shell.table()["EQMOD"])


@pytest.mark.parametrize("arguments", [(0, None), ("a", 1), ([0, 1], 1), (0, np.nan), (0, 1, 2.5)])
def test_python_refuses_bad_ends_and_counts(arguments):
    with pytest.raises(CrawlingError):
        sweep("SPR", *arguments)
