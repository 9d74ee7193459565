"""EXTEND gives what a longer run would have given."""

import numpy as np
import pytest


@pytest.mark.parametrize(
    ("start", "length", "pause"),
    [
        (["SET NOISE = 0.1", "SET DIAP = 0.2"], "NGEN", "SET SPR = 0.004"),
        (["PRESET BEDDINGTON"], "NGEN", "SET NGEN = 20"),
        (["PRESET LOTKA", "SET PNOISE = 0.05"], "NDAYS", "SET P = 3"),
    ],
)
def test_it_is_the_longer_run(shell, start, length, pause):
    shell(*start, f"SET {length} = 20", "BREAK 5", "RUN 5", pause, "CONTINUE", "ISOCLINES")
    shell("LABEL 1 mine", "EXTEND 10", "STORE")
    extended = shell.table("CURVES")
    assert shell.value(length) == 20 and shell.session.graph.curves[0].user_label == "mine"
    assert "it is the same" in shell("SOURCE -PLTPAR")
    shell("PRESET MANTID", *start, "BREAK 5", "RUN 5", pause, f"SET {length} = 30", "CONTINUE")
    longer = shell.table()
    assert [extended[name][-1] for name in ("ANO", "P")] == pytest.approx(
        [longer[name][-1] for name in ("ANO", "P")], rel=1e-6
    )


def test_lotka_and_volterra_reach_the_independent_values(shell):
    shell("PRESET LOTKA", "RUN 5 NDAYS=7.5", "EXTEND 12.5")
    path = shell.table()
    assert (np.diff(path["DAY"]) > 0).all()
    assert [path[name][-1] for name in ("DAY", "ANO", "P")] == pytest.approx(
        [20, 25.76490, 7.694056], rel=1e-6
    )


def test_it_keeps_its_own_inputs_unless_given_others(shell):
    shell("PRESET NICHOLSON", "SET P = 0", "RUN 5 NGEN=2", "SET PRATE = 5")
    shell("EXTEND 1")
    assert "keeps the trajectory's own PRATE" in shell.warnings
    shell("EXTEND 1 PRATE=3", "STORE")
    assert shell.table()["ANO"].tolist() == [2, 4, 8, 16, 48] and shell.value("PRATE") == 5
    shell("UNDO")
    assert shell.table()["ANO"].tolist() == [2, 4, 8, 16]
    assert "it is the same" in shell("SOURCE -PLTPAR")


@pytest.mark.parametrize(
    ("before", "line", "cause"),
    [
        ("RUN 1", "EXTEND 5", "no trajectory"),
        ("RUN 5 NGEN=2", "EXTEND 0.5", "whole number"),
        ("RUN 5 NGEN=2", "EXTEND -1", "above 0"),
        ("RUN 5 NGEN=2", "EXTEND 1e9", "NGEN must be"),
        ("RUN 5 NGEN=2", "EXTEND 5 AK=1,2", "no family"),
        ("RUN 5 NGEN=2", "EXTEND 5 XMIN=9", "less than OPTNO"),
        ("RUN 5 P=0 REPRO=0", "EXTEND 5", "passed every bound"),
    ],
)
def test_refusals(shell, before, line, cause):
    shell(before)
    assert cause in shell.refuses(line)
