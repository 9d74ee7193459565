"""GETTS: the time that a search takes, with the pursuit success that goes with it.

This module follows the memorandum's steps. exact_search.py has their limit, for METHOD = EXACT.
"""

import math

from crawling.basics.numerics import find_root
from crawling.responses.holling.catch_area import ENDLESS, catch_area
from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.exact_search import exact_search_time
from crawling.responses.holling.fnew import fnew

# The memorandum's own rules
LONG_SEARCH = 13.5  # AD·TS from which a search is not repeated (FR, D3)
SUCCESS_TOLERANCE = 0.02  # the change in pursuit success that calls for another search (FR, D4)
MOST_ITERATIONS = 100  # (GETTS, G)


def getts(conditions: Conditions, gut: float) -> float:
    """TS in hours, for a search that starts with `gut` grams in the gut. It may be infinite."""
    predator = conditions.predator
    if predator.IFLD <= 0:
        return _search_with_constant_field(conditions)
    wait = 0.0
    if gut > conditions.gut_at_HTP:  # the field is empty until hunger reaches HTP
        wait, gut = math.log(gut / conditions.gut_at_HTP) / predator.AD, conditions.gut_at_HTP
    if conditions.exact:
        return wait + exact_search_time(conditions, gut)
    return wait + _search_time_of_1973(conditions, gut)


def _search_with_constant_field(conditions: Conditions) -> float:
    """Step D of GETTS (eq. 10 and 11)."""
    predator = conditions.predator
    area_needed = catch_area(conditions, conditions.pursuit_time(predator.REACT))
    area_per_hour = 2 * predator.VR * predator.REACT
    beyond_field = max(area_needed - math.pi * predator.REACT * predator.REACT, 0.0)
    return beyond_field / area_per_hour if beyond_field < ENDLESS * area_per_hour else math.inf


def _search_time_of_1973(conditions: Conditions, gut: float) -> float:
    """Steps B to D4 of FR: search again until pursuit success has all but stopped changing."""
    predator = conditions.predator
    tp = conditions.pursuit_time(conditions.reactive_distance(gut))  # B
    for _ in range(MOST_ITERATIONS):
        ts = _time_to_sweep(conditions, gut, catch_area(conditions, tp))  # C1
        if ts == 0 or predator.AD * ts >= LONG_SEARCH:  # C2, D3
            break
        tp_before = tp
        tp = conditions.pursuit_time(conditions.reactive_distance(predator.gut_after(gut, ts)))
        if -math.expm1(-predator.AM * abs(tp - tp_before)) <= SUCCESS_TOLERANCE:  # D4
            break
    return ts


def _time_to_sweep(conditions: Conditions, gut: float, area_needed: float) -> float:
    """Steps C to G of GETTS: the hours in which a growing field sweeps a given area G."""
    if math.pi * conditions.reactive_distance(gut) ** 2 >= area_needed:  # C
        return 0.0
    if area_needed == math.inf:
        return math.inf

    def excess_after(hours: float) -> float:
        return fnew(conditions, gut, hours, area_needed)

    eps = conditions.predator.EPS
    hours, excess = 1.0, excess_after(1.0)  # E
    too_long = excess > 0
    while True:  # F: bound TS between two powers of ten
        bound = (hours, excess)
        hours *= 0.1 if too_long else 10.0
        if not eps <= hours <= ENDLESS:
            return 0.0 if too_long else math.inf
        excess = excess_after(hours)
        if (excess > 0) != too_long:  # G
            return find_root(excess_after, bound, (hours, excess), eps, MOST_ITERATIONS)
