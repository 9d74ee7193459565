"""RISK's histories, sampling errors and ranking, on cases whose truth is known."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import binomtest, norm

from crawling import trajectory
from crawling.analysis.risk.draws import FitDraws
from crawling.analysis.risk.histories import Ending
from crawling.analysis.risk.importance import importances, leaders
from crawling.analysis.risk.summary import share_of
from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.common.presets import preset_values
from crawling.dynamics.interface import Fate
from crawling.responses import MODELS
from crawling.responses.variants import Variant, variants_of
from crawling.tasks.risk.job import run_risk
from crawling.tasks.risk.plan import RiskPlan, checked
from crawling.tasks.risk.uncertain import declare


def risk_of(ranges=None, preset="MANTID", **inputs):
    block = Block()
    block.inputs |= preset_values(preset)
    block.update(inputs)
    for name, (low, high, *log) in (ranges or {}).items():
        declare(block, name, (low, high), log=bool(log))
    return run_risk(checked(RiskPlan(block=block, fit=None)))


@pytest.mark.parametrize(
    ("inputs", "ending", "generation"),
    [
        ({}, None, None),
        ({"SPR": 0.0045}, Ending.PREY_LOST, 12),
        ({"P": 0}, Ending.PREDATOR_LOST, 0),
        ({"preset": "NICHOLSON", "NGEN": 40}, Ending.PREY_LOST, 28),
        ({"preset": "MAY", "TANO": 1e-3}, Ending.PREDATOR_LOST, 2),
    ],
)
def test_with_nothing_random_it_is_one_run(inputs, ending, generation):
    found = risk_of(**inputs)
    assert found.persist.value == (ending is None) and found.persist.error == 0
    assert Fate(found.histories.fates[0]).name == trajectory(**inputs).fate
    if ending:
        assert [(each.ending, each.times[1]) for each in found.losses] == [(ending, generation)]


@pytest.mark.slow
def test_one_uncertain_input_gives_the_safe_share_of_its_range():
    safe, fatal = 0.004, 0.0045
    for _ in range(7):
        middle = (safe + fatal) / 2
        lasts = risk_of(SPR=middle, NGEN=40).persist.value
        safe, fatal = (middle, fatal) if lasts else (safe, middle)
    found = risk_of({"SPR": (0.003, 0.005)}, NGEN=40, NRUNS=1000)
    assert found.persist.value == approx((safe - 0.003) / 0.002, abs=3 * found.persist.error)
    assert found.leaders[0].name == "SPR" and found.leaders[0].share > 0.9


def test_noise_against_a_plain_simulation_of_may():
    random, count = np.random.default_rng(0), 40_000
    prey, predators = np.full(count, 2.0), np.full(count, 1.0)
    for _ in range(40):
        escape = (1 + 0.6 * predators / 0.5) ** -0.5
        prey, predators = 2 * prey * escape, prey * (1 - escape)
        prey *= random.lognormal(0, 0.4, count)
        predators *= random.lognormal(0, 0.2, count)
        prey[prey < 0.3], predators[predators < 0.3] = 0, 0
    both = (prey > 0) & (predators > 0)
    found = risk_of(preset="MAY", NOISE=0.4, PNOISE=0.2, EXTNCT=0.3, NGEN=40, NRUNS=10_000)
    assert 0.2 < both.mean() < 0.8
    assert found.persist.value == approx(both.mean(), abs=3.5 * found.persist.error)
    band = np.quantile(prey[both], [0.05, 0.5, 0.95])
    assert found.histories.prey_bands[:, -1] == approx(band, rel=0.15)


def test_one_bad_year_has_its_normal_chance():
    found = risk_of(preset="MAY", NOISE=1, EXTNCT=0.6, NGEN=1, NRUNS=20_000)
    expected = norm.cdf(math.log(0.6 / (4 / math.sqrt(2.2))))
    assert found.histories.shares(Ending.PREY_LOST) == approx([0, expected], abs=0.006)


def test_the_first_history_has_the_years_of_run_5():
    inputs = {"preset": "MAY", "NOISE": 0.3, "PNOISE": 0.1, "SEED": 9, "NGEN": 20}
    assert risk_of(**inputs, NRUNS=1).histories.prey_bands[1] == approx(trajectory(**inputs).prey)


def test_draws_do_not_depend_on_their_company():
    few = risk_of({"SA": (0.01, 1, "LOG")}, preset="MAY", NGEN=1, NRUNS=10)
    many = risk_of({"AK": (0.1, 1), "SA": (0.01, 1, "LOG")}, preset="MAY", NGEN=1, NRUNS=5000)
    assert many.inputs["SA"][:10].tolist() == few.inputs["SA"].tolist()
    assert np.quantile(many.inputs["SA"], [0.25, 0.5]) == approx([0.1**1.5, 0.1], rel=0.1)
    assert np.median(many.inputs["AK"]) == approx(0.55, abs=0.02)
    assert abs(np.corrcoef(many.inputs["AK"], many.inputs["SA"])[0, 1]) < 0.05


@pytest.mark.parametrize(
    ("inputs", "ranges"),
    [
        ({}, {"W": (0.01, 0.06), "VR": (1.5, 2.8), "TANO": (1, 4)}),
        ({"HDIE": 0.2, "STEP": 0.1, "INTERFERE": "CROWLEY"}, {"AD": (0.03, 0.07), "CI": (0, 20)}),
        ({"MODEL": "TYPE2", "DIAP": 0.1}, {"SA": (3, 6), "AK": (1, 3), "P": (1e-3, 1e-2)}),
    ],
)
def test_each_history_is_the_run_of_its_own_draw(inputs, ranges):
    found = risk_of(ranges, **inputs, NGEN=12, NRUNS=5)
    for history in range(5):
        drawn = {name: values[history] for name, values in found.inputs.items()}
        alone = risk_of(**inputs, **drawn, NGEN=12).histories
        assert found.histories.fates[history] == alone.fates[0]
        assert found.histories.prey_met[:, history] == approx(alone.prey_met[:, 0], rel=0.02)


def test_the_coarse_tables_of_variants_are_close_to_the_model():
    model = MODELS["HOLLING"]
    records = [model.parameters(W=weight) for weight in (0.01, 0.0245, 0.1)]
    densities = np.append(0, np.geomspace(1e-3, 1e3, 97))
    rates = variants_of(model, records).rate(Variant(np.arange(3)), densities[:, None])
    exact = np.transpose([model.rate(record, densities) for record in records])
    assert rates == approx(exact, rel=5e-3)
    assert np.median(np.abs(rates[1:] / exact[1:] - 1)) < 2e-5


def test_draws_that_do_not_go_together_are_refused():
    with pytest.raises(CrawlingError, match=r"in a draw of XMIN: .* less than OPTNO"):
        risk_of({"XMIN": (0.1, 3)})


def test_the_interval_is_wilsons():
    for kept in (0, 3, 60):
        found = share_of(np.arange(60) < kept, np.ones(60, dtype=bool))
        assert found.interval == approx(tuple(binomtest(kept, 60).proportion_ci(method="wilson")))


def test_a_hump_counts_in_full_and_an_idle_input_not_at_all():
    hump, slope, idle, chance = np.random.default_rng(1).random((4, 20_000))
    persisted = (np.abs(hump - 0.5) < 0.25) & (chance < slope)
    ranked = importances(persisted, {"IDLE": idle, "SLOPE": slope, "HUMP": hump}, None)
    # The variance is 3/16. The means given each input have variances of 1/16, 1/48 and 0.
    assert [each.name for each in ranked] == ["HUMP", "SLOPE", "IDLE"]
    for each, truth in zip(ranked, (1 / 3, 1 / 9, 0), strict=True):
        assert each.share == approx(truth, abs=3 * each.error) and each.error < 0.01
    assert [each.is_clear for each in ranked] == [True, True, False]
    assert ranked[0].thirds == approx((0.125, 0.5, 0.125), abs=0.02)
    assert leaders(ranked) == ranked[:1]


def test_equal_inputs_share_the_lead_and_rare_losses_rank_nothing():
    one, other = np.random.default_rng(2).random((2, 2000))
    inputs = {"ONE": one, "OTHER": other}
    assert len(leaders(importances(one + other < 1, inputs, None))) == 2
    assert importances(one < 0.997, inputs, None) == ()


def simulated_fit(random, count, resamples):
    """Two models, equally likely. The first persists if SA < 0.5, and the second always."""
    model, row = random.integers(2, size=count), random.integers(resamples, size=count)
    sa, th = random.random((2, 2, resamples))[:, model, row]
    fit = FitDraws(
        contenders=(),
        model=model,
        resample=model * resamples + row,
        values={"SA": sa, "TH": th},
        without_resamples=(),
    )
    return (model == 1) | (sa < 0.5), fit


def test_the_parts_of_a_fit_are_told_apart():
    persisted, fit = simulated_fit(np.random.default_rng(3), 10_000, 500)
    found = {each.name: each for each in importances(persisted, {}, fit)}
    for name, truth in {"FIT": 1, "MODEL": 1 / 3, "SA": 2 / 3, "TH": 0}.items():
        assert found[name].share == approx(truth, abs=0.06)
    assert not found["TH"].is_clear


def test_a_fit_that_settles_the_outcome_explains_all_of_it():
    """Even if a rare model has no two histories from one resample."""
    model = np.repeat([0, 1], [1800, 200])
    resample = np.concatenate([np.arange(1800) % 600, 600 + np.arange(200)])
    fit = FitDraws(contenders=(), model=model, resample=resample, values={}, without_resamples=())
    whole = importances(resample % 2 == 0, {}, fit)[0]
    assert whole.name == "FIT" and whole.share == 1


def test_the_error_allows_for_there_being_few_resamples():
    persisted, fit = simulated_fit(np.random.default_rng(4), 20_000, 50)
    error = share_of(persisted, np.ones(20_000, dtype=bool), fit).error
    assert error == approx(0.5 * math.sqrt(0.25 / 50), rel=0.1)


@pytest.mark.parametrize(("spr", "passing"), [(0.003, True), (0.0036, False)])
@pytest.mark.slow
def test_persistence_that_is_only_a_slow_decline_is_marked(spr, passing):
    assert (trajectory(SPR=spr, NGEN=2000).fate == "PREY") == passing
    found = risk_of(SPR=spr)
    assert (found.persist.value, found.passing) == (1, passing)
