"""How far the prey run down in a trial, for a response that has no closed form for it.

dN/dτ = −A(N), where τ is predator-days per m². So each unit that ln N falls takes the effort
g = N/A(N). We sample ln g on one grid for all the designs, join the samples with straight lines,
and integrate and invert that exactly. It suits steep curves and thresholds alike.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import exprel

from crawling.basics.numerics import Array


def log_densities(density: Array, most_offered: float, spacing: float) -> Array:
    """A falling grid of ln N: even across the designs, then wider until no prey would be left."""
    top, spread = math.log(density.max()), math.log(density.max() / density.min())
    depth = math.log(max(most_offered, 1)) + 6
    steps = spacing * np.arange(math.ceil((spread + math.log1p(depth)) / spacing) + 2)
    return top - np.minimum(steps, spread) - np.expm1(np.maximum(steps - spread, 0))


def _log_g(grid: Array, rates: Array) -> Array:
    return np.clip(grid - np.log(np.maximum(rates, 1e-300)), -250, 250)


def refined(rate: Callable[[Array], Array], grid: Array, sharpest: float) -> tuple[Array, Array]:
    """The grid with more nodes wherever ln g bends sharply, and the rates on it.

    A threshold can decide how many prey are left. On a fixed grid it would move in jerks as a
    parameter changes, and the likelihood would have teeth.
    """
    rates, most = rate(np.exp(grid)), grid.size + 400
    while grid.size < most:
        widths = -np.diff(grid)
        turns = np.pad(np.abs(np.diff(np.diff(_log_g(grid, rates)) / widths)), 1)
        sharp = np.flatnonzero(
            (np.maximum(turns[:-1], turns[1:]) * widths > sharpest) & (widths > 1e-9)
        )
        if not sharp.size:
            break
        middles = grid[sharp] - widths[sharp] / 2
        grid = np.insert(grid, sharp + 1, middles)
        rates = np.insert(rates, sharp + 1, rate(np.exp(middles)))
    return grid, rates


def drop(grid: Array, rates: Array, density: Array, effort: Array) -> Array:
    """ln(N0/N) for each design, from one row of attack rates on the grid for each model."""
    log_g = _log_g(grid, rates)
    widths = -np.diff(grid)
    # A chord lies inside its arc by a twelfth of the bend, on average. Move the nodes to match.
    bend = np.diff(np.diff(log_g) / widths) * (widths[1:] + widths[:-1]) / 24
    log_g -= np.clip(np.pad(bend, ((0, 0), (1, 1)), mode="edge"), -0.02, 0.02)
    slopes = np.pad(np.diff(log_g) / widths, ((0, 0), (0, 1)))  # level beyond the grid
    g = np.exp(log_g)
    cells = g[:, :-1] * widths * exprel(slopes[:, :-1] * widths)
    total = np.pad(np.cumsum(cells, axis=1), ((0, 0), (1, 0)))

    x = np.log(density)
    first = np.maximum(np.searchsorted(-grid, -x, "right") - 1, 0)
    into = grid[first] - x
    target = total[:, first] + g[:, first] * into * exprel(slopes[:, first] * into) + effort
    last = np.array([row.searchsorted(at, "right") for row, at in zip(total, target, strict=True)])
    last = np.maximum(last - 1, 0)
    before, g_last, slope = (np.take_along_axis(each, last, 1) for each in (total, g, slopes))
    level = (target - before) / g_last
    bent = np.maximum(slope * level, -1 + 1e-16)
    fall = (
        x - grid[last] + np.where(bent == 0, level, np.log1p(bent) / np.where(bent == 0, 1, slope))
    )
    # A slight fall would be lost in the subtraction, and g hardly changes over it.
    slight = effort / (g[:, first] * np.exp(slopes[:, first] * into))
    return np.where(slight < 1e-7, slight, fall)
