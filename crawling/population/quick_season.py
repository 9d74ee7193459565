"""ADCOM and CHCOM tabulated over ln TANO and ln P, for following many cells at once."""

import math

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress
from crawling.dynamics.interface import Box
from crawling.population.parameters import System
from crawling.population.prep import most_prey
from crawling.population.season import season_of

SPACING = 1 / 24  # between nodes, in ln(density)
MOST_NODES = 800  # along each axis
LOWEST = 1e-9  # the table's lowest densities, as a share of the box, where EXTNCT is lower still
ROWS_AT_ONCE = 48  # of the table, between reports of progress
LEAST_ERROR = 5e-4  # the relative error that is allowed for even where the table is straight
TOLERABLE_ERROR = 0.02  # where it may be out by more, the table is not used
NEGLIGIBLE_DEATHS = 1e-9  # a share of the prey too small to matter, or to have kept its digits
FLOOR = 1e-200  # stands for 0 under a logarithm


def extent(system: System, box: Box) -> Box:
    """The densities that are worth tabulating for starts in the box."""
    competition, reproduction = system.competition, system.reproduction
    extinct = reproduction.EXTNCT
    prey = _piled_up(most_prey(reproduction) + reproduction.NADD, reproduction.NSURV)
    prey = min(max(box.prey[1], prey), system.response.limit)
    progeny = competition.SPR * max(competition.CAPA, 1) * prey + reproduction.PADD
    predators = min(max(box.predators[1], _piled_up(progeny, competition.PSURV)), DENSITY_LIMIT)
    return Box(
        prey=(max(extinct, LOWEST * box.prey[1]), prey),
        predators=(max(extinct, LOWEST * box.predators[1]), 1.001 * predators),
    )


def _piled_up(recruits: float, survival: float) -> float:
    """What so many recruits in each generation come to, when this share of the adults lives on."""
    return recruits / (1 - survival) if survival < 1 else math.inf


class QuickSeason:
    """Bilinear tables of two logarithms: prey deaths per predator, and progeny per pair.

    Unless A depends on P, both level off as predators become rare, so the lowest P serves for all
    below it. Wherever the table bends too much to be trusted, or ends, the exact season takes over.
    """

    def __init__(self, system: System, bounds: Box, progress: Progress) -> None:
        prey, predators = bounds
        self._exact, self._levels_off = season_of(system), not system.response.sees_predators
        self._log_prey, self._log_predators = _nodes(*prey), _nodes(*predators)

        column = np.minimum(np.exp(self._log_prey), prey[1])[:, None]
        row = np.exp(self._log_predators)[None, :]
        rows = []
        for first in range(0, column.size, ROWS_AT_ONCE):
            progress(first / column.size)
            rows.append(self._logarithms(column[first : first + ROWS_AT_ONCE], row))
        log_deaths, log_progeny = np.concatenate(rows, axis=1)
        self._log_deaths, self._log_progeny = log_deaths.ravel(), log_progeny.ravel()

        negligible = math.log(NEGLIGIBLE_DEATHS) - self._log_predators[-1]
        self._errors = _errors(np.stack([np.maximum(log_deaths, negligible), log_progeny])).ravel()
        self._doubtful = self._errors > (math.inf if system.ragged else TOLERABLE_ERROR)

    def _logarithms(self, prey: Array, predators: Array) -> Array:
        left, progeny = self._exact(prey, predators)
        deaths = -np.log(np.clip(left / prey, FLOOR, 1))
        return np.log(np.maximum([deaths / predators, progeny / (prey * predators)], FLOOR))

    def __call__(
        self, prey: Array, predators: Array, nudge: Array | None = None
    ) -> tuple[Array, Array]:
        """A season. `nudge` moves each of the two logarithms by so many times its error."""
        row, down, outside = _place(self._log_prey, prey)
        column, across, predators_outside = _place(self._log_predators, predators)
        outside |= predators_outside & (column > 0) if self._levels_off else predators_outside
        corner = row * self._log_predators.size + column
        beside, below = corner + 1, corner + self._log_predators.size
        opposite = below + 1

        def look_up(table: Array, shift: Array | float) -> Array:
            upper, lower = table[corner], table[below]
            upper += across * (table[beside] - upper)
            lower += across * (table[opposite] - lower)
            upper += down * (lower - upper) + shift
            return np.exp(upper, out=upper)

        death_shift, progeny_shift = np.zeros(2) if nudge is None else nudge * self._errors[corner]
        left = prey * np.exp(-look_up(self._log_deaths, death_shift) * predators)
        per_pair = look_up(self._log_progeny, progeny_shift)
        progeny = per_pair * prey * predators
        progeny[per_pair < 2 * FLOOR] = 0
        redo = (outside | self._doubtful[corner]) & (predators > 0)
        if redo.any():
            left[redo], progeny[redo] = self._exact(prey[redo], predators[redo])
        return left, progeny


def _nodes(low: float, high: float) -> Array:
    """Evenly spaced logarithms of density."""
    start, end = math.log(min(low, high / 2)), math.log(high)
    return np.linspace(start, end, min(math.ceil((end - start) / SPACING), MOST_NODES))


def _place(nodes: Array, densities: Array) -> tuple[Indices, Array, Mask]:
    """The node below each density, the fraction of the way to the next, and which are outside."""
    position = np.log(np.maximum(densities, FLOOR))
    position -= nodes[0]
    position *= 1 / (nodes[1] - nodes[0])
    inside = np.minimum(np.maximum(position, 0), nodes.size - 1.000001)
    index = inside.astype(np.intp)
    return index, inside - index, inside != position


def _errors(tables: Array) -> Array:
    """How far out straight lines between the nodes may be in each cell, from its worst corner."""
    bend = np.zeros(tables.shape[1:])
    bend[1:-1, :] += np.abs(np.diff(tables, 2, axis=1)).max(axis=0)
    bend[:, 1:-1] += np.abs(np.diff(tables, 2, axis=2)).max(axis=0)
    bend[:-1, :] = np.maximum(bend[:-1, :], bend[1:, :])
    bend[:, :-1] = np.maximum(bend[:, :-1], bend[:, 1:])
    # A chord misses a parabola by an eighth of its second difference. This allows twice that.
    return np.maximum(bend / 4, LEAST_ERROR)
