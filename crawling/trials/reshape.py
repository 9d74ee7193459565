"""Layouts that are made for the eye, turned into one value to a cell and one trial to a row."""

import re
from dataclasses import replace

from crawling.trials.sheet import Row, Sheet

STACKED_FROM = "column"  # the heading under which `stacked` says where each count came from
_PLUS_MINUS = r"\s{0,3}(?:±|\+/-|\+-)\s{0,3}"
_KIND_OF_SPREAD = r"\b(S\.?E\.?M?|S\.?D|([0-9]{2} ?% ?)?C\.?[IL])\b\.?"
_ROWS_JUDGED = 200


def filled_down(sheet: Sheet, places: list[int]) -> Sheet:
    """With each empty cell of these columns repeating the one above it."""
    above = dict.fromkeys(places, "")
    rows = []
    for line, cells in sheet.rows:
        above = {at: cells[at] or above[at] for at in places}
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
