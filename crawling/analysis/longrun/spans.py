"""The ranges of a swept input over which the long run stays the same.

Chaos has endless narrow windows of cycles, and a closed curve locks to a cycle in endless narrow
ranges. To list them would hide the main changes, so they are counted in with what surrounds them.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

from crawling.analysis.longrun.attractor import Attractor, Regime
from crawling.dynamics.interface import Clock, Fate

NARROW = 0.025  # a run of a smaller share of the values is a detail, unless it is part of a cascade
APERIODIC = (Regime.QUASIPERIODIC, Regime.CHAOS)


class Behaviour(NamedTuple):
    fate: Fate
    regime: Regime
    period: int


@dataclass(frozen=True, kw_only=True)
class Span:
    """From the first value at which the behaviour was found to the last."""

    low: float
    high: float
    behaviour: Behaviour  # the commonest
    others: frozenset[Regime]  # found here and there within it


@dataclass(kw_only=True)
class _Neighbours:
    places: list[int]
    behaviour: Behaviour
    detail: bool


def spans(values: Sequence[float], orbits: Sequence[Attractor]) -> list[Span]:
    """The spans in rising order. A narrow undecided range between two of them is left out."""
    behaviours = [_behaviour_of(each) for each in orbits]
    merged: list[_Neighbours] = []
    for run in _runs(behaviours):
        if merged and _belong_together(merged[-1], run):
            last = merged[-1]
            last.places += run.places
            if last.detail and not run.detail:
                last.behaviour, last.detail = run.behaviour, False
        else:
            merged.append(run)

    found = []
    for run in merged:
        first, final = run.places[0], run.places[-1]
        (commonest, _), *rarer = Counter(behaviours[first : final + 1]).most_common()
        others = frozenset(behaviour.regime for behaviour, _ in rarer)
        found.append(
            Span(low=values[first], high=values[final], behaviour=commonest, others=others)
        )
    return found


def _behaviour_of(orbit: Attractor) -> Behaviour:
    """A period in days changes smoothly, and marks no change of behaviour."""
    period = int(orbit.period) if orbit.clock is Clock.GENERATIONS else 0
    return Behaviour(orbit.fate, orbit.regime, period)


def _runs(behaviours: list[Behaviour]) -> list[_Neighbours]:
    """Neighbours with the same behaviour, each marked if it is only a detail."""
    runs = []
    for behaviour, group in groupby(range(len(behaviours)), key=behaviours.__getitem__):
        places = list(group)
        narrow = len(places) < NARROW * len(behaviours)
        if behaviour.regime is Regime.UNDECIDED and narrow:
            continue
        detail = narrow and behaviour.regime not in (Regime.NONE, Regime.STEADY)
        runs.append(_Neighbours(places=places, behaviour=behaviour, detail=detail))
    for ordered in (runs, runs[::-1]):  # the period may double upwards or downwards
        for one, following in pairwise(ordered):
            if not one.detail and 0 < following.behaviour.period == 2 * one.behaviour.period:
                following.detail = False
    return runs


def _belong_together(one: _Neighbours, other: _Neighbours) -> bool:
    if one.behaviour == other.behaviour:
        return True
    if one.behaviour.fate != other.behaviour.fate or not (one.detail or other.detail):
        return False
    return all(run.detail or run.behaviour.regime in APERIODIC for run in (one, other))
