"""Rows that are not separate trials: an animal that was used again, or an arena counted again."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Indices, Mask
from crawling.basics.text import rounded
from crawling.trials.dataset import Caution, Doubt, Trials
from crawling.trials.evidence import Column
from crawling.trials.faults import refusal
from crawling.trials.groups import unlabelled
from crawling.trials.headings import Role
from crawling.trials.reading import Reading
from crawling.trials.roles import Roles
from crawling.trials.sheet import Sheet
from crawling.trials.values import Cells
from crawling.trials.words import Sense, sense_of, words_of

FEWEST_NAMED = 3  # subjects, under a heading that plainly names them
FEWEST_CODED = 5  # under one such as "predator" or "id", where fewer may be species or treatments
MOST_ROWS_CODED = 24  # for each of those; a code that more trials share is a treatment
ROWS_FOR_EACH = 1.5  # on average; with fewer, the repeats hardly matter
FEWEST_STEPS = 4  # from one count to the next, to show running totals
FEWEST_STANDSTILLS = 5  # with so many, separate trials would surely have shown a fall as well
MOST_COLUMNS = 30
RECOUNT_NEEDS = "RECOUNTED= needs running totals and a name for each arena; a,b joins two columns"

_SUBJECTS = {"individual", "indiv", "ind", "subject", "animal", "specimen", "block", "batch"}
_NUMBERING = {"id", "identity", "code", "tag", "name", "no", "nr", "number"}
_ANIMALS = {Sense.PREDATOR, Sense.HUNTER}


@dataclass(frozen=True, kw_only=True)
class Labels:
    """What SUBJECT= and RECOUNTED= name."""

    cells: Cells
    subject: list[int]  # the places of the columns
    recounted: list[int]
    gaps: dict[int, Mask]  # by column, the rows that need a label and lack it
    may_grow: bool

    def codes(self, places: list[int]) -> Indices:
        return codes_of([self.cells.texts(at) for at in places])


def labels_in(cells: Cells, how: Reading, roles: Roles, is_control: Mask) -> Labels:
    sheet = cells.sheet
    subject = sheet.columns_named("SUBJECT", how.subject) if how.subject else []
    recounted = sheet.columns_named("RECOUNTED", how.recounted) if how.recounted else []
    if recounted and Role.TIME not in roles.columns:
        raise CrawlingError(
            "RECOUNTED= needs TIME=, a column of the times since each arena's start"
        )
    gaps = {at: unlabelled(sheet, at, cells.texts(at), "RECOUNTED") for at in recounted}
    for at in (each for each in subject if each not in gaps):
        gaps[at] = np.zeros(is_control.size, dtype=bool)  # a control needs no subject
        texts = list(compress(cells.texts(at), ~is_control))
        gaps[at][~is_control] = unlabelled(sheet, at, texts, "SUBJECT")
    return Labels(
        cells=cells, subject=subject, recounted=recounted, gaps=gaps, may_grow=how.may_grow
    )


def with_repeats(trials: Trials, labels: Labels, complete: Mask, name: str) -> Trials:
    """Every row of the file with its subject, and as an increment if its arena was recounted.

    A recounted arena is its own subject, unless SUBJECT= names others.
    """
    units = np.arange(complete.size)
    if labels.recounted:
        counted = complete & (trials.days > 0) & (trials.offered > 0)
        # An arena may pass from group to group, as with BY=hours. If its counts cannot be one
        # series, then its name was used again in each group.
        names = labels.codes(labels.recounted)
        for units in (names, codes_of([trials.group.tolist(), names.tolist()])):
            faults = recount_faults(trials.only(counted), units[counted], may_grow=labels.may_grow)
            if not faults:
                break
        else:
            raise refusal(name, faults, labels.cells.sheet.skipped, [RECOUNT_NEEDS])
        trials = replace(increments(trials, units, counted), subject=units)
    if not labels.subject:
        return trials
    # A control belongs to a block that has predators too, and otherwise stands alone.
    subject = labels.codes(labels.subject)
    is_alone = ~np.isin(subject, subject[complete & (trials.predators > 0)])
    return replace(trials, subject=np.where(is_alone, subject.max() + 1 + units, subject))


def codes_of(columns: Sequence[Sequence[object]]) -> Indices:
    """A number for each different row of these columns, in the order in which they first come."""
    seen: dict[tuple[object, ...], int] = {}
    rows = zip(*columns, strict=True)
    return np.array([seen.setdefault(row, len(seen)) for row in rows], dtype=np.intp)


def _successive(trials: Trials, arena: Indices) -> tuple[Indices, Indices]:
    """The rows that are followed by a later count of their arena, and those later rows."""
    order = np.lexsort((trials.days, arena))
    follows = np.diff(arena[order]) == 0
    return order[:-1][follows], order[1:][follows]


def recount_faults(trials: Trials, arena: Indices, *, may_grow: bool) -> dict[int, str]:
    """The lines that cannot be later counts of the same arena."""
    faults = {}
    for before, after in zip(*_successive(trials, arena), strict=True):
        line, earlier = int(trials.line[after]), f"line {trials.line[before]}"
        design = (trials.offered, trials.predators, trials.arena)
        if trials.days[after] == trials.days[before]:
            faults[line] = f"the same arena has the same time on {earlier}"
        elif any(each[after] != each[before] for each in design):
            faults[line] = f"the same arena has other prey offered, predators or area on {earlier}"
        elif (
            trials.eaten[after] < trials.eaten[before] and trials.predators[after] and not may_grow
        ):
            totals = f"{rounded(trials.eaten[before])} to {rounded(trials.eaten[after])}"
            faults[line] = f"the running total falls from {totals} since {earlier}"
    return faults


def increments(trials: Trials, arena: Indices, counted: Mask) -> Trials:
    """Each of the `counted` rows as a trial that starts from the count before it."""
    rows = np.flatnonzero(counted)
    before, after = (rows[each] for each in _successive(trials.only(rows), arena[rows]))
    offered, eaten, days = trials.offered.copy(), trials.eaten.copy(), trials.days.copy()
    eaten[after] -= trials.eaten[before]
    days[after] -= trials.days[before]
    if not trials.replaced:
        offered[after] -= trials.eaten[before]
    return replace(trials, offered=offered, eaten=eaten, days=days)


def about_repeats(
    sheet: Sheet, unused: list[Column], roles: Roles, trials: Trials
) -> Iterator[Caution]:
    """A column that looks like an arena which was recounted, or failing that like a subject.

    The sheet has a row for each of the trials.
    """
    columns = {
        each: codes_of([[row.cells[each.at] for row in sheet.rows]])
        for each in unused[:MOST_COLUMNS]
        if len(each.texts) > 1
    }
    prey = sheet.name_of(roles.columns[Role.PREY].at)
    for column, codes in columns.items() if np.ptp(trials.days) else ():
        name = sheet.name_of(column.at)
        if _has_running_totals(trials, [codes], least_standstills=0):
            keys = (("RECOUNTED", name),)
        elif _has_running_totals(trials, [codes, trials.offered], FEWEST_STANDSTILLS):
            keys = (("RECOUNTED", f"{name},{prey}"),)  # replicates numbered within each density
        else:
            continue
        yield Caution(doubt=Doubt.MAYBE_RECOUNTED, names=(sheet.heading(column.at),), keys=keys)
        return
    for column, codes in columns.items():
        if _names_subjects(column, codes.size) and codes.size >= ROWS_FOR_EACH * (codes.max() + 1):
            keys = (("SUBJECT", sheet.name_of(column.at)),)
            yield Caution(doubt=Doubt.MAYBE_SUBJECT, names=(sheet.heading(column.at),), keys=keys)
            return


def _has_running_totals(trials: Trials, marks: list[np.ndarray], least_standstills: int) -> bool:
    arena = codes_of([each.tolist() for each in (trials.group, *marks)])
    before, after = _successive(trials, arena)
    if after.size < max(FEWEST_STEPS, arena.size / 3):
        return False
    if recount_faults(trials, arena, may_grow=False):
        return False
    eaten = trials.eaten[before]
    stood_still = (trials.eaten[after] == eaten) & (eaten > 0) & (eaten < trials.offered[before])
    return bool(stood_still.sum() >= least_standstills)


def _names_subjects(column: Column, rows: int) -> bool:
    """By its heading, such as beetle_id or block, and by cells that are names and not measures."""
    words = set(words_of(column.heading))
    senses = {sense_of(word) for word in words - _SUBJECTS - _NUMBERING}
    if senses - {*_ANIMALS, Sense.UNKNOWN, Sense.FILLER} or (column.numbers % 1).any():
        return False
    if words & _SUBJECTS or (words & _NUMBERING and senses & _ANIMALS):
        return len(column.texts) >= FEWEST_NAMED
    are_codes = all(len(cell) <= 2 or re.search("[0-9]", cell) for cell in column.texts)
    is_bare = "id" in words or (bool(senses) and senses <= _ANIMALS)
    fewest = max(FEWEST_CODED, rows / MOST_ROWS_CODED)
    return is_bare and are_codes and len(column.texts) >= fewest
