"""New samples of counts, drawn from the trials. Each group, and its controls, keeps its size."""

from collections.abc import Iterator

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.fitting.designs import exposure
from crawling.fitting.estimate import Fit, has_no_maximum
from crawling.fitting.kinds import kinds_of
from crawling.fitting.likelihood import Counts, PooledCounts, expected_count, pooled
from crawling.fitting.residuals import spread_of

MOST_NUMBERS = 2_000_000  # in the arrays of one batch
FEW_KINDS = 200


def resampled(fit: Fit, count: int, seed: int, *, batch: int) -> Iterator[tuple[Counts, Mask]]:
    """Batches of at most `batch` samples, each with which of them have a maximum to find."""
    random = np.random.default_rng(seed)
    designs = fit.rough_designs
    kinds = kinds_of(fit.trials, designs)
    are_means = (fit.trials.reps != 1).any()
    width = fit.trials.eaten.size if are_means else kinds.design.size
    batch = min(batch, MOST_NUMBERS // max(width, designs.count * fit.z.size) + 1)
    stratum = (2 * designs.group + designs.is_control)[kinds.design]
    strata = np.split(kinds.repeats, np.flatnonzero(np.diff(stratum)) + 1)
    for first in range(0, count, batch):
        samples = min(batch, count - first)
        counts: Counts
        if are_means:
            counts = sums = _from_means(fit, samples, random)
        else:
            repeats = np.hstack([_drawn(each, samples, random) for each in strata])
            sums = kinds.pooled(repeats)
            counts = kinds.dispersed(repeats) if fit.candidate.dispersion else sums
        fed = ~designs.is_control
        hopeless = has_no_maximum(sums.eaten[:, fed], sums.exposure[:, fed], replaced=sums.replaced)
        yield counts, ~hopeless


def _drawn(repeats: Indices, samples: int, random: np.random.Generator) -> Indices:
    """How often each kind of trial is drawn, with replacement, as [sample, kind]."""
    total = int(repeats.sum())
    if repeats.size < max(total / 10, FEW_KINDS):
        return random.multinomial(total, repeats / total, samples)
    # With few repeats it is quicker to draw the trials one by one.
    kind_of = np.arange(repeats.size).repeat(repeats)
    picks = (kind_of[random.integers(total, size=total)] for _ in range(samples))
    return np.array([np.bincount(each, minlength=repeats.size) for each in picks])


def _from_means(fit: Fit, samples: int, random: np.random.Generator) -> PooledCounts:
    """The trials behind a mean are lost, so a new mean is drawn about it with its standard error.

    It is drawn from a beta distribution, or with replacement from a gamma.
    """
    trials, designs = fit.trials, fit.rough_designs
    variance = _variance_of_means(fit)
    shape = (samples, trials.eaten.size)
    if trials.replaced:
        scale = np.maximum(variance, 1e-12) / np.maximum(trials.eaten, 1e-12)
        means = random.gamma(trials.eaten / scale, scale, shape)
    else:
        share = np.clip(trials.eaten / trials.offered, 1e-12, 1 - 1e-12)
        size = share * (1 - share) * trials.offered**2 / np.maximum(variance, 1e-12) - 1
        size = np.maximum(size, 0.01)
        means = exposure(trials) * random.beta(share * size, (1 - share) * size, shape)
    sums = pooled(trials, designs)
    return PooledCounts(
        eaten=np.array([designs.total(each * trials.reps) for each in means]),
        exposure=sums.exposure.repeat(samples, axis=0),
        replaced=trials.replaced,
    )


def _variance_of_means(fit: Fit) -> Array:
    """From a row's own spread; failing that, from the fit and the scatter about it."""
    trials = fit.trials
    mean = expected_count(trials, fit.log_eta[fit.designs.of_trial])
    variance = mean if trials.replaced else mean * (1 - mean / trials.offered)
    variance = variance * np.fmax(spread_of(fit).ratio, 1)
    known = (trials.reps > 1) & ~np.isnan(trials.spread)
    return np.where(known, trials.spread**2, variance) / trials.reps
