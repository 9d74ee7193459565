"""From a file or a table to checked trials."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.text import quote, rounded
from crawling.trials import cautions, columns
from crawling.trials.cautions import Caution, Doubt
from crawling.trials.dataset import NO_GROUP, Account, Basis, Dataset, Omission, Trials, trials_of
from crawling.trials.keys import Pairs, positive
from crawling.trials.reading import Reading
from crawling.trials.sheet import Sheet, is_number, key_of, read_sheet
from crawling.trials.source import Source

DAYS = {"week": 7.0, "day": 1.0, "h": 1 / 24, "min": 1 / 1440, "s": 1 / 86400}
MOST_GROUPS = 50


@dataclass(frozen=True, kw_only=True)
class OtherColumn:
    heading: str
    levels: tuple[str, ...]  # its different values
    codes: Indices  # for each trial, the place of its value in `levels`
    values: Array | None  # for each trial, if they are all numbers


def read_trials(source: Source, how: Reading, covariates: Sequence[str] = ()) -> Dataset:
    name = source.name
    given = {
        key_of(each)
        for each in (how.prey, how.eaten, how.alive, how.time, how.pred, *how.by)
        if each
    }
    usual = [*columns.USUAL.values(), *columns.LAST_RESORT.values()]
    sheet = source.table or read_sheet(source.data, name, given.union(*usual) - {"na"}, how.sheet)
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
    unit, basis = _unit(sheet, places["TIME"], how)
    others = {}
    for each in covariates:
        at = columns.named(sheet, "SLOPE", each)
        others[each] = np.array([columns.value_of(cells[at]) for _, cells in rows], dtype=float)

    by = columns.named(sheet, "BY", how.by[0]) if how.by else None
    labels = [""] * len(rows) if by is None else [cells[by] for _, cells in rows]
    missing = np.isnan(sum([*values.values(), *others.values()]))
    if by is not None:
        if 2 * labels.count("") > len(labels):
            raise CrawlingError(
                f"BY: {quoted(how.by[0])} is empty in most rows; fill it in on each"
            )
        missing |= np.array([label in ("", "NA") for label in labels], dtype=bool)
    everything = trials_of(
        offered=values["PREY"],
        eaten=values["EATEN"],
        days=values["TIME"] * DAYS[unit],
        predators=values["PRED"],
        arena=how.arena,
        covariates=others,
        replaced=how.replaced,
    )
    everything = replace(everything, line=np.array([line for line, _ in rows], dtype=np.intp))
    _check_counts(everything, ~missing, name)
    control = ~missing & ((everything.offered == 0) | (everything.predator_days == 0))
    used = ~missing & ~control
    if not used.any():
        hint = (
            "; formulae need to be saved by a spreadsheet program"
            if sheet.form.startswith("sheet")
            else ""
        )
        raise CrawlingError(f"{name} has no complete row with prey, a predator and some time{hint}")

    names = {label for label, kept in zip(labels, used, strict=True) if kept}
    if len(names) > MOST_GROUPS:
        raise CrawlingError(f"BY makes {len(names):,} groups; the limit is {MOST_GROUPS}")
    order = {label: at for at, label in enumerate(columns.in_order(names))}
    everything = replace(everything, group=np.array([order.get(each, NO_GROUP) for each in labels]))
    trials = everything.only(used)

    found = cautions.about_headings(sheet, places, bool(how.time))
    counts = trials.eaten if trials.replaced else np.concatenate([trials.eaten, trials.offered])
    if (counts % 1).any():
        found.append(Caution(doubt=Doubt.FRACTIONS))
    if lost := int((control & (everything.eaten > 0)).sum()):
        found.append(Caution(doubt=Doubt.CONTROL_LOSSES, count=lost))
    omitted = {
        Omission.SUMMARY: len(sheet.rows) - len(listed),
        Omission.WHERE: len(listed) - len(rows),
        Omission.GAP: int(missing.sum()),
        Omission.CONTROL: int(control.sum()),
    }
    return Dataset(
        source=source,
        sheet=sheet,
        trials=trials,
        controls=everything.only(control & (everything.offered > 0) & (everything.days > 0)),
        by=() if by is None else (sheet.header[by],),
        groups={label: trials.only(trials.group == code) for label, code in order.items()},
        account=Account(places=places, unit=unit, unit_basis=basis, omitted=omitted),
        cautions=tuple(found),
    )


def unused_columns(dataset: Dataset) -> list[OtherColumn]:
    """The columns that FIT did not read, and whose values differ among the trials."""
    used = [at for at in dataset.account.places.values() if isinstance(at, int)]
    by_line = dict(dataset.sheet.rows)
    rows = [by_line[line] for line in dataset.trials.line.tolist()]
    found = []
    for at, heading in enumerate(dataset.sheet.header):
        if not heading or at in used or heading in dataset.by:
            continue
        levels = columns.in_order({cells[at] for cells in rows})
        if len(levels) > 1:
            order = {level: code for code, level in enumerate(levels)}
            codes = np.array([order[cells[at]] for cells in rows])
            numbers = np.array([columns.value_of(level) for level in levels], dtype=float)
            values = None if np.isnan(numbers).any() else numbers[codes]
            found.append(
                OtherColumn(heading=heading, levels=tuple(levels), codes=codes, values=values)
            )
    return found


def fit_command(dataset: Dataset, pairs: Pairs) -> str:
    """The line of a companion script that repeats this fit."""
    source = dataset.source
    given = [f"{name}={quote(text)}" for name, text in pairs if name != "CHECK"]
    if source.path is None:
        return " ".join(["FIT", source.name, *given])
    file = quote(str(source.path.absolute()))
    return " ".join(["FIT", file, *given, f"CHECK={source.fingerprint}"])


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
            sheet, role, taken, cautions.survivors_hint(sheet) if role == "EATEN" else ""
        )
        places[role] = 1.0 if found is None else found
    places["ARENA"] = how.arena
    if places["PREY"] == places[outcome]:
        raise CrawlingError(f"PREY and {outcome} are both the column {quoted(how.prey)}")
    return places


def _unit(sheet: Sheet, place: int | float, how: Reading) -> tuple[str, Basis]:
    if how.unit:
        return how.unit, Basis.KEY
    if isinstance(place, int) and (unit := columns.unit_in(sheet.header[place])):
        return unit, Basis.HEADING
    if isinstance(place, int) and re.search(r"[(\[].+[)\]]", sheet.header[place]):
        raise CrawlingError(f"the unit in {quoted(sheet.header[place])} is unknown; give UNIT=")
    return "day", Basis.DEFAULT if isinstance(place, int) or how.time else Basis.NO_TIME


def _check_counts(trials: Trials, complete: Mask, name: str) -> None:
    for at in np.flatnonzero((trials.eaten < 0) & complete)[:1]:
        raise CrawlingError(f"{name}:{trials.line[at]}: more prey are alive than were offered")
    impossible = trials.eaten > trials.offered
    if trials.replaced:
        impossible &= trials.offered == 0
    for at in np.flatnonzero(impossible & complete)[:1]:
        remedy = "correct the row, or add REPLACED=YES if eaten prey were replaced"
        raise CrawlingError(
            f"{name}:{trials.line[at]}: {rounded(trials.eaten[at])} eaten of "
            f"{rounded(trials.offered[at])} offered; "
            + (remedy if trials.offered[at] else "correct the row")
        )
