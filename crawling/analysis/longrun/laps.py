"""Following a flow for some steps, and timing each member's first lap by a Poincaré section.

The section is the line through the member's start, square to its path, in ln(density).
"""

from dataclasses import dataclass
from functools import partial
from itertools import islice

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.progress import Progress
from crawling.dynamics.bisection import bisect
from crawling.dynamics.growth import growth, logarithms
from crawling.dynamics.integrator import NO_LIMIT, steps_of
from crawling.dynamics.interface import PREDATORS, PREY, Dynamics
from crawling.dynamics.jacobian import jacobian
from crawling.dynamics.steps import Steps, bundled

ENDLESS = 1e12  # days
CLOSE_RETURN = 0.1  # a crossing that is further from the start, beside the path's size, is no lap
DIVERGENCE_NUDGE = 1e-5
RETURN_ROUNDS, RETURN_TRIES = 8, 15  # which time a return to 2e-10 of a step


@dataclass(frozen=True, kw_only=True)
class Survey:
    """What some members did. Its arrays are filled in as they go, and end in an axis of members."""

    last: Array  # the state at the end
    days: Array
    low: Array  # each species' lowest density
    high: Array
    lost_at: Array  # the time at which each species was lost, or NaN
    lap: Array  # the time of the first return to the section, or NaN
    gap: Array  # how far from the start that was, in ln(density)

    @property
    def size(self) -> Array:
        """The widest range of ln(density)."""
        return (logarithms(self.high) - logarithms(self.low)).max(axis=0)


def survey(
    dynamics: Dynamics, start: Array, *, steps: int, tolerance: float, progress: Progress
) -> Survey:
    """Follow each member for so many steps, however long those are."""
    found = _blank(start)
    every_step = steps_of(dynamics, start, ENDLESS, tolerance=tolerance, most_steps=steps + 1)
    across = growth(dynamics, start) * (start > 0)
    done = 0
    for some in bundled(islice(every_step, steps)):
        done += some.members.size
        progress(done / (steps * start.shape[1]))
        _note_steps(found, some)
        _note_returns(found, some, logarithms(start), across)
    return found


def one_lap(
    dynamics: Dynamics, start: Array, days: Array, *, tolerance: float
) -> tuple[Survey, Array]:
    """A lap of each member, and ln of the factor by which it shrinks a disturbance across the path.

    In a plane that is the integral of the divergence (Liouville's formula).
    """
    found, log_multiplier = _blank(start), np.zeros(days.size)
    every_step = steps_of(dynamics, start, days, tolerance=tolerance, most_steps=NO_LIMIT)
    for some in bundled(every_step):
        some = _note_steps(found, some)
        spread = some.integral(partial(_divergence, dynamics.take(some.members)))
        log_multiplier += np.bincount(some.members, spread, days.size)
    return found, log_multiplier


def _divergence(dynamics: Dynamics, states: Array) -> Array:
    """Of the flow in ln(density), per day. In Lotka and Volterra's model it is 0 everywhere."""
    slopes = jacobian(lambda state: growth(dynamics, state), states, nudge=DIVERGENCE_NUDGE)
    return slopes[PREY, PREY] * states[PREY] + slopes[PREDATORS, PREDATORS] * states[PREDATORS]


def _blank(start: Array) -> Survey:
    count = start.shape[1]
    return Survey(
        last=start.copy(),
        days=np.zeros(count),
        low=start.copy(),
        high=start.copy(),
        lost_at=np.full(start.shape, np.nan),
        lap=np.full(count, np.nan),
        gap=np.full(count, np.inf),
    )


def _note_steps(found: Survey, steps: Steps) -> Steps:
    """Bring all but the laps up to date. Returns those of the steps that did not fail."""
    found.last[:, steps.members], found.days[steps.members] = steps.after, steps.end
    steps = steps.taken()
    for species, densities in enumerate(steps.after):
        turning, times, _ = steps.turns(species)
        members = np.append(steps.members, turning.members)
        densities = np.append(densities, turning.at(times)[species])
        np.minimum.at(found.low[species], members, densities)
        np.maximum.at(found.high[species], members, densities)
    lost, which = np.nonzero(steps.losses)
    found.lost_at[lost, steps.members[which]] = steps.end[which]
    return steps


def _note_returns(found: Survey, steps: Steps, start: Array, across: Array) -> None:
    def ahead(some: Steps, states: Array) -> Array:
        """How far the states are past their members' sections."""
        moved = logarithms(states) - start[:, some.members]
        return (moved * across[:, some.members]).sum(axis=-2)

    steps = steps.some(np.isnan(found.lap[steps.members]) & (steps.end > steps.start))
    behind, past = ahead(steps, steps.at(steps.start)), ahead(steps, steps.after)
    crosses = (behind < 0) & (past >= 0) & (steps.start > 0)
    if not crosses.any():
        return
    steps = steps.some(crosses)
    _, times = bisect(
        lambda tried: ahead(steps, steps.at(tried[:, None])) >= 0,
        steps.start,
        steps.end,
        rounds=RETURN_ROUNDS,
        tries=RETURN_TRIES,
    )
    gaps = np.abs(logarithms(steps.at(times)) - start[:, steps.members]).max(axis=0)
    # In reverse, so that a member's first return is the one that stays
    close = np.flatnonzero(gaps < CLOSE_RETURN * found.size[steps.members])[::-1]
    found.lap[steps.members[close]], found.gap[steps.members[close]] = times[close], gaps[close]
