"""RISK with a threshold, against one input, by group, and in days. The trials are simulated."""

import math
from pathlib import Path

import numpy as np
import pytest
from conftest import ROOT, Shell
from pest import PEAKS, PEST, by_scipy
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import norm

import crawling
from crawling.analysis.risk.chances import chances
from crawling.analysis.risk.summary import Share
from crawling.basics.progress import no_progress

LIMITED = PEST | {"ANOLIM": 400}
GROWTH = {"RGROW": (0.15, 0.25)}


@pytest.mark.parametrize(("changes", "peak"), PEAKS)
def test_the_peak_of_one_history(changes, peak):
    found = crawling.risk(**LIMITED | changes)
    assert found.peak[1] == approx(peak, rel=3e-6)
    assert found.below == (peak <= 400)


def test_each_history_has_its_own_timetable_peak_and_sum():
    ranges = {"FIRST": (0, 20), "EVERY": (0.5, 15), "TRIGGER": (0, 400), "NKILL": (0, 0.9)}
    fixed = {"RELEASE": 0.3, "PKILL": 0.5, "EXTNCT": 0, "NDAYS": 30.5}
    table = crawling.risk(uncertain=ranges, NRUNS=8, **LIMITED | fixed).table("HISTORIES")
    for row in range(8):
        peak, summed, _ = by_scipy(**fixed, **{name: table[name][row] for name in ranges})
        assert (table["PEAK"][row], table["SUMMED"][row]) == approx((peak, summed), rel=1e-3)


def test_in_generations_the_peak_and_the_sum_are_those_of_the_generations():
    # The prey double, and half are killed before the seasons of generations 1 and 3.
    inputs = {"preset": "MAY", "P": 0, "TANO": 1, "NGEN": 4, "TIMES": 2, "FIRST": 1, "EVERY": 2}
    found = crawling.risk(**inputs, NKILL=0.5, ANOLIM=4)
    assert found.table()["ANOMID"].tolist() == [1, 2, 2, 4, 4]
    assert (found.below, found.peak[1], found.summed[1]) == (1, 4, 13)


def test_the_least_release_that_is_enough(shell):
    report = shell.set(**LIMITED)("RISK RELEASE 0 5")
    assert shell.value("ENOUGH") == approx(0.685679, abs=1e-6)
    assert "for RELEASE from 0.685679 to 5" in report
    assert shell.table("CHANCES")["BELOW"].tolist() == [0, 0] + [1] * 9
    assert shell.value("RELEASE") == 0
    assert "No value of RELEASE" in shell("RISK RELEASE 0 0.5 2")
    assert math.isnan(shell.value("ENOUGH"))


def test_the_release_that_is_enough_when_growth_is_uncertain():
    found = crawling.chances("RELEASE", 1, 2, 2, uncertain=GROWTH, **LIMITED)
    alone = crawling.risk(uncertain=GROWTH, RELEASE=1, **LIMITED)
    assert found.chances[0] == alone.below == approx(0.644, abs=2.5 * alone.error)
    enough = found.table("ENOUGH")
    assert enough["LOWER"][0] < 1.8451 < enough["UPPER"][0] < enough["LOWER"][0] + 0.15
    # Losing the pest is no failure, and the ranking is about BELOW.
    assert alone.persist == 0 and alone.importance["RGROW"] > 0.9
    # With these very draws, it is enough for the growth that nine in ten stay under.
    growth = np.sort(alone.table("HISTORIES")["RGROW"])[1799]
    exact = brentq(lambda release: by_scipy(RGROW=growth, RELEASE=release)[0] - 400, 1, 3)
    assert found.enough == approx(exact, rel=2e-3)


def test_every_edge_is_narrowed_and_a_count_stays_whole():
    def spans(share, values, **how):
        def share_at(value, progress):
            return Share(histories=1, value=share(value), error=0, interval=(0, 1))

        return chances(share_at, values, sure=0.5, exact=True, progress=no_progress, **how).spans

    found = spans(math.sin, np.linspace(0, 8, 9).tolist(), whole=False)
    assert np.ravel(found) == approx([math.pi / 6, 5 * math.pi / 6, 13 * math.pi / 6, 8])
    assert spans(lambda value: value / 75, [0.0, 100.0], whole=True) == ((38, 100),)


@pytest.mark.slow
def test_daily_noise_has_its_normal_chance_whatever_the_looks():
    # With no growth, ln N is a random walk of one step a day.
    inputs = LIMITED | {"RGROW": 0, "NOISE": 0.5, "TIMES": 0, "NRUNS": 4000, "ANOLIM": 100}
    first_day = crawling.risk(**inputs | {"NDAYS": 1.5})
    assert first_day.below == approx(norm.cdf(math.log(2) / 0.5), abs=3 * first_day.error)
    table = crawling.risk(**inputs | {"NDAYS": 25, "EXTNCT": 0}).table()
    assert table["DAY"].tolist() == list(range(26))
    assert math.log(table["ANOHIGH"][-1] / 50) == approx(1.645 * 0.5 * 5, rel=0.07)


def test_persistence_in_days_with_stocking_and_releases(shell):
    shell("PRESET LOTKA")
    shell.set(TANO=0.5, RGROW=0, SA=0, P=1, EXTNCT=0.01)
    assert "predator dies out by day 10." in shell("RISK")  # ln(100)/PDIE is 9.2 days
    assert "both species last 50 days" in shell.set(PADD=1e-4)("RISK")
    assert "last 50 days" in shell.set(PADD=0, P=0, TIMES=2, FIRST=5, EVERY=40, RELEASE=1)("RISK")
    assert "by day 15." in shell.set(TIMES=1)("RISK")


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("RISK RELEASE 0", "usage"),
        ("RISK FIT RELEASE 0 1", "no fit"),
        ("RISK RELEASE 1 1", "different"),
        ("RISK RELEASE 0 1 1", "count"),
        ("RISK NKILL 0 2", "from 0 to 1"),
        ("RISK SEED 1 5", "no property"),
        ("RISK TAG 1 5", "unless BREED"),
        ("RISK Temperature 1 5", "no variable"),
    ],
)
def test_refusals(shell, line, cause):
    assert cause in shell.set(**LIMITED).refuses(line)


def write_trials(rates, heading):
    """Trials of one day in 1 m², with the prey replaced, for each value's own SA and TH."""
    random, rows = np.random.default_rng(3), [f"{heading},Prey,Eaten"]
    for value, (sa, th) in rates.items():
        for prey in [2, 5, 10, 20, 40, 80, 160] * 12:
            rows.append(f"{value},{prey},{random.poisson(sa * prey / (1 + sa * th * prey))}")
    Path("trials.csv").write_text("\n".join(rows))


FIT = "FIT trials.csv MODEL=TYPE2 REPLACED=YES TIME=1 UNIT=d BOOT=40"


def recomputes(shell):
    shell("STORE")
    Shell("elsewhere")("SOURCE plots/-PLTPAR")
    same = Path("elsewhere/-PLOT").read_bytes() == Path("plots/-PLOT").read_bytes()
    return same and "it is the same" in shell("PRESET MANTID", "RESTORE 1")


@pytest.mark.slow
def test_a_predator_twice_as_good_needs_a_smaller_release(shell):
    truth = {"poor": (0.5, 0.1), "good": (1, 0.05)}
    write_trials(truth, "Enemy")
    shell.set(**LIMITED, NRUNS=100, SURE=0.5)(f"{FIT} BY=Enemy", "RISK FIT RELEASE 0 2 3")
    table = shell.table("ENOUGH")
    for group, enough in zip(table["GROUP"], table["ENOUGH"], strict=True):
        sa, th = truth[group]
        exact = brentq(lambda dose: by_scipy(SA=sa, TH=th, RELEASE=dose)[0] - 400, 0.01, 2)  # noqa: B023
        assert enough == approx(exact, rel=0.3)
    enough = dict(zip(table["GROUP"], table["ENOUGH"], strict=True))
    assert enough["good"] < enough["poor"] / 2
    assert recomputes(shell)
    shell("SET RELEASE = 0.3", "RISK FIT")
    groups = shell.table("GROUPS")
    assert dict(zip(groups["GROUP"], groups["BELOW"], strict=True)) == {"good": 1, "poor": 0}
    keys = {"model": "TYPE2", "replaced": True, "time": 1, "unit": "d", "boot": 40}
    compared = crawling.compare("trials.csv", "Enemy", **keys)
    found = crawling.chances("RELEASE", 0, 2, 3, fit=compared, NRUNS=100, SURE=0.5, **LIMITED)
    assert {group: own.enough for group, own in found.groups.items()} == approx(enough)


@pytest.mark.slow
def test_a_slopes_column_is_the_input_of_risk_and_sweep(shell):
    def th(degrees):
        return 0.4 * math.exp(-0.1 * degrees)

    write_trials({degrees: (0.5, th(degrees)) for degrees in (8, 14, 20)}, "Temp")
    shell.set(**LIMITED, NRUNS=100, SURE=0.5, RELEASE=1)(f'{FIT} SLOPE="TH~Temp"')
    exact = brentq(lambda degrees: by_scipy(TH=th(degrees), RELEASE=1)[0] - 400, 8, 20)
    for command in ("RISK", "RISK FIT"):
        assert "extrapolated" not in shell(f"{command} temp 8 20 3")
        assert shell.value("ENOUGH") == approx(exact, abs=1)
    assert "only Temp from 8 to 20" in shell("RISK FIT Temp 4 20 2")
    assert recomputes(shell)

    shell.set(BREED="SEASONAL", TIMES=0, NGRID=2, DISC=0, AK=0.5, REPRO=0, SPR=0.02, P=0.1)
    assert "only Temp from 8 to 20" in shell("SWEEP Temp 14 22 2")
    swept = shell.table("SWEEP")["EQANO"]
    shell(f"SET TH = {shell.session.block.fit.at('Temp', 22).contenders[0].inputs['TH']}")
    shell("SET ANOBOX(2) = 100", "SET PBOX(2) = 1", "EQUILIBRIUM")
    assert swept[1] == approx(shell.value("EQANO")) and swept[1] < swept[0]


@pytest.mark.slow
def test_risk_fit_after_a_calibration_draws_demography_too(shell):
    plots = ROOT / "plots"
    shell(f'FIT "{plots}/pest-trials.csv" BOOT=30', "SET BREED = CONTINUOUS")
    shell(f'CALIBRATE "{plots}/pest-counts.csv" FREE=RGROW,KCAP,SPR,PDIE BOOT=30')
    assert "illustrative" not in shell.set(NRUNS=100, NDAYS=45)("RISK FIT")
    assert {"SA", "RGROW", "TANO", "P"} <= shell.table("HISTORIES").keys()
    shell.set(TANO=20, P=0, TIMES=3, FIRST=7, EVERY=7, ANOLIM=100, SURE=0.5)
    shell("RISK FIT RELEASE 0 2 3")
    assert not shell.warnings
    truth = {"SA": 0.3, "TH": 0.05, "KCAP": 300, "SPR": 0.02, "PDIE": 0.2, "TANO": 20, "NDAYS": 45}
    exact = brentq(lambda dose: by_scipy(**truth, RELEASE=dose)[0] - 100, 0.1, 1)
    assert shell.value("ENOUGH") == approx(exact, rel=0.2)
    assert "it is the same" in shell("STORE", "PRESET MANTID", "RESTORE 1")


def test_in_days_each_history_may_have_its_own_mechanistic_response():
    inputs = {"BREED": "CONTINUOUS", "NDAYS": 100, "ANOLIM": 9}
    table = crawling.risk(uncertain={"W": (0.01, 0.05)}, NRUNS=2, **inputs).table("HISTORIES")
    for weight, peak in zip(table["W"], table["PEAK"], strict=True):
        assert peak == approx(crawling.trajectory(W=weight, **inputs).peak, rel=0.005)
    found = crawling.chances("SPR", 0, 1e-4, 2, uncertain={"W": (0.01, 0.05)}, NRUNS=2, **inputs)
    assert found.chances.tolist() == [1, 1]  # KCAP is 5


@pytest.mark.slow
def test_a_curve_says_when_its_success_rests_on_the_floor(shell):
    report = " ".join(shell.set(**LIMITED)("RISK RELEASE 0 2 2").split())
    assert by_scipy(RELEASE=2)[0] < 400
    assert "The prey die out" in report and "gone below EXTNCT = 1e-06" in report
    assert "die out" not in shell.set(NDAYS=10)("RISK RELEASE 0 2 2")


@pytest.mark.parametrize("command", ["RISK", "RISK RELEASE 0 2 2"])
@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"ANOLIM": 40}, "start above ANOLIM"),
        ({"FIRST": 70}, "ends before the FIRST visit"),
        ({"ANOLIM": "INF"}, "For a pest, SET ANOLIM"),
    ],
)
def test_a_hopeless_plan_is_explained(shell, command, changes, reason):
    assert reason in " ".join(shell.set(**LIMITED | {"RELEASE": 2} | changes)(command).split())
