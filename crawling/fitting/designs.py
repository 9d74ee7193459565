"""Trials for which a model predicts the same thing share a design, and are worked out once."""

from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.fitting.candidate import Candidate
from crawling.fitting.families import exposure
from crawling.trials.dataset import Trials

MOST_DESIGNS = 300  # in a group; with more, like ones are merged while searching and resampling
FEWEST_DENSITIES = 12  # that merging leaves
CLASSES_OF_EFFORT = 6  # effort mostly scales the prediction, so its mean in a wide class will do
CLASSES_OF_OTHERS = 16  # for predators, arenas and the columns of slopes


@dataclass(frozen=True, kw_only=True)
class Designs:
    """Each array has a value for each design. They are sorted by group, with its controls last."""

    density: Array  # prey per m², at the start
    effort: Array  # predator-days per m²
    days: Array
    predators: Array
    arena: Array  # m²
    group: Indices
    offsets: tuple[Array, ...]  # for each slope, the distance from its centre
    replaced: bool
    of_trial: Indices  # the design of each row of the trials

    @property
    def count(self) -> int:
        return self.density.size

    @property
    def is_control(self) -> Mask:
        return self.predators == 0

    def only(self, chosen: Mask | Indices) -> "Designs":
        """Some of them, to predict for. They no longer know their trials."""
        return replace(
            self,
            density=self.density[chosen],
            effort=self.effort[chosen],
            days=self.days[chosen],
            predators=self.predators[chosen],
            arena=self.arena[chosen],
            group=self.group[chosen],
            offsets=tuple(offset[chosen] for offset in self.offsets),
            of_trial=self.of_trial[:0],
        )

    def total(self, values: Array) -> Array:
        """From a value for each row of the trials, their sum in each design."""
        return np.bincount(self.of_trial, values).astype(float)


def designs_of(trials: Trials, candidate: Candidate, *, merged: bool = False) -> Designs:
    """The distinct designs; or if `merged`, a few hundred, each the mean of some like ones."""
    density = trials.offered / trials.arena
    effort = trials.predator_days / trials.arena
    offsets = [slope.offsets(trials) for slope in candidate.slopes]
    is_control = trials.predators == 0

    def classes(values: Array, most: int) -> Indices:
        return _classes(values, most) if merged else _distinct(values)

    conditions = [
        classes(offset, CLASSES_OF_OTHERS)
        for slope, offset in zip(candidate.slopes, offsets, strict=True)
        if not slope.squared  # which follows from its plain term
    ]
    if not candidate.effort_suffices:
        predators = np.where(is_control, 1, trials.predators)
        conditions += [
            classes(np.log(each), CLASSES_OF_OTHERS) for each in (predators, trials.arena)
        ]
    if candidate.timed or not trials.replaced:  # otherwise the length only scales the count
        length = effort if candidate.effort_suffices else trials.days
        conditions.append(classes(np.log(length), CLASSES_OF_EFFORT))
    condition = combined([np.zeros(density.size, dtype=np.intp), *conditions])
    most_densities = max(MOST_DESIGNS // (int(condition.max()) + 1), FEWEST_DENSITIES)
    stratum = 2 * trials.group + is_control
    of_trial = combined([stratum, classes(np.log(density), most_densities), condition])

    weights = exposure(trials) * trials.reps
    totals = np.bincount(of_trial, weights)
    example = np.zeros(totals.size, dtype=np.intp)  # one row of each design
    example[of_trial] = np.arange(of_trial.size)

    def mean(values: Array) -> Array:
        """Taken about an example, so that a value which the rows share keeps every digit."""
        gaps = values - values[example][of_trial]
        return values[example] + np.bincount(of_trial, gaps * weights) / totals

    return Designs(
        density=mean(density),
        effort=mean(effort),
        days=mean(trials.days),
        predators=mean(trials.predators),
        arena=mean(trials.arena),
        group=trials.group[example],
        offsets=tuple(mean(offset) for offset in offsets),
        replaced=trials.replaced,
        of_trial=of_trial,
    )


def combined(columns: list[np.ndarray]) -> Indices:
    """A number from 0 for each distinct row of these columns, in their sorted order."""
    codes = _distinct(columns[0])
    for column in columns[1:]:
        more = _distinct(column)
        if more.any():
            codes = _distinct(codes * (more.max() + 1) + more)
    return codes


def _distinct(values: np.ndarray) -> Indices:
    if values.min() == values.max():  # the usual case, and sorting is slow
        return np.zeros(values.size, dtype=np.intp)
    return np.unique(values, return_inverse=True)[1]


def _classes(values: Array, most: int) -> Indices:
    """A number for each distinct value or, if there are too many, for each of some even steps."""
    codes = _distinct(values)
    if codes.max() < most:
        return codes
    shares = (values - values.min()) / np.ptp(values)
    return np.minimum(shares * most, most - 1).astype(np.intp)
