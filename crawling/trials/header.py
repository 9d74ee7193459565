"""Finding the header among a file's rows, and the table below it."""

import re
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from crawling.basics.errors import CrawlingError
from crawling.trials import released
from crawling.trials.cells import is_missing, is_number
from crawling.trials.faults import refusal
from crawling.trials.headings import FATES, Role, Strength, claims_of
from crawling.trials.reading import Reading
from crawling.trials.rows import without_lines
from crawling.trials.sheet import MOST_COLUMNS, Row, Sheet, key_of
from crawling.trials.words import Sense, senses_of

HEAD = 200  # lines in which the header and the separator are looked for
_HEADINGS_JUDGED = 100
_ROWS_JUDGED = 10  # below a row that may be the header

_STATISTICS = {Sense.MEAN, Sense.SE, Sense.SD, Sense.SPREAD}
# Words that mean little without the heading above them.
_DEPENDENT = {
    *(Sense.COUNT, Sense.DENSITY, Sense.START, Sense.END, Sense.SHARE, Sense.QUANTITY),
    *(Sense.DIGITS, *_STATISTICS),
}


class Merit(NamedTuple):
    """How much like a header a row is. Merits are compared in this order."""

    over_counts: bool = False  # it names the prey eaten or left, and has numbers below it
    known_over_numbers: bool = False
    over_a_table: bool = False
    known: bool = False  # it has two headings that FIT knows
    over_numbers: bool = False


def header_in(rows: list[Row], how: Reading) -> tuple[Merit, int | None]:
    """The place of the first row that is most like a header, with its merit."""
    given = (how.prey, how.eaten, how.alive, how.time, how.pred, ",".join(how.by))
    keys = released.HEADER_KEYS | {
        key_of(name) for name in given if name and not is_number(name.lstrip("#"))
    }
    keys -= {"na"}
    filled = [[cell for cell in row.cells[:MOST_COLUMNS] if cell] for row in rows[:HEAD]]
    numbers = [sum(map(is_number, cells)) for cells in filled]
    best, place = Merit(), None
    for at, cells in enumerate(filled[:-1]):
        is_data = 2 * numbers[at] >= len(cells) and (
            how.as_released or not _has_numbers_as_headings(cells, numbers[at + 1])
        )
        if len(cells) < 2 or is_data:
            continue
        below = numbers[at + 1 : at + 1 + _ROWS_JUDGED]
        # Splitting headings into words is slow, so it is kept for rows that may be the header.
        by_words = cells[:_HEADINGS_JUDGED] if any(below) and not how.as_released else []
        has_outcome = _has_outcome(by_words, how)
        if place == at - 1 and best.known and _is_units(cells) and not has_outcome:
            continue
        known = sum(key_of(cell) in keys for cell in cells) >= 2 or (
            sum(key_of(cell) in keys or _has_role(cell) for cell in by_words) >= 2
        )
        merit = Merit(
            over_counts=known and has_outcome and below[0] >= 2,
            known_over_numbers=known and bool(below[0] or all(map(is_missing, filled[at + 1]))),
            over_a_table=2 * sum(count >= 2 for count in below) >= len(below),
            known=known,
            over_numbers=below[0] > 0,
        )
        if place is None or merit > best:
            best, place = merit, at
    return best, place


def _has_role(cell: str) -> bool:
    if is_number(cell) or (is_missing(cell) and cell != "Na") or ":" in cell:
        return False
    return max(claims_of(cell).values(), default=Strength.NONE) >= Strength.LIKELY


def _has_outcome(cells: list[str], how: Reading) -> bool:
    if (named := key_of(how.eaten or how.alive)) and named in map(key_of, cells):
        return True
    return any(
        claims_of(cell).keys() & {Role.EATEN, Role.ALIVE} or senses_of(cell) & FATES
        for cell in cells
    )


def _has_numbers_as_headings(cells: list[str], numbers_below: int) -> bool:
    """Whether a row is a header such as density,1,2,3 or offered,alive,0.5,1."""
    counting = [str(number) for number in range(1, len(cells))]
    if len(cells) > 2 and cells[1:] == counting:
        return bool(claims_of(cells[0]))
    words = [cell for cell in cells if not is_number(cell)]
    return numbers_below >= len(cells) - len(words) + 2 and sum(map(_has_role, words)) >= 2


def sheet_from(rows: list[Row], name: str, how: Reading, separator: str = "") -> Sheet:
    """The table in these rows. `separator` is that of a text file."""
    rows, skipped = without_lines(rows, how.skip, name)
    merit, at = header_in(rows, how)
    start = None if how.as_released or merit.known else _start_without_header(rows, at)
    if start is not None:
        width = max(len(row.cells) for row in rows[start : start + _ROWS_JUDGED])
        sheet = Sheet(header=[""] * width, rows=rows[start:], preamble=tuple(rows[:start]))
    elif at is not None:
        sheet = _under_header(rows, at, how, may_have_row_names=bool(separator) or how.as_released)
    else:
        raise CrawlingError(f"{name} has no table: it needs a header, and rows of numbers below it")
    if len(sheet.header) > MOST_COLUMNS:
        raise CrawlingError(f"{name} has more than the limit of {MOST_COLUMNS} columns")
    return _evened_out(replace(sheet, separator=separator, skipped=skipped), name)


def _start_without_header(rows: list[Row], at: int | None) -> int | None:
    """The first row of data, if no header stands above it."""
    kinds = [[is_number(cell) for cell in row.cells] for row in rows[:HEAD]]
    first = next((place for place, each in enumerate(kinds) if sum(each) >= 2), None)
    if first is None or at is None:
        return first
    if first <= at and kinds[first] == kinds[first + 1]:
        return first
    is_title = at < first and len(rows[at].cells) < len(rows[first].cells) - 1
    return first if is_title else None


def _under_header(rows: list[Row], at: int, how: Reading, *, may_have_row_names: bool) -> Sheet:
    first = last = at  # the rows that make the header
    header = rows[at].cells
    subheadings: dict[int, str] = {}
    if not how.as_released:
        if _is_lower_tier(rows, at + 1):
            last = at + 1
        elif at and _is_upper_tier(rows[at - 1], rows[at]):
            first = at - 1
        if first < last:
            header = _joined(rows[first].cells, rows[last].cells, upper_leads=first == at)
            subheadings = dict(enumerate(rows[last].cells))
    if last + 1 < len(rows) and _is_units(rows[last + 1].cells):
        last += 1
        units = zip_longest(header, rows[last].cells[: len(header)], fillvalue="")
        header = [_with_unit(heading, unit) for heading, unit in units]

    copies = [header, *(row.cells for row in rows[first : last + 1])]
    below = [row for row in rows[last + 1 :] if not _is_comment(row.cells)]
    body = [row for row in below if row.cells not in copies]
    again = [row.line for row in below if row.cells == rows[at].cells and body]
    if may_have_row_names and _has_row_names(header, body):
        header = ["", *header]
        subheadings = {place + 1: text for place, text in subheadings.items()}
    return Sheet(
        header=header,
        rows=body,
        subheadings=subheadings,
        preamble=tuple(rows[:first]),
        repeated_header=tuple(line for line in again if line > body[0].line),
    )


def _is_lower_tier(rows: list[Row], at: int) -> bool:
    """Whether the row below the header finishes its headings, as "mean" and "SE" do."""
    cells = rows[at].cells
    if at + 1 == len(rows) or any(map(is_number, cells)) or _is_comment(cells):
        return False
    has_statistic = any(senses_of(cell) & _STATISTICS for cell in cells)
    fills_a_gap = any(
        below and not above for above, below in zip_longest(rows[at - 1].cells, cells)
    )
    if _is_units(cells) and not (has_statistic or fills_a_gap):
        return False
    return sum(_has_known_word(cell) for cell in cells if not is_missing(cell)) >= 2


def _is_upper_tier(upper: Row, lower: Row) -> bool:
    """Whether the row above the header begins its headings, and is no title or note."""
    filled = [cell for cell in upper.cells if cell]
    indent = next(at for at, cell in enumerate(lower.cells) if cell)
    is_title = len(filled) == 1 and any(upper.cells[: indent + 1])
    if is_title or upper.line + 1 != lower.line or _is_comment(upper.cells):
        return False
    if any(is_number(cell) or ":" in cell for cell in filled):
        return False
    headings = [cell for cell in lower.cells if cell]
    fills_a_gap = any(
        above and not below for above, below in zip(upper.cells, lower.cells, strict=False)
    )
    return fills_a_gap or len(set(headings)) < len(headings) or all(map(_has_known_word, filled))


def _has_known_word(cell: str) -> bool:
    return bool(senses_of(cell) - {Sense.UNKNOWN, Sense.DIGITS})


def _joined(upper: list[str], lower: list[str], *, upper_leads: bool) -> list[str]:
    """One heading for each column. An upper cell also covers the empty ones to its right."""
    header, covering = [], ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        covering = above or covering
        if not below or below == above:
            header.append(above)
        elif above and _is_units([below]):
            header.append(_with_unit(above, below))
        elif lower.count(below) == 1 and _stands_alone(below):
            header.append(below)
        elif (above and upper_leads) or lower.count(below) > 1 or senses_of(below) <= _DEPENDENT:
            header.append(f"{covering} {below}".strip())
        else:
            header.append(below)
    return header


def _stands_alone(heading: str) -> bool:
    """Whether a heading has a role whatever is above it, as density has, and n beside a mean."""
    return _has_role(heading) and not senses_of(heading) & _STATISTICS


def _with_unit(heading: str, unit: str) -> str:
    return f"{heading} ({unit.strip('()[]')})" if heading and unit else heading


def _is_units(cells: list[str]) -> bool:
    units = (
        rf"[(\[]?(n|no|ind|individuals|count|number|{'|'.join(released.UNITS.values())})\.?[)\]]?"
    )
    return not any(map(is_number, cells)) and any(re.fullmatch(units, c.lower()) for c in cells)


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith("#") and not any(map(is_number, cells))


def _has_row_names(header: list[str], body: list[Row]) -> bool:
    """R's write.table numbers the rows, and gives that column no heading."""
    if not body or any(len(row.cells) != len(header) + 1 for row in body):
        return False
    names = {row.cells[0] for row in body}
    return any(row.cells[-1] for row in body) and len(names) == len(body)


def _evened_out(sheet: Sheet, name: str) -> Sheet:
    """With every row as wide as the header, but for those whose cells may be in wrong columns."""
    width, separator, ragged = len(sheet.header), sheet.separator, {}
    hint = "a decimal comma needs quotes" if separator == "," else "write NA for a gap"
    for line, cells in sheet.rows:
        if len(cells) == width:
            continue
        # Between spaces an empty cell leaves no trace.
        if (separator and any(cells[width:])) or (separator == " " and width > 2):
            ragged[line] = f"{len(cells)} cells where the header has {width} ({hint})"
        del cells[width:]
        cells.extend("" for _ in range(width - len(cells)))
    if ragged and 2 * len(ragged) >= len(sheet.rows):  # too few are left to judge the columns by
        raise refusal(name, ragged, sheet.skipped)
    return replace(sheet, rows=[row for row in sheet.rows if row.line not in ragged], ragged=ragged)
