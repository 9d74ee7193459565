"""A column of times: numbers, durations such as 36h, or dates."""

import datetime
import re
from collections.abc import Collection

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array
from crawling.trials.cells import is_missing, is_number
from crawling.trials.units import days_in, moment_in
from crawling.trials.values import Cells

# Besides ISO's. Every separator has been made a dash.
_ORDERS = ("%d-%m-%Y", "%m-%d-%Y", "%d-%m-%y", "%m-%d-%y", "%Y-%m-%d", "%Y-%m")
_MONTH_NAMED = ("%d-%b-%Y", "%d-%B-%Y", "%d-%b-%y", "%b-%d-%Y", "%B-%d-%Y", "%b-%Y", "%B-%Y")


def are_dates(texts: Collection[str]) -> bool:
    """Whether most of a column's different cells are dates."""
    return 2 * sum(_is_date(text) for text in texts) > len(texts)


def _is_date(text: str) -> bool:
    if (moment_in(text) or 0) >= 1:
        return True
    has_two_marks = text.count(".") == 2  # as 17.05.2024 has, and no number
    return (has_two_marks or not is_number(text)) and any(
        _day_of(text, order) for order in (*_ORDERS, *_MONTH_NAMED)
    )


def _day_of(text: str, order: str) -> float | None:
    try:
        return datetime.datetime.strptime(re.sub(r"[./, ]+", "-", text), order).toordinal()
    except ValueError:
        return None


def days_of(cells: Cells, at: int) -> Array | None:
    """A column of dates or durations in days, with NaN for a gap. None if it holds numbers."""
    texts = cells.texts(at)
    filled = {text for text in texts if not is_missing(text)}
    if 2 * sum(days_in(text) is not None for text in filled) > len(filled):
        days = {text: 0.0 if text == "0" else days_in(text) for text in filled}
    elif 2 * sum(is_number(text) and text.count(".") < 2 for text in filled) >= len(filled):
        return None
    else:
        days = _dates(texts, filled, cells.sheet.heading(at))
    unread = np.array([text in filled and days[text] is None for text in texts])
    cells.refuse(at, unread, "which is no time, or date such as 2024-05-17")
    return np.array([days.get(text) for text in texts], dtype=float)


def _dates(texts: list[str], filled: set[str], heading: str) -> dict[str, float | None]:
    """In the one order of day and month that reads the most cells."""
    readings = [{text: moment_in(text) for text in filled}]
    if None in readings[0].values():
        readings += [
            {text: _day_of(text, order) for text in filled} for order in (*_ORDERS, *_MONTH_NAMED)
        ]
    read = [sum(day is not None for day in each.values()) for each in readings]
    best = [each for each, count in zip(readings, read, strict=True) if count == max(read)]
    for text in texts:
        if len({each.get(text) for each in best}) > 1:
            raise CrawlingError(
                f"{heading} is {quoted(text)}, which may have the day or the month first; "
                "write the dates as 2024-05-17"
            )
    return best[0]
