"""FIT against published fits of real trials.

The data are not ours to distribute. Point CRAWLING_TRIALS at a folder that holds them, or these
tests are skipped. docs/contributing/verification.md names their sources.
"""

import os
from pathlib import Path

import pytest
from conftest import ROOT
from pytest import approx

from crawling import compare, fit
from crawling.basics.text import quote

FOLDER = Path(os.environ.get("CRAWLING_TRIALS", ROOT.parent / "shared" / "trials")).absolute()
pytestmark = [
    pytest.mark.skipif(not FOLDER.is_dir(), reason="the published trials are not here"),
]

# The keys give each design. None names a column, as FIT must find those itself.
HOURS = {"unit": "h"}
GAMMARUS = {"path": FOLDER / "gammarus.csv", "time": 40, **HOURS}
CELTICUS = {**GAMMARUS, "where": "spp=G.d.celticus"}
PULEX = {**GAMMARUS, "where": "spp=G.pulex"}
BYTHOTREPHES = {"path": FOLDER / "bythotrephes.csv", "time": 12, **HOURS}
FROGS = {"path": FOLDER / "ReedfrogFuncresp.tab", "time": 14, "pred": 3}
LONG = {"path": FOLDER / "Long_2012.csv", **HOURS}
MEDOC = {"path": FOLDER / "Medoc_2013.csv", "replaced": True, **HOURS}
HOSSIE = {"path": FOLDER / "Hossie_2016_ev.csv", **HOURS}
MERTZ = {"path": FOLDER / "Mertz_1968.csv"}
CHONG = {"path": FOLDER / "Chong_2006.csv", "replaced": True, **HOURS}
CRICKET = {"path": FOLDER / "cricket_eggs.csv"}
GOBY = {"path": FOLDER / "goby_bloodworms.csv", "where": "treatment=low.c", **HOURS}
KFIR = {"path": FOLDER / "Kfir_1983.csv", **HOURS}
ARCHER = {"path": FOLDER / "Archer_2019.csv", "where": ["Setting=laboratory", "Year=2015"], **HOURS}
CUTHBERT = {
    "path": FOLDER / "Cuthbert_2020.csv",
    "where": ["Predator=Lepomis macrochirus", "PredSize=medium", "PreySize=small"],
    **HOURS,
}
FITTED = {"dispersion": "FITTED"}
FLEXIBLE = {
    "model": "OWN",
    "free": "K1,K2,K3",
    "inputs": {"FORMULA": "K1*N0^K3*N/(1 + K1*N0^K3*K2*N)"},
}


def fitted(keys):
    return fit(**{"model": "TYPE2", "boot": 0, **keys})


def digits_shown(text):
    places = len(text.partition(".")[2])
    return approx(float(text), rel=1e-3, abs=0.5 * 10.0**-places if places else 0)


@pytest.mark.parametrize(
    ("keys", "estimates", "loglik"),
    [
        # From frair
        (CELTICUS, "1.41773 0.233824", -249.0639),
        (PULEX, "1.47760 0.142687", -291.5765),
        (BYTHOTREPHES, "2.502 0.0143", -130.0366),
        (BYTHOTREPHES | {"where": "size=medium"}, "1.979 0", -39.0461),
        (BYTHOTREPHES | FLEXIBLE, "0.65191 0.052906 1.21505", -120.5903),
        (FROGS, "0.01697 0.809", -46.8652),
        # With the log-likelihoods that Novak and Stouffer saved
        (LONG, "13.6727 0.00811116", -103.1990),
        (MEDOC, "0.743544 0.236937", -118.7878),
        (HOSSIE | {"interfere": "BEDDINGTON"}, "10.5887 0.0082057 1.40256", -150.0109),
        (HOSSIE | {"interfere": "CROWLEY"}, "6.14043 0.0046577 0.509187", -153.2272),
        (HOSSIE | {"interfere": "HASSELL"}, "10.4319 0.0083052 1.16104", -149.9847),
        (MERTZ | {"interfere": "BEDDINGTON"}, "0.0091202 6.48810 0.038332", -457.2393),
        (MERTZ | {"interfere": "CROWLEY"}, "0.0034006 2.70379 0.0091474", -487.4089),
        (MERTZ | {"interfere": "HASSELL"}, "0.054150 6.53257 0.735172", -449.2543),
        (CHONG | {"interfere": "BEDDINGTON"}, "1.89730 0.136195 3.16224", -325.3547),
        (CHONG | {"interfere": "CROWLEY"}, "0.768175 0.073778 0.560924", -304.0143),
        (CHONG | {"interfere": "HASSELL"}, "1.64686 0.135941 1.63012", -325.7298),
        # From separate fits that do not use this program
        (BYTHOTREPHES | {"model": "TYPE3"}, "1.0612 0.05752 1.794", -120.8868),
        (CELTICUS | FITTED, "1.37562 0.219557 0.135058", -221.9010),
        (CRICKET, "4.16825 0.0127731", -725.5919),
        (CRICKET | FITTED, "5.75425 0.0149507 0.256424", -255.1775),
        (CHONG | FITTED, "0.65262 0.151056 8.45628", -359.7277),
        (GOBY, "24.8686 0.00192186", -83.3760),
        (KFIR, "0.254302 0.0157847", None),
        (CUTHBERT, "40.438 0.00261522", -106.4471),
        (ARCHER, "0.75498 0.0108256", -407.5640),
        (ARCHER | {"controls": "USE"}, "0.586954 0.0191631 0.168807", -511.9164),
        (ARCHER | {"slope": "SA~Temperature"}, "0.716702 0.00602948 0.0724036", -368.3991),
    ],
)
def test_reference_fits(keys, estimates, loglik):
    found = fitted(keys)
    assert list(found.estimates.values()) == [digits_shown(each) for each in estimates.split()]
    if loglik is not None:
        assert found.loglik == approx(loglik, abs=1e-3)


@pytest.mark.parametrize(
    ("keys", "errors"),
    [(CELTICUS, [0.208, 0.0176]), (PULEX, [0.175, 0.0113]), (BYTHOTREPHES, [0.329, 0.0076])],
)
def test_the_standard_errors_of_frair(keys, errors):
    found = fitted(keys | {"dispersion": "NONE"})
    assert list(found.errors.values()) == approx(errors, rel=0.005)


def test_a_shared_attack_rate():
    found = compare(GAMMARUS["path"], "spp", shared="SA", model="TYPE2", time=40, unit="h", boot=0)
    assert found.loglik == approx(-540.6645, abs=1e-3)
    for name, handling in (("G.d.celticus", 0.235949), ("G.pulex", 0.141518)):
        estimates = found.groups[name].estimates
        assert (estimates["SA"], estimates["TH"]) == approx((1.45396, handling), rel=1e-3)


def test_overdispersion_and_interference_are_noticed():
    assert fitted(CRICKET).dispersion == approx(14.7, abs=0.05)
    assert fit(**MERTZ, boot=0).interfere == "HASSELL"


@pytest.mark.parametrize("file", ["Chant_1966.csv", "Michalko_Pekar_2017.csv", "Sentis_2017.csv"])
def test_files_with_no_reference_are_read_whole(file):
    rows = len((FOLDER / file).read_text(encoding="utf-8").splitlines()) - 1
    found = fitted({"path": FOLDER / file, "replaced": file.startswith("Michalko"), **HOURS})
    assert found.table()["N"][0] == rows


def test_type_tests_comparison_intervals_and_dispersion(shell):
    file = quote(str(GAMMARUS["path"]))
    text = shell(f"FIT {file} TIME=40 UNIT=h MODEL=TYPE2 BY=spp DISPERSION=NONE")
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
    text = fit(**BYTHOTREPHES, boot=0, dispersion="NONE").report
    assert "type III (linear 0.3646" in text and "square -0.02066" in text
