"""How coexistence ends: who dies out when, whether EXTNCT did it, and what led up to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from crawling.analysis.longrun.flow_regimes import FOR_ONE
from crawling.analysis.longrun.laps import ENDLESS
from crawling.analysis.longrun.regimes import Attractor
from crawling.basics.numerics import Array
from crawling.basics.refusals import Refusal, unless_refused
from crawling.dynamics.growth import logarithms
from crawling.dynamics.integrator import NO_LIMIT, ROUGH, advance, steps_of
from crawling.dynamics.interface import (
    PREDATORS,
    Clock,
    Dynamics,
    Fate,
    above_floor,
    all_prey,
    fate,
)
from crawling.dynamics.iterate import PATH_POINTS, Moment, iterate, may_change, paths_from
from crawling.dynamics.steps import joined

RECOVERY_TIME = 300  # generations, or steps, that a species is given to recover, with no EXTNCT
RECOVERED = 1000  # times EXTNCT: more than the wobble of a population that is still declining
HOLDING = 0.99  # a peak that is this share of the one a hundred generations before is no decline
FEWEST_SWINGS = 3  # rises and falls, for a claim that they grow
SHORTEST_DECLINE = 12  # generations; anything quicker is a crash
CLEAR_CHANGE = 1.1  # the ratio between successive parts of a path that counts as a trend
UNDERFLOWING = 1e-100  # per m²: a population so rare can only reach 0 by rounding
RETRACING_MARGIN = 1e-4  # other steps may put a loss later by this share of the time
RIPPLE = 1e-9  # a change in ln(density) that is only rounding


class Species(StrEnum):
    PREY = "prey"
    PREDATORS = "predators"


class LeadUp(Enum):
    """What leads up to the end of coexistence."""

    GROWING_SWINGS = auto()
    PREDATOR_DECLINE = auto()
    PREY_DECLINE = auto()
    UNBOUNDED_GROWTH = auto()
    OTHER = auto()  # a crash, or a wandering with no trend


@dataclass(frozen=True, kw_only=True)
class Extinction:
    species: Species
    time: float  # the first generation without it, or the very moment; 0 if it was never there
    below_threshold: bool = False  # some were left, but fewer than EXTNCT
    would_recover: bool = False  # with no threshold, they would have come back
    underflow: bool = False  # with an EXTNCT of 0, they grew too rare for the arithmetic


class Path(NamedTuple):
    """One member's densities, at each generation or at some moments."""

    times: Array
    states: Array  # [variable, time]

    def then(self, more: "Path") -> "Path":
        """This path, and another that starts from its end at a time of 0."""
        times = np.append(self.times[:-1], self.times[-1] + more.times)
        return Path(times, np.hstack([self.states[:, :-1], more.states]))


def path_to_last_loss(dynamics: Dynamics, start: Array, found: Attractor) -> Path:
    """The analysis keeps no early states, so those up to the last loss are worked out again."""
    last_loss = max(found.prey_lost or 0, found.predator_lost or 0)
    if found.fate is Fate.UNBOUNDED:
        last_loss = found.followed
    if dynamics.clock is Clock.GENERATIONS:
        return Path(np.arange(last_loss + 1), paths_from(dynamics, start, int(last_loss))[0])
    days = (1 + RETRACING_MARGIN) * last_loss
    every_step = steps_of(dynamics, start, days, tolerance=FOR_ONE.tolerance, most_steps=NO_LIMIT)
    steps = joined(list(every_step)).taken()
    kept = above_floor(dynamics, start)
    return Path(np.append([0, 0], steps.end), np.hstack([start, kept, steps.after]))


def extinctions_in(dynamics: Dynamics, path: Path, *, since: int = 0) -> list[Extinction]:
    """Every loss of a species along a path, in order.

    Causes are sought only after the place `since`, from which `dynamics` has been in force.
    """
    found = []
    for species, stocked in zip(Species, dynamics.stocked, strict=True):
        present = (_density_of(species, path.states) > 0) | stocked
        if not present[0]:
            found.append(Extinction(species=species, time=0))
        for place in (np.flatnonzero(present[:-1] & ~present[1:]) + 1).tolist():
            extinction = Extinction(species=species, time=path.times[place].item())
            prey_went_too = all_prey(path.states)[place] == 0
            if place > since and (species is Species.PREY or not prey_went_too):
                last_seen = path.times[place - 1].item(), path.states[:, [place - 1]]
                extinction = _with_cause(dynamics, *last_seen, extinction)
            found.append(extinction)
    return sorted(found, key=lambda extinction: extinction.time)


def _density_of(species: Species, state: Array) -> Array:
    """The prey lives on while either its active or its resting part does."""
    if species is Species.PREDATORS:
        return state[PREDATORS]
    return np.delete(state, PREDATORS, axis=0).max(axis=0)


def _with_cause(
    dynamics: Dynamics, time: float, state: Array, extinction: Extinction
) -> Extinction:
    """`state` is the last in which the species was seen, at this `time`."""
    if _density_of(extinction.species, state) < UNDERFLOWING:
        return replace(extinction, underflow=True)
    if dynamics.clock is Clock.DAYS:
        return _with_cause_in_flow(dynamics, time, state, extinction)
    threshold, densities = float(dynamics.floor), []
    for density in islice(_without_threshold(dynamics, state, extinction), RECOVERY_TIME):
        densities.append(density)
        if not 0 < densities[0] < threshold:  # none were born, or the user removed them at a pause
            return extinction
        if density >= RECOVERED * threshold:
            return replace(extinction, below_threshold=True, would_recover=True)
    recovers = False
    if len(densities) == RECOVERY_TIME:
        _, earlier, late = (third.max() for third in np.array_split(densities, 3))
        recovers = bool(late >= max(threshold, HOLDING * earlier))
    return replace(extinction, below_threshold=bool(densities), would_recover=recovers)


def _with_cause_in_flow(
    dynamics: Dynamics, time: float, state: Array, extinction: Extinction
) -> Extinction:
    """A flow never reaches 0 by itself, so the floor did it, unless a spray or bad luck did."""
    days = (1 + RETRACING_MARGIN) * extinction.time - time
    if _density_of(extinction.species, advance(dynamics, state, days)) > 0:
        return extinction
    caveats = dynamics.caveats()
    if caveats.noise or caveats.treatments:
        return replace(extinction, below_threshold=True)
    freed = steps_of(dynamics.with_floor(0.0), state, ENDLESS, tolerance=ROUGH, most_steps=NO_LIMIT)
    steps = unless_refused(lambda: joined(list(islice(freed, RECOVERY_TIME))))
    if isinstance(steps, Refusal):
        return replace(extinction, below_threshold=True)
    densities = _density_of(extinction.species, steps.after)
    rebound = densities > np.maximum(dynamics.floor, np.minimum.accumulate(densities) / HOLDING)
    return replace(extinction, below_threshold=True, would_recover=bool(rebound.any()))


def _without_threshold(dynamics: Dynamics, state: Array, extinction: Extinction) -> Iterator[float]:
    """The species' density from its fatal generation on, with no EXTNCT but in the same years."""
    moments = iterate(
        dynamics.with_floor(0.0),
        state,
        count(int(extinction.time) - 1),
        goes_on=may_change,
        luck=lambda time: dynamics.luck(time, histories=1),
    )
    next(moments)  # the start
    while isinstance(moment := unless_refused(lambda: next(moments, None)), Moment):
        yield _density_of(extinction.species, moment.state).item()


def lead_up_to(dynamics: Dynamics, path: Path, since: int = 0) -> LeadUp:
    """What leads up to the end of coexistence, from the place `since` of a path."""
    times, states = path.times[since:], path.states[:, since:]
    if dynamics.clock is Clock.DAYS:
        end = int(np.argmax(fate(dynamics, states) != Fate.BOTH))
        states = states[:, times.searchsorted(np.linspace(times[0], times[end], PATH_POINTS))]
    return lead_up_in(dynamics, states)


def lead_up_in(dynamics: Dynamics, path: Array) -> LeadUp:
    """The same, for states at even times."""
    fates = fate(dynamics, path)
    end = int(np.argmax(fates != Fate.BOTH))
    if end == 0:
        return LeadUp.OTHER
    prey, predators = all_prey(path)[:end], path[PREDATORS, :end]
    if fates[end] == Fate.PREY and _declines(predators):
        return LeadUp.PREDATOR_DECLINE
    if fates[end] in (Fate.NONE, Fate.PREDATORS) and _declines(prey):
        return LeadUp.PREY_DECLINE
    if _swings_grow(prey) and _swings_grow(predators):
        return LeadUp.GROWING_SWINGS
    return LeadUp.UNBOUNDED_GROWTH if fates[end] == Fate.UNBOUNDED else LeadUp.OTHER


def _swings_grow(densities: Array) -> bool:
    """Whether the rises and falls of ln(density) are larger in each third than in the last."""
    logs = logarithms(densities)
    moved = np.flatnonzero(np.abs(np.diff(logs)) > RIPPLE)
    rising = np.diff(logs)[moved] > 0
    turns = moved[1:][rising[1:] != rising[:-1]]
    swings = np.abs(np.diff(logs[turns]))
    if swings.size < FEWEST_SWINGS:
        return False
    sizes = np.array([third.mean() for third in np.array_split(swings, 3)])
    return bool((sizes[1:] > CLEAR_CHANGE * sizes[:-1]).all())


def _declines(densities: Array) -> bool:
    """Whether the peak is lower in each quarter than in the last."""
    if densities.size < SHORTEST_DECLINE:
        return False
    peaks = np.array([quarter.max() for quarter in np.array_split(densities, 4)])
    return bool((CLEAR_CHANGE * peaks[1:] < peaks[:-1]).all())
