"""Tables in Python, and the files that companion scripts name."""

import hashlib
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from trials.helpers import EATEN, OFFERED, doubts, read, text_of, workbook

from crawling import CrawlingError
from crawling.trials.dataset import Doubt
from crawling.trials.read import read_trials
from crawling.trials.reading import Reading
from crawling.trials.source import file_source, source_of

TEXT = text_of("density:offered|eaten:eaten")


def read_table(table, **keys):
    return read_trials(source_of(table), Reading(**keys))


def check_of(data):
    return hashlib.sha256(data).hexdigest()[:16]


def test_a_table_reads_like_a_file():
    columns = {"Prey offered": OFFERED, "eaten": EATEN.astype(float), "hours": 6}
    frame = pd.DataFrame(columns)
    timed = frame.drop(columns="hours").assign(duration=pd.Timedelta(hours=6))
    for table in (columns, frame, frame.set_index("Prey offered"), frame.convert_dtypes(), timed):
        found = pickle.loads(pickle.dumps(read_table(table)))
        assert (found.trials.offered == OFFERED).all() and (found.trials.eaten == EATEN).all()
        assert found.trials.days == pytest.approx(0.25)


def test_gaps_and_groups_in_a_table():
    table = {"n0": [5, 6, 7, 8], "ne": [1, None, np.nan, pd.NA], "temp": [20.0] * 4}
    found = read_table(table, by=("temp",))
    assert list(found.groups) == ["20"] and found.account.omitted[0].lines == (2, 3, 4)


def test_what_pandas_summarises_reads_as_means():
    frame = pd.DataFrame({"density": OFFERED, "eaten": EATEN})
    trials = read_table(frame.groupby("density").agg(["mean", "sem", "count"])).trials
    assert (trials.reps == 2).all()
    assert trials.spread == pytest.approx(EATEN.reshape(5, 2).std(axis=1, ddof=1))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({"density": [5, 6], "eaten": [1]}, "'eaten' has 1 value"),
        ({"density": [], "eaten": []}, "no rows"),
        ({"density": np.ones((2, 2))}, "must be a list"),
        ({"density": [5], "eaten": ["x"]}, "table:1: eaten is 'x'"),
        ([1, 2], "not list"),
        (pd.Series([1, 2]), "not Series"),
        ("", "cannot be empty"),
    ],
)
def test_bad_tables(table, cause):
    with pytest.raises(CrawlingError, match=cause):
        read_table(table)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
@pytest.mark.parametrize(("then", "now"), [("\n", "\r\n"), ("\r\n", "\n"), ("\r", "\n")])
def test_a_fingerprint_survives_new_line_ends_and_nothing_else(encoding, then, now):
    text, path = "é\n" + TEXT, Path("t.csv")
    check = check_of(text.replace("\n", then).encode(encoding))
    path.write_bytes(text.replace("\n", now).encode(encoding))
    assert file_source(path, check).fingerprint == check
    path.write_bytes(text.replace("19", "18").encode(encoding))
    with pytest.raises(CrawlingError, match="has changed"):
        file_source(path, check)


def test_mixed_line_ends_may_be_made_alike():
    path = Path("t.csv")
    path.write_bytes(TEXT.replace("\n", "\r\n", 3).encode())
    assert file_source(path, check_of(path.read_bytes()))
    check = file_source(path).fingerprint
    path.write_bytes(TEXT.replace("\n", "\r\n").encode())
    assert file_source(path, check).fingerprint == check


@pytest.mark.parametrize("named", [r"C:\Users\Me\My data\t.csv", r"\\lab\data\t.csv", "gone/t.csv"])
def test_a_companion_finds_its_file_in_the_working_folder(shell, named):
    Path("t.csv").write_text(TEXT)
    line = f'FIT "{named}" MODEL=TYPE1 BOOT=0'
    assert "10 rows used" in shell(f"{line} CHECK={check_of(Path('t.csv').read_bytes())}")
    assert "cannot read" in shell.refuses(line)


def test_a_released_line_is_read_as_it_was_then():
    text = text_of("N0:offered|Ne:eaten|P0:present|ElapsedHrs:six")
    found = read(text, time="ElapsedHrs", check="0")
    assert found.trials.predator_days.tolist() == [6] * 10 and Doubt.UNUSED in doubts(found)
    assert read(text, check="0", reps=1).trials.predator_days.tolist() == [0.25] * 8
    assert read("density,eaten,se,n\n5,2.5,0.2,8", check="0").trials.reps == 1

    top = [["Prey", None, "Time (h)"], ["offered", "eaten"]]
    data = workbook([*top, [5, 2, 6], [5, 3, 6], [5, 1, 6]], merged=["A1:B1", "C1:C2", "A3:A4"])
    assert read(data, check="0").trials.predator_days.tolist() == [1, 1]


def test_a_released_line_stays_so_when_it_is_stored_again(shell):
    Path("t.csv").write_text(text_of("N0:offered|Ne:eaten|P0:present"))
    shell(f"FIT t.csv MODEL=TYPE1 BOOT=0 CHECK={check_of(Path('t.csv').read_bytes())}")
    assert "10 rows used" in shell(shell.session.graph.steps[0].command)


@pytest.mark.parametrize(
    ("columns", "keys"),
    [
        ("N0:offered|Ne:eaten|P0:present|ElapsedHrs:six", ""),
        ("start:offered|end:alive|duration:afternoon", "UNIT=min"),
        ("N:offered|mean:mean|se:spread|n:eight", "TIME=2"),
        ("density:offered|rep1:eaten|rep2:few", "EATEN=rep1,rep2"),
        ("density:offered|eaten:eaten|eaten:eaten|24:six", "TIME=#4"),
    ],
)
def test_a_new_line_names_its_columns_and_repeats_the_fit(shell, columns, keys):
    Path("t.csv").write_text(text_of(columns))
    shell(f"FIT t.csv MODEL=TYPE1 BOOT=0 {keys}")
    loglik, line = shell.value("LOGLIK"), shell.session.graph.steps[0].command
    assert all(f" {key}=" in line for key in ("PREY", "TIME", "UNIT", "PRED", "REPS", "CHECK"))
    shell(line)
    assert (shell.value("LOGLIK"), shell.session.graph.steps[0].command) == (loglik, line)
