"""Columns that a file lacks, and that are made from others before the roles are chosen."""

from dataclasses import replace

from crawling.trials import reshape
from crawling.trials.ambiguity import UnknownColumnError
from crawling.trials.cells import is_number
from crawling.trials.counts import sum_of_fates
from crawling.trials.dataset import (
    Caution,
    Doubt,
)
from crawling.trials.evidence import Column, as_amounts, columns_of
from crawling.trials.headings import Role
from crawling.trials.reading import Reading, with_keys
from crawling.trials.roles import Roles, choose_roles, gap_of_clocks
from crawling.trials.sheet import Sheet


def with_derived_columns(sheet: Sheet, how: Reading) -> tuple[Sheet, Reading]:
    """With a column for each key that names none, as PREY=50 and TIME=end-start do."""
    if (is_number(how.prey) or "+" in how.prey) and not sheet.has_column(how.prey):
        sheet = reshape.with_prey(sheet, how.prey)
        how = replace(how, prey=f"#{len(sheet.header)}")
    if "-" in how.time and not (is_number(how.time) or sheet.has_column(how.time)):
        sheet = reshape.with_length(sheet, how.time)
    return sheet, how


def with_roles(sheet: Sheet, how: Reading) -> tuple[Sheet, list[Column], Roles, list[Caution]]:
    """The roles of the columns. A missing one is derived from two others, with a caution."""
    columns, found = _columns(sheet, how), []

    def derive(role: Role, text: str, doubt: Doubt) -> None:
        nonlocal sheet, how, columns
        sheet, how = with_derived_columns(sheet, with_keys(how, [(role, text)]))
        columns = _columns(sheet, how)
        found.append(Caution(doubt=doubt, keys=((role, text),)))

    if not (how.time or how.as_released) and (gap := gap_of_clocks(sheet, columns)):
        derive(Role.TIME, gap, Doubt.TIME_FROM_CLOCKS)
    try:
        roles = choose_roles(sheet, columns, how)
    except UnknownColumnError as unknown:
        total = sum_of_fates(sheet, columns)
        if Role.PREY not in unknown.keys or how.replaced or not total:
            raise
        derive(Role.PREY, total, Doubt.PREY_FROM_SUM)
        roles = choose_roles(sheet, columns, how)
    return sheet, columns, roles, found


def _columns(sheet: Sheet, how: Reading) -> list[Column]:
    columns = columns_of(sheet, sheet.rows)
    return [as_amounts(each) for each in columns] if how.is_measured else columns
