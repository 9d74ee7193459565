"""The public Python names, which every later release must keep."""

from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from matplotlib.figure import Figure
from pytest import approx

import crawling


def test_the_public_names_are_these_and_are_documented():
    names = "CrawlingError Fit Graph ScriptRun StableRegion Trajectory fit read_archive response"
    assert crawling.__all__ == [*names.split(), "run_script", "stable_region", "trajectory"]
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert all(
        getattr(crawling, name).__doc__ and f"`{name}" in manual for name in crawling.__all__
    )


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
