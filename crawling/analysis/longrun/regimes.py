"""The evidence for each regime, from a stretch of generations in which no species was lost.

Each test takes the paths of many cells and names only those for which it is sure. A cell that no
test names is followed for longer. docs/reference/long-run.md describes the tests in words.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from crawling.analysis.longrun.lyapunov import log_multipliers, log_stretch
from crawling.analysis.longrun.orbits import Paths, means_of_halves
from crawling.basics.numerics import Array
from crawling.dynamics.fixed_points import newton
from crawling.dynamics.growth import logarithms
from crawling.dynamics.interface import PREDATORS, PREY, RESTING, Clock, Fate, is_too_rare

# Distances are differences of ln(density), so 1e-6 is one part in a million.
ARRIVED = 1e-6  # this near a stable point or cycle, the populations are on it
RETURNED = 1e-5  # a return this near suggests a period. It must be well above ARRIVED.
ROUNDING = 1e-13
NEUTRAL = 2e-6  # a rate of growth per generation that the Jacobians cannot tell from 0
LONGEST_PERIOD = 2048

NEARLY_LINEAR = 0.05  # this near a fixed point, its eigenvalue may predict the approach
RATE_RATIOS = (0.75, 1.35)  # of the observed rate of approach to the predicted, if it does
NEWTON_STEPS = 5

DRIFT_LEFT = 1e-3  # what a closed curve may still move, as a share of its own size
NEUTRAL_DRIFT = 1e-6  # what one that nothing attracts may have moved in half the stretch
CURVE_STRETCH = 0.3  # ln of what a lap round the curve may stretch or shrink a disturbance
ALONG_TO_ACROSS = 0.2  # the same, beside how much a lap shrinks one across the curve

CHAOTIC_GROWTH = 10.0  # ln of the growth that each half must show; shear alone gives ln(length)
WANDERING = 0.5  # the most that the blocks' means may spread, beside the generations' own spread
TROUGH_MARGIN = 2.0  # from the lowest trough to EXTNCT, beside that from a usual one to the lowest


class Regime(StrEnum):
    NONE = "NONE"  # nothing lives on, or growth is unbounded
    STEADY = "STEADY"
    CYCLE = "CYCLE"
    QUASIPERIODIC = "QUASIPERIODIC"
    CHAOS = "CHAOS"
    UNDECIDED = "UNDECIDED"


class Trend(StrEnum):
    """What populations that have not settled are doing."""

    NONE = "NONE"
    SWINGS_GROWING = "SWINGS_GROWING"
    SWINGS_FADING = "SWINGS_FADING"
    PREDATOR_FALLING = "PREDATOR_FALLING"
    PREY_FALLING = "PREY_FALLING"
    RISING = "RISING"
    PASSING_CHAOS = "PASSING_CHAOS"  # erratic, but paths beside this one do not stay so


@dataclass(frozen=True, kw_only=True)
class Attractor:
    """Where one start leads. Densities are per m², and times count from that start."""

    fate: Fate  # if the regime is UNDECIDED, who was still there at the end
    regime: Regime
    clock: Clock = Clock.GENERATIONS
    followed: float  # for how long; if UNBOUNDED, until it passed the limit
    points: Array  # [variable, point]: the fixed point, the cycle, a sample, or the last state
    prey_range: tuple[float, float]  # lowest and highest
    predator_range: tuple[float, float]
    period: float = 0
    lyap: float | None = None  # per generation or day; None if the regime is NONE
    neutral: bool = False  # nothing draws a disturbed path back to this one
    trend: Trend = Trend.NONE  # of the last stretch, if the regime is UNDECIDED
    prey_lost: float | None = None  # 0 if there was none from the start
    predator_lost: float | None = None
    last: Array | None = None  # for a flow that still moves, a state from which to draw its path

    @property
    def prey(self) -> Array:
        return self.points[PREY]

    @property
    def predators(self) -> Array:
        return self.points[PREDATORS]

    @property
    def lasting(self) -> bool:
        """Whether something is known to live on."""
        return self.regime not in (Regime.NONE, Regime.UNDECIDED)

    @property
    def coexists(self) -> bool:
        return self.fate == Fate.BOTH and self.lasting

    @property
    def balanced(self) -> bool:
        """Whether the start was exactly on a point or a cycle that is unstable."""
        return self.regime in (Regime.STEADY, Regime.CYCLE) and (self.lyap or 0) > 0


@dataclass(frozen=True, kw_only=True)
class Finding:
    """What a test has established for one cell."""

    place: int  # among the paths
    regime: Regime
    points: Array  # [point, species]
    lyap: float
    period: int = 0
    neutral: bool = False
    trend: Trend = Trend.NONE


def steady(paths: Paths) -> list[Finding]:
    """The cells that are at a stable fixed point or are bound to reach it.

    A slow approach need not be waited for. Once it goes at the rate that the point's eigenvalue
    predicts, the nonlinear terms have stopped mattering, and nothing lies between.
    """
    late = paths.logs[paths.generations // 2 :]
    cells = np.flatnonzero(np.ptp(late, axis=0).max(axis=0) < 2 * NEARLY_LINEAR)
    if not cells.size:
        return []
    near = paths.only(cells)
    middle = means_of_halves(near.path)[1]
    point, rate, solved = newton(near.dynamics, middle, steps=NEWTON_STEPS, longest=NEARLY_LINEAR)
    solved &= ~is_too_rare(near.dynamics, point)
    distances = np.abs(near.logs - logarithms(point)).max(axis=1)
    before, after = np.log(np.maximum(means_of_halves(distances**2), ROUNDING**2))
    observed = (after - before) / paths.generations
    as_predicted = (RATE_RATIOS[1] * rate < observed) & (observed < RATE_RATIOS[0] * rate)
    furthest = distances[paths.generations // 2 :].max(axis=0)
    approaching = (furthest < ARRIVED) | (as_predicted & (furthest < NEARLY_LINEAR))
    return [
        Finding(
            place=cells[each],
            regime=Regime.STEADY,
            points=point[None, :, each],
            lyap=float(rate[each]),
            period=1,
        )
        for each in np.flatnonzero(solved & (rate < -NEUTRAL) & approaching)
    ]


def periodic(paths: Paths) -> list[Finding]:
    """The cells that have arrived on a cycle, which may have a period of 1."""
    returned = paths.returns[: min(paths.generations // 2, LONGEST_PERIOD)] < RETURNED
    cells = np.flatnonzero(returned.any(axis=0))
    if not cells.size:
        return []
    period = returned.argmax(axis=0)[cells] + 1
    miss = paths.returns[period - 1, cells]
    lap = Paths(paths.dynamics, paths.path[-period.max() - 1 :]).only(cells)
    per_lap = log_multipliers(lap.dynamics, lap.path, period)[0]
    rate = per_lap / period
    neutral = np.abs(rate) <= NEUTRAL
    # Each lap closes a known share of the gap, so the miss says how far off the cycle still is.
    arrived = (rate < -NEUTRAL) & (miss < -ARRIVED * np.expm1(np.minimum(per_lap, 0)))
    # A start exactly on an unstable point or cycle stays there too.
    sure = arrived | (neutral & (miss < ROUNDING)) | (miss == 0)
    return [
        Finding(
            place=cells[each],
            regime=Regime.STEADY if period[each] == 1 else Regime.CYCLE,
            points=lap.path[-period[each] :, :, each],
            lyap=0.0 if neutral[each] else float(rate[each]),
            period=int(period[each]),
            neutral=bool(neutral[each]),
        )
        for each in np.flatnonzero(sure)
    ]


def quasiperiodic(paths: Paths, longer_than: int) -> list[Finding]:
    """The cells that are filling in a closed curve which no longer moves.

    Until its nearest return takes `longer_than` generations, a path may yet lock to a short cycle.
    """
    lap = paths.returns.argmin(axis=0) + 1
    drift = _drift(paths.logs)
    # A map of one variable has no closed curve to follow.
    has_room = paths.path.any(axis=0).sum(axis=0) > 1
    cells = np.flatnonzero((lap > longer_than) & (drift < DRIFT_LEFT) & has_room)
    if not cells.size:
        return []
    lap, drift, some = lap[cells], drift[cells], paths.only(cells)
    along, across = log_multipliers(some.dynamics, some.path, lap)
    area_rate = (along + across) / lap  # shear can blur the two, but not their sum
    neutral = np.abs(area_rate) <= NEUTRAL
    closed_in = -np.expm1(np.minimum(area_rate, 0) * paths.generations / 2)
    # On a curve, a lap stretches a disturbance only in so far as it fails to close. A path that is
    # locking to a long cycle closes ever better, and yet each lap shrinks the disturbance.
    gaps = np.minimum.accumulate(paths.returns[:, cells])
    columns = np.arange(cells.size)
    unclosed = gaps[-1] / np.maximum(gaps[lap - 2, columns], ROUNDING)
    # A slow spiral into a cycle shrinks disturbances alike in both directions. A curve does not.
    unstretched = np.abs(along) < np.minimum(CURVE_STRETCH * unclosed, -ALONG_TO_ACROSS * across)
    attracting = unstretched & (drift < DRIFT_LEFT * closed_in)
    return [
        Finding(
            place=cells[each],
            regime=Regime.QUASIPERIODIC,
            points=some.path[:, :, each],
            lyap=0.0,  # exactly, by theory: a disturbance along the curve neither grows nor fades
            neutral=bool(neutral[each]),
        )
        for each in np.flatnonzero(np.where(neutral, drift < NEUTRAL_DRIFT, attracting))
    ]


def _drift(logs: Array) -> Array:
    """How much the centre and the size of a path differ between its halves, beside that size."""
    logs = logs - logs[-1]
    centres = means_of_halves(logs)
    sizes = np.sqrt(np.maximum(means_of_halves(logs**2) - centres**2, 0))
    change = np.maximum(np.abs(centres[1] - centres[0]), np.abs(sizes[1] - sizes[0]))
    return (change / np.maximum(sizes[1], ROUNDING)).max(axis=0)


def chaotic(paths: Paths, *, give_up: bool) -> list[Finding]:
    """The cells in which disturbances keep growing, with no drift and no brush with EXTNCT.

    With `give_up`, the others are named too, as UNDECIDED.
    """
    middle = paths.generations // 2
    first = log_stretch(paths.dynamics, paths.path[: middle + 1])
    second = log_stretch(paths.dynamics, paths.path[middle:])
    lyap = (first + second) / paths.generations

    blocks = paths.blocks
    spread = np.maximum(blocks.std(axis=(0, 1)), ARRIVED)
    wanders = (blocks.mean(axis=1).std(axis=0) > WANDERING * spread).any(axis=0)
    troughs = blocks.min(axis=1)
    lowest, usual = troughs.min(axis=0), np.median(troughs, axis=0)
    floors = paths.dynamics.floors[:RESTING]
    room = lowest - logarithms(floors)
    at_risk = ((floors > 0) & (room > 0) & (room < TROUGH_MARGIN * (usual - lowest))).any(axis=0)
    erratic = np.minimum(first, second) > CHAOTIC_GROWTH
    heading = trends(blocks)
    sure = erratic & ~wanders & ~at_risk & (heading == Trend.NONE)
    return [
        Finding(
            place=place,
            regime=Regime.CHAOS if sure[place] else Regime.UNDECIDED,
            points=paths.path[0 if sure[place] else middle :, :, place],
            lyap=float(lyap[place]),
            trend=Trend(heading[place]),
        )
        for place in np.flatnonzero(sure | give_up).tolist()
    ]


def trends(blocks: Array) -> np.ndarray:
    """The Trend of each cell. It must go the same way from each block to the next."""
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
