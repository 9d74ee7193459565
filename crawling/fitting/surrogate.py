"""A stand-in for a costly model: its predictions, interpolated between a few sets of values."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting.prediction import NEVER
from crawling.fitting.search import Predictor

SPARE_NODES = 20  # beyond those that a quadratic needs


class Surrogate:
    """Cubic radial basis functions over a quadratic, with nodes added where they are needed."""

    def __init__(self, exact: Predictor, cloud: Array) -> None:
        """`cloud` holds rows of z that show where, and over what shape, it will be used."""
        self._exact = exact
        self._centre = cloud.mean(axis=0)
        _, sizes, axes = np.linalg.svd(cloud - self._centre, full_matrices=False)
        spanned = sizes > 1e-9 * sizes.max()
        self._whitening = axes[spanned].T / sizes[spanned]
        self._tried = np.empty((0, spanned.sum()))
        self._nodes: list[Array] = []
        self._predictions: list[Array] = []
        dimensions = int(spanned.sum())
        self._learn(cloud, (dimensions + 1) * (dimensions + 2) // 2 + SPARE_NODES)

    def predict(self, z: Array) -> Array:
        return self._interpolant(self._whitened(z))

    def check(self, z: Array, count: int) -> tuple[Array, Array]:
        """Learn from `count` of these rows. Their exact predictions come back, and what it had."""
        before = self._interpolant
        chosen, exact = self._learn(z, count)
        return exact, before(self._whitened(chosen))

    def _learn(self, z: Array, count: int) -> tuple[Array, Array]:
        """Work out exactly the `count` rows that lie furthest from the nodes, and make them nodes.

        Those rows come back with their exact predictions.
        """
        from scipy.interpolate import RBFInterpolator

        chosen = self._furthest(z, count)
        predictions = self._exact(chosen)
        usable = (predictions > NEVER).all(axis=1)  # and so not NaN
        self._nodes += list(self._whitened(chosen[usable]))
        self._predictions += list(predictions[usable])
        # A trace of smoothing keeps nodes that nearly coincide from making the system singular.
        self._interpolant = RBFInterpolator(
            self._nodes, self._predictions, kernel="cubic", degree=2, smoothing=1e-12
        )
        return chosen, predictions

    def _whitened(self, z: Array) -> Array:
        return (z - self._centre) @ self._whitening

    def _furthest(self, z: Array, count: int) -> Array:
        points = self._whitened(z)
        distance = np.full(len(z), np.inf)
        for node in self._tried:
            distance = np.minimum(distance, np.linalg.norm(points - node, axis=1))
        chosen = []
        for _ in range(min(count, len(z))):
            chosen.append(int(distance.argmax()))
            distance = np.minimum(distance, np.linalg.norm(points - points[chosen[-1]], axis=1))
            if not distance.any():
                break
        self._tried = np.vstack([self._tried, points[chosen]])
        return z[chosen]
