"""The lines in phase space along which a population is unchanged after one generation."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import cast

import numpy as np

from crawling.analysis.endings import Species
from crawling.analysis.equilibria import Equilibrium, fixed_points
from crawling.analysis.space import Space
from crawling.basics.numerics import Array, Mask
from crawling.basics.progress import Progress, checkpoint, no_progress, part_of
from crawling.population.generation import season_of
from crawling.population.parameters import System
from crawling.population.prep import child, crowding

EVEN_NODES = 160  # along each side of the box: about three pixels apart
# More nodes, as shares of the box, where it reaches down to 0. They catch a low threshold of the
# prey, and stand in for 0 itself, where a population has no rate of growth.
LOW_NODES = np.geomspace(1e-9, 1e-2, 22)
ROWS_AT_ONCE = 16  # of the grid, between reports of progress
HALVINGS = 30  # of an edge of the grid that a line crosses


@dataclass(frozen=True, kw_only=True)
class Isocline:
    species: Species
    branches: list[Array]  # each has a row of (prey, predators), per m², for each of its points
    grows_somewhere: bool  # in the box; with no branches, that is everywhere


@dataclass(frozen=True, kw_only=True)
class Isoclines:
    prey: Isocline
    predators: Isocline
    crossings: list[Equilibrium]  # the points of coexistence in the box
    system: System


def isoclines(system: System, space: Space, progress: Progress = no_progress) -> Isoclines:
    """The borders, in the box, between where each species grows and where it does not.

    The prey in diapause are taken to be as many as a steady TANO would keep there.
    """
    system = replace(system, smoothed=True)
    points = [point for point in fixed_points(system, space) if space.holds(point.ano, point.p)]
    crossings = [point for point in points if point.p > 0]
    # With nodes at the equilibria, the lines pass through them exactly.
    prey = _nodes(space.ANOBOX, [point.ano for point in crossings])
    predators = _nodes(space.PBOX, [point.p for point in crossings])

    rows, on_grid = [], part_of(progress, 0, 0.7)
    for first in range(0, prey.size, ROWS_AT_ONCE):
        on_grid(first / prey.size)
        rows.append(_growing(system, prey[first : first + ROWS_AT_ONCE, None], predators[None, :]))

    def isocline(species: Species) -> Isocline:
        grows = np.concatenate([row[species] for row in rows])
        branches = _borders(partial(_grows, system, species), grows, prey, predators)
        return Isocline(species=species, branches=branches, grows_somewhere=bool(grows.any()))

    return Isoclines(
        prey=isocline(Species.PREY),
        predators=isocline(Species.PREDATORS),
        crossings=crossings,
        system=system,
    )


def _nodes(bounds: tuple[float, ...], wanted: list[float]) -> Array:
    low, high = bounds
    nodes = np.unique([*np.linspace(low, high, EVEN_NODES), *(high * LOW_NODES), *wanted])
    return nodes[(nodes > 0) & (nodes >= low)]


def _growing(system: System, prey: Array, predators: Array) -> dict[Species, Mask]:
    """Where each species has more progeny than its own number. EXTNCT plays no part."""
    survivors, progeny = season_of(system)(prey, predators)
    crowded = crowding(system.reproduction, prey, survivors)
    return {
        Species.PREY: survivors * child(system.reproduction, crowded) > prey,
        Species.PREDATORS: progeny > predators,
    }


def _grows(system: System, species: Species, places: Array) -> Mask:
    return _growing(system, places[:, 0], places[:, 1])[species]


def _borders(
    grows_at: Callable[[Array], Mask], grows: Mask, prey: Array, predators: Array
) -> list[Array]:
    """The lines round the true cells of `grows[prey node, predator node]`."""
    from contourpy import contour_generator

    # On a grid of 0 and 1, each point of the contour is midway between two nodes that differ.
    generator = contour_generator(z=grows.T.astype(float), line_type="Separate")
    contours = cast(list[Array], generator.lines(0.5))
    if not contours:
        return []
    midway = np.concatenate(contours)
    below, above = np.floor(midway).astype(int), np.ceil(midway).astype(int)
    one, other = (np.column_stack([prey[at[:, 0]], predators[at[:, 1]]]) for at in (below, above))
    grows_at_one = grows[below[:, 0], below[:, 1]]
    for _ in range(HALVINGS):
        checkpoint()
        middle = (one + other) / 2
        like_one = (grows_at(middle) == grows_at_one)[:, None]
        one, other = np.where(like_one, middle, one), np.where(like_one, other, middle)
    ends = np.cumsum([len(contour) for contour in contours])
    return np.split((one + other) / 2, ends[:-1])
