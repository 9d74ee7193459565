"""Tables as an Excel workbook, with a sheet for each."""

import io
import math
import re
from contextlib import suppress
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.progress import Progress
from crawling.graphs.graph import Cell, Table

MOST_ROWS = 1_048_576  # Excel's limit for a sheet
LONGEST_SHEET_NAME = 31
NARROWEST_COLUMN, WIDEST_COLUMN = 12, 60  # in characters
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def as_workbook(tables: dict[str, Table], progress: Progress) -> bytes:
    lengths = {name: len(next(iter(table.values()))) for name, table in tables.items()}
    for name, length in lengths.items():
        if length >= MOST_ROWS:
            raise CrawlingError(
                f"the table {name} has {length:,} rows, which is more than a sheet can hold; "
                "EXPORT it as .csv"
            )
    workbook, data = Workbook(write_only=True), io.BytesIO()
    done, total = 0, sum(lengths.values())
    try:
        for name, table in tables.items():
            sheet = workbook.create_sheet(re.sub(r"\W", "_", name)[:LONGEST_SHEET_NAME])
            _begin(sheet, table)
            for row in zip(*table.values(), strict=True):
                sheet.append([_cell(sheet, cell) for cell in row])
                done += 1
                progress(done / total)
        workbook.save(data)
    except (InterruptError, OSError):
        for sheet in workbook:
            _abandon(sheet)
        raise
    return data.getvalue()


def _abandon(sheet: Any) -> None:
    """Close the sheet's temporary file, or it would fail again, aloud, when it is collected."""
    for writer in (sheet._rows, sheet._writer):
        with suppress(Exception):
            writer.close()


def _begin(sheet: Any, table: Table) -> None:
    """Write the headings, which stay in view, over columns that are wide enough for their text."""
    sheet.freeze_panes = "A2"
    for number, (heading, cells) in enumerate(table.items(), 1):
        longest = max(len(text) for text in (heading, *cells) if isinstance(text, str))
        width = min(max(longest + 2, NARROWEST_COLUMN), WIDEST_COLUMN)
        sheet.column_dimensions[get_column_letter(number)].width = width
    sheet.append([_cell(sheet, heading) for heading in table])


def _cell(sheet: Any, value: Cell) -> Any:
    if value is None or value == "":
        return None
    if not isinstance(value, str):
        if math.isfinite(value):
            return value
        value = "Inf" if value > 0 else "-Inf"  # Excel has no such number
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub(" ", value))
    cell.data_type = "s"  # or "=..." would be a formula, and "#N/A" an error
    return cell
