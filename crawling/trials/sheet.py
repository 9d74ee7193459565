"""A spreadsheet or a delimited text file, as a header and numbered rows of text."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator, Set
from itertools import islice, zip_longest
from typing import Any, NamedTuple

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.files import MEGABYTE, MOST_BYTES, decode, encoding_of, split_lines
from crawling.basics.text import listed, plain

MOST_ROWS = 1_000_000
MOST_COLUMNS = 1000
HEAD = 200  # lines in which the header and the separator are looked for
MISSING = {"", "NA", "N/A", "#N/A", "NAN", "NULL", "NONE", "ND", ".", "-", "?"}
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", " ": "spaces"}
UNITS = {
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "h": "h|hrs?|hours?",
    "day": "d|days?",
    "week": "wks?|weeks?",
}

Row = tuple[int, list[str]]  # with its line number


class Sheet(NamedTuple):
    header: list[str]
    rows: list[Row]  # each as wide as the header
    form: str  # how it was read, in words
    separator: str = ""
    others: tuple[str, ...] = ()  # further sheets of the workbook that look like trials


def key_of(heading: str) -> str:
    """A heading without its case, its punctuation, or a unit in brackets."""
    key = re.sub(r"[(\[][^()\[\]]*[)\]]|[\W_]", "", heading.casefold())
    return re.sub(r"^(number|no)of(?=.)", "n", key) + "%" * ("%" in heading)


def is_missing(cell: str) -> bool:
    return plain(cell).upper() in MISSING


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[+-]?[.,]?[0-9][0-9.,]*([eE][+-]?[0-9]+)?", plain(cell)))


def read_sheet(data: bytes, name: str, expected: Set[str], wanted: str = "") -> Sheet:
    """`expected` holds the keys of headings that would mark a row as the header."""
    if data.startswith(b"PK\x03\x04"):
        return _workbook(data, name, expected, wanted)
    if wanted:
        raise CrawlingError(f"SHEET= is for .xlsx workbooks, and {name} is not one")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise CrawlingError(f"{name} is an old or encrypted Excel file; save it as .xlsx or .csv")
    lines = split_lines(unicodedata.normalize("NFC", decode(data, name)))
    if len(lines) > MOST_ROWS + HEAD:
        raise CrawlingError(f"{name} has more than the limit of {MOST_ROWS:,} rows")

    def merit(separator: str) -> tuple[bool, ...]:
        try:
            rows = list(_split(lines[:HEAD], separator, name))
        except CrawlingError:
            return ()
        found, at = _header_in(rows, expected)
        # Headings of several words come apart at spaces too, but then the rows do not match them.
        matching = [0 <= len(cells) - len(rows[at][1]) <= 1 for _, cells in rows[at + 1 :]]
        return (False,) if separator == " " and 2 * sum(matching) < len(matching) else found

    separator = max(SEPARATORS, key=merit)
    rows = list(_split(lines, separator, name))
    form = f"separated by {SEPARATORS[separator]}"
    form += ", taken to be Windows-1252" * (encoding_of(data) == "cp1252")
    return _sheet(rows, name, expected, form, separator)


def _split(lines: list[str], separator: str, name: str) -> Iterator[Row]:
    if separator == " ":
        lines = [" ".join(line.split()) for line in lines]
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if reader.line_num > number + 20:
                raise csv.Error
            if any(cells := [cell.strip() for cell in cells]):
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise CrawlingError(f"{name}:{number}: a quote is not closed, or a cell is huge") from None


def _header_in(rows: list[Row], expected: Set[str]) -> tuple[tuple[bool, ...], int]:
    """How much like a table these rows are, and which of them is the header."""
    filled = [[cell for cell in cells[:MOST_COLUMNS] if cell] for _, cells in rows[:HEAD]]
    numbers = [sum(map(is_number, cells)) for cells in filled]
    best: tuple[tuple[bool, ...], int] = ((), -1)
    for at, cells in enumerate(filled[:-1]):
        if (
            len(cells) < 2
            or 2 * numbers[at] >= len(cells)
            or (best[1] == at - 1 >= 0 and best[0][2] and _is_units(cells))
        ):
            continue
        known = sum(key_of(cell) in expected for cell in cells)
        below = numbers[at + 1 : at + 11]
        merit = (
            known >= 2 and bool(below[0] or all(map(is_missing, filled[at + 1]))),
            2 * sum(count >= 2 for count in below) >= len(below),
            known >= 2,
            below[0] > 0,
        )
        if merit > best[0]:
            best = merit, at
    return best


def _sheet(rows: list[Row], name: str, expected: Set[str], form: str, separator: str) -> Sheet:
    at = _header_in(rows, expected)[1]
    if at < 0:
        raise CrawlingError(
            f"{name} has no table: FIT needs a header, such as density,eaten, and rows below it"
        )
    header = rows[at][1]
    if len(header) > MOST_COLUMNS:
        raise CrawlingError(f"{name} has more than the limit of {MOST_COLUMNS} columns")
    if _is_units(rows[at + 1][1]):
        at += 1
        units = zip_longest(header, rows[at][1][: len(header)], fillvalue="")
        header = [
            f"{each} ({unit.strip('()[]')})" if each and unit else each for each, unit in units
        ]
    body = [
        (number, cells)
        for number, cells in rows[at + 1 :]
        if cells != header and not (cells[0].startswith("#") and not any(map(is_number, cells)))
    ]
    if _has_row_names(header, body):
        header = ["", *header]
    width = len(header)
    for number, cells in body:
        if len(cells) == width:
            continue
        # Between spaces an empty cell leaves no trace, so the rest may be in the wrong columns.
        if (separator and any(cells[width:])) or (separator == " " and width > 2):
            hint = "; a decimal comma needs quotes" if separator == "," else "; write NA for a gap"
            raise CrawlingError(
                f"{name}:{number}: {len(cells)} cells where the header has {width}{hint}"
            )
        cells[:] = (cells + [""] * width)[:width]
    return Sheet(header, body, form, separator)


def _is_units(cells: list[str]) -> bool:
    units = rf"[(\[]?(n|no|ind|individuals|count|number|{'|'.join(UNITS.values())})\.?[)\]]?"
    return not any(map(is_number, cells)) and any(re.fullmatch(units, c.lower()) for c in cells)


def _has_row_names(header: list[str], body: list[Row]) -> bool:
    """R's write.table numbers the rows, and gives that column no heading."""
    if not body or any(len(cells) != len(header) + 1 for _, cells in body):
        return False
    return any(cells[-1] for _, cells in body) and len({cells[0] for _, cells in body}) == len(body)


def _workbook(data: bytes, name: str, expected: Set[str], wanted: str) -> Sheet:
    from openpyxl import load_workbook

    def rows_of(sheet: Any, most: int) -> list[Row]:
        sheet.reset_dimensions()
        cells = enumerate(sheet.iter_rows(values_only=True), 1)
        texts = (
            (number, ["" if cell is None else str(cell).strip() for cell in row[:MOST_COLUMNS]])
            for number, row in islice(cells, most)
        )
        return [row for row in texts if any(row[1])]

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as package:
            if sum(part.file_size for part in package.infolist()) > 8 * MOST_BYTES:
                raise CrawlingError(f"{name} unpacks to over {8 * MOST_BYTES // MEGABYTE} MB")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            merits = {
                each: _header_in(rows_of(each, HEAD), expected)[0] for each in book.worksheets
            }
            named = [each for each in merits if wanted.casefold() in ("", each.title.casefold())]
            if not named:
                raise CrawlingError(
                    f"{name} has no sheet {quoted(wanted)}, only {listed(book.sheetnames)}"
                )
            sheet = max(named, key=lambda each: merits[each][:3])
            rows = rows_of(sheet, MOST_ROWS + 50_000)  # past the last row that Excel has
    except CrawlingError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways, deep in the library
        raise CrawlingError(f"{name} is not a readable .xlsx file; save it as .csv") from error
    if len(rows) > MOST_ROWS + HEAD:
        raise CrawlingError(f"{name} has more than the limit of {MOST_ROWS:,} rows")
    others = [
        each.title for each in named if each is not sheet and merits[each][1:3] == (True, True)
    ]
    return _sheet(rows, name, expected, f"sheet {sheet.title}", "")._replace(others=tuple(others))
