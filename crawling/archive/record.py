"""One graph as one line of JSON: format 1 of the archive, which docs/archive.md describes."""

import base64
import json
import math
import zlib
from dataclasses import fields
from typing import Any

import numpy as np

from crawling.analysis.space import MOST_CELLS
from crawling.basics.version import VERSION
from crawling.graphs.graph import STYLES, Box, Change, Curve, Graph, Mark, Region, Step, Table
from crawling.population.generation import Fate

FORMAT = 1
OPENING = b'{"format":'
_INFINITE = {"INF": math.inf, "-INF": -math.inf}
_NOT_IN_FORMAT_1 = {
    *("uncertain", "table", "fixed_label", "user_label", "removed", "categories"),
    *("panels", "view", "axes", "legend"),
}
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


class DamagedError(Exception):
    """The line is not a graph."""


class NewerError(Exception):
    """The line was written in a later format. Its argument names the format and the program."""


def encode(graph: Graph) -> bytes:
    record = {"format": FORMAT, "program": "crawling", "version": VERSION, **_plain(graph)}
    text = json.dumps(record, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.translate(_LINE_BREAKS).encode() + b"\n"


def _plain(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else "INF" if value > 0 else "-INF"
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, list):
        return [_plain(each) for each in value]
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray):
        return base64.b64encode(zlib.compress(value.astype(np.uint8).tobytes())).decode()
    names = (each.name for each in fields(value) if each.name not in _NOT_IN_FORMAT_1)
    return {name: _plain(getattr(value, name)) for name in names}


def decode(line: bytes) -> Graph:
    try:
        record = json.loads(line.decode("utf-8-sig"))
        if _typed(record["format"], int) > FORMAT:
            version = str(record.get("version", "a later version"))[:20]
            raise NewerError(f"format {record['format']}, from crawling {version}")
        _require(record["format"] == FORMAT)
        return _graph(record)
    except (ValueError, LookupError, TypeError, OverflowError, RecursionError, zlib.error) as error:
        raise DamagedError from error


def _require(condition: object) -> None:
    if not condition:
        raise ValueError


def _typed(value: Any, kind: type) -> Any:
    _require(type(value) is kind)
    if kind is str:
        value.encode()  # JSON can spell half of a surrogate pair, which nothing could print
    return value


def _number(value: Any) -> float:
    _require(type(value) in (int, float) and abs(value) < 1e300)
    return value


def _optional(value: Any) -> float | None:
    return None if value is None else _number(value)


def _index(value: Any, count: int) -> int:
    _require(0 <= _typed(value, int) < count)
    return value


def _texts(values: Any) -> list[str]:
    return [_typed(each, str) for each in _typed(values, list)]


def _box(values: Any) -> Box:
    left, right, bottom, top = map(_number, values)
    _require(left < right and bottom < top)
    return [left, right, bottom, top]


def _table(record: Any, text_allowed: bool) -> Table:
    table: Table = {}
    for name, cells in _typed(record, dict).items():
        words = {_typed(cell, str) for cell in _typed(cells, list) if isinstance(cell, str)}
        is_text = bool(words - _INFINITE.keys())
        _require(text_allowed or not is_text)
        _require(
            all(
                cell is None or (type(cell) in (int, float, str) and cell == cell) for cell in cells
            )
        )
        np.array([cell for cell in cells if type(cell) is int], dtype=float)  # or it overflows
        table[_typed(name, str)] = (
            cells if is_text or not words else [_INFINITE.get(cell, cell) for cell in cells]
        )
    _require(len({len(cells) for cells in table.values()}) == 1)
    return table


def _inputs(record: Any) -> dict[str, float | str]:
    # These become lines of a script, so nothing in them may start another command.
    _require(all(f"{name}{value}".isprintable() for name, value in _typed(record, dict).items()))
    return {
        name: _INFINITE.get(value, value) if isinstance(value, str) else _number(value)
        for name, value in record.items()
    }


def _step(record: Any) -> Step:
    command, stopped = _typed(record["command"], str), record["stopped_at"]
    _require(command.isprintable())
    _require(command.split()[0] in ("RUN", "BOUNDARY", "EQUILIBRIUM", "SWEEP", "FIT", "DRAW"))
    changes = [
        Change(
            _typed(each["at"], int),
            _inputs(each["inputs"]),
            _number(each["x"]),
            _optional(each["y"]),
        )
        for each in record["changes"]
    ]
    return Step(
        command,
        _inputs(record["inputs"]),
        changes,
        None if stopped is None else _typed(stopped, int),
    )


def _curve(record: Any, graph: Graph) -> Curve:
    curve = Curve(
        _index(record["step"], len(graph.steps)),
        record["x"],
        record["y"],
        _table(record["columns"], text_allowed=False),
        _typed(record["label"], str),
        record["style"],
        _texts(record["band"]),
        _index(record["panel"], len(graph.y_labels)),
        None if record["hue"] is None else _index(record["hue"], 1 << 20),
    )
    _require(curve.style in STYLES and len(curve.band) in (0, 2))
    _require({curve.x, curve.y, *curve.band} <= curve.columns.keys())
    _require(
        all(cell is not None and math.isfinite(float(cell)) for cell in curve.columns[curve.x])
    )
    return curve


def _region(record: Any, steps: int) -> Region:
    unpacker = zlib.decompressobj()
    cells = unpacker.decompress(base64.b64decode(record["fates"], validate=True), MOST_CELLS**2 + 1)
    _require(unpacker.eof and cells)
    side = math.isqrt(len(cells))
    fates = np.frombuffer(cells, dtype=np.uint8).reshape(side, side)
    _require(fates.max() <= max(Fate))
    return Region(
        _index(record["step"], steps), _box(record["box"]), fates, _typed(record["label"], str)
    )


def _graph(record: Any) -> Graph:
    kind, heading, x_label = _texts([record["kind"], record["heading"], record["x_label"]])
    graph = Graph(kind, heading, x_label, _texts(record["y_labels"]))
    graph.title, graph.main_table = _texts([record["title"], record["main_table"]])
    graph.steps = [_step(each) for each in record["steps"]]
    _require(graph.steps and 1 <= len(graph.y_labels) <= 4)
    graph.curves = [_curve(each, graph) for each in record["curves"]]
    if record["region"] is not None:
        graph.region = _region(record["region"], len(graph.steps))
    graph.marks = [
        Mark(
            _index(each["step"], len(graph.steps)),
            _number(each["x"]),
            _optional(each["y"]),
            _typed(each["kind"], str),
            _typed(each["label"], str),
        )
        for each in record["marks"]
    ]
    tables = _typed(record["tables"], dict)
    graph.tables = {_typed(name, str): _table(each, True) for name, each in tables.items()}
    graph.box = _box(record["box"]) if record["box"] else []
    graph.cropped = _texts(record["cropped"])
    _require(graph.box or not graph.cropped)
    return graph
