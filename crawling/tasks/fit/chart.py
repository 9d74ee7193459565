"""A fit as a graph: the trials, the curves and their bands, the residuals and the trends."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.text import rounded
from crawling.common.units import in_terms_of
from crawling.fitting.designs import combined
from crawling.fitting.series import ARENA, Condition, Series
from crawling.fitting.study import Study
from crawling.fitting.trends import Trend, trend_curve, trends_of
from crawling.graphs import kinds
from crawling.graphs.graph import Curve, Graph, Panel, Step, Table
from crawling.tasks.fit.tables import cells, fit_tables

MOST_BANDS = 4  # more would hide each other; they are still in the table
RESIDUALS_HEIGHT = 0.4
FACETED = range(4, 25)  # groups; fewer can share a panel, and more would leave each no room


def fit_graph(study: Study, step: Step, *, per: str) -> Graph:
    # Counts from trials of different lengths can only be compared as rates.
    as_rates = any(np.ptp(_effort(each)) > 1e-9 * _effort(each).max() for each in study.series)
    fate = "lost" if study.candidate.deaths else "eaten"  # some of them died of themselves
    if study.candidate.grows:
        fate = "lost, net of growth,"
    graph = Graph(
        kind=kinds.FIT,
        heading=f"{study.candidate.name} fitted to {study.file_name}",
        x_label="Prey left at the count before"
        if study.dataset.account.recounted
        else "Prey offered",
        y_labels=[f"Prey {fate} per predator per day" if as_rates else f"Prey {fate} in a trial"],
        steps=[step],
        tables=fit_tables(study, per),
        main_table="ESTIMATES",
        panels=[Panel()],
    )
    shown = [each for each in study.series if each.predator_days or not as_rates]
    for hue, series in enumerate(shown):
        dots = _dots(series, as_rates=as_rates, hue=hue)
        if hue == 0:
            dots.label = _meaning_of_dots(dots, series)
        line = _line(series, as_rates=as_rates, hue=hue, with_band=_shows_bands(study))
        line.label = _label(study, series, per, as_rates=as_rates, with_band=bool(line.band))
        for curve in (dots, line):
            # What controls lose is not eaten, so is only exported. What they gain is the baseline.
            if not (series.predator_days or study.candidate.grows):
                curve.style, curve.band, curve.label = "range", [], ""
            elif len(study.groups) in FACETED:
                is_long = len(study.dataset.by) > 1
                curve.facet = series.group if is_long else _group_label(study, series.group)
        graph.curves += [dots, line]
    if study.shows_residuals:
        graph.y_labels.append("Pearson residual")
        graph.panels.append(Panel(zero_line=True, height=RESIDUALS_HEIGHT))
        graph.curves += [_residuals(study, series, hue) for hue, series in enumerate(shown)]
    for trend in trends_of(study.candidate):
        _add_trend(graph, study, trend, shown)
    graph.y_labels = [in_terms_of(per, label) for label in graph.y_labels]
    return graph


def _add_trend(graph: Graph, study: Study, trend: Trend, shown: list[Series]) -> None:
    """A panel of the variable against its column, with a curve for each group that has its own."""
    unit = next(free.variable.unit for free in study.candidate.free if free.label == trend.target)
    graph.y_labels.append(f"{trend.target} ({unit})" if unit else trend.target)
    graph.panels.append(Panel(x_label=trend.column))
    is_shared = not study.dataset.by or trend.target in study.candidate.shared
    groups = study.groups[:1] if is_shared else study.groups
    for number, group in enumerate(groups):
        found = trend_curve(group, trend, study.dataset.trials if is_shared else group.trials)
        columns: Table = {"AT": found.along.tolist(), "VALUE": cells(found.values)}
        if found.band is not None:
            columns["LOWER"], columns["UPPER"] = map(cells, found.band)
        has_band = found.band is not None and len(groups) <= MOST_BANDS
        label = trend.label if is_shared else f"{trend.label}, {_group_label(study, group.name)}"
        # A group keeps its colour, unless its trials are drawn in several.
        hues = [hue for hue, series in enumerate(shown) if series.group == group.name]
        hue = hues[0] if len(hues) == 1 and not is_shared else len(shown) + number
        graph.curves.append(
            Curve(
                step=0,
                x="AT",
                y="VALUE",
                columns=columns,
                label=f"{label}, with 95% band" if has_band and is_shared else label,
                band=["LOWER", "UPPER"] if has_band else [],
                panel=len(graph.panels) - 1,
                hue=hue,
                table="TRENDS",
            )
        )


def _group_label(study: Study, name: str) -> str:
    return f"{', '.join(study.dataset.by)} = {name}"


def _effort(series: Series) -> Array:
    """Controls, which have none, are never made into rates."""
    return series.trials.predator_days


def _shows_bands(study: Study) -> bool:
    return len(study.series) <= max(MOST_BANDS, len(study.groups))


def _dots(series: Series, *, as_rates: bool, hue: int) -> Curve:
    """Trials with the same count share a dot. A mean has its own, with a bar of one SE."""
    trials, y = series.trials, "RATE" if as_rates else "EATEN"
    scale = trials.predator_days if as_rates else 1.0
    eaten = trials.eaten / scale
    errors = trials.spread / np.sqrt(trials.reps) / scale
    rows: np.ndarray = np.arange(eaten.size)
    counts: np.ndarray = trials.reps
    if (trials.reps == 1).all():
        _, rows, counts = np.unique(
            combined([trials.offered, eaten]), return_index=True, return_counts=True
        )
    columns: Table = {
        "PREY": trials.offered[rows].tolist(),
        y: eaten[rows].tolist(),
        "TRIALS": counts.tolist(),
    }
    band = []
    if (errors > 0).any():
        band = ["LOWER", "UPPER"]
        columns["LOWER"], columns["UPPER"] = cells(eaten - errors), cells(eaten + errors)
    return Curve(step=0, x="PREY", y=y, columns=columns, style="dots", band=band, hue=hue)


def _meaning_of_dots(dots: Curve, series: Series) -> str:
    if (series.trials.reps == 1).all():
        return "trials (area shows repeats)"
    return "means ± SE" if dots.band else "means"


def _line(series: Series, *, as_rates: bool, hue: int, with_band: bool) -> Curve:
    y, scale = ("RATE", 1 / series.predator_days) if as_rates else ("EATEN", 1.0)
    columns: Table = {"PREY": series.offered.tolist(), y: cells(scale * series.eaten)}
    band = []
    if series.band is not None:
        columns["LOWER"], columns["UPPER"] = (cells(scale * edge) for edge in series.band)
        band = ["LOWER", "UPPER"] if with_band else []
    return Curve(step=0, x="PREY", y=y, columns=columns, band=band, hue=hue)


def _label(study: Study, series: Series, per: str, *, as_rates: bool, with_band: bool) -> str:
    parts = [_group_label(study, series.group)] if study.dataset.by else []
    parts += [_condition(condition, per) for condition in series.conditions]
    if not series.predator_days:
        parts.append("controls")
    label = ", ".join(parts) or ("fitted curve, with 95% band" if with_band else "fitted curve")
    effort_varies = np.ptp(_effort(series)) > 0 or not series.conditions
    if as_rates and effort_varies and not series.trials.replaced:
        label += f" (for {rounded(series.predator_days, 3)} predator-days)"
    return label


def _condition(condition: Condition, per: str) -> str:
    value, (low, high) = rounded(condition.value, 4), condition.span
    if condition.is_column:
        text = f"{condition.name} = {value}"
    elif condition.name == ARENA:
        text = f"{value} {per}"
    else:
        text = "1 predator" if condition.value == 1 else f"{value} predators"
    return text if low == high else f"{text} (dots {rounded(low, 3)} to {rounded(high, 3)})"


def _residuals(study: Study, series: Series, hue: int) -> Curve:
    columns: Table = {
        "LINE": series.trials.line.tolist(),
        "PREY": series.trials.offered.tolist(),
        "EATEN": series.trials.eaten.tolist(),
        "FITTED": cells(series.fitted),
        "RESIDUAL": cells(series.residuals),
    }
    return Curve(
        step=0,
        x="PREY",
        y="RESIDUAL",
        columns=columns,
        label="" if series.predator_days or study.candidate.grows else "controls (residuals only)",
        style="dots",
        panel=1,
        hue=hue,
        table="RESIDUALS",
    )
