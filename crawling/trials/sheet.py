"""A table of text with a header, and the ways in which a user names its columns."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import listed, printable
from crawling.trials.cells import is_number
from crawling.trials.keys import value_text

MOST_ROWS = 1_000_000
MOST_COLUMNS = 1000
_MOST_LISTED = 20
_VALUES_SHOWN = 3
_WIDEST_VALUE = 20
_LONGEST_NAME = 100  # a longer heading is named by its position


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True, kw_only=True)
class Sheet:
    header: list[str]  # all empty, if the file has none
    rows: list[Row] = field(repr=False)  # each as wide as the header
    subheadings: Mapping[int, str] = field(default_factory=dict)  # the lower of two header rows
    preamble: tuple[Row, ...] = ()  # what stands above the header
    repeated_header: tuple[int, ...] = ()  # the lines on which it comes again
    skipped: tuple[int, ...] = ()  # the lines that SKIP= left out
    derived: tuple[int, ...] = ()  # the columns that a key such as PREY=alive+eaten has added
    # Of a text file:
    separator: str = ""
    encoding: str = ""
    ragged: Mapping[int, str] = field(default_factory=dict)  # lines that are no rows, and why
    # Of a workbook:
    title: str = ""
    others: tuple[str, ...] = ()  # further sheets that look like trials
    hidden: frozenset[int] = frozenset()  # lines
    merged: Mapping[int, set[int]] = field(default_factory=dict)  # lines that repeat, by column
    unsaved: frozenset[int] = frozenset()  # the columns with a formula that has no saved value
    formats: Mapping[int, set[str]] = field(default_factory=dict)  # the words shown after numbers

    def heading(self, at: int) -> str:
        """A column's heading on one line, or its position if it has none."""
        return printable(self.header[at]) or f"#{at + 1}"

    def name_of(self, at: int) -> str:
        """The text that chooses this column in a key: its heading if that will do."""
        heading = self.heading(at)
        if at in self.derived:
            return heading
        is_plain = len(heading) <= _LONGEST_NAME and not is_number(heading)
        return heading if is_plain and self._matches(heading) == [at] else f"#{at + 1}"

    def has_column(self, name: str) -> bool:
        return bool(self._matches(name))

    def column_named(self, key: str, name: str) -> int:
        """The place of the column that the user named, by its heading or its position."""
        found = self._matches(name)
        if len(found) > 1:
            places = listed([f"#{at + 1}" for at in found[:_MOST_LISTED]], "or")
            raise CrawlingError(
                f"{key}: {len(found)} columns are named {quoted(name)}; give {places}"
            )
        if not found:
            raise CrawlingError(f"{key}: no column is named {quoted(name)}; {self.listing()}")
        return found[0]

    def columns_named(self, key: str, text: str) -> list[int]:
        """The places of the columns in a list such as a,b. A heading may itself hold commas."""
        if self.has_column(text) and "," not in text:
            return [self.column_named(key, text)]
        parts, places = text.split(",")[:MOST_COLUMNS], []
        most = 1 + max(heading.count(",") for heading in self.header)
        while parts:
            sizes = range(min(most, len(parts)), 1, -1)
            size = next((n for n in sizes if self.has_column(",".join(parts[:n]).strip())), 1)
            at = self.column_named(key, ",".join(parts[:size]).strip())
            if at in places:
                raise CrawlingError(f"{key} names the column {quoted(self.heading(at))} twice")
            places.append(at)
            parts = parts[size:]
        return places

    def first_values(self, at: int) -> str:
        cells = [printable(row.cells[at])[:_WIDEST_VALUE] for row in self.rows[:_VALUES_SHOWN]]
        return ", ".join(cell or "NA" for cell in cells)

    def listing(self, *, with_values: bool = False) -> str:
        """The columns, for a message, each as it can be typed."""
        places = [at for at, each in enumerate(self.header) if each or not any(self.header)]
        names = []
        for at in places[:_MOST_LISTED]:
            name = self.name_of(at)
            heading = f"{self.heading(at)[:_WIDEST_VALUE]}: " if name != self.heading(at) else ""
            values = f" ({heading}{self.first_values(at)})" if with_values else ""
            names.append(value_text(name) + values)
        if len(places) > _MOST_LISTED:
            names.append("more")
        opening = "" if any(self.header) else "there is no header, and "
        return f"{opening}the columns are {listed(names)}"

    def _matches(self, name: str) -> list[int]:
        forms: tuple[Callable[[str], str], ...] = (str, printable, str.casefold, key_of)
        position = re.fullmatch(r"#?([1-9][0-9]{0,3})", name)
        for headings in (dict(enumerate(self.header)), self.subheadings):
            for form in forms[:1] if position else forms:
                wanted = form(name)
                if found := [at for at, each in headings.items() if form(each) == wanted != ""]:
                    return found
        if position and int(position[1]) <= len(self.header):
            return [int(position[1]) - 1]
        return []


def key_of(heading: str) -> str:
    """A heading without its case, its punctuation, or a unit in brackets."""
    # A companion script may still have Excel's _x000D_ for a line break.
    key = re.sub(r"[(\[][^()\[\]]*[)\]]|_x000d_|[\W_]", "", heading.casefold())
    key = re.sub(r"^(number|no)of(?=.)", "n", key)
    return f"{key}%" if "%" in heading else key


def check_size(rows: int, name: str) -> None:
    if rows > MOST_ROWS:
        raise CrawlingError(f"{name} has more than the limit of {MOST_ROWS:,} rows")
