"""The states that do not change, and how a small disturbance of each grows or fades.

A model's algebra may propose them, and they are taken if its rule agrees. Otherwise they are sought
along each axis, and then along each isocline for places where the other species' growth changes
sign.
"""

import math
from typing import NamedTuple

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array, Mask
from crawling.basics.progress import checkpoint
from crawling.dynamics.bisection import bisect
from crawling.dynamics.growth import (
    grows_on_grid,
    growth,
    growth_at,
    logarithms,
    with_resting,
    zero_lines,
)
from crawling.dynamics.interface import PREDATORS, PREY, RARE, RESTING, Box, Clock, Dynamics
from crawling.dynamics.jacobian import jacobian

BALANCED = 1e-5  # the most growth at a true root; at a jump the sign changes with more
SOLVED = 1e-9  # Newton's last step, in ln(density)
ROUNDING = 1e-14  # growth that is no faster is no growth
SAME = 1e-6  # points that differ by less, in ln(density), are one
NEWTON_STEPS, LONGEST_STEP = 40, 0.3  # in a search
DEPTH = 1e-11  # the lowest density searched, or that share of the top of the box if it is less
# Nodes across the box, and in each tenfold of density: along an axis, and on a grid's two sides
AXIS_NODES, PREY_NODES, PREDATOR_NODES = (300, 40), (60, 6), (24, 2)
ROUNDS, TRIES = 10, 63  # which narrow a root on an axis down to its last digit

NUDGE, RAGGED_NUDGE = 1e-5, 0.03  # of the differences that give the eigenvalues, as shares
NOUGHT = 1e-8  # a map's eigenvalue this small is the rounding of the differences
# The same for a flow, beside its fastest rate: a spiral's real part, and a real eigenvalue
SPIRAL_NOUGHT, REAL_NOUGHT = 1e-9, 1e-12
ENDLESS = 1e10  # an eigenvalue of rare predators that can only be so large because they are rare
AT_ONCE = -1e30  # per day: how fast a species that is absent is taken to vanish


class Solution(NamedTuple):
    """Where Newton's method has led."""

    points: Array
    rates: Array  # of the disturbance that grows fastest, among the species that are present
    solved: Mask


def fixed_points(dynamics: Dynamics, box: Box, highest: Box) -> Array:
    """Every one within `highest`, whatever the floor, as [variable, point]. The box gives a scale.

    The first have no predators, and those with both species come last, in order of their prey.
    """
    guesses = dynamics.equilibrium_guesses(highest.prey[1])
    points = None if guesses is None else with_resting(dynamics, *guesses)
    if points is None or not _is_fixed(dynamics, points).all():
        on_axes = _on_the_axes(dynamics, box, highest)
        points = np.hstack([on_axes, _with_both(dynamics, box, highest, on_axes)])
    return points[:, points[PREY] <= highest.prey[1]]


def _is_fixed(dynamics: Dynamics, points: Array) -> Mask:
    return np.abs(growth(dynamics, points)).max(axis=0) < BALANCED


def _nodes(bounds: tuple[float, ...], highest: float, counts: tuple[int, int]) -> Array:
    """Densities spread evenly over the box, and in even ratios far below and above it."""
    in_box, per_tenfold = counts
    lowest = DEPTH * min(bounds[1], highest, 1)
    ratios = np.geomspace(lowest, highest, math.ceil(per_tenfold * math.log10(highest / lowest)))
    nodes = np.union1d(np.linspace(bounds[0], bounds[1], in_box), ratios)
    return nodes[(nodes > 0) & (nodes <= highest)]


def _on_the_axes(dynamics: Dynamics, box: Box, highest: Box) -> Array:
    """The fixed points that lack a species. One that is stocked cannot be lacking."""
    places = [np.zeros((2, 1))]
    for species in (PREY, PREDATORS):
        if not dynamics.stocked[1 - species] and (species == PREY or dynamics.stocked[species]):
            nodes = _nodes(box[species], highest[species][1], AXIS_NODES)
            places.append(_alone(dynamics, species, nodes))
    points = with_resting(dynamics, *np.hstack(places))
    return points[:, _is_fixed(dynamics, points)]


def _alone(dynamics: Dynamics, species: int, nodes: Array) -> Array:
    """The places on a species' own axis where its growth changes sign, as [species, place]."""

    def on_axis(densities: Array) -> Array:
        return np.outer(np.arange(2) == species, densities)

    def grows(densities: Array) -> Mask:
        rates = growth_at(dynamics, *on_axis(densities))[species]
        return rates.reshape(densities.shape) > ROUNDING

    at_nodes = grows(nodes)
    before = np.flatnonzero(at_nodes[:-1] != at_nodes[1:])
    _, roots = bisect(
        lambda tried: grows(tried) != at_nodes[before],
        nodes[before],
        nodes[before + 1],
        rounds=ROUNDS,
        tries=TRIES,
    )
    return on_axis(roots)


def _with_both(dynamics: Dynamics, box: Box, highest: Box, on_axes: Array) -> Array:
    """The fixed points that hold both species, in order of their prey."""
    # Between two points of the prey alone lies a hump of its isocline, which may be narrow.
    alone = np.unique(on_axes[PREY])
    humps = np.linspace(alone[:-1], alone[1:], 17)[1:-1]
    prey = np.union1d(_nodes(box.prey, highest.prey[1], PREY_NODES), humps)
    predators = _nodes(box.predators, highest.predators[1], PREDATOR_NODES)
    grows = grows_on_grid(dynamics, prey, predators)
    near = [
        _crossings(dynamics, branch, other=1 - species)
        for species in (PREY, PREDATORS)
        for branch in zero_lines(dynamics, species, grows, prey, predators)
    ]
    starts = np.hstack([np.empty((2, 0)), *near])
    if not starts.size:
        return np.empty((dynamics.size, 0))
    points, _, solved = newton(
        dynamics, with_resting(dynamics, *starts), steps=NEWTON_STEPS, longest=LONGEST_STEP
    )
    points = points[:, solved & _is_fixed(dynamics, points)]
    points = points[:, points[PREY].argsort()]
    is_new = np.abs(np.diff(logarithms(points), prepend=np.inf)).max(axis=0, initial=0) > SAME
    return points[:, is_new]


def _crossings(dynamics: Dynamics, branch: Array, other: int) -> Array:
    """About where the other species' growth changes sign along one species' isocline."""
    places = branch.T
    rates = growth_at(dynamics, *places)[other]
    before = np.flatnonzero((rates[:-1] > 0) != (rates[1:] > 0))
    shares = rates[before] / (rates[before] - rates[before + 1])
    return places[:, before] + shares * np.diff(places)[:, before]


def newton(dynamics: Dynamics, starts: Array, *, steps: int, longest: float) -> Solution:
    """Newton's method on each member's growth, in ln(density). An absent species stays absent."""
    points, identity = starts.copy(), np.eye(len(starts))
    is_map = dynamics.clock is Clock.GENERATIONS
    for _ in range(steps):
        checkpoint()
        ruled = dynamics.rule(points)
        miss = growth(dynamics, points, ruled).T
        if is_map:
            slopes = jacobian(dynamics.rule, points, values=ruled, relative=True).transpose(2, 0, 1)
            # The slight excess keeps the matrix of a neutral point from being singular.
            matrices = (1 + SOLVED) * identity - slopes
        else:
            slopes = _slopes_of_growth(dynamics, points, miss.T).transpose(2, 0, 1)
            matrices = ROUNDING * identity - slopes
        step = np.linalg.solve(matrices, miss[..., None])[..., 0]
        solved = np.abs(step).max(axis=1) < SOLVED
        points *= np.exp(np.clip(step.T, -longest, longest))
        points[PREY] = np.minimum(points[PREY], dynamics.ceiling)
        if solved.all():
            break
    values = np.linalg.eigvals(slopes)
    rates = logarithms(np.abs(values).max(axis=1)) if is_map else values.real.max(axis=1)
    return Solution(points, rates, solved & (points.max(axis=0) < DENSITY_LIMIT))


def _slopes_of_growth(dynamics: Dynamics, points: Array, rates: Array) -> Array:
    """∂ growth[i] / ∂ ln points[j] of a flow. At a fixed point it has the flow's eigenvalues."""
    slopes = jacobian(lambda state: growth(dynamics, state), points, values=rates) * points
    absent, members = np.nonzero(points == 0)
    slopes[absent, absent, members] = AT_ONCE
    return slopes


def eigenvalues(dynamics: Dynamics, points: Array) -> list[tuple[complex, ...]]:
    """Those of the rule's Jacobian at each fixed point, with the one that decides stability first.

    They include the growth of a species that is absent, so they say whether it can invade.
    """
    nudge = RAGGED_NUDGE if dynamics.ragged else NUDGE
    from_zero = (RARE, dynamics.rare_predators, RARE)
    matrices = jacobian(dynamics.rule, points, nudge=nudge, from_zero=from_zero)
    return [
        _eigenvalues(matrices[..., number], point, dynamics.clock)
        for number, point in enumerate(points.T)
    ]


def _eigenvalues(matrix: Array, point: Array, clock: Clock) -> tuple[complex, ...]:
    prey_rows = [PREY, *range(RESTING, len(point))]
    # Where a species is absent the matrix is triangular: what it would do to the other is idle.
    if point[PREDATORS] == 0:
        matrix[prey_rows, PREDATORS] = 0
    elif point[PREY] == 0:
        matrix[PREDATORS, prey_rows] = 0
    endless = point[PREDATORS] == 0 and matrix[PREDATORS, PREDATORS] > ENDLESS
    values = np.linalg.eigvals(matrix).astype(complex)
    if clock is Clock.DAYS:
        if values.imag.any():
            rounding = SPIRAL_NOUGHT * np.abs(matrix * point / point[:, None]).max()
        else:
            rounding = 0 if endless else REAL_NOUGHT * np.abs(values).max()
        values.real[np.abs(values.real) < rounding] = 0
        sizes = values.real
    else:
        # Differences from a density of 0 are exact, however small they are.
        inexact = point[PREY] > 0 and (point[PREDATORS] > 0 or values == matrix[PREY, PREY])
        values[(np.abs(values) < NOUGHT) & inexact] = 0
        sizes = np.abs(values)
    values = values[np.lexsort((-values.imag, -sizes))]
    if endless:
        values[0] = math.inf  # as in Hassell and Varley's model
    return tuple(values.tolist())
