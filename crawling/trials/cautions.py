"""Signs that a file of trials may not mean what FIT has taken it to mean."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from enum import Enum, auto

from crawling.trials.columns import unit_in
from crawling.trials.sheet import Row, Sheet, key_of

TOTALS = {"total", "totals", "subtotal", "grandtotal", "sum", "summe"}
STATISTICS = {"mean", "means", "average", "avg", "median", "sd", "stdev", "se", "sem"}
SURVIVORS = re.compile(r"alive|surviv|remain|left|uneaten", re.IGNORECASE)


class Doubt(Enum):
    PREY_AS_DENSITY = auto()
    EATEN_AS_SURVIVORS = auto()
    UNUSED_TIME = auto()
    OTHER_SHEETS = auto()
    FRACTIONS = auto()
    CONTROL_LOSSES = auto()


@dataclass(frozen=True, kw_only=True)
class Caution:
    doubt: Doubt
    names: tuple[str, ...] = ()  # of the columns or sheets concerned
    count: int = 0


def without_summaries(rows: list[Row], text_columns: list[int]) -> list[Row]:
    """Leave out rows marked Total or Mean, unless such a word is the name of a treatment."""
    for at in text_columns:
        counts = Counter(cells[at] for _, cells in rows)
        marks = set()
        for cell, count in counts.items():
            word = cell.casefold().rstrip(":").replace(" ", "")
            if (word in TOTALS and 2 * count < len(rows)) or (word in STATISTICS and count == 1):
                marks.add(cell)
        rows = [row for row in rows if row[1][at] not in marks] if marks else rows
    return rows


def about_headings(
    sheet: Sheet, places: Mapping[str, int | float], time_given: bool
) -> list[Caution]:
    used = {role: sheet.header[at] for role, at in places.items() if isinstance(at, int)}
    unused = [heading for heading in sheet.header if heading not in used.values()]
    found = []
    if re.search(r"(/|\bper)\s*(c?m[2²3³]?|m?l)\b", used["PREY"], re.IGNORECASE):
        found.append(Caution(doubt=Doubt.PREY_AS_DENSITY, names=(used["PREY"],)))
    if SURVIVORS.search(used.get("EATEN", "")):
        found.append(Caution(doubt=Doubt.EATEN_AS_SURVIVORS, names=(used["EATEN"],)))
    timed = [each for each in unused if re.search(r"[(\[_]", each) and unit_in(each)]
    if timed and "TIME" not in used and not time_given:
        found.append(Caution(doubt=Doubt.UNUSED_TIME, names=tuple(timed)))
    if sheet.others:
        found.append(Caution(doubt=Doubt.OTHER_SHEETS, names=sheet.others))
    return found


def survivors_hint(sheet: Sheet) -> str:
    found = [heading for heading in sheet.header if SURVIVORS.search(key_of(heading))]
    return f"; or give ALIVE={found[0]} for the survivors" if found else ""
