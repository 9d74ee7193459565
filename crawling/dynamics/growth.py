"""How fast each species grows per head, and the lines along which that is 0."""

from typing import cast

import numpy as np

from crawling.basics.numerics import Array, Mask
from crawling.basics.progress import Progress, no_progress
from crawling.dynamics.batches import in_batches
from crawling.dynamics.bisection import bisect
from crawling.dynamics.interface import PREDATORS, PREY, RESTING, Clock, Dynamics, state_of

VANISHING = 1e-290  # counts as extinct even with no floor: below it floats lose their digits
NODES_AT_ONCE = 3000  # of a grid, between reports of progress
HALVINGS = 30  # of an edge of the grid that a line crosses


def logarithms(densities: Array) -> Array:
    """Distances are taken in logarithms, so that a rare species counts as much as a common one."""
    return np.log(np.maximum(densities, VANISHING))


def growth(dynamics: Dynamics, state: Array, ruled: Array | None = None) -> Array:
    """The change in ln(density) in a generation, or per day. `ruled` is the rule's value, if known.

    It is 0 for a species that is absent and stays so.
    """
    ruled = dynamics.rule(state) if ruled is None else ruled
    if dynamics.clock is Clock.GENERATIONS:
        return logarithms(ruled) - logarithms(state)
    with np.errstate(over="ignore"):  # stocking is endless growth per head where there are none
        return ruled / np.maximum(state, VANISHING)


def with_resting(dynamics: Dynamics, prey: Array, predators: Array) -> Array:
    """The state with as many prey at rest as these densities would keep there."""
    state = state_of(dynamics, prey, predators)
    if len(state) > RESTING:
        state[RESTING:] = dynamics.rule(state)[RESTING:]
    return state


def growth_at(dynamics: Dynamics, prey: Array, predators: Array) -> Array:
    """Each species' growth at these points of the plane, as [species, point]."""
    return growth(dynamics, with_resting(dynamics, prey, predators))[:RESTING]


def change_at(dynamics: Dynamics, prey: Array, predators: Array) -> Array:
    """The change in each species' density there, in a generation or per day."""
    state = with_resting(dynamics, prey, predators)
    ruled = dynamics.rule(state)
    return (ruled - state if dynamics.clock is Clock.GENERATIONS else ruled)[:RESTING]


def grows_on_grid(
    dynamics: Dynamics, prey: Array, predators: Array, progress: Progress = no_progress
) -> Mask:
    """Whether each species grows, as [species, prey node, predator node]."""
    nodes = np.reshape(np.meshgrid(prey, predators, indexing="ij"), (2, -1))
    grows = np.zeros(nodes.shape, dtype=bool)
    for some, stage in in_batches(nodes.shape[1], NODES_AT_ONCE, progress):
        stage(0)
        grows[:, some] = change_at(dynamics, *nodes[:, some]) > 0
    return grows.reshape(2, prey.size, predators.size)


def zero_lines(
    dynamics: Dynamics, species: int, grows: Mask, prey: Array, predators: Array
) -> list[Array]:
    """A species' isocline, from `grows_on_grid`. Each branch is an array [point, species]."""
    from contourpy import contour_generator

    # On a grid of 0 and 1, each point of the contour is midway between two nodes that differ.
    generator = contour_generator(z=grows[species].T.astype(float), line_type="Separate")
    contours = cast(list[Array], generator.lines(0.5))
    if not contours:
        return []
    midway = np.concatenate(contours).T
    below, above = np.floor(midway).astype(int), np.ceil(midway).astype(int)
    one, other = (np.array([prey[at[PREY]], predators[at[PREDATORS]]]) for at in (below, above))
    grows_at_one = grows[species, below[PREY], below[PREDATORS]]
    moves = one != other  # which of the two densities changes along each edge

    def has_crossed(densities: Array) -> Mask:
        places = np.where(moves, densities, one)
        return (change_at(dynamics, *places)[species] > 0) != grows_at_one

    before, past = bisect(has_crossed, one.T[moves.T], other.T[moves.T], rounds=HALVINGS)
    places = np.where(moves, (before + past) / 2, one)
    return np.split(places.T, np.cumsum([len(contour) for contour in contours])[:-1])
