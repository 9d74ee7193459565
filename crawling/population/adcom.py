"""ADCOM: the attacks of a whole generation of adult predators, which compete for the prey."""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.parameters import Competition
from crawling.population.starve import starve, survivors
from crawling.responses.model import Response

BLOCK = 1 << 17  # most array elements over steps and cells together: they stay in the cache


class Attacks(NamedTuple):
    ANA: Array  # attacks per m²
    TANHA: Array  # prey attacked per m²
    left: Array  # TANO − TANHA, which keeps its digits when nearly all are attacked
    DEBT: Array
    T: Array  # days in the last step
    BUC: Array  # prey attacked in the last step


class _Done(NamedTuple):
    """The state after the steps that ran their full length."""

    steps: Array
    ana: Array  # per original prey
    days: Array
    debt: Array


def adcom(c: Competition, response: Response, tano: Array, p: Array) -> Attacks:
    """Attacks over TAG days. `tano` and `p` have as many dimensions, and broadcast together."""
    zeros = np.zeros(np.broadcast_shapes(tano.shape, p.shape))
    starving = c.DISC > 0 and c.HDIE > 0 and response.gut is not None
    done = _Done(zeros, zeros, zeros, zeros)
    if c.DISC > 0:  # B; without discrimination (C) there is only the last step
        # A step that never ends, because there are no attacks, takes an infinite or NaN time.
        with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
            done = (_starving_steps if starving else _fed_steps)(c, response, tano, p, done)

    # B3: the last step takes the time that remains
    density = tano * (1 - done.steps * c.STEP) if c.DISC > 0 else tano
    days = np.maximum(c.TAG - done.days, 0)
    ana = np.where(density > 0, response.rate(density), 0) * days * survivors(c, p, done.debt)
    log_missed = log_unattacked(c, attacks_per_prey(ana, density))
    buc = -density * np.expm1(log_missed)  # eq. 30
    debt = done.debt
    if starving and response.gut:
        debt = starve(c, debt, days, response.gut(density))
    tanha = np.minimum(tano * (done.steps * c.STEP) + buc, tano)
    return Attacks(tano * done.ana + ana, tanha, density * np.exp(log_missed), debt, days, buc)


def attacks_per_prey(ana: Array, tano: Array) -> Array:
    with np.errstate(over="ignore"):
        return np.minimum(ana / np.where(tano > 0, tano, 1), 1e250)


def log_unattacked(c: Competition, mean: Array) -> Array:
    """ln P(0): the zero class of the negative binomial (eq. 34)."""
    return -mean if math.isinf(c.AK) else -c.AK * np.log1p(mean / c.AK)


def attacks_needed(c: Competition, log_drop: Array) -> Array:
    """The attacks per prey that leave exp(−log_drop) of them unattacked: eq. 30 turned round."""
    return log_drop if math.isinf(c.AK) else c.AK * np.expm1(np.minimum(log_drop / c.AK, 500))


@lru_cache(maxsize=4)
def _steps(c: Competition) -> tuple[Array, Array]:
    """The share of the prey left as each full step begins, and its attacks per original prey.

    Each removes STEP of the original prey, so all the densities are known in advance. They go on
    while more than STEP is left (B8).
    """
    share = 1 - np.arange(math.ceil(1 / c.STEP - 1e-9) - 1) * c.STEP
    return share, share * attacks_needed(c, -np.log1p(-c.STEP / share))


def _blocks(
    c: Competition, response: Response, tano: Array, cells: int
) -> Iterator[tuple[Array, Array, Array]]:
    """The steps, a block at a time: the density, attacks per original prey and T·P (eq. 31)."""
    shares, anas = (each.reshape(-1, *[1] * tano.ndim) for each in _steps(c))
    # Most seasons end early, so few steps at a time save work, unless there is little to save.
    size = max(25, shares.size // 4, 4000 // max(cells, 1) if response.cheap else 0)
    size = max(min(size, BLOCK // max(cells, 1)), 1)
    for first in range(0, shares.size, size):
        density, ana = tano * shares[first : first + size], anas[first : first + size]
        yield density, ana, tano * ana / response.rate(density)


def _fed_steps(c: Competition, response: Response, tano: Array, p: Array, done: _Done) -> _Done:
    """With a constant P, a step is full if the predator-days up to its end are within P·TAG."""
    available = p * c.TAG
    steps = done.steps.astype(np.intp)
    ana, used = done.ana, done.days
    ana_total, total = np.zeros((1,) * (tano.ndim + 1)), np.zeros((1, *tano.shape))
    for _, step_ana, effort in _blocks(c, response, tano, steps.size):
        # Summing on from the last total keeps the rounding the same for any size of block.
        total = np.cumsum(np.concatenate([total[-1:], effort]), axis=0)
        ana_total = np.cumsum(np.concatenate([ana_total[-1:], step_ana]), axis=0)
        full = (total[1:] < available).sum(axis=0)
        steps = steps + full
        used = np.where(full, np.take_along_axis(total, full[None], axis=0)[0], used)
        ana = np.where(full, ana_total.ravel()[full], ana)
        if full.max(initial=0) < len(effort):
            break
    return _Done(steps.astype(float), ana, np.where(steps, used / p, 0), done.debt)


def _starving_steps(
    c: Competition, response: Response, tano: Array, p: Array, done: _Done
) -> _Done:
    """Each step's hunger kills some predators (B7), which lengthens the steps that follow."""
    assert response.gut
    steps, ana, days, debt = done
    going = np.ones(steps.shape, dtype=bool)
    for density, step_ana, efforts in _blocks(c, response, tano, tano.size):
        for gut, attacks, effort in zip(response.gut(density), step_ana, efforts, strict=True):
            t = effort / survivors(c, p, debt)
            going &= days + t < c.TAG
            if not going.any():
                return _Done(steps, ana, days, debt)
            t = np.where(going, t, 0)
            steps, ana, days = steps + going, ana + going * attacks, days + t
            debt = starve(c, debt, t, gut)
    return _Done(steps, ana, days, debt)
