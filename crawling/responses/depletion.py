"""How far the prey run down in a trial, for a response that has no closed form for it.

dN/dτ = −A(N), where τ is predator-days per m². So each unit that ln N falls takes the effort
g = N/A(N). We sample ln g on one grid for all the designs that share a response, join the samples
with straight lines, and integrate and invert that exactly. It suits steep curves and thresholds
alike. A place on the grid is its depth: how far ln N lies below the grid's top.
"""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import exprel

from crawling.basics.numerics import Array, Indices

LAST_PREY = 6  # the grid goes on for so many powers of e below one prey in the arena
MOST_EXTRA_NODES = 400
LARGEST_CORRECTION = 0.02  # to ln g at a node; a sharper bend is a kink, and no arc
SLIGHT_FALL = 1e-7


def grid_depths(*, span: float, most_offered: float, spacing: float, beyond: float = 0) -> Array:
    """Even steps over the span of the starting ln N, then wider until no prey would be left."""
    tail = math.log(max(most_offered, 1)) + LAST_PREY + beyond
    steps = spacing * np.arange(math.ceil((span + math.log1p(tail)) / spacing) + 2)
    return np.minimum(steps, span) + np.expm1(np.maximum(steps - span, 0))


def log_effort(log_density: Array, rates: Array) -> Array:
    """ln g. It is NaN where the rate is negative, which no predator's can be."""
    log_rates = np.log(np.where(rates < 0, np.nan, np.maximum(rates, 1e-300)))
    return np.clip(log_density - log_rates, -250, 250)


def refined(
    log_g_at: Callable[[Array], Array], depths: Array, sharpest: float
) -> tuple[Array, Array]:
    """The grid with more nodes wherever ln g bends sharply, and ln g on it.

    A threshold can decide how many prey are left. On a fixed grid it would move in jerks as a
    parameter changes, and the likelihood would have teeth.
    """
    log_g, most = log_g_at(depths), depths.size + MOST_EXTRA_NODES
    while depths.size < most:
        widths = np.diff(depths)
        turns = np.pad(np.abs(np.diff(np.diff(log_g) / widths)), 1)
        bends = np.maximum(turns[:-1], turns[1:]) * widths
        sharp = np.flatnonzero((bends > sharpest) & (widths > 1e-9))
        if not sharp.size:
            break
        middles = depths[sharp] + widths[sharp] / 2
        depths = np.insert(depths, sharp + 1, middles)
        log_g = np.insert(log_g, sharp + 1, log_g_at(middles))
    return depths, log_g


def fall(depths: Array, log_g: Array, *, curve: Indices, start: Array, effort: Array) -> Array:
    """ln(N0/N), for trials that each follow one row of `log_g` from the depth `start`."""
    widths = np.diff(depths)
    # A chord lies inside its arc by a twelfth of the bend, on average. Move the nodes to match.
    bend = np.diff(np.diff(log_g) / widths) * ((widths[1:] + widths[:-1]) / 24)
    bend = np.clip(bend, -LARGEST_CORRECTION, LARGEST_CORRECTION)
    log_g = log_g - np.hstack([bend[:, :1], bend, bend[:, -1:]])
    g, rises = np.exp(log_g), np.diff(log_g)
    slopes, spent = np.zeros(g.shape), np.zeros(g.shape)  # ln g is level beyond the grid
    slopes[:, :-1] = rises / widths
    spent[:, 1:] = np.cumsum(g[:, :-1] * widths * exprel(rises), axis=1)

    first = np.maximum(np.searchsorted(depths, start, "right") - 1, 0)
    into, g_first, slope_first = start - depths[first], g[curve, first], slopes[curve, first]
    target = spent[curve, first] + g_first * into * exprel(slope_first * into) + effort
    last = _last_node_within(spent, curve, target)
    if_level = (target - spent[curve, last]) / g[curve, last]
    into_last = if_level / exprel(np.log1p(np.maximum(slopes[curve, last] * if_level, -1 + 1e-16)))
    # A slight fall would be lost in the subtraction, and g hardly changes over it.
    slight = effort / (g_first * np.exp(slope_first * into))
    found = np.where(slight < SLIGHT_FALL, slight, depths[last] + into_last - start)
    return np.where(np.isnan(spent[curve, -1]), np.nan, found)


def _last_node_within(spent: Array, curve: Indices, target: Array) -> Indices:
    """A bisection of many rows at once, which np.searchsorted cannot do."""
    nodes = spent.shape[1]
    last = np.zeros(target.shape, dtype=np.intp)
    for power in reversed(range(nodes.bit_length())):
        ahead = np.minimum(last + 2**power, nodes - 1)
        last = np.where(spent[curve, ahead] <= target, ahead, last)
    return last
