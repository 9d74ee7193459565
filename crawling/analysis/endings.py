"""How coexistence ends: who dies out when, whether EXTNCT did it, and what led up to it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from functools import partial
from itertools import count, islice

import numpy as np

from crawling.analysis.refusals import Refusal, unless_refused
from crawling.basics.numerics import Array
from crawling.basics.progress import checkpoint
from crawling.population.generation import (
    Fate,
    Season,
    State,
    fate,
    generation,
    season_of,
    state_of,
    unbounded,
)
from crawling.population.noise import year_of
from crawling.population.parameters import System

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


class Ending(Enum):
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


def states_after(system: System, season: Season, start: State) -> Iterator[State]:
    """Each generation after `start`, with no noise. A cell that is unbounded stays as it is."""
    state, limit = start, system.response.limit
    while True:
        checkpoint()
        beyond = unbounded(state, limit)
        if beyond.any():
            within = State(*np.where(beyond, 0, state))
            after = generation(season, system.reproduction, within)
            state = State(*np.where(beyond, state, after))
        else:
            state = generation(season, system.reproduction, state)
        yield state


def paths_from(system: System, season: Season, start: State, generations: int) -> list[State]:
    """For each start, its densities from generation 0 on."""
    later = islice(states_after(system, season, start), generations)
    by_cell = np.array([start, *later]).transpose(2, 1, 0)
    return [State(*densities) for densities in by_cell]


def extinctions_in(system: System, path: State, *, since: int = 0) -> list[Extinction]:
    """Every loss of a species along a path, in order.

    Causes are sought only after the generation `since`, from which `system` has been in force.
    """
    found = []
    for species in Species:
        present = _density_of(species, path) > 0
        if not present[0]:
            found.append(Extinction(species=species, generation=0))
        for number in (np.flatnonzero(present[:-1] & ~present[1:]) + 1).tolist():
            extinction = Extinction(species=species, generation=number)
            prey_went_too = path.TANO[number] + path.DICHL[number] == 0
            if number > since and (species is Species.PREY or not prey_went_too):
                extinction = _with_cause(system, path, extinction)
            found.append(extinction)
    return sorted(found, key=lambda extinction: extinction.generation)


def _density_of(species: Species, state: State) -> Array:
    """The prey lives on while either its active or its resting part does."""
    return state.P if species is Species.PREDATORS else np.maximum(state.TANO, state.DICHL)


def _with_cause(system: System, path: State, extinction: Extinction) -> Extinction:
    if _density_of(extinction.species, path)[extinction.generation - 1] < UNDERFLOWING:
        return replace(extinction, underflow=True)
    threshold, densities = system.reproduction.EXTNCT, []
    for density in islice(_without_threshold(system, path, extinction), RECOVERY_TIME):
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


def _without_threshold(system: System, path: State, extinction: Extinction) -> Iterator[float]:
    """The species' density from its fatal generation on, with no EXTNCT but in the same years."""
    season, no_threshold = season_of(system), replace(system.reproduction, EXTNCT=0.0)
    state = state_of(*(densities[extinction.generation - 1] for densities in path))
    for number in count(extinction.generation):
        checkpoint()
        if fate(state, system.response.limit)[0] in (Fate.NONE, Fate.UNBOUNDED):
            return
        year = year_of(system.noise, number)
        after = unless_refused(partial(generation, season, no_threshold, state, year))
        if isinstance(after, Refusal):
            return
        state = after
        yield _density_of(extinction.species, state).item()


def ending_of(path: State, prey_limit: float) -> Ending:
    """What leads up to the first generation of a path in which the two do not coexist."""
    fates = fate(path, prey_limit)
    end = int(np.argmax(fates != Fate.BOTH))
    if end == 0:
        return Ending.OTHER
    prey, predators = path.TANO[:end] + path.DICHL[:end], path.P[:end]
    if fates[end] == Fate.PREY and _declines(predators):
        return Ending.PREDATOR_DECLINE
    if fates[end] == Fate.NONE and _declines(prey):
        return Ending.PREY_DECLINE
    if _swings_grow(prey) and _swings_grow(predators):
        return Ending.GROWING_SWINGS
    return Ending.UNBOUNDED_GROWTH if fates[end] == Fate.UNBOUNDED else Ending.OTHER


def _swings_grow(densities: Array) -> bool:
    """Whether the rises and falls of ln(density) are larger in each third than in the last."""
    logs = np.log(densities)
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
