"""One attack cycle: digestive pause, search, pursuit and eating (steps A to E4 of FR).

METHOD = 1973 and METHOD = EXACT share it.
"""

import math
from typing import NamedTuple

from crawling.responses.holling.getts import getts
from crawling.responses.holling.predator import Hunt, Predator


class Cycle(NamedTuple):
    """Times in hours, and food in grams."""

    TD: float
    TS: float
    TP: float
    TE: float
    WD: float  # discarded
    searching: float  # in the gut when the search starts
    fed: float  # in the gut after the meal
    gain: float  # the change in `searching` from this cycle to the next

    @property
    def T1(self) -> float:
        return self.TD + self.TS + self.TP + self.TE

    @property
    def A(self) -> float:
        """Attacks per day (E5)."""
        return 24 / max(self.T1, 1e-100)  # T1 is 0 if nothing at all takes time


NO_ATTACK = Cycle(0.0, math.inf, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


def attack_cycle(hunt: Hunt, gut: float) -> Cycle:
    """The cycle that follows a meal which left `gut` grams in the gut."""
    p = hunt.p
    td = 0.0
    if gut > hunt.ready:  # A2, eq. 8
        td, gut = math.log(gut / hunt.ready) / p.AD, hunt.ready

    ts = getts(hunt, gut)  # B, C
    if ts == math.inf:
        return NO_ATTACK._replace(searching=gut, gain=-gut)
    tp = hunt.pursuit_time(hunt.reach(gut * math.exp(-p.AD * ts)))  # D

    te = p.AKE * p.W  # E1
    kept = _undigested(p, p.W)
    fed = gut * math.exp(-p.AD * (ts + tp + te)) + kept
    if fed <= p.HK:
        gain = gut * math.expm1(-p.AD * (ts + tp + te)) + kept  # exact even for a crumb
        return Cycle(td, ts, tp, te, 0.0, gut, fed, min(gain, hunt.ready - gut))

    eaten = min(_fills(p, gut * math.exp(-p.AD * (ts + tp))), p.W)  # E2
    if p.NWST <= 0:
        return Cycle(td, ts, tp, p.AKE * eaten, p.W - eaten, gut, p.HK, hunt.ready - gut)
    pauses, fed = _hoard(hunt, p.W - eaten)  # E3
    return Cycle(td + pauses, ts, tp, te, 0.0, gut, fed, min(fed, hunt.ready) - gut)


def _undigested(p: Predator, weight: float) -> float:
    """How much of a meal is still in the gut when the last of it has been eaten."""
    decay = p.AD * p.AKE * weight
    return weight * (-math.expm1(-decay) / decay if decay > 1e-200 else 1.0)


def _fills(p: Predator, gut: float) -> float:
    """The weight eaten by the time that the gut is full, while digestion goes on (E2)."""
    room = p.HK - gut
    loss = p.AD * p.AKE  # grams digested for each gram eaten, per gram in the gut
    if loss * p.HK >= 1:
        return math.inf
    return math.log1p(loss * room / (1 - loss * p.HK)) / loss if loss > 1e-200 else room


def full_pause(hunt: Hunt) -> float:
    """TD1: the time from a full gut to the eating threshold (eq. 8)."""
    return math.log1p(hunt.HTE / hunt.ready) / hunt.p.AD


def last_helping(hunt: Hunt, gut: float) -> float:
    """W1: the last helping of a hoarded prey that was caught with `gut` grams in the gut."""
    leftover, helping = hunt.p.W - _fills(hunt.p, gut), _fills(hunt.p, hunt.ready)
    if leftover <= 0:
        return hunt.p.W
    return leftover % helping if helping > 0 else 0.0


def _hoard(hunt: Hunt, leftover: float) -> tuple[float, float]:
    """The time spent in pauses while a hoard is eaten, and the gut after the last of it.

    The memorandum loops over the helpings. All but the last are alike, so we count them.
    """
    p = hunt.p
    if hunt.HTE < 1e-8 * p.HK:  # it nibbles as fast as it digests
        return max(leftover / (p.AD * p.HK) - p.AKE * leftover, 0.0), p.HK
    whole, last = divmod(leftover, _fills(p, hunt.ready))
    fed = hunt.ready * math.exp(-p.AD * p.AKE * last) + _undigested(p, last)
    return (whole + 1) * full_pause(hunt), min(fed, p.HK)
