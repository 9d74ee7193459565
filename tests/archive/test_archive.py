"""Stored graphs: replay, recomputation, and not losing them."""

import errno
import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from conftest import ROOT, Shell, program
from pytest import approx

from crawling import read_archive, run_script
from crawling.basics.text import quote

PLOT, PLTPAR = Path("plots/-PLOT"), Path("plots/-PLTPAR")
SAMPLES = ROOT / "tests" / "samples"
SESSIONS = {
    "family": "RUN 1|SET AK = INF|SET MODEL = SSS|RUN 1 ADD|SET ANOMAX = 3|RUN 1 REFINE",
    "changed": "BREAK 0|BREAK 20|RUN 5|S DICHL = 1|C|S MODEL = TYPE2|S P = 0.001|C|RUN 5 ADD",
    "cancelled": "BREAK 3|BREAK 9|RUN 2|SET P = 0.1|C|SET AD = 1|CANCEL|PRESET MANTID|RUN 2 ADD",
    "still paused": "BREAK 5|RUN 5|SET SPR = 1",
    "new range": "BREAK 50|RUN 3|SET PMAX = 0.1|SET NPTS = 7|SET YVAR = A|C|RUN 3 ADD",
    "region": "RUN 5|SET NGRID = 30|BOUNDARY NEW|SET DIAP = 0.1|EQUILIBRIUM|RUN 5 ADD",
    "sweep": "SET NGRID = 5|SET NGEN = 10|SWEEP SPR 0.003 0.005 3",
    "arrays": "S MODEL=MARTEN|S V(3,3) = 1|DRAW X V(1,ALL)|S V(3,3) = 0|S NMODE = 3|DRAW X ADD",
    "infinite": "SET YVAR = TS|RUN 1",
    "fit": f"FIT {quote(str(ROOT / 'plots' / 'simulated-trials.csv'))} UNIT=h BOOT=50 MODEL=TYPE2",
}


@pytest.mark.parametrize("name", SESSIONS)
@pytest.mark.slow
def test_the_companion_recomputes_a_graph_exactly_and_plot_replays_it(shell, name):
    shell(*SESSIONS[name].split("|"), "STORE", "EXPORT first.csv")
    other = Shell("elsewhere").set(HK=2, NPTS=4)
    other(f"SOURCE {PLTPAR}")
    assert Path("elsewhere/-PLOT").read_bytes() == PLOT.read_bytes()
    PLTPAR.unlink()
    Shell()("PLOT 1", "EXPORT second.csv", "EXPORT second.png")
    assert Path("second.csv").read_bytes() == Path("first.csv").read_bytes()


def test_running_the_companion_in_place_doubles_nothing(shell):
    shell("RUN 1", "STORE a", "RUN 2", "STORE b")
    before = PLOT.read_bytes(), PLTPAR.read_bytes()
    shell("SOURCE -PLTPAR")
    assert (PLOT.read_bytes(), PLTPAR.read_bytes()) == before
    PLOT.unlink()
    shell("SOURCE -PLTPAR")
    assert (PLOT.read_bytes(), PLTPAR.read_bytes()) == before


def test_output_and_adding_to_a_replayed_graph(shell):
    shell("RUN 1", "STORE a", "RUN 2", "STORE b", "RUN 5", "STORE c", "RUN WEBB:EDPLOT")
    shell(
        "OUTPUT kept 2...3",
        "OUTPUT kept 1",
        "INPUT kept",
        "PLOT 3",
        "S VR = 1",
        "RUN 1 ADD",
        "STORE",
    )
    assert [graph.title for graph in read_archive("kept")] == ["b", "c", "a"]
    assert Path("kept.par").read_text().count("STORE") == 3
    assert read_archive(PLOT)[-1].table()["CURVE"].max() == 2
    assert "holds 3 graphs" in shell.refuses("PLOT 4")
    shell("$RUN *PLOTQ PAR=kept", "L S")
    assert b"/Count 3" in Path("kept.pdf").read_bytes()


@pytest.mark.parametrize(
    "title",
    ["$5 or $6", 'it\'s "so" # so', "a\nSTOP\r\n", "Médoc\u2028x", "\\n\x1b[2J", " ", 'J"a"'],
)
def test_titles_stay_text(shell, title):
    assert "\x1b" not in shell("RUN 1", f"STORE {quote(title)}", "GRAPHS")
    assert len(PLOT.read_text(encoding="utf-8").splitlines()) == 1
    run_script(PLTPAR, plots="again")
    assert read_archive(PLOT)[0].title == read_archive("again/-PLOT")[0].title == title


def test_a_torn_or_damaged_line_is_skipped_and_store_still_works(shell):
    shell("RUN 1", "STORE a", "STORE b", "STORE c")
    a, b, c = PLOT.read_bytes().splitlines(keepends=True)
    PLOT.write_bytes(a + b.replace(b'"curves"', b'"cu\xff"') + c + a[:300])
    shell("STORE d")
    assert "lines 2, 4 are damaged" in shell.warnings
    with pytest.warns(UserWarning, match="damaged"):
        assert [graph.title for graph in read_archive(PLOT)] == ["a", "c", "d"]


def test_a_companion_that_a_kill_cut_short_is_mended(shell):
    shell("RUN 1", "STORE a", "RUN 2", "STORE b")
    os.truncate(PLTPAR, PLTPAR.stat().st_size - 200)
    shell("STORE c")
    run_script(PLTPAR, plots="again")
    assert Path("again/-PLOT").read_bytes() == PLOT.read_bytes()


def test_a_full_disk_loses_nothing(shell):
    resource = pytest.importorskip("resource")
    shell("RUN 1", "STORE a")
    before = PLOT.read_bytes()
    size = len(before) + 100
    status, _, err = program(
        "-c",
        "RUN 2",
        "-c",
        "STORE",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)),
    )
    assert status == 1 and "cannot write" in err and PLOT.read_bytes() == before


@pytest.mark.parametrize("line", ["SAVE old.csv", "EXPORT old.csv"])
def test_a_failed_write_leaves_the_old_file(shell, monkeypatch, line):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    Path("old.csv").write_text("old")
    shell("RUN 1")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in shell.refuses(line)
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


@pytest.mark.slow
def test_several_programs_may_store_at_once():
    def store(name):
        return program(
            typed="SET NPTS = 3\nRUN 1\n" + "".join(f"STORE {name}{n}\n" for n in range(25))
        )

    with ThreadPoolExecutor() as pool:
        assert [run[0] for run in pool.map(store, "abc")] == [0] * 3
    assert len({graph.title for graph in read_archive(PLOT)}) == 75
    run_script(PLTPAR, plots="again")
    assert Path("again/-PLOT").read_bytes() == PLOT.read_bytes()


def test_a_newer_format_is_refused_by_name_and_left_alone(shell):
    shell("RUN 1", "STORE")
    PLOT.write_text(newer := json.dumps({"format": 4, "version": "9.0"}) + "\n")
    for line in ("STORE", "GRAPHS", "PLOT 1", "INPUT -PLOT"):
        assert "newer format 4, from crawling 9.0" in shell.refuses(line)
    assert PLOT.read_text() == newer


def test_stored_work_and_other_files_are_not_overwritten(shell):
    Path("notes").write_text("my notes\n")
    shell("RUN 1", "STORE", "OUTPUT kept.csv 1")
    for line in ("SAVE -PLOT", "SAVE plots/-PLTPAR", "EXPORT kept.csv", "SAVE kept.csv.par"):
        assert "would be lost" in shell.refuses(line)
    assert "not an archive" in shell.refuses("OUTPUT notes 1")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_archive_that_an_editor_has_saved(shell, encoding):
    shell("RUN 1", "STORE é")
    for path in (PLOT, PLTPAR):
        path.write_text(path.read_text(encoding="utf-8"), encoding=encoding, newline="\r\n")
    shell("STORE b")
    run_script(PLTPAR, plots="again")
    for path in (PLOT, "again/-PLOT"):
        assert [graph.title for graph in read_archive(path)] == ["é", "b"]


@pytest.mark.filterwarnings("ignore:.*ignores")
def test_format_1_opens_whole_and_its_scripts_still_run(shell):
    """The samples were written by version 1.0.0. Never rewrite them."""
    shutil.copy(SAMPLES / "simulated-1.csv", ".")
    stored = read_archive(SAMPLES / "format-1")
    assert len(stored) == 5 and stored[0].table()["A"][1] == approx(21.07465)
    run_script(SAMPLES / "format-1.par")
    for old, new in zip(stored, read_archive(PLOT), strict=True):
        assert old.title == new.title and old.figure().axes
        for name, column in old.table().items():
            expected = (
                approx(column, rel=1e-4, nan_ok=True) if column.dtype == float else column.tolist()
            )
            assert new.table()[name].tolist() == expected
    assert run_script(SAMPLES / "saved-1.txt").value("V(2,2)") == 3
