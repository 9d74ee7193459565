"""The text of a cell, as a number or as a gap."""

import math
import re
from collections.abc import Iterable

from crawling.basics.errors import CrawlingError
from crawling.basics.text import number, plain

MISSING = {"", "NA", "N/A", "#N/A", "NAN", "NULL", "NONE", "ND", ".", "-", "?"}
_PLAIN_NUMBER = re.compile(r"[0-9]{1,15}(\.[0-9]+)?")
_ANY_NUMBER = re.compile(r"[+-]?[.,]?[0-9][0-9.,]*([eE][+-]?[0-9]+)?")
_IN_THOUSANDS = re.compile(r"[0-9]{1,3}([\s'’][0-9]{3})+([.,][0-9]+)?")  # 1 000 or 1'000


def is_missing(cell: str) -> bool:
    return plain(cell).upper() in MISSING


def is_number(cell: str) -> bool:
    """Whether a cell is written like a number, whatever its points and commas mean."""
    return bool(_ANY_NUMBER.fullmatch(plain(cell)))


def value_of(cell: str) -> float | None:
    """A cell's finite number, with a decimal point or a decimal comma."""
    if _PLAIN_NUMBER.fullmatch(cell):  # most cells, and several times quicker
        return float(cell)
    text = plain(cell)
    if _IN_THOUSANDS.fullmatch(text):
        text = re.sub(r"[\s'’]", "", text)
    try:
        value = number(text.replace(",", ".", 1))
    except CrawlingError:
        return None
    return value if math.isfinite(value) else None


def sort_key(cell: str) -> tuple[bool, float, str, str]:
    """Puts numbers first, by size, and then words by alphabet."""
    value = value_of(cell)
    return value is None, value or 0.0, cell.casefold(), cell


def in_order(cells: Iterable[str]) -> list[str]:
    return sorted(cells, key=sort_key)
