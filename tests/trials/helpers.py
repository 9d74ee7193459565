"""Made-up trials under any headings, and a short way to read them."""

import io

import numpy as np
import openpyxl

from crawling.trials.keys import keys_of, pairs_of
from crawling.trials.read import read_trials
from crawling.trials.reading import Reading, reading_from
from crawling.trials.source import Source

OFFERED = np.array([5, 5, 10, 10, 20, 20, 40, 40, 80, 80])
EATEN = np.array([3, 4, 6, 5, 9, 11, 14, 12, 15, 19])
COLUMNS = {
    "offered": OFFERED,
    "eaten": EATEN,
    "alive": OFFERED - EATEN,
    "predators": [1, 2] * 5,
    "present": [0, 1, 1, 1, 0, 1, 1, 1, 1, 1],
    "six": [6] * 10,
    "serial": range(1, 11),
    "share": np.round(EATEN / OFFERED, 3),
    "percent": np.round(100 * EATEN / OFFERED),
    "measure": np.round(np.linspace(2, 7, 10), 2),
    "word": ["a", "b"] * 5,
    "per area": OFFERED * 4,
    "few": [0, 1, 0, 1, 2, 0, 1, 3, 2, 0],
    "mean": EATEN + 0.25,
    "spread": np.round(np.sqrt(EATEN) / 4, 2),
    "eight": [8] * 10,
    "morning": ["09:30"] * 10,
    "afternoon": ["15:30"] * 10,
    "control": ["control", "fish"] * 5,
    "yes or no": ["no", "yes"] * 5,
}


def text_of(columns):
    """A file from "heading:kind|heading:kind", where each kind is one of COLUMNS."""
    headings, kinds = zip(*(each.rsplit(":", 1) for each in columns.split("|")), strict=True)
    rows = [headings, *zip(*(COLUMNS[kind] for kind in kinds), strict=True)]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def read(data, covariates=(), **keys):
    source = Source(name="f", data=data.encode() if isinstance(data, str) else data)
    return read_trials(source, reading_from(pairs_of(keys, keys_of(Reading))), covariates)


def doubts(dataset):
    return [caution.doubt for caution in dataset.cautions]


def workbook(rows, merged=(), prepare=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    if prepare:
        prepare(book)
    book.save(data := io.BytesIO())
    return data.getvalue()
