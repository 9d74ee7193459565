"""One sheet of an .xlsx workbook, as the person who saved it saw it."""

import datetime
import io
import re
import threading
import warnings
import zipfile
from bisect import bisect_left, bisect_right
from dataclasses import replace
from functools import lru_cache
from itertools import islice
from typing import Any
from xml.etree import ElementTree

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.files import MEGABYTE, MOST_BYTES
from crawling.basics.text import exactly, listed
from crawling.trials.header import HEAD, header_in, sheet_from
from crawling.trials.keys import key_text, value_text
from crawling.trials.reading import Reading
from crawling.trials.sheet import MOST_COLUMNS, Row, Sheet, check_size
from crawling.trials.units import UNIT_NAMED

MOST_UNPACKED = 8 * MOST_BYTES
_EXCEL_ROWS = 1_048_576
_LONGEST_DURATION = datetime.timedelta(days=60)
# The Strict form of .xlsx differs from the usual one, which openpyxl reads, in these names.
_STRICT_NAMES = {
    b"purl.oclc.org/ooxml/spreadsheetml/": b"schemas.openxmlformats.org/spreadsheetml/2006/",
    b"purl.oclc.org/ooxml/officeDocument/": b"schemas.openxmlformats.org/officeDocument/2006/",
}
# catch_warnings changes the whole process, and two threads would restore each other's filters.
_FILTERS = threading.Lock()


def sheet_of_workbook(data: bytes, name: str, how: Reading) -> Sheet:
    from openpyxl import load_workbook

    try:
        package = zipfile.ZipFile(io.BytesIO(data))
        if "content.xml" in package.namelist():
            raise CrawlingError(f"{name} is an OpenDocument file; save it as .xlsx or .csv")
        if sum(part.file_size for part in package.infolist()) > MOST_UNPACKED:
            raise CrawlingError(f"{name} unpacks to over {MOST_UNPACKED // MEGABYTE} MB")
        if b"purl.oclc.org" in package.read("_rels/.rels"):
            data = _in_usual_form(package)
        with _FILTERS, warnings.catch_warnings():
            # They are about styles and extensions, which we do not read.
            warnings.filterwarnings("ignore", module="openpyxl")
            book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            chosen, others = _choose(book.worksheets, name, how)
            rows, formats = _rows_of(chosen, _EXCEL_ROWS, how)
        # To read quickly openpyxl passes over the layout, so that is taken from the XML.
        xml = package.read(_part_of(package, chosen.title))
        merged = {} if how.as_released else _fill_merged(rows, xml)
    except CrawlingError:
        raise
    except Exception as error:  # a damaged workbook fails in many ways, deep in the library
        raise CrawlingError(f"{name} is not a readable .xlsx file; save it as .csv") from error
    check_size(len(rows) - HEAD, name)
    sheet = sheet_from(rows, name, how)
    return replace(
        sheet,
        title=chosen.title,
        others=others,
        hidden=_hidden(xml),
        merged=merged,
        unsaved=frozenset(at for at in _unsaved(xml) if at < len(sheet.header)),
        formats=formats,
    )


def _in_usual_form(package: zipfile.ZipFile) -> bytes:
    copy = io.BytesIO()
    with zipfile.ZipFile(copy, "w") as usual:
        for part in package.namelist():
            content = package.read(part)
            for strict_name, usual_name in _STRICT_NAMES.items():
                content = content.replace(strict_name, usual_name)
            usual.writestr(part, content)
    return copy.getvalue()


def _choose(sheets: list[Any], name: str, how: Reading) -> tuple[Any, tuple[str, ...]]:
    """The sheet to read, and the titles of others that look like trials."""
    if how.sheet:
        for sheet in sheets:
            if sheet.title.casefold() == how.sheet.casefold():
                return sheet, ()
        titles = listed([value_text(sheet.title) for sheet in sheets])
        raise CrawlingError(f"{name} has no sheet {quoted(how.sheet)}, only {titles}")
    merits = {sheet: header_in(_rows_of(sheet, HEAD, how)[0], how)[0] for sheet in sheets}
    with_trials = [sheet for sheet, merit in merits.items() if merit.known and merit.over_a_table]
    shown = [sheet for sheet in sheets if how.as_released or sheet.sheet_state == "visible"]
    chosen = max(shown, key=lambda sheet: merits[sheet]._replace(over_numbers=False))
    if with_trials and not any(merits[chosen]):
        choice = key_text("SHEET", with_trials[0].title)
        raise CrawlingError(f"{name} has trials only on a hidden sheet; {choice} reads it")
    return chosen, tuple(each.title for each in with_trials if each in shown and each is not chosen)


def _rows_of(sheet: Any, most: int, how: Reading) -> tuple[list[Row], dict[int, set[str]]]:
    """The rows that are not empty, and the words that each column's formats add to its numbers."""
    sheet.reset_dimensions()  # some programs record them wrongly
    rows = []
    formats: dict[int, set[str]] = {}
    for line, row in enumerate(islice(sheet.iter_rows(), most), 1):
        cells = []
        for at, cell in enumerate(row[:MOST_COLUMNS]):
            words = _words_in(cell.number_format) if type(cell.value) in (int, float) else ""
            if words:
                formats.setdefault(at, set()).add(words)
            cells.append(_plain(cell.value) if how.as_released else _shown(cell, words))
        if any(cells):
            rows.append(Row(line, cells))
    return rows, formats


def _plain(value: Any) -> str:
    return "" if value is None else str(value).strip()


def _shown(cell: Any, words: str) -> str:
    """The cell's value, with any unit of time that only its format holds."""
    value = cell.value
    if words in UNIT_NAMED:
        return f"{value} {UNIT_NAMED[words]}"
    if isinstance(value, str):  # the file spells a line break _x000D_
        value = re.sub(r"_x000D_\n?|_x000[9A]_", "\n", value)
    # Excel keeps 24 hours or more, in a cell formatted as a time, as one of its first dates.
    if isinstance(value, datetime.datetime) and "y" not in cell.number_format.casefold():
        since = value - max(cell.parent.parent.epoch, datetime.datetime(1899, 12, 31))
        value = since if since < _LONGEST_DURATION else value
    if isinstance(value, datetime.timedelta):
        return f"{exactly(value / datetime.timedelta(hours=1))} h"
    return _plain(value)


@lru_cache
def _words_in(number_format: str) -> str:
    """The "hours" of a format such as 0.0" hours", which shows 24 as 24.0 hours."""
    shown = re.sub(r"\[.*?\]|[_*].|general|e[+-]0+", "", number_format.partition(";")[0].casefold())
    words = re.sub(r'[0#?.,"\\]', "", shown).strip()
    return words if re.search("[a-z]", words) else ""


def _part_of(package: zipfile.ZipFile, title: str) -> str:
    """The name of the XML file that holds a sheet."""
    targets = {
        link.get("Id"): link.get("Target", "")
        for link in ElementTree.fromstring(package.read("xl/_rels/workbook.xml.rels"))
    }
    sheets = ElementTree.fromstring(package.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    sheet = next(each for each in sheets if each.get("name") == title)
    target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _fill_merged(rows: list[Row], xml: bytes) -> dict[int, set[int]]:
    """Repeat each merged cell in the rows that it spans. Returns those lines, for each column."""
    from openpyxl.utils import column_index_from_string

    lines = [row.line for row in rows]
    filled: dict[int, set[int]] = {}
    spans = re.findall(rb"""mergeCell\s+ref=["']([A-Z]+)([0-9]+):[A-Z]+([0-9]+)""", xml)
    for letters, top, bottom in spans:
        at = column_index_from_string(letters.decode()) - 1
        spanned = rows[bisect_left(lines, int(top)) : bisect_right(lines, int(bottom))]
        if not spanned or spanned[0].line != int(top) or at >= len(spanned[0].cells):
            continue
        for line, cells in spanned[1:]:
            cells.extend("" for _ in range(at + 1 - len(cells)))
            cells[at] = spanned[0].cells[at]
            filled.setdefault(at, set()).add(line)
    return filled


def _hidden(xml: bytes) -> frozenset[int]:
    """The lines that were hidden, by hand or by a filter."""
    tags = re.findall(rb"""<(?:\w+:)?row(\s[^>]*\bhidden=["'](?:1|true)["'][^>]*)>""", xml)
    numbers = [re.search(rb"""\sr=["']([0-9]{1,7})""", tag) for tag in tags]
    return frozenset(int(found[1]) for found in numbers if found)


def _unsaved(xml: bytes) -> set[int]:
    """The columns in which a formula has no value, as when a script wrote the workbook."""
    from openpyxl.utils import column_index_from_string

    formula = rb"<f(?:\s[^>]*)?(?:/>|>[^<]*</f>)\s*(?:<v\s*/>|<v></v>)?\s*</c>"
    cells = re.findall(rb"""<c r=["']([A-Z]{1,3})[0-9]+([^>]*)>\s*""" + formula, xml)
    # A formula that gave empty text is saved so too, but has a type.
    return {column_index_from_string(at.decode()) - 1 for at, rest in cells if b"str" not in rest}
