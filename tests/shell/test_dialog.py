"""The guided dialog, fed as a pipe or a keyboard would feed it."""

import re
from pathlib import Path

import pytest
from conftest import Shell

from crawling.basics.errors import StopError
from crawling.shell.dispatcher import prompt_of

FIRST_CURVE = ("SET NPTS = 3", "1", "CONTINUE")


def names_asked(shell, *answers):
    """Give the answers, and then Enter, until the questions for values end."""
    answers, names = list(answers), []
    while asked := re.search(r"\(([A-Z]\w*)[^[]*\) \[", prompt_of(shell.session)):
        names.append(asked[1])
        shell(answers.pop(0) if answers else "")
    return names


def x_limits(session):
    return session.graph.axes["X"].limits


def test_a_smaller_range_zooms_in_the_companion_too_and_another_curve_zooms_out(shell):
    shell(*FIRST_CURVE, "3", "2", "5", "6")
    assert x_limits(shell.session) == [2, 5] and shell.values("ANOMIN ANOMAX") == [0, 50]
    again = Shell(plots="again")
    again("SOURCE plots/-PLTPAR")
    assert x_limits(again.session) == [2, 5]
    assert Path("again/-PLOT").read_bytes() == Path("plots/-PLOT").read_bytes()
    shell("4", "CONTINUE")
    assert not shell.session.graph.axes
    shell("AXIS X 1 9", "4", "CONTINUE")
    assert x_limits(shell.session) == [1, 9]


def test_a_smaller_range_that_is_dropped_or_refused_changes_nothing(shell):
    shell(*FIRST_CURVE, "3", "2", "MENU")
    assert shell.values("ANOMIN ANOMAX") == [0, 50]
    shell("BREAK 1", "1", "C", "SET AD = 1", "C", "YES", "3", "2", "5")
    assert "changed midway" in shell.warnings
    assert not shell.session.graph.axes and shell.values("ANOMIN ANOMAX") == [0, 50]


@pytest.mark.parametrize("answer", ["", "1", "no", "DISPLAY AD"])
def test_a_slip_at_the_menu_does_not_end_the_program(shell, answer):
    shell.console.interactive = True
    shell(*FIRST_CURVE, "1")
    assert "End the program?" in prompt_of(shell.session)
    shell(answer)
    assert prompt_of(shell.session).startswith("Choice")
    with pytest.raises(StopError):
        shell("1", "y")


def test_a_script_stops_without_being_asked_even_at_a_terminal(shell):
    shell.console.interactive = True
    Path("script").write_text("\n".join([*FIRST_CURVE, "1"]))
    with pytest.raises(StopError):
        shell("SOURCE script")


def test_the_formula_is_asked_for_and_then_what_it_uses(shell):
    shell("SET MODEL = OWN", "1")
    asked = names_asked(shell, "", "", "N*K3/(1 + P)", "2", "3")
    assert asked == ["ANOMIN", "ANOMAX", "FORMULA", "K3", "P"]
    shell("CONTINUE")
    assert shell.table()["A"][-1] == 25


@pytest.mark.parametrize("formula", ["E", "c * N", "S"])
def test_a_formula_is_not_taken_for_a_command(shell, formula):
    shell("SET MODEL = OWN", "1", "", "")
    assert "FORMULA" in shell.refuses(formula) and "FORMULA" in prompt_of(shell.session)
    assert "FORMULA" in shell("?")
    shell("MENU")
    assert shell.session.at_menu


@pytest.mark.parametrize(
    ("form", "option", "last"),
    [("NONE", 1, ["LEARN"]), ("CROWLEY", 1, ["CI", "P"]), ("HASSELL", 3, ["MI", "PREF"])],
)
def test_interference_is_asked_about_only_when_it_acts(shell, form, option, last):
    shell(f"SET INTERFERE = {form}", str(option))
    assert names_asked(shell)[-len(last) :] == last


def test_a_pasted_prompt_is_ignored(shell):
    assert shell("< SET AD = 1", "  <D AD", "<", "< * note").startswith("AD = 1 ")
    shell("Option (1-5) or a command: 1", "", "< 9")
    assert shell.value("ANOMAX") == 9
