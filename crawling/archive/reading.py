"""A graph from its record in the latest format. Whatever passes can be drawn and exported."""

import base64
import math
import zlib
from typing import Any

import numpy as np

from crawling.analysis.space import MOST_CELLS
from crawling.archive import checks
from crawling.archive.checks import index, matching, number, require, text, texts, typed
from crawling.basics.declare import Scalar, Uncertainty
from crawling.graphs.graph import (
    MOST_PANELS,
    STYLES,
    VIEWS,
    Axis,
    Category,
    Change,
    Curve,
    Graph,
    Mark,
    Panel,
    Region,
    Step,
)
from crawling.population.generation import Fate

# Commands and names become lines of a companion. Archives travel between people, so a line must
# only ever compute a graph: even RUN could otherwise load a program that writes a file.
COMMAND = (
    r"RUN [1-5]( ADD| REFINE)?"
    r"|(BOUNDARY|EQUILIBRIUM|ATTRACTOR|ISOCLINES|SWEEP|MAP|FIT|DRAW|TRIAL|RISK)( .*)?"
)
INPUT_LABEL = r"[A-Z][A-Z0-9]*(\([0-9]+(,[0-9]+)*\))?"
AXIS_KEY = r"X2?|Y[2-4]?"
COLOUR = r"#[0-9A-Fa-f]{6}"
MOST_HUES = 1 << 20


def graph_from(record: Any) -> Graph:
    graph = Graph(
        kind=text(record["kind"]),
        heading=text(record["heading"]),
        x_label=text(record["x_label"]),
        y_labels=texts(record["y_labels"]),
        title=text(record["title"]),
        steps=[_step(each) for each in typed(record["steps"], list)],
        tables={
            text(name): checks.table(each, text_allowed=True)
            for name, each in typed(record["tables"], dict).items()
        },
        main_table=text(record["main_table"]),
        box=checks.box(record["box"]) if record["box"] else [],
        cropped=[matching(side, "x|y") for side in typed(record["cropped"], list)],
        panels=[_panel(each) for each in typed(record["panels"], list)],
        view=text(record["view"]),
        axes={
            matching(key, AXIS_KEY): _axis(each)
            for key, each in typed(record["axes"], dict).items()
        },
        legend=typed(record["legend"], bool),
    )
    require(graph.steps and 1 <= len(graph.y_labels) <= MOST_PANELS)
    require(len(graph.panels) in (0, len(graph.y_labels)))
    require(graph.box or not graph.cropped)
    require(graph.view in ("", *VIEWS))
    graph.curves = [_curve(each, graph) for each in typed(record["curves"], list)]
    graph.marks = [_mark(each, graph) for each in typed(record["marks"], list)]
    if record["region"] is not None:
        graph.region = _region(record["region"], graph)
    return graph


def _step(record: Any) -> Step:
    stopped_at = record["stopped_at"]
    return Step(
        command=matching(record["command"], COMMAND),
        inputs=_inputs(record["inputs"]),
        changes=[_change(each) for each in typed(record["changes"], list)],
        stopped_at=None if stopped_at is None else typed(stopped_at, int),
        uncertain={
            matching(label, INPUT_LABEL): Uncertainty(
                low=number(each["low"]), high=number(each["high"]), log=typed(each["log"], bool)
            )
            for label, each in typed(record["uncertain"], dict).items()
        },
    )


def _inputs(record: Any) -> dict[str, Scalar]:
    inputs: dict[str, Scalar] = {}
    for label, value in typed(record, dict).items():
        if isinstance(value, str):
            inputs[matching(label, INPUT_LABEL)] = checks.INFINITE.get(text(value), value)
        else:
            inputs[matching(label, INPUT_LABEL)] = number(value)
    return inputs


def _change(record: Any) -> Change:
    return Change(
        at=index(record["at"], 1 << 31),
        inputs=_inputs(record["inputs"]),
        x=number(record["x"]),
        y=checks.optional_number(record["y"]),
    )


def _curve(record: Any, graph: Graph) -> Curve:
    curve = Curve(
        step=index(record["step"], len(graph.steps)),
        x=text(record["x"]),
        y=text(record["y"]),
        columns=checks.table(record["columns"], text_allowed=False),
        label=text(record["label"]),
        style=text(record["style"]),
        band=texts(record["band"]),
        panel=index(record["panel"], len(graph.y_labels)),
        hue=None if record["hue"] is None else index(record["hue"], MOST_HUES),
        table=text(record["table"]),
        fixed_label=typed(record["fixed_label"], bool),
        note=text(record["note"]),
        user_label=checks.optional_text(record["user_label"]),
        removed=typed(record["removed"], bool),
    )
    require(curve.style in STYLES and len(curve.band) in (0, 2))
    require({curve.x, curve.y, *curve.band} <= curve.columns.keys())
    if graph.kind.startswith("option") and not curve.fixed_label:  # REFINE searches along it
        require(all(x is not None and math.isfinite(float(x)) for x in curve.columns[curve.x]))
    return curve


def _mark(record: Any, graph: Graph) -> Mark:
    return Mark(
        step=index(record["step"], len(graph.steps)),
        x=number(record["x"]),
        y=checks.optional_number(record["y"]),
        kind=text(record["kind"]),
        label=text(record["label"]),
    )


def _region(record: Any, graph: Graph) -> Region:
    categories = [
        Category(label=text(each["label"]), colour=matching(each["colour"], COLOUR))
        for each in typed(record["categories"], list)
    ]
    packed = base64.b64decode(record["fates"]["cells"], validate=True)
    unpacker = zlib.decompressobj()
    cells = unpacker.decompress(packed, MOST_CELLS**2 + 1)
    require(unpacker.eof and cells)
    rows = record["fates"]["rows"]
    shape = (math.isqrt(len(cells)),) * 2 if rows is None else (index(rows, MOST_CELLS + 1), -1)
    fates = np.frombuffer(cells, dtype=np.uint8).reshape(shape)
    require(fates.max() < len(categories or Fate))
    return Region(
        step=index(record["step"], len(graph.steps)),
        box=checks.box(record["box"]),
        fates=fates,
        label=text(record["label"]),
        categories=categories,
    )


def _panel(record: Any) -> Panel:
    panel = Panel(
        span=[number(end) for end in typed(record["span"], list)],
        cropped=typed(record["cropped"], bool),
        log=typed(record["log"], bool),
        zero_line=typed(record["zero_line"], bool),
        height=number(record["height"]),
    )
    require(0.1 <= panel.height <= 10)
    require(not panel.cropped or checks.ends(panel.span))
    return panel


def _axis(record: Any) -> Axis:
    return Axis(
        log=None if record["log"] is None else typed(record["log"], bool),
        limits=checks.ends(record["limits"]),
        label=checks.optional_text(record["label"]),
    )
