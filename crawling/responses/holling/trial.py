"""A timed trial of Holling's predator: its attack cycles one after another, from a given hunger.

Each cycle is worked at the density with which it starts. The kills are the whole cycles done, plus
the share of the last cycle's time that falls inside the trial, so they are continuous in every
parameter.
"""

import math
from dataclasses import replace

from crawling.basics.errors import CrawlingError
from crawling.basics.progress import checkpoint
from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.cycle import HOURS_PER_DAY, NO_ATTACK, Cycle, attack_cycle
from crawling.responses.holling.eating import full_pause, nibbles, weight_that_fills
from crawling.responses.holling.predator import Predator
from crawling.responses.holling.steady import SAME_GUT, steady_cycle

MOST_CYCLES = 100_000


class TooManyCyclesError(CrawlingError):
    """The trial is too long to be followed cycle by cycle."""


def check_predator(predator: Predator) -> None:
    """Refuse a predator that cannot be followed through time."""
    if predator.learns:
        raise CrawlingError(
            "a timed trial cannot follow LEARN, which gives the threshold of a steady state and "
            "not how fast it is learned; SET LEARN = 0"
        )


def gut_at_start(predator: Predator, hunger: float | None = None) -> float:
    """Grams in the gut at a hunger in grams, which is HINIT unless it is given."""
    return max(predator.HK - (predator.HINIT if hunger is None else hunger), 0.0)


def next_cycle(conditions: Conditions, gut: float) -> Cycle:
    """The cycle that starts with `gut` grams in the gut. It is endless if no attack is possible."""
    return attack_cycle(conditions, gut) if conditions.can_attack else NO_ATTACK


def share_done(cycle: Cycle, hours: float) -> float:
    """The share of a cycle that is done within `hours`."""
    return 1.0 if hours >= cycle.T1 else hours / cycle.T1


def kills_in_trial(
    predator: Predator,
    *,
    density: float,
    hours: float,
    arena: float | None = None,
    predators: float = 1.0,
    hunger: float | None = None,
    share_seen: float = 1.0,
    most_cycles: int = MOST_CYCLES,
) -> float:
    """The prey that all the `predators` kill in `hours`, from a `density` per m².

    In an `arena` of so many m² the prey run down, and with none they are replaced. The predators
    start at a `hunger` in grams, or else at HINIT, and keep in step. Each hunts as if the density
    were `share_seen` of what it is, which is how interference with the search comes in.
    """
    check_predator(predator)
    offered = math.inf if arena is None else density * arena
    gut, kills = gut_at_start(predator, hunger), 0.0
    conditions = Conditions(predator, density * share_seen, predator.HTP)
    for _ in range(most_cycles):
        checkpoint()
        cycle = next_cycle(conditions, gut)
        if arena is None and cycle.T1 > 0 and abs(cycle.GUT - gut) <= SAME_GUT * gut:
            return kills + predators * hours / cycle.T1  # all the rest are like this one
        kills = min(kills + predators * share_done(cycle, hours), offered)
        hours, gut = hours - cycle.T1, cycle.GUT
        if hours <= 0 or kills == offered:
            return kills
        if arena is not None:
            conditions = Conditions(predator, (offered - kills) / arena * share_seen, predator.HTP)
    raise TooManyCyclesError(f"a trial would take over {most_cycles:,} attack cycles")


def expected_meals(
    predator: Predator, *, density: float, hours: float, arena: float | None
) -> float:
    """Roughly how many cycles a trial holds, with each helping of a hoard counted as one more."""
    predator = replace(predator, METHOD="EXACT")  # the rule of 1973 can be forty times too high
    conditions = Conditions(predator, density, predator.HTP)
    gut = gut_at_start(predator)
    first, steady = next_cycle(conditions, gut), steady_cycle(conditions)
    if math.isinf(first.TS):
        return 0.0
    first_pause = math.log(gut / first.gut_at_search) / predator.AD if gut else 0.0
    hours = max(hours - first_pause, 0.0)
    days = hours / HOURS_PER_DAY
    to_fill_gut = min(max(steady.GUT - gut, 0.0) / predator.W, first.A * days)
    cycles = min(steady.A * days + to_fill_gut, math.inf if arena is None else density * arena)
    if predator.NWST <= 0 or nibbles(conditions):
        return cycles
    helpings_of_a_prey = predator.W / weight_that_fills(predator, conditions.gut_at_HTE)
    return max(cycles, min((cycles + 1) * helpings_of_a_prey, hours / full_pause(conditions)))
