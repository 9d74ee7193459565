"""How fast a small disturbance grows along a path: Jacobians, and their products.

A disturbance is a small change in the logarithms of the densities. A species that is absent is not
disturbed, so whether it could invade plays no part.
"""

import numpy as np

from crawling.basics.numerics import Array, Indices
from crawling.dynamics.batches import in_batches
from crawling.dynamics.growth import VANISHING
from crawling.dynamics.interface import Dynamics
from crawling.dynamics.jacobian import jacobian

STATES_AT_ONCE = 8000  # few enough for the cache, and for a prompt Ctrl-C


def log_multipliers(dynamics: Dynamics, path: Array, lengths: Indices) -> Array:
    """ln |eigenvalues| of the product of the last `lengths` Jacobians: [largest first, cell].

    Over one period of a cycle these are its Floquet multipliers.
    """
    found = np.zeros((2, lengths.size))
    # Cells whose lengths are alike go together, so that little work is wasted.
    classes = np.ceil(2 * np.log2(lengths))
    for each in np.unique(classes):
        cells = np.flatnonzero(classes == each)
        longest = lengths[cells].max()
        matrices = _along(dynamics, path[-longest - 1 :].take(cells, axis=2), cells)
        too_early = np.arange(longest)[:, None] < longest - lengths[cells]
        identity = np.eye(len(matrices))[:, :, None, None]
        products, log_scales = _product(np.where(too_early, identity, matrices))
        moduli = np.abs(np.linalg.eigvals(products.transpose(2, 0, 1)))
        largest = -np.sort(-moduli)[:, :2].T
        found[:, cells] = np.log(np.maximum(largest, VANISHING)) + log_scales
    return found


def log_stretch(dynamics: Dynamics, path: Array) -> Array:
    """ln of the most that a disturbance grows from one end of each cell's path to the other."""
    return _product(_along(dynamics, path, np.arange(path.shape[2])))[1]


def _along(dynamics: Dynamics, path: Array, cells: Indices) -> Array:
    """The Jacobians along the path of some cells, as an array [i, j, generation, cell]."""
    generations = len(path) - 1
    states = path.transpose(1, 0, 2).reshape(path.shape[1], -1)
    before, after = states[:, : -cells.size], states[:, cells.size :]
    owners = np.tile(cells, generations)

    def step(nudged: Array) -> Array:
        batches = in_batches(owners.size, STATES_AT_ONCE)
        return np.hstack(
            [dynamics.take(owners[some]).step(nudged.take(some, 1)) for some, _ in batches]
        )

    found = jacobian(step, before, values=after, relative=True)
    return found.reshape(*found.shape[:2], generations, cells.size)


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
        earlier, later = matrices[:, :, 0:paired:2], matrices[:, :, 1:paired:2]
        products = np.einsum("ik...,kj...->ij...", later, earlier)
        matrices = np.concatenate([products, matrices[:, :, paired:]], axis=2)
