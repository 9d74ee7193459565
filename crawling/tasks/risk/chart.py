"""The graph of RISK: the share that has not failed against time, and bands of both populations."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from crawling.analysis.risk.histories import Ending, Histories, Outbreaks
from crawling.analysis.risk.summary import Risk, spread_of
from crawling.basics.numerics import Array
from crawling.basics.text import rounded
from crawling.common.presets import system_name
from crawling.dynamics.interface import PREDATORS, PREY, Fate
from crawling.graphs import kinds
from crawling.graphs.graph import Cell, Curve, Graph, Mark, Panel, Table
from crawling.tasks.clock_words import TIME_COLUMNS
from crawling.tasks.risk.plan import RiskPlan
from crawling.tasks.steps import steps_after

Found = TypeVar("Found")

SHARE_HUE, BAND_HUE = 6, 0
MODEL_HUES = (1, 2, 3, 4, 5)
FEWEST_FOR_A_CURVE = 100  # histories of one model: the line of fewer is mostly sampling error
MOST_VISITS_MARKED = 30  # more lines would hide the bands
WIDE = 100  # a band whose ends are so many times apart goes on a log axis
MOST_ABOVE = 10.0  # times a threshold, that the prey's axis shows
SHARE_SPAN = [0.0, 1.03]
SHARE_COLUMNS = {
    "PERSIST": Ending.PERSISTS,
    "PREYLOST": Ending.PREY_LOST,
    "PLOST": Ending.PREDATOR_LOST,
    "UNBOUNDED": Ending.UNBOUNDED,
}
BAND_PARTS = ("LOW", "MID", "HIGH")


def risk_graph(found: Mapping[str, Risk], plan: RiskPlan) -> Graph:
    """`found` is by group, and `plan` is any group's."""
    steps = steps_after(plan.fit, "RISK FIT" if plan.fit else "RISK", plan.block)
    step, goal = len(steps) - 1, plan.goal
    first = next(iter(found.values())).histories
    curves = []
    for hue, (group, own) in enumerate(found.items()):
        own_curves = _curves(step, own, goal)
        curves += (
            [replace(each, label=group, hue=hue) for each in own_curves[:3]]
            if group
            else own_curves
        )
    if first.outbreaks:
        limit, whole_run = first.outbreaks.limit, (TIME_COLUMNS[first.clock], [0, first.times[-1]])
        curves.append(
            level(step, whole_run, ("ANOMID", limit), f"ANOLIM = {rounded(limit)}", panel=1)
        )
    tables = {
        "RISK": of_groups(found, lambda own: _over_time(own.histories)),
        "HISTORIES": of_groups(found, _histories),
        "MODELS": of_groups(found, lambda own: _models(own, goal)),
        "IMPORTANCE": of_groups(found, _importance),
        "GROUPS": {} if "" in found else of_groups(found, lambda own: _in_short(own, goal)),
    }
    bands = np.hstack(
        [[own.histories.prey_bands, own.histories.predator_bands] for own in found.values()]
    )
    drawn = [model.name for own in found.values() for model in own.models]
    return Graph(
        kind=kinds.RISK,
        heading=heading_of(plan, drawn) if (bands[PREDATORS] > 0).any() else _chance_of(plan),
        x_label=first.clock.capitalize(),
        y_labels=[
            "Share under ANOLIM" if first.outbreaks else "Share persisting",
            "Prey (per m²)",
            "Predators (per m²)",
        ],
        steps=steps,
        curves=curves,
        marks=_visits(step, plan, first),
        tables={name: table for name, table in tables.items() if any(table.values())},
        main_table="RISK",
        panels=[Panel(span=SHARE_SPAN, height=1.3), *_panels(bands, first.outbreaks)],
    )


def heading_of(plan: RiskPlan, drawn: Iterable[str] = ()) -> str:
    """`drawn` names the fit's models that any history had."""
    models = set(drawn) or {each.name for each in (plan.fit.contenders if plan.fit else ())}
    name = models.pop() if len(models) == 1 else system_name(plan.block.inputs)
    return f"{_chance_of(plan)}, {'fitted models' if models else f'{name} model'}"


def _chance_of(plan: RiskPlan) -> str:
    what = "the prey stay under ANOLIM" if plan.has_threshold else "both species persist"
    return f"Chance that {what}"


def of_groups(found: Mapping[str, Found], table_of: Callable[[Found], Table]) -> Table:
    """The groups' tables one below the other, with a column GROUP. Without BY, the one table."""
    if "" in found:
        return table_of(found[""])
    tables = {group: table_of(own) for group, own in found.items()}
    whole: Table = {"GROUP": []} | {heading: [] for table in tables.values() for heading in table}
    for group, table in tables.items():
        rows = len(next(iter(table.values())))
        for heading, cells in whole.items():
            cells += table.get(heading, [group if heading == "GROUP" else None] * rows)
    return whole


def level(
    step: int,
    across: tuple[str, list[float]],
    height: tuple[str, float],
    label: str,
    panel: int = 0,
) -> Curve:
    """A thin, level line. Its ends and its height come with the names of their columns."""
    (x, ends), (y, value) = across, height
    columns: Table = {x: [*ends], y: [value, value]}
    return Curve(
        step=step, x=x, y=y, columns=columns, label=label, style="guide", panel=panel, table=""
    )


def _visits(step: int, plan: RiskPlan, histories: Histories) -> list[Mark]:
    """A line for each visit, if every history has the same ones."""
    treatments = plan.best.setup().system.treatments
    count = int(treatments.visits_before(histories.times[-1]))
    if count > MOST_VISITS_MARKED or plan.uncertain.keys() & {"FIRST", "EVERY"}:
        return []
    times = treatments.time_of(np.arange(count, dtype=float)).tolist()
    return [Mark(step=step, x=time, y=None, kind="stability", label="visit") for time in times]


def _cells(values: Iterable[float]) -> list[Cell]:
    return [value if math.isfinite(value) else None for value in np.array(values, float).tolist()]


def _panels(bands: Array, outbreaks: Outbreaks | None) -> list[Panel]:
    """Of the prey and the predators. A great outbreak must not hide the threshold."""
    if not outbreaks:
        return [Panel(log=_is_wide(each)) for each in bands]
    top = MOST_ABOVE * outbreaks.limit
    return [
        Panel(span=[0.0, top], cropped=True) if 0 < top < bands[PREY].max() else Panel(),
        Panel(),
    ]


def _is_wide(bands: Array) -> bool:
    known = bands[~np.isnan(bands)]
    return bool(known.size and known.min() > 0 and known.max() > WIDE * known.min())


def _curves(step: int, found: Risk, goal: str) -> list[Curve]:
    """The share of all the histories, the two bands, and then the share for each model of a fit."""
    histories, table = found.histories, _over_time(found.histories)
    time = TIME_COLUMNS[histories.clock]

    def share(shares: Array, **look: str | int) -> Curve:
        columns = {time: table[time], goal: _cells(shares)}
        return Curve(step=step, x=time, y=goal, columns=columns, **look)  # type: ignore[arg-type]

    curves = [share(histories.succeeding(), label="all histories", hue=SHARE_HUE)]
    for panel, species in enumerate(("ANO", "P"), 1):
        low, middle, high = (species + part for part in BAND_PARTS)
        curves.append(
            Curve(
                step=step,
                x=time,
                y=middle,
                columns={name: table[name] for name in (time, low, middle, high)},
                label="median and 90%" if histories.outbreaks else "persisting: median and 90%",
                band=[low, high],
                panel=panel,
                hue=BAND_HUE,
            )
        )
    if found.fit and len(found.models) > 1:
        shown = [model for model in found.models if model.chance.histories >= FEWEST_FOR_A_CURVE]
        for model, hue in zip(shown, MODEL_HUES, strict=False):
            shares = histories.succeeding(among=found.fit.model == model.number)
            curves.append(share(shares, label=model.name, style="dashed", hue=hue))
    return curves


def _over_time(histories: Histories) -> Table:
    table: Table = {TIME_COLUMNS[histories.clock]: [*histories.times]}
    if histories.outbreaks:
        table["BELOW"] = _cells(histories.succeeding())
    table |= {name: _cells(histories.shares(ending)) for name, ending in SHARE_COLUMNS.items()}
    for species, bands in (("ANO", histories.prey_bands), ("P", histories.predator_bands)):
        table |= {species + part: _cells(row) for part, row in zip(BAND_PARTS, bands, strict=True)}
    return table


def _histories(found: Risk) -> Table:
    histories = found.histories
    table: Table = {"HISTORY": list(range(1, histories.endings.size + 1))}
    drawn = dict(found.inputs)
    if found.fit:
        table["MODEL"] = [found.fit.contenders[number].name for number in found.fit.model.tolist()]
        drawn |= found.fit.values
    if histories.outbreaks:
        drawn |= {"PEAK": histories.outbreaks.peaks, "SUMMED": histories.outbreaks.summed}
    table |= {label: _cells(values) for label, values in drawn.items()}
    endings, fates = [each.name for each in Ending], [each.name for each in Fate]
    ended = np.where(histories.persisted, np.nan, np.array(histories.times)[histories.ended_in])
    return table | {
        "ENDING": [endings[number] for number in histories.endings.tolist()],
        TIME_COLUMNS[histories.clock]: _cells(ended),
        "FATE": [fates[number] for number in histories.fates.tolist()],
    }


def _in_short(found: Risk, goal: str) -> Table:
    low, high = found.chance.interval
    table: Table = {goal: [found.chance.value], "LOWER": [low], "UPPER": [high]}
    if outbreaks := found.histories.outbreaks:
        for name, values in (("PEAK", outbreaks.peaks), ("SUMMED", outbreaks.summed)):
            spread = zip(BAND_PARTS, _cells(spread_of(values)), strict=True)
            table |= {name + part: [cell] for part, cell in spread}
    return table


def _models(found: Risk, goal: str) -> Table:
    models = found.models
    return {
        "MODEL": [model.name for model in models],
        "WEIGHT": [model.weight for model in models],
        "HISTORIES": [model.chance.histories for model in models],
        goal: [model.chance.value for model in models],
        "LOWER": [model.chance.interval[0] for model in models],
        "UPPER": [model.chance.interval[1] for model in models],
    }


def _importance(found: Risk) -> Table:
    ranking = found.ranking
    table: Table = {
        "INPUT": [each.name for each in ranking],
        "SOURCE": [each.source.name for each in ranking],
        "EXPLAINS": [each.share for each in ranking],
        "SE": [each.error for each in ranking],
    }
    for third, part in enumerate(BAND_PARTS):
        table[part] = [each.thirds[third] if each.thirds else None for each in ranking]
    return table
