"""The evidence for each regime, from a stretch of generations in which no species was lost.

Each test takes the paths of many cells and names only those for which it is sure. A cell that no
test names is followed for longer. docs/long-run.md describes the tests in words.
"""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from crawling.analysis.lyapunov import growth, jacobians, log_multipliers
from crawling.analysis.orbits import PREDATORS, PREY, RESTING, advance, logarithms
from crawling.basics.numerics import Array, Indices, Mask
from crawling.population.cells import some_cells
from crawling.population.parameters import System

# Distances are differences of ln(density), so 1e-6 is one part in a million.
ARRIVED = 1e-6  # this near a stable point or cycle, the populations are on it
RETURNED = 1e-5  # a return this near suggests a period. It must be well above ARRIVED.
ROUNDING = 1e-13
NEUTRAL = 2e-6  # a rate of growth per generation that the Jacobians cannot tell from 0
LONGEST_PERIOD = 2048

NEARLY_LINEAR = 0.05  # this near a fixed point, its eigenvalue may predict the approach
RATE_RATIOS = (0.75, 1.35)  # of the observed rate of approach to the predicted, if it does
NEWTON_STEPS = 5
SOLVED = 1e-9  # Newton's last step

DRIFT_LEFT = 1e-3  # what a closed curve may still move, as a share of its own size
NEUTRAL_DRIFT = 1e-6  # what one that nothing attracts may have moved in half the stretch
CURVE_STRETCH = 0.3  # ln of what a lap round the curve may stretch or shrink a disturbance
ALONG_TO_ACROSS = 0.2  # the same, beside how much a lap shrinks one across the curve

CHAOTIC_GROWTH = 10.0  # ln of the growth that each half must show; shear alone gives ln(length)
BLOCKS = 8  # of a stretch, compared with one another to see drift
WANDERING = 0.5  # the most that the blocks' means may spread, beside the generations' own spread
TROUGH_MARGIN = 2.0  # from the lowest trough to EXTNCT, beside that from a usual one to the lowest


class Trend(StrEnum):
    """What populations that have not settled are doing."""

    NONE = "NONE"
    SWINGS_GROWING = "SWINGS_GROWING"
    SWINGS_FADING = "SWINGS_FADING"
    PREDATOR_FALLING = "PREDATOR_FALLING"
    PREY_FALLING = "PREY_FALLING"
    RISING = "RISING"
    PASSING_CHAOS = "PASSING_CHAOS"  # erratic, but paths beside this one do not stay so


@dataclass(frozen=True)
class Paths:
    """Some cells' system and path, and what the tests need to know of it."""

    system: System
    path: Array  # [generation, species, cell]

    def only(self, chosen: Mask | Indices) -> "Paths":
        return Paths(some_cells(self.system, chosen), self.path[:, :, chosen])

    @property
    def generations(self) -> int:
        return len(self.path) - 1

    @cached_property
    def logs(self) -> Array:
        """ln(density), without the row of DICHL if that is empty."""
        species = 3 if self.path[:, RESTING].any() else 2
        return logarithms(self.path[:, :species])

    @cached_property
    def returns(self) -> Array:
        """How far each earlier state is from the last: [generations ago − 1, cell]."""
        return np.abs(self.logs[-2::-1] - self.logs[-1]).max(axis=1)

    @cached_property
    def blocks(self) -> Array:
        """ln(density) as [block, generation, species, cell]. Prey in diapause count as prey."""
        path = self.path[len(self.path) % BLOCKS :]
        prey = np.maximum(path[:, PREY], path[:, RESTING])
        logs = logarithms(np.stack([prey, path[:, PREDATORS]], axis=1))
        return logs.reshape(BLOCKS, -1, *logs.shape[1:])


@dataclass(frozen=True, kw_only=True)
class Named:
    """What a test found. Each array has an entry for every cell, which counts only if `sure`."""

    sure: Mask
    lyap: Array
    period: Indices
    neutral: Mask


def _nothing_named(paths: Paths) -> Named:
    count = paths.path.shape[2]
    return Named(
        sure=np.zeros(count, dtype=bool),
        lyap=np.zeros(count),
        period=np.zeros(count, dtype=np.intp),
        neutral=np.zeros(count, dtype=bool),
    )


def steady(paths: Paths) -> tuple[Named, Array]:
    """The cells that are at a stable fixed point or are bound to reach it, and those points.

    A slow approach need not be waited for. Once it goes at the rate that the point's eigenvalue
    predicts, the nonlinear terms have stopped mattering, and nothing lies between.
    """
    named, points = _nothing_named(paths), paths.path[-1].copy()
    late = paths.logs[paths.generations // 2 :]
    cells = np.flatnonzero(np.ptp(late, axis=0).max(axis=0) < 2 * NEARLY_LINEAR)
    if not cells.size:
        return named, points
    near = paths.only(cells)
    point, rate, solved = _fixed_points(near)
    distances = np.abs(near.logs - logarithms(point)[: near.logs.shape[1]]).max(axis=1)
    before, after = np.log(np.maximum(_means_of_halves(distances**2), ROUNDING**2))
    observed = (after - before) / paths.generations
    as_predicted = (RATE_RATIOS[1] * rate < observed) & (observed < RATE_RATIOS[0] * rate)
    furthest = distances[paths.generations // 2 :].max(axis=0)
    approaching = (furthest < ARRIVED) | (as_predicted & (furthest < NEARLY_LINEAR))
    named.sure[cells] = solved & (rate < -NEUTRAL) & approaching
    named.lyap[cells], named.period[cells], points[:, cells] = rate, 1, point
    return named, points


def _fixed_points(paths: Paths) -> tuple[Array, Array, Mask]:
    """Newton's method: the points, ln of their largest modulus, and which it found."""
    point = _means_of_halves(paths.path)[1]
    cells = np.arange(point.shape[1])
    for _ in range(NEWTON_STEPS):
        after = advance(paths.system, point, cells)
        slopes = jacobians(paths.system, point, after, cells).transpose(2, 0, 1)
        size = slopes.shape[1]
        miss = (logarithms(after) - logarithms(point))[:size].T
        # The slight excess keeps the matrix of a neutral point from being singular.
        step = np.linalg.solve((1 + SOLVED) * np.eye(size) - slopes, miss[..., None])[..., 0]
        solved = np.abs(step).max(axis=1) < SOLVED
        point[:size] *= np.exp(np.clip(step.T, -NEARLY_LINEAR, NEARLY_LINEAR))
        point[PREY] = np.minimum(point[PREY], paths.system.response.limit)
        if solved.all():
            break
    return point, logarithms(np.abs(np.linalg.eigvals(slopes)).max(axis=1)), solved


def periodic(paths: Paths) -> Named:
    """The cells that have arrived on a cycle, which may have a period of 1."""
    named = _nothing_named(paths)
    returned = paths.returns[: min(paths.generations // 2, LONGEST_PERIOD)] < RETURNED
    cells = np.flatnonzero(returned.any(axis=0))
    if not cells.size:
        return named
    period = returned.argmax(axis=0)[cells] + 1
    miss = paths.returns[period - 1, cells]
    lap = Paths(paths.system, paths.path[-period.max() - 1 :]).only(cells)
    per_lap = log_multipliers(lap.system, lap.path, period)[0]
    rate = per_lap / period
    neutral = np.abs(rate) <= NEUTRAL
    # Each lap closes a known share of the gap, so the miss says how far off the cycle still is.
    arrived = (rate < -NEUTRAL) & (miss < -ARRIVED * np.expm1(np.minimum(per_lap, 0)))
    # A start exactly on an unstable point or cycle stays there too.
    named.sure[cells] = arrived | (neutral & (miss < ROUNDING)) | (miss == 0)
    named.lyap[cells] = np.where(neutral, 0, rate)
    named.period[cells], named.neutral[cells] = period, neutral
    return named


def quasiperiodic(paths: Paths, longer_than: int) -> Named:
    """The cells that are filling in a closed curve which no longer moves.

    Until its nearest return takes `longer_than` generations, a path may yet lock to a short cycle.
    """
    named = _nothing_named(paths)
    lap = paths.returns.argmin(axis=0) + 1
    drift = _drift(paths.logs)
    # A map of one variable has no closed curve to follow.
    has_room = paths.path[:, PREDATORS:].any(axis=(0, 1))
    cells = np.flatnonzero((lap > longer_than) & (drift < DRIFT_LEFT) & has_room)
    if not cells.size:
        return named
    lap, drift, some = lap[cells], drift[cells], paths.only(cells)
    along, across = log_multipliers(some.system, some.path, lap)
    area_rate = (along + across) / lap  # shear can blur the two, but not their sum
    neutral = np.abs(area_rate) <= NEUTRAL
    closed_in = -np.expm1(np.minimum(area_rate, 0) * paths.generations / 2)
    # A slow spiral into a cycle shrinks disturbances alike in both directions. A curve does not.
    unstretched = np.abs(along) < np.minimum(CURVE_STRETCH, -ALONG_TO_ACROSS * across)
    attracting = unstretched & (drift < DRIFT_LEFT * closed_in)
    named.sure[cells] = np.where(neutral, drift < NEUTRAL_DRIFT, attracting)
    named.neutral[cells] = neutral
    return named


def _drift(logs: Array) -> Array:
    """How much the centre and the size of a path differ between its halves, beside that size."""
    logs = logs - logs[-1]
    centres = _means_of_halves(logs)
    sizes = np.sqrt(np.maximum(_means_of_halves(logs**2) - centres**2, 0))
    change = np.maximum(np.abs(centres[1] - centres[0]), np.abs(sizes[1] - sizes[0]))
    return (change / np.maximum(sizes[1], ROUNDING)).max(axis=0)


def _means_of_halves(values: Array) -> Array:
    """Weighted Birkhoff averages of the two halves of the first axis.

    With weights that fade smoothly to 0 at both ends, the mean of a regular swing is right to many
    digits, wherever in a swing the half begins and ends.
    """
    half = len(values) // 2
    place = (np.arange(half) + 0.5) / half
    weights = np.exp(-1 / (place * (1 - place)))
    weights /= weights.sum()
    halves = values[-2 * half : -half], values[-half:]
    return np.array([np.einsum("g,g...->...", weights, each) for each in halves])


def chaotic(paths: Paths) -> Named:
    """The cells in which disturbances keep growing, with no drift and no brush with EXTNCT.

    Every cell gets its `lyap`, whether or not it is named.
    """
    named, middle = _nothing_named(paths), paths.generations // 2
    first = growth(paths.system, paths.path[: middle + 1])
    second = growth(paths.system, paths.path[middle:])
    named.lyap[:] = (first + second) / paths.generations

    blocks = paths.blocks
    spread = np.maximum(blocks.std(axis=(0, 1)), ARRIVED)
    wanders = (blocks.mean(axis=1).std(axis=0) > WANDERING * spread).any(axis=0)
    troughs = blocks.min(axis=1)
    lowest, usual = troughs.min(axis=0), np.median(troughs, axis=0)
    room = lowest - np.log(paths.system.reproduction.EXTNCT)
    at_risk = ((room > 0) & (room < TROUGH_MARGIN * (usual - lowest))).any(axis=0)
    erratic = np.minimum(first, second) > CHAOTIC_GROWTH
    named.sure[:] = erratic & ~wanders & ~at_risk & (trends(paths) == Trend.NONE)
    return named


def trends(paths: Paths) -> np.ndarray:
    """The Trend of each cell. It must go the same way from each block to the next."""
    blocks = paths.blocks
    peaks, troughs = np.diff(blocks.max(axis=1), axis=0), np.diff(blocks.min(axis=1), axis=0)
    falling = ((peaks < 0) & (troughs < 0)).all(axis=0)
    rising = ((peaks > 0) & (troughs > 0)).all(axis=0)
    widening = (peaks - troughs)[:, PREY]
    signs = {
        Trend.PREY_FALLING: falling[PREY] & ~rising[PREDATORS],
        Trend.PREDATOR_FALLING: falling[PREDATORS],
        Trend.RISING: rising.any(axis=0),
        Trend.SWINGS_GROWING: (widening > 0).all(axis=0),
        Trend.SWINGS_FADING: (widening < 0).all(axis=0),
    }
    return np.select(list(signs.values()), [trend.value for trend in signs], Trend.NONE.value)
