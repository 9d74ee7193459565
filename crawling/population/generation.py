"""One generation of predators and prey, and what becomes of them after many."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array, Mask
from crawling.dynamics.interface import Fate as Fate
from crawling.population.adcom import adcom
from crawling.population.chcom import chcom
from crawling.population.noise import Year
from crawling.population.parameters import Reproduction, System
from crawling.population.prep import prep

# From TANO and P to the prey that escape attack, and the predator's progeny
Season = Callable[[Array, Array], tuple[Array, Array]]


class State(NamedTuple):
    """The densities of prey, predators and prey in diapause, in each of some cells."""

    TANO: Array
    P: Array
    DICHL: Array


def state_of(tano: float, predators: float, dichl: float = 0.0) -> State:
    """The state of a single cell."""
    return State(*np.array([[tano], [predators], [dichl]], dtype=float))


def season_of(system: System) -> Season:
    """ADCOM, then CHCOM."""
    competition, response = system.competition, system.response

    def season(tano: Array, predators: Array) -> tuple[Array, Array]:
        attacks = adcom(competition, response, tano, predators)
        return attacks.left, chcom(competition, response, tano, attacks)

    return season


def generation(
    season: Season, reproduction: Reproduction, state: State, year: Year | None = None
) -> State:
    """The season of attacks, then PREP on the survivors, then extinction of what is too rare.

    A `year` multiplies the progeny of both species, before extinction is judged.
    """
    left, prog = season(state.TANO, state.P)
    luck: Array | float = 1.0
    if year:
        luck, prog = year.prey, prog * year.predators
    tano, dicht = prep(reproduction, left, state.DICHL, before=state.TANO, luck=luck)
    return State(*(np.where(each < reproduction.EXTNCT, 0.0, each) for each in (tano, prog, dicht)))


def unbounded(state: State, prey_limit: float) -> Mask:
    """Which cells have a population past every bound, or prey past what the model can take."""
    return (prey_limit < state.TANO) | (np.maximum(state.P, state.DICHL) > DENSITY_LIMIT)


def fate(state: State, prey_limit: float) -> np.ndarray:
    """The Fate of each cell. Predators with no prey left are doomed, so they do not count."""
    prey = (state.TANO > 0) | (state.DICHL > 0)
    both = prey & (state.P > 0)
    species = np.add(prey, both, dtype=np.uint8)  # NONE, PREY and BOTH are counts of species
    return np.where(unbounded(state, prey_limit), np.uint8(Fate.UNBOUNDED), species)
