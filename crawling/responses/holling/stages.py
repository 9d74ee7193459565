"""One attack cycle laid out in time: what the predator is doing, and how hungry it is."""

import math
from collections.abc import Iterator
from enum import StrEnum
from typing import NamedTuple

from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.cycle import Cycle
from crawling.responses.holling.eating import full_pause, nibbles, undigested, weight_that_fills
from crawling.responses.holling.predator import Predator


class Stage(StrEnum):
    """The four parts of a cycle. Each value is the memorandum's name for the time that it takes."""

    PAUSE = "TD"
    SEARCH = "TS"
    PURSUIT = "TP"
    EATING = "TE"


class Stretch(NamedTuple):
    """An unbroken spell of one stage."""

    stage: Stage
    hours: float
    gut_before: float  # grams
    gut_after: float


def gut_during(predator: Predator, stretch: Stretch, hours: float) -> float:
    """Grams in the gut, `hours` into a stretch (eq. 2, and step E1 of FR)."""
    gut = predator.gut_after(stretch.gut_before, hours)
    if stretch.stage is not Stage.EATING:
        return gut
    eaten = undigested(predator, hours / predator.AKE) if predator.AKE else predator.HK
    return min(gut + eaten, predator.HK)


def stretches_within(
    conditions: Conditions, gut: float, cycle: Cycle, hours: float
) -> list[Stretch]:
    """The cycle that starts with `gut` grams in the gut, as far as it gets in `hours`."""
    done: list[Stretch] = []
    for stretch in _stretches(conditions, gut, cycle):
        if stretch.hours > hours:
            gut_then = gut_during(conditions.predator, stretch, hours)
            return [*done, stretch._replace(hours=hours, gut_after=gut_then)]
        done.append(stretch)
        hours -= stretch.hours
    return done


def _stretches(conditions: Conditions, gut: float, cycle: Cycle) -> Iterator[Stretch]:
    """The stretches in order. A pause, search or pursuit that takes no time is left out."""
    predator, gut_at_hte = conditions.predator, conditions.gut_at_HTE
    pause = 0.0
    if gut_at_hte <= 0:
        pause = math.inf
    elif gut > gut_at_hte:
        pause = math.log(gut / gut_at_hte) / predator.AD
    for stage, hours in ((Stage.PAUSE, pause), (Stage.SEARCH, cycle.TS), (Stage.PURSUIT, cycle.TP)):
        if hours > 0:
            gut_before, gut = gut, predator.gut_after(gut, hours)
            yield Stretch(stage, hours, gut_before, gut)

    first_helping = weight_that_fills(predator, gut) if predator.NWST > 0 else math.inf
    if first_helping >= predator.W:
        yield Stretch(Stage.EATING, cycle.TE, gut, cycle.GUT)
    elif nibbles(conditions):  # with pauses too short to tell from the eating
        yield Stretch(Stage.EATING, cycle.TE + max(cycle.TD - pause, 0.0), gut, cycle.GUT)
    else:
        yield Stretch(Stage.EATING, predator.AKE * first_helping, gut, predator.HK)
        yield from _helpings(conditions, predator.W - first_helping, cycle)


def _helpings(conditions: Conditions, leftover: float, cycle: Cycle) -> Iterator[Stretch]:
    """Step E3 of FR: a pause and a helping in turn, until the hoard is eaten."""
    predator, gut_at_hte = conditions.predator, conditions.gut_at_HTE
    helping = weight_that_fills(predator, gut_at_hte)
    whole_helpings, last = divmod(leftover, helping)
    pause = Stretch(Stage.PAUSE, full_pause(conditions), predator.HK, gut_at_hte)
    for _ in range(int(whole_helpings)):
        yield pause
        yield Stretch(Stage.EATING, predator.AKE * helping, gut_at_hte, predator.HK)
    yield pause
    yield Stretch(Stage.EATING, predator.AKE * last, gut_at_hte, cycle.GUT)


def hunger_along(
    predator: Predator, stretch: Stretch, *, start: float, spacing: float
) -> tuple[list[float], list[float]]:
    """Times from `start`, at most `spacing` hours apart, and the hunger in grams at each."""
    times, hungers = [start], [predator.HK - stretch.gut_before]
    pieces = math.ceil(stretch.hours / spacing)
    for piece in range(1, pieces):
        hours = stretch.hours * piece / pieces
        times.append(start + hours)
        hungers.append(predator.HK - gut_during(predator, stretch, hours))
    times.append(start + stretch.hours)
    hungers.append(predator.HK - stretch.gut_after)
    return times, hungers
