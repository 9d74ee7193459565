"""How fast a small disturbance grows along a path: Jacobians, and their products.

A disturbance is a small change in the logarithms of the densities. A species that is absent is not
disturbed, so whether it could invade plays no part.
"""

import numpy as np

from crawling.analysis.orbits import RESTING, VANISHING, advance
from crawling.basics.numerics import Array, Indices
from crawling.population.parameters import System

NUDGE = 1e-7  # of a forward difference, which is then good to about seven digits


def jacobians(system: System, before: Array, after: Array, cells: Indices) -> Array:
    """∂ ln after[i] / ∂ ln before[j] over one generation, as an array [i, j, state].

    `cells` says whose inputs each state has. DICHL is left out where nothing is in diapause.
    """
    size = 3 if before[RESTING].any() or after[RESTING].any() else 2
    species, states = np.nonzero(before)
    nudged = before[:, states]
    nudged[species, np.arange(states.size)] *= 1 + NUDGE
    unmoved = after[:size, states]
    moved = advance(system, nudged, cells[states])[:size]
    found = np.zeros((size, size, cells.size))
    found[:, species, states] = (moved - unmoved) / np.where(unmoved > 0, NUDGE * unmoved, np.inf)
    return found


def log_multipliers(system: System, path: Array, lengths: Indices) -> Array:
    """ln |eigenvalues| of the product of the last `lengths` Jacobians: [largest first, cell].

    Over one period of a cycle these are its Floquet multipliers.
    """
    found = np.zeros((2, lengths.size))
    # Cells whose lengths are alike go together, so that little is padded.
    octaves = np.ceil(np.log2(lengths))
    for octave in np.unique(octaves):
        cells = np.flatnonzero(octaves == octave)
        products, log_scales = _product(_along(system, path, cells, lengths[cells]))
        moduli = np.abs(np.linalg.eigvals(products.transpose(2, 0, 1)))
        largest = -np.sort(-moduli)[:, :2].T
        found[:, cells] = np.log(np.maximum(largest, VANISHING)) + log_scales
    return found


def growth(system: System, path: Array) -> Array:
    """ln of the most that a disturbance grows from one end of each cell's path to the other."""
    cells = np.arange(path.shape[2])
    return _product(_along(system, path, cells, np.full(cells.size, len(path) - 1)))[1]


def _along(system: System, path: Array, cells: Indices, lengths: Indices) -> Array:
    """The last Jacobians of some cells: [i, j, generations ago, cell], padded with the identity."""
    ago, place = np.nonzero(np.arange(lengths.max())[:, None] < lengths)
    own = cells[place]
    some = jacobians(system, path[-2 - ago, :, own].T, path[-1 - ago, :, own].T, own)
    size = len(some)
    found = np.zeros((size, size, lengths.max(), cells.size))
    found[range(size), range(size)] = 1
    found[:, :, ago, place] = some
    return found


def _product(matrices: Array) -> tuple[Array, Array]:
    """The product along the third axis, scaled to a largest entry of 1, and ln of that scale.

    Neighbours are multiplied in pairs, so a thousand generations take ten rounds of array work.
    """
    log_scales = np.zeros(matrices.shape[3])
    while True:
        scales = np.maximum(np.abs(matrices).max(axis=(0, 1)), VANISHING)
        matrices = matrices / scales
        log_scales += np.log(scales).sum(axis=0)
        count = matrices.shape[2]
        if count == 1:
            return matrices[:, :, 0], log_scales
        paired = count - count % 2
        later, earlier = matrices[:, :, 0:paired:2], matrices[:, :, 1:paired:2]
        products = np.einsum("ik...,kj...->ij...", later, earlier)
        matrices = np.concatenate([products, matrices[:, :, paired:]], axis=2)
