"""The public Python names, which every later release must keep."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import ROOT
from matplotlib.figure import Figure
from pytest import approx

import crawling

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")  # the cautions of the sample's fit

FIRST_RELEASE = """CrawlingError Fit Graph ScriptRun StableRegion Trajectory fit read_archive
    response run_script stable_region trajectory"""
TRIALS = ROOT / "plots" / "simulated-trials.csv"


def test_the_public_names_are_kept_and_documented():
    assert set(FIRST_RELEASE.split()) <= set(crawling.__all__)
    manual = (ROOT / "docs" / "reference" / "python.md").read_text(encoding="utf-8")
    for name in crawling.__all__:
        assert getattr(crawling, name).__doc__ and f"`{name}" in manual


def test_response_keeps_the_shape_of_its_densities():
    assert crawling.response([[1, 5], [10, 50]]) == approx(
        np.array([[3.021834, 13.02778], [21.07465, 31.54485]])
    )
    assert crawling.response([]).shape == (0,)


@pytest.mark.parametrize(
    ("density", "inputs"),
    [
        (-1, {}),
        (np.nan, {}),
        (1, {"AD": -1}),
        (1, {"ADD": 1}),
        (1, {"AD": None}),
        (1, {"AD": [1, 2]}),
        (1, {"AD": np.nan}),
        (1, {"AD": 1j}),
        (1, {"AD": 10**400}),
        (1, {"ANOBOX": []}),
        (1, {"preset": None}),
        ("abc", {}),
        (None, {}),
        ([[1, 2], [3]], {}),
    ],
)
def test_bad_input_raises_the_one_error(density, inputs):
    with pytest.raises(crawling.CrawlingError):
        crawling.response(density, **inputs)


def test_an_unused_input_warns():
    with pytest.warns(UserWarning, match="ignores SA"):
        crawling.response(1, sa=1)


def test_results_carry_arrays_and_figures(capsys):
    region = crawling.stable_region(NGRID=4, ANOBOX=(2, 6), PBOX=np.array([0, 0.04]))
    assert region.prey.tolist() == [2.5, 3.5, 4.5, 5.5] and region.basin == 0.25
    assert (region.fates[0] == "BOTH").all() and isinstance(region.figure(), Figure)
    fitted = crawling.fit(ROOT / "plots" / "simulated-trials.csv", boot=0)
    assert fitted.inputs == {"MODEL": fitted.model, **fitted.estimates}
    assert crawling.trajectory(**fitted.inputs).figure()._repr_png_().startswith(b"\x89PNG")
    assert capsys.readouterr() == ("", "") and not list(Path().iterdir())


def test_run_script():
    run = crawling.run_script("SET NPTS = 3\nRUN 1\nD AD\nSTOP\nnonsense")
    assert "AD = 0.05013" in run.output and run.value("XPT").tolist() == [0, 25, 50]
    assert run.value("V").shape == (2, 2) and run.value("MODEL") == "HOLLING"
    assert crawling.run_script(run.graph.script).value("A") == run.value("A")
    with pytest.raises(crawling.CrawlingError, match=":2: no command"):
        crawling.run_script(["", "nonsense"])


def test_inputs_may_be_text_as_in_a_script():
    typed = crawling.response(10, AD="5.013D-2", LEARN="yes", ANOBOX="0, 20", **{"PBOX(2)": 1})
    assert typed == approx(18.05471)
    assert crawling.response(10, METHOD=1973) == approx(19.8, abs=0.05)


def test_inputs_may_be_a_series():
    held = pd.Series({"TH": 0.02})
    fitted = crawling.fit(TRIALS, inputs=held, model="TYPE2", free="SA", boot=0)
    assert fitted.inputs["TH"] == 0.02


@pytest.mark.parametrize(
    "call",
    [
        lambda: crawling.fit(TRIALS, inputs=[1, 2]),
        lambda: crawling.run_script(5),
        lambda: crawling.run_script([5]),
        lambda: crawling.run_script([], plots=5),
        lambda: crawling.run_script([]).figure(),
        lambda: crawling.read_archive(None),
        lambda: crawling.trajectory(NGEN=1).table("nonsense"),
    ],
)
def test_arguments_of_the_wrong_kind_raise_the_one_error(call):
    with pytest.raises(crawling.CrawlingError):
        call()


def test_a_tilde_is_the_home_folder(tmp_path, monkeypatch):
    home = tmp_path / "home"
    home.mkdir()
    monkeypatch.setenv("HOME", str(home))
    (home / "t.csv").write_bytes(TRIALS.read_bytes())
    assert crawling.fit("~/t.csv", model="TYPE2", boot=0).model == "TYPE2"
    crawling.run_script(["SET NPTS = 2", "RUN 1", "STORE"], plots="~/pl")
    assert len(crawling.read_archive("~/pl/-PLOT")) == 1 and not Path("~").exists()
