"""Step E5 of FR: repeat the attack cycle until it settles, by the rule of 1973 or exactly."""

import math
from itertools import pairwise

from crawling.responses.holling.cycle import NO_ATTACK, Cycle, attack_cycle
from crawling.responses.holling.march import march
from crawling.responses.holling.predator import Hunt

MOST_CYCLES = 2048


def steady_cycle(hunt: Hunt) -> Cycle:
    """The cycle reached from HINIT, or the long-run mean of cycles that never settle."""
    if hunt.log_g == math.inf:
        return NO_ATTACK
    gut = max(hunt.p.HK - hunt.p.HINIT, 0.0)
    cycle = _solve(hunt, gut) if hunt.exact else _repeat(hunt, gut, hunt.p.EPSIL)
    return NO_ATTACK if math.isinf(cycle.TS) else cycle


def _solve(hunt: Hunt, gut: float) -> Cycle:
    p = hunt.p

    def alike(one: Cycle, other: Cycle) -> bool:
        short, long = sorted((one.T1, other.T1))
        return long <= 2 * short and p.AM * abs(one.TP - other.TP) <= 0.25

    start = min(gut, hunt.ready)
    rest, seen = march(lambda at: attack_cycle(hunt, at), alike, start, hunt.ready)
    cycle = seen[rest]
    if _may_oscillate(seen, rest):
        # Repeat from HINIT if that is affordable, or else from just short of the resting point.
        near = abs(rest - start) < 200 * p.W
        return _repeat(hunt, gut if near else rest + math.copysign(p.W, start - rest), 0.0)
    if cycle.fed > hunt.ready:  # every meal ends in a digestive pause
        return attack_cycle(hunt, cycle.fed)
    if cycle.TS > 0 and p.AD * cycle.T1 < 1e-5 and 1e-5 * rest > p.W:
        # With crumbs for prey, TS is too sensitive to hunger to be read off it. The balance of
        # eating and digestion gives it well.
        return cycle._replace(TS=max(cycle.TS + cycle.gain / (p.AD * rest), 0.0))
    return cycle


def _may_oscillate(seen: dict[float, Cycle], rest: float) -> bool:
    """Whether a fuller gut before one search was seen to mean an emptier one before the next.

    It can when the predator barely moves, so that the field it starts with is most of its catch.
    """
    if abs(seen[rest].gain) > 1e-9 * rest:  # a jump, and no fixed point
        return True
    return any(
        after.gain - before.gain < -1.05 * (high - low) - 1e-11 * high
        for (low, before), (high, after) in pairwise(sorted(seen.items()))
    )


def _repeat(hunt: Hunt, gut: float, epsil: float) -> Cycle:
    """Repeat until two values of A differ by less than the share `epsil`, or a pattern recurs."""
    cycles = [attack_cycle(hunt, max(gut, 0.0))]
    anchor = 0  # moves on at powers of two, so that a pattern of any length meets it again
    while len(cycles) < MOST_CYCLES and not math.isinf(cycles[-1].TS):
        cycle = attack_cycle(hunt, cycles[-1].fed)
        if math.isinf(cycle.TS) or abs(cycle.A - cycles[-1].A) < epsil * cycles[-1].A:
            return cycle
        cycles.append(cycle)
        if abs(cycle.fed - cycles[anchor].fed) <= 1e-13 * cycle.fed:
            pattern = cycles[anchor + 1 :]
            return _mean(pattern, [1.0] * len(pattern))
        if len(cycles) > 2 * anchor:
            anchor = len(cycles) - 1
    if math.isinf(cycles[-1].TS):
        return NO_ATTACK
    # A window that fades in and out makes the mean of an oscillation converge quickly.
    tail = cycles[MOST_CYCLES // 4 :]
    return _mean(tail, [math.sin(math.pi * n / len(tail)) ** 4 for n in range(len(tail))])


def _mean(cycles: list[Cycle], weights: list[float]) -> Cycle:
    total = sum(weights)
    return Cycle(
        *(
            sum(value * weight for value, weight in zip(column, weights, strict=True)) / total
            for column in zip(*cycles, strict=True)
        )
    )
