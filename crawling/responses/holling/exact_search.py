"""The search time of METHOD = EXACT: the limit of step D4 of FR as its tolerance goes to zero.

That limit is the first time at which the area swept reaches G. But G grows during the search, as a
hungrier predator sees further, pursues for longer and fails more often. So the two can cross
several times. Between two peaks of (area − G) it turns positive at most once, so we look at the
peaks in turn, and solve within the first stretch that ends above zero.
"""

import math
from collections.abc import Callable

from crawling.basics.numerics import find_root
from crawling.responses.holling.catch_area import ENDLESS, catch_area
from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.fnew import areas

# Newton's method, on ln(area/G) against ln(time)
MOST_STEPS = 200
ROUNDING = 4e-15  # in ln(area/G): nothing nearer to 0 can be told from it
NARROWEST_BRACKET = 1e-14  # as a share of the time
LAST_STEP, LAST_MISS = 1e-8, 1e-6  # a step and a miss this small leave only their square as error
LONGEST_STEP = 50  # a longer one could overflow
SLOWEST_SHRINKING = 0.75  # each step must be under this share of the last, or we halve instead

# Finding the peaks
PEAK_TOLERANCE = 1e-6  # in the radius, as a share of the greatest
ALMOST_ONE = 1 - 1e-15  # the field nears its greatest radius, and never reaches it
LEAST_FLOAT = math.ulp(0.0)


def exact_search_time(conditions: Conditions, gut: float) -> float:
    """TS in hours, from `gut` grams in the gut and a hunger of at least HTP. It may be infinite."""
    predator = conditions.predator
    distance = conditions.reactive_distance(gut)
    area_needed = catch_area(conditions, conditions.pursuit_time(distance))
    lacking = area_needed - math.pi * distance * distance
    if lacking <= 0:  # step C of GETTS: there is already a prey in the field
        return 0.0
    if lacking == math.inf:
        return math.inf
    field_growth = 0.5 * math.pi * predator.QA * predator.QA * predator.AD * gut
    area_per_hour = 2 * predator.VR * distance + field_growth
    guess = lacking / area_per_hour if area_per_hour else 1.0

    if conditions.guts_at_peaks is None:
        conditions.guts_at_peaks = _guts_at_peaks(conditions)
    early = 0.0
    for gut_at_peak in conditions.guts_at_peaks:
        if 0 < gut_at_peak < gut:
            peak = math.log(gut / gut_at_peak) / predator.AD
            if _log_excess(conditions, gut, peak)[0] >= 0:
                return _newton(conditions, gut, early=early, late=peak, hours=guess)
            early = peak

    # By twice this time, the area swept exceeds the largest G that there can be.
    furthest = conditions.reactive_distance(0.0)
    largest_area = catch_area(conditions, conditions.pursuit_time(furthest))
    late = early + largest_area / (2 * predator.VR * furthest) + 1 / predator.AD
    if late > ENDLESS:
        late = ENDLESS
        if _log_excess(conditions, gut, late)[0] < 0:
            return math.inf
    return _newton(conditions, gut, early=early, late=2 * late, hours=guess)


def _log_excess(conditions: Conditions, gut: float, hours: float) -> tuple[float, float]:
    """ln(area swept/G) after `hours`, with G for a pursuit begun then; and its slope per hour."""
    predator = conditions.predator
    f1, _, f3, distance = areas(conditions, gut, hours)
    swept = f1 + f3
    if swept == 0:
        return -math.inf, 0.0
    # The growth of RD² in an hour
    growth = predator.QA * predator.QA * predator.AD * gut * math.exp(-predator.AD * hours)
    excess = math.log(swept) - conditions.log_least_G
    slope = (2 * predator.VR * distance + 0.5 * math.pi * growth) / swept
    if distance > predator.DS:  # there is a pursuit, which may fail (eq. 26 and 28)
        excess -= predator.AM * (distance - predator.DS) / predator.VP
        slope -= predator.AM * growth / (2 * distance * predator.VP)
    return excess, slope


def _newton(
    conditions: Conditions, gut: float, *, early: float, late: float, hours: float
) -> float:
    """The root between two times, from a guess of `hours`. Halving is the safeguard."""
    early = max(early, 1 / ENDLESS)
    longest_step = math.inf
    for _ in range(MOST_STEPS):
        if not early < hours < late:
            hours = math.sqrt(early) * math.sqrt(late)
        excess, slope = _log_excess(conditions, gut, hours)
        if excess < 0:
            early = hours
        else:
            late = hours
        if abs(excess) < ROUNDING or late - early < NARROWEST_BRACKET * late:
            break
        step = -excess / (slope * hours) if slope * hours > 0 else math.inf
        if abs(step) < LAST_STEP and abs(excess) < LAST_MISS:
            return hours * math.exp(step)
        if abs(step) < min(longest_step, LONGEST_STEP):
            hours, longest_step = hours * math.exp(step), SLOWEST_SHRINKING * abs(step)
        else:  # a time outside the bracket makes the next turn halve it
            hours, longest_step = 0.0, math.inf
    return hours or late


def _guts_at_peaks(conditions: Conditions) -> list[float]:
    """The gut contents at which (area − G) stops rising, in the order that a search meets them.

    They do not depend on where the search began. Let the field's radius be measured as a share of
    its greatest. As that radius grows,

        the area swept grows at  strip·radius²/(1 − radius²) + ends·radius
        and G grows at           escape·G, once the radius is past the strike distance.

    One peak can be the kink at the strike distance. The logarithm of the area's growth has a convex
    derivative, so the ratio of the two growths rises, falls and rises again at most, and there is
    at most one more peak: where that ratio falls through 1.
    """
    predator = conditions.predator
    furthest = conditions.reactive_distance(0.0)
    escape, strike = predator.AM * furthest / predator.VP, predator.DS / furthest
    if escape == 0 or strike >= 1:
        return []
    strip, ends = 4 * predator.VR * furthest / predator.AD, math.pi * furthest * furthest

    def log_ratio(radius: float) -> float:
        growth = strip * radius * radius / (1 - radius * radius) + ends * radius
        log_growth = math.log(growth or LEAST_FLOAT)
        return log_growth - math.log(escape) - conditions.log_least_G - escape * (radius - strike)

    def log_ratio_slope(radius: float) -> float:
        rest = 1 - radius * radius
        growth_slope = 2 * strip * radius / rest**2 + ends
        return growth_slope / (strip * radius / rest + ends) / radius - escape

    radii = []
    if strike > 0 and log_ratio(strike) < 0:
        radii.append(strike)
    if escape > 1:  # otherwise the ratio only rises
        falling = _where_negative(log_ratio_slope, max(strike, 0.5 / escape), ALMOST_ONE)
        if falling:
            start, end = ((radius, log_ratio(radius)) for radius in falling)
            if start[1] > 0 > end[1]:
                radii.append(find_root(log_ratio, start, end))
    return [conditions.gut_at_HTP * (1 - radius * radius) for radius in radii]


def _where_negative(
    convex: Callable[[float], float], first: float, last: float
) -> tuple[float, float] | None:
    """The stretch, within `first` to `last`, over which a convex function is below 0."""
    low, high = first, last
    while high - low > PEAK_TOLERANCE:  # close in on its minimum by thirds
        left, right = (2 * low + high) / 3, (low + 2 * high) / 3
        inside = (left, convex(left))
        if inside[1] < 0:
            if convex(first) > 0:
                first = find_root(convex, (first, convex(first)), inside, PEAK_TOLERANCE)
            if convex(last) > 0:
                last = find_root(convex, inside, (last, convex(last)), PEAK_TOLERANCE)
            return first, last
        low, high = (low, right) if inside[1] < convex(right) else (left, high)
    return None
