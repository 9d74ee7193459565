"""Whether some starting points that keep both species for a while keep them for good."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from crawling.analysis.longrun.attractor import Attractor, Trend, attractors
from crawling.analysis.longrun.endings import LeadUp, lead_up_in
from crawling.basics.numerics import Array, sample_of
from crawling.basics.progress import Progress, part_of
from crawling.basics.refusals import Refusal, unless_refused
from crawling.dynamics.interface import Clock, Dynamics, Fate, fate
from crawling.dynamics.iterate import has_both, paths_from, states_at, times_to

LOOK_AHEAD = 4096  # generations: twice what it takes to establish chaos, and still under a second
MOST_ANALYSED = 16  # starts whose attractors are found; so few cost little more than one
MOST_TRACED = 7  # lost starts whose paths are read for the cause
NOTABLE = 0.05  # the share of the starts that is worth a remark

# Where an orbit that is still undecided is heading, if that is towards a loss
HEADING = {
    Trend.SWINGS_GROWING: LeadUp.GROWING_SWINGS,
    Trend.PREDATOR_FALLING: LeadUp.PREDATOR_DECLINE,
    Trend.PREY_FALLING: LeadUp.PREY_DECLINE,
    Trend.RISING: LeadUp.UNBOUNDED_GROWTH,
}


@dataclass(frozen=True, kw_only=True)
class Outlook:
    """Shares of the starts. The rest are on an attractor with both species, or closing in."""

    lost: float = 0.0  # a species dies out, or grows without bound
    drifting: float = 0.0  # undecided, but moving that way
    undecided: float = 0.0  # with no such trend
    lead_up: LeadUp = LeadUp.OTHER  # of those lost or drifting, where they agree
    followed: float = 0  # for how long, at most
    clock: Clock = Clock.GENERATIONS
    states: Array | None = None  # of some that kept both species for the first while
    refusal: Refusal | None = None  # why they could not be followed at all

    @property
    def none_lasts(self) -> bool:
        """Whether every start is lost, or on its way."""
        return bool(np.isclose(self.lost + self.drifting, 1))

    @property
    def none_settles(self) -> bool:
        """Whether no start is on an attractor with both species, or closing in."""
        return bool(np.isclose(self.lost + self.drifting + self.undecided, 1))

    @property
    def all_lost(self) -> bool:
        return bool(np.isclose(self.lost, 1))

    @property
    def some_lost(self) -> bool:
        return self.lost >= NOTABLE

    @property
    def some_open(self) -> bool:
        return self.drifting + self.undecided >= NOTABLE


def outlook(
    dynamics: Dynamics, quick: Dynamics, starts: Array, *, first: float, progress: Progress
) -> Outlook:
    """Follow all the starts for the time `first`, then find the attractors of some survivors.

    `quick` may be a stand-in, as the attractors do not use it.
    """
    if not starts.size:
        return Outlook()
    found = unless_refused(lambda: _outlook(dynamics, quick, starts, first, progress))
    return Outlook(refusal=found) if isinstance(found, Refusal) else found


def _outlook(
    dynamics: Dynamics, quick: Dynamics, starts: Array, first: float, progress: Progress
) -> Outlook:
    times = times_to(dynamics.clock, first)
    for number, later in enumerate(states_at(quick, starts, times)):
        progress(0.3 * number / len(times))
        states = later
    coexist = has_both(fate(dynamics, states))
    chosen = sample_of(np.flatnonzero(coexist), MOST_ANALYSED)
    found: list[Attractor] = []
    if chosen.size:
        stage = part_of(progress, 0.3, 1)
        found = attractors(dynamics, states[:, chosen], budget=LOOK_AHEAD, progress=stage)
    weight = coexist.mean() / max(chosen.size, 1)  # the share of the starts that each stands for

    lost_later = np.array([each.fate is not Fate.BOTH for each in found], dtype=bool)
    still_open = [
        each
        for each in found
        if each.fate is Fate.BOTH and not each.lasting and each.trend is not Trend.SWINGS_FADING
    ]
    headings = [HEADING[each.trend] for each in still_open if each.trend in HEADING]
    lost = float((~coexist).mean() + weight * lost_later.sum())
    drifting = float(weight * len(headings))

    lead_ups = headings
    if lost >= max(drifting, NOTABLE):
        cells = np.concatenate([np.flatnonzero(~coexist), chosen[lost_later]])
        longest = first + max((_end_of_coexistence(each) for each in found), default=0)
        paths = paths_from(quick, starts[:, sample_of(cells, MOST_TRACED)], math.ceil(longest))
        lead_ups = [lead_up_in(dynamics, path) for path in paths]
    return Outlook(
        lost=lost,
        drifting=drifting,
        undecided=float(weight * (len(still_open) - len(headings))),
        lead_up=_agreed(lead_ups),
        clock=dynamics.clock,
        followed=first + max((each.followed for each in found), default=0),
        states=states[:, chosen],
    )


def lasts_only_a_while(dynamics: Dynamics, start: Array, generations: float) -> bool:
    """Whether one start keeps both species so long, but is lost later or on its way to that."""
    found = unless_refused(lambda: attractors(dynamics, start, budget=LOOK_AHEAD)[0])
    if isinstance(found, Refusal):
        return False
    if found.fate is Fate.BOTH:
        return not found.lasting and found.trend in HEADING
    return _end_of_coexistence(found) > generations


def _end_of_coexistence(found: Attractor) -> float:
    """The time at which it ended, or 0 if it has not."""
    if found.fate is Fate.BOTH:
        return 0
    losses = [number for number in (found.prey_lost, found.predator_lost) if number is not None]
    return min(losses, default=found.followed)


def _agreed(lead_ups: list[LeadUp]) -> LeadUp:
    """The lead-up of more than half, if there is one."""
    for lead_up, count in Counter(lead_ups).most_common(1):
        if 2 * count > len(lead_ups):
            return lead_up
    return LeadUp.OTHER
