"""HELP's overview, and its search."""

import re

import pytest

from crawling.common.variables import GROUPS
from crawling.shell.commands.registry import Purpose, every_command


def test_the_overview_has_every_command_and_fits_a_screen(shell, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    text = shell("HELP")
    assert {command.name for command in every_command()} <= set(text.split())
    # Three of the 24 lines go to the word HELP, the next prompt and the status line.
    assert len(text.splitlines()) <= 21 and max(map(len, text.splitlines())) < 80


def test_every_command_has_a_purpose_and_a_summary(shell):
    assert {command.purpose for command in every_command()} == set(Purpose)
    assert len(re.findall(r"^  [A-Z]+ +\w", shell("HELP COMMANDS"), re.M)) == len(every_command())


@pytest.mark.parametrize(
    ("words", "names"),
    [
        ("time", {"VIEW", "TRIAL", "TS"}),
        ("log", {"AXIS", "LOGLIK"}),
        ("digest", {"AD"}),
        ("handling time", {"TH"}),
        ("Jeschke", {"SSS"}),
    ],
)
def test_a_word_finds_commands_variables_and_models(shell, words, names):
    assert names <= set(re.findall(r"^  (\w+)", shell(f"HELP {words}"), re.M))


def test_a_name_comes_before_a_search(shell):
    assert shell("HELP run 1") == shell("HELP RUN")
    assert "no help on" in shell.refuses("HELP zz[")


def test_every_group_is_explained(shell):
    assert re.findall(r"^  ([A-Z]+) +\w", shell("HELP VARIABLES"), re.M) == list(GROUPS)
