"""TUNE, without its terminal: the knobs, the frames, and what Enter keeps."""

import threading
from pathlib import Path

import numpy as np
import pytest
from conftest import Shell
from pytest import approx

from crawling.archive.record import encode
from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.common.values import takes_words
from crawling.common.variables import INPUTS
from crawling.graphs import kinds
from crawling.graphs.scene import scene_of
from crawling.graphs.traces import PALE, column
from crawling.responses import MODELS
from crawling.shell.commands import tune
from crawling.shell.commands.undo import recorded
from crawling.tasks.legends import relabel
from crawling.tasks.tune.knobs import _ladder, knobs_for

DISC = "S MODEL = TYPE2|S SA = 2|S TH = 0.1|S NPTS = 6"
MAY = "PRESET MAY|S NGEN = 8|S NGRID = 5"
ROSENZWEIG = "PRESET ROSENZWEIG|S NDAYS = 10"


def turned(shell, lines, names, *notches):
    """A tuner that has caught up with these nudges."""
    shell(*lines.split("|"))
    tuner = tune.tuner_for(shell.session, names)
    is_done = threading.Event()
    tuner.on_news = lambda: tuner.verdict and is_done.set()
    for each in notches:
        tuner.nudge(each)
    tuner.start()
    assert is_done.wait(60)
    tuner.stop()
    return tuner


def keep(shell, tuner):
    with recorded(shell.session, "TUNE", command_name="TUNE"):
        tune.keep(shell.session, tuner)


def test_a_frame_has_the_new_curve_over_the_old_on_axes_that_hold_still(shell):
    tuner = turned(shell, f"{DISC}|RUN 1", "SA", -8)
    (plot,), rate = scene_of(tuner.frame).plots, tuner.knobs[0].value
    for trace, sa in zip(plot.traces, (2, rate), strict=True):
        prey, eaten = trace.points.T
        assert eaten == approx(sa * prey / (1 + 0.1 * sa * prey))
    assert rate < 2 and plot.traces[0].hue == PALE
    assert plot.y.high == scene_of(shell.session.graph).plots[0].y.high
    assert shell.value("SA") == 2 and len(shell.session.graph.curves) == 1


def test_an_axis_grows_for_a_curve_that_leaves_it(shell):
    (plot,) = scene_of(turned(shell, f"{DISC}|RUN 1", "TH", -8).frame).plots
    assert plot.y.high > plot.traces[1].points[:, 1].max() > 10


def test_so_does_the_box_of_a_preset(shell):
    (plot,) = scene_of(turned(shell, f"{ROSENZWEIG}|RUN 5", "KCAP", 40).frame).plots
    assert plot.x.high > plot.traces[-2].points[:, 0].max() > 5


def test_isoclines_and_equilibria_follow_and_the_region_waits(shell):
    layers = "S NGRID = 3|BOUNDARY|RUN 5 ADD|EQUILIBRIUM|ISOCLINES"
    tuner = turned(shell, f"{ROSENZWEIG}|{layers}", "PDIE", 2)
    deaths = tuner.knobs[0].value
    prey = deaths / (0.5 - deaths)  # where SPR·N/(1 + N) = PDIE
    assert [mark.x for mark in tuner.frame.marks if mark.y] == [approx(prey)]
    (isocline,) = [each for each in tuner.frame.curves if each.label == "predators unchanged"]
    assert np.array(isocline.columns["ANO"]) == approx(prey, rel=1e-3)
    assert tuner.frame.region is None
    keep(shell, tuner)
    graph = shell.session.graph
    assert graph.steps[graph.region.step].inputs["PDIE"] == shell.value("PDIE") == deaths


@pytest.mark.parametrize(
    ("before", "after", "name"),
    [
        *((DISC, f"RUN {option}", "SA") for option in (1, 2, 3, 4)),
        (f"{DISC}|S BREED = CONTINUOUS", "RUN 2", "TAG"),
        (f"{DISC}|RUN 1|S TH = 1", "RUN 1 ADD|RUN 1 REFINE|AXIS X 0 9|LABEL 2 b", "SA"),
        (MAY, "BREAK 3|RUN 5|S P = 2|C|VIEW TIME", "AK"),
        (MAY, "RUN 5|EXTEND 3", "AK"),
        (ROSENZWEIG, "RUN 5", "KCAP"),
        (f"{MAY}|S TIMES = 2|S ANOLIM = 5|S RELEASE = 1", "RUN 5", "RELEASE"),
        ("S NPTS = 5", "TRIAL 3", "VR"),
        (DISC, "TRIAL 3 ARENA=2", "TANO"),
    ],
)
def test_enter_keeps_what_set_and_run_would_have_made_in_one_step(shell, before, after, name):
    tuner = turned(shell, f"{before}|{after}", name, 3)
    untuned, start = encode(relabel(shell.session.graph)), shell.value(name)
    keep(shell, tuner)
    by_hand = Shell()
    by_hand(*before.split("|"), f"SET {name} = {tuner.knobs[0].value}", *after.split("|"))
    graph = by_hand.session.graph
    assert encode(relabel(shell.session.graph)) == encode(relabel(graph))
    drawn = [curve for curve in tuner.frame.curves if curve.hue != PALE]
    for sketch, curve in zip(drawn, graph.curves, strict=True):
        assert column(sketch, curve.y) == approx(column(curve, curve.y), rel=1e-4, nan_ok=True)
    assert shell("DISPLAY ALL") == by_hand("DISPLAY ALL")
    shell("UNDO")
    assert encode(relabel(shell.session.graph)) == untuned and shell.value(name) == start


def test_enter_gives_the_verdict_on_the_tuned_run_alone(shell):
    tuner = turned(shell, f"{DISC}|RUN 1|RUN 1 ADD", "TH", 8)
    shell()
    keep(shell, tuner)
    highest = 2 * 50 / (1 + 2 * 50 * tuner.knobs[0].value)
    assert shell.console.out.getvalue().count(f"A reaches {highest:.6g}") == 1


def test_it_starts_from_the_runs_own_inputs_and_what_has_been_set_since(shell):
    tuner = turned(shell, f"{DISC}|RUN 1 SA=3|S TH = 0.2", "SA TH")
    assert [knob.value for knob in tuner.knobs] == [3, 0.2]


def test_it_draws_a_trajectory_over_counts_that_have_none(shell):
    Path("counts.csv").write_text("day,prey,predators\n0,2,0.5\n5,1.5,0.7\n10,1,0.9\n")
    tuner = turned(shell, f"{ROSENZWEIG}|OBSERVED counts.csv", "KCAP", 1)
    points = [curve.columns for curve in shell.session.graph.curves]
    keep(shell, tuner)
    for graph in (tuner.frame, shell.session.graph):
        *counts, path = graph.curves
        assert [curve.columns for curve in counts] == points and path.style == "path"
        assert "counts.csv" in scene_of(relabel(graph)).legend


def test_a_value_that_the_model_refuses_is_said_so_and_tuning_goes_on(shell):
    tuner = turned(shell, "S MODEL = TYPE2|S NGEN = 3|RUN 5", "XMIN", 60)
    assert tuner.is_refused and "OPTNO" in tuner.verdict
    tuner.nudge(-60)
    assert not tuner.is_refused


def test_the_refusals(shell):
    assert "terminal" in shell.refuses("TUNE")
    shell(*DISC.split("|"), "RUN 1")
    causes = {"VR": "HOLLING", "SPR": "no effect", "A": "worked out", "MODEL": "word"}
    for name, cause in causes.items():
        with pytest.raises(CrawlingError, match=cause):
            tune.tuner_for(shell.session, name)


def test_every_ladder_rises_within_the_range_and_holds_its_start():
    for variable in INPUTS.values():
        if not (takes_words(variable) or variable.shape):
            ladder = _ladder(variable, float(variable.default), Block())
            assert variable.default in ladder and len(ladder) > 1, variable.name
            assert all(rung in variable.range for rung in ladder)


@pytest.mark.parametrize("breed", ["SEASONAL", "CONTINUOUS"])
def test_every_model_has_a_few_inputs_to_offer(breed):
    for model in MODELS:
        for kind in (*kinds.OF_OPTION.values(), kinds.TRIAL):
            assert 1 <= len(knobs_for([], Block.of({"MODEL": model, "BREED": breed}), kind)) <= 5


def test_what_is_kept_after_a_fit_with_by_still_says_that_it_uses_no_groups_fit(shell):
    rows = [f"{sex},{2 * n},{n // 2 + 1},1" for sex in "fm" for n in (2, 4, 8, 16, 32)]
    Path("t.csv").write_text("\n".join(["sex,density,eaten,days", *rows]))
    tuner = turned(shell, f"{MAY}|FIT t.csv BY=sex MODEL=TYPE1 BOOT=0|RUN 5", "SPR", 1)
    shell()
    keep(shell, tuner)
    assert "none of the groups' fits" in " ".join(shell.console.out.getvalue().split())
