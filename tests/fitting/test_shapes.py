"""CAPPED, lists of models, BOUNDS, and the poles of a formula. The trials are simulated."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.stats import binom
from simulated import OFFERED, lost, most_likely, saved, share_eaten, type2_trials, words

from crawling import fit, response
from crawling.responses.classic import Capped, capped_depletion

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def capped_share(offered, sa, amax, days=1.0):
    def fall(_, log_prey):
        return -np.minimum(sa, amax * np.exp(-log_prey))

    start = np.log(offered)
    end = solve_ivp(fall, (0, days), start, rtol=1e-10, atol=1e-10).y[:, -1]
    return -np.expm1(end - start)


def satiated(seed=4):
    share = capped_share(OFFERED, 1.2, 12)
    return {"density": OFFERED, "eaten": lost(np.random.default_rng(seed), OFFERED, share)}


def test_capped_is_a_line_with_a_ceiling():
    assert response([0, 2, 5, 50], MODEL="CAPPED", SA=2, AMAX=10).tolist() == [0, 4, 10, 10]


def test_its_depletion_is_that_of_the_differential_equation():
    random, offered = np.random.default_rng(0), np.geomspace(0.1, 1000, 12)
    for sa, amax, days in 10 ** random.uniform(-1, 1.5, (8, 3)):
        fall = capped_depletion(Capped(SA=sa, AMAX=amax), offered, days)
        assert -np.expm1(-fall) == approx(capped_share(offered, sa, amax, days), rel=1e-6)


def test_a_ceiling_is_not_called_sigmoid():
    trials = satiated()
    found, capped = fit(trials, boot=0), fit(trials, model="CAPPED", boot=0)
    assert found.model == "TYPE3" and "CAPPED" not in found.weights
    assert "do not show that the response is sigmoid" in words(found)
    assert f"log-likelihood {capped.loglik:.3f}" in words(found)
    assert list(capped.estimates.values()) == approx([1.2, 12], rel=0.25)
    share = capped_share(OFFERED, *capped.estimates.values())
    assert capped.loglik == approx(binom.logpmf(trials["eaten"], OFFERED, share).sum())


def test_a_true_sigmoid_stands():
    offered = np.repeat([2, 4, 8, 16, 32, 64, 128], 8)
    eaten = np.random.default_rng(1).poisson(30 * offered**2 / (20**2 + offered**2))
    report = words(fit({"density": offered, "eaten": eaten}, replaced=True, boot=0))
    assert "MODEL=CAPPED, fits worse than TYPE3" in report and "do not show" not in report


def test_only_the_models_named_are_ranked():
    found = fit(satiated(), model=["type2", "CAPPED", "TYPE2"], boot=0)
    assert list(found.weights) == ["CAPPED", "TYPE2"]


@pytest.mark.parametrize(
    ("bounds", "th"), [("TH<=0.005", 0.005), ("0.03 <= th <= 1", 0.03), ("SA>0,1>=TH>0.03", 0.03)]
)
def test_a_bound_gives_the_best_fit_along_it(bounds, th):
    trials = type2_trials(np.random.default_rng(0))
    (sa,), best = most_likely(
        lambda sa: binom.logpmf(trials["eaten"], OFFERED, share_eaten(OFFERED, sa=sa, th=th)).sum(),
        [5],
    )
    found = fit(trials, model="TYPE2", bounds=bounds, boot=40)
    assert [*found.estimates.values(), found.loglik] == approx([sa, th, best], rel=1e-4)
    assert found.intervals["TH"] == approx((th, th)) and "TH lies on its bound" in words(found)


def test_a_bound_leaves_alone_the_models_that_lack_its_variable():
    trials = type2_trials(np.random.default_rng(0))
    found = fit(trials, model="TYPE2,TYPE3", bounds="Q>=1", boot=0)
    assert found.estimates == fit(trials, model="TYPE2", boot=0).estimates


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("BOUNDS=TH", "is written"),
        ('BOUNDS="0<TH>1"', "is written"),
        ('BOUNDS="1<2"', "is written"),
        ('BOUNDS="K3>=0"', "not estimated"),
        ('BOUNDS="TH<=-1"', "no room"),
        ('BOUNDS="TH>1" BOUNDS="TH<0.5"', "no room"),
        ('BOUNDS="SA>1" SLOPE=SA~x', "while it has a SLOPE"),
        ('BOUNDS="RHO<0.5" DISPERSION=FITTED', "cannot limit RHO"),
        ("MODEL=TYPE2,TYPO", "MODEL"),
        ("MODEL=TYPE2,IVLEV SLOPE=SA~x", "does not suit IVLEV"),
    ],
)
def test_refusals_come_before_the_file_is_read(shell, keys, cause):
    assert cause in shell.refuses(f"FIT absent.csv {keys}")


def test_a_fit_that_ends_on_a_pole_says_so_and_a_bound_cures_it(shell):
    """All are eaten at the highest density, which only an infinite rate can give."""
    offered = np.repeat([5, 10, 20, 50], 4)
    eaten = np.where(offered == 50, 50, offered // 3)
    name = saved({"offered": offered, "eaten": eaten})
    shell("SET MODEL = OWN", 'SET FORMULA = "K1*N/(1 + K2*N0)"', "SET K2 = -0.01")
    report = shell(f"FIT {name} MODEL=OWN BOOT=0")
    assert shell.value("K2") == approx(-1 / 50, rel=0.02)
    assert "pole of the formula: a divisor is about 0 near 50" in report and '"K2>=0"' in report
    assert "pole" not in shell(f'FIT {name} MODEL=OWN BOOT=0 BOUNDS="K2>=0"')
    assert shell.value("K2") == 0


@pytest.mark.parametrize("formula", ["K1*N/(K2 + N)", "K1/(1 + K2/N)", "K1*N^2/(K2^2 + N^2)"])
def test_an_ordinary_formula_has_no_pole(formula):
    inputs = {"MODEL": "OWN", "FORMULA": formula}
    assert "pole" not in fit(satiated(), model="OWN", inputs=inputs, boot=0).report
