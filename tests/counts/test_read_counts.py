"""Files of counts as people keep them. The counts are made up."""

import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from trials.helpers import workbook

from crawling import CrawlingError
from crawling.counts.keys import Layout
from crawling.counts.read import MOST_ROWS, read_counts
from crawling.dynamics.interface import Clock
from crawling.trials.ambiguity import UnknownColumnError
from crawling.trials.keys import keys_of, pairs_of, record_from
from crawling.trials.source import Source, table_source

CLEAN = "day,prey,predators\n3,10,2\n4,NA,3\n17,30.5,0\n"
LONG = "day,taxon,n\n3,Mites,10\n4,Mites,\n17,Mites,30.5\n3,Thrips,2\n4,Thrips,3\n17,Thrips,0\n"


def read(data, **keys):
    layout = record_from(Layout, pairs_of(keys, keys_of(Layout)))
    if isinstance(data, dict):
        return read_counts(table_source(data), layout)
    data = data.encode() if isinstance(data, str) else data
    return read_counts(Source(name="f", data=data), layout)


def dated(*dates):
    return "date,prey,predators\n{},10,2\n{},,3\n{},30.5,0\n".format(*dates)


DATES = [
    datetime.datetime(2024, 2, 28),
    datetime.datetime(2024, 2, 29),
    datetime.datetime(2024, 3, 13),
]
FORMS = {
    "clean": (CLEAN, {}),
    "semicolons": (CLEAN.replace(",", ";").replace(".", ","), {}),
    "a title": ("# Counts, 2024\n" + CLEAN, {}),
    "keys": (CLEAN.replace("day,prey,predators", "t,A,B"), {"time": "t", "prey": "A", "pred": "B"}),
    "no header": (CLEAN.partition("\n")[2], {"time": "#1", "prey": "#2", "pred": "#3"}),
    "long": (LONG, {"species": "taxon", "count": "n", "prey": "mite", "pred": "Thrips"}),
    "hours": ("Time (h),hosts,parasitoids\n0,10,2\n24,,3\n336,30.5,0", {}),
    "durations": (dated("0", "24 h", "2 weeks").replace("date", "t"), {"time": "t"}),
    "iso": (dated("2024-02-28", "2024-02-29", "2024-03-13"), {}),
    "day first": (dated("28.02.2024", "29.02.2024", "13.03.2024"), {}),
    "month first": (dated("2/28/2024", "2/29/2024", "3/13/2024"), {}),
    "named months": (dated("28 Feb 2024", "29 Feb 2024", "13 Mar 2024"), {}),
    "workbook": (
        workbook(
            [["Date", "Prey", "Predators"], *zip(DATES, (10, None, 30.5), (2, 3, 0), strict=True)]
        ),
        {},
    ),
    "table": ({"when": DATES, "prey": [10, np.nan, 30.5], "pred": [2, 3, 0]}, {}),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_like_the_clean_one(form):
    data, keys = FORMS[form]
    counts = read(data, **keys)
    (series,) = counts.series
    assert counts.on_clock(series, Clock.DAYS) == pytest.approx([0, 1, 14])
    np.testing.assert_array_equal(series.counts, [[10, 2], [np.nan, 3], [30.5, 0]])


def test_years_are_generations_or_days():
    counts = read("Year,prey\n1900,4\n1901,5\n1904,6")
    assert counts.on_clock(counts.series[0], Clock.GENERATIONS).tolist() == [0, 1, 4]
    assert counts.on_clock(counts.series[0], Clock.DAYS).tolist() == [0, 365.25, 1461]
    censuses = read("date,prey\n2001-06-01,4\n2002-06-20,5\n2003-05-17,6", unit="year")
    assert censuses.on_clock(censuses.series[0], Clock.GENERATIONS).tolist() == [0, 1, 2]
    halves = read("year,prey\n0,4\n0.5,5")
    with pytest.raises(CrawlingError, match="each year is a generation"):
        halves.on_clock(halves.series[0], Clock.GENERATIONS)


@given(st.permutations(range(6)))
def test_series_may_be_woven_together(order):
    days = {"a": iter((5, 6, 8)), "b": iter((1, 3, 4))}
    rows = [(jar, next(days[jar])) for jar in ("aaabbb"[at] for at in order)]
    text = "jar,day,prey\n" + "".join(f"{jar},{day},{10 * day}\n" for jar, day in rows)
    found = read(text, series="jar").series
    assert [each.times.tolist() for each in found] == [[0, 1, 3], [0, 2, 3]]
    assert [each.counts[:, 0].tolist() for each in found] == [[50, 60, 80], [10, 30, 40]]


def test_a_species_that_is_not_recognised_is_pointed_out():
    assert read("day,prey,Lynx\n1,5,2\n2,6,3").unused == ("Lynx",)
    assert not read("day,prey,Lynx\n1,5,2\n2,6,3", prey="prey").unused


@pytest.mark.parametrize(
    ("text", "keys", "shown"),
    [
        ("Year,Lynx,Hare\n1900,4,30\n1901,6,47", {}, r"Lynx \(4, 6\) and Hare \(30, 47\)"),
        ("year,month,prey\n1900,4,30\n1901,6,47", {}, "TIME="),
        ("day,prey mass,predator size\n1,4,30\n2,6,47", {}, "PREY="),
        (LONG, {"species": "taxon", "count": "n"}, "which of Mites and Thrips"),
    ],
)
def test_headings_that_are_not_plain_are_shown_and_never_guessed(text, keys, shown):
    with pytest.raises(UnknownColumnError, match=shown):
        read(text, **keys)


@pytest.mark.parametrize(
    ("text", "keys", "cause"),
    [
        ("day,prey\n1,5\n2,-1\n3,x\n4,2", {}, "f:3: prey is '-1'.*negative.*SKIP=3,4"),
        ("day,prey\n1,5\n3,4\n2,6", {}, "f:4: day is 2, after 3 on line 3"),
        ("day,prey\n1,5\n1,4\n2,6", {}, "SERIES="),
        (dated("01/02/2024", "01/03/2024", "01/04/2024"), {}, "day or the month first"),
        (dated("2024-01-01", "2024-02-30", "2024-03-01"), {}, "f:3: .*no time"),
        ("day,prey\n1,NA\n2,NA", {"prey": "prey"}, "no row with a time and a count"),
        ("day,prey\n" + "1,1\n" * (MOST_ROWS + 1), {}, "limit for counts is 10,000"),
        ("day,prey,jar\n" + "".join(f"1,1,{n}\n" for n in range(21)), {"series": "jar"}, "is 20"),
        (LONG, {"species": "taxon"}, "go together"),
        (LONG, {"species": "taxon", "count": "n", "prey": "i"}, "one of Mites and Thrips"),
        (CLEAN, {"prey": "prey", "pred": "prey"}, "both the column"),
        (CLEAN, {"unit": "fortnight"}, "UNIT must be"),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "",
)
def test_refusals_name_the_cause(text, keys, cause):
    with pytest.raises(CrawlingError, match=cause):
        read(text, **keys)
