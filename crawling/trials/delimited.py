"""A text file whose cells are separated by commas, tabs or the like."""

import csv
import unicodedata
from dataclasses import replace

from crawling.basics.errors import CrawlingError
from crawling.basics.files import decode, encoding_of, split_lines
from crawling.trials.cells import is_number
from crawling.trials.header import HEAD, Merit, header_in, sheet_from
from crawling.trials.reading import Reading
from crawling.trials.sheet import Row, Sheet, check_size

SEPARATORS = ("\t", ";", ",", "|", " ")  # in order of preference
_MOST_LINES_IN_A_CELL = 20  # with more, a quote was never closed


def sheet_of_text(data: bytes, name: str, how: Reading) -> Sheet:
    lines = split_lines(unicodedata.normalize("NFC", decode(data, name)))
    check_size(len(lines) - HEAD, name)
    separator = max(SEPARATORS, key=lambda each: _merit(lines[:HEAD], each, how))
    sheet = sheet_from(_split(lines, separator, name), name, how, separator)
    return replace(sheet, encoding=encoding_of(data))


def _merit(lines: list[str], separator: str, how: Reading) -> tuple[Merit, bool, bool]:
    """How much like a table the lines are, when they are split at this separator."""
    try:
        rows = _split(lines, separator, "")
    except CrawlingError:
        return Merit(), False, False
    merit, at = header_in(rows, how)
    if at is not None and separator == " ":
        # Headings of several words come apart at spaces too, but then the rows do not match them.
        below = rows[at + 1 :]
        matching = sum(0 <= len(row.cells) - len(rows[at].cells) <= 1 for row in below)
        if 2 * matching < len(below):
            merit, at = Merit(), None
    has_numbers = 2 * sum(sum(map(is_number, row.cells)) >= 2 for row in rows) > len(rows)
    return merit, has_numbers and not how.as_released, at is not None


def _split(lines: list[str], separator: str, name: str) -> list[Row]:
    """The rows that are not empty."""
    if separator == " ":
        lines = [" ".join(line.split()) for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows, line = [], 1
    try:
        for cells in reader:
            if reader.line_num > line + _MOST_LINES_IN_A_CELL:
                raise csv.Error
            if any(cells := [cell.strip() for cell in cells]):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise CrawlingError(f"{name}:{line}: a quote is not closed, or a cell is huge") from None
    return rows
