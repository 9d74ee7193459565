"""Where, along a swept input, stability, invasion or coexistence comes to an end."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from crawling.analysis.longrun.attractor import Attractor, Regime
from crawling.analysis.longrun.ensemble import Case
from crawling.analysis.phase.equilibria import Equilibrium
from crawling.dynamics.bisection import bisect
from crawling.dynamics.interface import PREDATORS, Fate, state_of

MOST_TIPS = 4  # of each kind that are narrowed down
MOST_ROUNDS = 30  # of narrowing; a tip at 0 never reaches a relative precision
STABILITY_PRECISION = 1e-6  # relative; the place is printed to four digits


@dataclass(frozen=True, kw_only=True)
class Tip:
    """The first value at which something fails that held at the values before, or after."""

    value: float
    lost_above: bool
    starts_cycles: bool = False  # a flow's equilibrium gives way to cycles there (Hopf)


@dataclass(frozen=True, kw_only=True)
class Collapse(Tip):
    """Where the two species, from TANO and P, stop lasting."""

    fate: Fate  # on the side where they do not
    start_only: bool  # the equilibrium is stable there, so other starts escape
    to_the_end: bool  # every value further on has the same fate
    undecided_from: float | None  # they are only known to last this far, if that is clearly short


def can_invade(case: Case, points: list[Equilibrium]) -> bool | None:
    """Whether rare predators increase among prey at their own capacity; None if they have none."""
    capacity = max((point.ano for point in points if not point.p), default=0)
    if not capacity:
        return None
    rare = state_of(case.dynamics, capacity, case.dynamics.rare_predators)
    return bool(case.dynamics.rule(rare)[PREDATORS, 0] > 0)


def invasion_behind(collapse: Collapse, kept: float, invasions: list[Tip]) -> Tip | None:
    """The limit of invasion, if that is where the predator is seen to be lost."""
    low, high = sorted([collapse.value, collapse.undecided_from or kept])
    room = STABILITY_PRECISION * abs(high)
    for tip in invasions:
        same_way = collapse.fate is Fate.PREY and tip.lost_above == collapse.lost_above
        if same_way and low - room <= tip.value <= high + room:
            return tip
    return None


def gives_way_to_cycles(
    tip: Tip,
    point_at: Callable[[float], Equilibrium | None],
    values: list[float],
    orbits: list[Attractor],
) -> bool:
    """Whether the point spirals there, and the nearest verdicts go from steady to a cycle."""
    decided = [
        pair for pair in zip(values, orbits, strict=True) if pair[1].regime is not Regime.UNDECIDED
    ]
    below = [orbit.regime for value, orbit in decided if value < tip.value][-1:]
    above = [orbit.regime for value, orbit in decided if value >= tip.value][:1]
    change = below + above if tip.lost_above else above + below
    point = point_at(tip.value)
    return bool(point and point.period) and change == [Regime.STEADY, Regime.CYCLE]


def collapses_among(values: list[float], orbits: list[Attractor]) -> list[Collapse]:
    """Each change between coexistence that lasts and a loss, passing over what is undecided."""
    known = [
        place
        for place, orbit in enumerate(orbits)
        if orbit.fate is not Fate.BOTH or orbit.regime is not Regime.UNDECIDED
    ]
    found = []
    for low, high in pairwise(known):
        if orbits[low].coexists == orbits[high].coexists:
            continue
        kept, lost = (low, high) if orbits[low].coexists else (high, low)
        further = orbits[high:] if lost == high else orbits[:low]
        found.append(
            Collapse(
                value=values[lost],
                lost_above=lost == high,
                fate=orbits[lost].fate,
                start_only=False,
                to_the_end=all(orbit.fate is orbits[lost].fate for orbit in further),
                undecided_from=values[kept] if high - low > 1 else None,
            )
        )
    return found


def tips_of(
    holds: Callable[[float], bool | None], values: Sequence[float], *, whole: bool
) -> list[Tip]:
    """Where something, such as stability, ceases to hold. It is None where it has no meaning."""
    tips: list[Tip] = []
    for low, high in pairwise(values):
        if {holds(low), holds(high)} != {True, False}:
            continue
        kept, lost = (low, high) if holds(low) else (high, low)
        if not whole and len(tips) < MOST_TIPS:
            lost = narrowed(
                lambda some: [not holds(value) for value in some],
                kept,
                lost,
                tries=1,
                precision=STABILITY_PRECISION,
            )
        tips.append(Tip(value=lost, lost_above=kept == low))
    return tips


def narrowed(
    fails: Callable[[Sequence[float]], list[bool]],
    kept: float,
    lost: float,
    *,
    tries: int,
    precision: float,
) -> float:
    """The value nearest to `kept` that is seen to fail, as `lost` does. One try a round halves."""
    _, nearest = bisect(
        lambda tried: np.array(fails(tried.ravel().tolist()))[:, None],
        np.array([kept]),
        np.array([lost]),
        rounds=MOST_ROUNDS // int(math.log2(tries + 1)),
        tries=tries,
        precision=precision,
    )
    return nearest.item()
