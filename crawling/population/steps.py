"""ADCOM's steps (B), for predators that never attack a prey twice.

Each step removes the share STEP of the original prey, and lasts as long as that takes (eq. 31).
The densities of all the steps are therefore known in advance, and many are worked at once. A
step's effort is its length in days times the density of predators, T·P.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array, Indices
from crawling.basics.progress import checkpoint
from crawling.population.dispersion import attacks_needed
from crawling.population.parameters import Competition
from crawling.population.starve import can_starve, starve, survivors
from crawling.responses.response import Response, some_values

MOST_AT_ONCE = 1 << 15  # steps times cells: so many stay in the processor's cache
FEW_AT_ONCE = 2000  # steps times cells: fewer than this take hardly less time
MOST_ON_GRID = 1 << 19  # steps times prey densities that are held in memory together
FEWEST_STEPS = 4  # in a block. Most seasons end early, so the blocks start small and grow


class FullSteps(NamedTuple):
    """The state after the steps that ran their full length."""

    steps: Indices
    days: Array
    debt: Array


def full_steps(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> FullSteps:
    """The steps that end within TAG days."""
    starving = can_starve(competition, response)
    # A step that never ends, because there are no attacks, takes an infinite or NaN time.
    with np.errstate(over="ignore", divide="ignore", invalid="ignore"):
        if starving and not response.sees_predators:
            return _starving_steps(competition, response, tano, predators)
        if _is_grid(competition, response, tano, predators):
            return _fed_steps_on_grid(competition, response, tano, predators)
        take_steps = _starving_rivals_steps if starving else _fed_steps
        if tano.ndim == 1 and tano.shape == predators.shape:
            return take_steps(competition, response, tano, predators)
        prey, hunters = np.broadcast_arrays(tano, predators)
        done = take_steps(competition, response, prey.ravel(), hunters.ravel())
        return FullSteps(
            steps=done.steps.reshape(prey.shape),
            days=done.days.reshape(prey.shape),
            debt=done.debt.reshape(prey.shape),
        )


def attacks_in(competition: Competition, steps: Indices) -> Array:
    """The attacks per original prey that the first `steps` of each cell took."""
    if not isinstance(competition.AK, np.ndarray):
        return _running_attacks(competition.STEP, competition.AK)[steps]
    attacks = np.zeros(steps.shape)
    for block in _blocks(int(steps.max(initial=0)), steps.size):
        taken = np.arange(block.start, block.stop)[:, None] < steps
        attacks += np.sum(_step_attacks(competition, block), axis=0, where=taken)
    return attacks


@lru_cache(maxsize=4)
def _shares(step: float) -> Array:
    """The share of the prey left as each full step begins, as a column.

    The steps go on while more than STEP is left (B8).
    """
    return 1 - np.arange(math.ceil(1 / step - 1e-9) - 1)[:, None] * step


def _attacks_from(competition: Competition, shares: Array) -> Array:
    """The attacks per original prey in the steps that begin with these shares left."""
    return shares * attacks_needed(competition, -np.log1p(-competition.STEP / shares))


@lru_cache(maxsize=4)
def _all_attacks(step: float, ak: float) -> Array:
    return _attacks_from(Competition(STEP=step, AK=ak), _shares(step))


@lru_cache(maxsize=4)
def _running_attacks(step: float, ak: float) -> Array:
    return np.cumsum(np.append(0.0, _all_attacks(step, ak)))


def _step_attacks(competition: Competition, block: slice, cells: Indices | None = None) -> Array:
    """The attacks per original prey in a block of steps: a column, or one for each of `cells`."""
    if not isinstance(competition.AK, np.ndarray):
        return _all_attacks(competition.STEP, competition.AK)[block]
    if cells is not None:
        competition = replace(competition, AK=competition.AK[cells])
    return _attacks_from(competition, _shares(competition.STEP)[block])


def _next_block(first: int, steps: int, cells: int, cheap: bool) -> slice:
    """The steps to work together, from the `first` of so many."""
    cells = max(cells, 1)
    size = max(FEWEST_STEPS, first // 2, FEW_AT_ONCE // cells if cheap else 0)
    return slice(first, min(first + max(min(size, MOST_AT_ONCE // cells), 1), steps))


def _blocks(steps: int, cells: int, cheap: bool = True) -> Iterator[slice]:
    block = slice(0, 0)
    while block.stop < steps:
        checkpoint()
        block = _next_block(block.stop, steps, cells, cheap)
        yield block


def _fed_steps(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> FullSteps:
    """The full steps of a row of cells.

    With a constant P, a step is full if the effort up to its end is within P·TAG.
    """
    shares, available = _shares(competition.STEP), predators * competition.TAG
    steps, effort = np.zeros(tano.size, dtype=np.intp), np.zeros(tano.size)
    going = available.nonzero()[0]
    block = slice(0, 0)
    while going.size and block.stop < shares.size:
        checkpoint()
        block = _next_block(block.stop, shares.size, going.size, response.cheap)
        prey, so_far = tano[going], effort[going]
        rates = response.some(going).rate(prey * shares[block], predators[going])
        efforts = prey * _step_attacks(competition, block, going) / rates
        efforts[0] += so_far  # summing on keeps the rounding the same for any size of block
        totals = efforts.cumsum(axis=0)
        full = (totals < available[going]).sum(axis=0)
        steps[going] += full
        effort[going] = np.where(full, totals[full - 1, np.arange(going.size)], so_far)
        going = going[full == len(totals)]
    return _without_hunger(steps, effort, predators)


def _without_hunger(steps: Indices, effort: Array, predators: Array) -> FullSteps:
    days = np.where(steps, effort / predators, 0)
    return FullSteps(steps=steps, days=days, debt=np.zeros(days.shape))


def _is_grid(competition: Competition, response: Response, tano: Array, predators: Array) -> bool:
    """Whether a column of prey meets a row of predators, which can all share its efforts."""
    return (
        tano.shape == (tano.size, 1)
        and predators.shape == (1, predators.size)
        and not response.sees_predators
        and response.cheap
        and 0 < tano.size * _shares(competition.STEP).size <= MOST_ON_GRID
    )


def _fed_steps_on_grid(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> FullSteps:
    """As `_fed_steps`, for each prey density with each predator density."""
    checkpoint()
    prey, available = tano.ravel(), predators.ravel() * competition.TAG
    rates = response.rate(prey * _shares(competition.STEP))
    totals = (prey * _step_attacks(competition, slice(None)) / rates).cumsum(axis=0).T
    steps = np.array([row.searchsorted(available) for row in totals])
    return _without_hunger(steps, np.take_along_axis(totals, steps - 1, axis=1), predators)


def _starving_steps(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> FullSteps:
    """Each step's hunger kills some predators (B7), which lengthens the steps that follow."""
    shape = np.broadcast_shapes(tano.shape, predators.shape)
    steps, days, debt = np.zeros(shape, dtype=np.intp), np.zeros(shape), np.zeros(shape)
    going = np.ones(shape, dtype=bool)
    shares = _shares(competition.STEP)
    for block in _blocks(shares.size, tano.size, response.cheap):
        rates, guts = response.rate_and_gut(tano * shares[block].reshape(-1, *[1] * tano.ndim))
        for attacks, rate, gut in zip(_step_attacks(competition, block), rates, guts, strict=True):
            length = tano * attacks / rate / survivors(competition, predators, debt)
            going &= days + length < competition.TAG
            if not going.any():
                return FullSteps(steps=steps, days=days, debt=debt)
            length = np.where(going, length, 0)
            steps += going
            days += length
            debt = starve(competition, debt, length, gut)
    return FullSteps(steps=steps, days=days, debt=debt)


def _starving_rivals_steps(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> FullSteps:
    """As `_starving_steps`, for a row of cells whose predators interfere.

    The dead no longer interfere, so no step's rate is known until the one before has ended.
    """
    steps, days, debt = np.zeros(tano.size, dtype=np.intp), np.zeros(tano.size), np.zeros(tano.size)
    going = np.arange(tano.size)
    for number, share in enumerate(_shares(competition.STEP)):
        checkpoint()
        prey, owed = tano[going], debt[going]
        alive = survivors(competition, predators[going], owed)
        rate, gut = response.rate_and_gut(prey * share, alive)
        length = prey * _step_attacks(competition, slice(number, number + 1))[0] / rate / alive
        ends, owed = days[going] + length, starve(competition, owed, length, gut)
        full = ends < competition.TAG
        if not full.all():
            going, ends, owed = going[full], ends[full], owed[full]
            competition, response = some_values(competition, full), response.some(full)
        if not going.size:
            break
        steps[going], days[going], debt[going] = number + 1, ends, owed
    return FullSteps(steps=steps, days=days, debt=debt)
