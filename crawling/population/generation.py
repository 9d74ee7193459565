"""One generation of predators and prey."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.adcom import adcom
from crawling.population.chcom import chcom
from crawling.population.noise import Year
from crawling.population.parameters import Reproduction, System
from crawling.population.prep import prep
from crawling.population.starve import survivors

# From TANO and P to the prey that escape attack, and the predators that follow: progeny, and
# adults that live on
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
        progeny = chcom(competition, response, tano, attacks)
        adults = competition.PSURV * survivors(competition, predators, attacks.DEBT)
        return attacks.left, progeny + adults

    return season


def generation(
    season: Season, reproduction: Reproduction, state: State, year: Year | None = None
) -> State:
    """The season of attacks, PREP on the survivors, harvest, stocking, and extinction of the rare.

    A `year` multiplies the progeny of both species, before extinction is judged.
    """
    left, prog = season(state.TANO, state.P)
    luck: Array | float = 1.0
    if year:
        luck, prog = year.prey, prog * year.predators
    tano, dicht = prep(reproduction, left, state.DICHL, before=state.TANO, luck=luck)
    tano = (tano + reproduction.NSURV * left) * (1 - reproduction.NCULL) + reproduction.NADD
    prog = prog * (1 - reproduction.PCULL) + reproduction.PADD
    prey_floor, predator_floor = floors(reproduction)
    return State(
        TANO=np.where(tano < prey_floor, 0.0, tano),
        P=np.where(prog < predator_floor, 0.0, prog),
        DICHL=np.where(dicht < prey_floor, 0.0, dicht),
    )


def floors(reproduction: Reproduction) -> tuple[Array | float, Array | float]:
    """The densities below which prey, and predators, are extinct. A stocked species never is."""
    extinct = reproduction.EXTNCT
    return extinct * (reproduction.NADD == 0), extinct * (reproduction.PADD == 0)
