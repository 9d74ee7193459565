"""One attack cycle: digestive pause, search, pursuit and eating (steps A to E4 of FR).

METHOD = 1973 and METHOD = EXACT share it.
"""

import math
from typing import NamedTuple

from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.eating import eat_hoard, undigested, weight_that_fills
from crawling.responses.holling.getts import getts

HOURS_PER_DAY = 24
SHORTEST_CYCLE = 1e-100  # hours; it keeps A finite when nothing at all takes time


class Cycle(NamedTuple):
    """Times in hours, and food in grams."""

    TD: float  # digestive pause, with those between the helpings of a hoard
    TS: float  # search
    TP: float  # pursuit
    TE: float  # eating
    WD: float  # weight of the prey that is discarded
    gut_at_search: float  # food in the gut when the search starts
    GUT: float  # food in the gut after the meal, HK − HO
    change: float  # in `gut_at_search`, from this cycle to the next

    @property
    def T1(self) -> float:
        return self.TD + self.TS + self.TP + self.TE

    @property
    def A(self) -> float:
        """Attacks per day (E5)."""
        return HOURS_PER_DAY / max(self.T1, SHORTEST_CYCLE)


NO_ATTACK = Cycle(
    TD=0.0, TS=math.inf, TP=0.0, TE=0.0, WD=0.0, gut_at_search=0.0, GUT=0.0, change=0.0
)


def attack_cycle(conditions: Conditions, gut: float) -> Cycle:
    """The cycle that follows a meal which left `gut` grams in the gut."""
    predator, gut_at_hte = conditions.predator, conditions.gut_at_HTE

    # A. Digestive pause, until hunger reaches HTE (eq. 8)
    td = 0.0
    if gut > gut_at_hte:
        td, gut = math.log(gut / gut_at_hte) / predator.AD, gut_at_hte

    # B, C. Search
    ts = getts(conditions, gut)
    if ts == math.inf:
        return NO_ATTACK._replace(gut_at_search=gut, change=-gut)

    # D. Pursuit, from the distance at which the prey is seen
    tp = conditions.pursuit_time(conditions.reactive_distance(predator.gut_after(gut, ts)))

    # E1. Eating the whole prey (eq. 27)
    te, discarded = predator.AKE * predator.W, 0.0
    meal = undigested(predator, predator.W)
    gut_after_meal = predator.gut_after(gut, ts + tp + te) + meal
    if gut_after_meal <= predator.HK:  # E4
        # This is gut_after_meal − gut, in a form that keeps its digits for the smallest prey.
        change = min(gut * math.expm1(-predator.AD * (ts + tp + te)) + meal, gut_at_hte - gut)
    else:  # E2. The gut is full before the prey is finished
        eaten = min(weight_that_fills(predator, predator.gut_after(gut, ts + tp)), predator.W)
        if predator.NWST > 0:  # E3
            pauses, gut_after_meal = eat_hoard(conditions, predator.W - eaten)
            td += pauses
        else:
            te, discarded, gut_after_meal = predator.AKE * eaten, predator.W - eaten, predator.HK
        change = min(gut_after_meal, gut_at_hte) - gut
    return Cycle(
        TD=td,
        TS=ts,
        TP=tp,
        TE=te,
        WD=discarded,
        gut_at_search=gut,
        GUT=gut_after_meal,
        change=change,
    )


def mean_cycle(cycles: list[Cycle], weights: list[float]) -> Cycle:
    """The weighted mean of each time and each weight of food."""
    total = sum(weights)
    return Cycle._make(
        sum(value * weight for value, weight in zip(values, weights, strict=True)) / total
        for values in zip(*cycles, strict=True)
    )
