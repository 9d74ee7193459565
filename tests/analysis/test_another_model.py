"""Every analysis, on a map that shares no code with the program's own models."""

import math
from dataclasses import replace

import numpy as np
import pytest
from plain_map import SPACE, PlainMap, case_at
from pytest import approx
from scipy.stats import norm

from crawling.analysis.longrun.attractor import Regime
from crawling.analysis.longrun.long_run import long_run
from crawling.analysis.longrun.regime_map import regime_map
from crawling.analysis.longrun.sweep import sweep
from crawling.analysis.phase.isoclines import isoclines
from crawling.analysis.phase.region import stable_region
from crawling.analysis.phase.resilience import resilience
from crawling.analysis.risk.histories import Cohort, follow_histories
from crawling.analysis.space import centres
from crawling.basics.progress import no_progress
from crawling.dynamics.interface import Fate, state_of


def test_equilibrium():
    found = resilience(PlainMap(R=0.5, C=1.5), SPACE)
    nothing, alone, both = found.points
    assert nothing.eigenvalues == approx((math.exp(0.5), 0))
    assert (alone.ano, alone.p, *alone.eigenvalues) == approx((1, 0, 1.5, 0.5))
    assert (both.ano, both.p) == approx((2 / 3, 1 / 6)) and found.coexistence is both
    assert both.eigenvalues == approx(tuple(np.roots([1, -5 / 3, 5 / 6])))
    assert [point.kind for point in found.points] == ["saddle", "saddle", "stable"]


def test_the_smallest_fatal_shock():
    dynamics = PlainMap(R=0.5, C=1.5, extinct=0.01)
    shock = resilience(dynamics, SPACE).shocks[0]
    for share, survives in ((0.999, True), (1.001, False)):
        state, lowest = np.array([2 / 3 + share * shock.change, 1 / 6]), 1
        for _ in range(SPACE.NGEN):
            state = dynamics.rule(state)
            lowest = min(lowest, *state)
        assert (lowest >= 0.01) == survives


def test_boundary():
    dynamics = PlainMap(R=0.5, C=1.5, extinct=0.2)
    region = stable_region(dynamics, replace(SPACE, NGEN=1))
    prey, predators = np.meshgrid(centres(SPACE.ANOBOX, 30), centres(SPACE.PBOX, 30))
    prey_left = prey * np.exp(0.5 * (1 - prey) - predators) >= 0.2
    both = prey_left & (1.5 * prey * predators >= 0.2)
    assert (region.fates == np.select([both, prey_left], [Fate.BOTH, Fate.PREY], Fate.NONE)).all()
    assert region.outlook.all_lost  # the equilibrium has only 1/6 of a predator

    lasting = stable_region(PlainMap(extinct=0), SPACE)
    assert lasting.basin == 1 and lasting.outlook.lost == 0
    assert stable_region(PlainMap(C=0.5), SPACE).share(Fate.PREY) == 1


def test_isoclines():
    found = isoclines(PlainMap(R=0.5, C=1.5), SPACE)
    (prey_line,), (predator_line,) = found.prey.branches, found.predators.branches
    assert prey_line[:, 1] == approx(0.5 * (1 - prey_line[:, 0]), abs=1e-9)
    assert predator_line[:, 0] == approx(1 / 1.5)
    prey, predators, _, change = found.arrows.T
    assert change == approx((1.5 * prey - 1) * predators)


@pytest.mark.parametrize(
    ("values", "fate", "regime", "lyap"),
    [
        ({"C": 1.5}, Fate.BOTH, Regime.STEADY, math.log(5 / 6) / 2),
        ({"C": 2.1}, Fate.BOTH, Regime.QUASIPERIODIC, 0),
        ({"C": 0.5}, Fate.PREY, Regime.STEADY, math.log(0.5)),
        ({"C": 0.5, "R": 2.3}, Fate.PREY, Regime.CYCLE, -0.901),
    ],
)
def test_attractor(values, fate, regime, lyap):
    found = long_run(case_at(values), no_progress).attractor
    assert (found.fate, found.regime, found.lyap) == (fate, regime, approx(lyap, abs=1e-3))


def test_sweep():
    found = sweep(case_at, "C", [0.6, 1.2, 1.8, 2.1], whole=False, progress=no_progress)
    (unstable,), (invasion,) = found.destabilised, found.collapsed
    assert unstable.value == approx(2, rel=1e-5) and unstable.lost_above
    # Just below 1 the predator declines too slowly to be seen to go.
    assert 0.98 < invasion.value <= 1 and invasion.fate is Fate.PREY
    assert found.points[0] is None and found.points[2].ano == approx(1 / 1.8)
    assert found.basins[:2] == approx([0, 1], abs=0.01)


def test_map():
    found = regime_map(case_at, {"R": [0.5, 1.5], "C": [0.5, 1.5, 1.9]}, no_progress)
    assert {cell.regime for cell in found.cells} == {Regime.STEADY}
    assert [cell.coexists for cell in found.cells] == (found.values["C"] > 1).tolist()
    assert [cell.prey[0] for cell in found.cells] == approx(np.minimum(1 / found.values["C"], 1))


def share_persisting(dynamics, generations, count=4000):
    start = state_of(dynamics, np.ones(count), 0.1)
    cohort = Cohort(histories=np.arange(count), dynamics=dynamics, start=start)
    return follow_histories(
        [cohort], dynamics, range(generations + 1), no_progress
    ).persisted.mean()


def test_risk():
    # One year takes the predators from 0.1 to 0.15 times its luck.
    noisy = PlainMap(C=1.5, extinct=0.1, noise=0.5)
    assert share_persisting(noisy, 1) == approx(norm.cdf(math.log(1.5) / 0.5), abs=0.02)
    uncertain = PlainMap(C=np.linspace(0.5, 1.75, 4000), extinct=1e-3)
    assert share_persisting(uncertain, 600) == approx(0.6, abs=0.01)
