"""ADCOM: the attacks of a whole generation of adult predators, which compete for the prey."""

from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.dispersion import attacks_per_prey, log_unattacked
from crawling.population.exact_season import exact_season
from crawling.population.parameters import Competition
from crawling.population.refuge import exposed
from crawling.population.starve import can_starve, starve, survivors
from crawling.population.steps import attacks_in, full_steps
from crawling.responses.response import Response


class Attacks(NamedTuple):
    """What one season of attacks comes to."""

    P: Array  # predators per m² as it began
    ANA: Array  # attacks per m²
    TANHA: Array  # prey attacked per m²
    left: Array  # TANO − TANHA, which keeps its digits when nearly all are attacked
    DEBT: Array  # the predators' food debt, in g·day
    T: Array  # days in the last step
    BUC: Array  # prey attacked per m² in the last step


def adcom(competition: Competition, response: Response, tano: Array, predators: Array) -> Attacks:
    """The attacks over TAG days, from densities of prey and predators that broadcast together."""
    at_risk = exposed(competition, tano)
    season = _in_steps if competition.STEP else _exactly
    if competition.DISC <= 0:
        season = _without_discrimination
    attacks = season(competition, response, at_risk, predators)
    return attacks._replace(left=attacks.left + (tano - at_risk))


def _in_steps(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> Attacks:
    """B: each step removes the share STEP of the prey."""
    done = full_steps(competition, response, tano, predators)
    share_attacked = done.steps * competition.STEP

    # B3: the last step takes the time that remains
    density = tano * (1 - share_attacked)
    days = np.maximum(competition.TAG - done.days, 0)
    alive = survivors(competition, predators, done.debt)
    attacks, attacked, left = _one_step(competition, response, density, alive, days)
    debt = done.debt
    if can_starve(competition, response):
        _, gut = response.rate_and_gut(density, alive)
        debt = starve(competition, debt, days, gut)
    return Attacks(
        P=predators,
        ANA=tano * attacks_in(competition, done.steps) + attacks,
        TANHA=np.minimum(tano * share_attacked + attacked, tano),
        left=left,
        DEBT=debt,
        T=days,
        BUC=attacked,
    )


def _exactly(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> Attacks:
    """The limit of short steps, in which no attack is wasted on a prey that is already taken."""
    fall, debt = exact_season(competition, response, tano, predators)
    attacked = -tano * np.expm1(-fall)
    return Attacks(
        P=predators,
        ANA=attacked,
        TANHA=attacked,
        left=tano * np.exp(-fall),
        DEBT=debt,
        T=np.full(fall.shape, competition.TAG),
        BUC=attacked,
    )


def _without_discrimination(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> Attacks:
    """C: prey already attacked are attacked again, so the density holds and one step serves."""
    attacks, attacked, left = _one_step(competition, response, tano, predators, competition.TAG)
    return Attacks(
        P=predators,
        ANA=attacks,
        TANHA=attacked,
        left=left,
        DEBT=np.zeros(attacks.shape),
        T=np.full(attacks.shape, competition.TAG),
        BUC=attacked,
    )


def _one_step(
    competition: Competition,
    response: Response,
    density: Array,
    predators: Array,
    days: Array | float,
) -> tuple[Array, Array, Array]:
    """The attacks (eq. 29), the prey attacked (eq. 30) and the prey missed, each per m²."""
    rate = rate_where_hunting(response, density, predators)
    attacks = np.where(density > 0, rate, 0) * days * predators
    log_missed = log_unattacked(competition, attacks_per_prey(attacks, density))
    return attacks, -density * np.expm1(log_missed), density * np.exp(log_missed)


def rate_where_hunting(response: Response, density: Array, predators: Array) -> Array:
    """A. Where there are no predators it does not matter, and a formula such as N/P has none."""
    if not response.sees_predators or predators.all():
        return response.rate(density, predators)
    density, predators = np.broadcast_arrays(density, predators)
    hunting, rates = predators > 0, np.zeros(density.shape)
    if hunting.any():
        rates[hunting] = response.some(hunting).rate(density[hunting], predators[hunting])
    return rates
