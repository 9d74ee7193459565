"""Finding the columns of a sheet that FIT needs, and reading their numbers."""

import math
import operator
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array
from crawling.basics.text import listed, number, plain, printable
from crawling.trials.sheet import UNITS, Row, Sheet, is_missing, key_of

_USUAL = {
    "PREY": """density dens preydensity initialdensity initial initialprey preyinitial n0 ninitial
        nprey numprey npreyoffered npreysupplied ninitialprey preynumber offered preyoffered
        noffered numberoffered supplied preysupplied initialnumber initialpreydensity ano tano""",
    "EATEN": """eaten neaten numeaten numbereaten preyeaten npreyeaten ne killed nkilled kills
        numberkilled preykilled npreykilled consumed nconsumed numberconsumed preyconsumed
        npreyconsumed consumption attacked parasitized parasitised anha""",
    "TIME": """time duration triallength trialduration trialtime exposure hours hrs minutes mins
        days weeks timeh timehr timehours timemin timeminutes timed timedays times timesec
        timeseconds durationh durationmin""",
    "PRED": "npredator npredators npred npreds pred preds predators numpredators predatornumber",
}
USUAL = {role: set(names.split()) for role, names in _USUAL.items()}
LAST_RESORT = {"PREY": {"prey", "n", "no"}, "EATEN": {"na"}}  # if they hold numbers
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}


def _headings(sheet: Sheet) -> str:
    names = [printable(heading)[:30] for heading in sheet.header if heading]
    return "the columns are " + listed(names[:20] + ["more"] * (len(names) > 20))


def named(sheet: Sheet, key: str, name: str) -> int:
    """The column that the user named, as nearly as it matches."""
    forms: tuple[Callable[[str], str], ...] = (str, str.casefold, key_of)
    for form in forms:
        found = [at for at, heading in enumerate(sheet.header) if form(heading) == form(name) != ""]
        if len(found) == 1:
            return found[0]
        if found:
            raise CrawlingError(f"{key}: {len(found)} columns are named {quoted(name)}")
    raise CrawlingError(f"{key}: no column is named {quoted(name)}; {_headings(sheet)}")


def recognised(sheet: Sheet, role: str, taken: list[int], hint: str = "") -> int | None:
    """The one column with a usual heading for this role. PREY and EATEN must have one."""

    def matching(keys: set[str]) -> list[int]:
        return [
            at for at, each in enumerate(sheet.header) if key_of(each) in keys and at not in taken
        ]

    def numeric(places: list[int]) -> list[int]:
        return [
            at for at in places if any(value_of(cells[at]) is not None for _, cells in sheet.rows)
        ]

    found = matching(USUAL[role])
    if len(found) > 1 or role == "PRED":
        found = numeric(found)
    found = found or numeric(matching(LAST_RESORT.get(role, set())))
    if len(found) == 1:
        return found[0]
    if not found and role == "PRED" and numeric(matching({"predator"})):
        raise CrawlingError(
            "the column Predator may count the predators or number them; "
            "give PRED=predator for a count, or else PRED=1"
        )
    if found or role in LAST_RESORT:
        doubt = listed([printable(sheet.header[at]) for at in found], "or")
        raise CrawlingError(
            f"cannot tell which column is {role}{f' ({doubt}?)' if found else ''}; "
            f"name it with {role}=, as {_headings(sheet)}{hint}"
        )
    return None


def unit_in(heading: str) -> str | None:
    """The unit of time that a heading such as "Time (h)" declares."""
    last = re.findall(r"[a-z]+", re.sub(r"^(time|duration)", "", heading.casefold()))[-1:]
    return next(
        (unit for unit, words in UNITS.items() if last and re.fullmatch(words, last[0])), None
    )


def value_of(cell: str) -> float | None:
    text = plain(cell)
    if re.fullmatch(r"[0-9]{1,3}([\s'’][0-9]{3})+([.,][0-9]+)?", text):  # 1 000 or 1'000
        text = re.sub(r"[\s'’]", "", text)
    try:
        value = number(text.replace(",", ".", 1))
    except CrawlingError:
        return None
    return value if math.isfinite(value) else None


def numbers(sheet: Sheet, rows: list[Row], at: int, name: str, counts: bool) -> Array:
    """A column's numbers, with NaN where they are missing."""
    values = {cell: value_of(cell) for cell in {cells[at] for _, cells in rows}}
    # 1,000 may be one or a thousand, unless other cells show what the mark means.
    mark = "." if sheet.separator == ";" else ","
    marked = [cell for cell in values if mark in cell]
    doubtful = counts and all(re.fullmatch(r"[1-9][0-9]{0,2}([.,][0-9]{3})+", c) for c in marked)
    problems = {}
    for cell, value in values.items():
        if doubtful and mark in cell:
            problems[cell] = "which could be thousands or a decimal; remove the separator"
        elif value is None and not is_missing(cell):
            problems[cell] = "which is not a number; correct it, or write NA to skip the row"
        elif value is not None and value < 0:
            problems[cell] = "which is negative; correct it, or write NA to skip the row"
        elif value and not 1e-12 <= value <= 1e12:
            problems[cell] = "which is outside the limits of 1e-12 to 1e12"
    for line, cells in rows if problems else []:
        if cells[at] in problems:
            raise CrawlingError(
                f"{name}:{line}: {printable(sheet.header[at])} is {quoted(cells[at])}, "
                + problems[cells[at]]
            )
    return np.array([values[cells[at]] for _, cells in rows], dtype=float)


def matching_rows(sheet: Sheet, rows: list[Row], condition: str) -> list[Row]:
    """WHERE=: a column, a comparison and a value."""
    found = re.fullmatch(rf"(.+?)({'|'.join(COMPARISONS)})(.*)", condition, re.DOTALL)
    if not found:
        raise CrawlingError(
            f'WHERE needs a comparison such as "size=large", not {quoted(condition)}'
        )
    at, wanted = named(sheet, "WHERE", found[1].strip()), found[3].strip()
    compare, bound = COMPARISONS[found[2]], value_of(wanted)
    present = sorted({cells[at] for _, cells in rows})
    if bound is None and compare not in (operator.eq, operator.ne):
        raise CrawlingError(f"WHERE: {found[2]} needs a number, not {quoted(wanted)}")
    form: Callable[[str], str] = str if wanted in present else str.casefold

    def passes(cell: str) -> bool:
        if bound is not None and (value := value_of(cell)) is not None:
            return compare(value, bound)
        return compare in (operator.eq, operator.ne) and compare(form(cell), form(wanted))

    passing = set(filter(passes, present))
    if not passing:
        some = listed([quoted(cell, 20) for cell in present[:8]] + ["more"] * (len(present) > 8))
        raise CrawlingError(f"WHERE: no row has {quoted(condition)}; the column holds {some}")
    return [row for row in rows if row[1][at] in passing]


def in_order(groups: set[str]) -> list[str]:
    """Numbers by size, then words by alphabet."""
    return sorted(
        groups, key=lambda cell: (value_of(cell) is None, value_of(cell), cell.casefold(), cell)
    )
