"""METHODS says what was done, and nothing that was not. The trials and counts are simulated."""

import json
import re

import numpy as np
import pytest
from conftest import ROOT
from simulated import in_groups, saved, type2_trials, warm_trials

import crawling
from crawling.basics.version import VERSION
from crawling.responses import MODELS
from crawling.tasks.methods.references import CREDITS, REFERENCES

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

QUICK = "SET NGRID = 3; SET NGEN = 5; SET NDAYS = 5; SET NRUNS = 20"


def check(text, said, unsaid):
    paragraph, _, references = text.partition("\nReferences\n")
    assert [each for each in said if each not in paragraph] == []
    assert [each for each in unsaid if each in paragraph] == []
    assert paragraph.endswith(f"crawling {VERSION}.\n")
    cited = re.findall(r"[a-z'] ((?:19|20)\d\d[ab]?)\)", paragraph.replace("seed ", "seed:"))
    assert set(cited) == set(re.findall(r"\((\d{4}[ab]?)\)\.", references))


@pytest.mark.parametrize(
    ("script", "said", "unsaid"),
    [
        ("SET AD = 0.1; RUN 1", ["Holling 1973", "but for AD = 0.1 /h"], ["season", "SPR"]),
        ("SET MODEL = TYPE2; RUN 1 SA=1,2", ["SA = 1 m²/day", "run with SA = 2 m²/day."], ["3.8"]),
        ("SET MODEL = TYPE2; RUN 1 SA=1,2; REMOVE 1", ["SA = 2 m²/day"], ["SA = 1 m"]),
        ("PRESET MAY; RUN 4", ["negative binomial", "AK = 0.5", "PROG"], ["generation"]),
        ("PRESET MAY; SET REFUGE = 0.2; RUN 5", ["(1 − REFUGE)·N", "5 generations"], ["Dormand"]),
        ("PRESET MAY; BREAK 2; RUN 5; SET AK = 3; CONTINUE", ["generation 2", "AK = 3"], []),
        (
            "PRESET ROSENZWEIG; SET PER = L; SET NOISE = 0.1; RUN 5; EQUILIBRIUM",
            ["dN/dt", "KCAP = 2.5 /L", "Once a day", "real part", "left out the noise"],
            ["m²", "generation", "TAG"],
        ),
        ("PRESET MAY; BOUNDARY; ISOCLINES", ["3 by 3 cells", "isoclines"], ["left out"]),
        ("PRESET MAY; SWEEP NCULL 0 0.1 2", ["(1 − NCULL)", "NCULL from 0 to 0.1"], ["NCULL = "]),
        ("PRESET MAY; MAP AK 0.2 0.6 SPR 1 2 2", ["2 by 2", "SPR (1 to 2)"], ["AK = 0.5"]),
        (
            "PRESET LOTKA; UNCERTAIN PDIE 0.1 1 LOG; SET TIMES = 1; SET RELEASE = 2; RISK",
            ["20 histories", "PDIE from 0.1 to 1 on a log scale", "RELEASE = 2", "Sobol"],
            ["PDIE = ", "resample", "deviates"],
        ),
        ("PRESET LOTKA; SET ANOLIM = 30; RISK SA 0.1 1 2", ["one history", "= 30"], ["Wilson"]),
        ("PRESET MAY; RISK NGEN 2 4 2", ["the whole run"], ["0.5 generations"]),
        ("PRESET LOTKA; RISK NDAYS 2 4 2", ["the whole run"], ["0.5 days"]),
        ("SET HINIT = 1; TRIAL 2 ARENA=0.5", ["HINIT = 1 g", "arena of 0.5 m²"], ["season"]),
    ],
)
def test_runs_and_analyses(shell, script, said, unsaid):
    first, *rest = script.split("; ")
    shell(first, *QUICK.split("; "), *rest)
    check(shell("SET TAG = 7", "METHODS"), said, [*unsaid, "TAG = 7"])


@pytest.mark.parametrize(
    ("counts", "keys", "said", "unsaid"),
    [
        ({}, {}, ["96 feeding trials", "Rogers", "binomial", "by a likelihood-ratio"], ["HC3"]),
        ({"rho": 0.2}, {"boot": 20}, ["overdispersed", "HC3", "Rao", "20 bootstrap"], ["CR3"]),
        ({"rho": 0.2}, {"dispersion": "NONE"}, ["do not allow for"], ["HC3", "bootstrap"]),
        ({"replaced": True}, {"replaced": True}, ["Poisson", "constant"], ["Rogers"]),
        ({}, {"subject": "animal", "boot": 20}, ["CR3", "whole subjects", "Wald F"], ["HC3"]),
        ({}, {"amount": True}, ["quasi-likelihood"], ["binomial"]),
        ({}, {"reattack": True}, ["met again"], ["depletion"]),
        ({}, {"shared": "SA", "bounds": "TH<=1"}, ["shared SA", "TH was constrained"], ["least"]),
        ({}, {"model": "TYPE1,IVLEV"}, ["IVLEV and TYPE1 were ranked", "Ivlev"], ["Rogers"]),
    ],
)
def test_fits(counts, keys, said, unsaid):
    random = np.random.default_rng(0)
    trials = in_groups(type2_trials(random, **counts), type2_trials(random, **counts))
    trials["animal"] = np.tile(np.arange(8), 12) + 8 * (trials["kind"] == "b")
    found = crawling.compare(trials, "kind", **{"model": "TYPE2", "boot": 0} | keys)
    check(found.methods(), said, unsaid)


def test_a_risk_has_the_methods_of_its_fit_and_they_are_stored(shell):
    name = saved(warm_trials(np.random.default_rng(0), lambda warmth: warmth / 4))
    shell(f'FIT {name} MODEL=TYPE2 SLOPE="SA~arrhenius(T)" BOOT=20', *QUICK.split("; "), "RISK FIT")
    text = shell("METHODS")
    check(text, ["−1/kT", "Curvature", "one resample of the last fit"], ["SA = "])
    shell("STORE", "PRESET MAY", "RUN 5", "PLOT 1")
    assert shell("METHODS") == text


@pytest.mark.slow
def test_a_calibration():
    counts = ROOT / "plots" / "pest-counts.csv"
    inputs = {"BREED": "CONTINUOUS", "MODEL": "TYPE2", "SA": 0.3, "TH": 0.05, "KCAP": 300}
    found = crawling.calibrate(counts, "RGROW,PDIE", inputs=inputs | {"SPR": 0.02}, boot=0)
    check(found.methods(), ["66 counts", "lognormal", "KCAP = 300"], ["RGROW = ", "bootstrap"])


@pytest.mark.parametrize("sample", ["format-1", "format-2"])
def test_an_older_archive_is_described_with_its_own_version(sample):
    path = ROOT / "tests" / "samples" / sample
    version = json.loads(path.read_bytes().splitlines()[0])["version"]
    for graph in crawling.read_archive(path):
        if "\nFIT " in graph.script:
            with pytest.raises(crawling.CrawlingError, match="RESTORE"):
                graph.methods()
        else:
            assert f"crawling {version}." in graph.methods()


def test_every_model_has_its_reference():
    assert set(MODELS) - set(CREDITS) == {"OWN"} and set(CREDITS.values()) <= set(REFERENCES)


def test_a_default_arena_and_time_are_not_reported_as_measured():
    trials = {"density": [5, 10, 20, 40], "eaten": [3, 5, 9, 12]}
    plain = crawling.fit(trials, model="TYPE2", boot=0).methods()
    check(plain, ["per arena", "per trial"], ["1 m²", "24 h"])
    given = crawling.fit(trials, model="TYPE2", boot=0, arena=1, time=1).methods()
    check(given, ["in 1 m² for 24 h"], ["not given"])
