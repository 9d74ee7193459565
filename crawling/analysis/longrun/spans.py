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


class Outcome(NamedTuple):
    fate: Fate
    regime: Regime
    period: int


@dataclass(frozen=True, kw_only=True)
class Span:
    """From the first value at which the outcome was found to the last."""

    low: float
    high: float
    outcome: Outcome  # the commonest
    others: frozenset[Regime]  # found here and there within it


@dataclass(kw_only=True)
class _Run:
    places: list[int]
    outcome: Outcome
    detail: bool


def spans(values: Sequence[float], orbits: Sequence[Attractor]) -> list[Span]:
    """The spans in rising order. A narrow undecided range between two of them is left out."""
    outcomes = [_outcome(each) for each in orbits]
    merged: list[_Run] = []
    for run in _runs(outcomes):
        if merged and _belong_together(merged[-1], run):
            last = merged[-1]
            last.places += run.places
            if last.detail and not run.detail:
                last.outcome, last.detail = run.outcome, False
        else:
            merged.append(run)

    found = []
    for run in merged:
        first, final = run.places[0], run.places[-1]
        (commonest, _), *rarer = Counter(outcomes[first : final + 1]).most_common()
        others = frozenset(outcome.regime for outcome, _ in rarer)
        found.append(Span(low=values[first], high=values[final], outcome=commonest, others=others))
    return found


def _outcome(orbit: Attractor) -> Outcome:
    """A period in days changes smoothly, and marks no change of behaviour."""
    period = int(orbit.period) if orbit.clock is Clock.GENERATIONS else 0
    return Outcome(orbit.fate, orbit.regime, period)


def _runs(outcomes: list[Outcome]) -> list[_Run]:
    """Neighbours with the same outcome, each marked if it is only a detail."""
    runs = []
    for outcome, group in groupby(range(len(outcomes)), key=outcomes.__getitem__):
        places = list(group)
        narrow = len(places) < NARROW * len(outcomes)
        if outcome.regime is Regime.UNDECIDED and narrow:
            continue
        detail = narrow and outcome.regime not in (Regime.NONE, Regime.STEADY)
        runs.append(_Run(places=places, outcome=outcome, detail=detail))
    for ordered in (runs, runs[::-1]):  # the period may double upwards or downwards
        for one, following in pairwise(ordered):
            if not one.detail and 0 < following.outcome.period == 2 * one.outcome.period:
                following.detail = False
    return runs


def _belong_together(one: _Run, other: _Run) -> bool:
    if one.outcome == other.outcome:
        return True
    if one.outcome.fate != other.outcome.fate or not (one.detail or other.detail):
        return False
    return all(run.detail or run.outcome.regime in APERIODIC for run in (one, other))
