"""GETTS: the time that a search takes, with the pursuit success that goes with it."""

import math

from crawling.basics.numerics import find_root
from crawling.responses.holling.fnew import areas, fnew
from crawling.responses.holling.predator import Hunt

NEVER = 1e200  # hours; a longer search counts as endless
LOG_NEVER = math.log(NEVER)


def getts(hunt: Hunt, gut: float) -> float:
    """TS in hours, for a search that starts with `gut` grams in the gut. It may be infinite."""
    p = hunt.p
    if p.IFLD <= 0:  # D: eq. 10 and 11
        g = catch_area(hunt, hunt.pursuit_time(p.REACT))
        width = 2 * p.VR * p.REACT
        beyond = max(g - math.pi * p.REACT * p.REACT, 0.0)
        return beyond / width if beyond < NEVER * width else math.inf
    wait = 0.0
    if gut > hunt.keen:  # the field is empty until hunger reaches HTP
        wait, gut = math.log(gut / hunt.keen) / p.AD, hunt.keen
    return wait + (_earliest_root(hunt, gut) if hunt.exact else _within_two_percent(hunt, gut))


def catch_area(hunt: Hunt, tp: float) -> float:
    """G (eq. 9), with the success of a pursuit of `tp` hours (eq. 28)."""
    log_g = hunt.log_g + hunt.p.AM * tp
    return math.exp(log_g) if log_g < LOG_NEVER else math.inf


def _within_two_percent(hunt: Hunt, gut: float) -> float:
    """Steps B to D4 of FR: search again until pursuit success has all but stopped changing."""
    p = hunt.p
    tp = hunt.pursuit_time(hunt.reach(gut))
    for _ in range(100):
        ts = _by_powers_of_ten(hunt, gut, catch_area(hunt, tp))
        if ts == 0 or p.AD * ts >= 13.5:  # C2, D3
            break
        before, tp = tp, hunt.pursuit_time(hunt.reach(gut * math.exp(-p.AD * ts)))
        if -math.expm1(-p.AM * abs(tp - before)) <= 0.02:  # D4
            break
    return ts


def _by_powers_of_ten(hunt: Hunt, gut: float, g: float) -> float:
    """Steps C to G of GETTS, for a given G."""
    if math.pi * hunt.reach(gut) ** 2 >= g:  # C
        return 0.0
    if g == math.inf:
        return math.inf
    time, value = 1.0, fnew(hunt, gut, 1.0, g)  # E
    factor = 0.1 if value > 0 else 10.0
    while True:  # F
        bound = (time, value)
        time *= factor
        if not hunt.p.EPS <= time <= NEVER:
            return 0.0 if factor < 1 else math.inf
        value = fnew(hunt, gut, time, g)
        if (value > 0) != (bound[1] > 0):  # G
            return find_root(lambda t: fnew(hunt, gut, t, g), bound, (time, value), hunt.p.EPS, 100)


def _surplus(hunt: Hunt, gut: float, time: float) -> tuple[float, float]:
    """ln(area swept / G) after `time` hours, with G for a pursuit begun then; and its slope."""
    p = hunt.p
    f1, _, f3, reach = areas(hunt, gut, time)
    if f1 + f3 == 0:
        return -math.inf, 0.0
    growth = p.QA * p.QA * p.AD * gut * math.exp(-p.AD * time)  # of RD²
    value = math.log(f1 + f3) - hunt.log_g
    slope = (2 * p.VR * reach + 0.5 * math.pi * growth) / (f1 + f3)
    if reach > p.DS:
        value -= p.AM * (reach - p.DS) / p.VP
        slope -= p.AM * growth / (2 * reach * p.VP)
    return value, slope


def _earliest_root(hunt: Hunt, gut: float) -> float:
    """The limit of step D4: the first time at which the area swept reaches G.

    G grows during the search, because a longer reach means a longer pursuit, so there can be
    several roots. Between two peaks of (area − G) it turns positive at most once.
    """
    p = hunt.p
    reach = hunt.reach(gut)
    lacking = catch_area(hunt, hunt.pursuit_time(reach)) - math.pi * reach * reach
    if lacking <= 0:
        return 0.0
    if lacking == math.inf:
        return math.inf
    sweeping = 2 * p.VR * reach + 0.5 * math.pi * p.QA * p.QA * p.AD * gut
    guess = lacking / sweeping if sweeping else 1.0

    if hunt.peaks is None:
        hunt.peaks = _peaks(hunt)
    early = 0.0
    for gut_at_peak in hunt.peaks:
        if 0 < gut_at_peak < gut:
            late = math.log(gut / gut_at_peak) / p.AD
            if _surplus(hunt, gut, late)[0] >= 0:
                return _newton(hunt, gut, early, late, guess)
            early = late
    # By this time the area swept exceeds the largest G that there can be.
    widest = hunt.reach(0.0)
    late = early + catch_area(hunt, hunt.pursuit_time(widest)) / (2 * p.VR * widest) + 1 / p.AD
    if late > NEVER:
        late = NEVER
        if _surplus(hunt, gut, late)[0] < 0:
            return math.inf
    return _newton(hunt, gut, early, 2 * late, guess)


def _newton(hunt: Hunt, gut: float, early: float, late: float, time: float) -> float:
    """The root between two times, by Newton's method on ln T with halving as a safeguard."""
    early = max(early, 1 / NEVER)
    stride = math.inf
    for _ in range(200):
        if not early < time < late:
            time = math.sqrt(early) * math.sqrt(late)
        value, slope = _surplus(hunt, gut, time)
        if value < 0:
            early = time
        else:
            late = time
        if abs(value) < 4e-15 or late - early < 1e-14 * late:
            break
        step = -value / (slope * time) if slope * time > 0 else math.inf
        if abs(step) < 1e-8 and abs(value) < 1e-6:
            return time * math.exp(step)
        if abs(step) < min(stride, 50):
            time, stride = time * math.exp(step), 0.75 * abs(step)
        else:
            time, stride = 0.0, math.inf
    return time or late


def _peaks(hunt: Hunt) -> list[float]:
    """The gut contents at which (area − G) stops rising, in the order that a search meets them.

    They do not depend on where the search began. With v the field's radius as a share of its
    greatest, the area grows at a·v²/(1 − v²) + b·v and G at k·G. One peak can be the kink where the
    reach passes DS. The logarithm of the area's growth has a convex derivative, so the ratio of the
    two growths rises, falls and rises again at most, and there is at most one more peak.
    """
    p = hunt.p
    widest = hunt.reach(0.0)
    k, kink = p.AM * widest / p.VP, p.DS / widest
    if k == 0 or kink >= 1:
        return []
    a, b = 4 * p.VR * widest / p.AD, math.pi * widest * widest

    def lead(v: float) -> float:
        growth = a * v * v / (1 - v * v) + b * v
        return math.log(growth or 5e-324) - math.log(k) - hunt.log_g - k * (v - kink)

    def lead_slope(v: float) -> float:
        return (2 * a * v / (1 - v * v) ** 2 + b) / (a * v / (1 - v * v) + b) / v - k

    found = [kink] if kink > 0 and lead(kink) < 0 else []
    if k > 1:  # otherwise the ratio only rises
        first, last = max(kink, 0.5 / k), 1 - 1e-15
        low, high = first, last
        while high - low > 1e-6:  # look for a place where the ratio falls
            left, right = (2 * low + high) / 3, (low + 2 * high) / 3
            low, high = (low, right) if lead_slope(left) < lead_slope(right) else (left, high)
            if lead_slope(left) < 0:
                middle = (left, lead_slope(left))
                if lead_slope(first) > 0:
                    first = find_root(lead_slope, (first, lead_slope(first)), middle, 1e-6)
                if lead_slope(last) > 0:
                    last = find_root(lead_slope, middle, (last, lead_slope(last)), 1e-6)
                if lead(first) > 0 > lead(last):
                    found.append(find_root(lead, (first, lead(first)), (last, lead(last))))
                break
    return [hunt.keen * (1 - v * v) for v in found]
