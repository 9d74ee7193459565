"""The likelihood of one sample of trials or of many, in the form that the search needs.

Trials with the same design and count are of one kind, which is stored and resampled as one.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from crawling.basics.numerics import Array, Indices
from crawling.fitting.designs import Designs, combined
from crawling.fitting.dispersed import Dispersed
from crawling.fitting.families import Family
from crawling.fitting.search import Likelihood
from crawling.trials.dataset import Trials


@dataclass(frozen=True, kw_only=True)
class Sums:
    """The arrays are [sample, design], and a prediction has a column for each design."""

    family: Family
    outcome: Array
    size: Array

    def samples(self, rows: Indices) -> Self:
        if len(self.outcome) == 1:
            return self
        return replace(self, outcome=self.outcome[rows], size=self.size[rows])

    def loglik(self, predicted: Array) -> Array:
        return _summed(self.family.loglik(self.outcome, self.size, predicted))

    def score_and_curvature(self, predicted: Array) -> tuple[Array, Array]:
        return self.family.score_and_curvature(self.outcome, self.size, predicted)


@dataclass(frozen=True, kw_only=True)
class Kinds:
    """Each array has a value for each kind, but the last. The kinds are sorted by design."""

    family: Family
    design: Indices
    outcome: Array
    size: Array
    repeats: Indices
    of_trial: Indices  # the kind of each row of the trials

    def by_design(self, values: Array) -> Array:
        """From [sample, kind], the sums as [sample, design]."""
        return np.add.reduceat(values, np.flatnonzero(np.diff(self.design, prepend=-1)), axis=1)

    def sums(self, repeats: np.ndarray) -> Sums:
        """Of samples that hold each kind so many times, given as [sample, kind]."""
        outcome, size = self.by_design(repeats * self.outcome), self.by_design(repeats * self.size)
        return Sums(family=self.family, outcome=outcome, size=size)


@dataclass(frozen=True, kw_only=True)
class KindByKind:
    """For a family with a fitted spread, to which every count matters.

    A prediction is ln η for each design, and then θ for each.
    """

    family: Dispersed
    kinds: Kinds
    repeats: np.ndarray  # [sample, kind]

    def samples(self, rows: Indices) -> Self:
        return self if len(self.repeats) == 1 else replace(self, repeats=self.repeats[rows])

    def _family_and_log_eta(self, predicted: Array) -> tuple[Dispersed, Array]:
        log_eta, theta = (part[:, self.kinds.design] for part in np.split(predicted, 2, 1))
        return self.family.at(np.maximum(theta, 0)), log_eta

    def loglik(self, predicted: Array) -> Array:
        family, log_eta = self._family_and_log_eta(predicted)
        return _summed(self.repeats * family.loglik(self.kinds.outcome, self.kinds.size, log_eta))

    def score_and_curvature(self, predicted: Array) -> tuple[Array, Array]:
        """The curvature in θ is estimated by the square of its score."""
        family, log_eta = self._family_and_log_eta(predicted)
        kinds = self.kinds
        score, curvature, by_theta = family.derivatives(kinds.outcome, kinds.size, log_eta)
        squares = np.minimum(np.abs(by_theta), 1e100) ** 2

        def side_by_side(*parts: Array) -> Array:
            return np.hstack([kinds.by_design(self.repeats * part) for part in parts])

        return side_by_side(score, by_theta), side_by_side(curvature, squares)


def sums_of(trials: Trials, designs: Designs, family: Family) -> Sums:
    outcome, size = (designs.total(each * trials.reps) for each in family.outcome_and_size(trials))
    return Sums(family=family, outcome=outcome[None], size=size[None])


def kinds_of(trials: Trials, designs: Designs, family: Family) -> Kinds:
    outcome, size = (each * trials.reps for each in family.outcome_and_size(trials))
    of_trial = combined([designs.of_trial, outcome, size])
    _, example, repeats = np.unique(of_trial, return_index=True, return_counts=True)
    return Kinds(
        family=family,
        design=designs.of_trial[example],
        outcome=outcome[example],
        size=size[example],
        repeats=repeats,
        of_trial=of_trial,
    )


def likelihood_of(trials: Trials, designs: Designs, family: Family) -> Likelihood:
    """Of the trials themselves."""
    if not isinstance(family, Dispersed):
        return sums_of(trials, designs, family)
    kinds = kinds_of(trials, designs, family)
    return KindByKind(family=family, kinds=kinds, repeats=kinds.repeats[None])


def _summed(terms: Array) -> Array:
    """The log-likelihood of each row of terms."""
    total = terms.sum(axis=-1)
    return np.where(np.isnan(total), -np.inf, total)
