"""FIT on simulated trials."""

from pathlib import Path

import numpy as np
import pytest
import reference
from pytest import approx
from scipy.optimize import brentq, minimize
from scipy.stats import binom, poisson

from crawling import fit, response

OFFERED = np.repeat([2, 4, 8, 16, 32, 64, 128], 8)


def write(name="trials.csv", **columns):
    rows = zip(*np.broadcast_arrays(*columns.values()), strict=True)
    Path(name).write_text(
        "\n".join([",".join(columns), *(",".join(map(str, row)) for row in rows)])
    )
    return name


def rogers(sa, th, offered, effort):
    """The share eaten, by solving the random predator equation as it stands."""

    def share(n, e):
        return brentq(lambda s: s - 1 + np.exp(min(sa * (th * n * s - e), 500)), 0, 1, xtol=1e-15)

    return np.vectorize(share)(offered, effort)


def simulated(seed=1, sa=1.5, th=0.05):
    return np.random.default_rng(seed).binomial(OFFERED, rogers(sa, th, OFFERED, 1))


def test_it_reaches_the_top_that_scipy_finds_with_rows_that_differ():
    random = np.random.default_rng(5)
    hours, predators = random.choice([12, 24], OFFERED.size), random.integers(1, 4, OFFERED.size)
    effort = hours / 24 * predators

    def shares(sa, th):
        return rogers(sa, th, OFFERED / 0.5, effort / 0.5)

    eaten = random.binomial(OFFERED, shares(0.4, 0.05))
    top = minimize(
        lambda z: -binom.logpmf(eaten, OFFERED, shares(*np.exp(z))).sum(),
        np.log([0.4, 0.05]),
        method="Nelder-Mead",
        options={"xatol": 1e-6},
    )
    path = write(density=OFFERED, eaten=eaten, time=hours, predators=predators)
    found = fit(path, model="TYPE2", unit="h", arena=0.5, boot=0)
    assert list(found.estimates.values()) == approx(np.exp(top.x), rel=1e-5)
    assert found.loglik == approx(-top.fun, abs=1e-7)
    assert found.aicc == approx(2 * top.fun + 4 + 12 / (56 - 3))


def test_replaced_prey_are_poisson_and_may_outnumber_the_density():
    eaten = np.random.default_rng(2).poisson(3 * 2 * OFFERED)
    found = fit(write(density=OFFERED, eaten=eaten), model="TYPE1", replaced=True, time=2, boot=0)
    sa = eaten.sum() / (2 * OFFERED.sum())
    assert (found.estimates["SA"], found.errors["SA"]) == approx(
        (sa, sa / eaten.sum() ** 0.5), rel=1e-5
    )
    assert found.loglik == approx(poisson.logpmf(eaten, sa * 2 * OFFERED).sum())


@pytest.mark.parametrize("sa", [1e-3, 1, 1e3])
@pytest.mark.parametrize("th", [1e-4, 0.1, 1e2])
def test_the_fit_is_at_least_as_likely_as_the_truth(sa, th):
    density = np.repeat([0.2, 0.5, 1, 2, 5, 10], 6) / (sa * th)
    arena, offered = 20 * sa * th, np.repeat([4, 10, 20, 40, 100, 200], 6)
    days = 1.5 * arena / sa
    shares = rogers(sa, th, density, days / arena)
    eaten = np.random.default_rng(3).binomial(offered, shares)
    for model in ("TYPE2", "TYPE3", "SSS"):
        found = fit(
            write(density=offered, eaten=eaten), model=model, time=days, arena=arena, boot=0
        )
        assert found.loglik >= binom.logpmf(eaten, offered, shares).sum()
    assert found.estimates["SA"] == approx(sa, rel=0.7)


def test_a_thousand_prey_do_not_overflow_rogers_equation():
    offered = np.repeat([1, 2, 5, 1000, 100_000], 40)
    shares = rogers(1, 1, offered, 1)
    eaten = np.random.default_rng(4).binomial(offered, shares)
    found = fit(write(density=offered, eaten=eaten), model="TYPE2", boot=0)
    assert 0 <= found.loglik - binom.logpmf(eaten, offered, shares).sum() < 5


@pytest.mark.parametrize(
    ("free", "inputs"),
    [
        (None, {"MODEL": "TYPE3", "SA": 0.3, "TH": 0.05, "Q": 1.2}),
        (None, {"MODEL": "TYPE3", "SA": 2, "TH": 0.02, "Q": -0.3}),
        (None, {"MODEL": "IVLEV", "AMAX": 20, "AIV": 0.08}),
        (["SA", "TC"], {"MODEL": "SSS", "SA": 2, "TC": 0.05}),
        (["VR", "W"], {"MODEL": "HOLLING", "VR": 0.7, "W": 0.05}),
        (["RATE(1)", "RATE(2)"], {"MODEL": "HENSON", "RATE": [1.5, 20]}),
    ],
)
def test_depletion_is_followed_exactly_for_any_model(free, inputs):
    offered = np.array([3, 6, 12, 25, 50, 100])
    left = [reference.prey_left(lambda n: float(response(n, **inputs)), n, 1) for n in offered]
    found = fit(
        write(density=offered, eaten=offered - left), model=inputs["MODEL"], free=free, boot=0
    )
    assert list(found.estimates.values()) == approx(np.hstack(list(inputs.values())[1:]), rel=2e-3)
    assert "only approximate" in found.report


@pytest.mark.slow
def test_intervals_cover_at_about_their_stated_rate():
    covered = []
    for seed in range(100):
        found = fit(write(density=OFFERED, eaten=simulated(seed)), model="TYPE2", boot=299)
        for name, truth in (("SA", 1.5), ("TH", 0.05)):
            low, high = found.intervals[name]
            wald = abs(found.estimates[name] - truth) < 1.96 * found.errors[name]
            covered.append((low < truth < high, wald))
    assert np.mean(covered, axis=0) == approx([0.95, 0.95], abs=0.045)


def test_many_different_designs_are_resampled_rightly():
    random = np.random.default_rng(6)
    offered, days = random.integers(2, 200, 1500), random.uniform(0.5, 2, 1500)
    eaten = random.binomial(offered, rogers(1.5, 0.05, offered, days))
    found = fit(write(density=offered, eaten=eaten, days=days), model="TYPE2")
    for name, estimate in found.estimates.items():
        wald = estimate + np.array([-1.96, 1.96]) * found.errors[name]
        assert found.intervals[name] == approx(wald, abs=0.5 * found.errors[name])


def test_the_best_fit_drives_the_simulator(shell):
    text = shell(f"FIT {write(density=OFFERED, eaten=simulated())}")
    assert (
        len(text.splitlines()) <= 32 and "type II " in text and "0 of 999 resamples failed" in text
    )
    assert set(shell.table("MODELS")["MODEL"]) == {"TYPE1", "TYPE2", "TYPE3", "IVLEV", "SSS"}
    shell("FIT trials.csv model = type2")
    sa, th = shell.values("SA TH")
    assert shell.table()["ESTIMATE"].tolist() == approx([sa, th, sa / th, 1 / th])
    assert shell.value("LOWER(1)") < sa < shell.value("UPPER(1)") and shell.value("LOWER(2)") < th
    curves = shell.table("CURVES")
    line = {name: column[curves["CURVE"] == 2][1:] for name, column in curves.items()}
    assert line["EATEN"] == approx(line["PREY"] * rogers(sa, th, line["PREY"], 1))
    assert ((line["LOWER"] < line["EATEN"]) & (line["EATEN"] < line["UPPER"])).all()
    shell("RUN 1")
    assert shell.value("A") == approx(sa * 50 / (1 + sa * th * 50))


def test_the_seed_decides_the_resamples():
    path = write(density=OFFERED, eaten=simulated())
    one, again, other = (fit(path, model="TYPE2", boot=50, seed=s).intervals for s in (1, 1, 2))
    assert one == again != other


def test_groups_are_compared_and_their_names_stay_text(shell):
    names = np.repeat(["=1+1", "_b $x$"], OFFERED.size)
    eaten = np.concatenate([simulated(1), simulated(2, th=0.15)])
    text = shell(
        f"FIT {write(density=np.tile(OFFERED, 2), eaten=eaten, kind=names)} BY=kind MODEL=TYPE2"
    )
    table = shell.table()
    assert table["GROUP"].tolist()[:4] == ["'=1+1"] * 2 + ["_b $x$"] * 2
    z = (table["ESTIMATE"][3] - table["ESTIMATE"][1]) / np.hypot(*table["SE"][[1, 3]])
    assert z > 4 and f"{z:.3g}" in text and shell("D CHANGED").startswith("#")
    assert (
        fit("trials.csv", where="kind=_b $x$", model="TYPE2").estimates["TH"]
        == table["ESTIMATE"][3]
    )
    shell("EXPORT fit.svg")
    assert "kind = _b $x$" in Path("fit.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("offered", "eaten", "keys", "remark"),
    [
        (OFFERED, OFFERED**2 // 150, "MODEL=TYPE2", "TH lies on its bound, 0"),
        (
            OFFERED,
            5 + np.arange(56) % 2 + (OFFERED == 2),
            "MODEL=TYPE2 REPLACED=YES",
            "cannot identify SA",
        ),
        (20 + 0 * OFFERED, 5 + np.arange(56) % 3, "MODEL=TYPE2", "cannot identify SA and TH"),
        (OFFERED, simulated(), "MODEL=SSS", "TH and TC are interchangeable"),
        (OFFERED, OFFERED * (np.arange(56) % 2), "MODEL=TYPE1", "overdispersed"),
        ([5, 10, 20], [0, 0, 1], "MODEL=TYPE1", "of 99 resamples failed"),
        ([5, 10], [2, 3], "", "TYPE3 has more variables than the 2 trials"),
        ([2, 4, 8, 12, 16, 24] * 9, [0, 1, 5, 8, 9, 10] * 9, "", "type III"),
    ],
)
def test_weak_data_are_called_weak(shell, offered, eaten, keys, remark):
    assert remark in shell(f"FIT {write(density=offered, eaten=eaten)} BOOT=99 {keys}")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("MODEL=HOLLING", "FREE="),
        ("FREE=SPR", "not an input of a functional response"),
        ("FREE=IFLD", "not a quantity"),
        ("FREE=VR, SA", "no one model"),
        ("MODEL=TYPE1 FREE=TH", "ignores TH"),
        ("BOOT=1e6", "100000"),
        ("UNIT=years", "day, h, min"),
        ("TIME=0", "TIME must be"),
        ("ARENA=0,5", "decimal comma"),
        ("PREY=n", "the columns are density and eaten"),
        ("REPLACD=YES", "did you mean REPLACED"),
        ("REPLACED=maybe", "YES or NO"),
        ("TIME=1 TIME=2", "once"),
        ("WHERE=density=3", "no row has"),
        ("WHERE=eaten=0", "no prey were eaten"),
        ("CHECK=0", "has changed"),
        ("extra words", "KEY=value"),
    ],
)
def test_a_failed_fit_changes_nothing(shell, keys, cause):
    shell("RUN 1")
    assert cause in shell.refuses(f"FIT {write(density=OFFERED, eaten=simulated())} {keys}")


def test_a_search_that_finds_no_top_is_not_a_fit(shell):
    shell("SET SR = 0")  # so no value of VR gives any attack
    path = write(density=OFFERED, eaten=simulated())
    assert "did not converge" in shell.refuses(f"FIT {path} FREE=VR")


def test_the_file_of_trials_cannot_be_overwritten(shell):
    shell(f"FIT {write(density=OFFERED, eaten=simulated())} BOOT=0", "RUN 1")
    assert "holds the trials" in shell.refuses("EXPORT ./trials.csv")


@pytest.mark.slow
def test_a_threshold_leaves_the_likelihood_smooth_and_right():
    eaten = simulated()
    path = write(density=OFFERED, eaten=eaten)
    found = fit(path, free="V(1,1)", inputs={"UMAX": 15}, boot=0, dispersion="NONE")

    def loglik(v):
        def rate(n):
            return float(response(n, MODEL="MARTEN", UMAX=15, V=[[v]]))

        shares = {n: 1 - reference.prey_left(rate, n, 1) / n for n in set(OFFERED)}
        return binom.logpmf(eaten, OFFERED, [shares[n] for n in OFFERED]).sum()

    v, error = found.estimates["V(1,1)"], found.errors["V(1,1)"]
    assert found.loglik == approx(loglik(v), abs=0.02)
    assert 2 * found.loglik - loglik(v - error) - loglik(v + error) == approx(1, abs=0.3)
