"""The integrator, against SciPy and against what can be solved exactly."""

import math

import numpy as np
import pytest
from flows import column, flow, per_head, scipy_path
from pytest import approx

from crawling.dynamics.integrator import TooStiffError, advance, at_times, steps_of
from crawling.dynamics.interface import PREY
from crawling.dynamics.steps import joined

slow = pytest.mark.slow


@pytest.mark.parametrize(
    ("preset", "inputs", "days"),
    [
        pytest.param("LOTKA", {}, 97, marks=slow),
        pytest.param("ROSENZWEIG", {"KCAP": 4}, 272, marks=slow),
        ("ROSENZWEIG", {"KCAP": 10}, 563),  # the prey dip to 1.4e-6
        pytest.param("LOTKA", {"RGROW": 10, "PDIE": 0.01, "SPR": 0.01}, 400, marks=slow),
        pytest.param("ROSENZWEIG", {"KCAP": 3.2, "PDIE": 1e-3, "SPR": 2e-3}, 8000, marks=slow),
    ],
)
def test_ten_cycles_agree_with_scipy(preset, inputs, days):
    start = (20, 5) if preset == "LOTKA" else (2, 0.5)
    if inputs.get("RGROW"):
        start = (20, 90)
    times = np.linspace(0, days, 2001)
    exact = scipy_path(per_head(preset, **inputs), start, days, t_eval=times)
    found = at_times(flow(preset, EXTNCT=0, **inputs), column(*start), times)[..., 0]
    assert np.abs(np.log(found.T) - exact.y).max() < 1e-5


@slow
def test_lotka_and_volterras_quantity_is_conserved_for_a_hundred_cycles():
    prey, predators = at_times(flow("LOTKA"), column(20, 5), np.linspace(0, 968, 5000))[..., 0].T
    conserved = 0.05 * prey - 0.5 * np.log(prey) + 0.1 * predators - np.log(predators)
    assert np.ptp(conserved) < 1e-5


def test_each_member_goes_as_it_would_alone():
    random = np.random.default_rng(1)
    values = {"KCAP": random.uniform(1, 8, 6), "TH": random.uniform(0, 1, 6)}
    values["PADD"] = np.array([0, 0, 0, 0.01, 0.1, 0])
    starts, spans = random.uniform(0.1, 3, (2, 6)), np.array([0, 3, 10, 20, 5, 0.01])
    together = advance(flow("ROSENZWEIG").with_values(values), starts, spans)
    for member, span in enumerate(spans):
        alone = flow("ROSENZWEIG", **{name: each[member] for name, each in values.items()})
        assert together[:, [member]] == approx(advance(alone, starts[:, [member]], span), rel=1e-7)


def test_uneven_times_follow_the_logistic_curve():
    times, starts = np.array([0, 0.001, 0.7, 0.7, 3, 11.5]), np.array([0.01, 1, 7])
    found = at_times(flow("ROSENZWEIG"), np.array([starts, [0, 0, 0]]), times)
    assert found[:, 0] == approx(2.5 / (1 + (2.5 / starts - 1) * np.exp(-times[:, None])))
    assert not found[:, 1].any()


def test_a_species_is_lost_at_the_moment_that_it_reaches_the_floor():
    steps = joined(list(steps_of(flow("LOTKA", EXTNCT=0.01), column(0, 5), 30)))
    assert steps.end[(steps.after[1] == 0).argmax()] == approx(math.log(500) / 0.5)


@pytest.mark.parametrize(("floor", "lost"), [(2.3195, False), (2.3197, True)])
def test_the_briefest_dip_below_the_floor_is_fatal(floor, lost):
    after = advance(flow("LOTKA", EXTNCT=floor), column(20, 5), 10)  # the trough is at 2.31961
    assert (after[PREY, 0] == 0) == lost


def test_peaks_and_troughs_are_found_within_the_steps():
    steps, times, peaks = joined(list(steps_of(flow("LOTKA"), column(20, 5), 25))).turns(PREY)
    assert np.diff(times[peaks]) == approx(9.67093)
    assert steps.at(times)[PREY] == approx(np.where(peaks, 26.7835, 2.31961), rel=3e-6)


def test_stocking_starts_a_population_from_nothing():
    times = np.array([0, 1e-3, 1, 20])
    found = at_times(flow("LOTKA", PADD=1e-9), column(0, 0), times)[:, 1, 0]
    assert found == approx(2e-9 * -np.expm1(-0.5 * times), rel=1e-6, abs=0)


def test_a_member_stops_once_it_is_unbounded():
    (prey, other), _ = advance(flow("LOTKA"), np.array([[1.0, 20], [0, 5]]), 50)
    assert 1e15 < prey < 1.001e15
    assert other < 27


def test_densities_never_turn_negative():
    random = np.random.default_rng(2)
    values = {name: 10 ** random.uniform(-2, 0.7, 200) for name in ("SA", "RGROW", "PDIE", "KCAP")}
    values["NADD"] = random.choice([0, 1e-3], 200)
    dynamics = flow("ROSENZWEIG", EXTNCT=0).with_values(values)
    found = at_times(dynamics, random.uniform(0, 5, (2, 200)), np.arange(20.0), tolerance=1e-2)
    assert (found >= 0).all()


def test_a_stiff_system_is_refused_or_given_up():
    dynamics = flow("ROSENZWEIG").with_values({"RGROW": np.array([1e6, 1])})
    starts = np.array([[2, 2], [0.5, 0.5]])
    with pytest.raises(TooStiffError, match="too stiff to follow"):
        advance(dynamics, starts, 50)
    stiff, ordinary = at_times(dynamics, starts, np.array([0, 50]), most_steps=400)[-1].T
    assert np.isnan(stiff).all()
    assert ordinary == approx([0.972061, 1.178645], abs=1e-6)
