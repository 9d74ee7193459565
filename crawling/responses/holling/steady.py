"""Step E5 of FR: repeat the attack cycle until it settles, by the rule of 1973 or exactly."""

import math
from functools import partial
from itertools import pairwise

from crawling.basics.progress import checkpoint
from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.cycle import NO_ATTACK, Cycle, attack_cycle, mean_cycle
from crawling.responses.holling.fixed_point import first_fixed_point

MOST_CYCLES = 2048  # after which cycles that have not settled are averaged
SAME_GUT = 1e-13  # the relative difference within which a pattern of cycles has recurred

# Two cycles are alike, so that no steady state is likely to hide between them, within these limits.
ALIKE_LENGTHS = 2  # the ratio of their lengths
ALIKE_SUCCESSES = 0.25  # the difference in ln TSP

AT_REST = 1e-9  # the relative change in the gut, over one cycle, of a true steady state
OVERSHOOT = 1.05  # a slope of the change below −1 reverses the order of guts; this allows for error
ROUNDING = 1e-11  # in the change, as a share of the gut
AFFORDABLE_MEALS = 200  # between HINIT and the steady state, for repeating the cycles one by one
TINY_MEAL = 1e-5  # as a share of the food in the gut


def steady_cycle(conditions: Conditions) -> Cycle:
    """The cycle reached from HINIT, or the long-run mean of cycles that never settle."""
    checkpoint()
    if not conditions.can_attack:
        return NO_ATTACK
    predator = conditions.predator
    gut = max(predator.HK - predator.HINIT, 0.0)
    if conditions.exact:
        cycle = _solve(conditions, gut)
    else:
        cycle = _repeat(conditions, gut, epsil=predator.EPSIL)
    return NO_ATTACK if math.isinf(cycle.TS) else cycle


def _solve(conditions: Conditions, gut: float) -> Cycle:
    """METHOD = EXACT: the cycle after which the next search starts with the same gut."""
    predator = conditions.predator

    def alike(one: Cycle, other: Cycle) -> bool:
        short, long = sorted((one.T1, other.T1))
        success_gap = predator.AM * abs(one.TP - other.TP)
        return long <= ALIKE_LENGTHS * short and success_gap <= ALIKE_SUCCESSES

    start = min(gut, conditions.gut_at_HTE)
    steady_gut, cycles = first_fixed_point(
        partial(attack_cycle, conditions), alike, start=start, highest=conditions.gut_at_HTE
    )
    if _may_oscillate(cycles, steady_gut):
        if abs(steady_gut - start) >= AFFORDABLE_MEALS * predator.W:
            gut = steady_gut + math.copysign(predator.W, start - steady_gut)  # one meal short of it
        return _repeat(conditions, gut, epsil=0.0)
    cycle = cycles[steady_gut]
    if conditions.gut_at_HTE < cycle.GUT:  # every meal ends in a digestive pause
        return attack_cycle(conditions, cycle.GUT)
    tiny_meals = predator.AD * cycle.T1 < TINY_MEAL and TINY_MEAL * steady_gut > predator.W
    if tiny_meals and cycle.TS > 0:
        # TS is then too sensitive to hunger to be read off it. The balance of eating and digestion
        # gives it well.
        return cycle._replace(TS=max(cycle.TS + cycle.change / (predator.AD * steady_gut), 0.0))
    return cycle


def _may_oscillate(cycles: dict[float, Cycle], steady_gut: float) -> bool:
    """Whether a fuller gut before one search was seen to mean an emptier one before the next.

    It can when the predator barely moves, so that the field it starts with is most of its catch.
    """
    if abs(cycles[steady_gut].change) > AT_REST * steady_gut:  # a jump, and no fixed point
        return True
    return any(
        after.change - before.change < -OVERSHOOT * (fuller - emptier) - ROUNDING * fuller
        for (emptier, before), (fuller, after) in pairwise(sorted(cycles.items()))
    )


def _repeat(conditions: Conditions, gut: float, *, epsil: float) -> Cycle:
    """Repeat until two values of A differ by less than the share `epsil`, or a pattern recurs."""
    cycles = [attack_cycle(conditions, max(gut, 0.0))]
    # Brent's way to find a pattern of any length: the cycle compared moves on at powers of 2.
    compared = 0
    while len(cycles) < MOST_CYCLES and not math.isinf(cycles[-1].TS):
        checkpoint()
        cycle = attack_cycle(conditions, cycles[-1].GUT)
        if math.isinf(cycle.TS) or abs(cycle.A - cycles[-1].A) < epsil * cycles[-1].A:
            return cycle
        cycles.append(cycle)
        if abs(cycle.GUT - cycles[compared].GUT) <= SAME_GUT * cycle.GUT:
            pattern = cycles[compared + 1 :]
            return mean_cycle(pattern, [1.0] * len(pattern))
        if len(cycles) > 2 * compared:
            compared = len(cycles) - 1
    if math.isinf(cycles[-1].TS):
        return NO_ATTACK
    # Weights that fade in and out make the mean of an oscillation converge quickly.
    late = cycles[MOST_CYCLES // 4 :]
    weights = [math.sin(math.pi * number / len(late)) ** 4 for number in range(len(late))]
    return mean_cycle(late, weights)
