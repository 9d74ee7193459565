"""Treatments and the threshold in RUN 5."""

from pathlib import Path

import numpy as np
import pytest
from conftest import Shell
from pest import PEAKS, PEST, SPRAY, by_scipy
from pytest import approx

import crawling
from crawling.graphs.scene import scene_of
from crawling.graphs.text_plot import Look, text_plot

VISITS = {
    "TIMES": 3,
    "FIRST": 2,
    "EVERY": 3,
    "TRIGGER": 5,
    "NKILL": 0.3,
    "PKILL": 0.6,
    "RELEASE": 1,
}


@pytest.mark.parametrize(("changes", "peak"), PEAKS)
def test_the_peak_is_that_of_separate_code(changes, peak):
    assert crawling.trajectory(**PEST | changes).peak == approx(peak, rel=3e-6)


@pytest.mark.parametrize("seed", range(4))
def test_any_timetable_agrees_with_scipy(seed):
    first, every, trigger, nkill, pkill = np.random.default_rng(seed).random(5) * [9, 4, 99, 1, 1]
    changes = {"FIRST": first, "EVERY": every, "TRIGGER": trigger, "NKILL": nkill, "PKILL": pkill}
    changes |= {"TIMES": 9, "RELEASE": 0.2, "NDAYS": 20.5, "EXTNCT": 0}
    run, (peak, _, last) = crawling.trajectory(**PEST | changes), by_scipy(**changes)
    assert (run.peak, run.prey[-1], run.predators[-1]) == approx((peak, *last), rel=1e-5)


def test_in_generations_a_visit_comes_before_the_attacks():
    prey, predators = [2.0], [1.0]
    for generation in range(12):
        hosts, wasps = prey[-1], predators[-1]
        if generation in (2, 5, 8) and hosts >= 5:
            hosts, wasps = 0.7 * hosts, 0.4 * wasps + 1
        escape = (1 + 0.6 * wasps / 0.5) ** -0.5
        prey.append(2 * hosts * escape)
        predators.append(hosts * (1 - escape))
    inputs = {"preset": "MAY", "NGEN": 12, **VISITS}
    run = crawling.trajectory(**inputs)
    assert (run.prey, run.predators, run.peak) == (
        approx(prey),
        approx(predators),
        approx(max(prey)),
    )
    assert crawling.risk(**inputs).table()["ANOMID"] == approx(prey)
    assert 0 < len(run._graph.curves[0].visits) < 3


@pytest.mark.parametrize("inputs", [PEST | {"RELEASE": 1}, {"preset": "MAY", **VISITS}])
def test_with_noise_run_5_is_risks_first_history(inputs):
    noisy = inputs | {"NOISE": 0.3, "ANOLIM": 100}
    first = crawling.risk(**noisy, NRUNS=2).table("HISTORIES")["PEAK"][0]
    assert crawling.trajectory(**noisy).peak == approx(first, rel=1e-3)


def test_a_pause_gives_no_visit_twice_and_a_change_there_counts(shell):
    shell.set(**PEST, RELEASE=4, ANOLIM=300)
    shell("BREAK 7", "BREAK 8", "BREAK 14", "RUN 5", "SET RELEASE = 1", "CONTINUE")
    shell("SET ANOLIM = 400", "CONTINUE")
    assert shell.value("PEAK") == approx(316.836, rel=3e-6)  # so far
    report = shell("SET NDAYS = 30", "CONTINUE")
    assert "stay under ANOLIM = 400 in this run: their PEAK is 316.836" in report
    assert "on days 7, 14 and 21" in report and "no predator" not in report
    assert "falls below EXTNCT" in report
    shell("STORE")
    Shell("elsewhere")("SOURCE plots/-PLTPAR")
    assert Path("elsewhere/-PLOT").read_bytes() == Path("plots/-PLOT").read_bytes()


def test_prey_that_are_set_at_a_pause_count_for_the_peak(shell):
    shell(
        "PRESET MAY", "SET NGEN = 3", "BREAK 1", "RUN 5", "SET TANO = 99", "SET P = 99", "CONTINUE"
    )
    assert shell.value("PEAK") == 99


def test_the_look_ahead_has_no_treatments_and_says_so(shell):
    shell("PRESET MAY")
    report = shell.set(NGEN=5, TIMES=9999, NKILL=0.3)("RUN 5")
    # May's equilibrium, with k = 0.5, a = 0.6 and λ = 2, has P = k·(λ^(1/k) − 1)/a.
    assert "settle at ANO = 5 and P = 2.5" in report and "ignores the treatments" in report


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({}, "all 0"),
        ({"NKILL": 1, "FIRST": 5}, "ends before"),
        ({"NKILL": 1, "TRIGGER": 99}, "TRIGGER"),
    ],
)
def test_visits_that_do_nothing_are_explained(shell, changes, reason):
    shell("PRESET MAY")
    assert reason in shell.set(NGEN=5, TIMES=2, **changes)("RUN 5")


def test_visits_between_generations_are_refused(shell):
    shell.set(TIMES=2, RELEASE=1, EVERY=1.5)
    assert "EVERY counts generations" in shell.refuses("RUN 5")
    assert "in a draw of FIRST" in (
        shell("SET EVERY = 1", "UNCERTAIN FIRST 1 3") or shell.refuses("RISK")
    )


@pytest.mark.parametrize("view", ["PHASE", "TIME"])
def test_visits_and_the_threshold_are_drawn_after_a_replay(shell, view):
    shell.set(**PEST | SPRAY, ANOLIM=400)("RUN 5", f"VIEW {view}", "STORE", "RUN 1", "PLOT 1")
    scene = scene_of(shell.session.graph)
    assert {"treatment", "ANOLIM = 400"} <= scene.legend.keys()
    (visit,) = [trace.points[0] for trace in scene.plots[0].traces if trace.style == "visit"]
    prey, predators = by_scipy(**SPRAY | {"NDAYS": 3})[2]
    assert visit == approx([prey / 2, predators / 100] if view == "PHASE" else [3, prey / 2])
    assert (scene.plots[0].x if view == "PHASE" else scene.plots[0].y).holds(400)
    drawn = text_plot(shell.session.graph, Look(80, 40, colour=False))
    assert any("v" in line and ("│" in line or "┤" in line) for line in drawn)


def test_equations_mention_the_treatments_that_are_on(shell):
    assert "treatment" not in shell.set(**PEST)("EQUATIONS")
    assert "once, at day 3: N becomes 0.5·N and P becomes 0.01·P." in shell.set(**SPRAY)(
        "EQUATIONS"
    )
