"""Telling the program's own output, which is cheap to make again, from a user's work.

In doubt the answer is no, which costs only a question or a copy.
"""

import csv
import re
import warnings
from collections.abc import Collection
from pathlib import Path

from crawling.basics.files import MEGABYTE, opening_of, read_bytes, read_lines
from crawling.common.variables import ALIASES, VARIABLES

SAVED_BY = "* Inputs saved by crawling"
SAVED_LINE = r"|\* ([A-Z]+( \(not used .*\))?|Inputs .*)|PRESET MANTID|(SET|UNCERTAIN) .*"
LARGEST_PDF = 256 * MEGABYTE

NAME = r"[A-Z][A-Z0-9_]*(\([A-Z0-9,]+\))?"
# How the headings of each table begin, but for a table of curves. A sweep's varied input is first.
TABLE_HEADINGS = (
    r"CURVE,(LABEL,X,Y|PREY,.*TRIALS|LINE,.*RESIDUAL)",
    r"ANO,P,(FATE|DICHL,MODULUS)",
    r"SPECIES,BRANCH,ANO,P",
    r".+,(BASIN,EQMOD|FATE,REGIME|ANO,P,REGIME)",
    r"(GROUP,)?(GEN|DAY),(BELOW,)?PERSIST,PREYLOST",
    r"(GROUP,)?HISTORY,(.+,)?ENDING",
    r".+,(PERSIST|BELOW|ENOUGH),LOWER,UPPER",
    r"GROUP,(MODEL|LESS),VARIABLE",
    r"MODEL,K,LOGLIK",
    r"VARIABLE,ESTIMATE,LOWER,UPPER,UNIT",
)

Headings = Collection[list[str]]  # those of each table of the graph that is being written


def is_saved_inputs(path: Path) -> bool:
    """A SAVE file to which no command and no note has been added."""
    if opening_of(path, len(SAVED_BY)) != SAVED_BY.encode():
        return False
    lines = read_lines(path)
    names = [line.partition("=")[0].strip().upper() for line in lines if line.startswith("SET ")]
    is_each_set_once = len(set(names)) == len(names)
    return is_each_set_once and all(re.fullmatch(SAVED_LINE, line) for line in lines)


def is_picture(path: Path) -> bool:
    """One that matplotlib wrote. A photograph, a retouched drawing or a thesis is not."""
    opening = opening_of(path, 4096)
    if opening.startswith(b"\x89PNG"):
        return b"Software\0Matplotlib" in opening
    if opening.startswith(b"%PDF"):
        data = read_bytes(path, LARGEST_PDF)
        # A document that includes a figure has a producer of its own, besides the figure's.
        is_ours = b"/Producer (Matplotlib" in data and data.count(b"%%EOF") == 1
        return is_ours and data.count(b"/Producer") == 1 and b"/PTEX" not in data
    return b"<dc:title>Matplotlib" in opening and b"inkscape" not in opening


def is_table(path: Path, current: Headings) -> bool:
    """A spreadsheet that has saved it since leaves a mark or a line end of its own."""
    first_line, line_end, _ = opening_of(path, MEGABYTE).partition(b"\n")
    if not line_end or b"\r" in first_line:
        return False
    return _are_ours(next(csv.reader([first_line.decode(errors="replace")]), []), current)


def is_workbook(path: Path, current: Headings) -> bool:
    from openpyxl import load_workbook

    with path.open("rb") as file, warnings.catch_warnings(action="ignore"):
        book = load_workbook(file, read_only=True)
        if book.properties.creator != "openpyxl" or book.properties.lastModifiedBy:
            return False
        return all(
            sheet.title.isupper() and _are_ours([str(cell) for cell in next(sheet.values)], current)
            for sheet in book
        )


def _are_ours(headings: list[str], current: Headings) -> bool:
    if headings in current:
        return True
    if not headings or not all(re.fullmatch(NAME, heading) for heading in headings):
        return False
    names = {heading.partition("(")[0] for heading in headings}
    if headings[0] == "CURVE" and names & {*VARIABLES, *ALIASES}:
        return True
    return any(re.match(beginning, ",".join(headings)) for beginning in TABLE_HEADINGS)
