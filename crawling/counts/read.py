"""From a file or a table to checked counts."""

from dataclasses import replace

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array, Mask
from crawling.basics.text import listed, printable
from crawling.counts.columns import choose_columns, unit_in
from crawling.counts.keys import DAYS_IN, GENERATION, Layout
from crawling.counts.series import SPECIES, Counts, Series
from crawling.counts.times import days_of
from crawling.trials.ambiguity import UnknownColumnError
from crawling.trials.cells import in_order, is_missing
from crawling.trials.command import companion_line
from crawling.trials.faults import refusal
from crawling.trials.keys import Pairs, value_text
from crawling.trials.read import check_saved, sheet_of
from crawling.trials.reading import Reading
from crawling.trials.rows import matching_rows, without_notes, without_summaries
from crawling.trials.sheet import Sheet
from crawling.trials.source import Source
from crawling.trials.values import Cells
from crawling.trials.words import Sense, senses_of

MOST_ROWS = 10_000
MOST_SERIES = 20
SPECIES_KEYS = ("PREY", "PRED")
_MOST_LISTED = 8


def read_counts(source: Source, layout: Layout) -> Counts:
    """Raises UnknownColumnError if the headings are not plain, and no key names the columns."""
    sheet = _rows_of_counts(source, layout)
    places, unused = choose_columns(sheet, layout)
    if sheet.unsaved & set(places.values()):
        check_saved(sheet)
    read_as = {name: sheet.name_of(at) for name, at in places.items()}
    cells = Cells(sheet, sheet.rows)
    if layout.species:
        counts, names = _by_species(cells, places, layout)
        read_as |= names
    else:
        counts = np.column_stack([_counts_in(cells, places.get(name)) for name in SPECIES_KEYS])

    at = places["TIME"]
    days, unit = days_of(cells, at), layout.unit or unit_in(sheet.header[at])
    if days is None:
        times = cells.numbers(at)
    elif unit == GENERATION:
        raise CrawlingError("the times are dates, so UNIT= must be the length of a generation")
    else:
        unit = unit or "day"
        times = days / DAYS_IN[unit]
    labels = np.full(times.size, "", dtype=object)
    is_counted = ~np.isnan(counts).all(axis=1)
    if "SERIES" in places:
        labels[:] = cells.texts(places["SERIES"])
        cells.refuse(places["SERIES"], is_counted & (labels == ""), "which names no series")
    if cells.faults:
        raise refusal(source.name, cells.faults, sheet.skipped)

    used = is_counted & ~np.isnan(times)
    if not used.any():
        raise CrawlingError(f"{source.name} has no row with a time and a count")
    series = in_order(set(labels[used]))
    if len(series) > MOST_SERIES:
        raise CrawlingError(f"SERIES makes {len(series):,} series; the limit is {MOST_SERIES}")
    for name in series:
        _check_order(source, cells, at, times, ~np.isnan(counts).T & used & (labels == name))
    rows_of = {name: used & (labels == name) for name in series}
    firsts = [np.where(rows, times, np.inf).argmin() for rows in rows_of.values()]
    return Counts(
        source=source,
        series=tuple(
            _series(name, times, counts / layout.area, rows) for name, rows in rows_of.items()
        ),
        origins=tuple(dict.fromkeys(cells.texts(at)[row] for row in firsts if times[row])),
        area=layout.area,
        unit=unit,
        are_dates=days is not None,
        read_as=read_as | ({"SHEET": sheet.title} if sheet.title else {}),
        unused=tuple(map(sheet.heading, unused)),
        undated=tuple(cells.lines[is_counted & ~used].tolist()),
    )


def _rows_of_counts(source: Source, layout: Layout) -> Sheet:
    # The headings that keys name help to find the header.
    reading = Reading(
        time=layout.time,
        prey=layout.species or layout.prey,
        pred=layout.count or layout.pred,
        sheet=layout.sheet,
        skip=layout.skip,
    )
    sheet = sheet_of(source, reading)
    rows = without_summaries(without_notes(sheet.rows), as_released=False)
    for condition in layout.where:
        rows = matching_rows(sheet, rows, condition)
    if not rows:
        raise CrawlingError(f"{source.name} has no row with a time and a count")
    if len(rows) > MOST_ROWS:
        raise CrawlingError(
            f"{source.name} has {len(rows):,} rows, and the limit for counts is {MOST_ROWS:,}; "
            "WHERE= takes some of them"
        )
    return replace(sheet, rows=rows)


def _counts_in(cells: Cells, at: int | None) -> Array:
    if at is None:
        return np.full(cells.lines.size, np.nan)
    # Leaving these out would keep only the high counts.
    is_bound = np.array([text.startswith(("<", "≤")) for text in cells.texts(at)])
    cells.refuse(at, is_bound, "but a count below detection is written as 0")
    counts = cells.numbers(at, are_counts=True)
    cells.refuse(at, counts < 0, "and a count cannot be negative")
    return counts


def _by_species(
    cells: Cells, places: dict[str, int], layout: Layout
) -> tuple[Array, dict[str, str]]:
    """The counts as [row, species] where each row has one species, and the name of each."""
    labels = np.array(cells.texts(places["SPECIES"]), dtype=object)
    present = in_order({label for label in labels if not is_missing(label)})
    holds = listed([value_text(each) for each in present[:_MOST_LISTED]]) or "nothing"
    names = {}
    for name, sense in zip(SPECIES_KEYS, (Sense.PREY, Sense.PREDATOR), strict=True):
        if wanted := getattr(layout, name.lower()):
            found = [each for each in present if each == wanted]
            found = found or [each for each in present if wanted.casefold() in each.casefold()]
            if len(found) != 1:
                raise CrawlingError(f"{name}: {quoted(wanted)} must name one of {holds}")
        else:
            found = [each for each in present if sense in senses_of(each)]
        if wanted or (len(found) == 1 and not (layout.prey or layout.pred)):
            names[name] = found[0]
    if not names or (len(names) < min(2, len(present)) and not (layout.prey or layout.pred)):
        keys = {"PREY": "the prey's name", "PRED": "the predator's, or both"}
        raise UnknownColumnError(f"cannot tell which of {holds} is the prey", keys, cells.sheet, 0)
    if len(set(names.values())) < len(names):
        raise CrawlingError(f"PREY and PRED are both {quoted(names['PREY'])}")
    counts = _counts_in(cells, places["COUNT"])
    of_each = [np.where(labels == names.get(name), counts, np.nan) for name in SPECIES_KEYS]
    return np.column_stack(of_each), names


def _check_order(source: Source, cells: Cells, at: int, times: Array, counted: Mask) -> None:
    """Sorting would weave two experiments into one, so times must rise as they stand."""
    texts = cells.texts(at)
    for rows in map(np.flatnonzero, counted):
        for wrong in np.flatnonzero(np.diff(times[rows]) <= 0)[:1]:
            before, row = rows[wrong : wrong + 2]
            fault, cure = f"after {printable(texts[before])}", "put the rows in order of time"
            if times[row] == times[before]:
                fault, cure = "as", "put one row for the mean of samples taken together"
            raise CrawlingError(
                f"{source.name}:{cells.lines[row]}: {cells.sheet.heading(at)} is "
                f"{printable(texts[row])}, {fault} on line {cells.lines[before]}; {cure}, or give "
                "SERIES= if they are of several populations"
            )


def _series(name: str, times: Array, counts: Array, rows: Mask) -> Series:
    """With one row for each time."""
    distinct, places = np.unique(times[rows], return_inverse=True)
    table = np.full((distinct.size, len(SPECIES)), np.nan)
    np.fmax.at(table, places, counts[rows])
    return Series(name=name, times=distinct - distinct[0], counts=table)


def command_of(command: str, counts: Counts, pairs: Pairs) -> str:
    """The line of a companion script that reads these counts again, with every column named."""
    return companion_line(command, counts.source, pairs, counts.read_as)
