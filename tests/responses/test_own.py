"""MODEL = OWN: its parser, and that it works wherever a model does."""

import math
import os
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from crawling import CrawlingError, equilibria, fit, response, stable_region, sweep, trajectory
from crawling.responses import own
from crawling.responses.own.formula import parse

N = np.array([0, 0.3, 4, 50, 2000])
DISC = "K1*N/(1 + K1*K2*N)"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 + 2*3", 7),
        ("8/4/2", 1),
        ("8 - 4 - 2", 2),
        ("-N^2", -9),
        ("2^3^2", 512),
        ("2**-1*4", 2),
        ("+-+-n", 3),
        ("1e2 + .5 + 1.D1", 110.5),
        ("min(N, 2, 5) + MAX(N, 1)", 5),
        ("log(exp(N)) + sqrt(abs(-16)) + tanh(0)", 7),
        ("2·N² − 6÷N × 2", 14),
        ("(N + 1)*(N + 1)", 16),
        ("9^9^9^9", math.inf),
    ],
)
def test_arithmetic(text, expected):
    assert parse(text).value({"N": 3.0}) == approx(expected)


@pytest.mark.parametrize(
    ("text", "place", "advice"),
    [
        ("K1*M/2", "character 4 in K1*>>M<</2", "only variables"),
        ("K9*N", ">>K9<<", "K1 to K8"),
        ("2N", "2>>N<<", "* is missing"),
        ("K1(N + 1)", "K1>>(<<", "* is missing"),
        ("N/(1 + (N)", "N/>>(<<", "not closed"),
        ("N + 1)", "1>>)<<", "closes nothing"),
        ("N +", "at its end", "missing"),
        ("N */ 2", "*>>/<<", "missing"),
        ("0,5*N", "0>>,<<", "decimal comma"),
        ("A = N", ">>A<<", "right-hand side"),
        ("sin(N)", ">>sin<<", "the functions are"),
        ("ln(N)", ">>ln<<", "natural"),
        ("exp N", ">>exp<<", "brackets"),
        ("exp(N, 2)", ">>exp<<", "one value"),
        ("min(N)", ">>min<<", "two values"),
        ("[N]", ">>[<<", "round"),
        ("N % 2", ">>%<<", "only signs"),
        ("1e999", ">>1e999<<", "too large"),
        ("N.real", "N>>.<<", "only signs"),
        ("open(N)", ">>open<<", "the functions are"),
        ("(" * 31 + "N" + ")" * 31, "character 32", "30 deep"),
        ("-" * 400 + "N", "character 32", "30 deep"),
        ("N+" * 250 + "N", "501", "500 characters"),
    ],
)
def test_a_mistake_is_shown_at_its_place(shell, text, place, advice):
    message = shell.refuses(f'SET FORMULA = "{text}"')
    assert place in message and advice in message and len(message) < 220


PIECES = [*"NP()+-*/^,. 019e²\n\x1b", "K1", "N0", "**", "min(", "exp(", "log(", "1e308"]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join) | st.text(max_size=30))
def test_any_text_is_a_formula_or_gets_one_line(text):
    try:
        equation = own.Equation(FORMULA=own.read_formula(text))
        rates = own.rate(equation, N)
    except CrawlingError as error:
        assert str(error).isprintable()
    else:
        assert rates.shape == N.shape and np.isfinite(rates).all() and (rates >= 0).all()


def compounds(parts):
    return st.one_of(
        st.builds("{} {} {}".format, parts, st.sampled_from(["+", "-", "*", "/", "**"]), parts),
        st.builds("{}({})".format, st.sampled_from(["", "exp", "log", "sqrt", "abs"]), parts),
        st.builds("{}({}, {})".format, st.sampled_from(["min", "max"]), parts, parts),
        st.builds("-{}".format, parts),
    )


@given(st.recursive(st.sampled_from(["N", "P", "N0", "K1", "K8"]), compounds, max_leaves=10))
def test_a_formula_means_what_it_would_in_python(text):
    values = dict(zip(["N", "P", "N0", "K1", "K8"], np.array([3, 0.7, 5, -2, 1.3]), strict=True))
    functions = {
        "exp": np.exp,
        "log": np.log,
        "sqrt": np.sqrt,
        "min": np.minimum,
        "max": np.maximum,
    }
    with np.errstate(all="ignore"):
        expected = eval(text, functions | values)
    assert parse(text.replace("**", "^")).value(values) == approx(expected, nan_ok=True)


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("10 - N", "a negative rate, -0.5, at the prey density N = 10.5"),
        ("1/(N - 2)^2", "an infinite rate at the prey density N = 2"),
        ("sqrt(K1 - N)", "an undefined rate at the prey density N = 1.5, with K1 = 1"),
        ("9^9^9^9", "an infinite rate at the prey density N = 0.5"),
    ],
)
def test_a_bad_rate_stops_the_run_and_gives_the_density(shell, formula, cause):
    with pytest.raises(CrawlingError) as refusal:
        shell.set(MODEL="OWN", FORMULA=formula)("RUN 1")
    assert str(refusal.value) == f"FORMULA gives {cause}"


def test_no_prey_means_no_attacks_and_n0_is_n():
    assert response(N, MODEL="OWN", FORMULA="7").tolist() == [0, 7, 7, 7, 7]
    assert response(N, MODEL="OWN", FORMULA="N0^-0.5*N") == approx(np.sqrt(N))


def test_coefficients_may_be_arrays():
    equation = own.Equation(FORMULA="K1*N", K1=np.array([2.0, -1.0]))
    prey = np.array([[1.0], [3.0]])
    rates = own.lenient_rate(equation, prey, np.zeros(()), prey)
    assert rates[:, 0].tolist() == [2, 6] and np.isnan(rates[:, 1]).all()
    with pytest.raises(CrawlingError, match="N = 1, with K1 = -1"):
        own.rate(equation, prey)


@pytest.mark.parametrize("disc", [1, -1])
@pytest.mark.parametrize(
    ("formula", "same"),
    [
        (DISC, {}),
        ("K1*N/(1 + K1*K2*N + 40*P)", {"INTERFERE": "BEDDINGTON", "CI": 40}),
        ("K1*N/sqrt(P/0.005)/(1 + K1*K2*N/sqrt(P/0.005))", {"INTERFERE": "HASSELL", "PREF": 0.005}),
    ],
)
@pytest.mark.slow
def test_it_behaves_as_the_model_that_it_spells_out(shell, formula, same, disc):
    common = {"DISC": disc, "NGEN": 40, "NGRID": 15}
    written = {"MODEL": "OWN", "FORMULA": formula, "K1": 3.1, "K2": 0.02} | common
    built_in = {"MODEL": "TYPE2", "SA": 3.1, "TH": 0.02} | same | common
    assert trajectory(**written).prey == approx(trajectory(**built_in).prey)
    assert stable_region(**written).basin == approx(stable_region(**built_in).basin, abs=0.005)
    assert equilibria(**written).report == equilibria(**built_in).report
    curves = []
    for inputs in (written, built_in):
        shell.set(NPTS=5, **inputs)("RUN 3")  # from P = 0
        curves.append(shell.table()["ANHA"])
    assert curves[0] == approx(curves[1])


def test_a_formula_is_saved_stored_and_recomputed(shell):
    shell.set(MODEL="OWN", FORMULA='"k1 * N**2 / (K2² + N^2)"', K1=30, K2=5, NPTS=6)
    shell("RUN 1", "STORE", "SAVE saved.txt", "EXPORT drawn.csv")
    densities = np.linspace(0, 50, 6)
    assert shell.table()["A"] == approx(30 * densities**2 / (25 + densities**2))
    for again in (["INPUT -PLOT", "PLOT 1"], ["SOURCE -PLTPAR"], ["SOURCE saved.txt", "RUN 1"]):
        shell("PRESET MANTID", "SET NPTS = 2", "RUN 1", *again, "EXPORT again.csv")
        assert Path("again.csv").read_text() == Path("drawn.csv").read_text()


def test_a_coefficient_that_is_not_in_the_formula_gets_a_warning(shell):
    shell.set(MODEL="OWN", FORMULA=DISC, K3=2)
    assert "ignores K3" in shell.warnings and "FORMULA" in shell.warnings


def test_confusion_is_sss_with_a_falling_efficiency():
    formula = "K1*N/((1 + K4*N)*(1 + K1*K2*N) + K1*K3*N)"
    rates = response(N, MODEL="OWN", FORMULA=formula, K1=4, K2=0.0025, K3=0.005, K4=0.04)
    measured = {"SSSFROM": "MEASURED", "BETA": 4, "GAMMA": 1, "TATT": 0.0025, "TEAT": 0.005}
    expected = [response(n, MODEL="SSS", TDIG=0, EFFIC=1 / (1 + 0.04 * n), **measured) for n in N]
    assert rates == approx(np.array(expected)) and rates.argmax() == 3


def test_a_fitted_formula_gives_the_estimates_of_the_model_that_it_spells_out():
    simulated = ROOT / "plots" / "simulated-trials.csv"
    built_in = fit(simulated, model="TYPE2", arena=0.5, boot=0)
    written = fit(simulated, model="OWN", free="K1,K2", arena=0.5, boot=0, inputs={"FORMULA": DISC})
    assert list(written.estimates.values()) == approx(list(built_in.estimates.values()), rel=1e-3)
    assert written.loglik == approx(built_in.loglik, abs=1e-3)


@pytest.mark.skipif("CRAWLING_TRIALS" not in os.environ, reason="needs the published trials")
@pytest.mark.filterwarnings("ignore:The counts are overdispersed")
def test_a_formula_with_n0_gives_the_flexible_fit_of_frair():
    found = fit(
        Path(os.environ["CRAWLING_TRIALS"], "bythotrephes.csv"),
        model="OWN",
        free="K1,K2,K3",
        time=0.5,
        boot=0,
        inputs={"FORMULA": "K1*N0^K3*N/(1 + K1*N0^K3*K2*N)"},
    )
    assert found.estimates == approx({"K1": 0.65191, "K2": 0.052906, "K3": 1.21505}, rel=1e-4)
    assert found.loglik == approx(-120.5903, abs=1e-4)


def test_a_coefficient_is_swept_as_the_variable_that_it_stands_for():
    small = {"NGRID": 8, "NGEN": 30}
    written = sweep("K1", 3, 3.1, 2, MODEL="OWN", FORMULA=DISC, K2=0.02, **small).table()
    built_in = sweep("SA", 3, 3.1, 2, MODEL="TYPE2", TH=0.02, **small).table()
    assert written["BASIN"] == approx(built_in["BASIN"])
    assert written["EQMOD"] == approx(built_in["EQMOD"], rel=1e-5, nan_ok=True)
