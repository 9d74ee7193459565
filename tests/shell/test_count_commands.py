"""OBSERVED and CALIBRATE at the prompt. The counts are simulated."""

from pathlib import Path

import numpy as np
import pytest
from calibration.series import study

import crawling
from crawling.graphs.scene import scene_of
from crawling.shell.session import ProgressBar
from crawling.tasks.legends import relabel

MADE = study("BEDDINGTON", 7, sd=0.1)
CALIBRATE = "CALIBRATE counts.csv FREE=RMAX,KCAP,SA,SPR BOOT=30"


@pytest.fixture(autouse=True)
def counts(shell):
    rows = np.vstack([MADE.times, MADE.counts]).T
    np.savetxt("counts.csv", rows, "%.17g", ",", header="generation,prey,predators", comments="")
    shell("PRESET BEDDINGTON")


def recomputed(shell, *tables):
    """The tables of the current graph, and those that its companion gives."""
    shell("STORE")
    stored = crawling.read_archive("plots/-PLOT")[-1]
    again = crawling.run_script(stored.script).graph
    return [[each.table(name) for name in tables] for each in (stored, again)]


def test_counts_are_drawn_with_the_runs_in_phase_space_and_against_time(shell):
    shell("RUN 5", "OBSERVED counts.csv", "RUN 5 ADD SA=0.02")
    phase, prey, predators = scene_of(shell.session.graph).plots
    (in_phase,), (of_prey,), (of_predators,) = (
        [trace.points.T for trace in plot.traces if trace.style == "dots"]
        for plot in (phase, prey, predators)
    )
    assert (in_phase == MADE.counts).all() and (of_prey == [MADE.times, MADE.counts[0]]).all()
    assert (of_predators[1] == MADE.counts[1]).all() and len(shell.session.graph.curves) == 3
    np.testing.assert_equal(*recomputed(shell, "OBSERVED", "CURVES"))


def test_one_species_is_drawn_against_time_and_undo_takes_it_away(shell):
    shell("RUN 1", "OBSERVED counts.csv PRED=predators", "EXPORT a.png")
    assert len(scene_of(shell.session.graph).plots) == 2
    np.testing.assert_equal(*recomputed(shell, "OBSERVED"))
    shell("RUN 5", "OBSERVED counts.csv", "UNDO")
    assert len(shell.session.graph.curves) == 1


def test_counts_in_days_do_not_join_a_graph_of_generations(shell):
    shell("RUN 5", "PRESET LOTKA", "OBSERVED counts.csv UNIT=week")
    assert len(shell.session.graph.curves) == 1
    assert (shell.table()["DAY"] == 7 * MADE.times).all()
    assert "UNIT=" in shell.refuses("OBSERVED counts.csv")


def test_the_estimates_go_into_the_block_and_run_5_repeats_the_path(shell):
    shell(CALIBRATE)
    table, fitted = shell.table(), shell.table("RESIDUALS")["FITTED"]
    assert [shell.value(name) for name in table["VARIABLE"]] == pytest.approx(table["ESTIMATE"])
    assert shell.values("LOWER") == pytest.approx(table["LOWER"])
    assert shell.value("LOGLIK") > MADE.true_loglik
    np.testing.assert_equal(*recomputed(shell, "ESTIMATES", "CURVES"))
    shell("RUN 5")
    assert shell.table()["ANO"][: MADE.times.size] == pytest.approx(fitted[: MADE.times.size])


def test_a_companion_notices_a_changed_file_and_undo_restores_the_block(shell):
    before = shell("DISPLAY ALL")
    shell(CALIBRATE)
    command = shell.session.graph.steps[-1].command
    shell("UNDO")
    assert shell("DISPLAY ALL") == before
    Path("counts.csv").write_text(Path("counts.csv").read_text() + "99,1,1\n")
    assert "has changed" in shell.refuses(command)


def test_ctrl_c_changes_nothing(shell, monkeypatch):
    def press(_bar, share):
        shell.session.attention.asked = share > 0.9

    monkeypatch.setattr(ProgressBar, "advance", press)
    assert "interrupted" in shell.refuses(CALIBRATE)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("", "needs FREE="),
        ("FREE=PDIE", "BREED = CONTINUOUS"),
        ("FREE=TH", "ignores TH"),
        ("FREE=NGEN", "choice or a count"),
        ("FREE=NOISE", "property of the animals"),
        ("FREE=SA,sa", "twice"),
        ("FREE=MODEL", "numeric"),
        ('FREE=SA,SPR,RMAX WHERE="generation<4"', "8 counts above 0 cannot give 7 estimates"),
        ("FREE=SA EATEN=prey", "CALIBRATE has no key"),
    ],
)
def test_refusals(shell, keys, cause):
    assert cause in shell.refuses(f"CALIBRATE counts.csv {keys}")


def test_a_terminal_is_asked_for_the_keys(shell):
    Path("pelts.csv").write_text("Year,Cats,Hares\n1900,4,30\n1901,6,47\n")
    shell.console.interactive = True
    assert "3  Hares  30, 47" in shell("OBSERVED pelts.csv")
    assert "2 counts of predators (Cats)" in shell("3 2")


def test_a_presets_box_does_not_hide_the_counts(shell):
    Path("many.csv").write_text("day,prey,predators\n0,200,10\n5,300,40\n")
    for commands in (["RUN 5", "OBSERVED many.csv"], ["OBSERVED many.csv NEW=YES", "RUN 5 ADD"]):
        shell("PRESET ROSENZWEIG", "SET NDAYS = 5", *commands)
        phase = scene_of(shell.session.graph).plots[0]
        assert phase.x.high >= 300 and phase.y.high >= 40


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("aphids/leaf", "leaf"), ("prey (per ha)", "ha"), ("prey per 10 m2", "10 m2")],
)
def test_counts_in_another_unit_are_noticed_and_can_be_converted(shell, heading, unit):
    Path("other.csv").write_text(f"generation,{heading}\n3,200\n4,300\n")
    report = " ".join(shell(f'OBSERVED other.csv PREY="{heading}"').split())
    assert f"the heading says per {unit}, but" in report and "Time 0 is 3." in report
    assert "Caution" not in shell(f'OBSERVED other.csv PREY="{heading}" AREA=10 NEW=YES')
    assert shell.table()["ANO"].tolist() == [20, 30]
    np.testing.assert_equal(*recomputed(shell, "OBSERVED"))


@pytest.mark.parametrize(
    ("heading", "per"), [("prey/m²", "m2"), ("prey per sq m", "m2"), ("prey per leaf", "leaf")]
)
def test_counts_in_the_blocks_unit_need_no_caution(shell, heading, per):
    Path("same.csv").write_text(f"generation,{heading}\n0,2\n1,3\n", encoding="utf-8")
    assert "Caution" not in shell(f"SET PER = {per}", f'OBSERVED same.csv PREY="{heading}"')


def test_common_habits_of_counting_get_the_right_advice(shell):
    Path("low.csv").write_text("day,prey\n0,2\n1,<0.1\n2,3\n")
    assert "below detection is written as 0" in shell.refuses("OBSERVED low.csv")
    Path("twice.csv").write_text("day,prey\n0,2\n0,3\n1,3\n")
    assert "mean of samples" in shell.refuses("OBSERVED twice.csv")
    assert "write 1000 or 1.000" in shell.refuses("UNCERTAIN KCAP 500 1,000")


def test_with_no_predator_its_defaults_are_not_said_to_be_used(shell):
    prey = np.round(100 / (1 + 49 * 0.5 ** np.arange(10)))  # Beverton–Holt, doubling
    Path("alone.csv").write_text(
        "generation,prey\n" + "\n".join(map("{},{}".format, range(10), prey))
    )
    shell("PRESET MANTID", "SET GROWTH = BEVERTON", "SET P = 0")
    assert "illustrative" not in shell("CALIBRATE alone.csv FREE=RMAX,KCAP BOOT=0")
    assert shell.value("RMAX") == pytest.approx(np.log(2), rel=0.03)


def test_a_heading_names_no_absent_predator_and_denies_no_uncounted_one(shell):
    Path("alone.csv").write_text("day,prey\n0,5\n2,13\n4,27\n6,52\n8,73\n10,90\n12,95\n")

    def title(*lines):
        shell(*lines)
        return relabel(shell.session.graph).heading

    assert title("PRESET LOTKA", "OBSERVED alone.csv") == "Observed counts"
    assert "model" not in title("SET P = 0", "CALIBRATE alone.csv FREE=RGROW,KCAP BOOT=0")
    assert "model" not in title("SET ANOLIM = 50", "SET NDAYS = 5", "RISK")
