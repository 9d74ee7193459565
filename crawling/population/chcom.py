"""CHCOM: the predator's progeny, which compete for the host that they were laid in."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.adcom import Attacks, attacks_per_prey, log_unattacked
from crawling.population.parameters import Competition
from crawling.responses.model import Response


def chcom(c: Competition, response: Response, tano: Array, attacks: Attacks) -> Array:
    """PROG, the density of adult predators in the next generation."""
    if c.DISC > 0:
        return c.SPR * attacks.TANHA  # eq. 35
    cap = capacity(c, response, tano)
    within, crowded = egg_counts(c, attacks_per_prey(attacks.ANA, tano), np.floor(cap))
    return c.SPR * tano * (within + (1 - c.SCRA) * cap * crowded)  # eq. 32


def capacity(c: Competition, response: Response, tano: Array) -> Array:
    """CAP: a host supports progeny in proportion to how much of it is eaten."""
    return c.CAPA * (1 - response.waste(tano))


def egg_counts(c: Competition, mean: Array, most: Array) -> tuple[Array, Array]:
    """The two sums of eq. 32: Σ X·P(X) up to `most` eggs, and Σ P(X) beyond.

    X·P(X) is the mean times a negative binomial of dispersion AK + 1, so both sums are tails of
    known distributions. That replaces the recurrence of eq. 33, whatever the capacity.
    """
    ak = c.AK
    if most.max(initial=0) <= 1:  # the usual case needs only P(0) and P(1)
        log_none = log_unattacked(c, mean)
        single = most * mean * np.exp(log_none) / (1 + mean / ak)
        return single, np.maximum(-np.expm1(log_none) - single, 0)
    from scipy.special import betainc, gammainc, gammaincc

    some = np.maximum(most, 1)
    if ak > 1e10:  # Poisson, to ten digits
        below, beyond = gammaincc(some, mean), gammainc(most + 1, mean)
    else:
        hit, miss = mean / (ak + mean), ak / (ak + mean)

        def tail(a: Array | float, b: Array | float, lower: bool) -> Array:
            # Use whichever of the two complementary chances is the small, accurate one.
            small = hit < miss
            part = betainc(np.where(small, a, b), np.where(small, b, a), np.minimum(hit, miss))
            return np.where(small == lower, part, 1 - part)

        below, beyond = tail(some, ak + 1, lower=False), tail(most + 1, ak, lower=True)
    return np.where(most >= 1, mean * below, 0), beyond
