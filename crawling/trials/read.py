"""From a file or a table to checked trials."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Mask
from crawling.basics.text import listed
from crawling.trials import cautions, groups, repeats, reshape
from crawling.trials.ambiguity import AmbiguousError, Choice, UnknownColumnError
from crawling.trials.choose import with_derived_columns, with_roles
from crawling.trials.dataset import (
    Account,
    Caution,
    Dataset,
    Doubt,
    Omission,
    Reason,
)
from crawling.trials.delimited import sheet_of_text
from crawling.trials.evidence import Column
from crawling.trials.faults import refusal
from crawling.trials.headings import Role
from crawling.trials.keys import Pairs, key_text, pairs_text
from crawling.trials.lengths import cells_have_units, time_unit
from crawling.trials.reading import Reading, with_keys
from crawling.trials.roles import Roles, area_unit
from crawling.trials.rows import (
    matching_rows,
    parsed_condition,
    without_lines,
    without_notes,
    without_summaries,
)
from crawling.trials.sheet import Row, Sheet, check_size
from crawling.trials.source import Source
from crawling.trials.values import PREY_GREW, Cells, impossible_counts, trials_in, without_rounding
from crawling.trials.workbook import sheet_of_workbook

_MOST_CHOICES = 6
_ROWS_SHOWN = 4


def read_trials(source: Source, how: Reading, covariates: Sequence[str] = ()) -> Dataset:
    """The trials, with the numbers in the columns that `covariates` names.

    If the user must choose, raises AmbiguousError, whose first choice is known to work, or else
    UnknownColumnError.
    """
    sheet = sheet_of(source, how)
    try:
        return _dataset(source, sheet, how, covariates)
    except _MisreadError as misread:
        for keys in misread.other_readings:
            with suppress(CrawlingError):
                _dataset(source, sheet, with_keys(how, keys), covariates)
                remark = f"With {pairs_text(keys)} every line can be right"
                break
        else:
            raise CrawlingError(str(misread)) from None
        raise CrawlingError(f"{misread}. {remark}") from None
    except AmbiguousError as doubt:
        raise _with_tried_choices(doubt, source, sheet, how, covariates) from None
    except CrawlingError:
        check_saved(sheet)
        raise


def check_saved(sheet: Sheet) -> None:
    """Refuse a workbook whose formulae have no values, as their cells seem to be empty."""
    if sheet.unsaved:
        names = listed([sheet.heading(at) for at in sorted(sheet.unsaved)])
        raise CrawlingError(
            f"the formulae in {names} have no saved values; open the workbook, and save it"
        ) from None


class _MisreadError(CrawlingError):
    """Bad lines, with the keys of other readings that the headings allow."""

    def __init__(self, message: str, other_readings: list[Pairs]) -> None:
        super().__init__(message)
        self.other_readings = other_readings


def _with_tried_choices(
    doubt: AmbiguousError, source: Source, sheet: Sheet, how: Reading, covariates: Sequence[str]
) -> CrawlingError:
    """The question with its working choices first. The others may fail only by a slip in a cell."""

    def followed_up(choice: Choice) -> Choice:
        """With the first answer to each further question. No key is asked for twice."""
        keys = [*choice.keys, *choice.further]
        try:
            _dataset(source, sheet, with_keys(how, keys), covariates)
        except AmbiguousError as further:
            return followed_up(replace(choice, further=(*choice.further, *further.choices[0].keys)))
        except UnknownColumnError:
            pass  # it is asked for next
        return choice

    working, failing, refusals = [], [], []
    for choice in doubt.choices[:_MOST_CHOICES]:
        try:
            working.append(followed_up(choice))
        except CrawlingError as error:
            failing.append(choice)
            refusals.append(error)
    if not working:
        return CrawlingError(f"{doubt.question}; with {pairs_text(failing[0].keys)}, {refusals[0]}")
    header = [sheet.heading(at) for at in range(len(sheet.header))]
    first_rows = (header, *(row.cells for row in sheet.rows[:_ROWS_SHOWN]))
    return AmbiguousError(doubt.question, (*working, *failing), first_rows)


def sheet_of(source: Source, how: Reading) -> Sheet:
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
    sheet, how = with_derived_columns(sheet, how)
    rows = sheet.rows
    for condition in how.where:
        rows = matching_rows(sheet, rows, condition)
    omitted.append(_omission(Reason.WHERE, sheet.rows, rows))
    if not rows:
        raise _no_trials(source)

    sheet, columns, roles, found = with_roles(replace(sheet, rows=rows), how)
    rows = sheet.rows
    unit = time_unit(sheet, roles, how)
    by = sheet.columns_named("BY", ",".join(how.by)) if how.by else []
    slopes = {name: _covariate(sheet, name, columns, roles) for name in covariates}
    cells = Cells(sheet, rows)
    as_written, gaps = trials_in(cells, roles, slopes, unit=unit, how=how)
    everything = (
        as_written if how.may_grow else without_rounding(as_written, are_amounts=how.amount)
    )

    is_control = (everything.offered == 0) | (everything.predator_days == 0)
    labels = [cells.texts(at) for at in by]
    for at, texts in zip(by, labels, strict=True):  # a control need not belong to a group
        gaps[at] = gaps.get(at, False) | (groups.unlabelled(sheet, at, texts) & ~is_control)
    shared = repeats.labels_in(cells, how, roles, is_control)
    for at, gap in shared.gaps.items():
        gaps[at] = gaps.get(at, False) | gap
    complete = ~np.any(list(gaps.values()), axis=0)
    omitted += _gaps_by_column(sheet, cells, gaps)
    if faults := impossible_counts(everything.only(complete), may_grow=how.may_grow) | cells.faults:
        raise _misread(source, sheet, faults, columns, roles)
    is_control &= complete
    omitted.append(Omission(reason=Reason.CONTROL, lines=tuple(cells.lines[is_control].tolist())))
    used = complete & ~is_control
    if not used.any():
        raise _no_trials(source)

    names, codes = groups.grouped(labels, used)
    mended = {
        Doubt.ROUNDED_MEAN: used & (everything.eaten < as_written.eaten),
        Doubt.NOTHING_EATEN: used & (everything.eaten > as_written.eaten),
    }
    everything = repeats.with_repeats(
        replace(everything, group=codes), shared, complete, source.name
    )
    is_exhausted = used & (everything.offered <= 0)
    omitted.append(
        Omission(reason=Reason.EXHAUSTED, lines=tuple(cells.lines[is_exhausted].tolist()))
    )
    used &= ~is_exhausted
    trials = everything.only(used)
    of_trials = replace(sheet, rows=[rows[at] for at in np.flatnonzero(used).tolist()])
    others = [each for each in columns if each.at not in (*by, *slopes.values())]
    unused = roles.unused([each for each in columns if each.at not in by and each.heading])
    found += [
        *cautions.about_columns(sheet, others, roles, how),
        *cautions.about_layout(sheet, others, _of_design(sheet, roles, how)),
        *cautions.about_trials(sheet, trials, roles, how),
        *cautions.about_groups(labels),
    ]
    if trials.subject is None and not how.as_released:
        found += repeats.about_repeats(of_trials, roles.unused(others), roles, trials)
    if lost := cells.lines[is_control & (everything.eaten > 0)].tolist():
        found.append(Caution(doubt=Doubt.CONTROL_LOSSES, lines=tuple(lost)))
    for doubt, is_mended in mended.items():
        if is_mended.any():
            found.append(Caution(doubt=doubt, lines=tuple(cells.lines[is_mended].tolist())))
    return Dataset(
        source=source,
        sheet=of_trials,
        trials=trials,
        controls=everything.only(is_control & (everything.offered > 0) & (everything.days > 0)),
        by=tuple(sheet.header[at] or sheet.heading(at) for at in by),
        groups={name: trials.only(trials.group == code) for code, name in enumerate(names)},
        account=Account(
            columns={role: each.at for role, each in roles.columns.items()},
            numbers=roles.numbers,
            unused=tuple(each.at for each in unused),
            with_slopes=tuple(slopes.values()),
            unit=unit,
            cells_have_units=cells_have_units(roles),
            area_unit=area_unit(sheet, roles),
            omitted=tuple(each for each in omitted if each.lines),
            as_released=how.as_released,
            subject=tuple(map(sheet.heading, shared.subject)),
            recounted=tuple(map(sheet.heading, shared.recounted)),
        ),
        cautions=tuple(found),
    )


def _misread(
    source: Source, sheet: Sheet, faults: dict[int, str], columns: list[Column], roles: Roles
) -> _MisreadError:
    """The refusal of bad lines, with the role that each column was given."""
    taken = pairs_text((role, sheet.name_of(each.at)) for role, each in roles.columns.items())
    remarks = [f"The columns were read as {taken}"]
    if (predators := roles.columns.get(Role.PRED)) and not predators.numbers.size:
        without = key_text("PRED", f"{sheet.name_of(predators.at)}!=word")
        remarks.append(f"If a word marks the controls, give {without}")
    if any(" eaten of " in fault and not fault.endswith(" 0 offered") for fault in faults.values()):
        remarks.append("If eaten prey were replaced, give REPLACED=YES")
    if PREY_GREW in faults.values():
        remarks.append("If the prey multiply during a trial, give CONTROLS=GROW")
    numeric = [each for each in roles.unused(columns) if each.is_numeric]
    unfilled: Pairs = [
        (role, sheet.name_of(claiming[0].at))
        for role in (Role.PRED, Role.TIME)
        if role not in roles and len(claiming := [c for c in numeric if role in c.claims]) == 1
    ]
    rivals: list[Pairs] = [[(role, sheet.name_of(each.at))] for role, each in roles.rivals]
    message = str(
        refusal(source.name, faults, sheet.skipped, remarks, are_all=len(faults) >= len(sheet.rows))
    )
    return _MisreadError(message, [*rivals, unfilled][:_MOST_CHOICES])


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


def _gaps_by_column(sheet: Sheet, cells: Cells, gaps: dict[int, Mask]) -> list[Omission]:
    """Each incomplete row, under the first column that it lacks."""
    omitted, reported = [], np.zeros(cells.lines.size, dtype=bool)
    for at, gap in gaps.items():
        lines = tuple(cells.lines[gap & ~reported].tolist())
        omitted.append(Omission(reason=Reason.GAP, lines=lines, heading=sheet.heading(at)))
        reported |= gap
    return omitted


def _of_design(sheet: Sheet, roles: Roles, how: Reading) -> list[int]:
    """The columns in use whose values the experimenter set."""
    observed = (roles.outcome, Role.SE, Role.SD)
    places = [each.at for role, each in roles.columns.items() if role not in observed]
    return places + [parsed_condition(sheet, condition)[0] for condition in how.where]


def _covariate(sheet: Sheet, name: str, columns: list[Column], roles: Roles) -> int:
    """The place of a column that SLOPE= names."""
    column = columns[sheet.column_named("SLOPE", name)]
    if column is roles.columns[roles.outcome]:
        raise CrawlingError(f"SLOPE: {quoted(name)} is the count that the model is to explain")
    if column.texts and not column.numbers.size:
        instead = key_text("BY", sheet.name_of(column.at))
        raise CrawlingError(f"SLOPE needs numbers, and {quoted(name)} holds words; try {instead}")
    return column.at


def _no_trials(source: Source) -> CrawlingError:
    return CrawlingError(f"{source.name} has no complete row with prey, a predator and some time")
