"""Green's forager, which learns from its catch whether a patch is worth staying in.

Patches are poor or good, with Poisson numbers of prey. Time is counted in whole patch searches.
A rule is a list of stopping times: leave at t_x if only x prey have been found by then. The
defaults are those of his Fig. 1, which is the environment at TANO = 5.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import ClassVar, NamedTuple

import numpy as np

from crawling.basics.declare import (
    DENSITY_LIMIT,
    POSITIVE,
    SHARE,
    Range,
    Results,
    choice,
    results,
    var,
)
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.responses.model import Model, each_density

MOST_PREY = 2000  # mean prey in a good patch; the rule has about half as many stopping times
PREY = Range(0, MOST_PREY)


@dataclass(frozen=True)
class Patches:
    group: ClassVar[str] = "GREEN"

    P2: float = var(0.5, "", "share of patches that are good", SHARE)
    LAM1: float = var(2.0, "", "mean prey in a poor patch", PREY)
    LAM2: float = var(8.0, "", "mean prey in a good patch", PREY)
    TAU: float = var(0.125, "", "travel time between patches, in patch searches", Range(1e-4, 1e6))
    VARY: str = choice(
        "how density changes: ALL scales LAM1 and LAM2, GOOD moves LAM2, SHARE moves P2",
        "ALL",
        "GOOD",
        "SHARE",
    )
    PATCH: float = var(1.0, "m²", "area of a patch", POSITIVE)
    TPATCH: float = var(1.0, "days", "time to search a whole patch", POSITIVE)
    WSTEP: float = var(
        0.0,
        "",
        "time that each prey adds under Waage's rule; 0 fits it to the best rule",
        Range(1e-3, 1, also=(0,)),
    )


class Environment(NamedTuple):
    p2: float
    lam1: float
    lam2: float

    @property
    def mean(self) -> float:
        return (1 - self.p2) * self.lam1 + self.p2 * self.lam2


class Rule(NamedTuple):
    stops: list[float]  # t_0, t_1, ...; with more prey than these, stay to the end
    rate: float  # prey per unit of time, travel included
    stay: float  # mean time in a patch


def environment(p: Patches, density: float) -> Environment:
    """The patches that hold `density`·PATCH prey on average."""
    mean = density * p.PATCH
    base = Environment(p.P2, p.LAM1, p.LAM2)
    if p.VARY == "ALL" and base.mean > 0:
        return Environment(p.P2, mean * (p.LAM1 / base.mean), mean * (p.LAM2 / base.mean))
    if p.VARY == "GOOD" and mean > p.LAM1 and p.P2 > 0:
        return Environment(p.P2, p.LAM1, p.LAM1 + (mean - p.LAM1) / p.P2)
    if p.VARY == "SHARE" and p.LAM1 < mean < p.LAM2:
        return Environment((mean - p.LAM1) / (p.LAM2 - p.LAM1), p.LAM1, p.LAM2)
    return Environment(0.0, mean, mean)


def limit(p: Patches) -> float:
    """The density at which a good patch holds MOST_PREY. Patches that are alike cost nothing."""
    mean = math.inf
    if p.VARY == "ALL" and 0 < p.P2 < 1 and p.LAM1 < p.LAM2:
        mean = MOST_PREY * ((1 - p.P2) * (p.LAM1 / p.LAM2) + p.P2)
    if p.VARY == "GOOD" and 0 < p.P2 < 1:
        mean = Environment(p.P2, p.LAM1, MOST_PREY).mean
    return min(mean / p.PATCH, DENSITY_LIMIT)


@cache
def _log_factorials() -> Array:
    return np.concatenate([[0], np.cumsum(np.log(np.arange(1, 4 * MOST_PREY)))])


def _poisson(lams: Array, time: float, most: int) -> Array:
    """Chances of 0, 1, ... prey in each kind of patch, from logarithms so that none overflows."""
    means = np.maximum(lams * time, 1e-300)
    top = float(means[1, 0])
    count = min(most, int(top + 10 * math.sqrt(top) + 20))
    return np.exp(np.arange(count) * np.log(means) - means - _log_factorials()[:count])


def _carry_back(lams: Array, time: float, saved: Array) -> Array:
    """`saved` as it is expected `time` earlier, with a new first column left for the caller.

    saved[j, n] is the search time that the rule will skip in a patch of kind j, for a forager with
    n more prey than the count that must leave at the next stopping time.
    """
    size = saved.shape[1]
    earlier = np.empty((2, size + 1))
    for kind, chances in enumerate(_poisson(lams, time, size)):
        earlier[kind, 1:] = np.correlate(saved[kind], chances, "full")[-size:]
    return earlier


def _scored(env: Environment, tau: float, stops: list[float], saved: Array) -> Rule:
    """The rate of a rule (A12), from `saved` at its first stopping time."""
    chances = _poisson(np.array([[env.lam1], [env.lam2]]), stops[0], saved.shape[1])
    poor, good = (1 - (chances * saved[:, : chances.shape[1]]).sum(axis=1)).tolist()
    stay = (1 - env.p2) * poor + env.p2 * good
    caught = (1 - env.p2) * env.lam1 * poor + env.p2 * env.lam2 * good
    return Rule(stops, caught / (stay + tau), stay)


def naive_rule(env: Environment, tau: float) -> Rule:
    return Rule([], env.mean / (1 + tau), 1.0)


def follow(env: Environment, tau: float, stops: list[float]) -> Rule:
    """What any rising list of stopping times achieves."""
    if not stops:
        return naive_rule(env, tau)
    lams = np.array([[env.lam1], [env.lam2]])
    saved = np.full((2, 1), 1 - stops[-1])
    for x in reversed(range(len(stops) - 1)):
        saved = _carry_back(lams, stops[x + 1] - stops[x], saved)
        saved[:, 0] = 1 - stops[x]
    return _scored(env, tau, stops, saved)


def _rule_for(env: Environment, tau: float, c: float) -> Rule:
    """The best rule for a forager that could find prey at the rate C elsewhere (A5 to A11).

    Each kind of patch yields (λ − C) for each unit of time in it, so Green's condition for t_x is
    that the log odds of a good patch, plus ln((λ2 − C)/(C − λ1)), plus ln(N2/N1) make 0, where
    N = 1 + λ·(time still to be spent after one more prey).
    """
    p2, lam1, lam2 = env
    lams = np.array([[lam1], [lam2]])
    gap, evidence = lam2 - lam1, math.log(lam2) - math.log(max(lam1, 1e-300 * lam2, 5e-324))
    odds = math.log(p2) - math.log1p(-p2) + math.log(lam2 - c) - math.log(c - lam1)
    xstar = min(math.ceil((gap - odds) / evidence), 3 * MOST_PREY)  # A5
    stops: list[float] = []
    saved = np.zeros((2, 1))
    later, spacing = 1.0, 0.0
    for x in reversed(range(xstar)):
        t, low, high = max(later - spacing, 0.0), 0.0, later
        for _ in range(60):
            chances = _poisson(lams, later - t, saved.shape[1] + 1)
            ahead = np.zeros((2, chances.shape[1] + 1))
            ahead[:, : saved.shape[1]] = saved[:, : ahead.shape[1]]
            s1, s2 = (chances * ahead[:, :-1]).sum(axis=1).tolist()
            next1, next2 = (chances * ahead[:, 1:]).sum(axis=1).tolist()
            n1, n2 = 1 + lam1 * max(1 - t - s1, 0), 1 + lam2 * max(1 - t - s2, 0)
            value = odds + x * evidence - gap * t + math.log(n2 / n1)
            slope = lam2 * (lam2 * (next2 - s2) - 1) / n2 - lam1 * (lam1 * (next1 - s1) - 1) / n1
            step = value / (gap - slope) if gap > slope else math.inf
            low, high = (t, high) if value > 0 else (low, t)
            t = t + step if low <= t + step <= high else (low + high) / 2
            if min(abs(step), high - low) * max(lam2, 1) < 1e-4:  # the error is now its square
                break
        saved = _carry_back(lams, later - t, saved)
        saved[:, 0] = 1 - t
        stops.append(t)
        later, spacing = t, later - t
    return _scored(env, tau, stops[::-1], saved) if stops else naive_rule(env, tau)


@lru_cache(maxsize=2)  # the rate, the details and the report of one point all ask for it
def best_rule(env: Environment, tau: float) -> Rule:
    """Iterate C = R(C) (A12). Each rule is at least as good as the last, and it ends quickly."""
    rule = naive_rule(env, tau)
    for _ in range(100):
        if not (0 < env.p2 < 1 and env.lam1 < rule.rate < env.lam2):
            break  # even a poor patch is worth searching to the end
        before, rule = rule.rate, _rule_for(env, tau, rule.rate)
        if rule.rate - before <= 1e-7 * before:
            break
    return rule


def waage_rule(env: Environment, p: Patches, best: Rule) -> Rule:
    """Leave unless a prey has been found for each WSTEP of time: t_x = (x + 1)·WSTEP."""
    counts = np.arange(1, len(best.stops) + 1)
    step = p.WSTEP or (float(counts @ best.stops / (counts @ counts)) if best.stops else 1.0)
    count = min(math.ceil(1 / max(step, 1e-4) - 1e-9) - 1, 3 * MOST_PREY)
    return follow(env, p.TAU, [(x + 1) * step for x in range(count)])


def _best_at(p: Patches, density: float) -> Rule:
    if density > limit(p) * (1 + 1e-9):
        raise CrawlingError(
            f"GREEN takes at most {MOST_PREY} prey in a good patch, which here is a density of "
            f"{limit(p):.6g}, not {density:.6g}; lower the density or PATCH"
        )
    return best_rule(environment(p, density), p.TAU)


def details(p: Patches, density: float) -> Results:
    env, best = environment(p, density), _best_at(p, density)
    waage = waage_rule(env, p, best)
    return {
        "NAIVE": naive_rule(env, p.TAU).rate / p.TPATCH,
        "WAAGE": waage.rate / p.TPATCH,
        "ET": best.stay,
        "XSTAR": len(best.stops),
        "TSTOP": tuple(best.stops),
        "TWAAGE": tuple(waage.stops),
        "ENV": tuple(env),
    }


def report(p: Patches, density: float) -> str:
    env, best = environment(p, density), _best_at(p, density)
    if not best.stops:
        return f"At density {density:.6g} the best rule is to search every patch to the end."
    gain = best.rate / naive_rule(env, p.TAU).rate - 1
    return (
        f"At density {density:.6g} the best rule beats the naive one by {gain:.1%}, and searches "
        f"{best.stay:.1%} of a patch on average."
    )


def check(p: Patches) -> None:
    if p.VARY != "GOOD" and p.LAM1 > p.LAM2:
        raise CrawlingError(f"LAM1 = {p.LAM1:g} (poor patches) exceeds LAM2 = {p.LAM2:g} (good)")


MODEL = Model(
    name="GREEN",
    title="the best rule for leaving a patch",
    equation="A = R/TPATCH, where R = (prey found in a patch)/(ET + TAU) under the best rule",
    source="an undated report by R. F. Green, eq. A5 to A12",
    parameters=Patches,
    rate=lambda p, n: each_density(lambda density: _best_at(p, density).rate / p.TPATCH, n),
    asks=("VARY", "P2", "LAM1", "LAM2", "TAU"),
    unused=lambda values: {"GOOD": ("LAM2",), "SHARE": ("P2",)}.get(values["VARY"], ()),
    results=results(
        "GREEN",
        "TANO, P2, LAM1, LAM2, TAU, VARY and PATCH",
        ("NAIVE", "/day", "attack rate when every patch is searched to the end"),
        ("WAAGE", "/day", "attack rate under Waage's straight-line rule"),
        ("ET", "patch searches", "mean time in a patch"),
        ("XSTAR", "", "prey after which the forager stays to the end"),
        ("TSTOP()", "patch searches", "time to leave if prey number k is not yet found"),
        ("TWAAGE()", "patch searches", "the same under Waage's rule"),
        ("ENV()", "", "P2, LAM1 and LAM2 as they are at this density"),
    ),
    details=details,
    report=report,
    check=check,
    costly=True,
    limit=limit,
)
