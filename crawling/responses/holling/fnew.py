"""FNEW: the area swept by a field that grows with hunger (eq. 15 to 25)."""

import math

from crawling.responses.holling.predator import Hunt

FULL_BLOWN = 0.01  # under METHOD = 1973, a gut that holds this share of HK counts as empty


def growing_time(hunt: Hunt, gut: float) -> float:
    """How long the field goes on growing: TX, or the greatest TS1 (eq. 20)."""
    empty = FULL_BLOWN * hunt.p.HK
    return math.log(gut / empty) / hunt.p.AD if gut > empty else 0.0


def areas(hunt: Hunt, gut: float, time: float) -> tuple[float, float, float, float]:
    """F1, F2, F3 and the final reactive distance RD2, after `time` hours of search.

    The search starts with `gut` grams in the gut, at or above the pursuit threshold.
    """
    p = hunt.p
    ts1 = time if hunt.exact else min(time, growing_time(hunt, gut))
    s = math.sqrt(hunt.keen)
    u0 = math.sqrt(hunt.keen - gut)
    digested = -gut * math.expm1(-p.AD * ts1)
    u1 = math.sqrt(u0 * u0 + digested)
    rise = digested / (u0 + u1) if digested else 0.0  # u1 − u0, without cancellation

    # Eq. 19, rearranged so that it has no ALOG(0). The field never shrinks or outgrows u1, and
    # holding the integral to that keeps rounding from making it negative in a very short search.
    integral = s * ts1 + 2 / p.AD * (s * math.log1p(rise / (s + u0)) - rise)
    integral = min(max(integral, 0.5 * (u0 + u1) * ts1), u1 * ts1)
    f3 = 2 * p.VR * p.QA * integral
    f2 = 0.0
    if time > ts1:
        u1 = s
        f2 = 2 * p.VR * p.QA * s * (time - ts1)
    f1 = 0.5 * math.pi * p.QA * p.QA * (u0 * u0 + u1 * u1)
    return f1, f2, f3, p.QA * u1


def fnew(hunt: Hunt, gut: float, time: float, g: float) -> float:
    """The area swept in `time` hours, less the area G that holds one catchable prey (eq. 25)."""
    f1, f2, f3, _ = areas(hunt, gut, time)
    return f1 + f2 + f3 - g
