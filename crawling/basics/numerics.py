"""Array types, an even sample, and a scalar root finder."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
Indices = NDArray[np.intp]

FIRST_MARGIN = 0.01  # the first guess at a root keeps this share of the bracket from either end
GOLDEN_SECTION = 0.6180339887498949


def sample_of(cells: Indices, most: int) -> Indices:
    """At most so many cells, and always the same ones."""
    if cells.size <= most:
        return cells
    # Multiples of the golden section spread evenly, and never line up with the rows of the grid.
    shares = np.arange(most) * GOLDEN_SECTION % 1
    return cells[np.unique((shares * cells.size).astype(int))]


def find_root(
    function: Callable[[float], float],
    one: tuple[float, float],
    other: tuple[float, float],
    tolerance: float = 1e-12,
    most: int = 200,
) -> float:
    """Where `function` changes sign between two (x, value) points, to a relative tolerance.

    Chandrupatla's (1997) method, in his symbols: inverse quadratic steps where they are safe, and
    halving elsewhere, so jumps do no harm. It is here because importing scipy.optimize takes longer
    than a whole run. It calls `function` at `most` so many times.
    """
    # a is the newest point, b the last one on the other side of the root, and c the one dropped.
    (a, fa), (b, fb) = one, other
    if fa == 0 or fb == 0:
        return a if fa == 0 else b
    t = 0.5  # how far from a towards b the next point lies
    if math.isfinite(fa - fb):
        t = min(max(fa / (fa - fb), FIRST_MARGIN), 1 - FIRST_MARGIN)
    for _ in range(most):
        x = a + t * (b - a)
        fx = function(x)
        if (fx > 0) == (fa > 0):
            c, fc = a, fa
        else:
            c, fc = b, fb
            b, fb = a, fa
        a, fa = x, fx
        best = a if abs(fa) < abs(fb) else b
        close_enough = tolerance * abs(best)
        if fa == 0 or abs(b - a) <= 2 * close_enough:
            break
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        if phi * phi < xi and (1 - phi) * (1 - phi) < 1 - xi:  # the parabola is monotone here
            t = fa / (fb - fa) * fc / (fb - fc)
            t += (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        else:
            t = 0.5
        margin = close_enough / abs(b - a)
        t = min(max(t, margin), 1 - margin)
    return best
