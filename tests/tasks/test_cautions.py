"""What an answer about the populations says of the guesses that it rests on."""

import re
from pathlib import Path

import pytest
from conftest import ROOT, Shell
from scipy.optimize import brentq

TRIALS = ROOT / "plots" / "simulated-trials.csv"


@pytest.fixture(scope="module")
def fitted_block():
    shell = Shell()
    shell(f'FIT "{TRIALS}" ARENA=0.5 MODEL=TYPE2 BOOT=20', "SET NGRID = 10", "SET NRUNS = 50")
    return shell.session.block


@pytest.fixture
def fitted(shell, fitted_block):
    shell.session.block = fitted_block.copy()
    return shell


def named(report):
    lines = [line for line in report.splitlines() if "illustrative" in line]
    assert len(lines) <= 1
    return set(re.findall(r"\b[A-Z]+\b", "".join(lines))) - {"DEMOGRAPHY"}


HUMP = {"XMIN", "OPTNO", "MAXCH", "XUNIT"}


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        ("RUN 5", {"SPR", "TAG", "TANO", "P"}),
        ("RISK FIT", {"SPR", "TAG", "TANO", "P"}),
        ("EQUILIBRIUM", {"SPR", "TAG"}),
        ("BOUNDARY", {"SPR", "TAG"}),
        ("SWEEP SPR 0.001 0.002 2", {"TAG", "TANO", "P"}),
    ],
)
@pytest.mark.slow
def test_each_answer_names_the_defaults_that_it_used(fitted, command, expected):
    assert named(fitted(command)) == HUMP | expected


def test_a_value_or_a_range_makes_an_input_the_users_own(fitted):
    fitted("SET TAG = 30", "SET P = 0.01", "UNCERTAIN SPR 0.001 0.002", "SET GROWTH = RICKER")
    assert named(fitted("RISK FIT")) == {"RMAX", "KCAP", "TANO"}
    assert "TAG" in named(fitted("RESET TAG", "EQUILIBRIUM"))
    fitted("DEMOGRAPHY", "S", "2", "5", "100", "30", "1", "2", "0.003")
    assert not re.search("illustrative|no predator", fitted("RISK FIT"))


def test_a_saved_default_is_still_a_default(fitted):
    fit = fitted.session.block.fit
    fitted("SAVE saved.txt", "SOURCE saved.txt")
    fitted.session.block.fit = fit
    assert named(fitted("EQUILIBRIUM")) == HUMP | {"SPR", "TAG"}


def test_nothing_is_said_without_a_fit(shell):
    assert "Caution" not in shell("RUN 5")


def test_prey_that_would_die_out_when_rare_are_cautioned(fitted):
    def child(density):
        ratio = (density - 0.2) / 1.8
        return 2 * (ratio * 2.718281828 ** (1 - ratio)) ** 1.8

    threshold = brentq(lambda density: child(density) - 1, 0.2, 2)
    assert f"die out below {threshold:.3g} per m² even with no predator" in fitted("EQUILIBRIUM")
    assert "even with no" not in fitted("SET GROWTH = BEVERTON", "EQUILIBRIUM")
    assert "cannot grow at any density" in fitted("SET NCULL = 0.9", "EQUILIBRIUM")
    fitted.set(NCULL=0, BREED="CONTINUOUS", ALLEE=0.25)
    assert "die out below 0.25 per m²" in fitted("EQUILIBRIUM")


@pytest.mark.parametrize(
    "command",
    ["EQUILIBRIUM", "ISOCLINES", "BOUNDARY", "ATTRACTOR", "SWEEP AK 0.4 0.6 2"],
)
def test_the_long_run_ignores_treatments_and_says_so(shell, command):
    plain = shell("PRESET MAY", "SET NGRID = 10", command).splitlines()
    shell.set(TIMES=500, NKILL=0.9, RELEASE=3)
    *same, caution = shell(command).splitlines()
    assert same == plain
    assert "ignores the treatments" in caution


def write_trials_at_two_temperatures():
    """Simulated: the disc equation, rounded, with SA in proportion to T."""
    rows = [
        f"{warmth},{prey},{round(warmth * prey / (40 + 0.05 * warmth * prey)) + more},24"
        for warmth in (10, 20)
        for prey in (10, 20, 40, 80, 160)
        for more in (-1, 0, 1)
    ]
    Path("warm.csv").write_text("\n".join(["Warmth,density,eaten,hours", *rows]))


def test_after_a_fit_with_by_a_run_says_that_it_uses_no_groups_fit(shell):
    write_trials_at_two_temperatures()
    shell("FIT warm.csv BY=Warmth MODEL=TYPE2 BOOT=0", "SET NGEN = 2")
    for command in ("RUN 5", "RISK"):
        assert "none of the groups' fits" in " ".join(shell(command).split())


def test_after_a_slope_an_answer_says_where_on_the_trend_it_is(shell):
    write_trials_at_two_temperatures()
    shell("FIT warm.csv SLOPE=SA~Warmth MODEL=TYPE2 BOOT=0", "SET NGEN = 2")
    assert "is that at Warmth = 15." in shell("RUN 5")
    assert "is that at" not in shell("RISK Warmth 10 20 2")


def test_a_presets_demography_is_not_the_users(shell):
    shell("PRESET ROSENZWEIG", f'FIT "{TRIALS}" MODEL=TYPE2 BOOT=0', "SET PDIE = 0.25")
    assert named(shell("EQUILIBRIUM")) == {"RGROW", "KCAP", "SPR", "PRESET"}
