"""FIT against published fits of real trials.

The data are not ours to distribute. Point CRAWLING_TRIALS at a folder that holds them, or these
tests are skipped. docs/fitting.md names their sources.
"""

import os
from pathlib import Path

import pytest
from conftest import ROOT
from pytest import approx

from crawling import fit
from crawling.basics.text import quote

FOLDER = Path(os.environ.get("CRAWLING_TRIALS", ROOT.parent / "shared" / "trials")).absolute()
pytestmark = pytest.mark.skipif(not FOLDER.is_dir(), reason="the published trials are not here")
GAMMARUS, BYTHOTREPHES = {"time": 40, "unit": "h"}, {"time": 12, "unit": "h"}


def digits_shown(text):
    places = len(text.partition(".")[2])
    return approx(float(text), rel=1e-3, abs=0.5 * 10.0**-places if places else 0)


@pytest.mark.parametrize(
    ("file", "keys", "estimates", "errors", "loglik"),
    [
        (
            "gammarus.csv",
            GAMMARUS | {"where": "spp=G.d.celticus"},
            "1.41773 0.233824",
            "0.208 0.0176",
            -249.0639,
        ),
        (
            "gammarus.csv",
            GAMMARUS | {"where": "spp=G.pulex"},
            "1.47760 0.142687",
            "0.175 0.0113",
            -291.5765,
        ),
        ("bythotrephes.csv", BYTHOTREPHES, "2.502 0.0143", "0.329 0.0076", -130.0366),
        (
            "bythotrephes.csv",
            BYTHOTREPHES | {"model": "TYPE3"},
            "1.0612 0.05752 1.794",
            "",
            -120.8868,
        ),
        ("bythotrephes.csv", BYTHOTREPHES | {"where": "size=medium"}, "1.979 0", "", -39.0461),
        ("ReedfrogFuncresp.tab", {"time": 14, "pred": 3}, "0.01697 0.809", "", -46.8652),
        ("Long_2012.csv", {"unit": "h"}, "13.6727 0.00811116", "", -103.1990),
        ("Medoc_2013.csv", {"unit": "h", "replaced": True}, "0.743544 0.236937", "", -118.7878),
    ],
)
def test_reference_fits(file, keys, estimates, errors, loglik):
    found = fit(FOLDER / file, **{"model": "TYPE2", "boot": 0, "dispersion": "NONE"} | keys)
    assert found.loglik == approx(loglik, abs=1e-3)
    assert list(found.estimates.values()) == [digits_shown(each) for each in estimates.split()]
    for error, expected in zip(found.errors.values(), errors.split(), strict=False):
        assert error == approx(float(expected), rel=0.005)


def test_type_tests_comparison_intervals_and_dispersion(shell):
    text = shell(
        f"FIT {quote(str(FOLDER / 'gammarus.csv'))} TIME=40 UNIT=h MODEL=TYPE2 BY=spp DISPERSION=NONE"
    )
    for figure in (
        "type II (slope -0.08591, z -13.22",
        "0.825",
        "-0.0911",
        "1.3e-05",
        "2.35",
        "3.17",
    ):
        assert figure in text
    table = shell.table()
    assert [*table["LOWER"][:2], *table["UPPER"][:2]] == approx(
        [0.94, 0.182, 2.29, 0.286], rel=0.06
    )
    text = fit(FOLDER / "bythotrephes.csv", boot=0, dispersion="NONE", **BYTHOTREPHES).report
    assert "type III (linear 0.3646" in text and "square -0.02066" in text
