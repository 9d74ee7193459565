"""Layouts that are made for the eye, turned into one value to a cell and one trial to a row."""

import math
import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import exactly, listed, quote
from crawling.trials.cells import is_missing, is_number, value_of
from crawling.trials.keys import positive
from crawling.trials.rows import matching_rows
from crawling.trials.sheet import Row, Sheet
from crawling.trials.units import days_between, moment_in, space_unit_in

STACKED_FROM = "column"  # the heading under which `stacked` says where each count came from
_PLUS_MINUS = r"\s{0,3}(?:±|\+/-|\+-)\s{0,3}"
_KIND_OF_SPREAD = r"\b(S\.?E\.?M?|S\.?D|([0-9]{2} ?% ?)?C\.?[IL])\b\.?"
_ROWS_JUDGED = 200


def filled_down(sheet: Sheet, places: list[int]) -> Sheet:
    """With each empty cell or ditto mark of these columns repeating the one above it."""
    above = dict.fromkeys(places, "")
    rows = []
    for line, cells in sheet.rows:
        above = {at: above[at] if cells[at] in ("", '"') else cells[at] for at in places}
        rows.append(Row(line, [above.get(at, cell) for at, cell in enumerate(cells)]))
    return replace(sheet, rows=rows)


def with_spreads_apart(sheet: Sheet) -> Sheet:
    """With a further column for what follows the ± in cells such as 12.3 ± 1.4."""
    for at, heading in enumerate(sheet.header):
        cells = [row.cells[at] for row in sheet.rows[:_ROWS_JUDGED] if row.cells[at]]
        paired = [cell for cell in cells if re.fullmatch(rf"[0-9.,]+{_PLUS_MINUS}[0-9.,]+", cell)]
        if 2 * len(paired) <= len(cells):
            continue
        rows = []
        for line, cells in sheet.rows:
            mean, *spread = re.split(_PLUS_MINUS, cells[at], maxsplit=1)
            rows.append(Row(line, [*cells[:at], mean, *cells[at + 1 :], "".join(spread)]))
        kind = re.search(_KIND_OF_SPREAD, heading, re.IGNORECASE)
        stem = heading.replace(kind[0], "") if kind else heading
        stem = " ".join(re.sub(rf"(?i){_PLUS_MINUS}|\bmean\b|[()\[\],]", " ", stem).split())
        header = [*sheet.header, f"{stem} {kind[0] if kind else 'error'}".strip()]
        header[at] = f"{stem} mean".strip()
        sheet = replace(
            sheet, header=header, rows=rows, subheadings={**sheet.subheadings, at: heading}
        )
    return sheet


def stacked(sheet: Sheet, places: list[int]) -> Sheet:
    """With a row for each filled cell of these columns, each of which holds a trial.

    The counts go in a new last column, and their headings in the one before it.
    """
    rows = []
    for line, cells in sheet.rows:
        shared = ["" if at in places else cell for at, cell in enumerate(cells)]
        rows += [Row(line, [*shared, sheet.heading(at), cells[at]]) for at in places if cells[at]]
    together = ",".join(sheet.name_of(at) for at in places)
    return replace(sheet, header=[*sheet.header, STACKED_FROM, together], rows=rows)


def with_formula(sheet: Sheet, key: str, text: str) -> Sheet:
    """With a column for a key that is a number, a sum as alive+eaten, or density*volume."""
    if is_number(text):
        return _with_column(sheet, text, [], lambda: text)
    if "*" not in text:
        places = [sheet.column_named(key, part.strip()) for part in text.split("+")]
        return _with_column(sheet, text, places, lambda *counts: exactly(sum(counts)))
    parts = [part.strip() for part in text.split("*")]
    factor = math.prod(positive(key, part) for part in parts if is_number(part))
    places = [sheet.column_named(key, part) for part in parts if not is_number(part)]
    units = dict.fromkeys(filter(None, (space_unit_in(sheet.heading(at)) for at in places)))
    if len(units) > 1 and len(places) == len(parts):
        raise CrawlingError(
            f"{key}: the headings speak of {listed(list(units))}, and nothing is converted; "
            f"multiply by the factor between them too, as in {quote(f'{text}*factor')}"
        )
    return _with_column(sheet, text, places, lambda *each: f"{factor * math.prod(each):.12g}")


def with_length(sheet: Sheet, text: str) -> Sheet:
    """With a column for a TIME= such as end-start, if that is what it is."""

    def gap(end: float, start: float) -> str:
        days = float(days_between(np.array(start), np.array(end)))
        return f"{exactly(round(24 * days, 6))} h"

    for dash in re.finditer("-", text):
        parts = text[: dash.start()].strip(), text[dash.end() :].strip()
        if all(map(sheet.has_column, parts)):
            places = [sheet.column_named("TIME", part) for part in parts]
            return _with_column(sheet, text, places, gap, moment_in)
    return sheet


def with_presence(sheet: Sheet, condition: str) -> Sheet:
    """With a column for a PRED= such as treatment!=control: one predator where that holds."""
    present = set(map(id, matching_rows(sheet, sheet.rows, condition, key="PRED")))
    if len(present) == len(sheet.rows):  # as a word that is mistyped would make it
        raise CrawlingError(f"PRED: every row has {quoted(condition)}, so none is a control")
    return _appended(sheet, condition, [str(int(id(row) in present)) for row in sheet.rows])


def _with_column(
    sheet: Sheet,
    heading: str,
    places: list[int],
    formula: Callable[..., str],
    parse: Callable[[str], float | None] = value_of,
) -> Sheet:
    """A cell that cannot be parsed is copied, and so is later refused or skipped by its line."""
    made = []
    for _, cells in sheet.rows:
        values = [parse(cells[at]) for at in places]
        unread = [cells[at] for at, value in zip(places, values, strict=True) if value is None]
        if unread and is_number(unread[0]):
            unread[0] += " (no time of day)"
        made.append(min(unread, key=is_missing) if unread else formula(*values))
    return _appended(sheet, heading, made)


def _appended(sheet: Sheet, heading: str, cells: list[str]) -> Sheet:
    rows = [Row(row.line, [*row.cells, cell]) for row, cell in zip(sheet.rows, cells, strict=True)]
    derived = (*sheet.derived, len(sheet.header))
    return replace(sheet, header=[*sheet.header, heading], rows=rows, derived=derived)
