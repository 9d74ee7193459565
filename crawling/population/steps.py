"""ADCOM's steps (B), for predators that never attack a prey twice.

Each step removes the share STEP of the original prey, and lasts as long as that takes (eq. 31).
The densities of all the steps are therefore known in advance, and many are worked at once.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array
from crawling.population.dispersion import attacks_needed
from crawling.population.parameters import Competition
from crawling.population.starve import can_starve, starve, survivors
from crawling.responses.model import Response

MOST_AT_ONCE = 1 << 17  # steps times cells: so many stay in the processor's cache
FEW_AT_ONCE = 4000  # steps times cells: fewer than this take hardly less time
FEWEST_STEPS = 25  # most seasons end early, so the steps come in blocks of about this many


class FullSteps(NamedTuple):
    """The state after the steps that ran their full length."""

    steps: Array
    attacks: Array  # per original prey
    days: Array
    debt: Array


def full_steps(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> FullSteps:
    """The steps that end within TAG days. There are none without discrimination."""
    zeros = np.zeros(np.broadcast_shapes(tano.shape, predators.shape))
    none = FullSteps(steps=zeros, attacks=zeros, days=zeros, debt=zeros)
    if competition.DISC <= 0:
        return none
    take_steps = _starving_steps if can_starve(competition, response) else _fed_steps
    # A step that never ends, because there are no attacks, takes an infinite or NaN time.
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        return take_steps(competition, response, tano, predators, none)


@lru_cache(maxsize=4)
def _plan(competition: Competition) -> tuple[Array, Array]:
    """The share of the prey left as each full step begins, and its attacks per original prey.

    The steps go on while more than STEP is left (B8).
    """
    step = competition.STEP
    shares = 1 - np.arange(math.ceil(1 / step - 1e-9) - 1) * step
    return shares, shares * attacks_needed(competition, -np.log1p(-step / shares))


def _blocks(
    competition: Competition, response: Response, tano: Array, cells: int
) -> Iterator[tuple[Array, Array, Array]]:
    """The steps, a block at a time: the density, attacks per original prey and T·P (eq. 31)."""
    shares, attacks = (each.reshape(-1, *[1] * tano.ndim) for each in _plan(competition))
    cells = max(cells, 1)
    size = max(FEWEST_STEPS, shares.size // 4, FEW_AT_ONCE // cells if response.cheap else 0)
    size = max(min(size, MOST_AT_ONCE // cells), 1)
    for first in range(0, shares.size, size):
        block = slice(first, first + size)
        density = tano * shares[block]
        yield density, attacks[block], tano * attacks[block] / response.rate(density)


def _fed_steps(
    competition: Competition, response: Response, tano: Array, predators: Array, done: FullSteps
) -> FullSteps:
    """With a constant P, a step is full if the predator-days up to its end are within P·TAG."""
    available = predators * competition.TAG
    steps = done.steps.astype(np.intp)
    attacks, used = done.attacks, done.days
    attack_totals, totals = np.zeros((1,) * (tano.ndim + 1)), np.zeros((1, *tano.shape))
    for _, step_attacks, efforts in _blocks(competition, response, tano, steps.size):
        # Summing on from the last total keeps the rounding the same for any size of block.
        totals = np.cumsum(np.concatenate([totals[-1:], efforts]), axis=0)
        attack_totals = np.cumsum(np.concatenate([attack_totals[-1:], step_attacks]), axis=0)
        full = (totals[1:] < available).sum(axis=0)
        steps = steps + full
        used = np.where(full, np.take_along_axis(totals, full[None], axis=0)[0], used)
        attacks = np.where(full, attack_totals.ravel()[full], attacks)
        if full.max(initial=0) < len(efforts):
            break
    days = np.where(steps, used / predators, 0)
    return FullSteps(steps=steps.astype(float), attacks=attacks, days=days, debt=done.debt)


def _starving_steps(
    competition: Competition, response: Response, tano: Array, predators: Array, done: FullSteps
) -> FullSteps:
    """Each step's hunger kills some predators (B7), which lengthens the steps that follow."""
    assert response.gut
    going = np.ones(done.steps.shape, dtype=bool)
    for density, step_attacks, efforts in _blocks(competition, response, tano, tano.size):
        for gut, attacks, effort in zip(response.gut(density), step_attacks, efforts, strict=True):
            length = effort / survivors(competition, predators, done.debt)
            going &= done.days + length < competition.TAG
            if not going.any():
                return done
            length = np.where(going, length, 0)
            done = FullSteps(
                steps=np.where(going, done.steps + 1, done.steps),
                attacks=np.where(going, done.attacks + attacks, done.attacks),
                days=done.days + length,
                debt=starve(competition, done.debt, length, gut),
            )
    return done
