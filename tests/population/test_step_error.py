"""The caution that STEP, and not the biology, may have made a result."""

import pytest
from pytest import approx

from crawling import attractor, equilibria, trajectory

CAUTION = "may have made this result"


def test_predators_that_starve_in_the_first_step_are_as_many_as_the_step_is_large():
    coarse, fine = (trajectory(HDIE=0.5, STEP=step) for step in (0.01, 0.001))
    assert fine.predators[-1] / coarse.predators[-1] == approx(0.1, rel=0.05)
    assert CAUTION in coarse.report and CAUTION in fine.report


@pytest.mark.slow
def test_chaos_that_smaller_steps_remove_is_cautioned():
    coarse, fine = (attractor(MODEL="MARTEN", STEP=step) for step in (0.01, 0.001))
    assert (coarse.regime, fine.regime) == ("CHAOS", "STEADY")
    assert CAUTION in coarse.report


@pytest.mark.parametrize("inputs", [{}, {"preset": "MAY"}])
@pytest.mark.slow
def test_no_caution_where_smaller_steps_give_the_same_point(inputs):
    coarse, fine = (equilibria(**inputs, STEP=step) for step in (0.01, 0.001))
    for name in ("ANO", "P"):
        assert coarse.table()[name] == approx(fine.table()[name], rel=0.02)
    assert CAUTION not in coarse.report


@pytest.mark.parametrize("line", ["MAP SPR 0.003 0.004 MAXCH 1.9 2.1 2", "RISK", "BOUNDARY"])
def test_every_analysis_of_those_starving_predators_is_cautioned(shell, line):
    shell.set(NGRID=5, NGEN=20)
    assert CAUTION not in " ".join(shell(line).split())
    assert CAUTION in " ".join(shell("SET HDIE = 0.5", line).split())
