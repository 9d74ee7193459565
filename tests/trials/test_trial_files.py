"""Files of trials as people save them. The counts are made up."""

import io
import re

import openpyxl
import pytest
from trials.helpers import doubts, read

from crawling import CrawlingError
from crawling.tasks.fit.reading_report import account
from crawling.trials.command import fit_command
from crawling.trials.dataset import Doubt, Reason
from crawling.trials.groups import unused_columns

CLEAN = "density,eaten,time,site\n5,2,1.5,Médoc\n10,4,0.5,b\n20,6,2,b\n"
FROM_R = """"","density","eaten","time","site"
"1",5,2,1.5,"Médoc"
"2",10,4,0.5,"b"
"3",20,6,2,"b"
"""


def workbook():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the experiment"])
    sheet = book.create_sheet("Data")
    rows = [["Trials"], [], [None, "Density", "Eaten", "Time", "Site"], [None, 5, 2, 1.5, "Médoc"]]
    for row in [*rows, [None, 10, "4", 0.5, "b"], [], [None, 20.0, 6, 2, "b"]]:
        sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


FORMS = {
    "clean": CLEAN,
    "semicolons": CLEAN.replace(",", ";").replace(".", ","),
    "excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "padded": CLEAN.replace(",", " , "),
    "quoted decimal commas": CLEAN.replace("1.5", '"1,5"'),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "title": "Prey eaten, by density, in 2019\nRun 1,2\n\n" + CLEAN,
    "title over spaces": "prey density and number eaten\n" + CLEAN.replace(",", " "),
    "empty rows": CLEAN.replace("\n", "\n,,,\n\n"),
    "trailing commas": CLEAN.replace("\n", ",,\n"),
    "capitals": CLEAN.replace("density,eaten,time", "Prey Offered,NUMBER_EATEN,Time (days)"),
    "write.csv": FROM_R,
    "write.table": FROM_R[3:].replace(",", " "),
    "a row of units": CLEAN.replace("site\n", "site\n#,ind.,d,\n"),
    "long headings": CLEAN.replace("density,eaten", "Initial prey,Number of prey eaten"),
    "a total": CLEAN + "35,12,4,Total\n",
    "totals among the numbers": CLEAN + "Total,12,4,\nMean,4,1.3,\n",
    "a footnote": CLEAN + "* one predator died\n",
    "two header rows": CLEAN.replace("density,eaten,time,site", "Prey,,time,site\nstart,eaten,,"),
    "a design above": "predators,hours\n1,24\n\n" + CLEAN.replace("density", "SnailDensity"),
    "units in the cells": CLEAN.replace("1.5", "36h")
    .replace("0.5", "12:00:00")
    .replace(",2,b", ",2 days,b"),
    "xlsx": workbook(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_like_the_clean_one(form):
    found = read(FORMS[form], by="site")
    trials = found.trials
    assert (trials.offered.tolist(), trials.eaten.tolist()) == ([5, 10, 20], [2, 4, 6])
    assert trials.predator_days.tolist() == [1.5, 0.5, 2] and list(found.groups) == ["b", "Médoc"]


@pytest.mark.parametrize("form", FORMS)
def test_the_keys_of_a_companion_read_every_form_the_same(form):
    line = fit_command(read(FORMS[form]), [])
    again = read(FORMS[form], **dict(re.findall(r'(\w+)="([^"]*)"', line)))
    assert again.trials.predator_days.tolist() == [1.5, 0.5, 2] and fit_command(again, []) == line


def test_rows_that_are_left_out_are_reported_by_column_and_line():
    found = read("density,eaten,predators\nNA,1,1\n5,,1\n0,0,1\n9,1,0\n5,2,1\n7,-,1\n")
    omitted = [(each.reason, each.heading, each.lines) for each in found.account.omitted]
    assert omitted == [
        (Reason.GAP, "density", (2,)),
        (Reason.GAP, "eaten", (3, 7)),
        (Reason.CONTROL, "", (4, 5)),
    ]
    assert "2 skipped for NA or an empty cell in eaten (lines 3 and 7)" in account(found)
    assert doubts(found) == [Doubt.CONTROL_LOSSES] and found.controls.line.tolist() == [5]


def test_a_control_whose_prey_grew_is_set_aside():
    for outcome, cell in (("alive", 12), ("eaten", -2)):
        found = read(
            f"density,{outcome},predators,kind\n10,{cell},0,\n10,5,1,a\n10,5,1,b", by="kind"
        )
        assert found.controls.eaten.tolist() == [-2] and found.controls.group.tolist() == [-1]
        assert found.trials.eaten.tolist() == [5, 5] and not found.cautions


def test_skip_takes_lines_that_could_not_be_read():
    text = "density,eaten\n5,1\n5,1,5\n6,oops\n\n7,9\n8,2\n"
    assert read(text, skip="3, 4-6").trials.line.tolist() == [2, 7]


def test_columns_by_position():
    for text in ("5,2,6\n10,4,6\n", "x y z 5 2 6\nx y z 10 4 6", "Run A\n5;2;6\n10;4;6,0\n"):
        first = 4 if "x" in text else 1
        found = read(text, prey=first, eaten=f"#{first + 1}", time=f"#{first + 2}", unit="h")
        assert (found.trials.eaten.tolist(), found.trials.days.tolist()) == ([2, 4], [0.25] * 2)
    assert read("5,2,6\n10,4,6", prey=1, eaten=2, time=3).cautions[0].keys == (("TIME", "#3"),)


def test_a_column_for_each_replicate():
    for headings in ("rep1,rep2,rep3", "1,2,3"):
        found = read(f"density,{headings}\n5,1,2,3\n10,4,,6\n", eaten=headings, by="column")
        assert found.trials.offered.tolist() == [5, 5, 5, 10, 10]
        assert [each.eaten.tolist() for each in found.groups.values()] == [[1, 4], [2], [3, 6]]


def test_empty_cells_that_repeat_the_one_above():
    text = "density,eaten\n5,1\n,2\n10,3\n,4\n"
    assert read(text).cautions[0].keys == (("FILL", "density"),)
    assert read(text, fill="density").trials.offered.tolist() == [5, 5, 10, 10]


def test_several_tables_and_their_means():
    block = "rep,density,eaten\n1,5,1\n2,5,2\n3,5,3\nMean,5,2\n"
    found = read(f"{block}Second species\n{block}")
    assert found.trials.eaten.tolist() == [1, 2, 3] * 2 and doubts(found) == [Doubt.SEVERAL_TABLES]
    assert read("n0,ne,size\n5,1,average\n5,2,average\n" + "5,3,big\n" * 3).trials.eaten.size == 5


@pytest.mark.parametrize(
    ("heading", "area"),
    [
        ("area", 250),
        ("Area (cm²)", 0.025),
        ("tank_cm2", 0.025),
        ("plot ha", 2.5e6),
        ("sq. mm", 2.5e-4),
    ],
)
def test_arenas_in_a_column(heading, area):
    found = read(f"n0,ne,{heading}\n5,1,250\n5,1,500", arena=heading)
    assert found.trials.arena == pytest.approx([area, 2 * area])


def test_groups_covariates_and_other_columns():
    text = 'n0,ne,"a, b",c,temp,site\n5,1,x,10,-2,p\n5,2,x,9,4,q\n5,3,y,9,NA,q\n5,4,y,9,6,p\n'
    found = read(text, covariates=["Temp"], by="a, b,c")
    assert found.by == ("a, b", "c") and list(found.groups) == ["x, 9", "x, 10", "y, 9"]
    assert found.trials.covariates["Temp"].tolist() == [-2, 4, 6]
    temperature, site = unused_columns(found)
    assert temperature.has_slope and not site.has_slope
    assert (site.levels, site.codes.tolist(), site.values) == (("p", "q"), [0, 1, 0], None)


@pytest.mark.parametrize(("name", "cause"), [("eaten", "to explain"), ("site", "try BY=site")])
def test_columns_that_can_have_no_slope(name, cause):
    with pytest.raises(CrawlingError, match=cause):
        read(CLEAN, covariates=[name])


def test_a_heading_in_a_message_can_be_typed_back():
    heading = "Initial algal density in the flask (cells)"
    with pytest.raises(CrawlingError) as refusal:
        read(f"{heading},eaten\n5,1", prey="algae")
    assert f'"{heading}"' in str(refusal.value)


def test_a_heading_can_give_the_unit_of_time():
    assert read("n0,ne,Time (h)\n5,1,12").trials.predator_days[0] == 0.5
    assert read("n0,ne,Time (h)\n5,1,12", unit="day").trials.predator_days[0] == 12


def test_a_row_of_units():
    assert read("n0,ne,duration\nn,n,(min)\n5,1,360").trials.predator_days[0] == 0.25


@pytest.mark.parametrize(
    ("cell", "hours"),
    [("1h30", 1.5), ("1 h 30 min", 1.5), ("1:30", 1.5), ("1 days 06:00:00", 30), ("90 mins", 1.5)],
)
def test_durations_in_cells(cell, hours):
    assert read(f"n0,ne,duration (hh:mm)\n5,1,{cell}").trials.days == pytest.approx(hours / 24)


def test_where():
    assert read(CLEAN, where=("site=B", "time>=1")).trials.offered.tolist() == [20]
    assert read(CLEAN, where=("site != b",)).trials.offered.tolist() == [5]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("title\n\ndensity,eaten\n5,1\n\n5,-1", "f:6: eaten is '-1', which is negative"),
        ("density,eaten\n5,two\n5,1", "f:2: eaten is 'two', which is not a number"),
        ("density,eaten\n5,1\n5,6", "f:3: 6 eaten of 5 offered.*REPLACED=YES"),
        ("density,eaten\n5,1\n5,1,5", "f:3: 3 cells.*decimal comma"),
        ('density,eaten\n5,1\n"1,000",5', "f:3: .*thousands"),
        ("density;eaten\n5;1\n1.000;5", "f:3: .*thousands"),
        ("density eaten time\n5 1 1\n5 1", "f:3: 2 cells"),
        ("a,b\n5,1", r"prey offered; give PREY= .* a \(5\) and b \(1\)"),
        ("density,eaten,killed\n5,1,2", "EATEN=eaten or EATEN=killed"),
        ("density,eaten,predator\n5,1,7", "PRED=predator"),
        ("density,% eaten\n50,10", "is a share"),
        ("density,alive\n5,7", "f:2: more prey are alive"),
        ("rep,5,10,20\n1,2,4,6\n2,3,5,9", "across the top"),
        ("D5,D10,D20\n2,4,6\n3,5,9", "across the top"),
        ("n0,ne,time\n5,1,6h\n5,1,7", "no unit"),
        ("density,eaten,time (years)\n5,1,1", "give UNIT="),
        ("5,1\n6,2", "there is no header"),
        ("density,eaten\n", "needs a header"),
        ("density,eaten\nNA,NA", "no complete row"),
        ("", "no table"),
        (b"PK\x03\x04 broken", "not a readable .xlsx"),
        (b"\xd0\xcf\x11\xe0", "old or encrypted Excel"),
    ],
)
def test_refusals_name_the_line_and_the_remedy(data, cause):
    with pytest.raises(CrawlingError, match=cause):
        read(data)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"skip": "9"}, "nothing on line 9"),
        ({"skip": "3-2"}, "line numbers"),
        ({"prey": "#9"}, "no column is named"),
        ({"prey": "eaten", "eaten": "#2"}, "both the column"),
        ({"by": "site,site"}, "twice"),
        ({"se": "time"}, "need REPS="),
        ({"se": "time", "sd": "time"}, "not both"),
        ({"reps": 2.5}, "whole number"),
        ({"reps": "time", "time": 1}, "f:2: time is '1.5', and must be a whole number"),
        ({"arena": 0}, "ARENA must be from"),
        ({"arena": "width (cm)"}, "no unit of area"),
        ({"unit": "year"}, "UNIT must be"),
    ],
)
def test_bad_keys(keys, cause):
    with pytest.raises(CrawlingError, match=cause):
        read("density,eaten,time,site,width (cm)\n5,2,1.5,a,1\n10,4,1,b,1", **keys)
