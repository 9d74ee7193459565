"""A calibration as a graph: the counts, the fitted path with its band, and the residuals."""

import numpy as np

from crawling.calibration.calibrate import Calibration
from crawling.common.listing import name_in
from crawling.common.presets import system_name
from crawling.common.units import in_terms_of, per_of
from crawling.common.variables import INPUTS
from crawling.counts.series import SPECIES
from crawling.dynamics.interface import PREDATORS, Clock
from crawling.graphs import kinds
from crawling.graphs.graph import Curve, Graph, Panel, Step, Table
from crawling.tasks.calibrate.job import Plan
from crawling.tasks.clock_words import TIME_COLUMNS
from crawling.tasks.fit.tables import cells
from crawling.tasks.observed.chart import COLUMNS

Y_LABELS = ("Prey (per m²)", "Predators (per m²)")
NAMES = ("prey", "predators")
RESIDUALS_HEIGHT = 0.6
WIDE_RANGE = 300  # counts that span a greater ratio are drawn on a log axis
MOST_BANDS = 4  # more would hide each other; they are still in the table


def calibration_graph(plan: Plan, found: Calibration, steps: list[Step]) -> Graph:
    """A species that was not counted has a panel too, unless it is absent."""
    problem, counts = plan.problem, plan.counts
    drawn = [each for each in SPECIES if any(start.species == each for start in problem.starts)]
    unit = counts.unit or "day" if problem.clock is Clock.DAYS else "generation"
    inputs = plan.block.inputs | {each.label: each.value for each in found.estimates}
    fitted = f"{system_name(inputs)} model" if PREDATORS in drawn else "The prey's growth"
    graph = Graph(
        kind=kinds.CALIBRATION,
        heading=f"{fitted} fitted to {counts.file_name}",
        x_label=f"Time ({unit}{'' if unit in ('h', 'min', 's') else 's'})",
        y_labels=[*(Y_LABELS[species] for species in drawn), "ln(count/path)"],
        panels=[
            *(Panel(log=_is_wide(found, species)) for species in drawn),
            Panel(zero_line=True, height=RESIDUALS_HEIGHT),
        ],
        steps=steps,
        tables={"ESTIMATES": _estimates_table(plan, found)},
        main_table="ESTIMATES",
    )
    for start in problem.starts:
        own = _curves(plan, found, start.species, start.series)
        for curve in own:
            curve.step = len(steps) - 1
            curve.panel = len(drawn) if curve.y == "RESIDUAL" else drawn.index(start.species)
            curve.hue = start.series if problem.series > 1 else start.species
        graph.curves += own
    return graph


def _is_wide(found: Calibration, species: int) -> bool:
    points = found.problem.points
    counts = points.count[points.species == species]
    return bool(counts.size and counts.all() and counts.max() > WIDE_RANGE * counts.min())


def _curves(plan: Plan, found: Calibration, species: int, series: int) -> list[Curve]:
    """One species of one series: its path, and any counts with their residuals."""
    problem, path, y = plan.problem, found.path, COLUMNS[species]
    per_unit = plan.counts.steps_in_unit(problem.clock)
    clock = TIME_COLUMNS[problem.clock]
    within = path.times <= problem.points.time[problem.points.series == series].max(initial=0)
    lower, upper = path.band[:, within, species, series]
    columns: Table = {
        "TIME": cells(path.times[within] / per_unit),
        clock: cells(path.times[within]),
        y: cells(path.densities[within, species, series]),
        "LOWER": cells(lower),
        "UPPER": cells(upper),
    }
    has_band = not np.isnan(lower).all() and problem.series <= MOST_BANDS
    label = plan.counts.series[series].name
    if problem.series == 1:
        label = "fitted path, with 95% band" if has_band else "fitted path"
    band = ["LOWER", "UPPER"] if has_band else []
    line = Curve(step=0, x="TIME", y=y, columns=columns, band=band, label=label)

    own = (problem.points.series == series) & (problem.points.species == species)
    if not own.any():
        return [line]
    points = problem.points.only(own)
    counted: Table = {"TIME": cells(points.time / per_unit), y: cells(points.count)}
    compared = counted | {
        "FITTED": cells(found.fitted[own]),
        "RESIDUAL": cells(found.residuals[own]),
    }
    label = NAMES[species] if problem.series == 1 else ""
    return [
        Curve(step=0, x="TIME", y=y, columns=counted, style="dots", label=label, table="COUNTS"),
        line,
        Curve(step=0, x="TIME", y="RESIDUAL", columns=compared, style="dots", table="RESIDUALS"),
    ]


def unit_of(label: str) -> str:
    """Of an estimate, whose label may be such as V(1,2) or "TANO (north)"."""
    return INPUTS[name_in(label).strip()].unit


def _estimates_table(plan: Plan, found: Calibration) -> Table:
    per = per_of(plan.block.inputs)
    lower, upper = np.array([each.interval for each in found.estimates]).T
    return {
        "VARIABLE": [each.label for each in found.estimates],
        "ESTIMATE": [each.value for each in found.estimates],
        "LOWER": cells(lower),
        "UPPER": cells(upper),
        "UNIT": [in_terms_of(per, unit_of(each.label)) for each in found.estimates],
    }
