"""ATTRACTOR and MAP, as commands and from Python."""

import math
import pickle

import numpy as np
import pytest
from pytest import approx

from crawling import CrawlingError
from crawling.api.longrun import attractor, regime_map


def test_attractor_sets_its_results_and_marks_the_phase_space(shell):
    shell("SET SPR = 0.004", "SET NGEN = 400", "RUN 5", "ATTRACTOR")
    assert "FATE = BOTH" in shell("DISPLAY FATE") and "REGIME = CYCLE" in shell("DISPLAY REGIME")
    path, cycle = shell.table(), shell.table("ATTRACTOR")
    assert shell.value("PERIOD") == cycle["ANO"].size and shell.value("LYAP") < 0
    assert np.sort(cycle["ANO"]) == approx(np.sort(path["ANO"][-cycle["ANO"].size :]), rel=1e-5)


def test_attractor_says_who_was_lost_and_that_it_ignores_noise(shell):
    text = shell("PRESET NICHOLSON", "SET NOISE = 0.3", "ATTRACTOR")
    assert "prey dies out in generation 28" in text and "ignores NOISE" in text
    assert shell.values("PERIOD LYAP") == [0, 0]
    assert "without bound" in shell("PRESET MAY", "SET P = 0", "ATTRACTOR")


def test_python_gives_the_attractor_that_the_command_does(shell):
    found = pickle.loads(pickle.dumps(attractor()))
    assert found.report == shell("ATTRACTOR") and found.table()["ANO"] == approx([4.575156])
    assert (found.fate, found.regime, found.period) == ("BOTH", "STEADY", 1)
    assert math.exp(found.lyap) == approx(0.9256, abs=5e-5)
    assert math.isnan(attractor(SPR=0.005).lyap)


def test_the_map_has_the_parasitoids_threshold_of_invasion(shell):
    shell("PRESET BEDDINGTON", "MAP RMAX 0.6 1.8 SA 0.001 0.006 5")
    table = shell.table()
    assert list(table) == ["RMAX", "SA", "FATE", "REGIME", "PERIOD", "LYAP"]
    invades = table["SA"] * 30 * 10 > 1  # SA·TAG·KCAP
    assert (table["FATE"] == np.where(invades, "BOTH", "PREY")).all() and invades.size == 25
    assert (table["REGIME"] == "STEADY").all() and shell.value("RMAX") == 0.75
    assert np.exp(table["LYAP"][~invades]) == approx(abs(1 - table["RMAX"][~invades]), rel=1e-4)


@pytest.mark.parametrize(
    "axes",
    [("TANO", 0, 6, "SPR", 0.002, 0.0034), ("STEP", 0.02, 0.1, "P", 0, 0.02)],
)
def test_each_cell_is_what_attractor_gives(axes):
    found = pickle.loads(pickle.dumps(regime_map(*axes, 3)))
    assert len(set(found.fates.flat)) > 1
    for row, column in np.ndindex(3, 3):
        alone = attractor(**{found.names[0]: found.x[column], found.names[1]: found.y[row]})
        cell = found.fates[row, column], found.regimes[row, column], found.periods[row, column]
        assert cell == (alone.fate, alone.regime, alone.period)
        assert found.lyap[row, column] == approx(alone.lyap, abs=1e-4, nan_ok=True)


@pytest.mark.parametrize(
    "lines",
    [
        ("PRESET MAY", "MAP AK 0.2 0.6 PRATE 1.5 2 3"),
        ("PRESET MAY", "ATTRACTOR", "SET P = 0", "ATTRACTOR"),
        ("PRESET MAY", "SET NGRID = 5", "SWEEP AK 0.2 0.6 3"),
        ("PRESET MAY", "SET NGRID = 2", "SET P = 0", "SWEEP PRATE 2 3 2"),  # nothing to draw
    ],
)
def test_the_graphs_are_stored_replayed_and_recomputed(shell, lines):
    shell(*lines, "STORE")
    first = shell.table()
    for again in ("PLOT 1", "SOURCE -PLTPAR"):
        shell("PRESET MANTID", "RUN 1", again)
        np.testing.assert_equal(shell.table(), first)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("MAP SPR 0 1", "usage"),
        ("MAP SPR 0 1 SPR 0 2", "two different inputs"),
        ("MAP SPR 0 1 LYAP 0 1", "numeric input"),
        ("MAP SPR 0 1 SPRR 0 1", "no variable"),
        ("MAP SPR 0 1 SA 0 1", "ignores SA"),
        ("MAP SPR 0 1 NGRID 5 50", "no bearing"),
        ("MAP NOISE 0 1 SPR 0 1", "no bearing"),
        ("MAP SPR 0 1 DIAP 0 2", "from 0 to 1"),
        ("MAP SPR 1 1 DIAP 0 1", "different, finite"),
        ("MAP XMIN 0 1 OPTNO 0.5 3", "less than OPTNO"),
        ("MAP SPR 0 1 DIAP 0 1 301", "from 2 to 300"),
        ("ATTRACTOR 5", "usage"),
    ],
)
def test_bad_lines(shell, line, cause):
    assert cause in shell.refuses(line)


def test_python_refuses_bad_ends():
    with pytest.raises(CrawlingError, match="one number"):
        regime_map("SPR", 0, [1, 2], "DIAP", 0, 1)


@pytest.mark.parametrize("line", ["ATTRACTOR", "MAP SPR 0.002 0.006 MAXCH 1.2 4"])
def test_an_interrupt_changes_nothing(shell, line):
    shell.session.attention.asked = True
    assert "interrupted" in shell.refuses(line)
