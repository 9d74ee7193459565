"""Fits to counts of the populations through time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from crawling.api.fits import Fit
from crawling.api.inputs import block_of, value_of
from crawling.api.results import Result, delivered
from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.common.listing import changes_in_use, name_in
from crawling.common.variables import INPUTS, why_ignored
from crawling.counts.keys import Layout
from crawling.counts.read import read_counts
from crawling.tasks.calibrate.keys import KEYS
from crawling.trials.keys import pairs_of, record_from
from crawling.trials.source import source_of

if TYPE_CHECKING:  # it loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit


@dataclass(frozen=True, eq=False, kw_only=True)
class Calibration(Result):
    """An interval that does not exist is NaN. `table("RESIDUALS")` has each count and its path."""

    estimates: dict[str, float]  # of the free inputs, and then of the starting densities
    intervals: dict[str, tuple[float, float]]
    loglik: float
    aicc: float
    poor: bool  # it explains little, or leaves runs in its residuals
    inputs: dict[str, Any] = field(repr=False)  # the whole model, for trajectory and the rest
    _last: "LastFit | None" = field(repr=False)


def calibrate(
    data: Any,
    free: str | Sequence[str],
    *,
    fit: Fit | None = None,
    inputs: Mapping[str, Any] | None = None,
    **keys: Any,
) -> Calibration:
    """Fit the `free` inputs to counts from a file, a pandas DataFrame or a mapping of columns.

    The keywords are CALIBRATE's, such as prey="hare" or unit="year". `inputs` gives the model, as
    in {"preset": "LOTKA"}. With a `fit` of trials, the feeding and its doubt come from that.
    """
    from crawling.tasks.calibrate import task

    pairs = pairs_of({"free": free, **keys}, KEYS, "CALIBRATE")
    layout = record_from(Layout, pairs)
    block = _block_with(fit, inputs)
    outcome = task.calibrate(block, read_counts(source_of(data, layout.check), layout), pairs)
    found, block = outcome.found, outcome.block
    assert block.fit
    names = [*block.fit.contenders[0].inputs, *map(name_in, changes_in_use(block))]
    return Calibration(
        estimates={each.label: each.value for each in found.estimates},
        intervals={each.label: each.interval for each in found.estimates},
        loglik=found.loglik,
        aicc=found.aicc,
        poor=found.quality.is_poor,
        inputs={
            name: value_of(block, name)
            for name in names
            if not why_ignored(INPUTS[name], block.inputs)
        },
        **delivered(outcome),
        _last=block.fit,
    )


def _block_with(fit: Any, inputs: Mapping[str, Any] | None) -> Block:
    """The block as FIT would leave it, changed by the inputs."""
    if fit is None:
        return block_of(inputs, quiet=True)
    if not isinstance(fit, Fit):
        raise CrawlingError(f"fit= takes the result of fit, not a {type(fit).__name__}")
    block = block_of(fit.inputs | dict(inputs or {}), quiet=True)
    block.fit = fit._last
    return block
