"""Values from a line of JSON that anyone may have written. A wrong one raises ValueError."""

import math
import re
from typing import Any

from crawling.graphs.graph import Box, Table
from crawling.graphs.scales import DRAWABLE, is_wide_enough

INFINITE = {"INF": math.inf, "-INF": -math.inf}


def require(condition: object) -> None:
    if not condition:
        raise ValueError


def typed(value: Any, kind: type) -> Any:
    require(type(value) is kind)
    if kind is str:
        value.encode()  # JSON can spell half of a surrogate pair, which nothing could print
    return value


def text(value: Any) -> str:
    return typed(value, str)


def optional_text(value: Any) -> str | None:
    return None if value is None else text(value)


def texts(values: Any) -> list[str]:
    return [text(each) for each in typed(values, list)]


def matching(value: Any, pattern: str) -> str:
    """Text on one line, of this form."""
    require(text(value).isprintable() and re.fullmatch(pattern, value))
    return value


def number(value: Any) -> float:
    require(type(value) in (int, float) and abs(value) < DRAWABLE)
    return value


def optional_number(value: Any) -> float | None:
    return None if value is None else number(value)


def index(value: Any, count: int) -> int:
    require(0 <= typed(value, int) < count)
    return value


def ends(values: Any) -> list[float]:
    """The low and the high end of an axis, or neither."""
    if not typed(values, list):
        return []
    low, high = map(number, values)
    require(is_wide_enough(low, high))
    return [low, high]


def box(values: Any) -> Box:
    left, right, bottom, top = map(number, values)
    require(left < right and bottom < top)
    return [left, right, bottom, top]


def table(record: Any, *, text_allowed: bool) -> Table:
    """Columns of one length."""
    columns = {
        text(name): _column(cells, text_allowed) for name, cells in typed(record, dict).items()
    }
    require(len({len(cells) for cells in columns.values()}) == 1)
    return columns


def _column(cells: Any, text_allowed: bool) -> list[Any]:
    words = set()
    for cell in typed(cells, list):
        if type(cell) is str:
            words.add(text(cell))
        elif cell is not None:
            require(type(cell) in (int, float) and not math.isnan(cell))
    if words - INFINITE.keys():
        require(text_allowed)
        return cells
    return [INFINITE.get(cell, cell) for cell in cells] if words else cells
