"""What EQUILIBRIUM, ATTRACTOR and SWEEP say where a plain reading would mislead."""

import numpy as np
import pytest

from crawling.tasks.phase.report import RATIO_DECIDES

# The spruce budworm of Ludwig, Jones and Holling (1978), with its birds held at P = 2
BUDWORM = {"MODEL": "TYPE3", "SA": 4, "KCAP": 10, "SPR": 0, "PADD": 0.2, "PDIE": 0.1}
OUTBREAK = np.roots([-0.4, 4, -8.1, 1]).max()  # (1 − N/10)(1 + 4N²) = 8N


@pytest.mark.slow
@pytest.mark.parametrize(("top", "words"), [(5, "Outside the box"), (10, "is stable too")])
def test_a_second_stable_state_is_named_wherever_it_lies(shell, top, words):
    shell("PRESET ROSENZWEIG", f"SET ANOBOX(2) = {top}")
    said = shell.set(**BUDWORM, NDAYS=5)("EQUILIBRIUM")
    assert words in said and f"ANO = {OUTBREAK:.5g}, P = 2" in said


@pytest.mark.slow
@pytest.mark.parametrize("preset", ["ROSENZWEIG", "MAY"])
@pytest.mark.parametrize("exponent", [0.5, 1])
def test_ratio_dependence_has_no_jacobian_where_there_are_no_animals(shell, preset, exponent):
    shell(f"PRESET {preset}")
    said = shell.set(INTERFERE="HASSELL", MI=exponent)("EQUILIBRIUM")
    assert (RATIO_DECIDES in " ".join(said.split())) == (exponent == 1)


@pytest.mark.parametrize("command", ["RUN 5", "ATTRACTOR"])
def test_predators_that_never_die_are_not_called_doomed(shell, command):
    said = shell("PRESET MAY", "SET PSURV = 1", command)
    assert "The predator has no prey left." in " ".join(said.split())


@pytest.mark.slow
def test_a_sweep_draws_a_neutral_point_as_neutral(shell):
    shell("PRESET LOTKA", "SET NGRID = 2", "SWEEP PDIE 0.4 0.6 2")
    labels = {curve.label for curve in shell.session.graph.curves}
    assert "neutral equilibrium" in labels and "unstable equilibrium" not in labels


@pytest.mark.slow
def test_a_sweep_explains_a_basin_where_the_predator_cannot_invade(shell):
    said = shell("PRESET ROSENZWEIG", "SET NGRID = 2", "SWEEP KCAP 0.8 2 2")
    assert "judged after 200 days, so it counts slow extinctions" in " ".join(said.split())


@pytest.mark.slow
def test_a_sweep_names_the_range_with_two_stable_states(shell):
    """The cubic has three roots for P from about 0.97 to 2.53, which is ten times PADD."""
    shell("PRESET ROSENZWEIG")
    said = shell.set(**BUDWORM, NGRID=2)("SWEEP PADD 0.05 0.3 6")
    assert "stable at values of PADD from 0.1 to 0.25," in " ".join(said.split())


def test_prey_that_died_out_are_not_still_there(shell, monkeypatch):
    monkeypatch.setattr("crawling.analysis.longrun.long_run.BUDGET", 400)
    shell("PRESET MAY", "SET PSURV = 1", "SET PADD = 1")
    said = " ".join(shell("ATTRACTOR").split())
    assert "The stocked predators are still there" in said and "Lately P is between" in said
