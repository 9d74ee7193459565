"""VIEW, AXIS, LABEL, LEGEND and REMOVE, seen in the figure, the text and the tables."""

import os

import numpy as np
import pytest
from conftest import program
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from crawling.graphs.artists import COLOURS
from crawling.graphs.figure import figure_of
from crawling.graphs.graph import Mark
from crawling.graphs.scales import Scale, fitted_range, ticks
from crawling.graphs.scene import scene_of
from crawling.graphs.text_plot import Look, text_plot
from crawling.graphs.traces import Pause
from crawling.tasks.legends import relabel

CHANGED = ("SET NGEN = 30", "BREAK 10", "RUN 5", "SET SPR = 0.004", "CONTINUE")
DISC = ("SET MODEL = TYPE2", "SET SA = 2", "SET TH = 0.1", "SET NPTS = 51")  # A = 2N/(1 + 0.2N)


def scene(shell):
    return scene_of(relabel(shell.session.graph))


def text(shell, **look):
    look = {"width": 100, "height": 30, "colour": False} | look
    return text_plot(relabel(shell.session.graph), Look(**look))


def test_against_time_each_species_has_a_panel_and_the_change_is_marked_in_both(shell):
    shell("VIEW TIME", *CHANGED)
    table = shell.table()
    for plot, name in zip(scene(shell).plots, ("ANO", "P"), strict=True):
        before, after = plot.traces
        assert before.points.tolist() == np.column_stack([table["GEN"], table[name]])[:11].tolist()
        assert after.points[:, 1].tolist() == table[name][10:].tolist()
        assert before.hue != after.hue
        assert [(pause.x, pause.y) for pause in plot.pauses] == [(10, table[name][10])]


def test_the_view_holds_for_later_runs_but_a_replayed_graph_has_its_own(shell):
    shell("SET NGEN = 5", "RUN 5", "STORE", "VIEW BOTH", "RUN 1", "RUN 5")
    phase, prey, predators = figure_of(shell.session.graph).axes
    assert phase.get_subplotspec().colspan != prey.get_subplotspec().colspan
    assert predators.get_xlabel() == "Generation"
    shell("PLOT 1")
    assert len(scene(shell).plots) == 1
    shell("VIEW TIME")
    assert [plot.x.label for plot in scene(shell).plots] == ["Generation"] * 2


def test_an_axis_follows_its_species_from_view_to_view(shell):
    shell("SET NGEN = 5", "RUN 5", "AXIS X 1 6", "LABEL Y Mantids", "VIEW TIME", "AXIS Y2 LOG")
    prey, predators = scene(shell).plots
    assert (prey.y.low, prey.y.high, prey.x.high, predators.y.label) == (1, 6, 5, "Mantids")
    shell("VIEW PHASE")
    assert scene(shell).plots[0].y.log


def test_moving_a_population_keeps_the_colour_and_draws_the_jump(shell):
    shell("SET NGEN = 9", "BREAK 4", "RUN 5", "SET P = 0.01", "CONTINUE")
    traces = scene(shell).plots[0].traces
    (jump,) = (trace for trace in traces if trace.style == "jump")
    assert jump.points[:, 1].tolist() == [shell.table()["P"][4], 0.01]
    assert len({trace.hue for trace in traces}) == 1


def test_each_stretch_of_a_changed_curve_is_named_by_its_own_value(shell):
    shell(*DISC, "BREAK 20", "RUN 1", "SET SA = 4", "CONTINUE")
    legend = scene(shell).legend
    assert list(legend) == ["SA = 2", "1: SA = 4 after point 20"]
    before, after = scene(shell).plots[0].traces
    assert [sample.hue for sample in legend.values()] == [before.hue, after.hue] == [0, 1]
    assert before.points[-1, 0] == after.points[0, 0] == 19


def test_a_density_that_a_curve_holds_fixed_is_one_of_its_parameters(shell):
    shell(*DISC, "BREAK 20", "RUN 2", "SET P = 0.01", "CONTINUE")
    assert list(scene(shell).legend) == ["P = 0.003", "1: P = 0.01 after point 20"]
    assert [trace.hue for trace in scene(shell).plots[0].traces] == [0, 1]


def test_the_y_axis_fits_what_is_inside_a_zoomed_x_axis(shell):
    shell(*DISC, "RUN 1", "AXIS X 0 5")
    axes = figure_of(shell.session.graph).axes[0]
    assert axes.get_xlim() == (0, 5) and 5 < axes.get_ylim()[1] < 5.5
    shell("AXIS X AUTO")
    assert scene(shell).plots[0].x.high == 50


def test_a_log_axis_says_how_many_points_it_leaves_out(shell):
    shell(*DISC, "RUN 1", "SET SA = 1", "RUN 1 ADD")
    assert "2 points at 0 are left out" in shell("AXIS Y LOG")
    axes = figure_of(shell.session.graph).axes[0]
    assert axes.get_yscale() == "log" and 0.5 < axes.get_ylim()[0] < 1 / 1.1
    assert "2 points" in shell("AXIS Y LOG")
    shell("REMOVE 1")
    assert "1 point at 0 is left out" in shell("EXPORT log.svg")


def test_a_straight_line_on_log_axes_is_straight_in_text(shell):
    shell("SET MODEL = TYPE1", "SET SA = 1", "RUN 1", "AXIS X LOG 1 50", "AXIS Y LOG 1 50")
    rows = [
        line[10:] for line in text(shell, ascii_only=True) if line[9:10] in "|+" and "*" in line
    ]
    starts = [row.index("*") for row in rows]
    assert len(rows) > 15 and starts == approx(np.linspace(starts[0], 0, len(rows)), abs=5)


def test_labels_and_removal_reach_the_tables_and_the_text(shell):
    shell(*DISC, "RUN 1", "SET SA = 3", "RUN 1 ADD", "SET SA = 4", "RUN 1 ADD")
    shell(r"LABEL 3 \i{Daphnia}, N\sub{0} = $4", "LABEL X Algae", "REMOVE 1")
    legend = shell.table("LEGEND")
    assert legend["CURVE"].tolist() == [2, 3] == np.unique(shell.table()["CURVE"]).tolist()
    assert legend["LABEL"].tolist() == ["SA = 3", "Daphnia, N₀ = $4"]
    assert [line.split()[0] for line in shell("LEGEND").splitlines()] == ["2", "3"]
    assert [trace.hue for trace in scene(shell).plots[0].traces] == [1, 2]
    assert "Algae" in "".join(text(shell)) and "Daphnia" in text(shell)[-1]
    shell("LEGEND OFF", "LABEL X")
    assert "Prey density" in text(shell)[-1] and not figure_of(shell.session.graph).legends


def test_a_curve_that_is_growing_can_be_labelled_but_not_removed(shell):
    shell(*DISC, "RUN 2", "BREAK 5", "RUN 2 ADD", "LABEL 2 late")
    assert "paused" in shell.refuses("REMOVE 2")
    shell("REMOVE 1", "CONTINUE")
    assert shell.table()["ANO"].size == 51 and list(scene(shell).legend) == ["late"]


@pytest.mark.parametrize(
    "line",
    [
        *("AXIS Z LOG", "AXIS Y2 LOG", "AXIS X", "AXIS X 5", "AXIS X 5 1", "AXIS X 1 1"),
        *("AXIS X LOG 0 5", "AXIS X 0 INF", "AXIS X a b", "AXIS X LOG LINEAR", "AXIS X 1 AUTO"),
        *("AXIS X 1 1.0000000000000002", "AXIS X -1e308 1e308", "VIEW SIDEWAYS", "LEGEND 7"),
        *("LABEL", "LABEL 0 a", "LABEL 3 a", "LABEL Q a", "LABEL 1...2 a", "REMOVE", "REMOVE 0"),
        *("REMOVE 1 3", "REMOVE 1 2", "REMOVE 1-999999999", "REMOVE x", "REMOVE -1"),
    ],
)
def test_a_bad_request_changes_nothing(shell, line):
    shell(*DISC, "RUN 1", "RUN 1 ADD")
    before = repr(relabel(shell.session.graph))
    shell.refuses(line)
    assert repr(shell.session.graph) == before


@pytest.mark.parametrize(
    ("lines", "labels"),
    [
        ("RUN 1|SET SA = 1|SET MODEL = TYPE3|RUN 1 ADD", ["TYPE2", "TYPE3"]),
        (
            "RUN 2|SET TH = 1|RUN 2 ADD|SET MODEL = SSS|RUN 2 ADD",
            ["TYPE2, TH = 0.1", "TYPE2, TH = 1", "SSS"],
        ),
        ("RUN 2|SET P = 1|SET MODEL = SSS|RUN 2 ADD", ["TYPE2, P = 0.003", "SSS, P = 1"]),
        ("RUN 1|SET SPR = 1|SET P = 1|RUN 1 ADD", ["curve 1", "curve 2"]),
        ("RUN 1|SET SA = 2.0000001|RUN 1 ADD", ["SA = 2", "SA = 2.0000001"]),
        (
            "RUN 2|SET SA = 1|SET TH = 1|SET AK = 1|SET TAG = 1|RUN 2 ADD",
            ["SA = 2, ...", "SA = 1, ..."],
        ),
        ("SET INTERFERE = CROWLEY|RUN 1|SET P = 1|RUN 1 ADD", ["P = 0.003", "P = 1"]),
        (
            "PRESET MAY|SET NGEN = 2|RUN 5|SET AK = 1|SET TANO = 3|ISOCLINES",
            ["AK = 0.5", "prey unchanged (AK = 1)", "predators unchanged (AK = 1)"],
        ),
        ("SET NGEN = 2|RUN 5|PRESET NICHOLSON|RUN 5 ADD", ["TYPE2", "Nicholson–Bailey"]),
    ],
)
def test_default_labels_are_short_and_name_what_differs(shell, lines, labels):
    shell(*DISC, *lines.split("|"))
    assert shell.table("LEGEND")["LABEL"].tolist() == labels


def test_axes_are_named_by_what_they_measure(shell):
    shell("SET MODEL = MARTEN", "SET NPTS = 2")
    for result in ("Y(1)", "Y(2)", "X(1)"):
        shell(f"SET YVAR = {result}", "RUN 1 ADD")
    assert scene(shell).plots[0].y.label == "Consumption, Y (per day); share of time, X"
    shell("PRESET MANTID", "SET MODEL = GREEN", "SET TANO = 5", "DRAW TSTOP TWAAGE")
    assert scene(shell).plots[0].x.label == "Prey number, k"


@pytest.mark.parametrize("width", [20, 72, 200])
def test_text_in_ascii_fits_the_terminal_in_every_view(shell, width):
    shell("PRESET MAY", "SET NGRID = 8", *CHANGED, "BOUNDARY", "EQUILIBRIUM", "TITLE May")
    for view in ("PHASE", "TIME", "BOTH"):
        shell(f"VIEW {view}")
        drawn = text(shell, width=width, ascii_only=True)
        assert max(map(len, drawn)) < width
        assert "".join(drawn).replace("²", "").isascii() and "*" in "".join(drawn)


@given(st.lists(st.floats(-1e249, 1e249), max_size=4), st.booleans(), st.booleans())
def test_any_values_get_an_axis_that_holds_them_and_its_ticks(values, log, padded):
    low, high = fitted_range(np.array(values), least=[], log=log, padded=padded)
    scale = Scale(key="X", label="", low=low, high=high, log=log)
    drawable = [value for value in values if (value if log else abs(value)) > 1e-249]
    assert low < high and scale.holds(np.array(drawable)).all()
    shares = scale.share(np.array(ticks(scale, 6)))
    assert shares.size and shares == approx(np.clip(shares, 0, 1), abs=1e-2)


def test_an_output_that_cannot_hold_braille_gets_a_plot_in_ascii():
    commands = ("--display", "terminal", "-c", "SET NPTS = 3", "-c", "RUN 1")
    status, out, _ = program(*commands, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert status == 0 and "?" not in out and out.count("*") > 50


def test_a_range_that_is_dropped_or_shows_nothing_is_mentioned(shell):
    shell(*DISC, "RUN 1", "AXIS X 0 20", "AXIS X LOG")
    assert "now AUTO" in shell.warnings
    assert "they are from 0 to 50" in shell("AXIS X 100 200", "EXPORT a.svg")
    # No point lies in this range, but the line between two of them crosses it.
    assert "misses" not in shell("AXIS X 1.2 1.8", "EXPORT a.svg")


def test_a_key_that_stands_for_several_colours_is_black(shell):
    shell("SET HINIT = 1", "SET TANO = 50", "TRIAL 2", "TRIAL 3 ADD")
    hues = {label: key.hue for label, key in scene(shell).legend.items()}
    assert COLOURS[hues["search"]] == "#000000"
    assert (hues["hours = 2"], hues["hours = 3"]) == (0, 1)


def test_a_zoomed_curve_is_drawn_from_new_points_and_its_table_stays(shell):
    shell(*DISC, "RUN 1", "AXIS X 0 2", "SET SA = 4", "RUN 1 ADD")
    for trace, rate in zip(scene(shell).plots[0].traces, (2, 4), strict=True):
        prey, eaten = trace.points[trace.points[:, 0] <= 2].T
        assert prey.size > 100 and eaten == approx(rate * prey / (1 + 0.1 * rate * prey))
    assert shell.table()["ANO"].size == 2 * 51
    shell("AXIS X AUTO")
    assert len(scene(shell).plots[0].traces[0].points) == 51


def test_against_time_a_log_scale_is_for_both_species_unless_one_is_named(shell):
    shell("PRESET NICHOLSON", "VIEW TIME", "RUN 5", "AXIS Y LOG")
    assert [plot.y.log for plot in scene(shell).plots] == [True, True]
    shell("AXIS Y1 LINEAR")
    assert [plot.y.log for plot in scene(shell).plots] == [False, True]


@pytest.mark.parametrize("line", ["RUN 5", "ATTRACTOR NEW", "SWEEP RMAX 1 1.5 2"])
def test_a_graph_with_no_predator_names_no_model(shell, line):
    shell("SET P = 0", "SET GROWTH = RICKER", "SET NGEN = 5", "SET NGRID = 2", line)
    assert "no predator" in scene(shell).title and "model" not in scene(shell).title


def test_no_two_entries_of_a_legend_have_the_same_mark(shell):
    shocked = ("BREAK 2", "RUN 5 ADD", "SET TANO = 3", "CONTINUE")
    shell("SET NGEN = 4", *shocked, *shocked, "EQUILIBRIUM")
    samples = scene(shell).legend.values()
    kinds = [each.kind for each in samples if isinstance(each, Mark)]
    assert sorted(kinds) == ["saddle", "stable", "unstable"]
    assert sum(isinstance(each, Pause) for each in samples) == 1


@pytest.mark.parametrize(
    "lines", ["RUN 1 SA=1,2,3,4,5,6,7,8,9", "VIEW BOTH|RUN 5", "VIEW TIME|RUN 5"]
)
def test_a_text_plot_keeps_to_its_height(shell, lines):
    shell(*DISC, "SET NGEN = 5", *lines.split("|"))
    for height in range(12, 25):
        assert len(text(shell, width=80, height=height)) <= height


def test_a_low_terminal_loses_the_lowest_panels_of_a_sweep_and_not_the_top(shell):
    shell("PRESET MAY", "SET NGRID = 3", "SWEEP AK 0.3 0.6 3")
    low, tall = (
        text_plot(shell.session.graph, Look(width=80, height=height, colour=False))
        for height in (14, 40)
    )
    assert len(low) <= 14 and "BASIN" in "".join(tall) and "BASIN" not in "".join(low)
