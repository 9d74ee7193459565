"""CALIBRATE on simulated counts whose truth is known."""

import math
import os
import pickle
from pathlib import Path

import numpy as np
import pytest
from calibration.series import flow, generations, study
from conftest import ROOT
from scipy.optimize import least_squares
from scipy.stats import norm

import crawling

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
BEDDINGTON = {"preset": "BEDDINGTON"}
HOSTS = {"RMAX": 0.9, "KCAP": 100, "SA": 0.00125, "SPR": 1, "TANO": 70, "P": 5}


def calibrated(made, table=None, free=None, **keys):
    inputs = {"preset": made.preset}
    return crawling.calibrate(table or made.table, free or made.free, inputs=inputs, **keys)


def noisy(path, sd=0.1):
    return path * np.exp(sd * np.random.default_rng(1).standard_normal(path.shape))


@pytest.mark.parametrize(
    "preset", ["LOTKA", "BEDDINGTON", pytest.param("ROSENZWEIG", marks=pytest.mark.slow)]
)
def test_from_the_preset_it_reaches_the_optimum_that_lies_beside_the_truth(preset):
    made = study(preset, 3)
    model = generations if preset == "BEDDINGTON" else flow

    def errors(z):
        return np.log(
            made.counts / model(dict(zip(made.truth, np.exp(z), strict=True)), made.times)
        )

    found = calibrated(made, boot=0)
    z = np.log([found.estimates[name] for name in made.truth])
    sds = np.sqrt((errors(z) ** 2).mean(axis=1, keepdims=True))
    assert found.loglik == pytest.approx(norm.logpdf(errors(z), scale=sds).sum(), abs=1e-3)
    assert found.loglik > made.true_loglik and not found.poor
    better = least_squares(lambda z: (errors(z) / sds).ravel(), z, diff_step=1e-6, max_nfev=2)
    assert better.cost == pytest.approx(made.counts.size / 2, abs=1e-3)
    size, estimated = made.counts.size, len(made.truth) + 2
    penalty = 2 * estimated + 2 * estimated * (estimated + 1) / (size - estimated - 1)
    assert found.aicc == pytest.approx(penalty - 2 * found.loglik)


@pytest.mark.slow
def test_intervals_are_about_those_of_the_curvature():
    made = study("BEDDINGTON", 5, sd=0.1)
    found = calibrated(made, boot=999)

    def errors(z):
        inputs = dict(zip(made.truth, np.exp(z), strict=True))
        return np.log(made.counts / generations(inputs, made.times)).ravel()

    best = least_squares(errors, np.log(list(made.truth.values())))
    variance = 2 * best.cost / (best.fun.size - best.x.size)
    expected = 2 * 2.0 * np.sqrt(variance * np.diag(np.linalg.inv(best.jac.T @ best.jac)))
    widths = [np.ptp(np.log(found.intervals[name])) for name in made.truth]
    assert widths == pytest.approx(expected, rel=0.25)
    assert pickle.loads(pickle.dumps(found)).intervals == found.intervals
    path = crawling.trajectory(**found.inputs)
    assert path.prey[:9] == pytest.approx(found.table("RESIDUALS")["FITTED"][:9])


def test_with_the_prey_alone_some_inputs_only_act_together():
    made = study("BEDDINGTON", 2, sd=0.05)
    found = calibrated(made, {"generation": made.times, "prey": made.counts[0]}, boot=40)
    assert "SPR, SA and P only act together" in found.report
    without = {name for name, (low, _) in found.intervals.items() if math.isnan(low)}
    assert without == {"SA", "SPR", "P"}
    product = found.estimates["SA"] * found.estimates["SPR"]
    assert product == pytest.approx(made.truth["SA"] * made.truth["SPR"], rel=0.2)


def test_series_share_the_inputs_and_a_control_has_no_predators():
    times, starts = np.arange(15), {"control": (3, 0), "a": (70, 5), "b": (20, 30)}
    paths = [generations(HOSTS | {"TANO": n, "P": p}, times) for n, p in starts.values()]
    prey, predators = noisy(np.hstack(paths), 0.05)
    table = {"jar": np.repeat(list(starts), 15), "generation": np.tile(times, 3)}
    table |= {"prey": prey, "predators": predators}
    found = crawling.calibrate(table, "RMAX,KCAP,SA", inputs=BEDDINGTON, series="jar", boot=0)
    expected = {name: HOSTS[name] for name in ("RMAX", "KCAP", "SA")}
    expected |= {"TANO (a)": 70, "P (a)": 5, "TANO (b)": 20, "P (b)": 30, "TANO (control)": 3}
    assert found.estimates == pytest.approx(expected, rel=0.1)
    assert "always 0 in control" in found.report and found.inputs["P"] == found.estimates["P (a)"]
    assert found.inputs["ANOBOX"][1] > prey.max()
    assert crawling.equilibria(**found.inputs).coexistence


@pytest.mark.slow
def test_zeros_are_counts_below_detection():
    truth, times = HOSTS | {"SA": 0.002, "RMAX": 0.6}, np.arange(40)
    prey, predators = noisy(generations(truth, times))
    limit = np.quantile(predators, 0.3)
    table = {"generation": times, "prey": prey, "predators": predators * (predators > limit)}
    found = crawling.calibrate(table, "RMAX,KCAP,SA,SPR", inputs=BEDDINGTON, boot=0)
    assert found.estimates == pytest.approx(truth, rel=0.15)
    assert "12 zeros" in found.report


@pytest.mark.slow
def test_a_wrong_model_is_called_poor_before_any_estimate():
    made = study("BEDDINGTON", 1, sd=0.05)
    found = calibrated(made, free=["KCAP"], boot=0)
    assert found.poor and found.report.index("poor") < found.report.index("KCAP")
    scatter = noisy(np.ones((2, 30)), 0.5)
    table = {"generation": range(30), "prey": 4 * scatter[0], "predators": 1.5 * scatter[1]}
    assert "explains only" in calibrated(made, table, boot=0).report


@pytest.mark.slow
def test_chaos_gets_one_line_or_the_right_answer_with_no_intervals():
    truth = {"RMAX": 3.2, "KCAP": 10, "TANO": 3}
    for length in (9, 60):
        prey = noisy(generations(truth | {"SA": 0, "SPR": 0, "P": 0}, np.arange(length))[0], 0.03)
        table = {"generation": range(length), "prey": prey}
        try:
            found = crawling.calibrate(table, "RMAX,KCAP", inputs=BEDDINGTON | {"P": 0})
        except crawling.CrawlingError as refusal:
            assert "chaotic" in str(refusal) and length == 60
        else:
            assert found.estimates == pytest.approx(truth, rel=0.05)
            assert "is chaotic" in found.report and math.isnan(found.intervals["RMAX"][0])


@pytest.mark.slow
def test_chaotic_prey_are_not_calmed_by_predators_that_were_never_there():
    truth = {"RMAX": 2.8, "KCAP": 10, "TANO": 4, "SA": 0, "SPR": 0, "P": 0}
    table = {"generation": range(15), "prey": generations(truth, np.arange(15))[0]}
    found = crawling.calibrate(table, "RMAX,KCAP", inputs=BEDDINGTON)
    assert "is chaotic" in found.report and math.isnan(found.intervals["RMAX"][0])


def test_counts_far_over_a_capacity_that_is_our_guess_are_refused_at_once():
    table = {"day": range(8), "prey": 100 * 2.0 ** np.arange(8)}
    with pytest.raises(crawling.CrawlingError, match="KCAP is still the illustrative 5;"):
        crawling.calibrate(table, "RGROW", inputs={"BREED": "CONTINUOUS", "P": 0})


@pytest.mark.slow
def test_the_doubt_in_the_trials_is_carried_into_the_demography():
    feeding = crawling.fit(ROOT / "plots" / "pest-trials.csv", model="TYPE2", boot=199)
    counts, free = ROOT / "plots" / "pest-counts.csv", "RGROW,KCAP,SPR,PDIE"
    both = crawling.calibrate(counts, free, fit=feeding, inputs={"BREED": "CONTINUOUS"})
    alone = crawling.calibrate(counts, free, inputs=feeding.inputs | {"BREED": "CONTINUOUS"})
    assert both.estimates == pytest.approx(alone.estimates)
    assert np.ptp(both.intervals["SPR"]) > 1.3 * np.ptp(alone.intervals["SPR"])
    truth = {"RGROW": 0.2, "KCAP": 300, "SPR": 0.02, "PDIE": 0.2, "TANO": 20, "P": 0.1}
    assert all(low < truth[name] < high for name, (low, high) in both.intervals.items())


# Lotka and Volterra's model, from a separate SciPy fit. The rates are per unit of the file's time.
PUBLISHED = {
    "lynx-hare.csv": (
        {"prey": "Hare", "pred": "Lynx"},
        365.25,
        (0.54001, 0.027156, 0.87281, 0.79660, 34.599, 5.8437),
        4.1451,
    ),
    "gause-yeast.csv": (
        {"species": "Species", "count": "Individuals", "prey": "pombe", "pred": "bursaria"},
        1,
        (0.34445, 0.026856, 3.0198, 0.62664, 18.270, 19.168),
        -9.6442,
    ),
}


@pytest.mark.skipif(
    "CRAWLING_COUNTS" not in os.environ, reason="needs a folder of published counts"
)
@pytest.mark.parametrize("name", PUBLISHED)
def test_published_counts(name):
    keys, days, expected, loglik = PUBLISHED[name]
    path = Path(os.environ["CRAWLING_COUNTS"], name)
    found = crawling.calibrate(
        path, "RGROW,SA,SPR,PDIE", inputs={"preset": "LOTKA"}, boot=0, **keys
    )
    estimates = np.array(list(found.estimates.values())) * [days, days, 1, days, 1, 1]
    assert estimates == pytest.approx(expected, rel=3e-4)
    assert found.loglik == pytest.approx(loglik, abs=1e-4) and not found.poor


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "truth"),
    [
        ({}, {"SPR": 0.004, "MAXCH": 2.2}),  # both species die out
        ({}, {"SPR": 0.0034, "W": 0.022}),  # HOLLING takes no arrays
        ({"MODEL": "OWN", "FORMULA": "K1*N/(K2 + N)"}, {"K1": 3, "K2": 1.5}),
    ],
)
def test_other_models_of_feeding(model, truth):
    run = crawling.trajectory(**model, **truth, TANO=3, P=0.004, NGEN=20)
    path = np.array([run.prey, run.predators])
    prey, predators = noisy(path, 0.02) * (path > 1e-3 * path.max(axis=1, keepdims=True))
    table = {"generation": range(prey.size), "prey": prey, "predators": predators}
    found = crawling.calibrate(table, list(truth), inputs=model, boot=0)
    assert found.estimates == pytest.approx(truth | {"TANO": 3, "P": 0.004}, rel=0.15)
