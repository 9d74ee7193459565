"""The long run in continuous time, where two species can only settle or cycle.

That is the theorem of Poincaré and Bendixson, so nothing here is ever chaos. A budget counts the
integrator's steps, and not days, so that it suits a system of any speed.
"""

from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from crawling.analysis.longrun.laps import ENDLESS, Survey, one_lap, survey
from crawling.analysis.longrun.regimes import Attractor, Regime, Trend, trends
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress, part_of
from crawling.dynamics.batches import in_batches
from crawling.dynamics.fixed_points import newton
from crawling.dynamics.growth import growth, logarithms
from crawling.dynamics.integrator import (
    NEVER_ALLOWED,
    NO_LIMIT,
    PACE_WINDOW,
    TooStiffError,
    steps_of,
)
from crawling.dynamics.interface import (
    PREDATORS,
    PREY,
    RESTING,
    Clock,
    Dynamics,
    Fate,
    above_floor,
    fate,
    is_too_rare,
)
from crawling.dynamics.steps import joined, read_at

FIRST_STRETCH, LONGEST_STRETCH = 128, 8192  # steps
MEMBERS_AT_ONCE = 8000
REMEMBERED = 3  # stretches, over which a trend must hold
DRAWN_POINTS = 400

# Distances are differences of ln(density).
ARRIVED = 1e-3  # this near a stable point, the populations are on it
EXACTLY_ON = 1e-14  # a start this near an unstable point is that point, but for rounding
NEARLY_LINEAR = 0.2  # this near a stable point, an approach at about its own rate is bound to go on
LEAST_RATE_RATIO = 0.5  # of the observed approach to the one that its eigenvalue predicts
NEWTON_STEPS = 8
NEUTRAL_LAP = 1e-6  # ln of a lap's multiplier that cannot be told from 0
NEUTRAL_RATE = 1e-6  # the same for a point, as a share of how fast the populations turn over
SMALL_GAP = 0.01  # how far a cycle may still be, beside its own size


@dataclass(frozen=True, kw_only=True)
class _Accuracy:
    tolerance: float  # of the integrator
    precision: float  # how far a cycle may still be


FOR_ONE = _Accuracy(tolerance=1e-8, precision=1e-5)
FOR_MANY = _Accuracy(tolerance=1e-6, precision=5e-4)


@dataclass(frozen=True, kw_only=True)
class _Members:
    """How far each has got. The arrays are filled in as they go."""

    states: Array
    days: Array
    lost_at: Array  # [species, member], or NaN
    ranges: Array  # [stretch, lowest or highest, species, member], of the last few
    previous_days: Array  # the length of the stretch before the last
    found: dict[int, Attractor]


def flow_attractors(
    dynamics: Dynamics, starts: Array, *, budget: int, progress: Progress
) -> list[Attractor]:
    """The long run of each member. The points of one that moves are its lows and its highs."""
    accuracy = FOR_ONE if starts.shape[1] == 1 else FOR_MANY
    found: list[Attractor] = []
    for some, stage in in_batches(starts.shape[1], MEMBERS_AT_ONCE, progress):
        found += _follow_until_named(dynamics.take(some), starts[:, some], budget, accuracy, stage)
    return found


def with_path(dynamics: Dynamics, found: Attractor) -> Attractor:
    """The same, with points that go once round a cycle at even times, or on from an open case."""
    if found.last is None:
        return found
    days = found.period or ENDLESS
    steps = steps_of(dynamics, found.last, days, tolerance=FOR_ONE.tolerance, most_steps=NO_LIMIT)
    if found.regime is Regime.UNDECIDED:
        return replace(found, points=joined(list(islice(steps, DRAWN_POINTS))).after)
    lap = read_at(steps, found.last, np.linspace(0, days, DRAWN_POINTS + 1))
    return replace(found, points=lap[..., 0].T)


def _follow_until_named(
    dynamics: Dynamics, starts: Array, budget: int, accuracy: _Accuracy, progress: Progress
) -> list[Attractor]:
    count = starts.shape[1]
    states = above_floor(dynamics, starts)
    unstocked = dynamics.floors[:RESTING] > 0  # any other species has a floor here
    members = _Members(
        states=states,
        days=np.zeros(count),
        lost_at=np.where((states == 0) & unstocked, 0.0, np.nan),
        ranges=np.tile(states, (REMEMBERED, 2, 1, 1)),
        previous_days=np.full(count, np.inf),
        found={},
    )
    cells, done = np.arange(count), 0
    while (cells := _name_motionless(dynamics, members, cells)).size:
        steps = min(max(done // 2, FIRST_STRETCH), LONGEST_STRETCH)
        stage = part_of(progress, *np.sqrt(np.minimum([done, done + steps], budget) / budget))
        own, start = dynamics.take(cells), members.states[:, cells]
        seen = survey(own, start, steps=steps, tolerance=accuracy.tolerance, progress=stage)
        done += steps
        _record(members, cells, seen)
        fates = fate(own, seen.last)
        # Predators that have lost their prey get one more stretch, in which to die.
        doomed = (fates == Fate.NONE) & (fate(own, start) != Fate.NONE) & seen.last.any(axis=0)
        alive = (fates != Fate.NONE) & (fates != Fate.UNBOUNDED)
        unchanged = alive & np.isnan(seen.lost_at).all(axis=0)
        if count == 1 and alive[0] and steps >= max(PACE_WINDOW, seen.days[0] * NEVER_ALLOWED):
            raise TooStiffError.at(seen.last[:, 0], pace=NEVER_ALLOWED)
        _name_steady(own, members, cells, unchanged)
        _name_cycles(
            own, members, cells, unchanged & (seen.gap < accuracy.precision), start, seen, accuracy
        )
        members.previous_days[cells] = seen.days
        # What is left after a loss always gets some time to settle.
        allowed = np.where(np.isnan(members.lost_at[:, cells]).all(axis=0), budget, 2 * budget)
        cells = cells[(alive | doomed) & (done < allowed) & ~np.isin(cells, list(members.found))]
    fates, heading = fate(dynamics, members.states), trends(logarithms(members.ranges).round(4))
    return [
        members.found.get(cell) or _unnamed(members, cell, Fate(fates[cell]), Trend(heading[cell]))
        for cell in range(count)
    ]


def _record(members: _Members, cells: Indices, seen: Survey) -> None:
    losses = members.days[cells] + seen.lost_at
    members.lost_at[:, cells] = np.fmin(members.lost_at[:, cells], losses)
    members.states[:, cells] = seen.last
    # A member with nothing left to change has taken one endless step.
    still = np.fmax.reduce(seen.lost_at, initial=0)
    members.days[cells] += np.where(seen.days < ENDLESS, seen.days, still)
    members.ranges[:-1, ..., cells] = members.ranges[1:, ..., cells]
    members.ranges[-1][..., cells] = seen.low, seen.high


def _name_motionless(dynamics: Dynamics, members: _Members, cells: Indices) -> Indices:
    """Name those that are on a neutral point, or exactly on any point, and return the others."""
    if not cells.size:
        return cells
    own, states = dynamics.take(cells), members.states[:, cells]
    pace, turnover = np.abs(growth(own, states)).max(axis=0), _turnover(own, states)
    fates = fate(own, states)
    slow = np.flatnonzero((pace <= ARRIVED * turnover) & (fates != Fate.NONE))
    if not slow.size:
        return cells
    points, rates, solved = newton(own.take(slow), states[:, slow], steps=3, longest=ARRIVED / 2)
    neutral = solved & (np.abs(rates) <= NEUTRAL_RATE * turnover[slow])
    motionless = neutral | (solved & (pace <= EXACTLY_ON * turnover)[slow])
    for each in np.flatnonzero(motionless).tolist():
        cell, rate = int(cells[slow[each]]), 0.0 if neutral[each] else rates[each]
        found = _steady(members, cell, Fate(fates[slow[each]]), points[:, [each]], rate)
        members.found[cell] = replace(found, neutral=bool(neutral[each]))
    return np.delete(cells, slow[motionless])


def _turnover(dynamics: Dynamics, points: Array) -> Array:
    """A scale for the rates near these points: the growth per day after a large disturbance."""
    return np.abs(growth(dynamics, points * [[0.5], [0.25]])).max(axis=0)


def _name_steady(dynamics: Dynamics, members: _Members, cells: Indices, eligible: Mask) -> None:
    """Those that are at a stable fixed point, or are bound to reach it."""
    ranges = logarithms(members.ranges[-2:][..., cells])
    places = np.flatnonzero(eligible & (np.ptp(ranges[-1], axis=0).max(axis=0) < 2 * NEARLY_LINEAR))
    if not places.size:
        return
    own, cells, ranges = dynamics.take(places), cells[places], ranges[..., places]
    middle = members.ranges[-1][..., cells].mean(axis=0)
    points, rates, solved = newton(own, middle, steps=NEWTON_STEPS, longest=NEARLY_LINEAR)
    solved &= ~is_too_rare(own, points)
    before, after = np.abs(ranges - logarithms(points)).max(axis=(1, 2))
    predicted = np.exp(LEAST_RATE_RATIO * np.minimum(rates, -1e-300) * members.previous_days[cells])
    approaching = (after < NEARLY_LINEAR) & (after < before * predicted)
    stable = rates < -NEUTRAL_RATE * _turnover(own, points)
    sure = solved & stable & ((after < ARRIVED) | approaching)
    fates = fate(own, points)
    for place in np.flatnonzero(sure).tolist():
        cell, point = int(cells[place]), points[:, [place]]
        members.found[cell] = _steady(members, cell, Fate(fates[place]), point, rates[place])


def _name_cycles(
    dynamics: Dynamics,
    members: _Members,
    cells: Indices,
    closed: Mask,
    start: Array,
    seen: Survey,
    accuracy: _Accuracy,
) -> None:
    """Those whose lap has closed, if it is neutral or if the cycle that draws it in is as near."""
    places = np.flatnonzero(closed & (seen.size > ARRIVED) & ~np.isin(cells, list(members.found)))
    if not places.size:
        return
    start, days, gaps = start[:, places], seen.lap[places], seen.gap[places]
    lap, log_multiplier = one_lap(dynamics.take(places), start, days, tolerance=accuracy.tolerance)
    near_enough = np.minimum(accuracy.precision, SMALL_GAP * lap.size)
    neutral = (np.abs(log_multiplier) < NEUTRAL_LAP) & (gaps < near_enough)
    # Each lap closes a known share of the distance, so the gap says how far off the cycle still is.
    arrived = gaps < -near_enough * np.expm1(np.minimum(log_multiplier, 0))
    for each in np.flatnonzero(neutral | arrived).tolist():
        cell, extremes = int(cells[places[each]]), np.array([lap.low[:, each], lap.high[:, each]]).T
        members.found[cell] = replace(
            _attractor(members, cell, Fate.BOTH, Regime.CYCLE, extremes),
            period=float(days[each]),
            lyap=0.0,  # exactly, by theory: a disturbance along the cycle neither grows nor fades
            neutral=bool(neutral[each]),
            last=start[:, [each]],
        )


def _steady(members: _Members, cell: int, left: Fate, point: Array, rate: float) -> Attractor:
    return replace(_attractor(members, cell, left, Regime.STEADY, point), lyap=float(rate))


def _unnamed(members: _Members, cell: int, left: Fate, trend: Trend) -> Attractor:
    if left is Fate.UNBOUNDED:
        return _attractor(members, cell, left, Regime.NONE, members.states[:, [cell]])
    if left is Fate.NONE:
        return _attractor(members, cell, left, Regime.NONE, np.zeros((2, 1)))
    lately = members.ranges[-1, ..., cell].T * (members.states[:, [cell]] > 0)
    found = _attractor(members, cell, left, Regime.UNDECIDED, lately)
    return replace(found, trend=trend, last=members.states[:, [cell]])


def _attractor(
    members: _Members, cell: int, left: Fate, regime: Regime, points: Array
) -> Attractor:
    low, high = points.min(axis=1).tolist(), points.max(axis=1).tolist()
    lost = [None if np.isnan(time) else time for time in members.lost_at[:, cell].tolist()]
    return Attractor(
        fate=left,
        regime=regime,
        clock=Clock.DAYS,
        followed=float(members.days[cell]),
        points=points,
        prey_range=(low[PREY], high[PREY]),
        predator_range=(low[PREDATORS], high[PREDATORS]),
        prey_lost=lost[PREY],
        predator_lost=lost[PREDATORS],
    )
