"""RUN 5 in continuous time."""

from pathlib import Path

import numpy as np
import pytest
from flows import per_head, scipy_path
from pytest import approx

from crawling import trajectory
from crawling.basics.chance import Stream, random_numbers


@pytest.fixture
def lotka(shell):
    shell("PRESET LOTKA", "SET NDAYS = 20")
    return shell


def test_the_table_has_every_day_and_enough_between_them(lotka):
    lotka("RUN 5")
    table = lotka.table()
    assert ",".join(table) == "CURVE,DAY,ANO,P"
    assert set(range(21)) <= set(table["DAY"]) and table["DAY"].size > 1000
    assert [table["ANO"][-1], table["P"][-1]] == approx([25.76490, 7.694056])


@pytest.mark.parametrize("days", [0.003, 2.5, 120])
def test_every_point_is_on_the_true_path(days):
    run = trajectory(preset="ROSENZWEIG", KCAP=10, NDAYS=days)
    assert (run.times[0], run.times[-1]) == (0, days) and (np.diff(run.times) > 0).all()
    exact = scipy_path(per_head("ROSENZWEIG", KCAP=10), (2, 0.5), days, t_eval=run.times)
    assert np.log([run.prey, run.predators]) == approx(exact.y, abs=1e-6)
    assert np.abs(np.diff(exact.y)).max() < 0.2


def test_generations_have_times_too():
    assert trajectory(preset="MAY", NGEN=3).times.tolist() == [0, 1, 2, 3]


def test_a_pause_alone_changes_nothing(lotka):
    assert "day 7 of 20" in lotka("BREAK 0", "BREAK 7", "RUN 5", "C")
    lotka("C")
    assert lotka.table()["P"].tolist() == trajectory(preset="LOTKA", NDAYS=20).predators.tolist()


def test_a_change_acts_from_its_day_and_is_recomputed(lotka):
    lotka("BREAK 7", "RUN 5")
    prey = lotka.value("TANO")
    lotka("SET P = 3", "SET PDIE = 0.2", "SET BREED = SEASONAL", "SET BREED = CONTINUOUS", "C")
    rest = scipy_path(per_head("LOTKA", PDIE=0.2), (prey, 3), 13)
    assert lotka.table()["ANO"][-1] == approx(np.exp(rest.y[0, -1]))
    assert "after day 7" in lotka("LEGEND")
    assert "it is the same" in lotka("STORE", "PRESET MANTID", "INPUT -PLOT", "RESTORE 1")


def test_a_run_keeps_its_breed(lotka):
    lotka("BREAK 7", "RUN 5", "SET BREED = SEASONAL", "C")
    assert "changing BREED does not affect" in lotka.warnings
    assert lotka.table()["DAY"][-1] == 20


@pytest.mark.slow
def test_the_time_axis_counts_days(lotka):
    lotka("VIEW TIME", "RUN 5", "EXPORT days.svg")
    assert (
        "Day" in Path("days.svg").read_text() and "Generation" not in Path("days.svg").read_text()
    )


def test_noise_is_added_to_the_logarithms_once_a_day():
    run = trajectory(preset="LOTKA", P=0, RGROW=0.1, NOISE=0.3, SEED=5, NDAYS=6.5)
    luck = [random_numbers(5, Stream.YEARS, day).standard_normal() for day in range(1, 7)]
    so_far = np.cumsum([0, *luck])[run.times.astype(int)]
    assert np.log(run.prey / 20) == approx(0.1 * run.times + 0.3 * so_far, abs=1e-8)


def test_a_run_ends_where_it_passes_every_bound():
    run = trajectory(preset="LOTKA", P=0)
    assert (run.fate, run.times[-1]) == ("UNBOUNDED", approx(np.log(1e15 / 20)))


@pytest.mark.parametrize(
    "inputs",
    [
        {"preset": "ROSENZWEIG", "KCAP": 0.5, "NDAYS": 20},
        {"preset": "LOTKA", "P": 0, "NDAYS": 5},
        {"preset": "NICHOLSON", "NGEN": 5},
    ],
)
@pytest.mark.slow
def test_what_does_not_last_is_never_said_to_persist(inputs):
    report = trajectory(**inputs).report
    assert "does not last" in report and "persist" not in report


def test_the_dialog_asks_only_for_what_applies(lotka):
    prompts = [lotka("MENU", "5")]
    while "Starting prey" not in (prompt := lotka.session.dialogs.question.prompt()):
        prompts.append(prompt)
        lotka("")
    lotka("", "")
    assert "NDAYS" in lotka.session.dialogs.question.prompt()
    assert all(name in "".join(prompts) for name in ("RGROW", "KCAP", "PDIE"))


def test_options_2_to_4_still_describe_a_season(lotka):
    lotka("RUN 2", "SET TAG = 1", "SET NCULL = 0.1", "RUN 2 ADD")
    assert lotka.table("LEGEND")["LABEL"].tolist() == ["TAG = 30", "TAG = 1"]


def test_a_start_below_the_floor_is_lost_at_once(shell):
    shell("PRESET ROSENZWEIG", "SET TANO = 1e-9", "SET NDAYS = 2")
    for line in ("RUN 5", "ATTRACTOR"):
        assert "dies out on day 0, when it falls below EXTNCT" in " ".join(shell(line).split())
