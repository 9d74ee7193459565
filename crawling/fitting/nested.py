"""Tests of a fit against one with more coefficients, which hold their level under any errors."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from crawling.basics.numerics import Array, Indices
from crawling.fitting import subjects
from crawling.fitting.designs import combined, designs_of
from crawling.fitting.estimate import Fit
from crawling.fitting.families import LARGEST_EXPONENT
from crawling.fitting.prediction import Tick
from crawling.fitting.ranking import Ranking, as_one_group
from crawling.fitting.residuals import residuals_of, slopes_of, spread_of, weighted
from crawling.fitting.significance import Test, added_directions, basis, leverage, rao_scott
from crawling.trials.dataset import Trials


@dataclass(frozen=True, kw_only=True)
class Scatter:
    """How the trials lie about the richer fit. Each array has a value for each row."""

    pearson: Array
    ratios: Array  # how many times the likelihood understates the variance, by HC3


def scatter_about(fit: Fit, rows: Array) -> Scatter:
    """`rows` are its weighted derivatives."""
    residuals = residuals_of(fit)
    return Scatter(pearson=residuals.pearson, ratios=residuals.sandwich_ratio(leverage(rows)))


def nested_test(
    simple: Sequence[Fit], richer: Sequence[Fit], *, ranking: Ranking, tick: Tick
) -> Test:
    """Whether the coefficients that `richer` adds are all 0. Both come from `fit_groups`.

    The ranking is that of the study, and says whether the errors are robust.
    """
    if not ranking.quasi:
        return plain_test(simple, richer)
    moves = []
    for without, fit in zip(simple, richer, strict=True):
        rows = weighted(fit, slopes_of(fit, tick))
        is_old = np.array([free.label in without.problem.places for free in fit.problem.free])
        scatter = scatter_about(fit, rows)
        moves.append(moves_along(rows[:, is_old], rows[:, ~is_old], scatter, fit.trials.subject))
    if richer[0].trials.subject is None:
        effects = np.concatenate([design_effects(each) for each in moves])
        spare = float(sum(spread_of(fit).freedom for fit in richer))
    else:
        effects = design_effects(subjects.side_by_side(moves, [fit.trials for fit in richer]))
        spare = subjects.contrast_freedom(*(subjects.subjects_in(fit.trials) for fit in richer))
    return rao_scott(likelihood_ratio(simple, richer), effects=effects, spare=spare)


def likelihood_ratio(simple: Sequence[Fit], richer: Sequence[Fit]) -> float:
    """Twice the gain in log-likelihood."""
    return max(2 * (sum(fit.loglik for fit in richer) - sum(fit.loglik for fit in simple)), 0.0)


def plain_test(simple: Sequence[Fit], richer: Sequence[Fit]) -> Test:
    """The likelihood ratio test, where the likelihood is right about the spread."""
    statistic = likelihood_ratio(simple, richer)
    freedom = sum(fit.z.size for fit in richer) - sum(fit.z.size for fit in simple)
    if richer[0].candidate.dispersion:
        # The spread was estimated too. For a normal model this is exactly the F test.
        trials = sum(fit.trial_count for fit in richer)
        spare = sum(spread_of(fit).freedom for fit in richer)
        gain = math.expm1(min(statistic / trials, LARGEST_EXPONENT))
        return Test(statistic=gain * spare / freedom, freedom=freedom, spare=spare)
    return Test(statistic=statistic, freedom=freedom)


def moves_along(old: Array, new: Array, scatter: Scatter, subject: Indices | None) -> Array:
    """How far each row, or each subject, moves a fit in the directions that `new` adds to `old`.

    The columns of both are weighted derivatives. A move is in the likelihood's standard errors.
    """
    directions = added_directions(old, new)
    if subject is None:
        return directions * np.sqrt(scatter.ratios)[:, None]
    both = np.hstack([directions, basis(old)])
    return subjects.jackknife(both, scatter.pearson, subject)[:, : directions.shape[1]]


def design_effects(moves: Array) -> Array:
    """How many times the likelihood understates the variance, along each principal direction."""
    return np.linalg.eigvalsh(moves.T @ moves).astype(float)


def centred_score_test(together: Fit, trials: Trials, directions: Array) -> Test:
    """Whether the groups differ, for counts that vary less than chance allows.

    `directions` are those that a response for each group would add, for each row of `trials`.
    Regular feeders miss any smooth curve by more than they differ from each other. That misfit is
    the same for all the groups, so the residuals are centred in each design that groups share.
    """
    residuals = residuals_of(together)
    design = designs_of(as_one_group(trials), together.candidate).of_trial
    first = np.unique(combined([design, trials.group]), return_index=True)[1]
    is_shared = (np.bincount(design[first]) > 1)[design]
    root = np.sqrt(trials.reps)
    means = np.bincount(design, root * residuals.pearson) / np.bincount(design, trials.reps)
    centred = residuals.pearson - np.where(is_shared, root * means[design], 0)
    variances = (residuals.squares - residuals.pearson**2 + centred**2) / residuals.count
    replicates = np.bincount(design, residuals.count)[design]
    variances *= replicates / (replicates - is_shared)  # a mean takes one degree of freedom
    score = directions.T @ centred
    precision = np.linalg.pinv((directions.T * variances) @ directions, hermitian=True)
    return Test(statistic=float(score @ precision @ score), freedom=directions.shape[1])
