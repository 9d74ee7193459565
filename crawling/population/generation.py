"""One generation of predators and prey, and what becomes of them after many."""

from collections.abc import Callable
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array, Mask
from crawling.population.adcom import adcom
from crawling.population.chcom import chcom
from crawling.population.parameters import Reproduction, System
from crawling.population.prep import prep

# From TANO and P to the prey that escape attack, and the predator's progeny
Season = Callable[[Array, Array], tuple[Array, Array]]


class State(NamedTuple):
    TANO: Array
    P: Array
    DICHL: Array


class Fate(IntEnum):
    NONE = 0
    PREY = 1
    BOTH = 2
    UNBOUNDED = 3


def state_of(tano: float, p: float, dichl: float = 0.0) -> State:
    return State(*np.array([[tano], [p], [dichl]], dtype=float))


def season_of(system: System) -> Season:
    """ADCOM, then CHCOM."""
    c, response = system.competition, system.response

    def season(tano: Array, p: Array) -> tuple[Array, Array]:
        attacks = adcom(c, response, tano, p)
        return attacks.left, chcom(c, response, tano, attacks)

    return season


def generation(season: Season, r: Reproduction, state: State) -> State:
    """The season of attacks, then PREP on the survivors, then extinction of what is too rare."""
    left, prog = season(state.TANO, state.P)
    tano, dicht = prep(r, left, state.DICHL)
    return State(*(each * (each >= r.EXTNCT) for each in (tano, prog, dicht)))


def unbounded(state: State, prey_limit: float) -> Mask:
    return (prey_limit < state.TANO) | (np.maximum(state.P, state.DICHL) > DENSITY_LIMIT)


def fate(state: State, prey_limit: float) -> np.ndarray:
    """The Fate of each state. Predators with no prey left are doomed, so they do not count."""
    prey = (state.TANO > 0) | (state.DICHL > 0)
    alive = prey.astype(np.uint8) + (prey & (state.P > 0))
    return np.where(unbounded(state, prey_limit), np.uint8(Fate.UNBOUNDED), alive)
