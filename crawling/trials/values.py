"""The numbers in the chosen columns, checked, with every line that is wrong."""

import re
from dataclasses import replace

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.text import rounded
from crawling.trials.cells import is_missing, value_of
from crawling.trials.dataset import Trials, trials_of
from crawling.trials.headings import Role
from crawling.trials.keys import LARGEST, SMALLEST
from crawling.trials.reading import Reading
from crawling.trials.roles import Roles, area_unit
from crawling.trials.sheet import Row, Sheet
from crawling.trials.units import DAYS, SQUARE_METRES, days_in

MOST_REPS = 1_000_000
PREY_GREW = "more prey are alive than were offered"
_ROUNDING = 0.01 + 1e-12  # of the prey offered
_WEIGHING = 0.1  # of the amount offered
_MAYBE_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}([.,][0-9]{3})+")


class Cells:
    """The rows of a file that are to be read, a column at a time. `faults` gathers bad lines."""

    def __init__(self, sheet: Sheet, rows: list[Row]) -> None:
        self.sheet, self._rows = sheet, rows
        self.faults = dict(sheet.ragged)
        self.lines: Indices = np.array([row.line for row in rows], dtype=np.intp)

    def texts(self, at: int) -> list[str]:
        return [row.cells[at] for row in self._rows]

    def numbers(self, at: int, *, are_counts: bool = False) -> Array:
        """A column's numbers, with NaN for a gap."""
        cells = self.texts(at)
        values = {cell: value_of(cell) for cell in set(cells)}
        if are_counts:
            self._refuse_doubtful_marks(at, cells)
        return self._checked(at, cells, values)

    def days(self, at: int, unit: str) -> Array:
        """A column of times in days. A cell such as 24h has its own unit."""
        cells = self.texts(at)
        values: dict[str, float | None] = {}
        for cell in set(cells):
            number = value_of(cell)
            values[cell] = days_in(cell, unit) if number is None else number * DAYS[unit]
        return self._checked(at, cells, values)

    def refuse(self, at: int, wrong: Mask, why: str) -> None:
        """Note the cells of a column that are wrong. A line keeps the first fault found on it."""
        heading = self.sheet.heading(at)
        for line, cells in (self._rows[place] for place in np.flatnonzero(wrong)):
            self.faults.setdefault(line, f"{heading} is {quoted(cells[at])}, {why}")

    def _checked(self, at: int, cells: list[str], values: dict[str, float | None]) -> Array:
        words = {cell for cell, value in values.items() if value is None and not is_missing(cell)}
        if words:
            self.refuse(at, np.array([cell in words for cell in cells]), "which is not a number")
        numbers = np.array([values[cell] for cell in cells], dtype=float)
        size = np.abs(numbers)
        extreme = (size > LARGEST) | ((size > 0) & (size < SMALLEST))
        self.refuse(at, extreme, "which is outside the limits of 1e-12 to 1e12")
        return np.where(extreme, np.nan, numbers)

    def _refuse_doubtful_marks(self, at: int, cells: list[str]) -> None:
        """1,000 may be one or a thousand, unless other cells show what the mark means."""
        mark = "." if self.sheet.separator == ";" else ","
        marked = {cell for cell in set(cells) if mark in cell and not is_missing(cell)}
        if marked and all(map(_MAYBE_THOUSANDS.fullmatch, marked)):
            why = "which could be thousands or a decimal (remove the separator)"
            self.refuse(at, np.array([cell in marked for cell in cells]), why)


def trials_in(
    cells: Cells, roles: Roles, slopes: dict[str, int], *, unit: str, how: Reading
) -> tuple[Trials, dict[int, Mask]]:
    """Every row as a trial, and for each column that a trial needs, the rows that lack it."""
    values = {role: _values_of(role, cells, roles, unit) for role in Role}
    places = {role: roles.columns[role].at for role in Role if role in roles.columns}
    _refuse_impossible(cells, places, values, may_grow=how.may_grow)
    reps, offered, outcome = values[Role.REPS], values[Role.PREY], values[roles.outcome]
    if Role.SD in places:
        spread = values[Role.SD]
    elif Role.SE in places:
        spread = values[Role.SE] * np.sqrt(np.abs(reps))
    else:
        spread = np.full(reps.size, np.nan)
    covariates = {name: cells.numbers(at) for name, at in slopes.items()}
    trials = trials_of(
        offered=offered,
        eaten=offered - outcome if roles.outcome is Role.ALIVE else outcome,
        days=values[Role.TIME],
        predators=values[Role.PRED],
        arena=values[Role.ARENA] * SQUARE_METRES.get(area_unit(cells.sheet, roles), 1.0),
        reps=reps,
        spread=np.where(reps == 1, 0.0, spread),
        covariates=covariates,
        replaced=how.replaced,
    )
    needed = {at: values[role] for role, at in places.items() if role not in (Role.SE, Role.SD)}
    needed |= {at: covariates[name] for name, at in slopes.items()}
    return replace(trials, line=cells.lines), {at: np.isnan(each) for at, each in needed.items()}


def _values_of(role: Role, cells: Cells, roles: Roles, unit: str) -> Array:
    """A role's value in each row. Times are in days."""
    if role not in roles.columns:
        number = roles.numbers.get(role, 1.0)
        return np.full(cells.lines.size, number * DAYS[unit] if role is Role.TIME else number)
    at = roles.columns[role].at
    if role is Role.TIME:
        return cells.days(at, unit)
    values = cells.numbers(at, are_counts=role not in (Role.ARENA, Role.SE, Role.SD))
    if role is roles.outcome and at in cells.sheet.merged:
        # A count in a merged cell belongs to one trial, however many rows it spans.
        values[np.isin(cells.lines, list(cells.sheet.merged[at]))] = np.nan
    return values


def _refuse_impossible(
    cells: Cells, places: dict[Role, int], values: dict[Role, Array], *, may_grow: bool
) -> None:
    for role, at in places.items():
        negative = values[role] < 0
        if role is Role.EATEN:
            negative &= (values[Role.PRED] != 0) & (not may_grow)  # a control's prey always may
        cells.refuse(at, negative, "which is negative")
    if Role.ARENA in places:
        cells.refuse(places[Role.ARENA], values[Role.ARENA] == 0, "which is no area")
    reps = values[Role.REPS]
    wrong = (reps % 1 > 0) | (reps < 1) | (reps > MOST_REPS)
    if Role.REPS in places:
        cells.refuse(places[Role.REPS], wrong, f"and must be a whole number from 1 to {MOST_REPS}")
    elif wrong.any():
        raise CrawlingError(f"REPS must be a column, or a whole number from 1 to {MOST_REPS}")


def without_rounding(trials: Trials, *, are_amounts: bool) -> Trials:
    """A mean just over the prey offered is all of them, and one just under nothing is nothing.

    Where little is eaten, the error of weighing alone can leave more than was offered.
    """
    is_mean = (trials.reps > 1) | (trials.eaten % 1 > 0) | are_amounts
    allowed = np.where((trials.eaten < 0) & are_amounts, _WEIGHING, _ROUNDING)
    possible = np.clip(trials.eaten, 0, trials.offered)
    is_near = np.abs(trials.eaten - possible) <= allowed * trials.offered
    is_rounded = is_mean & is_near & (trials.predator_days > 0) & (not trials.replaced)
    return replace(trials, eaten=np.where(is_rounded, possible, trials.eaten))


def impossible_counts(trials: Trials, *, may_grow: bool) -> dict[int, str]:
    """The lines with counts that no trial can give. The prey of a control may have grown."""
    grew = (trials.eaten < 0) & (trials.predator_days > 0) & (not may_grow)
    faults = dict.fromkeys(trials.line[grew].tolist(), PREY_GREW)
    too_many = (trials.eaten > trials.offered) & ((trials.offered == 0) | (not trials.replaced))
    for at in np.flatnonzero(too_many):
        eaten, offered = rounded(trials.eaten[at]), rounded(trials.offered[at])
        faults[int(trials.line[at])] = f"{eaten} eaten of {offered} offered"
    return faults
