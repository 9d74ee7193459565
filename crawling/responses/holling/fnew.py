"""FNEW: the area swept by a field that grows with hunger (eq. 15 to 25)."""

import math

from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.predator import Predator

FULL_BLOWN = 0.01  # under METHOD = 1973, a gut that holds this share of HK counts as empty


def growing_time(predator: Predator, gut: float) -> float:
    """The hours for which the field goes on growing: TX, or the greatest TS1 (eq. 20)."""
    empty = FULL_BLOWN * predator.HK
    return math.log(gut / empty) / predator.AD if gut > empty else 0.0


def areas(conditions: Conditions, gut: float, hours: float) -> tuple[float, float, float, float]:
    """F1, F2 and F3 (m²) and the final reactive distance RD2 (m), after `hours` of search.

    F1 is the semicircle at each end of the path, F3 the strip swept while the field grows, and F2
    the strip swept after that. The search starts with `gut` grams in the gut, and with hunger at or
    above the pursuit threshold.
    """
    predator = conditions.predator
    ts1 = hours if conditions.exact else min(hours, growing_time(predator, gut))

    # √(H − HTP), which is RD/QA: with an empty gut, at the start, and after TS1
    root_most = math.sqrt(conditions.gut_at_HTP)
    root_start = math.sqrt(conditions.gut_at_HTP - gut)
    digested = -gut * math.expm1(-predator.AD * ts1)
    root_end = math.sqrt(root_start * root_start + digested)
    rise = digested / (root_start + root_end) if digested else 0.0  # root_end − root_start

    # The integral of √(H − HTP) over TS1: eq. 19, rearranged so that it has no ALOG(0)
    log_term = root_most * math.log1p(rise / (root_most + root_start))
    integral = root_most * ts1 + 2 / predator.AD * (log_term - rise)
    # The field grows ever more slowly, which bounds the integral. Without the bounds, rounding
    # could make it negative in a very short search.
    integral = min(max(integral, 0.5 * (root_start + root_end) * ts1), root_end * ts1)
    f3 = 2 * predator.VR * predator.QA * integral

    f2 = 0.0
    if hours > ts1:
        root_end = root_most
        f2 = 2 * predator.VR * predator.QA * root_most * (hours - ts1)
    f1 = 0.5 * math.pi * predator.QA * predator.QA * (root_start * root_start + root_end * root_end)
    return f1, f2, f3, predator.QA * root_end


def fnew(conditions: Conditions, gut: float, hours: float, area_needed: float) -> float:
    """The m² swept in `hours`, less the area G that holds one catchable prey (eq. 25)."""
    f1, f2, f3, _ = areas(conditions, gut, hours)
    return f1 + f2 + f3 - area_needed
