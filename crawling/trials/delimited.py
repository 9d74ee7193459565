"""A text file whose cells are separated by commas, tabs or the like."""

import csv
import statistics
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
    rows, line = [], 1
    try:
        mended = (each + "\n" for each in _without_stray_quotes(lines, separator))
        reader = csv.reader(mended, delimiter=separator, skipinitialspace=True)
        for cells in reader:
            if reader.line_num > line + _MOST_LINES_IN_A_CELL:
                raise csv.Error
            if any(cells := [cell.strip() for cell in cells]):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:
        raise CrawlingError(f"{name}:{line}: a quote is not closed, or a cell is huge") from None
    return rows


def _without_stray_quotes(lines: list[str], separator: str) -> list[str]:
    """A quote may open a cell of several lines, but never one that swallows rows of numbers."""

    def numbers_in(line: str) -> int:
        return sum(is_number(cell.strip('" ')) for cell in line.split(separator))

    usual = statistics.mode([line.count(separator) for line in lines[:HEAD] if line] or [0])
    lines, closed_at = list(lines), -1
    for at, line in enumerate(lines):
        if '"' not in line or at <= closed_at:
            continue
        cells = [cell.strip() for cell in line.split(separator)]
        if cells.count('"') == line.count('"') and numbers_in(line):  # ditto marks
            lines[at] = line.replace('"', '""""')
            continue
        alone = next(csv.reader([line + "\n"], delimiter=separator, skipinitialspace=True))
        if not alone[-1].endswith("\n"):
            continue
        below = lines[at + 1 : at + 1 + _MOST_LINES_IN_A_CELL]
        length = next((n for n, each in enumerate(below, 1) if each.count('"') % 2), 0)
        swallows = any(
            each.count(separator) >= usual and numbers_in(each) >= 2 for each in below[:length]
        )
        if length and not (swallows and numbers_in(line)):
            closed_at = at + length
        else:
            lines[at] = "".join(line.rsplit('"', 1))
    return lines
