"""A pandas DataFrame or a mapping of columns, as a sheet. Nothing here imports pandas."""

import datetime
from collections.abc import Mapping, Set
from itertools import repeat
from typing import Any

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import counted
from crawling.trials.sheet import MOST_COLUMNS, Row, Sheet, check_size

_GAPS = {"None", "nan", "<NA>", "NaT", "--"}  # as Python, NumPy and pandas print a missing value


def sheet_of_table(table: Any) -> Sheet:
    """The table's columns as text. Its rows are numbered from 1."""
    columns = _columns(table)
    if len(columns) > MOST_COLUMNS:
        raise CrawlingError(f"the table has more than the limit of {MOST_COLUMNS} columns")
    lengths = {
        at: len(values)
        for at, (heading, values) in enumerate(columns)
        if _is_column(heading, values)
    }
    size = max(lengths.values(), default=0)
    if not size:
        raise CrawlingError("the table has no rows")
    check_size(size, "the table")
    for at, length in lengths.items():
        if length != size:
            heading, _ = columns[at]
            has = counted(length, "value")
            raise CrawlingError(f"the column {quoted(heading)} has {has}, and another has {size:,}")
    texts = [
        [_text(value) for value in (values if at in lengths else repeat(values, size))]
        for at, (_, values) in enumerate(columns)
    ]
    rows = [Row(line, list(cells)) for line, cells in enumerate(zip(*texts, strict=True), 1)]
    return Sheet(header=[heading for heading, _ in columns], rows=rows)


def _columns(table: Any) -> list[tuple[str, Any]]:
    if isinstance(table, Mapping):
        pairs = list(table.items())
    elif hasattr(table, "columns") and hasattr(table, "items"):
        # What groupby or set_index has put in the index is data too.
        index = [name for name in table.index.names if name and name not in table.columns]
        pairs = [(name, table.index.get_level_values(name)) for name in index]
        pairs += table.items()
    else:
        raise CrawlingError(
            "the trials must be a file's name, a DataFrame or a mapping of columns, "
            f"not {type(table).__name__}"
        )
    return [(_heading(name), values) for name, values in pairs]


def _heading(name: Any) -> str:
    """A heading of several levels, such as ("eaten", "mean"), becomes one."""
    if isinstance(name, int):  # pandas numbers the columns of a file with no header
        return ""
    return " ".join(map(str, name if isinstance(name, tuple) else [name])).strip()


def _is_column(heading: str, values: Any) -> bool:
    """False for a single value, which holds for every row."""
    dimensions = getattr(values, "ndim", None)
    if dimensions == 0 or isinstance(values, str) or not hasattr(values, "__iter__"):
        return False
    unordered = isinstance(values, Mapping | Set)
    if unordered or dimensions not in (None, 1) or not hasattr(values, "__len__"):
        raise CrawlingError(f"the column {quoted(heading)} must be a list or an array of values")
    return True


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.strip()
    text = str(value)
    if text in _GAPS:
        return ""
    if isinstance(value, np.timedelta64):
        return f"{value / np.timedelta64(1, 'h')} h"
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(hours=1)} h"
    return text.removesuffix(".0")
