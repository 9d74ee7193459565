"""Marten's (1973) predator, which divides its time so as to come nearest to the diet it wants.

The defaults are illustrative: his Fig. 7, a prey that is taken only once it pays better than the
preferred food, scaled to the default ranges.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from crawling.basics.declare import (
    POSITIVE,
    POSITIVE_OR_INF,
    SMALLEST,
    Range,
    Results,
    array,
    choice,
    results,
    var,
)
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.responses.model import Model, each_density

MOST = 32  # foods, and search modes
COUNT = Range(1, MOST, whole=True)
GIVEN, ESTIMATED = ("WEIGHTS", "GIVEN"), ("WEIGHTS", "ESTIMATED")
FOODS = ("NFOOD",)


@dataclass(frozen=True)
class Diet:
    group: ClassVar[str] = "MARTEN"

    NFOOD: int = var(2, "", "number of foods; food 1 is the prey", COUNT)
    NMODE: int = var(2, "", "number of search modes", COUNT)
    XN: tuple[float, ...] = array(
        (MOST,), [[0, 5]], "/m²", "density of food k", extent=FOODS, follows="TANO"
    )
    V: tuple[float, ...] = array(
        (MOST, MOST),
        [[7], [0, 2]],
        "m²/day",
        "V(k,i) is the rate at which mode i clears food k",
        extent=("NFOOD", "NMODE"),
    )
    UMAX: float = var(80.0, "/day", "greatest rate of capture", POSITIVE_OR_INF)
    Z: tuple[float, ...] = array(
        (MOST,), [[10, 20]], "/day", "desired consumption of food k", extent=FOODS
    )
    ZT: float = var(30.0, "/day", "desired consumption of all foods together")
    WEIGHTS: str = choice(
        "GIVEN uses WK and W0; ESTIMATED gets them from experiments by eq. 17 and 18",
        "GIVEN",
        "ESTIMATED",
    )
    WK: tuple[float, ...] = array(
        (MOST,),
        [[0.05, 0.05]],
        "",
        "weight on meeting Z(k), where the weight on ZT is 1",
        extent=FOODS,
        when=GIVEN,
    )
    W0: float = var(20.0, "/day²", "weight on keeping time free from feeding", when=GIVEN)
    YALONE: tuple[float, ...] = array(
        (MOST,),
        [[29, 29.5]],
        "/day",
        "consumption of food k when it is alone and superabundant",
        extent=FOODS,
        when=ESTIMATED,
    )
    USCARCE: float = var(0.1, "/day", "capture rate on a scarce staple", POSITIVE, when=ESTIMATED)
    XSCARCE: float = var(
        0.15, "", "share of time spent on that staple", Range(SMALLEST, 1), when=ESTIMATED
    )


def weights(p: Diet) -> tuple[list[float], float]:
    """w_k and w_0: as given, or by eq. 17 and 18."""
    if p.WEIGHTS == "GIVEN":
        return list(p.WK[: p.NFOOD]), p.W0
    estimates = []
    for k, (eaten, desired) in enumerate(zip(p.YALONE[: p.NFOOD], p.Z, strict=False), 1):
        weight = (p.ZT - eaten) / (eaten - desired) if eaten != desired else -1
        if not 0 <= weight <= 1e30:
            raise CrawlingError(
                f"eq. 17 needs YALONE({k}) = {eaten:g} to lie between Z({k}) = {desired:g} "
                f"(not included) and ZT = {p.ZT:g}"
            )
        estimates.append(weight)
    return estimates, p.ZT * p.USCARCE / p.XSCARCE


def capture_rates(p: Diet, density: float) -> Array:
    """u(k,i): food k caught in a day spent wholly in mode i (eq. 2)."""
    rows = [p.V[k * MOST : k * MOST + p.NMODE] for k in range(p.NFOOD)]
    met = np.array(rows, dtype=float) * np.array([density, *p.XN[1 : p.NFOOD]])[:, None]
    return met / (1 + met.sum(axis=0) / p.UMAX)


def optimum(p: Diet, density: float) -> tuple[Array, Array]:
    """The shares of time X (the last is time not feeding), and the diet Y, that minimise eq. 16.

    As the shares add up to 1, the misses of all the goals are a weighted mean of the misses that
    each activity would give alone. We want the point of that convex hull nearest the origin, and
    non-negative least squares on the same columns, with a row of ones, points straight at it. Its
    active-set method needs no inverse, so like modes and zero weights do no harm.
    """
    from scipy.optimize import nnls

    u = np.column_stack([capture_rates(p, density), np.zeros(p.NFOOD)])
    wk, w0 = weights(p)
    misses = np.vstack(
        [
            u.sum(axis=0) - p.ZT,
            np.sqrt(wk)[:, None] * (u - np.array(p.Z[: p.NFOOD])[:, None]),
            np.sqrt(w0) * (np.arange(p.NMODE + 1) < p.NMODE),
        ]
    )
    idle = np.abs(misses[:, -1]).max()
    shares = np.zeros(p.NMODE + 1)
    shares[-1] = 1
    useful = np.append(u.sum(axis=0)[:-1] > 0, True)  # an empty search is no better than rest
    if idle > 1e-100:
        columns = np.vstack([misses / idle, np.ones(p.NMODE + 1)])[:, useful]
        sizes = np.abs(columns).max(axis=0)
        target = np.zeros(len(columns))
        target[-1] = 1
        shares[useful] = nnls(columns / sizes, target, maxiter=100 * MOST)[0] / sizes
        shares /= shares.sum()
    return shares, u @ shares


def details(p: Diet, density: float) -> Results:
    shares, diet = optimum(p, density)
    wk, w0 = weights(p)
    return {
        "X": tuple(shares.tolist()),
        "Y": tuple(diet.tolist()),
        "YT": float(diet.sum()),
        "EFFORT": float(shares[:-1].sum()),
        "WKUSED": tuple(wk),
        "W0USED": w0,
    }


def report(p: Diet, density: float) -> str:
    shares, diet = optimum(p, density)
    text = (
        f"At density {density:.6g} the predator feeds for {shares[:-1].sum():.1%} of its time, and "
        f"eats {diet[0]:.4g} prey and {diet[1:].sum():.4g} other food a day."
    )
    wk = weights(p)[0]
    if wk[0] == 0 and 0 in wk[1:]:
        text += " The prey and another food both have weight 0, so other diets may be as good."
    return text


def check(p: Diet) -> None:
    weights(p)


MODEL = Model(
    name="MARTEN",
    title="the best division of time among foods",
    equation="A = Y(1), where the shares of time X minimise "
    "(ZT − ΣY)² + Σ WK(k)·(Z(k) − Y(k))² + W0·(time spent feeding)²",
    source="G. G. Marten (1973), An optimization equation for predation. Ecology 54: 92-101, "
    "eq. 16 under constraints 6",
    parameters=Diet,
    rate=lambda p, n: each_density(lambda density: optimum(p, density)[1][0], n),
    asks=("ZT", "UMAX", "W0"),
    results=results(
        "MARTEN",
        "TANO, XN, V, UMAX, Z, ZT and the weights",
        ("X()", "", "share of time in mode i; X(NMODE+1) is time not feeding"),
        ("Y()", "/day", "consumption of food k"),
        ("YT", "/day", "consumption of all foods"),
        ("EFFORT", "", "share of time spent feeding"),
        ("WKUSED()", "", "weight w_k in use"),
        ("W0USED", "/day²", "weight w_0 in use"),
    ),
    details=details,
    report=report,
    check=check,
    costly=True,
)
