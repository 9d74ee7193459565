"""From a file or a table to checked trials."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, Mask
from crawling.basics.text import exactly, quote
from crawling.trials import cautions, groups, reshape, units
from crawling.trials.ambiguity import AmbiguousError, Choice
from crawling.trials.dataset import (
    Account,
    Caution,
    Dataset,
    Doubt,
    Omission,
    Reason,
    Trials,
    trials_of,
)
from crawling.trials.delimited import sheet_of_text
from crawling.trials.evidence import columns_of
from crawling.trials.groups import OtherColumn, unused_columns
from crawling.trials.headings import Role
from crawling.trials.keys import RELEASED_KEYS, Pairs, pairs_text
from crawling.trials.reading import Reading, with_keys
from crawling.trials.roles import Roles, area_unit, choose_roles, time_unit
from crawling.trials.rows import (
    matching_rows,
    parsed_condition,
    without_lines,
    without_notes,
    without_summaries,
)
from crawling.trials.sheet import Row, Sheet, check_size
from crawling.trials.source import Source
from crawling.trials.values import MOST_REPS, Cells, check_counts
from crawling.trials.workbook import sheet_of_workbook

__all__ = ["OtherColumn", "fit_command", "read_trials", "unused_columns"]

_MOST_CHOICES = 6
_ROWS_SHOWN = 4


def read_trials(source: Source, how: Reading, covariates: Sequence[str] = ()) -> Dataset:
    """The trials, with the numbers in the columns that `covariates` names.

    Raises AmbiguousError, with choices that are known to work, if the user must choose.
    """
    sheet = _sheet_of(source, how)
    try:
        return _dataset(source, sheet, how, covariates)
    except AmbiguousError as doubt:
        choices, refusals = [], []
        for choice in doubt.choices[:_MOST_CHOICES]:
            try:
                choices.append(_followed_up(choice, source, sheet, how, covariates))
            except CrawlingError as refusal:
                refusals.append(refusal)
        if not choices:
            keys = pairs_text(doubt.choices[0].keys)
            raise CrawlingError(f"{doubt.question}; with {keys}, {refusals[0]}") from None
        header = [sheet.heading(at) for at in range(len(sheet.header))]
        first_rows = (header, *(row.cells for row in sheet.rows[:_ROWS_SHOWN]))
        raise AmbiguousError(doubt.question, tuple(choices), first_rows) from None


def _followed_up(
    choice: Choice, source: Source, sheet: Sheet, how: Reading, covariates: Sequence[str]
) -> Choice:
    """The choice, with the first answer to each question that it leaves open."""
    further: Pairs = []
    while True:  # each answer settles a key, which is then not asked for again
        try:
            _dataset(source, sheet, with_keys(how, choice.keys + further), covariates)
        except AmbiguousError as doubt:
            further += doubt.choices[0].keys
        else:
            return replace(choice, further=tuple(further))


def _sheet_of(source: Source, how: Reading) -> Sheet:
    name = source.name
    if source.data.startswith(b"PK\x03\x04"):
        sheet = sheet_of_workbook(source.data, name, how)
    elif how.sheet:
        raise CrawlingError(f"SHEET= is for .xlsx workbooks, and {name} is not one")
    elif source.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise CrawlingError(f"{name} is an old or encrypted Excel file; save it as .xlsx or .csv")
    elif source.table:
        rows, skipped = without_lines(source.table.rows, how.skip, name)
        sheet = replace(source.table, rows=rows, skipped=skipped)
    else:
        sheet = sheet_of_text(source.data, name, how)
    return sheet if how.as_released else reshape.with_spreads_apart(sheet)


def _dataset(source: Source, sheet: Sheet, how: Reading, covariates: Sequence[str]) -> Dataset:
    sheet, omitted = _with_trials_only(sheet, how)
    sheet, how = _one_trial_to_a_row(sheet, how, source.name)
    rows = sheet.rows
    for condition in how.where:
        rows = matching_rows(sheet, rows, condition)
    omitted.append(_omission(Reason.WHERE, sheet.rows, rows))
    if not rows:
        raise _no_trials(source, sheet)

    columns = columns_of(sheet, rows)
    roles = choose_roles(sheet, columns, how)
    unit, unit_basis = time_unit(sheet, roles, how)
    by = sheet.columns_named("BY", ",".join(how.by)) if how.by else []
    slopes = {name: sheet.column_named("SLOPE", name) for name in covariates}
    cells = Cells(sheet, rows, source.name)
    everything, gaps = _numbers(sheet, cells, roles, unit, slopes)
    everything = replace(everything, replaced=how.replaced)

    is_control = (everything.offered == 0) | (everything.predator_days == 0)
    labels = [cells.texts(at) for at in by]
    for at, texts in zip(by, labels, strict=True):  # a control need not belong to a group
        gaps[at] = gaps.get(at, False) | (groups.unlabelled(sheet, at, texts) & ~is_control)
    complete = np.ones(len(rows), dtype=bool)
    for at, gap in gaps.items():
        lines = tuple(cells.lines[gap & complete].tolist())
        omitted.append(Omission(reason=Reason.GAP, lines=lines, heading=sheet.heading(at)))
        complete &= ~gap
    check_counts(everything.only(complete), source.name, sheet.heading(roles.columns[Role.PREY].at))
    is_control &= complete
    omitted.append(Omission(reason=Reason.CONTROL, lines=tuple(cells.lines[is_control].tolist())))
    used = complete & ~is_control
    if not used.any():
        raise _no_trials(source, sheet)

    names, codes = groups.grouped(labels, used)
    everything = replace(everything, group=codes)
    trials = everything.only(used)
    design = [
        each.at
        for role, each in roles.columns.items()
        if role not in (roles.outcome, Role.SE, Role.SD)
    ]
    design += [parsed_condition(sheet, condition)[0] for condition in how.where]
    ungrouped = [each for each in columns if each.at not in by]
    found = [
        *cautions.about_columns(sheet, ungrouped, roles, how),
        *cautions.about_layout(sheet, ungrouped, design),
        *cautions.about_trials(sheet, trials, roles, how),
    ]
    if lost := cells.lines[is_control & (everything.eaten > 0)].tolist():
        found.append(Caution(doubt=Doubt.CONTROL_LOSSES, lines=tuple(lost)))
    return Dataset(
        source=source,
        sheet=replace(sheet, rows=[rows[at] for at in np.flatnonzero(used).tolist()]),
        trials=trials,
        controls=everything.only(is_control & (everything.offered > 0) & (everything.days > 0)),
        by=tuple(sheet.header[at] or sheet.heading(at) for at in by),
        groups={name: trials.only(trials.group == code) for code, name in enumerate(names)},
        account=Account(
            columns={role: each.at for role, each in roles.columns.items()},
            numbers=roles.numbers,
            unused=tuple(each.at for each in roles.unused(ungrouped) if each.heading),
            unit=unit,
            unit_basis=unit_basis,
            area_unit=area_unit(roles),
            omitted=tuple(each for each in omitted if each.lines),
            as_released=how.as_released,
        ),
        cautions=tuple(found),
    )


def _with_trials_only(sheet: Sheet, how: Reading) -> tuple[Sheet, list[Omission]]:
    """The sheet without its totals and notes, and the lines that have gone."""
    records = without_notes(sheet.rows)
    rows = without_summaries(records, as_released=how.as_released)
    omitted = [
        Omission(reason=Reason.SKIP, lines=sheet.skipped),
        _omission(Reason.NOTE, sheet.rows, records),
        _omission(Reason.SUMMARY, records, rows),
    ]
    return replace(sheet, rows=rows), omitted


def _omission(reason: Reason, before: list[Row], after: list[Row]) -> Omission:
    if len(before) == len(after):
        return Omission(reason=reason, lines=())
    kept = set(map(id, after))
    return Omission(reason=reason, lines=tuple(row.line for row in before if id(row) not in kept))


def _one_trial_to_a_row(sheet: Sheet, how: Reading, name: str) -> tuple[Sheet, Reading]:
    if how.fill:
        sheet = reshape.filled_down(sheet, sheet.columns_named("FILL", how.fill))
    role = Role.ALIVE if how.alive else Role.EATEN
    outcome = how.alive or how.eaten
    if "," in outcome and len(places := sheet.columns_named(role, outcome)) > 1:
        check_size(len(sheet.rows) * len(places), name)
        sheet = reshape.stacked(sheet, places)
        how = with_keys(how, [(role, f"#{len(sheet.header)}")])
    return sheet, how


def _no_trials(source: Source, sheet: Sheet) -> CrawlingError:
    message = f"{source.name} has no complete row with prey, a predator and some time"
    if sheet.title:
        message += "; formulae need to be saved by a spreadsheet program"
    return CrawlingError(message)


def _numbers(
    sheet: Sheet, cells: Cells, roles: Roles, unit: str, slopes: dict[str, int]
) -> tuple[Trials, dict[int, Mask]]:
    """Every row as a trial, and for each column that a trial needs, the rows that lack it."""
    values: dict[Role, Array | float] = {role: roles.numbers.get(role, 1.0) for role in Role}
    values[Role.TIME] *= units.DAYS[unit]
    places = {role: roles.columns[role].at for role in Role if role in roles.columns}
    for role, at in places.items():
        if role is Role.TIME:
            values[role] = cells.days(at, unit)
        else:
            is_measured = role in (Role.ARENA, Role.SE, Role.SD)
            values[role] = cells.numbers(at, are_counts=not is_measured)
    # A count in a merged cell belongs to one trial, however many rows it spans.
    if spanned := sheet.merged.get(places[roles.outcome]):
        is_repeat = np.isin(cells.lines, list(spanned))
        values[roles.outcome] = np.where(is_repeat, np.nan, values[roles.outcome])

    for role, at in places.items():
        negative = np.less(values[role], 0)
        if role is Role.EATEN:
            negative &= np.not_equal(values[Role.PRED], 0)  # the prey of a control may grow
        cells.refuse(at, negative, "which is negative; correct it, or write NA to skip the row")
    if Role.ARENA in places:
        cells.refuse(places[Role.ARENA], np.equal(values[Role.ARENA], 0), "which is no area")
    reps = np.asarray(values[Role.REPS])
    wrong = (reps % 1 > 0) | (reps < 1) | (reps > MOST_REPS)
    if Role.REPS in places:
        cells.refuse(places[Role.REPS], wrong, f"and must be a whole number from 1 to {MOST_REPS}")
    elif wrong:
        raise CrawlingError(f"REPS must be a column, or a whole number from 1 to {MOST_REPS}")

    spread: Array | float = np.nan
    if Role.SD in places:
        spread = values[Role.SD]
    elif Role.SE in places:
        spread = values[Role.SE] * np.sqrt(reps)
    covariates = {name: cells.numbers(at) for name, at in slopes.items()}
    offered, outcome = values[Role.PREY], values[roles.outcome]
    trials = trials_of(
        offered=offered,
        eaten=offered - outcome if roles.outcome is Role.ALIVE else outcome,
        days=values[Role.TIME],
        predators=values[Role.PRED],
        arena=values[Role.ARENA] * units.SQUARE_METRES[area_unit(roles) or "m²"],
        reps=reps,
        spread=np.where(reps == 1, 0.0, spread),
        covariates=covariates,
    )
    needed = {at: values[role] for role, at in places.items() if role not in (Role.SE, Role.SD)}
    needed |= {at: covariates[name] for name, at in slopes.items()}
    return replace(trials, line=cells.lines), {at: np.isnan(each) for at, each in needed.items()}


def fit_command(dataset: Dataset, pairs: Pairs) -> str:
    """The line of a companion script that repeats this fit.

    It names every column, so that it is read the same whatever FIT later learns to recognise.
    """
    source, account, sheet = dataset.source, dataset.account, dataset.sheet
    pairs = [(name, text) for name, text in pairs if name != "CHECK"]
    if account.as_released:  # and so it must stay
        pairs = [(name, text) for name, text in pairs if name in RELEASED_KEYS]
    else:
        spelled = {"SHEET": sheet.title} if sheet.title else {}
        for role in Role:
            if role in account.columns:
                spelled[role] = sheet.name_of(account.columns[role])
            elif role in (Role.TIME, Role.PRED, Role.REPS):
                spelled[role] = exactly(account.numbers.get(role, 1.0))
        spelled["UNIT"] = account.unit
        given = dict(pairs)
        pairs += [(name, text) for name, text in spelled.items() if name not in given]
    words = [f"{name}={quote(text)}" for name, text in pairs]
    if source.path is None:
        return " ".join(["FIT", source.name, *words])
    file = quote(str(source.path.absolute()))
    return " ".join(["FIT", file, *words, f"CHECK={source.fingerprint}"])
