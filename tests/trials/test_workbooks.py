"""Workbooks are read as the person who saved them saw them. The counts are made up."""

import datetime
import io
import warnings
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest
from trials.helpers import doubts, read, workbook

from crawling import CrawlingError
from crawling.tasks.fit.reading_report import cautions
from crawling.trials.dataset import Doubt

ROWS = [["density", "eaten", "hours"], [5, 2, 6], [5, 3, 6], [10, 4, 6], [10, 6, 6]]


def assert_as_rows(dataset):
    trials = dataset.trials
    assert (trials.offered.tolist(), trials.eaten.tolist()) == ([5, 5, 10, 10], [2, 3, 4, 6])
    assert trials.days == pytest.approx(0.25)


def rewritten(data, *changes):
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as before, zipfile.ZipFile(copy, "w") as after:
        for part in before.namelist():
            content = before.read(part)
            for old, new in changes:
                content = content.replace(old, new)
            after.writestr(part, content)
    return copy.getvalue()


def test_a_merged_cell_holds_for_each_of_its_rows():
    assert_as_rows(read(workbook(ROWS, merged=["A2:A3", "A4:A5", "C2:C5"])))
    rows = [[*ROWS[0], "size"], [5, 1, 6, "small"], [5, 0, 6], [*ROWS[1], "large"], *ROWS[2:]]
    assert_as_rows(read(workbook(rows, merged=["D2:D3", "D4:D7"]), where="size!=small"))


def test_a_merged_count_is_one_trial():
    assert read(workbook(ROWS, merged=["B2:B3"])).trials.eaten.tolist() == [2, 4, 6]


@pytest.mark.parametrize(
    ("top", "merged"),
    [
        ([["Prey", None, "Time (h)"], ["offered", "eaten"]], ["A1:B1", "C1:C2"]),
        ([["Prey", None, "Time (h)"], ["offered", "eaten"]], []),
        ([["Prey", "Prey", "Duration"], ["start", "killed", "(h)"]], []),
        ([["Density", "Eaten", "Time"], [None, None, "hours"]], ["A1:A2", "B1:B2"]),
        ([["Feeding trials"], ROWS[0]], ["A1:C1"]),
        ([ROWS[0], []], ["A1:A2", "B1:B2", "C1:C2"]),
    ],
)
def test_headers_of_two_rows(top, merged):
    found = read(workbook(top + ROWS[1:], merged))
    assert_as_rows(found)
    assert not found.cautions


def test_an_upper_heading_tells_like_ones_apart():
    top = [["Prey", None, "Predators", None], ["number", "eaten", "number", "mass"]]
    trials = read(workbook([*top, [10, 4, 2, 0.3], [20, 7, 2, 0.4]], ["A1:B1", "C1:D1"])).trials
    assert (trials.offered.tolist(), trials.predators.tolist()) == ([10, 20], [2, 2])
    top = [["Density", "Prey eaten"], [None, "mean", "SD", "n"]]
    trials = read(workbook([*top, [10, 4.5, 2, 6], [20, 7.5, 3, 4]], ["B1:D1"])).trials
    assert (trials.spread.tolist(), trials.reps.tolist()) == ([2, 3], [6, 4])


def test_a_hidden_sheet_is_read_only_by_name():
    def add_hidden(book):
        sheet = book.create_sheet("old", 0)
        sheet.append(ROWS[0])
        sheet.append([7, 1, 1])
        sheet.sheet_state = "hidden"
        book.active = 1

    data = workbook(ROWS, prepare=add_hidden)
    assert_as_rows(read(data))
    assert not read(data).cautions and read(data, sheet="OLD").trials.offered.tolist() == [7]
    with pytest.raises(CrawlingError, match="hidden sheet; SHEET=old"):
        read(workbook([["Notes"]], prepare=add_hidden))


def test_other_sheets_are_mentioned():
    data = workbook(ROWS, prepare=lambda book: book.copy_worksheet(book.active))
    assert read(data).cautions[0].names == ("Sheet Copy",)
    assert not read(data, sheet="Sheet Copy").cautions


def test_hidden_and_filtered_rows_are_used_and_the_key_given_leaves_them_out():
    def hide(book):
        book.active.auto_filter.ref = "A1:C6"
        book.active.auto_filter.add_filter_column(0, ["5", "10"])
        book.active.row_dimensions[6].hidden = True

    data = workbook([*ROWS, [99, 1, 6]], prepare=hide)
    found = read(data)
    assert found.trials.offered[-1] == 99 and doubts(found) == [Doubt.HIDDEN_ROWS]
    assert "SKIP=6 " in cautions(found)[0]
    assert_as_rows(read(data, skip=6))


@pytest.mark.parametrize(
    ("value", "shown", "days"),
    [
        (0.25, "[h]:mm:ss", 0.25),
        (0.25, "h:mm", 0.25),
        (1.5, "h:mm:ss", 1.5),
        (1, "h:mm", 1),
        (6, '0" h"', 0.25),
        (1.5, '0.0\\ "Hours"', 1.5 / 24),
        (2, "General\\ \\d", 2),
        (datetime.timedelta(minutes=20), "[mm]:ss", 20 / 1440),
    ],
)
def test_durations(value, shown, days):
    def format_cell(book):
        book.active["C2"].number_format = shown

    data = workbook([["density", "eaten", "duration"], [5, 2, value]], prepare=format_cell)
    assert read(data).trials.days == pytest.approx(days)
    assert read(data, unit="min").trials.days == pytest.approx(days)


def test_the_strict_form():
    changes = [
        (
            f"schemas.openxmlformats.org/{part}/2006/".encode(),
            f"purl.oclc.org/ooxml/{part}/".encode(),
        )
        for part in ("spreadsheetml", "officeDocument")
    ]
    assert_as_rows(read(rewritten(workbook(ROWS, merged=["A2:A3"]), *changes)))


def test_threads_leave_the_warning_filters_alone():
    data, before = workbook(ROWS), list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(read, [data] * 8))
    assert warnings.filters == before
