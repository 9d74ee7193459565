"""DEMOGRAPHY's answers must mean, in a run, what an ecologist means by them."""

import math
from pathlib import Path

import numpy as np
import pytest
from conftest import program

from crawling import CrawlingError

SEASONAL = ["DEMOGRAPHY", "seasonal", "3", "800", "50", "20", "4", "10", "0.5"]
CONTINUOUS = ["DEMOGRAPHY", "c", "5", "800", "50", "25", "10", "0.5"]


def stepped(shell, prey, predators, span=1):
    dynamics = shell.session.block.setup().dynamics
    return dynamics.step(np.array([[prey], [predators]], dtype=float), span=span).ravel()


def test_seasonal_answers_hold_in_the_model(shell):
    shell("SET MODEL = TYPE1", "SET SA = 0.01", "SET NSURV = 0.5", "SET DIAP = 0.2", *SEASONAL)
    assert stepped(shell, 1e-4, 0)[0] == pytest.approx(3e-4, rel=1e-6)
    assert stepped(shell, 800, 0)[0] == pytest.approx(800)
    # With no prey no young are born, and the seasons lived are the sum of the survivors.
    survival = stepped(shell, 0, 1)[1]
    assert sum(survival**season for season in range(500)) == pytest.approx(4)
    shell.set(DISC=0, AK="INF")
    killed = 100 * -math.expm1(-0.01 * 2 * 20)
    assert stepped(shell, 100, 2)[1] - 2 * survival == pytest.approx(killed / 50)
    assert (shell.value("TANO"), shell.value("P")) == (10, 0.5)


def test_continuous_answers_hold_in_the_model(shell):
    shell("PRESET LOTKA", "SET ALLEE = 3", "SET THETA = 2", *CONTINUOUS)
    assert stepped(shell, 1e-4, 0, span=5)[0] == pytest.approx(2e-4, rel=1e-6)
    assert stepped(shell, 400, 0, span=5)[0] == pytest.approx(800 * 2 / 3)  # the logistic's odds
    assert stepped(shell, 0, 1, span=25)[1] == pytest.approx(1 / math.e)
    # At equilibrium a predator kills, in its lifetime, just the prey that replace it.
    shell("EQUILIBRIUM")
    assert 0.1 * shell.value("EQANO") * 25 == pytest.approx(50)


def test_a_range_becomes_uncertain_and_the_printed_commands_repeat_it(shell):
    printed = shell(
        "DEMOGRAPHY", "CONT", "2 to 8", "100-300", "400..100", "0.1 0.2/day", "1e-3", ""
    )
    assert printed.splitlines()[:-1] == [
        "SET BREED = CONTINUOUS",
        "SET RGROW = 0.1732867951",
        "UNCERTAIN RGROW 0.08664339757 0.3465735903 LOG",
        "SET KCAP = 200",
        "UNCERTAIN KCAP 100 300",
        "SET SPR = 0.005",
        "UNCERTAIN SPR 0.0025 0.01 LOG",
        "SET PDIE = 0.15",
        "UNCERTAIN PDIE 0.1 0.2",
        "SET TANO = 0.001",
        "SET ANOBOX = 0, 300",
    ]
    assert "still stands for P" in shell.warnings
    after = shell("DISPLAY ALL", "UNCERTAIN")
    shell("PRESET MANTID", *printed.splitlines())
    assert shell("DISPLAY ALL", "UNCERTAIN") == after


def test_it_is_one_step_for_undo_and_changes_nothing_until_the_end(shell):
    shell("SET AK = 3", "UNCERTAIN SPR 0.1 0.2")
    before = shell("DISPLAY ALL", "UNCERTAIN")
    shell(*SEASONAL)
    assert not shell.session.block.uncertain
    shell("UNDO")
    assert shell("DISPLAY ALL", "UNCERTAIN") == before
    shell(*SEASONAL[:4])
    shell.session.dialogs.abandon()
    assert shell("DISPLAY ALL", "UNCERTAIN") == before


@pytest.mark.parametrize("answer", ["0.5", "-2", "many", "1 2 3", "2,5", "2 to INF", "1e99"])
def test_a_bad_answer_is_refused_and_asked_again(shell, answer):
    shell(*SEASONAL[:2])
    with pytest.raises(CrawlingError, match="for RMAX"):
        shell(answer)
    shell(*SEASONAL[2:])
    assert shell.value("RMAX") == pytest.approx(math.log(3))


@pytest.mark.slow
def test_a_pipe_answers_it_and_a_script_that_is_short_of_answers_stops():
    status, out, _ = program(typed="\n".join([*CONTINUOUS, "DISPLAY PDIE"]))
    assert status == 0
    assert out.splitlines()[-1].startswith("PDIE = 0.04 ")
    for rest, complaint in (["RUN 5"], "for SPR"), ([], "before DEMOGRAPHY had all its answers"):
        Path("short.txt").write_text("\n".join([*CONTINUOUS[:4], *rest]))
        status, out, err = program("run", "short.txt")
        assert (status, out) == (1, "")
        assert complaint in err


def test_the_box_holds_the_coexistence_point_until_the_user_sets_one(shell):
    shell("SET MODEL = TYPE1", "SET SA = 0.01", *CONTINUOUS)
    # N = PDIE/(SPR·SA) and P = RGROW·(1 − N/KCAP)/SA
    assert "Coexistence at ANO = 200, P = 10.397" in shell("EQUILIBRIUM")
    shell("SET SA = 1", *CONTINUOUS)
    assert shell.session.block.inputs["PBOX"][1] < 1
    shell("SET PBOX = 0, 77", *CONTINUOUS)
    assert shell.session.block.inputs["PBOX"] == (0, 77)
