"""The lines in phase space along which a population does not change."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from crawling.analysis.longrun.endings import Species
from crawling.analysis.phase.equilibria import Equilibrium, search
from crawling.analysis.space import Space, centres
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.dynamics.growth import change_at, grows_on_grid, zero_lines
from crawling.dynamics.interface import PREDATORS, PREY, Caveats, Dynamics

EVEN_NODES = 160  # along each side of the box: about three pixels apart
# More nodes, as shares of the box, where it reaches down to 0. They catch a low threshold of the
# prey, and stand in for 0 itself, where a population has no rate of growth.
LOW_NODES = np.geomspace(1e-9, 1e-2, 22)
HUMP_NODES = 9
ARROWS = 10  # along each side of the box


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
    arrows: Array  # rows of prey, predators, and the change in each in a generation or per day
    caveats: Caveats
    dynamics: Dynamics


def isoclines(dynamics: Dynamics, space: Space, progress: Progress = no_progress) -> Isoclines:
    """The borders, in the box, between where each species grows and where it does not.

    The prey in diapause are taken to be as many as steady densities would keep there.
    """
    smooth = dynamics.undisturbed()
    points = search(smooth, space).points
    crossings = [point for point in points if point.has_both and space.holds(point.ano, point.p)]
    # With nodes at the equilibria, the lines pass through them exactly.
    prey = _nodes(space.ANOBOX, [point.ano for point in crossings])
    alone = [point.ano for point in points if not point.p and space.holds(point.ano, space.PBOX[0])]
    for low, high in pairwise(alone):
        if low and not ((low < prey) & (prey < high)).any():  # a hump that no node would show
            prey = np.union1d(prey, np.linspace(low, high, HUMP_NODES))
    predators = _nodes(space.PBOX, [point.p for point in crossings])
    grows = grows_on_grid(smooth, prey, predators, part_of(progress, 0, 0.7))

    def isocline(species: Species, row: int) -> Isocline:
        branches = zero_lines(smooth, row, grows, prey, predators)
        return Isocline(species=species, branches=branches, grows_somewhere=bool(grows[row].any()))

    return Isoclines(
        prey=isocline(Species.PREY, PREY),
        predators=isocline(Species.PREDATORS, PREDATORS),
        crossings=crossings,
        arrows=_arrows(smooth, space),
        caveats=dynamics.caveats(),
        dynamics=dynamics,
    )


def _arrows(dynamics: Dynamics, space: Space) -> Array:
    places = np.reshape(np.meshgrid(*(centres(side, ARROWS) for side in space.box)), (2, -1))
    return np.vstack([places, change_at(dynamics, *places)]).T


def _nodes(bounds: tuple[float, ...], wanted: list[float]) -> Array:
    low, high = bounds
    nodes = np.unique([*np.linspace(low, high, EVEN_NODES), *(high * LOW_NODES), *wanted])
    return nodes[(nodes > 0) & (nodes >= low)]
