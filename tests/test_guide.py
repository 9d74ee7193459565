"""The exercises' answers and the walk-through's conclusion, against theory and the known truth."""

import math
import re
import shutil

import numpy as np
import pytest
from conftest import ROOT
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from crawling.graphs.scene import scene_of
from crawling.tasks.legends import relabel

GUIDE = ROOT / "docs" / "guide"
EXERCISES, ANSWERS = (GUIDE / "exercises.md").read_text(encoding="utf-8").split("## Answers")


def do_exercise(shell, number):
    script = re.findall(r"```crawling\n(.*?)```", EXERCISES, re.DOTALL)[number - 1]
    return shell(*script.splitlines())


def answer_gives(number, *figures):
    answer = re.split(r"^\d\. ", ANSWERS, flags=re.MULTILINE)[number]
    return all(figure in answer for figure in figures)


def number_after(words, printed):
    return float(re.search(re.escape(words) + r" *(-?\d+\.?\d*)", printed)[1])


def test_the_disc_equation(shell):
    do_exercise(shell, 1)
    shell("AXIS X 0 20")
    (plot,) = scene_of(relabel(shell.session.graph)).plots
    inputs = [(3.8, 0.02), (7.6, 0.02), (7.6, 0.04)]
    for trace, (rate, handling) in zip(plot.traces, inputs, strict=True):
        prey, eaten = trace.points.T
        half = np.interp(0.5 / handling, eaten, prey)
        assert half == pytest.approx(1 / (rate * handling), rel=0.003)
        assert answer_gives(1, f"{1 / (rate * handling):.1f}")


@pytest.mark.slow
def test_what_stabilises_nicholson_bailey(shell):
    assert "unstable spiral" in do_exercise(shell, 2)
    # May (1978) has k < 1. Hassell and Varley's determinant, 2·ln 2·(1 − m), is 1 at this m:
    least = 1 - 1 / (2 * math.log(2))
    assert number_after("loses stability above AK =", shell("SWEEP AK 0.1 3")) == 1
    printed = shell("SET INTERFERE = HASSELL", "SWEEP MI 0 0.95")
    assert number_after("loses stability below MI =", printed) == pytest.approx(least, abs=1e-3)
    assert answer_gives(2, "AK below 1", f"{least:.3f}")


@pytest.mark.slow
def test_the_road_to_chaos(shell):
    printed = do_exercise(shell, 3)
    for period, published in {2: 2, 4: 2.526, 8: 2.656, 3: 3.102}.items():  # May (1976)
        begins = re.search(rf"([\d.]+) to [\d.]+ +prey alone, cycle of {period}\n", printed)
        assert float(begins[1]) == pytest.approx(published, abs=0.005)
    assert shell.value("LYAP") == pytest.approx(0.39, abs=0.01)
    assert answer_gives(3, "2.526", "2.656", "0.39")


@pytest.mark.slow
def test_enrichment(shell):
    printed = do_exercise(shell, 4)
    invades = 1 / (0.0103485 * 30)  # where one parasitoid just replaces itself
    assert number_after("dies out below KCAP =", printed) == pytest.approx(invades, abs=0.03)
    swings = number_after("loses stability above KCAP =", printed)
    lost = number_after("dies out above KCAP =", printed)
    assert answer_gives(4, f"{invades:.1f}", f"{swings:.1f}", f"{lost:.1f}")


@pytest.mark.slow
def test_resilience_to_a_shock(shell):
    do_exercise(shell, 5)
    table = shell.table("CURVES")
    assert [table["P"][table["CURVE"] == curve][-1] > 0 for curve in (1, 2)] == [True, False]
    prey, fall = shell.value("EQANO"), shell.value("KICKANO")
    assert answer_gives(5, f"{-fall / prey:.1%}", f"{prey + fall:.2f}")
    shell("SET SPR = 0.004", "BOUNDARY", "EQUILIBRIUM")
    assert shell.value("EQMOD") > 1 and answer_gives(5, f"{shell.value('BASIN'):.1%}")


def test_volterras_principle(shell):
    period = 2 * math.pi / math.sqrt(1 * 0.5)
    assert f"neutral centre, period about {period:.2f} days" in do_exercise(shell, 6)
    shell("SET NCULL = 0.2", "SET PCULL = 0.2", "EQUILIBRIUM")
    fished = [(0.5 + 0.2) / (0.5 * 0.1), (1 - 0.2) / 0.1]
    assert [shell.value("EQANO"), shell.value("EQP")] == pytest.approx(fished)
    assert answer_gives(6, f"{period:.2f}", "14", "and 8")


@pytest.mark.slow
def test_refuges(shell):
    printed = do_exercise(shell, 7)

    def trace(safe):
        """Of the Jacobian, where one prey per m² is exposed: A = 1/2, and its slope is 1/4."""
        prey = 1 + safe
        return 1 - 2 * prey / 4 - (1 / 4) * prey * (1 - prey / 4) / (1 / 2)

    least = brentq(trace, 0, 1)
    assert number_after("Cycles begin below REFNO =", printed) == pytest.approx(least, abs=1e-3)
    # A share in refuge is a poorer habitat: KCAP·(1 − REFUGE) is 3 at the one, and 1 at the other.
    assert number_after("Cycles begin below REFUGE =", printed) == 0.25
    assert number_after("invade below REFUGE =", printed) == 0.75
    assert answer_gives(7, f"{least:.3f}", f"{least / (1 + least):.0%}", "25%", "0.75")


def peak(inputs, start, visits, days):
    """The most prey, by SciPy. A visit is (day, share of each species left, predators added)."""
    rate, handling, growth, capacity, young, death = inputs

    def change(_day, state):
        eaten = rate * state[0] / (1 + rate * handling * state[0]) * state[1]
        return growth * state[0] * (1 - state[0] / capacity) - eaten, young * eaten - death * state[
            1
        ]

    state, day, most = np.array(start, float), 0, 0
    for end, left, added in [*visits, (days, (1, 1), 0)]:
        times = np.linspace(day, end, 2000)
        path = solve_ivp(change, (day, end), state, "DOP853", times, rtol=1e-10, atol=1e-14).y
        state, day, most = path[:, -1] * left + (0, added), end, max(most, path[0].max())
    return most


def test_the_spray_that_brings_the_pest_back(shell):
    do_exercise(shell, 8)
    pest = (0.5, 0.1, 0.2, 5000, 0.05, 0.1)
    sprayed = peak(pest, (50, 2), [(3, (0.5, 0.01), 0)], 25)
    assert shell.value("PEAK") == pytest.approx(sprayed, rel=1e-5)
    for line in ("RUN 5", "RUN 5 TIMES=1 FIRST=3 NKILL=0.5"):
        shell(line)
        assert shell.value("PEAK") == 50
    assert answer_gives(8, f"reaches {sprayed:.0f}")


@pytest.mark.slow
def test_the_lecture_runs_to_its_end(shell):
    printed = shell(f'SOURCE "{GUIDE / "lecture.txt"}"')
    assert "Cycles begin above KCAP = 3" in printed and "That is the end" in printed
    assert not shell.warnings


@pytest.mark.slow
def test_the_walk_through_comes_near_the_truth(shell):
    shutil.copytree(ROOT / "plots", "plots", ignore=shutil.ignore_patterns("*.png", "-*"))
    page = (GUIDE / "walk-through.md").read_text(encoding="utf-8")
    truth = {"SA": 0.3, "TH": 0.05, "RGROW": 0.2, "KCAP": 300, "SPR": 0.02, "PDIE": 0.2}
    printed = shell(*re.findall(r"^< (.*)", page, re.MULTILINE))
    for name, true in truth.items():
        row = re.search(rf"^ *{name} .* (\S+) to (\S+)$", printed, re.MULTILINE)
        found = [shell.value(name), float(row[1]), float(row[2])]
        assert found[1] < true < found[2] and found[0] == pytest.approx(true, rel=0.03)
        stated = re.search(rf"\| {name} \| {true} \| (\S+) \| (\S+) to (\S+) \|", page).groups()
        assert list(map(float, stated)) == pytest.approx(found, rel=0.005)

    def true_peak(release):
        return peak(truth.values(), (20, 0), [(day, (1, 1), release) for day in (7, 14, 21)], 45)

    least, enough = brentq(lambda release: true_peak(release) - 100, 0.1, 2), shell.value("ENOUGH")
    assert least < enough < 1.3 * least
    assert (
        f"is {least:.2f}, and at {enough:.2f}" in page and f"at {true_peak(enough):.0f} per" in page
    )
