"""The season of attacks, from which both species go on to the next generation."""

from collections.abc import Callable

from crawling.basics.numerics import Array
from crawling.population.adcom import adcom
from crawling.population.chcom import chcom
from crawling.population.parameters import System
from crawling.population.starve import survivors

# From TANO and P to the prey that escape attack, and the predators that follow: progeny, and
# adults that live on
Season = Callable[[Array, Array], tuple[Array, Array]]


def season_of(system: System) -> Season:
    """ADCOM, then CHCOM."""
    competition, response = system.competition, system.response

    def season(tano: Array, predators: Array) -> tuple[Array, Array]:
        attacks = adcom(competition, response, tano, predators)
        progeny = chcom(competition, response, tano, attacks)
        adults = competition.PSURV * survivors(competition, predators, attacks.DEBT)
        return attacks.left, progeny + adults

    return season
