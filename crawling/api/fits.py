"""Fits of feeding trials."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from crawling.api.inputs import block_of, value_of, warn
from crawling.api.results import Result
from crawling.basics.errors import CrawlingError
from crawling.basics.progress import no_progress
from crawling.charts.steps import step_of
from crawling.common.block import Block
from crawling.common.variables import VARIABLES, why_ignored
from crawling.graphs.graph import Graph
from crawling.jobs.fit_keys import KEYS
from crawling.reports.layout import as_text
from crawling.trials.keys import pairs_of
from crawling.trials.source import source_of

if TYPE_CHECKING:
    from crawling.fitting.study import Group, Study


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(Result):
    """The best model. A standard error or an interval that does not exist is NaN."""

    model: str
    estimates: dict[str, float]
    errors: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    loglik: float
    aicc: float
    inputs: dict[str, Any] = field(repr=False)  # for response, trajectory or stable_region


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison(Result):
    model: str
    groups: dict[str, Fit]


def fit(path: Any, *, inputs: Mapping[str, Any] | None = None, **keys: Any) -> Fit:
    """Fit trials from a file, a pandas DataFrame or a mapping of columns."""
    if "BY" in dict(pairs_of(keys, KEYS)):
        raise CrawlingError("fit returns one fit: use where= for a group, or compare for BY")
    block = block_of(inputs, quiet=True)
    study, report, graph = _run(path, block, keys)
    return _fit_of(study.first, block, report, graph)


def compare(
    data: Any, by: Any, *, inputs: Mapping[str, Any] | None = None, **keys: Any
) -> Comparison:
    """Fit each group of trials, and test the differences."""
    block = block_of(inputs, quiet=True)
    study, report, graph = _run(data, block, keys | {"by": by})
    return Comparison(
        model=study.ranking[0].model,
        groups={name: _fit_of(group, block, report, graph) for name, group in study.groups.items()},
        report=report,
        _graph=graph,
    )


def _run(data: Any, block: Block, keys: Mapping[str, Any]) -> tuple["Study", str, Graph]:
    from crawling.charts.fit import fit_graph  # SciPy is slow to load
    from crawling.jobs.fit import command_of, fit_trials, plan_fit, read_for
    from crawling.reports.fit import cautions, fit_report

    plan = plan_fit(block, pairs_of(keys, KEYS))
    dataset = read_for(plan, source_of(data, plan.reading.check))
    study = fit_trials(plan, dataset, no_progress)
    for caution in cautions(study):
        warn(caution)
    graph = fit_graph(study, step_of(command_of(plan, dataset), block))
    return study, as_text(fit_report(study, block.inputs)), graph


def _fit_of(group: "Group", block: Block, report: str, graph: Graph) -> Fit:
    from crawling.jobs.fit import put_group

    block = block.copy()
    put_group(block, group)
    labels = [each.label for each in group.fit.problem.free]
    ends = group.resamples.interval if group.resamples else np.full((2, len(labels)), np.nan)
    variables = (VARIABLES["MODEL"], *block.model.inputs)
    used = [each.name for each in variables if not why_ignored(each, block.inputs)]
    return Fit(
        model=block.model.name,
        estimates=dict(zip(labels, group.fit.values.tolist(), strict=True)),
        errors=dict(zip(labels, group.fit.errors.tolist(), strict=True)),
        intervals=dict(zip(labels, map(tuple, ends.T.tolist()), strict=True)),
        loglik=group.fit.loglik,
        aicc=group.fit.aicc,
        inputs={name: value_of(block, name) for name in used},
        report=report,
        _graph=graph,
    )
