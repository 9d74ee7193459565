"""What every model must do, and the classics, SSS and HENSON against their papers."""

import itertools
import math
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from pytest import approx
from scipy.integrate import solve_ivp

from crawling import response
from crawling.basics.errors import InterruptError
from crawling.basics.progress import watched_by
from crawling.responses import MODELS

N = np.array([0, 0.3, 4, 50, 2000])


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_every_model_drives_every_option_and_analysis(shell, model):
    shell.set(MODEL=model, NPTS=6, NGEN=15, NGRID=25)
    for option, column in enumerate(("A", "ANHA", "ANHA", "PROG"), 1):
        shell(f"RUN {option}")
        values = shell.table()[column]
        assert values[0] == 0 and values[-1] > 0 and np.isfinite(values).all()
    shell("RUN 5", "BOUNDARY", "EQUILIBRIUM")
    assert np.isfinite(shell.table("CURVES")["ANO"]).all()
    assert shell.value("BASIN") == approx((shell.table("REGION")["FATE"] == "BOTH").mean())
    shell.set(ANOMAX=1000 if model == "GREEN" else 1e12, NPTS=2)("RUN 2")
    assert 0 < shell.value("ANHA") < shell.value("ANOMAX")
    text = " ".join(shell(f"HELP {model}").split())
    assert all(each.name in text for each in MODELS[model].inputs) and "Source:" in text


def test_the_classics():
    assert response(N, MODEL="TYPE1", SA=2) == approx(2 * N)
    assert response(N, MODEL="TYPE2", SA=2, TH=0.1) == approx(2 * N / (1 + 0.2 * N))
    assert response(N, MODEL="TYPE3", SA=2, TH=0.1, Q=0.5) == approx(
        2 * N**1.5 / (1 + 0.2 * N**1.5)
    )
    assert response(N, MODEL="IVLEV", AMAX=7, AIV=0.2) == approx(7 * (1 - np.exp(-0.2 * N)))


def test_learning_and_starvation_belong_to_holling_alone(shell):
    shell.set(LEARN=1, HDIE=0.5, MODEL="TYPE2")("RUN 3")
    assert shell.warnings.count("LEARN and HDIE have no effect") == 1
    attacked = shell.value("ANHA")
    shell.set(LEARN=0, HDIE=0)("RUN 3")
    assert shell.value("ANHA") == attacked


@pytest.mark.parametrize(
    ("b", "c"), [(0.02, 0), (0.02, 0.01), (0.02, 0.02), (0, 0.02), (0.01, 0.02)]
)
def test_jeschke_figure_3_starts_at_slope_a_and_ends_at_50(b, c):
    low, high = response([1e-12, 1e14], MODEL="SSS", SA=2, TH=b, TC=c)
    assert (low / 1e-12, high) == approx((2, 50), rel=1e-6)


def test_the_special_cases_of_sss():
    assert response(N, MODEL="SSS", SA=2, TH=0, TC=0) == approx(2 * N)
    assert response(N, MODEL="SSS", SA=2, TH=0.1, TC=0) == approx(2 * N / (1 + 0.2 * N))
    assert response(N, MODEL="SSS", SA=2, TH=0, TC=0.1) == approx(2 * N / (1 + 0.2 * N))
    assert not response(N, MODEL="SSS", SA=0).any()


@pytest.mark.parametrize("density", [0.5, 20, 900])
def test_sss_is_the_steady_state_of_eq_9(shell, density):
    measured = {"BETA": 5, "GAMMA": 0.6, "EFFIC": 0.4, "TATT": 0.004, "TEAT": 0.02}
    shell.set(MODEL="SSS", SSSFROM="MEASURED", TDIG=0.5, SATIA=0.1, ANOMAX=density, **measured)
    a, b = 5 * 0.6 * 0.4, 0.004 / 0.4 + 0.02

    def feeding(h):
        return h * a * density / (1 + h * a * b * density)

    hunger = solve_ivp(
        lambda _, h: (1 - h) / 0.5 - 0.1 * feeding(h), (0, 30), [1.0], rtol=1e-10, atol=1e-13
    ).y[0, -1]
    assert "digestion-limited" in shell("RUN 1")
    assert (shell.value("HLEVEL"), shell.value("A")) == approx((hunger, feeding(hunger)))
    assert shell.value("CEILING") == approx(20)


def test_the_snails_of_jeschke_appendix_b_take_1_point_4_days(shell):
    drilling = [0.226, 0.517, 0.809, 1.100, 1.392, 1.683]
    shell.set(MODEL="SSS", SSSFROM="MEASURED", NPTS=2)
    handling = []
    for days, success in zip(drilling, [0.95] * 4 + [0.25, 0.05], strict=True):
        assert "handling-limited" in shell.set(TATT=days / 2, TEAT=1.5 * days, EFFIC=success)(
            "RUN 1"
        )
        handling.append(shell.value("SSSB"))
    assert handling == approx([0.458, 1.048, 1.639, 2.229, 4.871, 19.355], rel=1e-3)
    assert np.average(handling, weights=[73, 160, 108, 26, 16, 2]) == approx(1.4, abs=0.05)


R1 = 2 * N[1:]


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ([[1, 1, 1]], 1 / (1 / R1 + 1 / 30 + 1 / 20)),
        ([[0, 0, 0]], np.minimum(R1, 20)),
        ([[1, 1, 0]], np.minimum(1 / (1 / R1 + 1 / 30), 20)),
        ([[0, 1, 1]], np.minimum(R1, 12)),
        ([[1, 0, 1], [0, 1, 1]], np.minimum(1 / (1 / R1 + 1 / 20), 12)),
    ],
    ids=["sequential", "parallel", "mixed", "search-alone", "overlapping"],
)
def test_henson_tasks(groups, expected):
    assert response(N[1:], MODEL="HENSON", RATE=[2, 30, 20], GROUP=groups) == approx(expected)


def test_henson_modules():
    n = N[1:]
    daphnia = {"MODEL": "HENSON", "TASKS": "DAPHNIA", "FM": 2}
    assert response(n, IM=9, **daphnia) == approx(9 * n / (9 / 2 + n))
    exponential = response(n, CLEAR="EXPONENTIAL", KGUT=6, PGUT=0.1, **daphnia)
    assert exponential == approx(1 / (1 / (2 * n) + math.log(10) / 6))
    assert response(n, CLEAR="ROOT", BGUT=2, MP=0.04, **daphnia) == approx(1 / (1 / (2 * n) + 0.1))
    trout = response(n, MODEL="HENSON", TASKS="TROUT", ASWEPT=2, SD=1, DV=50, MG=3, MP=0.1, KGUT=2)
    assert trout == approx(1 / (1 / (2 * n) + 1 / 50 + 0.1 / 6))


def test_henson_names_the_bottleneck(shell):
    assert "bottleneck is task 1" in shell.set(MODEL="HENSON", ANOMAX=1)("RUN 1")
    assert "bottleneck is task 3" in shell.set(ANOMAX=1000)("RUN 1")
    assert shell.value("BOTTLE") == 3


def test_jeschke_figure_3c_has_the_values_of_its_caption(shell):
    Path("plots").mkdir()
    shell(f'SOURCE "{ROOT / "plots" / "jeschke-3c.txt"}"')
    table = shell.table()
    for curve, (a, b) in enumerate([(2, 0.01), (1, 0.015)], 1):
        rows = table["CURVE"] == curve
        expected = response(table["ANO"][rows], MODEL="SSS", SA=a, TH=b, TC=0.02)
        assert table["A"][rows] == approx(expected)


SLOW = {
    "cycles that never settle": ("HOLLING", {"VR": 1e-4, "W": 0.3}, 150),
    "learning with a large AM": ("HOLLING", {"LEARN": 1, "AM": 1e4}, 100),
    "rich patches": ("GREEN", {}, 1250),
    "the best diet": ("MARTEN", {}, 10),
}


@pytest.mark.parametrize("case", SLOW)
def test_a_slow_model_can_be_interrupted_within_one_density(case):
    name, inputs, density = SLOW[case]
    model, looks = MODELS[name], itertools.count(1)

    def pressed_after_a_while():
        if next(looks) >= (1 if name == "MARTEN" else 5):
            raise InterruptError

    with watched_by(pressed_after_a_while), pytest.raises(InterruptError):
        model.rate(model.parameters(**inputs), np.array([density]))
