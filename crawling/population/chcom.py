"""CHCOM: the predator's progeny, which compete for the host that they were laid in."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.adcom import Attacks
from crawling.population.dispersion import attacks_per_prey, log_unattacked
from crawling.population.parameters import Competition
from crawling.population.refuge import exposed
from crawling.responses.response import Response

POISSON_AK = 1e10  # above it, the negative binomial is Poisson's distribution to ten digits


def chcom(competition: Competition, response: Response, tano: Array, attacks: Attacks) -> Array:
    """PROG, the density of adult predators in the next generation."""
    if competition.DISC > 0:
        return competition.SPR * attacks.TANHA  # eq. 35
    tano = exposed(competition, tano)
    cap = capacity(competition, response, tano, attacks.P)
    mean_eggs = attacks_per_prey(attacks.ANA, tano)
    supported, crowded = egg_counts(competition, mean_eggs, np.floor(cap))
    per_host = supported + (1 - competition.SCRA) * cap * crowded
    return competition.SPR * tano * per_host  # eq. 32


def capacity(competition: Competition, response: Response, tano: Array, predators: Array) -> Array:
    """CAP: a host supports progeny in proportion to how much of it is eaten."""
    return competition.CAPA * (1 - response.waste(tano, predators))


def egg_counts(competition: Competition, mean: Array, most: Array) -> tuple[Array, Array]:
    """The two sums of eq. 32: Σ X·P(X) up to `most` eggs, and Σ P(X) beyond.

    X·P(X) is the mean times a negative binomial of dispersion AK + 1, so both sums are tails of
    known distributions. That replaces the recurrence of eq. 33, whatever the capacity.
    """
    ak = competition.AK
    if most.max(initial=0) <= 1:  # the usual case needs only P(0) and P(1)
        log_none = log_unattacked(competition, mean)
        single = most * mean * np.exp(log_none) / (1 + mean / ak)
        return single, np.maximum(-np.expm1(log_none) - single, 0)

    from scipy.special import gammainc, gammaincc

    at_least_one = np.maximum(most, 1)
    if np.all(ak > POISSON_AK):
        below, beyond = gammaincc(at_least_one, mean), gammainc(most + 1, mean)
    else:
        hit, miss = mean / (ak + mean), ak / (ak + mean)
        below = _incomplete_beta(ak + 1, at_least_one, miss, hit)
        beyond = _incomplete_beta(most + 1, ak, hit, miss)
    return np.where(most >= 1, mean * below, 0), beyond


def _incomplete_beta(
    first: Array | float, second: Array | float, chance: Array, complement: Array
) -> Array:
    """The regularised function at `chance`, from whichever of it and 1 − it is the accurate one."""
    from scipy.special import betainc

    small = chance < complement
    tail = betainc(
        np.where(small, first, second),
        np.where(small, second, first),
        np.minimum(chance, complement),
    )
    return np.where(small, tail, 1 - tail)
