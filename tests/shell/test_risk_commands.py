"""UNCERTAIN, RISK, the cautions after FIT, and Python's risk. The trials are simulated."""

import pickle
import shutil
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, Shell
from pytest import approx

import crawling
from crawling.basics.errors import InterruptError
from crawling.shell.commands.risk import risk

FIT = "FIT trials.csv ARENA=0.5 BOOT=40"
SMALL = ("SET NRUNS = 200", "SET NGEN = 20", "SET STEP = 0.1")


@pytest.fixture(autouse=True)
def trials(own_folder):
    shutil.copy(ROOT / "plots" / "simulated-trials.csv", "trials.csv")


def test_ranges_are_listed_saved_dropped_and_cleared(shell):
    shell("UNCERTAIN spr 0.005 0.003", "uncertain ano 1 10 log", "UNCERTAIN W 1 2")
    shell("UNCERTAIN W OFF", "SAVE kept.txt", "PRESET MANTID")
    assert "No input is uncertain" in shell("UNCERTAIN")
    lines = shell("SOURCE kept.txt", "UNCERTAIN").splitlines()
    commands = [line.partition("  #")[0] for line in lines]
    assert commands == ["UNCERTAIN SPR 0.003 0.005", "UNCERTAIN TANO 1 10 LOG"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("UNCERTAIN SPR", "usage"),
        ("UNCERTAIN SPR 1 2 3", "usage"),
        ("UNCERTAIN SPRR 1 2", "did you mean SPR"),
        ("UNCERTAIN SPR 1 1", "different"),
        ("UNCERTAIN AK 1 INF", "finite"),
        ("UNCERTAIN SPR 0 1 LOG", "above 0"),
        ("UNCERTAIN DIAP 0 2", "from 0 to 1"),
        ("UNCERTAIN PVULN -1 0.5", "every value"),
        ("UNCERTAIN BASIN 0 1", "result"),
        ("UNCERTAIN NGEN 1 5", "choice or a count"),
        ("UNCERTAIN LEARN 0 1", "choice or a count"),
        ("UNCERTAIN STEP 0.1 0.2", "property of the prey"),
        ("UNCERTAIN V 1 2", "one element"),
        ("UNCERTAIN SPR OFF", "no range"),
        ("RISK 5", "usage"),
        ("RISK FIT", "FIT some trials first"),
    ],
)
def test_refusals(shell, line, cause):
    assert cause in shell.refuses(line) and not shell.session.block.uncertain


def test_too_much_work_and_no_resamples_are_refused(shell):
    shell("FIT trials.csv MODEL=TYPE2 BOOT=0")
    assert "without BOOT=0" in shell.refuses("RISK FIT")
    assert "at most" in shell.set(NRUNS=100_000, NGEN=1001).refuses("RISK")


def test_ranges_that_are_not_used_are_named(shell):
    shell(*SMALL, "UNCERTAIN W 1 2", "UNCERTAIN SA 1 2", f"{FIT} MODEL=TYPE2", "SET TH = 1")
    shell("RISK FIT")
    for warning in ("ignores W", "SA is drawn from the fit", "takes TH from the fit"):
        assert warning in shell.warnings


@pytest.mark.slow
def test_an_element_of_an_array_may_be_uncertain(shell):
    shell("SET MODEL = MARTEN", "SET NRUNS = 3", "SET NGEN = 1", "UNCERTAIN V(1,1) 6 9", "RISK")
    drawn, band = shell.table("HISTORIES")["V(1,1)"], shell.table()
    shell(f"SET V(1,1) = {np.median(drawn)}", "UNCERTAIN V(1,1) OFF", "RISK")
    assert band["PMID"][1] == approx(shell.table()["PMID"][1], rel=0.01)
    assert band["PLOW"][1] < band["PHIGH"][1]


def test_the_tables_agree_with_persist(shell):
    shell(*SMALL, "SET NOISE = 0.1", "UNCERTAIN SPR 0.002 0.006", "RISK")
    persist, by_time, histories = shell.value("PERSIST"), shell.table(), shell.table("HISTORIES")
    assert 0 < persist < 1 and persist == approx(np.mean(histories["FATE"] == "BOTH"))
    assert by_time["PERSIST"][[0, -1]] == approx([1, persist])
    assert sum(by_time[name] for name in ("PERSIST", "PREYLOST", "PLOST")) == approx(1)
    assert by_time["PERSIST"][10] == approx(1 - np.mean(histories["GEN"] <= 10))
    assert shell.value("SPR") == 0.0036


def test_risk_fit_draws_models_by_weight_and_whole_resamples(shell):
    shell(FIT, "SET NGEN = 1", "SET NRUNS = 4000", "RISK FIT")
    histories = shell.table("HISTORIES")
    for contender in shell.session.block.fit.contenders[:4]:
        own = histories["MODEL"] == contender.name
        assert own.mean() == approx(contender.weight, abs=0.025)
        drawn = np.column_stack([histories[label][own] for label in contender.free])
        assert {*map(tuple, drawn)} <= {*map(tuple, contender.resamples())}


@pytest.mark.slow
def test_each_history_of_risk_fit_is_the_run_of_its_own_model():
    fit = crawling.fit("trials.csv", arena=0.5, boot=40)
    histories = crawling.risk(fit, NRUNS=12, NGEN=15).table("HISTORIES")
    free = {each.name: each for each in fit._last.contenders}
    for row, name in enumerate(histories["MODEL"]):
        drawn = {label: histories[label][row] for label in free[name].free}
        alone = crawling.risk(**free[name].inputs | drawn, NGEN=15).table("HISTORIES")
        assert alone["GEN"][0] == approx(histories["GEN"][row], nan_ok=True)
    assert len(set(histories["MODEL"])) > 1 and len(set(histories["FATE"])) > 1


@pytest.mark.parametrize(
    "lines",
    [
        ["SET SEED = 7", "UNCERTAIN NOISE 0 0.3", "UNCERTAIN SPR 0.002 0.008 LOG", "RISK"],
        ["SET SA = 9", FIT, "SET INTERFERE = CROWLEY", "UNCERTAIN CI 0 50", "RISK FIT"],
    ],
)
def test_the_companion_recomputes_it_exactly(shell, lines):
    shell(*SMALL, *lines, "STORE")
    Shell("elsewhere")("UNCERTAIN TAG 1 2", "SOURCE plots/-PLTPAR")
    assert Path("elsewhere/-PLOT").read_bytes() == Path("plots/-PLOT").read_bytes()


def test_ctrl_c_changes_nothing(shell):
    shell("SET NOISE = 0.1")
    shell.session.attention.asked = True
    with pytest.raises(InterruptError):
        risk(shell.session, "")
    assert "PERSIST" not in shell.session.block.results and shell.session.graph is None


def test_a_fit_invents_no_demography(shell):
    before = shell("DISPLAY SPR TANO P XMIN OPTNO")
    printed = shell(FIT)
    assert "SET " not in printed and shell("DISPLAY SPR TANO P XMIN OPTNO") == before
    assert "DEMOGRAPHY or CALIBRATE" in printed.splitlines()[-1]


@pytest.mark.slow
def test_cautions_last_while_the_block_holds_the_fit(shell):
    shell(*SMALL, "SET NGRID = 4", FIT)
    analyses = ("BOUNDARY", "EQUILIBRIUM", "ISOCLINES", "ATTRACTOR", "RISK")
    for line in ("RUN 5", *analyses, "SWEEP SPR 0.003 0.004 2", "MAP SPR 0.003 0.004 AK 1 2 2"):
        printed = shell(line)
        assert printed.count("Caution") == 4 and "toss-up" in printed and "4 to 128" in printed
    assert "toss-up" not in shell("RISK FIT")
    assert "Caution" not in shell("SET MODEL = HOLLING", "RUN 5")
    assert "Caution" not in shell("PRESET MANTID", "SET MODEL = TYPE3", "RUN 5")


def test_python_gives_what_the_command_gives(shell):
    fit = pickle.loads(pickle.dumps(crawling.fit("trials.csv", arena=0.5, boot=40, model="TYPE2")))
    ranges = {"spr": (0.002, 0.006, "LOG"), "TAG": [20, 40]}
    with pytest.warns(UserWarning, match="Caution"):
        found = crawling.risk(fit, uncertain=ranges, NRUNS=200, NGEN=20, STEP=0.1)
    shell(*SMALL, f"{FIT} MODEL=TYPE2", "UNCERTAIN SPR 0.002 0.006 LOG", "UNCERTAIN TAG 20 40")
    assert shell("RISK FIT") == pickle.loads(pickle.dumps(found)).report
    assert found.persist == approx(shell.value("PERSIST")) == found.models["TYPE2"]
    assert found.interval[0] < found.persist < found.interval[1]
    assert next(iter(found.importance)) == "SPR"


@pytest.mark.parametrize(
    "arguments",
    [
        {"fit": "trials.csv"},
        {"uncertain": [("SPR", 1, 2)]},
        {"uncertain": {"SPR": 1}},
        {"uncertain": {"SPR": (1, 2, "EVEN")}},
        {"uncertain": {"SPR": (1, float("nan"))}},
    ],
)
def test_bad_arguments_in_python(arguments):
    with pytest.raises(crawling.CrawlingError):
        crawling.risk(**arguments)
