"""The chance that both species persist, or that the prey stay under a threshold."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawling.analysis.risk import chances as found_chances
from crawling.analysis.risk import summary
from crawling.api.counts import Calibration
from crawling.api.fits import Comparison, Fit, block_after
from crawling.api.inputs import as_numbers, one_number
from crawling.api.results import Result, delivered
from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.tasks.risk import task
from crawling.tasks.risk.chances_job import COUNT
from crawling.tasks.risk.uncertain import declare

Fitted = Fit | Comparison | Calibration
Ranges = Mapping[str, Sequence[Any]]
NO_SPREAD = (math.nan,) * 3


@dataclass(frozen=True, eq=False, kw_only=True)
class Risk(Result):
    """`table()` has the shares and bands through time, and `table("HISTORIES")` every draw.

    With ANOLIM, the error, interval, models and importance are about `below`, and not `persist`.
    For a Comparison, the numbers are in `groups`.
    """

    persist: float = math.nan  # the share of the histories that keep both species
    below: float = math.nan  # the share in which the prey never pass ANOLIM
    error: float = math.nan  # the standard error of the simulation
    interval: tuple[float, float] = (math.nan, math.nan)  # 95%
    peak: tuple[float, ...] = NO_SPREAD  # with ANOLIM: the 5th, 50th and 95th percentiles
    summed: tuple[float, ...] = NO_SPREAD  # the same, of the prey summed over time
    models: dict[str, float] = field(default_factory=dict)  # the chance with each model of a fit
    importance: dict[str, float] = field(default_factory=dict)  # variance explained, largest first
    groups: dict[str, "Risk"] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class Chances(Result):
    """The chance at each of the `values`. For a Comparison, the numbers are in `groups`."""

    name: str
    values: NDArray[np.float64]
    chances: NDArray[np.float64]  # BELOW with ANOLIM, and else PERSIST
    enough: float = math.nan  # the lowest value with a chance of at least SURE; NaN if none has
    ranges: tuple[tuple[float, float], ...] = ()  # all the values that have
    groups: dict[str, "Chances"] = field(default_factory=dict)


def risk(fit: Fitted | None = None, *, uncertain: Ranges | None = None, **inputs: Any) -> Risk:
    """RISK, or RISK FIT if a fit is given. A range is (low, high), or (low, high, "LOG")."""
    outcome = task.risk(_block(fit, uncertain, inputs), with_fit=fit is not None)
    shown = delivered(outcome)
    groups = {group: _risk_of(found, shown) for group, found in outcome.found.items()}
    return groups.get("") or Risk(groups=groups, **shown)


def chances(
    name: str,
    low: float,
    high: float,
    count: int = COUNT,
    *,
    fit: Fitted | None = None,
    uncertain: Ranges | None = None,
    **inputs: Any,
) -> Chances:
    """RISK at `count` values of an input, or of the column of a fit's SLOPE."""
    block = _block(fit, uncertain, inputs)
    ends = one_number(low, "each end"), one_number(high, "each end")
    outcome = task.risk_against(
        block, str(name), ends, one_number(count, "the count"), with_fit=fit is not None
    )
    varied, found = outcome.found
    values = np.array(varied.values)
    shown = {"name": varied.label, "values": values, **delivered(outcome)}
    groups = {group: _chances_of(own, shown) for group, own in found.items()}
    return groups.get("") or Chances(chances=np.full(values.size, np.nan), groups=groups, **shown)


def _risk_of(found: summary.Risk, shown: Mapping[str, Any]) -> Risk:
    outbreaks = found.histories.outbreaks
    return Risk(
        persist=found.persist.value,
        below=found.below,
        error=found.chance.error,
        interval=found.chance.interval,
        peak=summary.spread_of(outbreaks.peaks) if outbreaks else NO_SPREAD,
        summed=summary.spread_of(outbreaks.summed) if outbreaks else NO_SPREAD,
        models={model.name: model.chance.value for model in found.models},
        importance={each.name: each.share for each in found.ranking},
        **shown,
    )


def _chances_of(found: found_chances.Chances, shown: Mapping[str, Any]) -> Chances:
    return Chances(
        chances=np.array([found.shares[value].value for value in found.values]),
        enough=math.nan if found.enough is None else found.enough,
        ranges=found.spans,
        **shown,
    )


def _block(fit: Any, uncertain: Ranges | None, inputs: Mapping[str, Any]) -> Block:
    block = block_after(fit, inputs)
    if uncertain is not None and not hasattr(uncertain, "items"):
        raise CrawlingError('uncertain must map names to ranges, as in {"SPR": (0.003, 0.005)}')
    for name, span in {} if uncertain is None else uncertain.items():
        _declare(block, str(name), span)
    return block


def _declare(block: Block, name: str, span: Any) -> None:
    refusal = f'the range of {name} must be (low, high) or (low, high, "LOG")'
    log = isinstance(span, tuple | list) and len(span) == 3 and str(span[2]).upper() == "LOG"
    ends = as_numbers(span[:2] if log else span, refusal=refusal)
    if ends.shape != (2,):
        raise CrawlingError(refusal)
    declare(block, name, (ends[0].item(), ends[1].item()), log=log)
