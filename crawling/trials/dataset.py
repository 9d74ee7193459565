"""Feeding trials, read from a file and checked."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.text import counted, number, printable, rounded
from crawling.trials import cautions, columns
from crawling.trials.sheet import Row, Sheet, is_number, key_of, read_sheet

DAYS = {"week": 7.0, "day": 1.0, "h": 1 / 24, "min": 1 / 1440, "s": 1 / 86400}
MOST_GROUPS = 50


@dataclass(frozen=True)
class Reading:
    """How to read a file: FIT's keys of the same names. Empty means not given."""

    prey: str = ""
    eaten: str = ""
    time: str = ""
    pred: str = ""
    unit: str = ""
    arena: float = 1.0
    replaced: bool = False
    where: tuple[str, ...] = ()
    by: str = ""
    alive: str = ""
    sheet: str = ""


@dataclass(frozen=True)
class Trials:
    offered: Array
    eaten: Array
    predator_days: Array
    arena: float = 1.0
    replaced: bool = False

    def only(self, rows: Mask | Indices) -> "Trials":
        return replace(
            self,
            offered=self.offered[rows],
            eaten=self.eaten[rows],
            predator_days=self.predator_days[rows],
        )


class Dataset(NamedTuple):
    trials: Trials
    by: str  # the heading of the column that makes the groups
    groups: dict[str, Trials]  # one group with no name, unless BY was given
    account: str  # how the file was read
    warnings: list[str]


def read_trials(data: bytes, name: str, how: Reading) -> Dataset:
    given = {
        key_of(each)
        for each in (how.prey, how.eaten, how.alive, how.time, how.pred, how.by)
        if each
    }
    usual = [*columns.USUAL.values(), *columns.LAST_RESORT.values()]
    sheet = read_sheet(data, name, given.union(*usual) - {"na"}, how.sheet)
    places = _places(sheet, how)
    numeric = [place for place in places.values() if isinstance(place, int)]
    rows = listed = cautions.without_summaries(
        sheet.rows, [at for at in range(len(sheet.header)) if at not in numeric]
    )
    for condition in how.where:
        rows = columns.matching_rows(sheet, rows, condition)
    values = {
        role: np.full(len(rows), place)
        if isinstance(place, float)
        else columns.numbers(sheet, rows, place, name, counts=role != "TIME")
        for role, place in places.items()
    }
    if how.alive:
        values["EATEN"] = values["PREY"] - values["ALIVE"]
    unit, unit_note = _unit(sheet, places["TIME"], how)
    effort = values["TIME"] * DAYS[unit] * values["PRED"]
    everything = Trials(values["PREY"], values["EATEN"], effort, how.arena, how.replaced)

    by = columns.named(sheet, "BY", how.by) if how.by else None
    labels = [""] * len(rows) if by is None else [cells[by] for _, cells in rows]
    missing = np.isnan(sum(values.values()))
    if by is not None:
        if 2 * labels.count("") > len(labels):
            raise CrawlingError(f"BY: {quoted(how.by)} is empty in most rows; fill it in on each")
        missing |= np.array([label in ("", "NA") for label in labels], dtype=bool)
    _check_counts(everything, rows, ~missing, name)
    control = ~missing & ((everything.offered == 0) | (effort == 0))
    used = ~missing & ~control
    if not used.any():
        hint = "; formulae need to be saved by a spreadsheet program" * (not sheet.separator)
        raise CrawlingError(f"{name} has no complete row with prey, a predator and some time{hint}")

    def source(role: str) -> str:
        if role not in places:
            return f"those offered less {source('ALIVE')}"
        place = places[role]
        return rounded(place) if isinstance(place, float) else f"column {sheet.header[place]}"

    left_out = {
        "skipped as a total or a mean": len(sheet.rows) - len(listed),
        "left out by WHERE": len(listed) - len(rows),
        "skipped for NA or an empty cell": missing.sum(),
        "set aside as controls with no prey, predator or time": control.sum(),
    }
    account = (
        f"{name} ({sheet.form}): {counted(int(used.sum()), 'row')} used"
        + "".join(f", {count:,} {why}" for why, count in left_out.items() if count)
        + f". Prey offered: {source('PREY')}. Eaten: {source('EATEN')}. "
        f"Time: {source('TIME')}{unit_note}. Predators: {source('PRED')}. "
        f"Arena: {rounded(how.arena)} m². "
        + (
            "Prey replaced (Poisson counts)."
            if how.replaced
            else "Prey not replaced (binomial counts)."
        )
    )
    trials = everything.only(used)
    lost = int((control & (everything.eaten > 0)).sum())
    return Dataset(
        trials,
        "" if by is None else sheet.header[by],
        _groups(trials, [label for label, kept in zip(labels, used, strict=True) if kept]),
        printable(account),
        cautions.about_headings(sheet, places, bool(how.time)) + _warnings(trials, lost),
    )


def _places(sheet: Sheet, how: Reading) -> dict[str, int | float]:
    """For each role, the number of its column, or a float if it is the same in every row."""
    places: dict[str, int | float] = {}
    if how.alive and (how.eaten or how.replaced):
        raise CrawlingError("ALIVE= stands in for EATEN=, and only where prey were not replaced")
    outcome = "ALIVE" if how.alive else "EATEN"
    given = {"PREY": how.prey, outcome: how.alive or how.eaten, "TIME": how.time, "PRED": how.pred}
    for role, text in given.items():
        if role in ("TIME", "PRED") and is_number(text):
            places[role] = positive(role, text)
        elif text:
            places[role] = columns.named(sheet, role, text)
    for role in (role for role in given if role not in places):
        taken = [place for place in places.values() if isinstance(place, int)]
        found = columns.recognised(
            sheet, role, taken, cautions.survivors_hint(sheet) * (role == "EATEN")
        )
        places[role] = 1.0 if found is None else found
    if places["PREY"] == places[outcome]:
        raise CrawlingError(f"PREY and {outcome} are both the column {quoted(how.prey)}")
    return places


def positive(key: str, text: str) -> float:
    value = number(text)
    if not 1e-12 <= value <= 1e12:
        raise CrawlingError(f"{key} must be from 1e-12 to 1e12, not {rounded(value)}")
    return value


def _unit(sheet: Sheet, place: int | float, how: Reading) -> tuple[str, str]:
    if how.unit:
        return how.unit, f" ({how.unit})"
    if isinstance(place, int) and (unit := columns.unit_in(sheet.header[place])):
        return unit, f" ({unit}, as its heading says)"
    if isinstance(place, int) and re.search(r"[(\[].+[)\]]", sheet.header[place]):
        raise CrawlingError(f"the unit in {quoted(sheet.header[place])} is unknown; give UNIT=")
    if isinstance(place, int) or how.time:
        return "day", " (day; UNIT=h or UNIT=min changes that)"
    return "day", " (day, as no TIME= was given)"


def _check_counts(trials: Trials, rows: list[Row], complete: Mask, name: str) -> None:
    for at in np.flatnonzero((trials.eaten < 0) & complete)[:1]:
        raise CrawlingError(f"{name}:{rows[at][0]}: more prey are alive than were offered")
    impossible = trials.eaten > trials.offered
    if trials.replaced:
        impossible &= trials.offered == 0
    for at in np.flatnonzero(impossible & complete)[:1]:
        remedy = "correct the row, or add REPLACED=YES if eaten prey were replaced"
        raise CrawlingError(
            f"{name}:{rows[at][0]}: {rounded(trials.eaten[at])} eaten of "
            f"{rounded(trials.offered[at])} offered; "
            + (remedy if trials.offered[at] else "correct the row")
        )


def _groups(trials: Trials, labels: list[str]) -> dict[str, Trials]:
    if len(set(labels)) > MOST_GROUPS:
        raise CrawlingError(f"BY makes {len(set(labels)):,} groups; the limit is {MOST_GROUPS}")
    order = {label: at for at, label in enumerate(columns.in_order(set(labels)))}
    codes = np.array([order[label] for label in labels])
    return {label: trials.only(codes == code) for label, code in order.items()}


def _warnings(trials: Trials, controls_with_losses: int) -> list[str]:
    warnings = []
    counts = trials.eaten if trials.replaced else np.concatenate([trials.eaten, trials.offered])
    if (counts % 1).any():
        warnings.append("Some counts are not whole numbers, so the likelihood is only approximate.")
    if controls_with_losses:
        warnings.append(
            f"Prey were lost in {counted(controls_with_losses, 'control')}; "
            "the fit does not correct for such losses."
        )
    return warnings
