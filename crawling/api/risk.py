"""The chance that both species persist."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from crawling.api.fits import Fit
from crawling.api.inputs import as_numbers, block_of
from crawling.api.results import Result, delivered
from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.tasks.risk import task
from crawling.tasks.risk.uncertain import declare


@dataclass(frozen=True, eq=False, kw_only=True)
class Risk(Result):
    """`table()` has the shares and bands by generation, and `table("HISTORIES")` every draw."""

    persist: float  # the share of the histories that keep both species
    error: float  # its standard error
    interval: tuple[float, float]  # 95%
    models: dict[str, float]  # PERSIST for each model of a fit
    importance: dict[str, float]  # the share of the outcome's variance explained, largest first


def risk(
    fit: Fit | None = None, *, uncertain: Mapping[str, Sequence[Any]] | None = None, **inputs: Any
) -> Risk:
    """RISK, or RISK FIT if a Fit is given. A range is (low, high), or (low, high, "LOG")."""
    block = block_of(inputs) if fit is None else _block_with(fit, inputs)
    if uncertain is not None and not hasattr(uncertain, "items"):
        raise CrawlingError('uncertain must map names to ranges, as in {"SPR": (0.003, 0.005)}')
    for name, span in {} if uncertain is None else uncertain.items():
        _declare(block, str(name), span)
    outcome = task.risk(block, with_fit=fit is not None)
    found = outcome.found
    return Risk(
        persist=found.persist.value,
        error=found.persist.error,
        interval=found.persist.interval,
        models={model.name: model.persist.value for model in found.models},
        importance={each.name: each.share for each in found.ranking},
        **delivered(outcome),
    )


def _block_with(fit: Any, inputs: Mapping[str, Any]) -> Block:
    """The block as FIT would leave it, changed by the inputs."""
    if not isinstance(fit, Fit):
        raise CrawlingError(f"risk takes the result of fit, not a {type(fit).__name__}")
    block = block_of(fit.inputs | dict(inputs))
    block.fit = fit._last
    return block


def _declare(block: Block, name: str, span: Any) -> None:
    refusal = f'the range of {name} must be (low, high) or (low, high, "LOG")'
    log = isinstance(span, tuple | list) and len(span) == 3 and str(span[2]).upper() == "LOG"
    ends = as_numbers(span[:2] if log else span, refusal=refusal)
    if ends.shape != (2,):
        raise CrawlingError(refusal)
    declare(block, name, (ends[0].item(), ends[1].item()), log=log)
