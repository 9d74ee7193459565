"""Fits of predators that hinder one another, on simulated trials."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binom
from simulated import (
    DAYS,
    TH,
    interfering_trials,
    lost,
    most_likely,
    saved,
    share_eaten,
    with_rivals,
    words,
)

from crawling import fit


def simulated(form="BEDDINGTON", strength=0.8, **more):
    return interfering_trials(np.random.default_rng(3), form, strength, **more)


@pytest.mark.parametrize(
    ("form", "name"), [("BEDDINGTON", "CI"), ("CROWLEY", "CI"), ("HASSELL", "MI")]
)
def test_each_form_reaches_the_maximum_of_its_own_equation(form, name):
    trials = simulated(form, 0.4, arena=0.5)
    design = {"predators": trials["predators"], "offered": trials["density"], "arena": 0.5}

    def loglik(sa, th, strength):
        share = with_rivals(form, strength, sa=sa, th=th, **design)
        return binom.logpmf(trials["eaten"], trials["density"], share).sum()

    best, highest = most_likely(loglik, [2, TH, 0.4])
    found = fit(trials, model="TYPE2", interfere=form, arena=0.5, boot=0)
    assert found.estimates == approx(dict(zip(["SA", "TH", name], best, strict=True)), rel=1e-3)
    assert found.loglik == approx(highest, abs=1e-5)
    assert found.inputs["INTERFERE"] == form
    assert found.inputs.get("PREF") == (2 if form == "HASSELL" else None)


def test_predators_that_are_not_whole_are_densities_and_none_is_taken_off():
    predators, offered = np.repeat([0.5, 1.5, 4.5], 20), np.tile([10, 20, 40, 80, 160], 12)

    def share(sa, th, ci):
        return share_eaten(offered, sa=sa / (1 + ci * predators), th=th, effort=predators * DAYS)

    eaten = lost(np.random.default_rng(1), offered, share(3, TH, 0.5))
    best, _ = most_likely(lambda *x: binom.logpmf(eaten, offered, share(*x)).sum(), [3, TH, 0.5])
    trials = {"density": offered, "eaten": eaten, "predators": predators, "days": DAYS}
    found = fit(trials, model="TYPE2", interfere="BEDDINGTON", boot=0)
    assert list(found.estimates.values()) == approx(best, rel=1e-3)


def test_the_forms_join_a_short_ranking_and_the_best_goes_into_the_block(shell):
    text = " ".join(shell(f"FIT {saved(simulated('CROWLEY'))} BOOT=0").split())
    models = shell.table("MODELS")
    assert len(models["MODEL"]) == 5 + 3 * 3 and "and 8 more" in text
    assert "The predators interfere with one another." in text
    assert "CROWLEY" in shell("DISPLAY INTERFERE") and shell.value("CI") == approx(0.8, rel=0.3)

    shell("FIT trials.csv MODEL=TYPE2 INTERFERE=CROWLEY BOOT=0")
    sa, th, ci = (shell.value(name) for name in ("SA", "TH", "CI"))
    legend = shell.table("LEGEND")["LABEL"]
    assert all(any(f"{n} predator" in label for label in legend) for n in (1, 2, 4, 8))
    shell("SET P = 3", "RUN 1")
    assert shell.value("A") == approx(sa * 50 / (1 + sa * th * 50) / (1 + ci * 3))


def test_a_named_model_is_fitted_as_named_with_a_warning():
    with pytest.warns(UserWarning, match="predators seem to interfere"):
        found = fit(simulated(), model="TYPE2", boot=0)
    assert found.interfere == "NONE" and list(found.estimates) == ["SA", "TH"]
    assert "Next, add INTERFERE=" in words(found)


def test_independent_predators_are_not_said_to_interfere():
    for keys in ({}, {"model": "TYPE2"}):
        report = words(fit(simulated(strength=0), boot=0, **keys))
        assert "seem to interfere" not in report and "predators interfere" not in report


def test_a_fit_with_none_clears_an_earlier_interference(shell):
    shell(f"FIT {saved(simulated())} MODEL=TYPE2 INTERFERE=HASSELL BOOT=0")
    shell("FIT trials.csv MODEL=TYPE2 INTERFERE=NONE BOOT=0")
    assert "NONE" in shell("DISPLAY INTERFERE").split("#")[0]
