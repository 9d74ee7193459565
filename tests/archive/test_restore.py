"""RESTORE: recomputing a stored graph, which anyone may have written."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, Shell

from crawling import read_archive

PLOT = Path("plots/-PLOT")
SAMPLES = ROOT / "tests" / "samples"


@pytest.fixture
def record():
    lines = "S MODEL = TYPE1|S SA = 3|S NPTS = 2|BREAK 1|RUN 1|S SA = 4|C|AXIS Y LOG|STORE mine"
    Shell()(*lines.split("|"))
    return json.loads(PLOT.read_bytes())


def test_it_brings_back_the_inputs_in_one_step_and_stores_nothing(shell, record):
    before = PLOT.read_bytes()
    shell("SET TH = 7", "SET PACE = 0.5")
    assert "it is the same" in shell("RESTORE 1")
    assert (shell.value("SA"), shell.value("PACE"), shell.session.graph.title) == (4, 0.5, "mine")
    assert shell.value("TH") != 7 and PLOT.read_bytes() == before
    shell("UNDO")
    assert shell.value("TH") == 7 and shell.session.graph is None


@pytest.mark.parametrize("version", [np.__version__, "1.26.0"])
def test_other_numbers_are_reported_with_any_other_version_of_numpy(shell, record, version):
    record["curves"][0]["columns"]["A"][1] += 1
    record["steps"][0]["numpy"] = version
    PLOT.write_text(json.dumps(record))
    said = shell("RESTORE 1")
    assert "differ" in said and ("NumPy 1.26.0" in said) == (version != np.__version__)


@pytest.mark.parametrize(
    "step",
    [
        *({"command": line} for line in ("SAVE x", "SOURCE x", "RUN 1 x.csv", "FIT missing.csv")),
        {"command": "EQUILIBRIUM", "stopped_at": 3, "inputs": {"NPTS": -1}},
        {"inputs": {"MODEL": "TYPE1\nSAVE x"}},
        {"inputs": {"NOSUCH": 1}},
    ],
)
def test_a_line_that_cannot_be_recomputed_changes_nothing(shell, record, step):
    record["steps"][0] |= step
    PLOT.write_text(json.dumps(record))
    shell("SET TH = 7")
    files = set(Path().rglob("*"))
    assert "graph 1" in shell.refuses("RESTORE 1")
    assert set(Path().rglob("*")) == files and not shell.session.breaks


@pytest.mark.slow
@pytest.mark.parametrize("sample", sorted(path.name for path in SAMPLES.glob("format-?")))
def test_every_sample_comes_out_again(shell, sample):
    for name in (sample, *(path.name for path in SAMPLES.glob("*.csv"))):
        shutil.copy(SAMPLES / name, ".")
    shell(f"INPUT {sample}")
    for number in range(1, len(read_archive(sample)) + 1):
        assert "it is the same" in shell(f"RESTORE {number}")


def test_an_isocline_is_the_same_with_a_point_fewer_but_not_when_it_has_moved(shell):
    shell("PRESET MAY", "ISOCLINES", "STORE")
    record = json.loads(PLOT.read_bytes())
    table = record["tables"]["ISOCLINES"]
    for cells in table.values():
        del cells[5]
    PLOT.write_text(json.dumps(record) + "\n", encoding="utf-8")
    assert "it is the same" in shell("RESTORE 1")
    table["P"] = [1.001 * each for each in table["P"]]
    PLOT.write_text(json.dumps(record) + "\n", encoding="utf-8")
    assert "differ" in shell("RESTORE 1")
