import math

import numpy as np
import pytest
from pytest import approx

from crawling import response
from crawling.basics.declare import padded
from crawling.responses.marten import MOST, Diet, optimum

FIGURES = {
    3: {"NFOOD": 1, "NMODE": 1, "V": [[2]], "UMAX": 2.75, "W0": 0.5, "WK": [0], "Z": [1]},
    4: {"V": [[12, 0], [0, 10]], "UMAX": 1.1, "W0": 0.008, "WK": [0.8] * 2, "Z": [0.92, 0.08]},
    6: {"V": [[4, 0], [0, 0.5]], "UMAX": math.inf, "W0": 0.001, "WK": [0.06] * 2, "Z": [0, 1]},
    7: {"V": [[2.5, 0], [0, 0.5]], "UMAX": math.inf, "W0": 0.01, "WK": [0.01] * 2, "Z": [0, 1]},
}


@pytest.mark.parametrize(
    ("figure", "densities", "expected", "digit"),
    [
        (3, [0.1, 0.5, 1], [0.0650, 0.5182, 0.7284], 1e-4),
        (4, [0.05, 0.2, 1], [0.3066, 0.7417, 0.9173], 1e-4),
        (6, [0.1, 0.2, 1], [0, 0.753, 0.525], 1e-3),
        (7, [0.2, 0.3, 0.4, 1], [0, 0.75, 0.9429, 0.6922], 1e-4),
    ],
)
def test_check_values(figure, densities, expected, digit):
    found = response(densities, MODEL="MARTEN", XN=[0, 1], ZT=1, **FIGURES[figure])
    assert found == approx(expected, abs=digit / 2)


@pytest.mark.parametrize("seed", range(150))
def test_no_shift_of_time_would_do_better(seed):
    """The Karush-Kuhn-Tucker conditions, which are sufficient because eq. 16 is convex."""
    random = np.random.default_rng(seed)
    foods, modes = random.integers(1, 21, 2)
    v = random.exponential(2, (foods, modes)) * (random.random((foods, modes)) < 0.6)
    v[:, -1] = v[:, 0] if seed % 2 else v[:, -1]  # two like modes
    n, z, wk = random.exponential(1, (3, foods)) * (random.random((3, foods)) < 0.8)
    wk, w0 = wk * bool(seed % 5), random.exponential(1) * bool(seed % 3)
    umax, zt = random.choice([2, math.inf]), random.exponential(3)
    xn, z_padded, wk_padded = (padded((MOST,), [each]) for each in (n, z, wk))
    diet = Diet(
        NFOOD=foods,
        NMODE=modes,
        XN=xn,
        V=padded((MOST, MOST), v),
        UMAX=umax,
        Z=z_padded,
        ZT=zt,
        WK=wk_padded,
        W0=w0,
    )
    x, y = optimum(diet, n[0])

    u = v * n[:, None] / (1 + (v * n[:, None]).sum(axis=0) / umax)
    assert (x >= 0).all() and x.sum() == approx(1) and y == approx(u @ x[:-1])
    slopes = np.append((y.sum() - zt + wk * (y - z)) @ u + w0 * x[:-1].sum(), 0)
    assert slopes[x > 1e-9].max() - slopes.min() < 1e-8 * (1 + u.sum() ** 2)


def test_the_estimators_recover_the_weights(shell):
    shell.set(MODEL="MARTEN", NFOOD=1, NMODE=1, UMAX="INF", W0=20, NPTS=2, ZT=30)
    shell("SET WK(1) = 0.3", "SET Z(1) = 10", "SET ANOMAX = 1e9", "RUN 1")
    alone = shell.value("Y(1)")
    shell("SET WK(1) = 0", "SET ANOMAX = 1e-4", "RUN 1")
    shell.set(WEIGHTS="ESTIMATED", USCARCE=7e-4, XSCARCE=shell.value("X(1)"))
    shell(f"SET YALONE(1) = {alone}", "RUN 1")
    assert (shell.value("WKUSED(1)"), shell.value("W0USED")) == approx((0.3, 20), rel=1e-6)
    shell("SET YALONE(1) = 31")
    assert "eq. 17" in shell.refuses("RUN 1")


def test_effort_can_go_on_the_y_axis(shell):
    shell.set(MODEL="MARTEN", NFOOD=1, NMODE=1, UMAX="INF", W0=2, ZT=3, YVAR="X(1)", ANOMAX=5)
    shell("SET WK(1) = 0.5", "SET Z(1) = 1", "RUN 1")
    table = shell.table()
    u = 7 * table["ANO"]
    assert table["X(1)"] == approx(np.minimum(u * (0.5 + 3) / (2 + 1.5 * u * u), 1))  # eq. A-2
