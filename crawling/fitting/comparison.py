"""Do the groups differ at all, and if so which of them, and in what?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting import nested, subjects
from crawling.fitting.candidate import Role
from crawling.fitting.designs import combined
from crawling.fitting.estimate import Fit, estimate
from crawling.fitting.groups import RATIO, Group
from crawling.fitting.prediction import Tick
from crawling.fitting.ranking import Ranking, as_one_group
from crawling.fitting.residuals import residuals_of, slopes_of, spread_of, weighted
from crawling.fitting.significance import (
    SIGNIFICANT,
    Term,
    Test,
    added_directions,
    holm,
    rao_scott,
)
from crawling.trials.dataset import Trials

RESPONSE = (Role.FEEDING, Role.INTERFERENCE, Role.SLOPE)  # deaths and spread are not compared
MOST_IN_WALD = 2  # a few subjects cannot show how more differences than these vary together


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


def compare(groups: Sequence[Group], trials: Trials, *, ranking: Ranking, tick: Tick) -> Comparison:
    """`trials` holds those of all the groups, as they were fitted."""
    candidate = groups[0].fit.candidate
    left_out = candidate.shared.union(slope.label for slope in candidate.slopes if slope.is_of_prey)
    compared = [
        free.label
        for free in candidate.free
        if free.role in RESPONSE and free.label not in left_out
    ]
    shared = candidate.shared.union(compared)
    together = estimate(
        replace(candidate, shared=shared),
        as_one_group(trials) if shared == set(candidate.labels) else trials,
        tick,
    )
    test = None
    if together and compared:
        test = _test_of_all(groups, trials, together, compared, ranking=ranking, tick=tick)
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
        if group.precision.by_subject is not None:
            variance = float((_moves_of_difference(group, less, label) ** 2).sum())
            freedom = _subject_freedom([group, less])
        elif group.fit is less.fit:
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


def _subject_freedom(groups: Sequence[Group]) -> float:
    return subjects.contrast_freedom(*(subjects.subjects_in(group.trials) for group in groups))


def _moves_of_difference(group: Group, less: Group, label: str) -> Array:
    """How far leaving out each subject moves the difference between two groups.

    Animals differ by factors, so rates and times are compared by their logarithms. The moves are
    scaled back to the difference itself, which then has the t of the difference of the logarithms.
    """
    values, moves = [], []
    for each in (group, less):
        value, gradient = each.linearised(label)
        used = gradient != 0
        values.append(value)
        moves.append(np.asarray(each.precision.by_subject)[:, used] @ gradient[used, None])
    weights = np.array([1.0, -1.0])
    is_positive = label == RATIO or group.fit.problem.coordinates.lowest[group.place(label)] >= 0
    if is_positive and 0 < min(values) < max(values) < math.inf:
        weights *= (values[0] - values[1]) / math.log(values[0] / values[1]) / np.array(values)
    return subjects.side_by_side(moves, [group.fit.trials, less.fit.trials]) @ weights


def _wald_test_by_subject(groups: Sequence[Group], compared: Sequence[str]) -> Test | None:
    """Of all the differences between two groups. None if they are many, or one has no error."""
    less, group, *others = groups
    moves = np.column_stack([_moves_of_difference(group, less, label) for label in compared])
    spare, count = _subject_freedom([group, less]), len(compared)
    if others or count > MOST_IN_WALD or not np.isfinite(moves).all():
        return None
    gaps = np.array([group.linearised(label)[0] - less.linearised(label)[0] for label in compared])
    errors = np.maximum(np.linalg.norm(moves, axis=0), np.finfo(float).tiny)
    correlation, t = (moves / errors).T @ (moves / errors), gaps / errors
    statistic = float(t @ np.linalg.pinv(correlation, hermitian=True) @ t)
    return Test(statistic=statistic / count, freedom=count, spare=spare, name="a Wald F test")


def _test_of_all(
    groups: Sequence[Group],
    trials: Trials,
    together: Fit,
    compared: Sequence[str],
    *,
    ranking: Ranking,
    tick: Tick,
) -> Test:
    """Of one response for all the groups, against one for each."""
    apart = [group.fit for group in groups if group.number == 0]
    if not (ranking.quasi or ranking.underdispersed):
        return nested.plain_test([together], apart)
    by_subject = trials.subject is not None
    if by_subject and (test := _wald_test_by_subject(groups, compared)):
        return test

    # Trials of one group, design and subject are summed into a cell, to keep the matrices small.
    design = together.designs.of_trial
    cell = combined([design, trials.group, *([] if trials.subject is None else [trials.subject])])
    example = np.unique(cell, return_index=True)[1]
    weight = np.maximum(residuals_of(together).weight, 1e-300)
    cell_weight = np.bincount(cell, weight)
    part = np.sqrt(weight / cell_weight[cell])  # each row's part in its cell
    common = slopes_of(together, tick)[design[example]] * np.sqrt(cell_weight)[:, None]
    places = [together.problem.places[label][0] for label in compared]
    own = np.hstack(
        [
            np.where((trials.group[example] == number)[:, None], common[:, places], 0)
            for number in range(1, len(groups))
        ]
    )
    if ranking.underdispersed:
        directions = added_directions(common, own)[cell] * part[:, None]
        # The likelihood ratio is safe for such counts, and finds more if a design has few of them.
        score = nested.centred_score_test(together, trials, directions)
        return min(score, nested.plain_test([together], apart), key=lambda test: test.p)

    pearson, ratios = np.empty((2, trials.eaten.size))
    for number, group in enumerate(each for each in groups if each.number == 0):
        rows = trials.group == number if len(apart) > 1 else slice(None)
        scatter = nested.scatter_about(group.fit, weighted(group.fit, group.precision.slopes.T))
        pearson[rows], ratios[rows] = scatter.pearson, scatter.ratios
    of_cells = nested.Scatter(
        pearson=np.bincount(cell, part * pearson).astype(float),
        ratios=np.bincount(cell, part**2 * ratios).astype(float),
    )
    subject = None if trials.subject is None else trials.subject[example]
    effects = nested.design_effects(nested.moves_along(common, own, of_cells, subject))
    spare = float(sum(spread_of(fit).freedom for fit in apart))
    if by_subject:
        # CR3 overstates a variance by n/(n − 1). A Wald test needs that margin, and this does not.
        effects *= 1 - 1 / max(subjects.subjects_in(group.trials).size for group in groups)
        spare = _subject_freedom(groups)
    return rao_scott(nested.likelihood_ratio([together], apart), effects=effects, spare=spare)
