"""How long each trial lasted: the column that says so, and its unit."""

import re

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array
from crawling.trials import evidence, released, units
from crawling.trials.ambiguity import AmbiguousError, Choice, UnknownColumnError
from crawling.trials.evidence import Column
from crawling.trials.headings import LIKELY, SURE, Role, is_time_of_day
from crawling.trials.reading import Reading
from crawling.trials.roles import Roles, settle
from crawling.trials.sheet import Sheet
from crawling.trials.words import Sense, words_of

_MOST_PLANNED_TIMES = 10  # with more, a feeding time was observed, and not set by the experimenter
_LATE_BY = units.DAYS["h"]  # at most, when a trial of one day is ended
_PLANNED_SPREAD = 2  # the longest over the shortest, among short trials that are meant to be alike


def choose_time(sheet: Sheet, free: list[Column], roles: Roles) -> None:
    def is_planned(column: Column) -> bool:
        is_usual = released.is_usual(column.heading, Role.TIME)
        return is_usual or len(column.texts) <= _MOST_PLANNED_TIMES

    found = [
        each
        for each in free
        if (each.is_numeric or each.has_durations)
        and (
            each.strength(Role.TIME) == SURE
            or (each.strength(Role.TIME) == LIKELY and is_planned(each))
        )
    ]
    lengths = [each for each in found if not _may_be_time_of_day(each)]
    if found and not lengths:
        raise UnknownColumnError(
            f"the column {sheet.heading(found[0].at)} may be a trial's length or the time of day",
            {"TIME": "a trial's length (a column, a number, or clock times as end-start)"},
            sheet,
        )
    if lengths:
        days = {
            each: each.values * units.DAYS[units.time_unit_in(each.heading) or "day"]
            for each in lengths
        }
        settle(sheet, roles, Role.TIME, days, "the length of a trial")


def _says_length(column: Column) -> bool:
    says_so = re.search(r"dur|dauer|elapsed|expos|total", column.heading, re.IGNORECASE)
    return bool(says_so or column.senses & {Sense.LENGTH, Sense.PERIOD})


def _may_be_time_of_day(column: Column) -> bool:
    return not _says_length(column) and all(map(units.is_clock, column.texts))


def gap_of_clocks(sheet: Sheet, columns: list[Column]) -> str:
    """TIME= as the end less the start, if just two columns say when, and none says how long."""
    moments = [
        each
        for each in columns
        if each.texts and all(units.moment_in(cell) is not None for cell in each.texts)
        if is_time_of_day(each.heading) or Sense.OTHER_TIME not in each.senses
    ]
    others = [each for each in columns if each not in moments]
    if len(moments) != 2 or any(
        each.strength(Role.TIME) == SURE or is_time_of_day(each.heading) for each in others
    ):
        return ""
    # If no heading says which is which, the file's own order does.
    start, end = sorted(moments, key=lambda c: (Sense.END in c.senses, Sense.START not in c.senses))
    began, ended = (
        np.array([units.moment_in(row.cells[each.at]) for row in sheet.rows], dtype=float)
        for each in (start, end)
    )
    is_of_one_kind = (np.nanmax(began) < 1) == (np.nanmax(ended) < 1)
    is_named = Sense.START in start.senses or Sense.END in end.senses
    is_named |= [words_of(each.heading)[-1:] for each in (start, end)] == [("in",), ("out",)]
    if any(map(_says_length, moments)) or not is_of_one_kind:
        return ""
    is_in_order = is_named or (ended > began).mean() >= evidence.MOSTLY
    if is_in_order and _are_lengths(units.days_between(began, ended), are_dates=began[0] >= 1):
        return f"{sheet.name_of(end.at)}-{sheet.name_of(start.at)}"
    return ""


def _are_lengths(days: Array, *, are_dates: bool) -> bool:
    """Whether every row has a gap, and none may be just the lateness of a trial of a whole day."""
    if not (days > 0).all():
        return False
    return are_dates or days.min() >= _LATE_BY or days.max() <= _PLANNED_SPREAD * days.min()


def time_unit(sheet: Sheet, roles: Roles, how: Reading) -> str:
    """The unit of the numbers that give a trial's length."""
    column = roles.columns.get(Role.TIME)
    if column is None:
        return how.unit or "day"
    unit_in = released.unit_in if how.as_released else units.time_unit_in
    unit = how.unit or unit_in(column.heading)
    if any(map(units.has_two_parts, column.texts)) and unit not in ("h", "min"):
        question = f"the column {sheet.heading(column.at)} may be in h:min or in min:s"
        if how.unit:
            raise CrawlingError(f"{question}; UNIT must be h or min")
        raise AmbiguousError(
            question, (Choice(keys=[("UNIT", "h")]), Choice(keys=[("UNIT", "min")]))
        )
    if column.has_durations and not column.numbers.size:
        return unit or "h"
    if unit:
        return unit
    if column.has_durations:
        heading = quoted(column.heading)
        raise CrawlingError(f"some cells of {heading} have no unit, though others do; give UNIT=")
    if re.search(r"[(\[][^()\[\]]+[)\]]", column.heading) or {"year", "month"} & set(
        words_of(column.heading)
    ):
        raise CrawlingError(f"the unit in {quoted(column.heading)} is unknown; give UNIT=")
    return "day"


def cells_have_units(roles: Roles) -> bool:
    """Whether the times are like 24h or 6:00:00, which need no unit. 6:30 needs one."""
    column = roles.columns.get(Role.TIME)
    return bool(column and column.has_durations and not any(map(units.has_two_parts, column.texts)))
