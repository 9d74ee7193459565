"""ADCOM, STARVE, CHCOM, PREP, and whole trajectories."""

import math

import numpy as np
import pytest
import reference
from pytest import approx
from scipy.special import lambertw
from scipy.stats import nbinom, poisson

from crawling import trajectory
from crawling.population.adcom import adcom
from crawling.population.chcom import chcom
from crawling.population.parameters import Competition, Reproduction
from crawling.population.prep import child
from crawling.responses.model import Model
from crawling.responses.response import Response


@pytest.mark.parametrize(
    ("inputs", "name", "expected"),
    [
        ({"PMAX": 0.008}, "TANHA", 1.963176),
        ({"PMAX": 0.008, "DISC": -1}, "TANHA", 1.722671),
        ({"PMAX": 0.008, "HDIE": 0.25, "DEBTMX": 2}, "TANHA", 1.417161),
        ({"PMAX": 0.03, "DISC": -1, "CAPA": 3, "SCRA": 0}, "PROG", 0.02536338),
        ({"PMAX": 0.03, "DISC": -1, "CAPA": 3, "SCRA": 1}, "PROG", 0.01432511),
    ],
)
def test_check_values(shell, inputs, name, expected):
    shell.set(TANO=4, NPTS=2, **inputs)("RUN 4")
    assert shell.value(name) == approx(expected, rel=1e-6)


def test_ratios(shell):
    shell.set(TANO=4, NPTS=2, PMAX=0.008)("RUN 3")
    assert shell.value("FRNHA") == approx(1.963176 / 0.008, rel=1e-6)
    assert shell.value("PRNHA") == approx(100 * 1.963176 / 4, rel=1e-6)
    assert shell.value("FRNA") == approx(shell.value("ANA") / 0.008)


def test_the_default_trajectory():
    path = trajectory()
    assert path.prey[[0, 1, 10, 100]] == approx([2, 2.855895, 4.821715, 4.575359], rel=1e-6)
    expected = [0.003, 0.001671668, 0.004860975, 0.007964698]
    assert path.predators[[0, 1, 10, 100]] == approx(expected, rel=1e-6)
    assert path.fate == "BOTH"


def test_fates_are_told(shell):
    assert "steady at 4.575" in shell("RUN 5")
    assert "lasting cycle" in shell("SET SPR = 0.004", "RUN 5")
    assert "prey dies out in generation 12" in shell("SET SPR = 0.0045", "RUN 5")
    assert "predator dies out" in shell("SET SPR = 0.001", "RUN 5")
    assert "grows without bound" in shell("SET REPRO = 0", "SET P = 0", "RUN 5")
    assert shell.table()["ANO"] == approx(2.0 ** np.arange(1, 51))


def disc(n):
    return 3 * n / (1 + 3 * 0.025 * n)


def gut(n):
    return n / (n + 5)


HUNGRY_DISC = Response(
    model=Model(
        name="DISC",
        title="",
        equation="",
        source="",
        asks=(),
        parameters=Competition,
        rate=lambda _, n: disc(n),
        meals=lambda _, n: np.array([disc(n), gut(n), 0 * n]),
    ),
    parameters=Competition(),
)


@pytest.mark.parametrize("seed", range(60))
def test_adcom_against_a_plain_loop(seed):
    random = np.random.default_rng(seed)
    tano, p = 10 ** random.uniform(-2, 2), 10 ** random.uniform(-3, 0)
    ak, step = 10 ** random.uniform(-0.5, 1), random.choice([0.01, 0.03, 0.3, 1])
    hdie = random.choice([0, 0.5])
    c = Competition(AK=ak, STEP=step, HDIE=hdie, DEBTMX=5)
    found = adcom(c, HUNGRY_DISC, np.array([tano]), np.array([p]))
    expected = reference.prey_attacked(disc, tano, p, 30, ak, step, gut, hdie, 5)
    assert found.TANHA[0] == approx(expected, rel=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_attacks_are_bounded_and_never_nan(seed):
    random = np.random.default_rng(seed)
    c = Competition(
        AK=random.choice([1e-3, 0.5, 2, math.inf]),
        DISC=random.choice([-1, 1]),
        HDIE=random.choice([0, 0.5]),
        CAPA=random.uniform(0, 5),
        SCRA=random.random(),
    )
    tano, p = 10 ** random.uniform(-12, 12, (2, 200)) * (random.random((2, 200)) > 0.1)
    attacks = adcom(c, HUNGRY_DISC, tano, p)
    assert ((attacks.TANHA >= 0) & (tano >= attacks.TANHA)).all()
    assert (chcom(c, HUNGRY_DISC, tano, attacks) >= 0).all()


def test_small_steps_tend_to_rogers_equation(shell):
    shell.set(MODEL="TYPE2", SA=3, TH=0.025, P=0.02, ANOMIN=1, NPTS=8)
    n = np.linspace(1, 50, 8)
    rogers = n - lambertw(0.075 * n * np.exp(0.075 * n - 3 * 0.02 * 30)).real / 0.075
    errors = []
    for step in (1e-2, 1e-3, 1e-4):
        shell(f"SET STEP = {step}", "RUN 2")
        errors.append(np.abs(shell.table()["ANHA"] / rogers - 1).max())
    assert errors[0] > 5 * errors[1] > 25 * errors[2] and errors[2] < 1e-4


@pytest.mark.parametrize("ak", [0.5, 2, math.inf])
@pytest.mark.parametrize(("capa", "scra"), [(0.5, 0), (1, 0), (3.7, 0.4), (60, 1)])
def test_chcom_against_the_sum_of_eq_32(ak, capa, scra):
    c, tano = Competition(AK=ak, DISC=-1, CAPA=capa, SCRA=scra, SPR=0.5), np.array([4.0])
    attacks = adcom(c, HUNGRY_DISC, tano, np.array([0.05]))
    mean, eggs = disc(4) * 30 * 0.05 / 4, np.arange(5000)
    chances = poisson.pmf(eggs, mean) if math.isinf(ak) else nbinom.pmf(eggs, ak, ak / (ak + mean))
    young = np.where(eggs <= capa, eggs, capa - scra * capa)
    assert chcom(c, HUNGRY_DISC, tano, attacks)[0] == approx(0.5 * 4 * chances @ young)


def test_prey_breed_best_at_optno_and_not_at_all_below_xmin():
    r = Reproduction(XMIN=100, OPTNO=5000, MAXCH=3)  # OPT**OPT would overflow
    young = child(r, np.array([0, 100, 4950, 5000, 5050]))
    assert young[:2].tolist() == [0, 0] and young[3] == approx(3) and young.argmax() == 3


@pytest.mark.parametrize("ak", [0.5, math.inf])
def test_may_and_nicholson_bailey(ak):
    n, p, expected = 2.0, 1.0, []
    for _ in range(11):
        expected.append((n, p))
        escape = math.exp(-0.6 * p) if math.isinf(ak) else (1 + 0.6 * p / ak) ** -ak
        n, p = 2 * n * escape, n * (1 - escape)
    path = trajectory(preset="MAY", AK=ak, NGEN=10)
    assert np.column_stack([path.prey, path.predators]) == approx(np.array(expected))


def test_diapause_delays_a_share_of_the_young_by_a_year():
    expected = [1, 1.5]
    for _ in range(5):
        expected.append(2 * (0.75 * expected[-1] + 0.25 * expected[-2]))
    assert trajectory(REPRO=0, DIAP=0.25, TANO=1, P=0, NGEN=6).prey == approx(expected)
