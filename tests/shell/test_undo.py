"""UNDO, REDO and RESET."""

import tracemalloc
from pathlib import Path

import pytest
from conftest import Shell

from crawling import CrawlingError
from crawling.shell.settings import Settings
from crawling.shell.terminal.screen import Screen


@pytest.fixture
def shell():
    return Shell().set(NPTS=3, NGEN=6, NGRID=4)


def stored(shell):
    """The graph as an archive holds it."""
    shell("STORE")
    return Path("plots/-PLOT").read_bytes().splitlines()[-1]


def test_twenty_steps_back_and_forward(shell):
    for number in range(1, 41):
        shell(f"SET TAG = {number}", "DISPLAY TAG", "HELP TAG", f"SET TAG = {number}")
    for number in range(40, 20, -1):
        assert shell("UNDO") == f"Undid SET TAG = {number}. Now TAG = {number - 1}.\n"
    assert shell("REDO") == "Redid SET TAG = 21. Now TAG = 21.\n"
    shell("REDO 19")
    assert shell.value("TAG") == 40
    assert "nothing to redo" in shell.refuses("REDO")


def test_a_new_change_ends_redo_and_a_refused_one_does_not(shell):
    shell("SET TAG = 1", "UNDO")
    shell.refuses("SET TAG = -1")
    shell("REDO", "UNDO", "SET AD = 1")
    assert "nothing to redo" in shell.refuses("REDO")
    assert "only 4 steps" in shell.refuses("UNDO 5")
    assert "whole number" in shell.refuses("UNDO 0")
    assert "nothing to undo" in Shell().refuses("UNDO")


@pytest.mark.parametrize(
    "line", ["RUN 1", "RUN 5", "RUN 1 ADD", "RUN 1 REFINE", "TITLE x", "BOUNDARY", "PLOT 1"]
)
def test_the_graph_and_the_results_come_back_exactly(shell, line):
    shell("RUN 2", "STORE", "RUN 1", "SET ANOMAX = 7")
    before = stored(shell), shell("DISPLAY ALL")
    shell(line)
    after = stored(shell), shell("DISPLAY ALL")
    assert after != before
    assert shell("EXPORT a.csv", "UNDO").splitlines()[-1].startswith(f"Undid {line}.")
    assert (stored(shell), shell("DISPLAY ALL")) == before
    shell("REDO")
    assert (stored(shell), shell("DISPLAY ALL")) == after


def test_files_are_never_touched(shell):
    shell("RUN 1", "STORE", "EXPORT a.csv", "SAVE inputs", "RUN 2")
    session = shell.session
    session.screen = Screen(Settings(display="terminal"), shell.console, session.attention)
    files = {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}
    assert "┤" in shell("UNDO") and "no graph now" in shell("UNDO")
    assert {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()} == files


def test_a_result_that_was_set_comes_back(shell):
    shell("RUN 1", "SET TS = 99", "UNDO")
    assert shell.value("TS") < 99 and shell.session.graph


def test_a_change_at_a_pause_that_is_undone_leaves_no_trace(shell):
    shell("RUN 5")
    plain = stored(shell)
    shell("BREAK 2", "RUN 5", "SET P = 1", "TITLE x", "UNDO 2")
    assert "after CANCEL" in shell.refuses("UNDO")
    shell("CONTINUE")
    assert stored(shell) == plain and "nothing to redo" in shell.refuses("REDO")


@pytest.mark.parametrize("ending", ["CONTINUE", "CANCEL"])
def test_a_run_and_its_pauses_are_one_step(shell, ending):
    shell("RUN 1")
    before = stored(shell), shell("DISPLAY ALL")
    shell("BREAK 2", "BREAK 4", "RUN 5", "SET SPR = 0.004", "CONTINUE")
    assert "at this pause" in shell.refuses("UNDO")
    shell(*(f"SET TAG = {number}" for number in range(1, 80)), ending)
    assert shell("UNDO").startswith("Undid RUN 5.")
    assert (stored(shell), shell("DISPLAY ALL")) == before


def test_a_script_is_one_step_even_if_it_fails(shell):
    lines = [f"SET TAG = {number}" for number in range(1, 100)]
    Path("inner").write_text("\n".join(lines))
    Path("outer").write_text("SET AD = 1\nSOURCE inner\nUNDO\nSET SR = 0.5\nUNDO 3")
    with pytest.raises(CrawlingError, match="outer:5: only 2 steps to undo in this script"):
        shell("SOURCE outer")
    assert shell.values("AD TAG SR") == [1, 30, 0.5]
    assert shell("UNDO").startswith("Undid SOURCE outer.")
    assert shell.values("AD SR") == [0.05013, 0.8]
    assert shell("UNDO").startswith("Undid SET NGRID")


def test_answers_in_the_dialog_are_steps(shell):
    assert shell("1", "", "20", "UNDO") == "Undid SET ANOMAX = 20. Now ANOMAX = 50.\n"
    shell("", "CONTINUE")
    before = stored(shell)
    assert "Undid RUN 1 REFINE." in shell("3", "1", "2", "UNDO")
    assert stored(shell) == before and shell.values("ANOMIN ANOMAX") == [0, 50]
    shell("4", "CONTINUE")
    assert set(shell.table()["CURVE"]) == {1, 2}
    assert shell("UNDO") == "Undid RUN 1 ADD.\n"


def test_steps_share_their_curves(shell):
    shell("SET MODEL = TYPE2", "SET NPTS = 1000", "RUN 1", "RUN 1 ADD")
    tracemalloc.start()
    shell(*(f"TITLE {number}" for number in range(300)))
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 700_000  # the numbers' lists alone, copied for 30 steps, would take 960,000


def test_losing_an_unstored_graph_is_mentioned_once_and_only_at_the_keyboard(shell):
    shell("RUN 1", "RUN 1")
    assert not shell.warnings
    shell.console.interactive = True
    shell("STORE", "RUN 5", "ISOCLINES", "RUN 5 ADD")
    assert "UNDO" not in shell.warnings
    shell("RUN 1", "RUN 1", "RUN 1")
    assert shell.warnings.count("UNDO brings it back") == 1


def test_reset(shell):
    shell.set(AD=1, HK=2, SPR=1, PBOX="1, 2", **{"V(30,30)": 4})
    assert shell("RESET spr, PBOX(2)").count("=") == 2
    assert shell.values("SPR AD PBOX(1)") == [Shell().value("SPR"), 1, 1]
    shell("RESET HUNGER V")
    assert shell.values("AD HK V(30,30)") == [0.05013, 1.001, 0]
    shell("RESET ALL")
    assert shell("D ALL") == Shell()("D ALL")
    shell("UNDO")
    assert shell.value("NPTS") == 3


@pytest.mark.parametrize(
    ("names", "cause"),
    [("", "needs a variable"), ("NPTS TS", "takes inputs"), ("NPTS X9", "no variable")],
)
def test_a_refused_reset_changes_nothing(shell, names, cause):
    assert cause in shell.refuses(f"RESET {names}")
