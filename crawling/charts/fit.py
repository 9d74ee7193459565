"""A fit as a graph: the trials, the curve and its band, with the estimates as tables."""

import math

import numpy as np

from crawling.basics.text import rounded
from crawling.fitting.study import Group, Study
from crawling.graphs.graph import Cell, Curve, Graph, Step, Table


def fit_graph(study: Study, step: Step) -> Graph:
    source = study.dataset.source
    file_name = source.path.name if source.path else source.name
    groups, by = study.groups, ", ".join(study.dataset.by)
    # Counts from trials of different lengths can only be compared as rates.
    efforts = [group.fit.trials.predator_days for group in groups.values()]
    as_rates = any(np.ptp(each) > 1e-9 * each.max() for each in efforts)
    y_label = "Prey eaten per predator per day" if as_rates else "Prey eaten in a trial"
    heading = f"{study.ranking[0].model} fitted to {file_name}"
    graph = Graph("fit", heading, "Prey offered", [y_label], steps=[step], main_table="ESTIMATES")
    for hue, (name, group) in enumerate(groups.items()):
        trials, curve = _curves(group, as_rates)
        trials.hue = curve.hue = hue
        curve.label = (
            f"{by} = {name}" if by else "fitted curve" + ", with 95% band" * bool(curve.band)
        )
        if as_rates and not group.fit.trials.replaced:
            curve.label += f" (for {rounded(group.prediction.predator_days, 3)} predator-days)"
        if hue == 0:
            trials.label = "trials (area shows repeats)"
        graph.curves += [trials, curve]
    graph.tables = {"ESTIMATES": _estimates(study), "MODELS": _models(study)}
    return graph


def _curves(group: Group, as_rates: bool) -> tuple[Curve, Curve]:
    trials, predicted = group.fit.trials, group.prediction
    eaten = trials.eaten / trials.predator_days if as_rates else trials.eaten
    points, repeats = np.unique(
        np.column_stack([trials.offered, eaten]), axis=0, return_counts=True
    )
    y, scale = ("RATE", 1 / predicted.predator_days) if as_rates else ("EATEN", 1)
    dots: Table = {
        "PREY": points[:, 0].tolist(),
        y: points[:, 1].tolist(),
        "TRIALS": repeats.tolist(),
    }
    line: Table = {
        "PREY": predicted.offered.tolist(),
        y: _cells((scale * predicted.eaten).tolist()),
    }
    if predicted.band is not None:
        line["LOWER"], line["UPPER"] = (scale * predicted.band).tolist()
    band = ["LOWER", "UPPER"] if "LOWER" in line else []
    return Curve(0, "PREY", y, dots, style="dots"), Curve(0, "PREY", y, line, band=band)


def _cells(values: list[float]) -> list[Cell]:
    return [None if math.isnan(value) else value for value in values]


def _estimates(study: Study) -> Table:
    table: Table = {}
    for name, (fit, resamples, _, _) in study.groups.items():
        count = fit.z.size
        lower, upper = resamples.interval.tolist() if resamples else [[math.nan] * count] * 2
        flags = zip(fit.on_bound, fit.unidentified, strict=True)
        columns: Table = {
            "GROUP": [name] * count,
            "MODEL": [fit.problem.model.name] * count,
            "VARIABLE": [each.label for each in fit.problem.free],
            "UNIT": [each.variable.unit for each in fit.problem.free],
            "ESTIMATE": fit.values.tolist(),
            "SE": _cells(fit.errors.tolist()),
            "LOWER": _cells(lower),
            "UPPER": _cells(upper),
            "NOTE": ["not identified" if vague else "on its bound" * int(b) for b, vague in flags],
            "LOGLIK": [fit.loglik] * count,
            "AICC": [fit.aicc] * count,
            "N": [fit.trials.eaten.size] * count,
        }
        for heading, cells in columns.items():
            table.setdefault(heading, []).extend(cells)
    return table


def _models(study: Study) -> Table:
    return {
        "MODEL": [each.model for each in study.ranking],
        "K": [each.variables for each in study.ranking],
        "LOGLIK": [each.loglik for each in study.ranking],
        "AICC": [each.aicc for each in study.ranking],
    }
