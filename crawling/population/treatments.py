"""Treatments: visits at which the populations are sprayed, and predators are released."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from crawling.basics.declare import DENSITY, SHARE, Range, var
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, Mask
from crawling.dynamics.interface import PREDATORS, PREY, Dynamics, above_floor

LATEST = 1e6  # days or generations
SAME_TIME = 1e-7  # a visit that rounding puts this far before a moment still falls on it

Advance = Callable[[Array, Array | float], Array]  # takes a state through so many untreated days


@dataclass(frozen=True, kw_only=True)
class Treatments:
    group: ClassVar[str] = "TREATMENTS"

    TIMES: int = var(
        0,
        "",
        "visits to spray or to release predators",
        Range(0, 10_000, whole=True),
        label="visits",
    )
    FIRST: float = var(
        0.0, "", "day or generation of the first visit", Range(0, LATEST), needs="TIMES"
    )
    EVERY: float = var(
        1.0, "", "days or generations between visits", Range(0.001, LATEST), needs="TIMES"
    )
    TRIGGER: float = var(
        0.0,
        "/m²",
        "least prey density at which a visit does anything",
        DENSITY,
        needs="TIMES",
        label="action threshold",
    )
    NKILL: float = var(0.0, "", "share of the prey that a spray kills", SHARE, needs="TIMES")
    PKILL: float = var(0.0, "", "share of the predators that a spray kills", SHARE, needs="TIMES")
    RELEASE: float = var(
        0.0,
        "/m²",
        "predators released at a visit, after any spray",
        DENSITY,
        needs="TIMES",
        label="predators in each release",
    )

    @property
    def are_on(self) -> bool:
        """Whether there are visits, and they do something."""
        doses = (self.NKILL, self.PKILL, self.RELEASE)
        return self.TIMES > 0 and any(map(np.count_nonzero, doses))

    def visits_before(self, time: float) -> Array:
        """How many visits have been made by then, not counting one at that very time."""
        return np.clip(np.ceil((time - SAME_TIME - self.FIRST) / self.EVERY), 0, self.TIMES)

    def time_of(self, visit: Array) -> Array:
        """When each visit is due. They are counted from 0."""
        return self.FIRST + visit * self.EVERY

    def check_generations(self) -> None:
        """In generations, a visit comes just before a season."""
        for name in ("FIRST", "EVERY")[: self.TIMES]:  # one visit has no use for EVERY
            if np.any(getattr(self, name) % 1):
                raise CrawlingError(
                    f"{name} counts generations with BREED = SEASONAL, so it must be whole"
                )


@dataclass(frozen=True, kw_only=True)
class Visit:
    """A treatment that changed something in one run, and the densities that it left."""

    time: float
    prey: float
    predators: float


def treated(treatments: Treatments, dynamics: Dynamics, state: Array, due: Mask) -> Array:
    """The state after a visit to the members that are `due`. Prey in diapause are not touched."""
    acts = due & (state[PREY] >= treatments.TRIGGER) & (state[PREY] <= dynamics.ceiling)
    after = state.copy()
    after[PREY] *= 1 - treatments.NKILL
    after[PREDATORS] = state[PREDATORS] * (1 - treatments.PKILL) + treatments.RELEASE
    return np.where(acts, above_floor(dynamics, after), state)


def before_season(treatments: Treatments, dynamics: Dynamics, state: Array, time: float) -> Array:
    """A map's state after any visit in this generation."""
    if not treatments.are_on:
        return state
    due = treatments.visits_before(time) < treatments.visits_before(time + 1)
    return treated(treatments, dynamics, state, due)


def through_visits(
    treatments: Treatments,
    dynamics: Dynamics,
    state: Array,
    *,
    time: float,
    span: float,
    advance: Advance,
) -> Array:
    """A flow's state at `time` + `span`, with the visits from `time` until just before then.

    Members may have their own timetables.
    """
    if not treatments.are_on:
        return advance(state, span)
    elapsed = np.zeros(state.shape[1])
    visit, last = treatments.visits_before(time), treatments.visits_before(time + span)
    while (due := visit < last).any():
        until = np.where(due, np.maximum(treatments.time_of(visit) - time, elapsed), elapsed)
        if (until > elapsed).any():
            state = advance(state, until - elapsed)
        state = treated(treatments, dynamics, state, due)
        elapsed, visit = until, visit + 1
    return advance(state, span - elapsed)
