"""ADCOM: the attacks of a whole generation of adult predators, which compete for the prey."""

from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.dispersion import attacks_needed, attacks_per_prey, log_unattacked
from crawling.population.parameters import Competition
from crawling.population.starve import can_starve, starve, survivors
from crawling.population.steps import full_steps
from crawling.responses.model import Response

__all__ = ["Attacks", "adcom", "attacks_needed"]


class Attacks(NamedTuple):
    """What one season of attacks comes to."""

    ANA: Array  # attacks per m²
    TANHA: Array  # prey attacked per m²
    left: Array  # TANO − TANHA, which keeps its digits when nearly all are attacked
    DEBT: Array  # the predators' food debt, in g·day
    T: Array  # days in the last step
    BUC: Array  # prey attacked per m² in the last step


def adcom(competition: Competition, response: Response, tano: Array, predators: Array) -> Attacks:
    """The attacks over TAG days, from densities of prey and predators that broadcast together."""
    done = full_steps(competition, response, tano, predators)
    share_attacked = done.steps * competition.STEP

    # B3: the last step takes the time that remains. Without discrimination (C) it is the only one.
    density = tano * (1 - share_attacked) if competition.DISC > 0 else tano
    days = np.maximum(competition.TAG - done.days, 0)
    alive = survivors(competition, predators, done.debt)
    attacks = np.where(density > 0, response.rate(density), 0) * days * alive  # eq. 29
    log_missed = log_unattacked(competition, attacks_per_prey(attacks, density))
    attacked = -density * np.expm1(log_missed)  # eq. 30
    debt = done.debt
    if can_starve(competition, response):
        assert response.gut
        debt = starve(competition, debt, days, response.gut(density))
    return Attacks(
        ANA=tano * done.attacks + attacks,
        TANHA=np.minimum(tano * share_attacked + attacked, tano),
        left=density * np.exp(log_missed),
        DEBT=debt,
        T=days,
        BUC=attacked,
    )
