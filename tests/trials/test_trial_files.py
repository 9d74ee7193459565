"""Files of trials as people save them. The counts are made up."""

import io

import openpyxl
import pytest

from crawling import CrawlingError
from crawling.reports.trials import account, cautions
from crawling.trials.read import read_trials
from crawling.trials.reading import Reading
from crawling.trials.source import Source

CLEAN = "density,eaten,time,site\n5,2,1.5,Médoc\n10,4,0.5,b\n20,6,2,b\n"
FROM_R = """"","density","eaten","time","site"
"1",5,2,1.5,"Médoc"
"2",10,4,0.5,"b"
"3",20,6,2,"b"
"""


def read(data, **keys):
    return read_trials(
        Source(name="f", data=data.encode() if isinstance(data, str) else data), Reading(**keys)
    )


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
    "xlsx": workbook(),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_reads_like_the_clean_one(form):
    found = read(FORMS[form], by=("site",))
    trials = found.trials
    assert (trials.offered.tolist(), trials.eaten.tolist()) == ([5, 10, 20], [2, 4, 6])
    assert trials.predator_days.tolist() == [1.5, 0.5, 2] and list(found.groups) == ["b", "Médoc"]


def test_gaps_and_controls_are_counted():
    found = read("density,eaten,predators\nNA,1,1\n5,,1\n0,0,1\n9,1,0\n5,2,1\n")
    assert "1 row used, 2 skipped for NA or an empty cell, 2 set aside as controls" in account(
        found
    )
    assert "lost in 1 control" in cautions(found)[0]


def test_a_heading_can_give_the_unit_of_time():
    assert read("n0,ne,Time (h)\n5,1,12").trials.predator_days[0] == 0.5
    assert read("n0,ne,Time (h)\n5,1,12", unit="day").trials.predator_days[0] == 12


def test_survivors_units_and_sheets():
    assert read("density,alive\n5,1", alive="alive").trials.eaten[0] == 4
    assert read("n0,ne,duration\nn,n,(min)\n5,1,360").trials.predator_days[0] == 0.25
    assert "name it with TIME=" in cautions(read("n0,ne,Durée (h)\n5,1,6"))[0]
    book = openpyxl.load_workbook(io.BytesIO(workbook()))
    book.copy_worksheet(book["Data"]).title = "Main"
    book.save(data := io.BytesIO())
    assert "(Main); SHEET=" in cautions(read(data.getvalue()))[0]
    assert "sheet Main" in account(read(data.getvalue(), sheet="main"))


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
        ("a,b\n5,1", "PREY=.*the columns are a and b"),
        ("density,eaten,killed\n5,1,1", "eaten or killed"),
        ("density,eaten,predator\n5,1,7", "PRED=predator"),
        ("density,% eaten\n50,10", "which column is EATEN"),
        ("density,alive\n5,1", "ALIVE=alive"),
        ("density,eaten,time (years)\n5,1,1", "give UNIT="),
        ("5,1\n6,2", "needs a header"),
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
