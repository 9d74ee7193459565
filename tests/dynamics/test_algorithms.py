"""The loop, the Jacobian, the bisection and the search for fixed points, on plain formulas."""

from dataclasses import dataclass

import numpy as np
import pytest
from plain_map import PlainMap
from pytest import approx

from crawling.basics.progress import no_progress
from crawling.dynamics.bisection import bisect
from crawling.dynamics.fixed_points import eigenvalues, fixed_points
from crawling.dynamics.interface import Box, Clock, Dynamics, Fate, fate, state_of
from crawling.dynamics.iterate import fates_after, iterate, may_change, paths_from
from crawling.dynamics.jacobian import jacobian

BOX = Box(prey=(0, 2), predators=(0, 1))
FAR = Box(prey=(0, 1e4), predators=(0, 1e6))


@dataclass(frozen=True)
class Formula(Dynamics):
    formula: object
    clock: Clock = Clock.GENERATIONS
    stocked: tuple = (False, False)
    guesses: object = None

    def rule(self, state):
        return np.array(self.formula(*state))

    def equilibrium_guesses(self, highest_prey):
        return self.guesses


def test_members_that_stop_are_left_out_and_the_rest_keep_their_own_inputs():
    dynamics = Formula(lambda n, p: (n, p))
    assert [each.time for each in iterate(dynamics, state_of(dynamics, 0, 0), range(9))][-1] == 8
    dynamics = PlainMap(R=np.array([-30, 0.5, 1]), C=0)
    start = state_of(dynamics, np.full(3, 0.1), 0)
    *_, last = iterate(dynamics, start, range(3), goes_on=may_change)
    once = 0.1 * np.exp(np.array([0.5, 1]) * 0.9)
    assert last.members.tolist() == [1, 2]
    assert last.state[0] == approx(once * np.exp(np.array([0.5, 1]) * (1 - once)))


def test_an_unbounded_member_stays_where_it_passed_the_limit():
    dynamics = Formula(lambda n, p: (n * n, p))
    (grows, _), (shrinks, _) = paths_from(dynamics, state_of(dynamics, [1e4, 0.5], 1), 4)
    assert grows.tolist() == [1e4, 1e8, 1e16, 1e16, 1e16] and shrinks[-1] == 0.5**16


def test_more_members_than_are_followed_at_once():
    factors = np.resize([0.1, 1.5], 30_001)
    start = state_of(PlainMap(), np.ones(factors.size), 0.1)
    fates = fates_after(PlainMap(C=factors), start, 20, no_progress)
    assert (fates == np.where(factors > 1, Fate.BOTH, Fate.PREY)).all()


@pytest.mark.parametrize(
    ("stocked", "fates"),
    [
        ((False, False), "NONE NONE PREY BOTH"),
        ((True, False), "PREY BOTH PREY BOTH"),
        ((False, True), "PREDATORS PREDATORS BOTH BOTH"),
    ],
)
def test_a_stocked_species_is_never_lost(stocked, fates):
    found = fate(Formula(None, stocked=stocked), np.array([[0.0, 0, 1, 1], [0, 1, 0, 1]]))
    assert [Fate(each).name for each in found] == fates.split()


def test_slopes():
    def function(state):
        return np.array([state[0] ** 2 * state[1], 3 * state[1]])

    points = np.array([[2.0, 2], [5, 0]])
    central = jacobian(function, points, nudge=1e-5, from_zero=(1e-30, 1e-30))
    assert central.transpose(2, 0, 1) == approx(np.array([[[20, 4], [0, 3]], [[0, 4], [0, 3]]]))
    relative = jacobian(function, points, values=function(points), relative=True)
    assert relative[..., 0] == approx(np.array([[2, 1], [0, 1]])) and not relative[..., 1].any()


@pytest.mark.parametrize(("tries", "rounds"), [(1, 40), (15, 10)])
def test_bisection_closes_in_from_either_side(tries, rounds):
    def fails(values):
        return (values**2 > 2) == [True, False]

    kept, lost = bisect(fails, np.array([0.0, 3]), np.array([3.0, 0]), rounds=rounds, tries=tries)
    assert lost == approx([2**0.5] * 2, rel=1e-11) and fails(lost).all() and not fails(kept).any()


def test_bisection_with_many_tries_finds_the_first_of_several_failures():
    _, lost = bisect(lambda x: np.sin(x) < 0, np.ones(1), np.array([17.0]), rounds=8, tries=15)
    assert lost == approx(np.pi)


def test_a_flow_with_a_threshold_and_two_points_of_coexistence():
    """The prey needs 0.2 to grow, and the predator breeds only between 0.4 and 0.8."""
    flow = Formula(
        lambda n, p: (n * ((n - 0.2) * (1 - n) - p), p * (n - 0.4) * (0.8 - n)), clock=Clock.DAYS
    )
    points = fixed_points(flow, BOX, FAR)
    assert points == approx(np.array([[0, 0.2, 1, 0.4, 0.8], [0, 0, 0, 0.12, 0.12]]))
    nothing, threshold, *_, saddle = eigenvalues(flow, points)
    assert nothing == approx((-0.2, -0.32)) and threshold == approx((0.16, -0.12))
    assert saddle == approx(tuple(np.roots([1, 0.32, -0.8 * 0.12 * 0.4])[::-1]))


def test_a_jump_across_zero_growth_is_no_fixed_point():
    flow = Formula(lambda n, p: (n * (1 - n - p), p * np.sign(n - 0.4321)), clock=Clock.DAYS)
    assert fixed_points(flow, BOX, FAR) == approx(np.array([[0, 1], [0, 0]]))


def test_algebra_only_proposes():
    plain, guesses = PlainMap(R=0.5, C=1.5), np.array([[0, 1, 2 / 3], [0, 0, 1 / 6]])
    trusted = Formula(lambda n, p: plain.rule([n, p]), guesses=guesses)
    assert (fixed_points(trusted, BOX, FAR) == guesses).all()
    harvested = Formula(lambda n, p: plain.rule([n, p]) * [[0.9], [1]], guesses=guesses)
    expected = [[0, 1 + np.log(0.9) / 0.5, 2 / 3], [0, 0, 1 / 6 + np.log(0.9)]]
    assert fixed_points(harvested, BOX, FAR) == approx(np.array(expected))


def test_a_flow_without_its_own_step_is_not_iterated_as_a_map():
    flow = Formula(lambda n, p: (n * (1 - n - p), p * (2 * n - 1)), clock=Clock.DAYS)
    with pytest.raises(NotImplementedError, match="flow"):
        flow.step(state_of(flow, 0.6, 0.4), span=50)
