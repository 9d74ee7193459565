"""Fits of feeding trials."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from crawling.api.inputs import block_of, value_of
from crawling.api.results import Result, delivered
from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.common.units import SQUARE_METRE, per_of
from crawling.common.variables import VARIABLES, why_ignored
from crawling.tasks.fit.keys import KEYS
from crawling.tasks.outcome import Outcome
from crawling.trials.keys import pairs_of
from crawling.trials.source import source_of

if TYPE_CHECKING:  # these load SciPy, which is slow
    from crawling.fitting.groups import Group
    from crawling.fitting.last_fit import LastFit
    from crawling.fitting.study import Study


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(Result):
    """The best model. A standard error or an interval that does not exist is NaN."""

    model: str
    interfere: str  # NONE, BEDDINGTON, CROWLEY or HASSELL
    estimates: dict[str, float]
    errors: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    derived: dict[str, float]  # SA/TH, 1/TH and a hump's optimum, where the model has them
    derived_intervals: dict[str, tuple[float, float]]
    curvature: dict[str, float]  # for each straight trend, the p of the test that it bends
    loglik: float
    aicc: float
    dispersion: float  # Pearson's χ²/df, which is near 1 for binomial or Poisson counts
    overdispersed: bool
    weights: dict[str, float] = field(repr=False)  # of the ranked models, best first
    inputs: dict[str, Any] = field(repr=False)  # for response, trajectory or stable_region
    _last: "LastFit | None" = field(repr=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison(Result):
    """`table("DIFFERENCES")` has the tests of each pair of groups."""

    model: str
    interfere: str
    groups: dict[str, Fit]  # each has the report and the graph of the whole comparison
    pvalue: float  # of the test that the groups differ at all; NaN if there is none
    loglik: float
    aicc: float


def fit(path: Any, *, inputs: Mapping[str, Any] | None = None, **keys: Any) -> Fit:
    """Fit trials from a file, a pandas DataFrame or a mapping of columns.

    The keywords are FIT's, such as time=40, unit="h" or free=["VR", "AM"]. `inputs` gives the
    values of the variables that are not free. Each caution in the report is a warning too.
    """
    if "BY" in dict(pairs_of(keys, KEYS)):
        raise CrawlingError("fit returns one fit: use where= for a group, or compare for BY")
    outcome = _run(path, block_of(inputs, quiet=True), keys)
    return _fit_of(outcome, outcome.found.groups[0], delivered(outcome))


def compare(
    data: Any, by: Any, *, inputs: Mapping[str, Any] | None = None, **keys: Any
) -> Comparison:
    """Fit each group of trials and test the differences, as FIT does with BY.

    `by` names a column, or is a list of them. The rest is as for `fit`.
    """
    if by is None:
        raise CrawlingError("compare needs by=, the column that makes the groups")
    outcome = _run(data, block_of(inputs, quiet=True), {**keys, "by": by})
    study, shown = outcome.found, delivered(outcome)
    return Comparison(
        model=study.candidate.model_name,
        interfere=study.candidate.interfere,
        groups={group.name: _fit_of(outcome, group, shown) for group in study.groups},
        pvalue=study.comparison.p if study.comparison else math.nan,
        loglik=study.ranking.best.loglik,
        aicc=study.ranking.best.aicc,
        **shown,
    )


def block_after(fit: Any, inputs: Mapping[str, Any]) -> Block:
    """The block as a fit, if there is one, would leave it, and then changed by the inputs."""
    if fit is None:
        return block_of(inputs)
    fits = fit.groups if isinstance(fit, Comparison) else {"": fit}
    if not all(getattr(each, "_last", None) for each in fits.values()):
        raise CrawlingError(
            f"a fit is the result of fit, compare or calibrate, not a {type(fit).__name__}"
        )
    block = block_of(next(iter(fits.values())).inputs | dict(inputs))
    if isinstance(fit, Comparison):
        block.group_fits = {name: each._last for name, each in fits.items() if each._last}
    else:
        block.fit = fit._last
    return block


def _run(data: Any, block: Block, keys: Mapping[str, Any]) -> Outcome["Study"]:
    from crawling.tasks.fit import task
    from crawling.tasks.fit.job import plan_fit, read_for

    if isinstance(keys.get("at"), Mapping):
        keys = {**keys, "at": [f"{column}={value}" for column, value in keys["at"].items()]}
    plan = plan_fit(block, pairs_of(keys, KEYS))
    dataset = read_for(plan, source_of(data, plan.reading.check))
    return task.fit(block, plan, dataset)


def _fit_of(outcome: Outcome["Study"], group: "Group", shown: Mapping[str, Any]) -> Fit:
    from crawling.fitting.derived import derived
    from crawling.fitting.groups import inputs_of

    study, block = outcome.found, outcome.block.copy()
    fitted = inputs_of(group.fit, group.number)
    block.inputs |= fitted
    if fitted["INTERFERE"] == "NONE":  # which is the default
        del fitted["INTERFERE"]
    if per_of(block.inputs) != SQUARE_METRE:
        fitted["PER"] = block.inputs["PER"]
    used = [name for name in fitted if not why_ignored(VARIABLES[name], block.inputs)]
    estimates, spread = group.estimates, study.ranking.spread
    if len(study.ranking.spreads) > 1:  # the groups share nothing, and each has its own
        spread = study.ranking.spreads[list(study.dataset.groups).index(group.name)]
    return Fit(
        model=study.candidate.model_name,
        interfere=study.candidate.interfere,
        estimates={each.label: each.value for each in estimates},
        errors={each.label: each.error for each in estimates},
        intervals={each.label: each.interval for each in estimates},
        derived={each.label: each.value for each in derived(group)},
        derived_intervals={each.label: each.interval for each in derived(group)},
        curvature={each.trend.label: each.test.p for each in study.curvatures},
        loglik=group.fit.loglik,
        aicc=group.fit.aicc,
        dispersion=spread.ratio,
        overdispersed=study.ranking.overdispersed,
        weights={model.name: model.weight for model in study.ranking.models},
        inputs={name: value_of(block, name) for name in used},
        **shown,
        _last=block.group_fits.get(group.name, block.fit),
    )
