"""PER renames the unit of space, and converts nothing."""

from pathlib import Path

import pytest

import crawling
from crawling.common.units import in_terms_of


def test_other_units_of_area_are_left_alone():
    assert in_terms_of("leaf", "3 /m², 2 m²/day, 50 cm²") == "3 /leaf, 2 leaf/day, 50 cm²"


@pytest.mark.parametrize(
    "line",
    ["RUN 2", "RUN 5", "EQUILIBRIUM", "ATTRACTOR", "SWEEP SA 1 2 2", "RISK", "TRIAL 3 ARENA=2"],
)
@pytest.mark.slow
def test_every_sentence_and_label_follows_it_and_no_number_does(shell, line):
    shell("SET MODEL = TYPE2", "SET NGRID = 4", "SET NGEN = 20", "VIEW BOTH")
    before = shell(line)
    shell("UNDO")
    after = shell("SET PER = mL", line, "EXPORT graph.svg")
    assert after.startswith(before.replace("m²", "mL"))
    assert "m²" not in after + Path("graph.svg").read_text(encoding="utf-8")


def test_variables_and_python_follow_it(shell):
    printed = shell("SET MODEL = TYPE2", "SET PER = L", "DISPLAY SA TANO", "HELP SA", "EQUATIONS")
    assert "L/day" in printed and "/L" in printed and "m²" not in printed
    assert "/plant" in crawling.trajectory(MODEL="TYPE2", PER="plant").report


def test_the_mantid_says_that_it_needs_square_metres(shell):
    printed = shell("SET PER = L", "RUN 5")
    assert shell.warnings.count("geometry needs densities per m²") == 2 and "/m²" in printed


@pytest.mark.parametrize("word", ["5", "a/b", '"$x$"', "x" * 30])
def test_it_is_a_word(shell, word):
    assert "PER takes a word" in shell.refuses(f"SET PER = {word}")


@pytest.mark.parametrize("typed", ["0.25 m2", "0.25 m²", "0.25 m^2"])
def test_a_word_that_holds_our_own_unit_is_put_in_once(shell, typed):
    Path("t.csv").write_text("density,eaten,days\n5,3,1\n10,5,1\n20,8,1\n40,10,1\n80,12,1\n")
    printed = shell(f'SET PER = "{typed}"', "FIT t.csv MODEL=TYPE2 BOOT=0", "METHODS")
    assert "0.25 m2/day" in printed and "0.25 0.25" not in printed
