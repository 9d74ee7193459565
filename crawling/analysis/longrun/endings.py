"""How coexistence ends: who dies out when, whether EXTNCT did it, and what led up to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from itertools import count, islice

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.refusals import unless_refused
from crawling.dynamics.growth import logarithms
from crawling.dynamics.interface import (
    PREDATORS,
    Dynamics,
    Fate,
    all_prey,
    fate,
)
from crawling.dynamics.iterate import (
    Moment,
    iterate,
    may_change,
)

RECOVERY_TIME = 300  # generations that a species is given to recover, with no EXTNCT
RECOVERED = 1000  # times EXTNCT: more than the wobble of a population that is still declining
HOLDING = 0.99  # a peak that is this share of the one a hundred generations before is no decline
FEWEST_SWINGS = 3  # rises and falls, for a claim that they grow
SHORTEST_DECLINE = 12  # generations; anything quicker is a crash
CLEAR_CHANGE = 1.1  # the ratio between successive parts of a path that counts as a trend
UNDERFLOWING = 1e-100  # per m²: a population so rare can only reach 0 by rounding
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
    generation: int  # the first without it; 0 if it was never there
    below_threshold: bool = False  # some were left, but fewer than EXTNCT
    would_recover: bool = False  # with no threshold, they would have come back
    underflow: bool = False  # with an EXTNCT of 0, they grew too rare for the arithmetic


def extinctions_in(dynamics: Dynamics, path: Array, *, since: int = 0) -> list[Extinction]:
    """Every loss of a species along a path [variable, time], in order.

    Causes are sought only after the generation `since`, from which `dynamics` has been in force.
    """
    found = []
    for species, stocked in zip(Species, dynamics.stocked, strict=True):
        present = (_density_of(species, path) > 0) | stocked
        if not present[0]:
            found.append(Extinction(species=species, generation=0))
        for number in (np.flatnonzero(present[:-1] & ~present[1:]) + 1).tolist():
            extinction = Extinction(species=species, generation=number)
            prey_went_too = all_prey(path)[number] == 0
            if number > since and (species is Species.PREY or not prey_went_too):
                extinction = _with_cause(dynamics, path, extinction)
            found.append(extinction)
    return sorted(found, key=lambda extinction: extinction.generation)


def _density_of(species: Species, state: Array) -> Array:
    """The prey lives on while either its active or its resting part does."""
    if species is Species.PREDATORS:
        return state[PREDATORS]
    return np.delete(state, PREDATORS, axis=0).max(axis=0)


def _with_cause(dynamics: Dynamics, path: Array, extinction: Extinction) -> Extinction:
    if _density_of(extinction.species, path)[extinction.generation - 1] < UNDERFLOWING:
        return replace(extinction, underflow=True)
    threshold, densities = float(dynamics.floor), []
    for density in islice(_without_threshold(dynamics, path, extinction), RECOVERY_TIME):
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


def _without_threshold(dynamics: Dynamics, path: Array, extinction: Extinction) -> Iterator[float]:
    """The species' density from its fatal generation on, with no EXTNCT but in the same years."""
    before = extinction.generation - 1
    moments = iterate(
        dynamics.with_floor(0.0),
        path[:, [before]],
        count(before),
        goes_on=may_change,
        luck=lambda time: dynamics.luck(time, histories=1),
    )
    next(moments)  # the start
    while isinstance(moment := unless_refused(lambda: next(moments, None)), Moment):
        yield _density_of(extinction.species, moment.state).item()


def ending_of(dynamics: Dynamics, path: Array) -> LeadUp:
    """What leads up to the first generation of a path in which the two do not coexist."""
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
