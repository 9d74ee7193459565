"""Which rows are trials: SKIP=, WHERE=, totals and notes."""

import operator
import re
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import listed, plain
from crawling.trials.cells import is_missing, is_number, value_of
from crawling.trials.keys import value_text
from crawling.trials.sheet import Row, Sheet

TOTALS = {"total", "totals", "subtotal", "grandtotal", "sum", "summe"}
STATISTICS = {"mean", "means", "average", "avg", "median", "sd", "stdev", "se", "sem"}
COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_MOST_LISTED = 8
_LONGEST_LISTED = 80


def line_ranges(name: str, text: str) -> tuple[range, ...]:
    """The value of SKIP=, such as 12,40-45."""
    ranges = []
    for part in plain(text).split(","):
        found = re.fullmatch(r"\s*([0-9]{1,9})(?:\s*(?:-|\.\.\.)\s*([0-9]{1,9}))?\s*", part)
        if not found or int(found[2] or found[1]) < int(found[1]):
            raise CrawlingError(f"{name} needs line numbers such as 12,40-45, not {quoted(text)}")
        ranges.append(range(int(found[1]), int(found[2] or found[1]) + 1))
    return tuple(ranges)


def spans_of(lines: Iterable[int]) -> list[str]:
    """Line numbers as SKIP= takes them, with a run of three or more as 40-45."""
    spans = []
    for _, pairs in groupby(enumerate(sorted(set(lines))), key=lambda pair: pair[1] - pair[0]):
        run = [str(line) for _, line in pairs]
        spans += [f"{run[0]}-{run[-1]}"] if len(run) > 2 else run
    return spans


def without_lines(
    rows: list[Row], ranges: tuple[range, ...], name: str
) -> tuple[list[Row], tuple[int, ...]]:
    """The rows that SKIP= leaves, and the lines of those that it takes."""
    if not ranges:
        return rows, ()
    lines = [row.line for row in rows]
    skipped: set[int] = set()
    for span in ranges:
        within = lines[bisect_left(lines, span[0]) : bisect_right(lines, span[-1])]
        if not within:
            raise CrawlingError(f"SKIP: {name} has nothing on line {span[0]}")
        skipped.update(within)
    return [row for row in rows if row.line not in skipped], tuple(sorted(skipped))


def summary_word(cell: str) -> str:
    return cell.casefold().rstrip(":").replace(" ", "")


def without_summaries(rows: list[Row], *, as_released: bool) -> list[Row]:
    """Leave out rows marked Total or Mean, unless such a word is the name of a treatment."""
    for at in range(len(rows[0].cells) if rows else 0):
        cells = [row.cells[at] for row in rows]
        words = {cell: summary_word(cell) for cell in set(cells) if cell[:1].isalpha()}
        if not words:
            continue
        counts = Counter(cells)
        # Among numbers or empty cells, such a word names no treatment however often it comes.
        only_marks = not as_released and all(
            word in TOTALS or word in STATISTICS or is_missing(cell) for cell, word in words.items()
        )
        marks = set()
        for cell, word in words.items():
            is_rare = 2 * counts[cell] < len(rows)
            is_repeated_mark = only_marks and is_rare and len(words) < len(counts)
            if (word in TOTALS and is_rare) or (
                word in STATISTICS and (counts[cell] == 1 or is_repeated_mark)
            ):
                marks.add(cell)
        if marks:
            rows = [row for row in rows if row.cells[at] not in marks]
    return rows


def without_notes(rows: list[Row]) -> list[Row]:
    """Leave out the rows that hold one piece of text, and nothing else."""

    def is_note(cells: list[str]) -> bool:
        text = "".join(cells)
        return not is_number(text) and not is_missing(text)

    return [
        row for row in rows if row.cells.count("") != len(row.cells) - 1 or not is_note(row.cells)
    ]


def parsed_condition(sheet: Sheet, condition: str, key: str = "WHERE") -> tuple[int, str, str]:
    """The column's place, the comparison and the value in a WHERE=."""
    found = re.fullmatch(rf"(.+?)({'|'.join(COMPARISONS)})(.*)", condition, re.DOTALL)
    if not found:
        raise CrawlingError(
            f'{key} needs a comparison such as "size=large", not {quoted(condition)}'
        )
    return sheet.column_named(key, found[1].strip()), found[2], found[3].strip()


def matching_rows(sheet: Sheet, rows: list[Row], condition: str, key: str = "WHERE") -> list[Row]:
    """The rows that meet a WHERE=. Case matters only if the value is there as it was typed."""
    at, sign, wanted = parsed_condition(sheet, condition, key)
    compare, bound = COMPARISONS[sign], value_of(wanted)
    compares_text = compare in (operator.eq, operator.ne)
    if bound is None and not compares_text:
        raise CrawlingError(f"{key}: {sign} needs a number, not {quoted(wanted)}")
    present = sorted({row.cells[at] for row in rows})
    form: Callable[[str], str] = str if wanted in present else str.casefold

    def passes(cell: str) -> bool:
        if bound is not None and (value := value_of(cell)) is not None:
            return compare(value, bound)
        return compares_text and compare(form(cell), form(wanted))

    passing = set(filter(passes, present))
    if not passing:
        some = [value_text(cell) for cell in present if len(cell) <= _LONGEST_LISTED]
        some = some[:_MOST_LISTED]
        if len(some) < len(present):
            some.append("more")
        raise CrawlingError(
            f"{key}: no row has {quoted(condition)}; the column holds {listed(some) or 'nothing'}"
        )
    return [row for row in rows if row.cells[at] in passing]
