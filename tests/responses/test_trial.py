"""The timed trial. The check values come from a separate implementation."""

import math
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import reference
from pytest import approx
from scipy.special import lambertw

from crawling import CrawlingError, response, trial
from crawling.responses import MODELS
from crawling.responses.holling.predator import Predator
from crawling.responses.holling.trial import kills_in_trial

STARVED = {"HINIT": 1.001}
STAGES = ("PAUSE", "SEARCH", "PURSUIT", "EATING")


@pytest.mark.parametrize(
    ("density", "arena", "expected"),
    [
        (10, None, 7.630976),
        (50, None, 29.018300),
        (200, None, 34.663894),
        (10, 0.5, 4.255643),
        (50, 0.5, 18.895768),
        (200, 0.5, 34.403443),
    ],
)
def test_check_values(shell, density, arena, expected):
    shell.set(TANO=density, **STARVED)(f"TRIAL 6 ARENA={arena}" if arena else "TRIAL 6")
    quick = kills_in_trial(Predator(), density=density, hours=6, arena=arena, hunger=math.inf)
    found = [shell.value("KILLS"), quick, trial(6, arena, TANO=density, **STARVED).kills]
    assert found == approx([expected] * 3, rel=1e-7)


def random_trial(seed):
    random = np.random.default_rng(seed)
    inputs = {
        "AD": 0.05 * 3 ** random.uniform(-1, 1),
        "HINIT": random.uniform(0, 1.2),
        "CAPT": random.uniform(0.7, 1.3),
        "AM": 25 * 5 ** random.uniform(-1, 1),
        "W": 0.3 * 10 ** random.uniform(-1, 1),
        "NWST": seed % 2,
        "IFLD": int(seed % 5 > 0),
    }
    arena = random.uniform(0.05, 1) if seed % 3 else None
    return inputs, 10 ** random.uniform(0.5, 2.5), random.uniform(3, 100), arena


@pytest.mark.parametrize("seed", range(30))
def test_kills_against_a_literal_reading(seed):
    inputs, density, hours, arena = random_trial(seed)
    predator = Predator(**inputs)
    expected = reference.kills_in_trial(predator, density, hours, arena or math.inf)
    assert trial(hours, arena, TANO=density, **inputs).kills == approx(expected, rel=1e-7)
    together = kills_in_trial(predator, density=density, hours=hours, arena=arena, predators=3)
    expected = reference.kills_in_trial(predator, density, hours, arena or math.inf, predators=3)
    assert together == approx(expected, rel=1e-7)


def spells(table):
    """(times, hungers, stage) of each unbroken piece of the upper panel, in order of time."""
    found = []
    for stage in STAGES:
        drawn = np.flatnonzero(np.isfinite(table[stage]))
        for rows in np.split(drawn, np.flatnonzero(np.diff(drawn) > 1) + 1):
            if rows.size:
                found.append((table["TIME"][rows], table[stage][rows], stage))
    return sorted(found, key=lambda spell: spell[0][0])


@pytest.mark.parametrize("seed", range(30))
def test_the_drawn_hunger_is_unbroken_and_obeys_equation_2(seed):
    inputs, density, hours, arena = random_trial(seed)
    p, result = Predator(**inputs), trial(hours, arena, TANO=density, **inputs)
    hte = p.CAPT * reference.threshold(p)
    now, hunger, spent = 0, min(p.HINIT, p.HK), dict.fromkeys(STAGES, 0)
    for times, hungers, stage in spells(result.table("HUNGER")):
        assert (times[0], hungers[0]) == approx((now, hunger), abs=1e-9)
        limit = p.HK - 1 / (p.AD * p.AKE) if stage == "EATING" else p.HK
        assert hungers == approx(limit + (hunger - limit) * np.exp(-p.AD * (times - now)), abs=1e-9)
        assert stage != "PAUSE" or hungers.max() <= hte + 1e-9
        assert stage != "SEARCH" or hungers.min() >= hte - 1e-9
        spent[stage] += times[-1] - now
        now, hunger = times[-1], hungers[-1]
    assert (now, hunger) == approx((hours, result.hunger))
    steps = result.table()
    assert [steps[name].sum() for name in ("TD", "TS", "TP", "TE")] == approx(list(spent.values()))


def test_a_long_trial_feeds_at_the_steady_rate():
    kills = [kills_in_trial(Predator(), density=10, hours=hours) for hours in (2400, 2424)]
    assert kills[1] - kills[0] == approx(21.07465, rel=1e-6)
    assert trial(2400, TANO=10).kills == approx(kills[0], rel=1e-9)


@pytest.mark.parametrize(
    ("model", "density", "arena"),
    [
        *((model, density, 0.3) for model in MODELS for density in (0, 7)),
        ("HOLLING", 30, 0.1),  # three prey, but for rounding
        ("HOLLING", 1, 0.4),
    ],
)
def test_never_more_are_killed_than_were_there(model, density, arena):
    result = trial(500, arena, MODEL=model, TANO=density, NPTS=11)
    table = result.table()
    assert (np.diff(table["KILLS"]) >= 0).all() and result.kills <= density * arena
    assert table["ANO"] == approx(density - table["KILLS"] / arena) and table["TIME"][-1] == 500
    assert (result.hunger is None) == (model != "HOLLING")


@pytest.mark.parametrize("hours", [1e-6, 0.1, 6, 100])
def test_the_disc_equation_gives_rogers_equation(hours):
    result = trial(hours, 0.5, MODEL="TYPE2", SA=3, TH=0.05, TANO=40)
    days = result.table()["TIME"] / 24
    left = lambertw(3 * 0.05 * 40 * np.exp(3 * 0.05 * 40 - 3 * days / 0.5)).real / (3 * 0.05)
    assert result.table()["KILLS"] == approx((40 - left) * 0.5, rel=1e-7, abs=1e-13)


@pytest.mark.parametrize("model", ["TYPE3", "IVLEV", "SSS", "HENSON", "GREEN"])
def test_other_models_integrate_their_rate(model):
    declared = MODELS[model]
    left = reference.prey_left(
        lambda n: declared.rate(declared.parameters(), np.array([n]))[0], 6, predator_days=0.25
    )
    assert trial(12, 2, MODEL=model, TANO=6).kills == approx((6 - left) * 2, rel=1e-6)
    assert trial(12, MODEL=model, TANO=6).kills == approx(response(6, MODEL=model) / 2)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("4", [0, 4, 8, 10, 10]),  # all are gone after two and a half days
        ("2*sqrt(10*N)/3", [0, 50 / 9, 80 / 9, 10, 10]),  # √N falls at a constant rate
        ("1e9*max(N - 4, 0)", [0, 6, 6, 6, 6]),  # a refuge
        ("1e150*N", [0, 10, 10, 10, 10]),
        ("N0/10 + P", [0, 2, 4, 6, 8]),
    ],
)
def test_rates_that_are_hard_to_integrate(formula, expected):
    table = trial(96, 1, MODEL="OWN", FORMULA=formula, TANO=10, NPTS=5).table()
    assert table["KILLS"] == approx(expected, abs=1e-6)


@pytest.mark.parametrize("method", ["EXACT", "1973"])
@pytest.mark.parametrize("inputs", [{"TANO": 0}, {"SS": 0}, {"EAT": 3}, {"L": 1, "CAPT": 0.001}])
def test_a_predator_that_cannot_attack_only_grows_hungry(method, inputs):
    result = trial(10, METHOD=method, HINIT=0.1, **inputs)
    assert (result.kills, result.hunger) == approx((0, reference.hunger_after(Predator(), 0.1, 10)))


@pytest.mark.parametrize(
    "inputs",
    [{"W": 1e9, "NWST": 1}, {"W": 9, "NWST": 1, "HOPT": 0}, {"AKE": 0, "W": 3, "NWST": 1}],
)
def test_odd_hoards_are_followed_to_the_end_of_the_trial(inputs):
    result = trial(60, TANO=50, **inputs)
    quick = kills_in_trial(Predator(**inputs), density=50, hours=60)
    assert result.kills == approx(quick) and 0 <= result.hunger <= 0.5
    assert sum(result.table()[name].sum() for name in ("TD", "TS", "TP", "TE")) == approx(60)


@pytest.mark.parametrize("line", ["TRIAL 6", "TRIAL 6 ARENA=0.5"])
@pytest.mark.parametrize("model", ["HOLLING", "TYPE2"])
def test_a_pause_changes_nothing(shell, model, line):
    shell.set(MODEL=model, TANO=50, **STARVED)(line)
    whole = shell.table()
    shell("BREAK 0", "BREAK 7", line, "CONTINUE")
    assert shell.value("KILLS") == approx(whole["KILLS"][7])
    assert shell.value("TANO") == approx(whole["ANO"][7])
    shell("CONTINUE")
    assert shell.table()["KILLS"].tolist() == whole["KILLS"].tolist()
    assert shell.value("TANO") == 50


@pytest.mark.parametrize("change", [{"VR": 5}, {"HINIT": 0.2}, {"TANO": 80}])
def test_a_change_at_a_pause_is_a_new_trial_from_there(shell, change):
    shell.set(TANO=50, **STARVED)("BREAK 5", "TRIAL 12 ARENA=0.5")
    so_far = shell.table()["TIME"][-1]
    rest = {"HINIT": shell.value("HO"), "TANO": 40} | change
    shell.set(**change)("CONTINUE")
    density = rest.pop("TANO")
    expected = reference.kills_in_trial(Predator(**rest), density, 12 - so_far, arena=0.5)
    assert shell.value("KILLS") == approx(5 + expected)


def test_the_model_can_change_at_a_pause(shell):
    shell.set(MODEL="TYPE1", SA=2, TANO=50, NPTS=7, **STARVED)("BREAK 2", "BREAK 5", "TRIAL 6")
    shell("SET MODEL = HOLLING", "CONTINUE")
    table = shell.table()
    assert table["KILLS"][-1] == approx(100 * 2 / 24 + 3)
    shell("SET MODEL = TYPE1", "CONTINUE", "EXPORT both.svg")
    assert shell.value("KILLS") == approx(3 + 100 * (8 - table["TIME"][-1]) / 24)


def test_a_changed_trial_is_stored_replayed_and_recomputed(shell):
    shell.set(MODEL="TYPE2", TANO=30)("TRIAL 3", "SET MODEL = HOLLING", "BREAK 2")
    shell("TRIAL 9 ARENA=0.4 ADD", "SET TANO = 60", "SET HOPT = 0.2", "CONTINUE", "STORE")

    def exported():
        shell("EXPORT steps.csv", "EXPORT hunger.csv HUNGER")
        return Path("steps.csv").read_text(), Path("hunger.csv").read_text()

    drawn = exported()
    shell("RUN 1", "INPUT -PLOT", "PLOT 1")
    assert exported() == drawn
    shell("RUN 1", "SOURCE -PLTPAR")
    assert exported() == drawn


@pytest.mark.parametrize(
    ("setting", "line", "cause"),
    [
        ("LEARN = 1", "TRIAL 6", "LEARN"),
        ("TANO = 50", "TRIAL 1e5", "100,000 meals"),
        ("W = 1e-9", "TRIAL 1e5", "100,000 meals"),
        ("TANO = 2", "TRIAL 0", "hours"),
        ("TANO = 2", "TRIAL INF", "hours"),
        ("TANO = 2", "TRIAL six", "hours"),
        ("TANO = 2", "TRIAL", "usage"),
        ("TANO = 2", "TRIAL 6 ARENA=0", "ARENA"),
        ("TANO = 2", "TRIAL 6 ARENA=1 ARENA=2", "ARENA"),
        ("TANO = 2", "TRIAL 6 0.5", "ARENA"),
        ("TANO = 2", "TRIAL 6 ADD", "not one of a trial"),
    ],
)
def test_refusals(shell, setting, line, cause):
    shell("SET NPTS = 2", "RUN 1", "SET TANO = 200", f"SET {setting}")
    assert cause in shell.refuses(line)


def test_endless_meals_are_refused_and_few_prey_are_not():
    with pytest.raises(CrawlingError, match="meals"):
        trial(1, TANO=1e6, AKE=0, HOPT=0, DS=1, IFLD=0)
    with pytest.raises(CrawlingError, match="meals"):
        trial(1000, TANO=50, W=100, NWST=1, HOPT=1e-6)
    with pytest.raises(CrawlingError, match="cycles"):
        kills_in_trial(replace(Predator(), W=1e-6), density=50, hours=100, most_cycles=50)
    assert trial(1e6, 1, TANO=20).kills == 20


def test_the_rate_of_1973_is_not_called_steady():
    assert "steady" not in trial(6, TANO=10_000, METHOD=1973).report


def test_the_hunger_can_be_displayed_before_the_first_cycle(shell):
    shell.set(HINIT=0.8)("BREAK 0", "TRIAL 6")
    assert (shell.value("HO"), shell.value("HTE")) == approx((0.8, 0.341))


def test_the_predator_is_alone():
    result = trial(6, TANO=50, INTERFERE="CROWLEY", P=3, **STARVED)
    assert result.kills == approx(29.0183) and "INTERFERE has no effect" in result.report


def test_python_refuses_bad_input_and_its_result_pickles():
    for hours, arena in (("six", None), ([1, 2], None), (6, -1), (math.nan, None), (None, None)):
        with pytest.raises(CrawlingError):
            trial(hours, arena)
    result = pickle.loads(pickle.dumps(trial(6, ARENA=0.5, TANO=10, **STARVED)))
    assert result.prey_left == approx(5 - 4.255643, abs=1e-6)
    assert len(result.figure().axes) == 2


def test_removing_a_trial_takes_its_hunger_too_and_is_recomputed(shell):
    shell.set(TANO=50, **STARVED)("TRIAL 3", "TRIAL 6 ADD")
    assert "hours = 3" in shell("LEGEND")
    shell("REMOVE 9", "STORE")
    listing = shell("LEGEND")
    assert len(listing.splitlines()) == 8 and shell.table("HUNGER")["TIME"].max() == 3
    shell("RUN 1", "SOURCE -PLTPAR")
    assert shell("LEGEND") == listing


def test_setting_the_same_hunger_at_a_pause_is_not_passed_over(shell):
    shell.set(TANO=50, **STARVED)("BREAK 3", "TRIAL 6", "SET HINIT = 1.001")
    assert "only a new value" in shell.warnings
    shell("SET HINIT = 1")
    assert not shell.warnings


def test_a_share_of_a_cycle_is_explained_where_it_is_much_of_the_kills():
    assert "unfinished cycle" in trial(6, TANO=50, HINIT=0).report
    assert "unfinished cycle" not in trial(6, TANO=50, **STARVED).report
