"""RUN, pauses, the guided dialog, and the graphs that they make."""

import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from crawling import response, run_script, trajectory
from crawling.basics.progress import checkpoint
from crawling.graphs.text_plot import Look, text_plot
from crawling.tasks.legends import relabel


@pytest.mark.parametrize(
    ("option", "columns", "top"),
    [(1, "ANO,A", 50), (2, "ANO,ANHA", 50), (3, "P,ANHA", 0.05), (4, "P,PROG", 0.05)],
)
def test_the_columns_and_ranges_of_the_curves(shell, option, columns, top):
    shell(f"RUN {option}")
    table = shell.table()
    assert ",".join(table) == f"CURVE,{columns}"
    assert table[columns.split(",")[0]] == approx(np.linspace(0, top, 101))
    assert (shell.value("TANO"), shell.value("P")) == (2, 0.003)


def test_a_change_at_a_pause_takes_effect_from_that_generation(shell):
    before = trajectory(NGEN=40)
    assert "generation 40 of 100" in shell("BREAK 40", "RUN 5")
    assert (shell.value("TANO"), shell.value("P")) == (before.prey[-1], before.predators[-1])
    assert "paused" in shell.refuses("RUN 1")
    shell("SET SPR = 0.004", "SET P = 0.005", "CONTINUE")
    after = trajectory(TANO=before.prey[-1], P=0.005, SPR=0.004, NGEN=60)
    table = shell.table()
    assert table["ANO"].tolist() == [*before.prey, *after.prey[1:]]
    assert table["GEN"].tolist() == list(range(101))
    assert [shell.value(name) for name in ("TANO", "P", "SPR")] == [2, 0.003, 0.004]


def test_a_pause_alone_changes_nothing(shell):
    shell("SET DIAP = 0.2", "BREAK 0", "BREAK 7", "BREAK 100", "RUN 5", "C", "C", "C")
    assert shell.table()["P"].tolist() == trajectory(DIAP=0.2).predators.tolist()


def test_a_refused_change_leaves_the_run_paused(shell):
    shell("BREAK 5", "RUN 5", "SET XMIN = 9")
    assert "OPTNO" in shell.refuses("CONTINUE")
    shell("SET XMIN = 0.2", "CONTINUE")
    assert shell.table()["ANO"].tolist() == trajectory().prey.tolist()


def test_cancel_keeps_the_points(shell):
    shell("BREAK 10", "RUN 2", "SET P = 1", "CANCEL")
    assert shell.table()["ANO"].size == 10 and shell.value("P") == 0.003


def test_add_and_refine(shell):
    shell("SET NPTS = 3", "RUN 1", "SET VR = 4", "RUN 1 ADD", "SET ANOMAX = 25", "SET VR = 9")
    shell("RUN 1 REFINE")
    assert "own VR" in shell.warnings
    table = shell.table()
    assert table["ANO"].tolist() == [0, 25, 50, 0, 12.5, 25, 50]
    assert table["A"][table["CURVE"] == 2].tolist() == response([0, 12.5, 25, 50], VR=4).tolist()
    assert "not one of option 3" in shell.refuses("RUN 3 ADD")


def test_any_result_can_go_on_the_y_axis(shell):
    shell("SET YVAR = ho", "SET ANOMAX = 10", "RUN 1")
    assert shell.table()["HO"][-1] == approx(0.559681, rel=1e-6)
    assert "YVAR = AUTO" in shell.set(MODEL="SSS").refuses("RUN 1")


def test_the_figure_fits_every_curve_and_says_what_differs():
    lines = ["RUN 1", "SET W = 0.005", "SET SPR = 1", "RUN 1 ADD", "SET MODEL = SSS", "RUN 1 ADD"]
    graph = run_script(lines).graph
    figure = graph.figure()
    assert [text.get_text() for text in figure.legends[0].get_texts()] == [
        "HOLLING, W = 0.0245",
        "HOLLING, W = 0.005",
        "SSS",
    ]
    axes = figure.axes[0]
    assert axes.get_ylim()[1] > graph.table()["A"].max()
    assert "per m²" in axes.get_xlabel() and "per day" in axes.get_ylabel()


@pytest.mark.parametrize(
    ("kind", "mark"), [("png", b"\x89PNG"), ("PDF", b"%PDF"), ("svg", b"<?xml")]
)
@pytest.mark.slow
def test_pictures(shell, kind, mark):
    shell("SET NGRID = 20", "BREAK 3", "RUN 5", "SET P = 0.01", "C", "BOUNDARY", "EQUILIBRIUM")
    shell(f"EXPORT graph.{kind}")
    assert Path(f"graph.{kind}").read_bytes().startswith(mark)


def test_a_title_is_never_mathematics_or_markup(shell):
    title = r"$\frac{a$ & <b> 捕食"
    shell("RUN 1", f"STORE {title}", "EXPORT graph.svg")
    assert title in [each.text for each in ET.parse("graph.svg").iter()]


@pytest.mark.parametrize("width", [20, 80, 200])
@pytest.mark.parametrize(
    "lines",
    [
        ["SET YVAR = TS", "RUN 1"],  # which begins with infinity
        ["SET REPRO = 0", "SET P = 0", "RUN 5"],
        ["SET SR = 0", "SET NPTS = 1", "RUN 2"],
        ["SET NGRID = 9", "SET NGEN = 9", "SWEEP SPR 0.003 0.004 2"],
    ],
)
def test_text_plots_fit_the_terminal(shell, lines, width):
    shell(*lines)
    drawn = text_plot(relabel(shell.session.graph), Look(width, 30, False))
    assert max(map(len, drawn)) < width and len(drawn) < 36
    assert any("\u2801" <= char <= "\u28ff" for char in "".join(drawn))


def test_the_guided_dialog_sets_variables_and_waits_for_continue(shell):
    shell("2", "", "20", "0.01", "yes")
    assert shell.session.graph is None
    shell("SET NPTS = 3", "CONTINUE")
    assert [shell.value(name) for name in ("ANOMAX", "P", "LEARN")] == [20, 0.01, 1]
    shell("3", "0", "5", "4", "SET P = 0.02", "C", "6")
    assert shell.table()["ANO"].tolist() == [0, 2.5, 5, 10, 20, 0, 10, 20]
    assert "  1  " in shell("GRAPHS")
    shell("5", "C")
    assert shell.table()["ANO"].size == 3


def test_a_bad_answer_asks_again(shell):
    shell("1", "5")
    for answer, cause in [("abc", "not a number"), ("-1", "must be"), ("2", "above ANOMIN")]:
        assert cause in shell.refuses(answer)
    assert shell("?").startswith("ANOMAX: ")
    shell("6", "CONTINUE")
    assert shell.values("XPT")[::100] == [5, 6]


def test_the_dialog_asks_what_the_model_uses(shell):
    shell("SET MODEL = TYPE2", "1", "", "", "2", "0.5", "C")
    assert shell.value("A") == approx(100 / 51)


def test_a_guided_run_asks_before_it_goes_on(shell):
    shell("BREAK 4", "BREAK 9", "5", "C", "C", "", "C", "no")
    assert shell.table()["GEN"][-1] == 9
    shell("SET NGRID = 10", "3")
    assert "RUN 5, BOUNDARY" in shell("GRAPHS")


def test_a_ratio_of_nothing_to_nothing_is_left_empty(shell):
    shell("SET YVAR = PRNHA", "RUN 2")
    shares = shell.table()["PRNHA"]
    assert np.isnan(shares[0]) and (np.diff(shares[1:]) < 0).all()


def test_phase_space_keeps_to_chosen_bounds_and_grows_past_default_ones(shell):
    path = trajectory(ANOBOX=(1, 3), P=0.02, NGEN=1)
    axes = path.figure().axes[0]
    assert axes.get_xlim() == (1, 3) and axes.get_ylim()[1] > 0.02
    assert "is not drawn" in shell("SET ANOBOX(2) = 3", "RUN 5")
    path = trajectory(ANOBOX=(0, 3))
    assert path.figure().axes[0].get_xlim() == (0, 3) and path.prey.max() > 3


def test_the_legend_has_every_curve_and_stays_on_the_page():
    lines = ["S YVAR=TS", "RUN 1", "RUN 1 ADD", "S YVAR=TD", "RUN 1 ADD", "S YVAR=A", "S MODEL=SSS"]
    figure = run_script([*lines, "RUN 1 ADD"]).graph.figure()
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert len(legend.get_texts()) == 4 and legend.get_window_extent().x0 >= 0


@pytest.mark.parametrize("changed", [False, True])
def test_ctrl_c_within_a_generation_pauses_before_it_and_loses_nothing(shell, monkeypatch, changed):
    shell.set(MODEL="TYPE2", NGEN=8)
    changes = ["SET SPR = 0.004", "SET P = 0.002"] if changed else []
    shell("BREAK 3", "RUN 5", *changes, "CONTINUE", "STORE")

    def interrupted(*arguments, **keywords):
        shell.session.attention.asked = True
        checkpoint()

    shell.console.interactive = True
    shell("SET SPR = 0.0036", "BREAK 3", "RUN 5", *changes[:1])
    with monkeypatch.context() as patch:
        patch.setattr("crawling.population.seasonal.prep", interrupted)
        assert "Paused after generation 3" in shell("CONTINUE")
    shell.session.attention.asked = False
    shell(*changes[1:], "CONTINUE", "STORE")
    undisturbed, resumed = Path("plots/-PLOT").read_bytes().splitlines()
    assert resumed == undisturbed


def test_results_can_be_shown_when_a_ratio_dependent_predator_is_gone(shell):
    shell.set(MODEL="OWN", FORMULA='"0.001*N/P"', SPR=1e-9, NGEN=5)("RUN 5")
    assert shell.value("PROG") == 0 and "not computed" in shell("DISPLAY A")


def test_option_1_says_what_interference_does_at_the_current_p(shell):
    shell.set(MODEL="TYPE2", CI=2, P=0.5)
    assert "density of 50 acts as one of 25." in shell.set(INTERFERE="BEDDINGTON")("RUN 1")
    assert "free to hunt for 50.0% of" in shell.set(INTERFERE="CROWLEY")("RUN 1")


def test_a_ceiling_that_rivals_lower_is_not_given_as_the_curves_own(shell):
    shell.set(MODEL="TYPE2", TH=0.02, CI=1, P=2, ANOMAX=1e7)
    text = shell.set(INTERFERE="CROWLEY")("RUN 1")
    assert shell.value("A") == approx(50 / 3, rel=1e-4)
    assert "Without that interference: The attack rate cannot exceed 50" in text
    assert "Without" not in shell.set(INTERFERE="BEDDINGTON")("RUN 1")
    assert shell.value("A") == approx(50, rel=1e-4)


@pytest.mark.parametrize("values", ["MODEL=TYPE3 YVAR=PRNHA", "MODEL=TYPE2 SA=7.6 ANOMAX=200"])
def test_a_curve_that_falls_or_is_level_is_not_said_to_rise(shell, values):
    printed = shell(f"RUN 1 {values}")
    assert "ris" not in printed and "cannot exceed 50 a day" in printed
