"""The tables that a fit's graph carries: ESTIMATES, MODELS and, with BY, DIFFERENCES."""

import math
from collections.abc import Iterable, Mapping

from crawling.basics.numerics import Array
from crawling.common.units import in_terms_of
from crawling.fitting.comparison import Comparison, Difference
from crawling.fitting.derived import derived
from crawling.fitting.groups import Estimate
from crawling.fitting.study import Study
from crawling.graphs.graph import Cell, Table


def fit_tables(study: Study, per: str) -> dict[str, Table]:
    tables = {"ESTIMATES": _estimates(study, per), "MODELS": _models(study)}
    if study.comparison:
        tables["DIFFERENCES"] = _differences(study.comparison, study)
    return tables


def cells(values: Array) -> list[Cell]:
    return [None if math.isnan(value) else value for value in values.tolist()]


def _table(rows: Iterable[Mapping[str, Cell]]) -> Table:
    """A NaN becomes an empty cell."""
    table: Table = {}
    for row in rows:
        for heading, cell in row.items():
            is_nan = isinstance(cell, float) and math.isnan(cell)
            table.setdefault(heading, []).append(None if is_nan else cell)
    return table


def _estimates(study: Study, per: str) -> Table:
    """Groups that share something are one fit, and each has the LOGLIK and AICC of the whole.

    What is derived from the estimates follows them all.
    """
    rows = [
        (group, estimate, _note(estimate, shared=estimate.label in study.candidate.shared))
        for group in study.groups
        for estimate in group.estimates
    ]
    rows += [
        (group, estimate, "derived" if estimate.identified else "not identified")
        for group in study.groups
        for estimate in derived(group)
        if not study.dataset.account.as_released  # a companion of version 1.0 gets its own table
    ]
    return _table(
        {
            "GROUP": group.name,
            "MODEL": study.candidate.model_name,
            "VARIABLE": estimate.label,
            "UNIT": in_terms_of(per, estimate.unit),
            "ESTIMATE": estimate.value,
            "SE": estimate.error,
            "LOWER": estimate.interval[0],
            "UPPER": estimate.interval[1],
            "NOTE": note,
            "LOGLIK": group.fit.loglik,
            "AICC": group.fit.aicc,
            "N": round(group.trials.reps.sum()),
            "INTERFERE": study.candidate.interfere,
        }
        for group, estimate, note in rows
    )


def _note(estimate: Estimate, *, shared: bool) -> str:
    if not estimate.identified:
        return "not identified"
    if estimate.on_bound:
        return "on its bound"
    return "shared" if shared else ""


def _models(study: Study) -> Table:
    return _table(
        {
            "MODEL": model.candidate.model_name,
            "K": model.coefficients,
            "LOGLIK": model.loglik,
            "AICC": model.aicc,
            "INTERFERE": model.candidate.interfere,
            "QAICC": model.score if study.ranking.quasi else None,
            "WEIGHT": model.weight,
        }
        for model in study.ranking.models
    )


def factors_apart(difference: Difference, study: Study) -> int:
    """In how many columns of BY the two groups differ. One alone makes a plain contrast."""
    if len(study.dataset.by) == 1:
        return 1
    levels = (name.split(", ") for name in (difference.group, difference.less))
    return sum(one != other for one, other in zip(*levels, strict=False))


def _differences(comparison: Comparison, study: Study) -> Table:
    return _table(
        {
            "GROUP": each.group,
            "LESS": each.less,
            "VARIABLE": each.variable,
            "GROUP_VALUE": each.values[0],
            "LESS_VALUE": each.values[1],
            "DIFFERENCE": each.term.estimate,
            "SE": each.term.error,
            "P": each.term.p,
            "HOLM": each.corrected_p,
        }
        for each in sorted(comparison.differences, key=lambda each: factors_apart(each, study))
    )
