"""What the populations do in the long run, and how that turns on the inputs."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawling.analysis.longrun.attractor import Attractor as LongRun
from crawling.api.fits import Fit, block_after
from crawling.api.inputs import block_of, one_number
from crawling.api.results import Result, delivered
from crawling.dynamics.interface import Clock, Fate
from crawling.tasks.longrun import task as long_run
from crawling.tasks.longrun.chart import outcome_columns
from crawling.tasks.longrun.job import MAP_COUNT, checked_map
from crawling.tasks.sweep import task as sweeping
from crawling.tasks.sweep.job import COUNT, checked_sweep


@dataclass(frozen=True, eq=False, kw_only=True)
class Sweep(Result):
    """Each array has an entry for each of the `values`. `table()` has the other columns."""

    name: str
    values: NDArray[np.float64]
    basins: NDArray[np.float64]
    fates: NDArray[np.str_]
    regimes: NDArray[np.str_]
    periods: NDArray[Any]  # whole generations, or days
    lyap: NDArray[np.float64]  # NaN where nothing lives on
    stability_limits: tuple[float, ...]  # the values at which the equilibrium turns unstable
    invasion_limits: tuple[float, ...]  # in continuous time, past which the predator cannot invade
    collapses: tuple[float, ...]  # those past which the two species, from TANO and P, do not last


@dataclass(frozen=True, eq=False, kw_only=True)
class Attractor(Result):
    """`prey` and `predators` (per m²) are the fixed point, the cycle in order, or a sample."""

    fate: str  # BOTH, PREY, NONE or UNBOUNDED
    regime: str  # STEADY, CYCLE, QUASIPERIODIC, CHAOS, NONE or UNDECIDED
    period: float  # whole generations, or days; 0 if nothing repeats, but 1 for steady generations
    lyap: float  # per generation or day; NaN if nothing lives on
    prey: NDArray[np.float64]
    predators: NDArray[np.float64]


@dataclass(frozen=True, eq=False, kw_only=True)
class RegimeMap(Result):
    """`fates[j, i]` is the fate at `x[i]` and `y[j]`, and so for the other arrays."""

    names: tuple[str, str]  # of the inputs along x and y
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    fates: NDArray[np.str_]
    regimes: NDArray[np.str_]
    periods: NDArray[Any]  # whole generations, or days
    lyap: NDArray[np.float64]  # NaN where nothing lives on


def attractor(**inputs: Any) -> Attractor:
    """What the populations do in the long run from TANO and P, as ATTRACTOR gives it."""
    outcome = long_run.attractor(block_of(inputs))
    found = outcome.found.attractor
    bounded = found.fate is not Fate.UNBOUNDED
    return Attractor(
        fate=found.fate.name,
        regime=found.regime.name,
        period=found.period,
        lyap=math.nan if found.lyap is None else found.lyap,
        prey=found.prey if bounded else np.empty(0),
        predators=found.predators if bounded else np.empty(0),
        **delivered(outcome),
    )


def regime_map(
    x_name: str,
    x_low: float,
    x_high: float,
    y_name: str,
    y_low: float,
    y_high: float,
    count: int = MAP_COUNT,
    **inputs: Any,
) -> RegimeMap:
    """The long run at `count` by `count` values of two inputs, as MAP gives it."""
    block = block_of(inputs)
    across, upwards = (str(x_name), _ends(x_low, x_high)), (str(y_name), _ends(y_low, y_high))
    x, y = axes = checked_map(block, across, upwards, one_number(count, "the count"))
    outcome = long_run.regime_map(block, axes)
    found = outcome.found
    return RegimeMap(
        names=(x.label, y.label),
        x=np.array(x.values),
        y=np.array(y.values),
        **_outcomes(found.cells, found.shape),
        **delivered(outcome),
    )


def sweep(
    name: str, low: float, high: float, count: int = COUNT, *, fit: Fit | None = None, **inputs: Any
) -> Sweep:
    """SWEEP: the long run at `count` values of an input, or of the column of a fit's SLOPE."""
    block = block_after(fit, inputs)
    swept = checked_sweep(block, str(name), _ends(low, high), one_number(count, "the count"))
    outcome = sweeping.sweep(block, swept)
    found = outcome.found
    return Sweep(
        name=swept.label,
        values=np.array(found.values),
        basins=np.array(found.basins),
        **_outcomes(found.attractors, (len(found.values),)),
        stability_limits=tuple(tip.value for tip in found.destabilised),
        invasion_limits=tuple(tip.value for tip in found.invasions),
        collapses=tuple(tip.value for tip in found.collapsed),
        **delivered(outcome),
    )


def _outcomes(found: list[LongRun], shape: tuple[int, ...]) -> dict[str, Any]:
    columns = outcome_columns(found)
    return {
        "fates": np.array(columns["FATE"], str).reshape(shape),
        "regimes": np.array(columns["REGIME"], str).reshape(shape),
        "periods": np.array(
            columns["PERIOD"], float if found[0].clock is Clock.DAYS else int
        ).reshape(shape),
        "lyap": np.array(columns["LYAP"], float).reshape(shape),
    }


def _ends(low: Any, high: Any) -> tuple[float, float]:
    return one_number(low, "each end"), one_number(high, "each end")
