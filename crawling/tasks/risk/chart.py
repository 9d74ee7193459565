"""The graph of RISK: the share that persists against time, and bands of both populations."""

import math
from collections.abc import Iterable

import numpy as np

from crawling.analysis.risk.histories import Ending
from crawling.analysis.risk.summary import Risk
from crawling.basics.numerics import Array
from crawling.common.presets import system_name
from crawling.dynamics.interface import Fate
from crawling.graphs import kinds
from crawling.graphs.graph import Cell, Curve, Graph, Panel, Step, Table
from crawling.tasks.risk.job import RiskPlan
from crawling.tasks.steps import step_of

PERSIST_HUE, BAND_HUE = 6, 0
MODEL_HUES = (1, 2, 3, 4, 5)
FEWEST_FOR_A_CURVE = 100  # histories of one model: the line of fewer is mostly sampling error
WIDE = 100  # a band whose ends are so many times apart goes on a log axis
SHARE_COLUMNS = {
    "PERSIST": Ending.PERSISTS,
    "PREYLOST": Ending.PREY_LOST,
    "PLOST": Ending.PREDATOR_LOST,
    "UNBOUNDED": Ending.UNBOUNDED,
}
BAND_PARTS = ("LOW", "MID", "HIGH")


def risk_graph(found: Risk, plan: RiskPlan) -> Graph:
    steps = [step_of("RISK FIT" if plan.fit else "RISK", plan.block)]
    if plan.fit:
        steps.insert(0, Step(command=plan.fit.command, inputs=dict(plan.fit.inputs)))
    step, over_time = len(steps) - 1, _over_time(found)
    tables = {"RISK": over_time, "HISTORIES": _histories(found)}
    if found.models:
        tables["MODELS"] = _models(found)
    if found.ranking:
        tables["IMPORTANCE"] = _importance(found)
    name = "fitted models" if len(found.models) > 1 else _model_name(found, plan)
    return Graph(
        kind=kinds.RISK,
        heading=f"Chance that both species persist, {name}",
        x_label="Generation",
        y_labels=["Share persisting", "Prey (per m²)", "Predators (per m²)"],
        steps=steps,
        curves=[
            _share_curve(step, over_time["PERSIST"], "all histories", "line", PERSIST_HUE),
            _band(step, over_time, "ANO", panel=1),
            _band(step, over_time, "P", panel=2),
            *_model_curves(step, found),
        ],
        tables=tables,
        main_table="RISK",
        panels=[
            Panel(span=[0.0, 1.03], height=1.3),
            Panel(log=_is_wide(found.histories.prey_bands)),
            Panel(log=_is_wide(found.histories.predator_bands)),
        ],
    )


def _model_name(found: Risk, plan: RiskPlan) -> str:
    name = found.models[0].name if found.models else system_name(plan.block.inputs)
    return f"{name} model"


def _cells(values: Iterable[float]) -> list[Cell]:
    return [None if math.isnan(value) else value for value in np.array(values, float).tolist()]


def _is_wide(bands: Array) -> bool:
    known = bands[~np.isnan(bands)]
    return bool(known.size and known.min() > 0 and known.max() > WIDE * known.min())


def _share_curve(step: int, shares: list[Cell], label: str, style: str, hue: int) -> Curve:
    columns: Table = {"GEN": list(range(len(shares))), "PERSIST": shares}
    return Curve(
        step=step, x="GEN", y="PERSIST", columns=columns, label=label, style=style, hue=hue
    )


def _model_curves(step: int, found: Risk) -> list[Curve]:
    if not found.fit or len(found.models) < 2:
        return []
    shown = [model for model in found.models if model.persist.histories >= FEWEST_FOR_A_CURVE]
    curves = []
    for model, hue in zip(shown, MODEL_HUES, strict=False):
        shares = found.histories.shares(Ending.PERSISTS, among=found.fit.model == model.number)
        curves.append(_share_curve(step, _cells(shares), model.name, "dashed", hue))
    return curves


def _band(step: int, over_time: Table, species: str, panel: int) -> Curve:
    low, middle, high = (species + part for part in BAND_PARTS)
    return Curve(
        step=step,
        x="GEN",
        y=middle,
        columns={name: over_time[name] for name in ("GEN", low, middle, high)},
        label="persisting: median and 90%",
        band=[low, high],
        panel=panel,
        hue=BAND_HUE,
    )


def _over_time(found: Risk) -> Table:
    histories = found.histories
    table: Table = {"GEN": list(range(found.generations + 1))}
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
    table |= {label: _cells(values) for label, values in drawn.items()}
    endings, fates = [each.name for each in Ending], [each.name for each in Fate]
    return table | {
        "ENDING": [endings[number] for number in histories.endings.tolist()],
        "GEN": _cells(np.where(histories.persisted, np.nan, histories.ended_in)),
        "FATE": [fates[number] for number in histories.fates.tolist()],
    }


def _models(found: Risk) -> Table:
    models = found.models
    return {
        "MODEL": [model.name for model in models],
        "WEIGHT": [model.weight for model in models],
        "HISTORIES": [model.persist.histories for model in models],
        "PERSIST": [model.persist.value for model in models],
        "LOWER": [model.persist.interval[0] for model in models],
        "UPPER": [model.persist.interval[1] for model in models],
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
