"""Trials that share an animal or a block. The subjects are independent, and their trials are not.

Errors come from how far a fit moves when each subject is left out: the jackknife in one linear
step, which is the cluster-robust sandwich CR3.
"""

from collections.abc import Sequence

import numpy as np

from crawling.basics.numerics import Array, Indices
from crawling.trials.dataset import Trials

FEWEST_SUBJECTS = 3  # in a group; with two, a test would have one degree of freedom
ALONE = 1e-9  # the other subjects hold less than this share of the information in some direction
UNBOUNDED = 1e4  # standard errors: the move in such a direction, of which nothing else is known


def subjects_in(trials: Trials) -> Indices:
    """The distinct subjects of the trials with predators."""
    assert trials.subject is not None
    return np.unique(trials.subject[trials.predators > 0])


def fewest_subjects(trials: Trials) -> int:
    """In any group."""
    groups = np.unique(trials.group[trials.predators > 0])
    return min(subjects_in(trials.only(trials.group == group)).size for group in groups)


def jackknife(directions: Array, pearson: Array, subject: Indices) -> Array:
    """How far leaving out each subject moves a fit, as [subject, direction].

    `directions` are orthonormal columns that span the fit's weighted derivatives.
    """
    order = np.argsort(subject, kind="stable")
    moves = []
    for rows in np.split(order, np.flatnonzero(np.diff(subject[order])) + 1):
        sides, sizes, axes = np.linalg.svd(directions[rows], full_matrices=False)
        others = 1 - sizes**2  # their share of the information along each axis
        along = sizes * (pearson[rows] @ sides) / np.maximum(others, ALONE)
        moves.append(np.where(others > ALONE, along, UNBOUNDED) @ axes)
    return np.array(moves)


def side_by_side(moves: Sequence[Array], trials: Sequence[Trials]) -> Array:
    """The moves of several fits as one matrix, in which each subject has one row."""
    present = [np.unique(np.asarray(each.subject)) for each in trials]
    everyone = np.unique(np.concatenate(present))
    lined_up = [np.zeros((everyone.size, each.shape[1])) for each in moves]
    for rows, own, subjects in zip(lined_up, moves, present, strict=True):
        rows[np.searchsorted(everyone, subjects)] = own
    return np.hstack(lined_up)


def contrast_freedom(*groups: Indices) -> float:
    """The degrees of freedom of a contrast among groups that have these subjects.

    They are Welch's, for subjects that vary alike: all the subjects less one for each group, if
    the groups are of one size. A subject that is in several groups counts only once.
    """
    sizes = np.array([subjects.size for subjects in groups])
    welch = (1 / sizes).sum() ** 2 / (1 / (sizes**2 * (sizes - 1))).sum()
    return float(min(welch, np.unique(np.concatenate(groups)).size - 1))


def strata(trials: Trials) -> Indices:
    """For each subject in ascending order, the set within which it is resampled.

    That is its group, unless some subjects are in several. Controls of no subject are kept apart.
    """
    assert trials.subject is not None
    _, first, place = np.unique(trials.subject, return_index=True, return_inverse=True)
    group = trials.group[first]
    is_fed = np.bincount(place, trials.predators) > 0
    if (group[place] != trials.group)[trials.predators > 0].any():
        group = np.where(is_fed, 0, group)
    return 2 * group + ~is_fed
