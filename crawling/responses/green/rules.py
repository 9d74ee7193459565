"""Rules for leaving a patch, and the rates that they achieve (Green's eq. A5 to A12).

Time is counted in whole patch searches, and `travel` is the time between patches, his τ. A rule is
a list of stopping times: leave at t_x if only x prey have been found by then.

The recurrence runs backwards, from the last stopping time to the first, and carries the array
`skipped`. skipped[j, n] is the search time that the rule is expected to skip in a patch of kind j
(poor, then good), for a forager with n more prey than the count that must leave at that time.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.progress import checkpoint
from crawling.responses.green.patches import MOST_PREY, Environment

MOST_STOPS = 3 * MOST_PREY  # no patch holds so many prey, so later stops would never be used
TINY = 1e-300  # stands in for a mean of 0, which has no logarithm
TAIL_DEVIATIONS, TAIL_COUNTS = 10, 20  # Poisson chances this far beyond the mean are left out

MOST_NEWTON_STEPS = 60
LAST_STEP = 1e-4  # in prey found; the error left in a stopping time is the square of this
MOST_IMPROVEMENTS = 100
RATE_TOLERANCE = 1e-7  # the relative gain at which improving the rule stops

SHORTEST_WAAGE_STEP = 1e-4
ROUNDING = 1e-9  # so that a step which divides the patch exactly gives no stop at its very end


class Rule(NamedTuple):
    stops: list[float]  # t_0, t_1, ...; with more prey than these, stay to the end
    rate: float  # prey per unit of time, travel included
    stay: float  # mean time in a patch


def naive_rule(environment: Environment, travel: float) -> Rule:
    """Search every patch to the end."""
    return Rule(stops=[], rate=environment.mean / (1 + travel), stay=1.0)


@lru_cache(maxsize=2)  # the rate, the details and the report of one point all ask for it
def best_rule(environment: Environment, travel: float) -> Rule:
    """Iterate C = R(C) (A12). Each rule is at least as good as the last, and it ends quickly."""
    rule = naive_rule(environment, travel)
    patches_differ = 0 < environment.share_good < 1
    for _ in range(MOST_IMPROVEMENTS):
        if not (patches_differ and environment.poor < rule.rate < environment.good):
            break  # even a poor patch is worth searching to the end
        before, rule = rule.rate, _best_reply(environment, travel, rule.rate)
        if rule.rate - before <= RATE_TOLERANCE * before:
            break
    return rule


def waage_step(best: Rule) -> float:
    """The time for each prey that brings Waage's line nearest to a rule, by least squares."""
    counts = np.arange(1, len(best.stops) + 1)
    return float(counts @ best.stops / (counts @ counts)) if best.stops else 1.0


def waage_rule(environment: Environment, travel: float, step: float) -> Rule:
    """Leave unless a prey has been found for each `step` of time: t_x = (x + 1)·step."""
    count = min(math.ceil(1 / max(step, SHORTEST_WAAGE_STEP) - ROUNDING) - 1, MOST_STOPS)
    return rule_of(environment, travel, [(found + 1) * step for found in range(count)])


def rule_of(environment: Environment, travel: float, stops: list[float]) -> Rule:
    """What any rising list of stopping times achieves."""
    if not stops:
        return naive_rule(environment, travel)
    means = _means(environment)
    skipped = np.full((2, 1), 1 - stops[-1])
    for found in reversed(range(len(stops) - 1)):
        checkpoint()
        skipped = _one_stop_earlier(means, skipped, stop=stops[found], later=stops[found + 1])
    return _with_rate(environment, travel, stops, skipped)


def _best_reply(environment: Environment, travel: float, elsewhere: float) -> Rule:
    """The best rule for a forager that could find prey at the rate C `elsewhere` (A5 to A11).

    Each kind of patch yields (λ − C) for each unit of time in it. `log_odds` is the log of what
    good patches stand to gain over what poor ones stand to lose, on arrival. Each prey found adds
    `evidence` to it, and each unit of time takes away λ2 − λ1.
    """
    share_good, poor, good = environment
    evidence = math.log(good) - math.log(max(poor, TINY * good, math.ulp(0.0)))
    log_odds = math.log(share_good) - math.log1p(-share_good)
    log_odds = log_odds + math.log(good - elsewhere) - math.log(elsewhere - poor)
    xstar = min(math.ceil((good - poor - log_odds) / evidence), MOST_STOPS)  # A5

    means = _means(environment)
    stops: list[float] = []
    skipped = np.zeros((2, 1))
    later, spacing = 1.0, 0.0
    for found in reversed(range(xstar)):
        checkpoint()
        stop = _stopping_time(
            means,
            skipped,
            log_odds=log_odds + found * evidence,
            later=later,
            guess=max(later - spacing, 0.0),
        )
        skipped = _one_stop_earlier(means, skipped, stop=stop, later=later)
        stops.append(stop)
        later, spacing = stop, later - stop
    if not stops:
        return naive_rule(environment, travel)
    return _with_rate(environment, travel, stops[::-1], skipped)


def _stopping_time(
    means: Array, skipped: Array, *, log_odds: float, later: float, guess: float
) -> float:
    """The time, before the `later` stop, at which staying and leaving are equally good.

    Green's condition is log_odds − (λ2 − λ1)·t + ln(N2/N1) = 0, where for each kind of patch
    N = 1 + λ·(time still to be spent after one more prey). We solve it by Newton's method, with
    halving as a safeguard.
    """
    poor, good = means[:, 0].tolist()
    time, low, high = guess, 0.0, later
    for _ in range(MOST_NEWTON_STEPS):
        chances = _poisson(means, later - time, skipped.shape[1] + 1)
        padded = np.zeros((2, chances.shape[1] + 1))
        padded[:, : skipped.shape[1]] = skipped[:, : padded.shape[1]]
        # The time expected to be skipped after one more prey, and after two
        skip_poor, skip_good = (chances * padded[:, :-1]).sum(axis=1).tolist()
        next_poor, next_good = (chances * padded[:, 1:]).sum(axis=1).tolist()
        n1 = 1 + poor * max(1 - time - skip_poor, 0)
        n2 = 1 + good * max(1 - time - skip_good, 0)
        advantage = log_odds - (good - poor) * time + math.log(n2 / n1)

        log_n1_slope = poor * (poor * (next_poor - skip_poor) - 1) / n1
        log_n2_slope = good * (good * (next_good - skip_good) - 1) / n2
        decline = (good - poor) - (log_n2_slope - log_n1_slope)
        step = advantage / decline if decline > 0 else math.inf
        low, high = (time, high) if advantage > 0 else (low, time)
        time = time + step if low <= time + step <= high else (low + high) / 2
        if min(abs(step), high - low) * max(good, 1) < LAST_STEP:
            break
    return time


def _one_stop_earlier(means: Array, skipped: Array, *, stop: float, later: float) -> Array:
    """`skipped` as it is expected at `stop`, from what it is at the `later` stopping time."""
    size = skipped.shape[1]
    earlier = np.empty((2, size + 1))
    earlier[:, 0] = 1 - stop  # the forager that leaves now skips all the rest
    for kind, chances in enumerate(_poisson(means, later - stop, size)):
        earlier[kind, 1:] = np.correlate(skipped[kind], chances, "full")[-size:]
    return earlier


def _with_rate(environment: Environment, travel: float, stops: list[float], skipped: Array) -> Rule:
    """A rule with its rate (A12), from `skipped` at its first stopping time."""
    share_good, poor, good = environment
    chances = _poisson(_means(environment), stops[0], skipped.shape[1])
    stay_poor, stay_good = (1 - (chances * skipped[:, : chances.shape[1]]).sum(axis=1)).tolist()
    stay = (1 - share_good) * stay_poor + share_good * stay_good
    caught = (1 - share_good) * poor * stay_poor + share_good * good * stay_good
    return Rule(stops=stops, rate=caught / (stay + travel), stay=stay)


def _means(environment: Environment) -> Array:
    """λ1 and λ2, as a column."""
    return np.array([[environment.poor], [environment.good]])


def _poisson(means: Array, time: float, most: int) -> Array:
    """Chances of 0, 1, ... prey in each kind of patch, from logarithms so that none overflows."""
    expected = np.maximum(means * time, TINY)
    in_good = float(expected[1, 0])
    count = min(most, int(in_good + TAIL_DEVIATIONS * math.sqrt(in_good) + TAIL_COUNTS))
    return np.exp(np.arange(count) * np.log(expected) - expected - _log_factorials()[:count])


@cache
def _log_factorials() -> Array:
    return np.concatenate([[0], np.cumsum(np.log(np.arange(1, MOST_STOPS + MOST_PREY)))])
