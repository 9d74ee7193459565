"""What FIT says about its own weaknesses, on simulated trials whose truth is known."""

import numpy as np
from pytest import approx
from simulated import (
    DAYS,
    OFFERED,
    in_groups,
    interfering_trials,
    lost,
    saved,
    share_eaten,
    type2_trials,
    words,
)

from crawling import fit


def test_what_is_not_identified_has_no_interval():
    eaten = np.random.default_rng(1).binomial(20, 0.3, 30)
    found = fit({"density": 20, "eaten": eaten}, model="TYPE2", boot=99)
    assert np.isnan(list(found.intervals.values())).all()
    assert "do not identify SA or TH" in words(found)


def test_an_unused_column_that_matters_is_named_and_one_that_does_not_is_not():
    random = np.random.default_rng(2)
    trials = in_groups(type2_trials(random), type2_trials(random, sa=1.5, th=0.04))
    trials["shelf"] = random.choice(["top", "middle", "bottom"], 96)
    report = words(fit(trials, model="TYPE2", boot=0))
    assert "unused column kind accounts for" in report and "Next, try BY=kind" in report
    del trials["kind"]
    assert "unused column" not in words(fit(trials, model="TYPE2", boot=0))


def test_predators_under_a_heading_that_says_nothing_are_found_by_the_spread():
    trials = interfering_trials(np.random.default_rng(1), "CROWLEY", 0)
    trials["Notonecta"] = trials.pop("predators")
    assert "give PRED=Notonecta" in words(fit(trials, model="TYPE2", boot=0))


def test_a_column_that_restates_the_counts_is_no_explanation():
    trials = type2_trials(np.random.default_rng(1), rho=0.2)
    trials["xa"], trials["xb"] = trials["eaten"] * 0.3, np.minimum(trials["eaten"], 1)
    assert "accounts for" not in words(fit(trials, model="TYPE2", boot=0))


def test_a_column_with_a_trend_is_offered_as_a_slope():
    offered, warmth = np.tile(OFFERED, 2), np.tile([8, 12, 16, 20, 24, 28, 32, 36], 12)
    share = share_eaten(offered, sa=2 * np.exp(0.12 * (warmth - 22)), th=0.004)
    eaten = lost(np.random.default_rng(3), offered, share)
    trials = {"density": offered, "eaten": eaten, "days": DAYS, "Temp": warmth}
    report = words(fit(trials, model="TYPE2", boot=0))
    assert "SA~Temp" in report and "PRED=" not in report


def by_warmth(*, sa, th):
    offered, warmth = np.tile(OFFERED, 3), np.tile([10, 15, 20, 25], 36)
    share = share_eaten(offered, sa=np.tile(sa, 36), th=np.tile(th, 36))
    eaten = lost(np.random.default_rng(3), offered, share)
    return {"density": offered, "eaten": eaten, "days": DAYS, "Temp": warmth}


def test_a_slope_on_the_wrong_variable_is_not_concluded():
    trials = by_warmth(sa=[6] * 4, th=[0.06, 0.025, 0.008, 0.002])
    report = words(fit(trials, model="TYPE2", slope="SA~Temp", boot=0))
    assert "SA rises" not in report and 'Add SLOPE="TH~Temp"' in report


def test_nor_is_it_when_the_counts_are_not_overdispersed():
    trials = by_warmth(sa=[6] * 4, th=[0.02, 0.016, 0.0125, 0.01])
    report = words(fit(trials, model="TYPE2", slope="SA~Temp", boot=0))
    assert "overdispersed" not in report and "do not show that SA changes" in report
    assert "TH falls as Temp rises" in words(fit(trials, model="TYPE2", slope="TH~Temp", boot=0))


def test_a_column_that_may_be_the_time_is_not_offered_as_a_cause():
    random = np.random.default_rng(3)
    hours = np.resize([2, 12, 24], OFFERED.size)
    trials = {"density": OFFERED, "eaten": random.binomial(OFFERED, hours / 30), "hour": hours}
    assert "Next, try TIME=hour." in words(fit(trials, boot=0))


def test_a_hump_is_not_taken_for_no_change():
    report = words(fit(by_warmth(sa=[1.5, 7, 7, 1.5], th=[0.005] * 4), slope="SA~Temp", boot=0))
    assert "show that SA changes" not in report and "SA~hump(Temp)" in report


def test_a_variable_that_rests_on_anothers_upper_bound_is_not_identified():
    """A step is fitted by ever larger Q, and ever smaller SA."""
    offered = np.repeat([20, 40, 80, 100, 200, 400], 6)
    eaten = np.where(offered > 90, 30 + np.arange(36) % 3, 0)
    found = fit({"density": offered, "eaten": eaten}, model="TYPE3", replaced=True, boot=0)
    assert found.estimates["Q"] == approx(20) and "cannot identify SA" in words(found)


def test_a_sigmoid_that_pooling_made_is_traced_to_its_column():
    """Each kind is type II, but the feebler one was only tried at low densities."""
    random = np.random.default_rng(4)
    feeble = type2_trials(random, offered=np.repeat([2, 4, 6, 8], 10), sa=1.5, th=0.02)
    strong = type2_trials(random, offered=np.repeat([12, 20, 40, 80, 160], 10), sa=9, th=0.015)
    found = fit(in_groups(feeble, strong), boot=0)
    assert found.model == "TYPE3"
    assert "Juliano's test and the ranking disagree" in words(found)
    assert "with BY=kind, TYPE2 fits as well or better" in words(found)
    assert "do not show that the response is sigmoid" in words(found)


def test_a_rising_share_is_said_to_rise():
    eaten = lost(np.random.default_rng(5), OFFERED, 1 / (1 + np.exp(2 - OFFERED / 20)))
    report = words(fit({"density": OFFERED, "eaten": eaten}, model="TYPE2", boot=0))
    assert "the share eaten rises" in report and "Next, try MODEL=TYPE3" in report


def test_a_toss_up_is_not_concluded_for_one_side():
    found = fit(type2_trials(np.random.default_rng(1)), boot=0)
    best, *others = found.weights
    close = [name for name in others if found.weights[name] > found.weights[best] / np.e]
    sentences = found.report.splitlines()[-2].split(". ")
    assert close and all(name in sentences[0] for name in [best, *close])
    assert sentences[0].endswith("about equally well") and sentences[1] == "TYPE1 fits far worse"


def test_the_residuals_are_pearsons(shell):
    trials = type2_trials(np.random.default_rng(6))
    shell(f"FIT {saved(trials)} MODEL=TYPE2 BOOT=0")
    share = share_eaten(OFFERED, sa=shell.value("SA"), th=shell.value("TH"))
    table = shell.table("RESIDUALS")
    assert table["LINE"].tolist() == list(range(2, 50))
    assert table["FITTED"] == approx(OFFERED * share)
    spread = np.sqrt(OFFERED * share * (1 - share))
    assert table["RESIDUAL"] == approx((trials["eaten"] - OFFERED * share) / spread)


def test_deaths_in_controls_that_are_set_aside_qualify_the_conclusion():
    def report(died):
        eaten = [3, 5, 9, 13, *died]
        trials = {"density": [5, 10, 20, 40] * 2, "eaten": eaten, "predators": [1] * 4 + [0] * 4}
        return words(fit(trials, model="TYPE2", boot=0))

    assert "holds only if no prey die of other causes" in report([1, 2, 3, 7])
    assert "holds only if" not in report([0, 0, 0, 1])


def test_a_heading_in_fahrenheit_casts_doubt_on_the_activation_energy():
    trials = by_warmth(sa=[3, 4, 5, 6], th=[0.01] * 4)
    trials["Temp_F"] = trials.pop("Temp")
    assert "°F" in words(fit(trials, model="TYPE2", slope="SA~arrhenius(Temp_F)", boot=0))
