import runpy
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from pytest import approx

from crawling import response


def rows(text):
    return [tuple(map(float, row.split())) for row in text.split(";")]


# Green's Tables 1 to 3: the parameter, the best rate, the naive rate and the time in a patch.
# The last three rows of Table 1 are corrected, as docs/models/green.md explains.
TABLE_1 = rows(
    """0.5 1.1556 1.1111 .7022; 1 2.4123 2.2222 .6212; 1.5 3.7352 3.3333 .5851;
    2 5.1043 4.4444 .5650; 2.5 6.5077 5.5556 .5524; 3 7.9373 6.6667 .5438;
    3.5 9.3876 7.7778 .5377; 4 10.8544 8.8889 .5332"""
)
TABLE_2 = rows(
    """1 .8889 .8889 1; 2 1.3348 1.3333 .9449; 3 1.8372 1.7778 .7223; 4 2.4123 2.2222 .6212;
    5 3.0387 2.6667 .5695; 6 3.7009 3.1111 .5418; 7 4.3887 3.5556 .5251; 8 5.0955 4.0000 .5146;
    9 5.8164 4.4444 .5080; 10 6.5478 4.8889 .5035"""
)
TABLE_3 = rows(
    """0 .8889 .8889 1; .025 1.1815 1.0889 .3073; .05 1.6579 1.2889 .2435; .075 2.1148 1.4889 .2383;
    .1 2.5394 1.6889 .2444; .2 3.9509 2.4889 .2954; .3 5.0216 3.2889 .3589; .4 5.8639 4.0889 .4285;
    .5 6.5478 4.8889 .5035; .6 7.1189 5.6889 .5844; .7 7.6090 6.4889 .6723; .8 8.0432 7.2889 .7692;
    .9 8.4465 8.0889 .8783; .95 8.6500 8.4889 .9387; 1 8.8889 8.8889 1"""
)
CASES = [
    *(({"VARY": "ALL", "ANOMAX": 2.5 * lam1}, rest) for lam1, *rest in TABLE_1),
    *(({"VARY": "GOOD", "LAM1": 1, "ANOMAX": (1 + lam2) / 2}, rest) for lam2, *rest in TABLE_2),
    *(
        ({"VARY": "SHARE", "LAM1": 1, "LAM2": 10, "ANOMAX": 1 + 9 * p2}, rest)
        for p2, *rest in TABLE_3
    ),
]


@pytest.mark.parametrize(("inputs", "expected"), CASES)
def test_the_33_rows_of_his_tables(shell, inputs, expected):
    shell.set(MODEL="GREEN", NPTS=2, **inputs)("RUN 1")
    assert [shell.value(name) for name in ("A", "NAIVE", "ET")] == approx(expected, abs=5.1e-5)


def test_figure_1(shell):
    shell.set(MODEL="GREEN", TANO=5)("DRAW TSTOP")
    assert shell.table()["TSTOP"] == approx([0.2098, 0.4104, 0.6049, 0.7893, 0.9517], abs=5e-5)
    assert (shell.value("XSTAR"), shell.value("A")) == approx((5, 5.1043), abs=5e-5)


def test_like_patches_are_searched_to_the_end():
    assert response([0, 3, 1e9], MODEL="GREEN", LAM1=4, LAM2=4) == approx(
        np.array([0, 3, 1e9]) / 1.125
    )


def test_patch_size_and_search_time_scale_the_rate():
    assert response(2.5, MODEL="GREEN", PATCH=2, TPATCH=0.1) == approx(51.043, abs=5e-4)


@pytest.mark.parametrize(
    ("density", "rule", "rate"), [(5, "TSTOP", "A"), (30, "TSTOP", "A"), (5, "TWAAGE", "WAAGE")]
)
def test_simulated_foragers_achieve_the_rate(shell, density, rule, rate):
    shell.set(MODEL="GREEN", TANO=density, WSTEP=0.3)(f"DRAW {rule}")
    stops, random, patches = shell.values(rule), np.random.default_rng(7), 200_000
    richness = np.where(random.random(patches) < 0.5, 1.6, 0.4) * density
    next_find, caught, stay = np.zeros(patches), np.zeros(patches), np.full(patches, np.nan)
    for stop in [*stops, *[1.0] * (4 * density + 30)]:
        next_find += random.exponential(1 / richness)
        stay = np.where(np.isnan(stay) & (next_find > stop), stop, stay)
        caught += np.isnan(stay)
    assert caught.sum() / (stay + 0.125).sum() == approx(shell.value(rate), rel=0.005)
    assert shell.value("A") >= shell.value("WAAGE") > shell.value("NAIVE")


def test_rich_patches_do_not_overflow_and_richer_ones_are_refused(shell):
    rate = response(1250, MODEL="GREEN")
    assert 0.97 * 1600 < rate < 1600  # 1600 is what a forager gets if it knows each patch at once
    assert "at most 2000 prey" in shell.set(MODEL="GREEN", ANOMAX=1251).refuses("RUN 1")


def test_in_figure_2_the_forager_leaves_at_0_point_6049():
    Path("plots").mkdir()
    script = runpy.run_path(str(ROOT / "plots" / "green-2.py"))
    assert (script["leaves"], script["leaves_by_waage"]) == approx((0.6049, 0.6), abs=5e-5)
    assert Path("plots/green-2a.png").exists() and Path("plots/green-2b.png").exists()
