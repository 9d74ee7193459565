"""Do the groups differ at all, and if so which of them, and in what?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from crawling.fitting.candidate import Role
from crawling.fitting.estimate import Fit, estimate
from crawling.fitting.groups import RATIO, Group
from crawling.fitting.prediction import Tick, predictor
from crawling.fitting.ranking import as_one_group
from crawling.fitting.residuals import residuals_of, spread_of
from crawling.fitting.search import jacobian
from crawling.fitting.significance import (
    SIGNIFICANT,
    Term,
    Test,
    added_directions,
    holm,
    leverage,
    rao_scott,
)
from crawling.trials.dataset import Trials

RESPONSE = (Role.FEEDING, Role.INTERFERENCE, Role.SLOPE)  # deaths and spread are not compared


@dataclass(frozen=True, kw_only=True)
class Difference:
    """`term` is the value in `group` less the value in `less`."""

    group: str
    less: str
    variable: str
    values: tuple[float, float]  # in those two
    term: Term
    corrected_p: float  # by Holm's method, over all the pairs for this variable

    @property
    def is_significant(self) -> bool:
        return self.corrected_p < SIGNIFICANT


@dataclass(frozen=True, kw_only=True)
class Comparison:
    test: Test | None  # of one response for all; None if that could not be fitted
    differences: tuple[Difference, ...]

    @property
    def p(self) -> float:
        return self.test.p if self.test else math.nan


def compare(groups: Sequence[Group], trials: Trials, *, robust: bool, tick: Tick) -> Comparison:
    """`trials` holds those of all the groups, as they were fitted."""
    candidate = groups[0].fit.candidate
    compared = [
        free.label
        for free in candidate.free
        if free.role in RESPONSE and free.label not in candidate.shared
    ]
    shared = candidate.shared.union(compared)
    together = estimate(
        replace(candidate, shared=shared),
        as_one_group(trials) if shared == set(candidate.labels) else trials,
        tick,
    )
    test = None
    if together and compared:
        test = _likelihood_ratio(groups, trials, together, compared, robust=robust, tick=tick)
    if groups[0].ratio and {"SA", "TH"} & set(compared):
        compared.append(RATIO)
    differences = [each for label in compared for each in _differences(groups, label)]
    order = {group.name: place for place, group in enumerate(groups)}
    differences.sort(key=lambda each: (order[each.less], order[each.group]))
    return Comparison(test=test, differences=tuple(differences))


def _differences(groups: Sequence[Group], label: str) -> list[Difference]:
    """Wald tests of every pair."""
    linearised = {group.name: group.linearised(label) for group in groups}
    found = []
    for less, group in combinations(groups, 2):
        value, gradient = linearised[group.name]
        other_value, other_gradient = linearised[less.name]
        if group.fit is less.fit:
            variance, freedom = group.variance(gradient - other_gradient), group.precision.freedom
        else:
            variance = group.variance(gradient) + less.variance(other_gradient)
            freedom = group.precision.freedom + less.precision.freedom
        term = Term(estimate=value - other_value, error=math.sqrt(variance), freedom=freedom)
        found.append(
            Difference(
                group=group.name,
                less=less.name,
                variable=label,
                values=(value, other_value),
                term=term,
                corrected_p=term.p,
            )
        )
    corrected = holm([each.term.p for each in found])
    return [replace(each, corrected_p=p) for each, p in zip(found, corrected, strict=True)]


def _likelihood_ratio(
    groups: Sequence[Group],
    trials: Trials,
    together: Fit,
    compared: Sequence[str],
    *,
    robust: bool,
    tick: Tick,
) -> Test:
    apart = [group for group in groups if group.number == 0]  # one for each fit
    statistic = max(2 * (sum(group.fit.loglik for group in apart) - together.loglik), 0.0)
    freedom = (len(groups) - 1) * len(compared)
    spare = sum(spread_of(group.fit).freedom for group in apart)
    if together.candidate.dispersion:
        # The spread was estimated too. For a normal model this is exactly the F test.
        gain = math.expm1(min(statistic / together.trial_count, 700))
        return Test(statistic=gain * spare / freedom, freedom=freedom, spare=spare)
    if not robust:
        return Test(statistic=statistic, freedom=freedom)

    ratios = np.empty(trials.eaten.size)
    for number, group in enumerate(apart):
        residuals = residuals_of(group.fit)
        slopes = group.precision.slopes.T[group.fit.designs.of_trial]
        rows = trials.group == number if len(apart) > 1 else slice(None)
        ratios[rows] = residuals.sandwich_ratio(
            leverage(slopes * np.sqrt(residuals.weight)[:, None])
        )

    # Trials of one group and design are summed into a cell, to keep the matrices small.
    design = together.designs.of_trial
    _, example, cell = np.unique(
        design * len(groups) + trials.group, return_index=True, return_inverse=True
    )
    weight = np.maximum(residuals_of(together).weight, 1e-300)
    cell_weight = np.bincount(cell, weight)
    predict = predictor(together.problem, together.designs, fine=True, tick=tick)
    slopes = jacobian(
        predict, together.z[None], together.predicted[None], together.problem.bounds[1]
    )
    common = slopes[0].T[design[example]] * np.sqrt(cell_weight)[:, None]
    places = [together.problem.places[label][0] for label in compared]
    own = [
        np.where((trials.group[example] == number)[:, None], common[:, places], 0)
        for number in range(1, len(groups))
    ]
    return rao_scott(
        statistic,
        directions=added_directions(common, np.hstack(own)),
        ratios=np.bincount(cell, weight * ratios) / cell_weight,
        spare=spare,
    )
