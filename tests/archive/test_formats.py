"""What the format keeps, living with older ones, and lines that other people wrote."""

import json
import os
import shutil
import stat
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, Shell
from filelock import FileLock

from crawling import read_archive
from crawling.archive import lock, store
from crawling.archive.record import DamagedError, decode, encode
from crawling.archive.script import script
from crawling.basics.errors import InterruptError
from crawling.basics.text import quote
from crawling.common.variables import INPUTS
from crawling.shell.commands import split_command

PLOT, PLTPAR = Path("plots/-PLOT"), Path("plots/-PLTPAR")
SAMPLES = ROOT / "tests" / "samples"
SESSIONS = {
    "edited": "RUN 1|RUN 1 ADD|S TH = 1|RUN 1 ADD|LABEL 1 'a # \"b\"'|LABEL 3 ''|REMOVE 1"
    "|AXIS X LOG 0.1 30|AXIS Y LINEAR|LABEL Y \\i{x}|LEGEND OFF|RUN 1 ADD",
    "time": "VIEW TIME|RUN 5|AXIS Y2 LOG|AXIS X 1 4|LABEL Y flies|LABEL X year|RUN 5 ADD",
    "time, no x": "RUN 5|VIEW TIME|AXIS Y LOG",
    "back to phase": "VIEW BOTH|RUN 5|AXIS X2 0 3|VIEW PHASE|BOUNDARY|REMOVE 1",
    "no trajectory": "BOUNDARY|AXIS Y LOG|VIEW TIME",
    "risk": "UNCERTAIN SPR 0.003 0.004 LOG|UNCERTAIN TH 0.01 0.03|S NRUNS = 9|RISK|AXIS Y2 LINEAR",
    "formula": "S MODEL = OWN|S FORMULA = 'K1*N/(1 + N)'|BREAK 2|RUN 1|S FORMULA = 'N / 2'|C",
    "trial": "BREAK 2|TRIAL 3|S TANO = 9|C|AXIS Y LOG|S MODEL = HOLLING|TRIAL 2 ARENA=1 ADD",
}


@pytest.mark.parametrize("name", SESSIONS)
def test_the_companion_recomputes_the_view_axes_labels_and_removals(shell, name):
    shell("PRESET MAY")
    shell.set(MODEL="TYPE2", NPTS=5, NGEN=6, NGRID=4)(*SESSIONS[name].split("|"), "STORE")
    Shell("elsewhere")("VIEW BOTH", f"SOURCE {PLTPAR}")
    assert Path("elsewhere/-PLOT").read_bytes() == PLOT.read_bytes()
    assert encode(decode(PLOT.read_bytes())) == PLOT.read_bytes()


@pytest.mark.filterwarnings("ignore:.*ignores")
@pytest.mark.parametrize("sample", ["format-1", "format-2", "format-3"])
def test_a_sample_is_recomputed_without_doubling_and_added_to_without_rewriting(shell, sample):
    """Each sample was written by the version that brought in its format. Never rewrite one."""
    PLOT.parent.mkdir()
    shutil.copyfile(SAMPLES / sample, PLOT)
    shutil.copyfile(SAMPLES / f"{sample}.par", PLTPAR)
    for table in SAMPLES.glob("*.csv"):
        shutil.copy(table, ".")
    before, count = PLOT.read_bytes(), len(read_archive(PLOT))
    assert shell("SOURCE -PLTPAR").count("it is the same") == count
    assert PLOT.read_bytes() == before
    shell("PLOT 2", "VIEW BOTH", "STORE")
    assert PLOT.read_bytes().startswith(before) and len(read_archive(PLOT)) == count + 1


@pytest.mark.parametrize("sample", sorted(SAMPLES.glob("saved-*")), ids=lambda path: path.stem)
def test_saving_a_sample_of_saved_inputs_again_loses_no_line(shell, sample):
    def commands(path):
        lines = path.read_text(encoding="utf-8").splitlines()
        return {line.split("#")[0].strip() for line in lines if not line.startswith("*")}

    shell(f"SOURCE {quote(str(sample))}", "SAVE again")
    assert commands(sample) <= commands(Path("again"))


def test_a_recomputed_graph_with_other_numbers_is_reported_and_one_with_other_inputs_stored(shell):
    shell("SET MODEL = TYPE1", "SET SA = 3", "SET NPTS = 2", "RUN 1", "STORE")
    PLOT.write_text(PLOT.read_text(encoding="utf-8").replace("150.0", "151.0"), encoding="utf-8")
    assert "differ" in shell("SOURCE -PLTPAR") and len(read_archive(PLOT)) == 1
    PLTPAR.write_text(
        PLTPAR.read_text(encoding="utf-8").replace("SA = 3", "SA = 4"), encoding="utf-8"
    )
    assert "Stored as graph 2" in shell("SOURCE -PLTPAR")


@pytest.fixture
def record(shell):
    shell("SET NPTS = 2", "RUN 1")
    return json.loads(encode(shell.session.graph))


@pytest.mark.parametrize(
    "step",
    [
        *({"command": line} for line in ("MTS", "SAVE x", "RUN *PLOTQ PAR=x B S", "RUN CRAWLING")),
        *({"command": line} for line in ("RUN 1\nMTS", "FIT a\rMTS", "FIT a\u2028MTS", "MAPS")),
        {"inputs": {"SA = 1\nMTS\nSET SA": 1}},
        {"uncertain": {"SA OFF\nMTS": {"low": 1, "high": 2, "log": False}}},
    ],
)
def test_a_line_that_would_put_another_command_in_a_companion_is_damaged(record, step):
    record["steps"][0] |= step
    with pytest.raises(DamagedError):
        decode(json.dumps(record).encode())


def test_a_key_that_a_line_lacks_has_its_default_unless_it_was_garbled(record):
    del record["legend"]
    assert decode(json.dumps(record).encode()).legend is True
    with pytest.raises(DamagedError):
        decode(json.dumps(record | {"legemd": False}).encode())


def test_a_copy_keeps_the_version_of_numpy_that_computed_it(shell):
    shell("SET NPTS = 2", "RUN 1", "STORE")
    PLOT.write_bytes(PLOT.read_bytes().replace(f'"{np.__version__}"'.encode(), b'"1.0"'))
    shell("OUTPUT kept 1", f"INPUT {quote(str(SAMPLES / 'format-2'))}", "OUTPUT kept 1")
    lines = Path("kept").read_bytes().splitlines()
    assert [decode(line).steps[0].numpy for line in lines] == ["1.0", ""]


def test_every_input_can_be_stored(record):
    record["steps"][0]["inputs"] = dict.fromkeys(INPUTS, 1)
    assert decode(json.dumps(record).encode()).steps[0].inputs.keys() == INPUTS.keys()


def test_stored_text_stays_inside_its_own_line_of_a_companion(record):
    text = 'x"\nMTS\r\u2028'
    record["steps"][0]["inputs"]["FORMULA"] = record["curves"][0]["user_label"] = text
    record["axes"] = {"X": {"log": None, "limits": [], "label": text}}
    lines = "\n".join(script(decode(json.dumps(record).encode()))).splitlines()
    assert {split_command(line)[0] for line in lines} == {"PRESET", "SET", "RUN", "LABEL"}


@pytest.mark.parametrize("numbers", ["1...3", "1-3", "1 3", "1 - 3", "1–3"])
def test_output_takes_a_range_however_it_is_written(shell, numbers):
    shell("SET NPTS = 2", "RUN 1", "STORE a", "STORE b", "STORE c", f"OUTPUT kept {numbers}")
    assert [graph.title for graph in read_archive("kept")] == ["a", "b", "c"]


def test_plot_says_why_a_graph_just_stored_is_not_in_the_input_archive(shell):
    shell("SET NPTS = 2", "RUN 1", "STORE", "OUTPUT -LAST 1", "INPUT -LAST", "STORE")
    assert "INPUT -PLOT" in shell.refuses("PLOT 2")


def test_a_lock_file_shuts_no_other_account_out(shell, monkeypatch):
    shell("SET NPTS = 2", "RUN 1", "STORE")
    lock_file = PLOT.with_name(".-PLOT.lock")
    assert not lock_file.exists() or stat.S_IMODE(lock_file.stat().st_mode) == 0o666

    def refuse(*arguments, **keywords):
        raise PermissionError(13, os.strerror(13))

    monkeypatch.setattr("filelock.FileLock", refuse)
    assert "graph 2" in shell("STORE")
    monkeypatch.setattr(lock, "LOCK_WAIT", 0.05)
    with lock.locked(PLOT):
        assert "another program" in shell.refuses("STORE")
    monkeypatch.setattr(lock, "_lock_folder", lambda folder, held: False)
    assert ".-PLOT.lock" in shell.refuses("STORE")


def test_ctrl_c_ends_the_wait_for_a_lock_file(shell):
    shell("SET NPTS = 2", "RUN 1", "STORE")
    with FileLock(PLOT.with_name(".-PLOT.lock")):
        shell.session.attention.asked = True
        with pytest.raises(InterruptError):
            shell("STORE")


def test_storing_in_two_archives_in_turn_checks_each_line_once(shell, monkeypatch):
    checked = []
    monkeypatch.setattr(store, "decode", lambda line: checked.append(line) or decode(line))
    shell("SET NPTS = 2", "RUN 1", *["STORE", "OUTPUT kept 1"] * 5, "GRAPHS")
    assert len(checked) == 10
