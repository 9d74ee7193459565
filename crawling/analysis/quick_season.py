"""ADCOM and CHCOM tabulated over ln TANO and ln P, for following many cells at once."""

import math

import numpy as np

from crawling.analysis.space import Space
from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array, Mask, Progress
from crawling.population.generation import season_of
from crawling.population.parameters import System
from crawling.population.prep import child

SPACING = 1 / 24  # between nodes, in ln(density)
MOST_NODES = 800  # along each axis
ERROR = 5e-4  # the least relative error that is allowed for in any cell of the table
TOLERABLE = 0.02  # where it may be out by more, the table is not used
FLOOR = 1e-200


class QuickSeason:
    """Bilinear tables of two logarithms: prey deaths per predator, and progeny per pair.

    Both level off as predators become rare, so the lowest P serves for all below it. Wherever the
    table bends too much to be trusted, or ends, the exact season takes over.
    """

    def __init__(self, system: System, space: Space, progress: Progress) -> None:
        self._exact = season_of(system)
        c, extinct = system.competition, system.reproduction.EXTNCT
        most_prey = min(max(space.ANOBOX[1], _most_prey(system)), system.response.limit)
        most_predators = min(max(space.PBOX[1], c.SPR * max(c.CAPA, 1) * most_prey), DENSITY_LIMIT)
        self._x = _nodes(max(extinct, 1e-9 * space.ANOBOX[1]), most_prey)
        self._y = _nodes(max(extinct, 1e-9 * space.PBOX[1]), most_predators * 1.001)

        p = np.exp(self._y)[None, :]
        rows = []
        for first in range(0, self._x.size, 48):
            progress(first / self._x.size)
            tano = np.minimum(np.exp(self._x[first : first + 48, None]), most_prey)
            left, prog = self._exact(tano, p)
            deaths = -np.log(np.clip(left / tano, FLOOR, 1))
            rows.append(np.log(np.maximum([deaths / p, prog / (tano * p)], FLOOR)))
        table = np.concatenate(rows, axis=1)
        self._tables = table.reshape(2, -1)
        # Too few deaths to matter are also too few to have kept their digits.
        table = np.stack([np.maximum(table[0], math.log(1e-9) - self._y[-1]), table[1]])
        self._errors = _errors(table).ravel()
        self._doubtful = self._errors > (math.inf if system.ragged else TOLERABLE)

    def __call__(self, tano: Array, p: Array, nudge: Array | None = None) -> tuple[Array, Array]:
        """A season. `nudge` moves each of the two logarithms by so many times its error."""
        row, down, outside = _place(self._x, tano)
        column, across, _ = _place(self._y, p)
        corner = row * self._y.size + column
        beside, below = corner + 1, corner + self._y.size
        opposite = below + 1
        values, shifts = [], np.zeros(2) if nudge is None else nudge * self._errors[corner]
        for table, shift in zip(self._tables, shifts, strict=True):
            near, far = table[corner], table[below]
            near += across * (table[beside] - near)
            far += across * (table[opposite] - far)
            near += down * (far - near) + shift
            values.append(np.exp(near, out=near))
        left, prog = tano * np.exp(-values[0] * p), values[1] * tano * p
        prog[values[1] < 2 * FLOOR] = 0
        exact = (outside | self._doubtful[corner]) & (p > 0) & (tano > 0)
        if exact.any():
            left[exact], prog[exact] = self._exact(tano[exact], p[exact])
        return left, prog


def _most_prey(system: System) -> float:
    """The most prey that PREP can produce."""
    r = system.reproduction
    if r.REPRO <= 0:
        return math.inf if r.PRATE > 1 else 0.0
    adults = r.OPTNO + np.linspace(0, 1, 65)  # S·CHILD(S) peaks within 1 of OPTNO
    return 1.01 * float((adults * child(r, adults)).max())


def _nodes(low: float, high: float) -> Array:
    start, end = math.log(min(low, high / 2)), math.log(high)
    return np.linspace(start, end, min(math.ceil((end - start) / SPACING), MOST_NODES))


def _place(nodes: Array, densities: Array) -> tuple[np.ndarray, Array, Mask]:
    """The node below each density, the fraction of the way to the next, and which are outside."""
    position = np.log(np.maximum(densities, FLOOR))
    position -= nodes[0]
    position *= 1 / (nodes[1] - nodes[0])
    inside = np.minimum(np.maximum(position, 0), nodes.size - 1.000001)
    index = inside.astype(np.intp)
    return index, inside - index, inside != position


def _errors(table: Array) -> Array:
    """How far out straight lines between the nodes may be in each cell, from its worst corner."""
    bend = np.zeros(table.shape[1:])
    bend[1:-1, :] += np.abs(np.diff(table, 2, axis=1)).max(axis=0)
    bend[:, 1:-1] += np.abs(np.diff(table, 2, axis=2)).max(axis=0)
    bend[:-1, :] = np.maximum(bend[:-1, :], bend[1:, :])
    bend[:, :-1] = np.maximum(bend[:, :-1], bend[:, 1:])
    return np.maximum(bend / 4, ERROR)
