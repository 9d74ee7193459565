"""Slopes by finite differences, at many points at once."""

from collections.abc import Callable, Sequence

import numpy as np

from crawling.basics.numerics import Array

NUDGE = 1e-7  # of a forward difference, which is then good to about seven digits


def jacobian(
    function: Callable[[Array], Array],
    points: Array,
    *,
    nudge: float = NUDGE,
    values: Array | None = None,
    relative: bool = False,
    from_zero: Sequence[float] = (0.0, 0.0, 0.0),
) -> Array:
    """∂ function[i] / ∂ points[j] as an array [i, j, point]; if `relative`, of their logarithms.

    Each density is moved by the share `nudge`: both ways, or only upwards if the function's
    `values` at the points are given, as they must be for relative slopes. The slopes are 0 at a
    density of 0, unless it is moved both ways and `from_zero` says how far up.
    """
    slopes = np.zeros((len(points), *points.shape))
    for variable, (densities, least) in enumerate(zip(points, from_zero, strict=False)):
        if not least and not densities.any():
            continue
        above, below = points.copy(), points.copy()
        if values is None:
            above[variable] += np.where(densities > 0, nudge * densities, least)
            below[variable] -= nudge * densities
            rise, width = function(above) - function(below), (above - below)[variable]
        else:
            above[variable] *= 1 + nudge
            rise, width = function(above) - values, nudge * (values if relative else densities)
        slopes[:, variable] = rise / np.where(width > 0, width, np.inf)
    return slopes
