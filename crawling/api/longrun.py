"""What the populations do in the long run, and how that turns on the inputs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawling.api.inputs import as_numbers, block_of
from crawling.api.results import Result
from crawling.basics.errors import CrawlingError
from crawling.charts.sweep import sweep_graph
from crawling.jobs.sweep import COUNT, checked_sweep, run_sweep
from crawling.reports.layout import as_text
from crawling.reports.sweep import sweep_report


@dataclass(frozen=True, eq=False, kw_only=True)
class Sweep(Result):
    """Each array has an entry for each of the `values`. `table()` has the other columns."""

    name: str
    values: NDArray[np.float64]
    basins: NDArray[np.float64]
    fates: NDArray[np.str_]
    stability_limits: tuple[float, ...]  # the values at which the equilibrium turns unstable
    collapses: tuple[float, ...]  # those past which the two species, from TANO and P, do not last


def sweep(name: str, low: float, high: float, count: int = COUNT, **inputs: Any) -> Sweep:
    """The long run at `count` values of the input `name`, as SWEEP gives it."""
    block = block_of(inputs)
    ends = _number(low, "low"), _number(high, "high")
    swept = checked_sweep(block, str(name), ends, _number(count, "count"))
    found = run_sweep(block, swept)
    return Sweep(
        name=swept.label,
        values=np.array(found.values),
        basins=np.array(found.basins),
        fates=np.array([each.fate.name for each in found.settled]),
        stability_limits=tuple(tip.value for tip in found.destabilised),
        collapses=tuple(tip.value for tip in found.collapsed),
        report=as_text(sweep_report(found, swept.label, block)),
        _graph=sweep_graph(found, swept, block),
    )


def _number(value: Any, what: str) -> float:
    refusal = f"{what} must be one number"
    number = as_numbers(value, refusal=refusal)
    if number.shape:
        raise CrawlingError(refusal)
    return float(number)
