"""How much of the outcome, success or failure, each uncertain thing explains.

The measure is the first-order index of Sobol: the share of the outcome's variance that would go,
on average, if that one thing were known. It assumes no shape, so an input that is fatal at both
ends of its range counts in full. It is estimated from the histories at hand: sort them into narrow
bins of the input, and see how often two from the same bin end differently.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from crawling.analysis.risk.draws import FitDraws
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import checkpoint

FEWEST_OF_EACH = 20  # histories that succeed, and that fail: with fewer, nothing is ranked
JACKKNIFE_PARTS = 40
FEWEST_PARTS = 10
CLEAR = 2.5  # standard errors. An input that does nothing passes this under 1 time in 100
AHEAD = 1.75  # times the sum of two errors. One of two equals leads by more about 1 time in 50


class Source(Enum):
    RANGE = auto()  # an UNCERTAIN input
    FIT = auto()  # the model and its values together
    MODEL = auto()  # which model, a part of FIT
    ESTIMATE = auto()  # a fitted variable once the model is known, a part of FIT


@dataclass(frozen=True, kw_only=True)
class Importance:
    name: str
    source: Source
    share: float  # of the variance of the outcome
    error: float  # its standard error
    # The share that succeeds in the lowest, middle and highest third of its values
    thirds: tuple[float, ...] = ()

    @property
    def is_whole(self) -> bool:
        """Whether it is drawn independently of all else, and is no part of the fit."""
        return self.source in (Source.RANGE, Source.FIT)

    @property
    def is_clear(self) -> bool:
        """Whether its effect stands out from the sampling error."""
        return self.share > CLEAR * self.error


def importances(
    succeeded: Mask, inputs: Mapping[str, Array], fit: FitDraws | None
) -> tuple[Importance, ...]:
    """Everything that was drawn, the most important first. Empty if the outcome hardly varies."""
    if min(succeeded.sum(), (~succeeded).sum()) < FEWEST_OF_EACH:
        return ()
    # Histories that share a resample are not independent, so they are left out together.
    parts = (
        fit.resample if fit and _has_many(fit) else np.arange(succeeded.size)
    ) % JACKKNIFE_PARTS
    found = [_of_range(succeeded, label, values, parts) for label, values in inputs.items()]
    if fit:
        found += _of_fit(succeeded, fit, parts)
    return tuple(sorted(found, key=lambda each: -each.share))


def leaders(ranked: tuple[Importance, ...]) -> tuple[Importance, ...]:
    """What is most worth measuring: the first with a clear effect, and any too close to call."""
    whole = [each for each in ranked if each.is_whole]
    first = next((each for each in whole if each.is_clear), None)
    if first is None:
        return ()
    return tuple(
        each for each in whole if first.share - each.share <= AHEAD * (first.error + each.error)
    )


def _has_many(fit: FitDraws) -> bool:
    return np.unique(fit.resample).size >= FEWEST_PARTS


def _of_range(succeeded: Mask, label: str, values: Array, parts: Indices) -> Importance:
    bins = _bins(values, round(math.sqrt(values.size)))

    def explained(kept: Mask) -> float:
        return _variance(succeeded[kept]) - _variance_within(succeeded[kept], bins[kept])

    share, error = _jackknife(explained, succeeded, parts)
    thirds = _shares(succeeded, _thirds(values))
    return Importance(name=label, source=Source.RANGE, share=share, error=error, thirds=thirds)


def _of_fit(succeeded: Mask, fit: FitDraws, parts: Indices) -> list[Importance]:
    """The fit as a whole, the choice of model, and each fitted variable."""

    def by_model(kept: Mask) -> float:
        return _variance(succeeded[kept]) - _variance_within(succeeded[kept], fit.model[kept])

    def by_fit(kept: Mask) -> float:
        left = _variance_within_resamples(succeeded[kept], fit.model[kept], fit.resample[kept])
        return _variance(succeeded[kept]) - left

    share, error = _jackknife(by_fit, succeeded, parts)
    found = [Importance(name="FIT", source=Source.FIT, share=share, error=error)]
    if np.unique(fit.model).size > 1:
        share, error = _jackknife(by_model, succeeded, parts)
        found.append(Importance(name="MODEL", source=Source.MODEL, share=share, error=error))
    for label, values in fit.values.items():
        if (~np.isnan(values)).sum() >= 2 * FEWEST_OF_EACH:
            found.append(_of_estimate(succeeded, label, fit, parts))
    return found


def _of_estimate(succeeded: Mask, label: str, fit: FitDraws, parts: Indices) -> Importance:
    """What a fitted variable explains beyond the model. Its bins are within each model."""
    values = fit.values[label]
    bins, thirds = np.zeros(values.size, dtype=np.intp), np.full(values.size, -1)
    for model in np.unique(fit.model):
        own = fit.model == model
        bins[own] = bins.max() + 1
        if not np.isnan(values[own][0]):
            distinct = np.unique(fit.resample[own]).size
            bins[own] += _bins(values[own], round(math.sqrt(distinct)))
            thirds[own] = _thirds(values[own])

    def explained(kept: Mask) -> float:
        outcomes, resamples = succeeded[kept], fit.resample[kept]
        before = _variance_within(outcomes, fit.model[kept], apart=resamples)
        return before - _variance_within(outcomes, bins[kept], apart=resamples)

    share, error = _jackknife(explained, succeeded, parts)
    shares = _shares(succeeded[thirds >= 0], thirds[thirds >= 0])
    return Importance(name=label, source=Source.ESTIMATE, share=share, error=error, thirds=shares)


def _bins(values: Array, count: int) -> Indices:
    """So many bins, about equally full. Equal values stay together."""
    return np.quantile(values, np.arange(1, count) / count).searchsorted(values)


def _thirds(values: Array) -> Indices:
    """0, 1 or 2 by rank. Equal values may be parted, so that no third is empty."""
    return values.argsort(kind="stable").argsort() * 3 // values.size


def _shares(succeeded: Mask, thirds: Indices) -> tuple[float, ...]:
    return tuple((np.bincount(thirds, succeeded) / np.bincount(thirds)).tolist())


def _pairs(succeeded: Mask, groups: Indices) -> Array:
    """For each group, the pairs of its histories, and the pairs of them that end differently."""
    size, kept = np.bincount(groups), np.bincount(groups, succeeded)
    return np.array([size * (size - 1) / 2, kept * (size - kept)])


def _pairs_in_resamples(succeeded: Mask, groups: Indices, resamples: Indices) -> Array:
    """As `_pairs`, of the histories that share a resample. A resample lies within one group."""
    group_of = np.zeros(resamples.max() + 1, dtype=np.intp)
    group_of[resamples] = groups
    return np.array([np.bincount(group_of, each) for each in _pairs(succeeded, resamples)])


def _mean_variance(groups: Indices, pairs: Array) -> float:
    """The variance within a group is half the share of its pairs that differ, with no bias."""
    every, different = pairs
    paired = every > 0
    if not paired.any():
        return 0.0
    variances = different[paired] / every[paired] / 2
    return float(np.average(variances, weights=np.bincount(groups)[paired]))


def _variance(succeeded: Mask) -> float:
    return float(succeeded.var(ddof=1))


def _variance_within(succeeded: Mask, groups: Indices, apart: Indices | None = None) -> float:
    """The variance that is left once the group is known.

    Histories from one resample are alike in all its values, so pairs of them are set `apart`.
    """
    pairs = _pairs(succeeded, groups)
    if apart is not None:
        others = pairs - _pairs_in_resamples(succeeded, groups, apart)
        pairs = np.where(others[0] > 0, others, pairs)  # a group may hold one resample only
    return _mean_variance(groups, pairs)


def _variance_within_resamples(succeeded: Mask, models: Indices, resamples: Indices) -> float:
    """The variance that is left once the model and its values are known.

    Only histories that share a resample can show it. How often they differ is set against how
    often those same histories would if paired at random, which cancels much of the sampling error.
    """
    within_models, different, at_random = [], [], []
    for model in np.unique(models):
        outcomes, own = succeeded[models == model], resamples[models == model]
        partners = np.bincount(own)[own] - 1
        within_models.append(outcomes.var() * outcomes.size / succeeded.size)
        different.append(_pairs(outcomes, own)[1].sum())
        at_random.append(float(partners @ (outcomes - outcomes.mean()) ** 2))
    # A model whose few histories share no resample is taken to be like the others.
    usual = sum(different) / sum(at_random) if any(at_random) else 1.0
    return sum(
        variance * (differing / expected if expected else usual)
        for variance, differing, expected in zip(within_models, different, at_random, strict=True)
    )


def _jackknife(
    explained: Callable[[Mask], float], succeeded: Mask, parts: Indices
) -> tuple[float, float]:
    """The variance `explained` as a share of all, and its error from leaving out each part."""

    def share(kept: Mask) -> float:
        checkpoint()
        variance = _variance(succeeded[kept])
        return explained(kept) / variance if variance else 0.0

    without = np.array([share(parts != part) for part in np.unique(parts)])
    error = math.sqrt((without.size - 1) * without.var())
    return min(max(share(np.ones(parts.size, dtype=bool)), 0.0), 1.0), error
