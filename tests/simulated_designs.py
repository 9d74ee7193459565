"""Simulated studies that are not independent counts. None of this uses the program."""

from functools import cache

import numpy as np
from scipy.integrate import solve_ivp
from simulated import DAYS, OFFERED, SA, TH, lost, most_likely, share_eaten

DENSITIES = np.unique(OFFERED)
DEATHS, DEATHS_SLOPE = 0.6, 0.1  # per day at 17.5 °C, and the change in its log for each degree
GROWTH = 1.6  # per day


def animals(random, count, sd, *, name="", times=2, factors=None, sa=SA):
    """Each is tried so many times at every density. `sd` is that of ln SA and ln TH among them."""
    if factors is None:
        factors = np.exp(sd * random.normal(size=(2, count)))
    animal = np.arange(count).repeat(times * DENSITIES.size)
    offered = np.tile(DENSITIES, times * count)
    share = share_eaten(offered, sa=sa * factors[0, animal], th=TH * factors[1, animal])
    return {
        "density": offered,
        "eaten": lost(random, offered, share),
        "days": np.full(offered.size, DAYS),
        "individual": np.array([f"{name}{number}" for number in animal]),
    }


@cache
def average_animal(sd):
    """The SA and TH that endless such animals would give, by Gauss–Hermite quadrature."""
    nodes, weights = np.polynomial.hermite_e.hermegauss(7)
    factor, weights = np.exp(sd * nodes), weights / weights.sum()
    shares = share_eaten(DENSITIES[:, None, None], sa=SA * factor[:, None], th=TH * factor)
    mean = shares @ weights @ weights

    def loglik(sa, th):
        share = share_eaten(DENSITIES, sa=sa, th=th)
        return DENSITIES @ (mean * np.log(share) + (1 - mean) * np.log1p(-share))

    return most_likely(loglik, [SA, TH])[0]


def recounted(random, *, jars=3, sd=0.0):
    """So many jars at each density, each counted three times, with running totals."""
    offered = DENSITIES.repeat(jars)
    sa, th = np.array([[SA], [TH]]) * np.exp(sd * random.normal(size=(2, offered.size)))
    left, totals = offered, []
    for _ in range(3):
        share = share_eaten(np.maximum(left, 1), sa=sa, th=th, effort=DAYS / 3)
        left = left - lost(random, left, share)
        totals.append(offered - left)
    return {
        "jar": np.tile(np.arange(offered.size), 3),
        "days": (DAYS / 3 * np.arange(1, 4)).repeat(offered.size),
        "density": np.tile(offered, 3),
        "eaten": np.concatenate(totals),
    }


def amounts(random, *, cv=0.2, zeros=0.0, replaced=False, th=TH):
    """Gamma amounts, of which a share `zeros` are 0 with no change in the mean."""
    offered = OFFERED.astype(float)
    if replaced:
        mean = DAYS * SA * offered / (1 + SA * th * offered)
    else:  # a shorter trial, so that an amount hardly ever exceeds what was offered
        mean = offered * share_eaten(offered, th=th, effort=DAYS / 4)
    eaten = random.gamma(1 / cv**2, mean * cv**2) * (random.random(mean.size) > zeros) / (1 - zeros)
    return {
        "density": offered,
        "eaten": eaten if replaced else np.minimum(eaten, offered),
        "days": np.full(offered.size, DAYS if replaced else DAYS / 4),
    }


def share_left(offered, predators, *, increase, sa=SA, th=TH):
    """Of prey whose own rate of increase may be negative, by SciPy's integrator."""

    def change(_, logs):
        return increase - predators * sa / (1 + sa * th * np.exp(logs))

    logs = solve_ivp(change, (0, DAYS), np.log(offered), rtol=1e-9, atol=1e-9).y[:, -1]
    return np.exp(logs) / offered


def warm_controls(random, *, deaths_slope=DEATHS_SLOPE, sa_slope=0.0):
    """At four temperatures, three trials and two controls at each density."""
    warmth = np.repeat([10, 15, 20, 25], 30)
    offered, predators = np.tile(DENSITIES, 20), np.tile(np.repeat([1, 1, 1, 0, 0], 6), 4)
    deaths, sa = (
        DEATHS * np.exp(deaths_slope * (warmth - 17.5)),
        SA * np.exp(sa_slope * (warmth - 17.5)),
    )
    eaten = lost(random, offered, 1 - share_left(offered, predators, increase=-deaths, sa=sa))
    return {"density": offered, "eaten": eaten, "predators": predators, "days": DAYS, "T": warmth}


def growing(random, *, sd=0.1, times=3):
    """Prey that multiply, with as many controls as trials, and lognormal errors in those left."""
    offered = np.tile(4.0 * DENSITIES, 2 * times)
    predators = np.repeat([1, 0], times * DENSITIES.size)
    left = offered * share_left(offered, predators, increase=GROWTH)
    return {
        "density": offered,
        "alive": left * np.exp(sd * random.normal(size=left.size)),
        "predators": predators,
        "days": np.full(offered.size, DAYS),
    }


def regular_feeders(random, *, th=2 * TH, offered=OFFERED):
    """Each prey is found after a random search, and then takes a fixed time to handle."""
    left = offered[:, None] - np.arange(offered.max())
    searches = random.exponential(size=left.shape) / (2 * SA * np.maximum(left, 1))
    caught = np.cumsum(searches + th, axis=1) - th
    eaten = ((caught < DAYS) & (left > 0)).sum(axis=1)
    return {"density": offered, "eaten": eaten, "days": np.full(offered.size, DAYS)}


def evenly_eaten(random):
    """Counts with Rogers' mean and a third of the binomial variance: two prey in three are sure."""
    offered = 3 * OFFERED
    mean = offered * share_eaten(offered)
    sure = np.floor(2 * mean / 3 + random.random(mean.size)).astype(int)
    eaten = np.minimum(sure + lost(random, offered // 3, mean / offered), offered)
    return {"density": offered, "eaten": eaten, "days": np.full(offered.size, DAYS)}
