"""Steps E1 to E4 of FR: eating while digestion goes on, and what becomes of the leftovers."""

import math

from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.predator import Predator

NEGLIGIBLE = 1e-200  # digestion during a meal below which the formulas take their limits
NIBBLING = 1e-8  # HTE/HK below which the helpings of a hoard are too small to count one by one


def undigested(predator: Predator, weight: float) -> float:
    """Grams of a meal that are still in the gut when the last of it has been eaten (E1)."""
    decay = predator.AD * predator.AKE * weight
    return weight * (-math.expm1(-decay) / decay if decay > NEGLIGIBLE else 1.0)


def weight_that_fills(predator: Predator, gut: float) -> float:
    """Grams eaten by the time that the gut is full (E2). Infinite if digestion keeps up."""
    room = predator.HK - gut
    loss = predator.AD * predator.AKE  # grams digested for each gram eaten, per gram in the gut
    if loss * predator.HK >= 1:
        return math.inf
    if loss <= NEGLIGIBLE:
        return room
    return math.log1p(loss * room / (1 - loss * predator.HK)) / loss


def full_pause(conditions: Conditions) -> float:
    """TD1: the hours from a full gut to the eating threshold (eq. 8)."""
    return math.log1p(conditions.HTE / conditions.gut_at_HTE) / conditions.predator.AD


def nibbles(conditions: Conditions) -> bool:
    """Whether it eats from a hoard as fast as a full gut digests, with no pause to speak of."""
    return conditions.HTE < NIBBLING * conditions.predator.HK


def last_helping(conditions: Conditions, gut: float) -> float:
    """W1: grams in the last helping of a hoarded prey, caught with `gut` grams in the gut."""
    predator = conditions.predator
    leftover = predator.W - weight_that_fills(predator, gut)
    helping = weight_that_fills(predator, conditions.gut_at_HTE)
    if leftover <= 0:
        return predator.W
    return leftover % helping if helping > 0 else 0.0


def eat_hoard(conditions: Conditions, leftover: float) -> tuple[float, float]:
    """The hours of pause while a hoard is eaten, and the grams in the gut after the last of it.

    Step E3 loops over the helpings. All but the last are alike, so we count them.
    """
    predator = conditions.predator
    if nibbles(conditions):
        hours = leftover / (predator.AD * predator.HK)
        return max(hours - predator.AKE * leftover, 0.0), predator.HK
    whole_helpings, last = divmod(leftover, weight_that_fills(predator, conditions.gut_at_HTE))
    from_before = conditions.gut_at_HTE * math.exp(-predator.AD * predator.AKE * last)
    gut = from_before + undigested(predator, last)
    return (whole_helpings + 1) * full_pause(conditions), min(gut, predator.HK)
