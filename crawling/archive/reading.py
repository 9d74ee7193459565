"""A graph from its record in the latest format.

Each field is read as its annotation in `graphs/graph.py` says, and one that an older line lacks
takes its default. So a new field needs nothing here, and in `checks.py` only if it has limits.
"""

import base64
import math
import zlib
from collections.abc import Callable
from dataclasses import is_dataclass
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

import numpy as np

from crawling.analysis.space import MOST_CELLS
from crawling.archive.checks import check_graph, require
from crawling.basics.declare import Scalar
from crawling.graphs.graph import Graph, Table
from crawling.graphs.kinds import KINDS, Kind
from crawling.graphs.scales import DRAWABLE

INFINITE = {"INF": math.inf, "-INF": -math.inf}

Reader = Callable[[Any], Any]  # takes a value of JSON, and raises ValueError if it is a wrong one


def graph_from(record: Any) -> Graph:
    graph: Graph = _reader(Graph)(record)
    check_graph(graph)
    return graph


def typed(kind: type, value: Any) -> Any:
    require(type(value) is kind)
    if kind is str:
        value.encode()  # JSON can spell half of a surrogate pair, which nothing could print
    return value


@cache
def _reader(annotation: Any) -> Reader:
    own: dict[Any, Reader] = {float: _number, Scalar: _scalar, Table: _table, np.ndarray: _cells}
    if annotation in own:
        return own[annotation]
    if annotation is Kind:
        return lambda name: KINDS[typed(str, name)]
    if is_dataclass(annotation):
        readers = {name: _reader(each) for name, each in get_type_hints(annotation).items()}
        return partial(_record, annotation, readers)
    container = get_origin(annotation)
    if container is None:
        return partial(typed, annotation)
    read = _reader([each for each in get_args(annotation) if each is not NoneType][-1])
    if container is list:
        return lambda values: [read(each) for each in typed(list, values)]
    if container is dict:
        return lambda values: {
            typed(str, name): read(each) for name, each in typed(dict, values).items()
        }
    assert container is UnionType
    return lambda value: None if value is None else read(value)


def _record(kind: Any, readers: dict[str, Reader], record: Any) -> Any:
    keys = typed(dict, record).keys()
    # A key that is missing, beside one that is unknown, has been garbled.
    require(keys <= readers.keys() or keys >= readers.keys())
    return kind(**{name: read(record[name]) for name, read in readers.items() if name in keys})


def _number(value: Any) -> float:
    require(type(value) in (int, float) and abs(value) < DRAWABLE)
    return value


def _scalar(value: Any) -> Scalar:
    return INFINITE.get(typed(str, value), value) if isinstance(value, str) else _number(value)


def _table(record: Any) -> Table:
    """Columns of one length."""
    columns = {typed(str, name): _column(cells) for name, cells in typed(dict, record).items()}
    require(len({len(cells) for cells in columns.values()}) <= 1)
    return columns


def _column(cells: Any) -> list[Any]:
    """INF is a number, unless it stands among other words."""
    words = set()
    for cell in typed(list, cells):
        if type(cell) is str:
            words.add(typed(str, cell))
        elif cell is not None:
            require(type(cell) in (int, float) and not math.isnan(cell))
    if words and words <= INFINITE.keys():
        return [INFINITE.get(cell, cell) for cell in cells]
    return cells


def _cells(record: Any) -> np.ndarray:
    """The grid of a region. With no number of rows, it is square."""
    unpacker = zlib.decompressobj()
    cells = unpacker.decompress(base64.b64decode(record["cells"], validate=True), MOST_CELLS**2 + 1)
    require(unpacker.eof and cells)
    grid = np.frombuffer(cells, dtype=np.uint8)
    if record["rows"] is None:
        return grid.reshape(math.isqrt(grid.size), math.isqrt(grid.size))
    require(0 < typed(int, record["rows"]) <= MOST_CELLS)
    return grid.reshape(record["rows"], -1)
