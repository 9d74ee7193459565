"""The groups that BY= makes, and the columns that might make others."""

from dataclasses import dataclass

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array, Indices, Mask
from crawling.trials.cells import in_order, sort_key, value_of
from crawling.trials.dataset import NO_GROUP, Dataset
from crawling.trials.keys import key_text
from crawling.trials.sheet import Sheet

MOST_GROUPS = 50


@dataclass(frozen=True, kw_only=True)
class OtherColumn:
    heading: str
    levels: tuple[str, ...]  # its different values
    codes: Indices  # for each trial, the place of its value in `levels`
    values: Array | None  # for each trial, if they are all numbers
    has_slope: bool


def unlabelled(sheet: Sheet, at: int, labels: list[str], key: str = "BY") -> Mask:
    """The rows that a column of BY=, or of another key, puts in no group."""
    if 2 * labels.count("") > len(labels):
        raise CrawlingError(
            f"{key}: {quoted(sheet.heading(at))} is empty in most rows; fill it in on each, or "
            f"give {key_text('FILL', sheet.name_of(at))} if an empty cell repeats the one above"
        )
    return np.array([label in ("", "NA") for label in labels], dtype=bool)


def grouped(columns: list[list[str]], used: Mask) -> tuple[list[str], Indices]:
    """The names of the groups that the used rows form, and the group of every row."""
    if not columns:
        return [""], np.zeros(used.size, dtype=np.intp)
    labels = list(zip(*columns, strict=True))
    present = {label for label, is_used in zip(labels, used, strict=True) if is_used}
    if len(present) > MOST_GROUPS:
        raise CrawlingError(f"BY makes {len(present):,} groups; the limit is {MOST_GROUPS}")
    ordered = sorted(present, key=lambda label: [sort_key(part) for part in label])
    names = [", ".join(label) for label in ordered]
    if len(set(names)) < len(names):  # the labels hold commas themselves
        names = [", ".join(map(repr, label)) for label in ordered]
    places = {label: at for at, label in enumerate(ordered)}
    return names, np.array([places.get(label, NO_GROUP) for label in labels], dtype=np.intp)


def unused_columns(dataset: Dataset) -> list[OtherColumn]:
    """The columns that differ among the trials, and that FIT used for no more than a slope."""
    sheet, found = dataset.sheet, []
    for at in dataset.account.unused:
        cells = [row.cells[at] for row in sheet.rows]
        levels = in_order(set(cells))
        if len(levels) < 2:
            continue
        places = {level: code for code, level in enumerate(levels)}
        codes = np.array([places[cell] for cell in cells])
        numbers = np.array([value_of(level) for level in levels], dtype=float)
        values = None if np.isnan(numbers).any() else numbers[codes]
        found.append(
            OtherColumn(
                heading=sheet.name_of(at),
                levels=tuple(levels),
                codes=codes,
                values=values,
                has_slope=at in dataset.account.with_slopes,
            )
        )
    return found
