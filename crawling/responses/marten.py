"""Marten's (1973) predator, which divides its time so as to come nearest to the diet it wants.

It spends the share X(i) of its time in search mode i, and so eats Y(k) of food k in a day. It
chooses the shares that minimise his eq. 16,

    (ZT − ΣY)² + Σ WK(k)·(Z(k) − Y(k))² + W0·(time spent feeding)²

Food 1 is the prey, so A is Y(1), in prey per predator per day. Densities are per m².

The defaults are illustrative: his Fig. 7, a prey that is taken only once it pays better than the
preferred food, scaled to the default ranges.
"""

import math
from dataclasses import dataclass
from functools import partial
from typing import ClassVar

import numpy as np

from crawling.basics.declare import (
    LARGEST,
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
from crawling.basics.progress import checkpoint
from crawling.responses.model import Model, each_density

MOST = 32  # foods, and search modes
COUNT = Range(1, MOST, whole=True)
GIVEN, ESTIMATED = ("WEIGHTS", "GIVEN"), ("WEIGHTS", "ESTIMATED")
FOODS = ("NFOOD",)
BY_FOOD, BY_MODE = "Food, k", "Search mode, i"  # what a subscript counts
NO_MISS = 1e-100  # a predator that is this near to all its goals when at rest has no need to feed
MOST_ITERATIONS = 100 * MOST  # far more than non-negative least squares ever takes


@dataclass(frozen=True, kw_only=True)
class Diet:
    group: ClassVar[str] = "MARTEN"

    NFOOD: int = var(2, "", "number of foods; food 1 is the prey", COUNT)
    NMODE: int = var(2, "", "number of search modes", COUNT)
    XN: tuple[float, ...] = array(
        (MOST,),
        [[0, 5]],
        "/m²",
        "density of food k",
        label="density",
        index=BY_FOOD,
        extent=FOODS,
        follows="TANO",
    )
    V: tuple[float, ...] = array(
        (MOST, MOST),
        [[7], [0, 2]],
        "m²/day",
        "V(k,i) is the rate at which mode i clears food k",
        extent=("NFOOD", "NMODE"),
        label="rate of clearing",
        index=BY_MODE,
    )
    UMAX: float = var(80.0, "/day", "greatest rate of capture", POSITIVE_OR_INF)
    Z: tuple[float, ...] = array(
        (MOST,),
        [[10, 20]],
        "/day",
        "desired consumption of food k",
        extent=FOODS,
        label="consumption",
        index=BY_FOOD,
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
        label="weight",
        index=BY_FOOD,
        extent=FOODS,
        when=GIVEN,
    )
    W0: float = var(20.0, "/day²", "weight on keeping time free from feeding", when=GIVEN)
    YALONE: tuple[float, ...] = array(
        (MOST,),
        [[29, 29.5]],
        "/day",
        "consumption of food k when it is alone and superabundant",
        label="consumption",
        index=BY_FOOD,
        extent=FOODS,
        when=ESTIMATED,
    )
    USCARCE: float = var(0.1, "/day", "capture rate on a scarce staple", POSITIVE, when=ESTIMATED)
    XSCARCE: float = var(
        0.15, "", "share of time spent on that staple", Range(SMALLEST, 1), when=ESTIMATED
    )


@dataclass(frozen=True, kw_only=True)
class BestDiet:
    effort: float  # share of time spent feeding
    prey: float  # eaten in a day
    other_food: float  # eaten in a day
    may_tie: bool  # the prey and another food both have weight 0, so other diets may be as good


def weights(diet: Diet) -> tuple[list[float], float]:
    """w_k and w_0: as given, or by eq. 17 and 18."""
    if diet.WEIGHTS == "GIVEN":
        return list(diet.WK[: diet.NFOOD]), diet.W0
    estimates = []
    for food in range(diet.NFOOD):
        eaten, desired = diet.YALONE[food], diet.Z[food]
        weight = (diet.ZT - eaten) / (eaten - desired) if eaten != desired else math.inf
        if not 0 <= weight <= LARGEST:
            raise CrawlingError(
                f"eq. 17 needs YALONE({food + 1}) = {eaten:g} to lie between Z({food + 1}) = "
                f"{desired:g} (not included) and ZT = {diet.ZT:g}"
            )
        estimates.append(weight)
    return estimates, diet.ZT * diet.USCARCE / diet.XSCARCE


def capture_rates(diet: Diet, density: float) -> Array:
    """u(k,i): food k caught in a day spent wholly in mode i (eq. 2)."""
    clearing = [diet.V[food * MOST : food * MOST + diet.NMODE] for food in range(diet.NFOOD)]
    densities = np.array([density, *diet.XN[1 : diet.NFOOD]])
    met = np.array(clearing, dtype=float) * densities[:, None]
    return met / (1 + met.sum(axis=0) / diet.UMAX)


def optimum(diet: Diet, density: float) -> tuple[Array, Array]:
    """The shares of time X (the last is time not feeding), and the diet Y, that minimise eq. 16.

    As the shares add up to 1, the misses of all the goals are a weighted mean of the misses that
    each activity would give alone. We want the point of that convex hull nearest the origin, and
    non-negative least squares on the same columns, with a row of ones, points straight at it. Its
    active-set method needs no inverse, so like modes and zero weights do no harm.
    """
    from scipy.optimize import nnls

    # A column for each activity: the search modes, and then rest
    captures = np.column_stack([capture_rates(diet, density), np.zeros(diet.NFOOD)])
    is_feeding = np.append(np.ones(diet.NMODE), 0.0)
    food_weights, time_weight = weights(diet)
    misses = np.vstack(
        [
            captures.sum(axis=0) - diet.ZT,
            np.sqrt(food_weights)[:, None] * (captures - np.array(diet.Z[: diet.NFOOD])[:, None]),
            np.sqrt(time_weight) * is_feeding,
        ]
    )
    miss_at_rest = np.abs(misses[:, -1]).max()
    shares = 1 - is_feeding
    if miss_at_rest > NO_MISS:
        useful = np.append(captures.sum(axis=0)[:-1] > 0, True)  # no empty search beats rest
        columns = np.vstack([misses / miss_at_rest, np.ones(diet.NMODE + 1)])[:, useful]
        sizes = np.abs(columns).max(axis=0)
        target = np.zeros(len(columns))
        target[-1] = 1
        shares[useful] = nnls(columns / sizes, target, maxiter=MOST_ITERATIONS)[0] / sizes
        shares /= shares.sum()
    return shares, captures @ shares


def prey_eaten(diet: Diet, density: float) -> float:
    """A, which is Y(1)."""
    checkpoint()
    _, eaten = optimum(diet, density)
    return float(eaten[0])


def rate(diet: Diet, densities: Array) -> Array:
    return each_density(partial(prey_eaten, diet), densities)


def best_diet(diet: Diet, density: float) -> BestDiet:
    """The optimum at this prey density, summed up."""
    shares, eaten = optimum(diet, density)
    (prey_weight, *other_weights), _ = weights(diet)
    return BestDiet(
        effort=float(shares[:-1].sum()),
        prey=float(eaten[0]),
        other_food=float(eaten[1:].sum()),
        may_tie=prey_weight == 0 and 0 in other_weights,
    )


def details(diet: Diet, density: float) -> Results:
    shares, eaten = optimum(diet, density)
    food_weights, time_weight = weights(diet)
    return {
        "X": tuple(shares.tolist()),
        "Y": tuple(eaten.tolist()),
        "YT": float(eaten.sum()),
        "EFFORT": float(shares[:-1].sum()),
        "WKUSED": tuple(food_weights),
        "W0USED": time_weight,
    }


def check(diet: Diet) -> None:
    """Refuse experiments from which eq. 17 gets no weight."""
    weights(diet)


MODEL = Model(
    name="MARTEN",
    title="the best division of time among foods",
    equation="A = Y(1), where the shares of time X minimise "
    "(ZT − ΣY)² + Σ WK(k)·(Z(k) − Y(k))² + W0·(time spent feeding)²",
    source="G. G. Marten (1973), An optimization equation for predation. Ecology 54: 92-101, "
    "eq. 16 under constraints 6",
    parameters=Diet,
    rate=rate,
    asks=("ZT", "UMAX", "W0"),
    results=results(
        "MARTEN",
        "TANO, XN, V, UMAX, Z, ZT and the weights",
        (
            "X()",
            "",
            "share of time in mode i; X(NMODE+1) is time not feeding",
            {"label": "share of time", "index": BY_MODE},
        ),
        ("Y()", "/day", "consumption of food k", {"label": "consumption", "index": BY_FOOD}),
        ("YT", "/day", "consumption of all foods", {"label": "consumption"}),
        ("EFFORT", "", "share of time spent feeding", {"label": "share of time"}),
        ("WKUSED()", "", "weight w_k in use", {"label": "weight", "index": BY_FOOD}),
        ("W0USED", "/day²", "weight w_0 in use"),
    ),
    details=details,
    check=check,
    costly=True,
)
