"""No file is lost to a slip of the hand."""

import errno
import os
from pathlib import Path

import pandas as pd
import pytest
from conftest import ROOT, Shell, program

from crawling import read_archive
from crawling.basics.text import quote
from crawling.graphs.tables import table_names
from crawling.shell.leaving import keep_last_graph

SAMPLES = ROOT / "tests" / "samples"
WORK = {
    "EXPORT t.csv": b"PREY,EATEN\n2,1\n4,3\n",
    "EXPORT u.csv": b"CURVE,ANO,A,my notes\n1,0,0,odd\n",
    "EXPORT t.xlsx": b"PK not a workbook",
    "EXPORT t.pdf": b"%PDF-1.5 /Producer (a word processor) %%EOF",
    "EXPORT t.svg": b"<svg></svg>",
    "SAVE t.txt": b"SET AD = 0.1\nRUN 1\n",
    "SAVE u.txt": b"* Inputs saved by crawling 1.0.0\nSET AD = 0.1\nRUN 1\n",
    "SAVE v.txt": (SAMPLES / "saved-2.txt").read_bytes() + b"SET AD = 0.1\n",
    "SAVE w.txt": (SAMPLES / "saved-2.txt").read_bytes() + b"* AD is from the field notes\n",
    "SAVE kept": b"# from the field\n" + (SAMPLES / "format-1").read_bytes(),
    "SAVE kept.par": b"\xff" + (SAMPLES / "format-1.par").read_bytes(),
}


@pytest.fixture
def drawn(shell):
    shell("SET MODEL = TYPE2", "SET NPTS = 3", "RUN 1")
    return shell


@pytest.mark.parametrize("line", WORK)
def test_a_script_keeps_other_work_under_a_new_name_and_replaces_its_own(drawn, line):
    path = Path(line.split()[1])
    path.write_bytes(WORK[line])
    drawn(line)
    kept = Path(drawn.warnings.split()[-1])
    assert kept.read_bytes() == WORK[line] != path.read_bytes()
    drawn(line)
    assert not drawn.warnings and not list(Path().glob("*.old2*"))


@pytest.mark.parametrize("has_links", [True, False])
def test_an_earlier_copy_is_not_lost_to_a_later_one(drawn, monkeypatch, has_links):
    def no_links(*paths):
        raise OSError(errno.EPERM, "Operation not permitted")

    if not has_links:
        monkeypatch.setattr(os, "link", no_links)
    for text in ("first", "second"):
        Path("t.csv").write_text(text)
        drawn("EXPORT t.csv")
    assert [Path(name).read_text() for name in ("t.old.csv", "t.old2.csv")] == ["first", "second"]


def test_a_workbook_of_trials_is_kept_though_the_same_library_wrote_it(drawn):
    pd.DataFrame({"PREY": [2], "EATEN": [1]}).to_excel("t.xlsx", sheet_name="DATA", index=False)
    drawn("EXPORT t.xlsx")
    assert pd.read_excel("t.old.xlsx")["EATEN"].tolist() == [1]


@pytest.mark.slow
def test_every_table_is_known_as_ours_from_another_graph(drawn):
    other, fit = Shell(), f"FIT {quote(str(SAMPLES / 'simulated-1.csv'))} MODEL=TYPE2 BOOT=0"
    lines = ["PRESET BEDDINGTON", "S NGEN = 9", "S NGRID = 4", "S NRUNS = 30", "RUN 5", "BOUNDARY"]
    other(*lines, "EQUILIBRIUM", "ISOCLINES", "UNCERTAIN RMAX 1 2")
    for line in ("LEGEND", "RISK", "SWEEP RMAX 1 1.2 2", "TRIAL 1", fit):
        other(line)
        for name in table_names(other.session.graph):
            other(f"EXPORT t.csv {name}")
            drawn("EXPORT t.csv")
            assert not drawn.warnings, name


@pytest.mark.parametrize("answer", ["YES", "NO", "", "DISPLAY SA"])
def test_a_person_is_asked(drawn, answer):
    Path("t.csv").write_text("trials")
    drawn.console.interactive = True
    drawn("EXPORT t.csv")
    assert "Replace it?" in drawn.session.dialogs.question.prompt()
    drawn(answer)
    assert (Path("t.csv").read_text() == "trials") == (answer != "YES")
    assert not drawn.session.dialogs.question


def test_output_leaves_no_graph_in_a_users_own_parameter_file(drawn):
    Path("kept.par").write_text("SET AD = 0.1\n")
    drawn("STORE", "OUTPUT kept 1")
    assert Path("kept.old.par").read_text() == "SET AD = 0.1\n" and "kept.old.par" in drawn.warnings
    Path("kept.par").write_text("* my note\n" + Path("kept.par").read_text())
    drawn("OUTPUT kept 1")
    assert not drawn.warnings and Path("kept.par").read_text().count("STORE") == 2


def test_what_a_script_puts_in_last_outlives_stop(drawn):
    drawn("STORE mine", "OUTPUT -LAST 1", "RUN 2")
    drawn.console.interactive = True
    assert "another name" in drawn.refuses("OUTPUT -LAST 1")
    for _ in range(2):
        keep_last_graph(drawn.session)
    assert read_archive("-LAST.old")[0].title == "mine" and not Path("plots/-LAST.old2").exists()


def test_a_workbook_that_cannot_be_written_gets_one_line():
    resource = pytest.importorskip("resource")
    status, _, err = program(
        typed="SET MODEL = TYPE2\nSET NPTS = 900\nRUN 1\nEXPORT t.xlsx\n",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
    )
    assert status == 1 and "cannot write t.xlsx" in err and len(err.splitlines()) == 1
