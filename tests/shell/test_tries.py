"""One line for one try: RUN with values, families, a bare RUN, and arithmetic in SET."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import crawling


def test_a_value_holds_for_one_run_alone(shell):
    shell("PRESET NICHOLSON", "RUN 5 PRATE=3 NGEN=1")
    assert shell.table()["ANO"][1] == pytest.approx(3 * 2 * math.exp(-0.6))
    assert (shell.value("PRATE"), shell.value("NGEN")) == (2, 20)
    shell("STORE", "PRESET MANTID")
    assert "it is the same" in shell("SOURCE -PLTPAR")


def test_a_pause_shows_the_value_that_is_being_tried(shell):
    shell("PRESET NICHOLSON", "BREAK 1", "RUN 5 PRATE=3 NGEN=2")
    assert shell.value("PRATE") == 3
    shell("SET PRATE = 2", "CONTINUE")
    path = shell.table()
    assert path["ANO"][2] == pytest.approx(2 * path["ANO"][1] * math.exp(-0.6 * path["P"][1]))
    assert shell.value("NGEN") == 20


def test_a_family_has_a_curve_and_a_label_for_each_value(shell):
    printed = shell("RUN 1 MODEL=TYPE2 TH=0.5 SA=1,2, 4")
    curves = crawling.run_script(["RUN 1 MODEL=TYPE2 TH=0.5 SA=1,2, 4"])._current_graph()._graph
    assert [curve.label for curve in curves.curves] == ["SA = 1", "SA = 2", "SA = 4"]
    for rate, curve in zip((1, 2, 4), curves.curves, strict=True):
        prey = np.array(curve.columns["ANO"])
        assert curve.columns["A"] == pytest.approx(rate * prey / (1 + rate * 0.5 * prey))
        assert f"SA = {rate}: A reaches" in printed
    shell("STORE")
    assert "it is the same" in shell("SOURCE -PLTPAR")


def test_a_family_is_one_step_for_undo_and_may_be_added(shell):
    shell("SET MODEL = TYPE2", "RUN 1", "RUN 1 ADD SA=1,2 TH=0.1,0.2")
    assert len(shell.session.graph.curves) == 5
    shell("UNDO")
    assert len(shell.session.graph.curves) == 1


def test_a_list_for_an_array_is_no_family(shell):
    shell("RUN 5 ANOBOX=0,20 NGEN=2")
    assert len(shell.session.graph.curves) == 1 and shell.session.graph.box[1] == 20


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("RUN", "no run to repeat"),
        ("RUN 5 AK=1,-1", "AK must be"),
        ("RUN 5 XMIN=0.1,3", "with XMIN = 3"),
        ("RUN 5 AK=1 AK=2", "twice"),
        ("RUN 5 AK=", "needs a value"),
        ("RUN 5 BASIN=1", "is a result"),
        ("RUN 5 AK=1,2,3,4 SPR=1,2,3,4", "at most 12"),
        ("RUN 5 AKK=1", "no variable"),
        ("SET P = 1/0", "no finite value"),
        ("SET P = log(-1)", "no finite value"),
        ("SET P = P/Z9", "no variable has this name"),
        ("SET P = BASIN/2", "not been computed"),
        ("SET P = MODEL*2", "is a word"),
        ("SET P = PBOX/2", "is an array"),
        ("SET P = 0,5*2", "decimal comma"),
        ("SET P = -P", "P must be"),
        ("SET NGEN = NGEN/3", "whole number"),
    ],
)
def test_refusals(shell, line, cause):
    assert cause in shell.refuses(line)


def test_a_bare_run_repeats_the_last_on_the_present_inputs(shell):
    shell("SET MODEL = TYPE1", "RUN 1 SA=2", "SET ANOMAX = 7")
    assert "A reaches 14 " in shell("RUN")
    assert "A reaches 21 " in shell("RUN SA=3")


@pytest.mark.parametrize(
    ("line", "name", "expected"),
    [
        ("P = P/2", "P", [0.0015]),
        ("MAXCH = log(2)", "MAXCH", [math.log(2)]),
        ("NGEN = NGEN*1.1", "NGEN", [110]),
        ("P = PBOX(2) / 3", "P", [0.005]),
        ("ANOBOX = 1, max(ANO, 3) * 2", "ANOBOX", [1, 6]),
        ("ANOBOX = 1 5", "ANOBOX", [1, 5]),
        ("ANOBOX = +1 +5", "ANOBOX", [1, 5]),
        ("ANOBOX = 1.D-1,2e+1", "ANOBOX", [0.1, 20]),
        ("DISC = Y", "DISC", [1]),
        ("DISC = -1", "DISC", [-1]),
    ],
)
def test_set_takes_arithmetic_and_all_that_it_took_before(shell, line, name, expected):
    shell(f"SET {line}")
    assert shell.values(name) == pytest.approx(expected)


@given(st.lists(st.floats(1e-9, 1e9), min_size=3, max_size=3))
def test_arithmetic_is_pythons(numbers):
    first, second, third = numbers
    text = f"({first!r} + {second!r}) / {third!r} * 1e-9"
    ran = crawling.run_script([f"SET SPR = {text}"])
    assert ran.value("SPR") == pytest.approx((first + second) / third * 1e-9)


@pytest.mark.parametrize("line", ["RUN 5 SPR=0,004", "RUN 5 KCAP=1,000"])
def test_a_comma_within_a_number_makes_no_family(shell, line):
    assert "write 0.004 or 1000" in shell.refuses(line)


def test_a_missing_space_gets_the_line_that_was_meant(shell):
    assert "try RUN 5" in shell.refuses("RUN5")
