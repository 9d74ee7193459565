"""New samples of counts, drawn from the trials. Each group, and its controls, keeps its size.

Where trials share subjects, it is the subjects that are drawn, each with all its trials.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.fitting import subjects
from crawling.fitting.dispersed import Dispersed
from crawling.fitting.estimate import Fit
from crawling.fitting.likelihood import KindByKind, Kinds, Sums, kinds_of, sums_of
from crawling.fitting.residuals import scale_of, spread_of
from crawling.fitting.search import Likelihood
from crawling.trials.dataset import Trials

MOST_NUMBERS = 2_000_000  # in the arrays of one batch
FEW_KINDS = 200


def resampled(fit: Fit, count: int, seed: int, *, batch: int) -> Iterator[tuple[Likelihood, Mask]]:
    """Batches of at most `batch` samples, each with which of them have a maximum to find."""
    random = np.random.default_rng(seed)
    designs, family = fit.rough_designs, fit.family
    kinds = kinds_of(fit.trials, designs, family)
    by_subject = fit.trials.subject is not None
    are_means = not by_subject and (fit.trials.reps != 1).any()
    width = fit.trials.eaten.size if are_means or by_subject else kinds.design.size
    batch = min(batch, MOST_NUMBERS // max(width, designs.count * fit.z.size) + 1)
    stratum = (2 * designs.group + designs.is_control)[kinds.design]
    strata = np.split(kinds.repeats, np.flatnonzero(np.diff(stratum)) + 1)
    for first in range(0, count, batch):
        samples = min(batch, count - first)
        likelihood: Likelihood
        if are_means:
            likelihood = sums = _from_means(fit, samples, random)
        else:
            if by_subject:
                repeats = _subjects_drawn(fit.trials, kinds, samples, random)
            else:
                repeats = np.hstack([_drawn(each, samples, random) for each in strata])
            likelihood = sums = kinds.sums(repeats)
            if isinstance(family, Dispersed):
                likelihood = KindByKind(family=family, kinds=kinds, repeats=repeats)
        fed = ~designs.is_control
        yield likelihood, family.has_mle(sums.outcome[:, fed], sums.size[:, fed])


def _drawn(repeats: Indices, samples: int, random: np.random.Generator) -> Indices:
    """How often each kind of trial is drawn, with replacement, as [sample, kind]."""
    total = int(repeats.sum())
    if repeats.size < max(total / 10, FEW_KINDS):
        return random.multinomial(total, repeats / total, samples)
    # With few repeats it is quicker to draw the trials one by one.
    kind_of = np.arange(repeats.size).repeat(repeats)
    picks = (kind_of[random.integers(total, size=total)] for _ in range(samples))
    return np.array([np.bincount(each, minlength=repeats.size) for each in picks])


def _subjects_drawn(
    trials: Trials, kinds: Kinds, samples: int, random: np.random.Generator
) -> Indices:
    """How often each kind of trial comes with its subjects, as [sample, kind]."""
    strata = subjects.strata(trials)
    times = np.zeros((samples, strata.size), dtype=np.intp)
    for stratum in np.unique(strata):
        members = strata == stratum
        times[:, members] = _drawn(np.ones(members.sum(), dtype=np.intp), samples, random)
    subject = np.unique(np.asarray(trials.subject), return_inverse=True)[1]
    in_order_of_kind = subject[np.argsort(kinds.of_trial, kind="stable")]
    return np.add.reduceat(times[:, in_order_of_kind], kinds.repeats.cumsum() - kinds.repeats, 1)


def _from_means(fit: Fit, samples: int, random: np.random.Generator) -> Sums:
    """The trials behind a mean are lost, so a new one is drawn about it with its standard error."""
    trials, designs, family = fit.trials, fit.rough_designs, fit.family
    means = family.draw(random, trials, _variance_of_means(fit), samples)
    outcomes = family.outcome_and_size(replace(trials, eaten=means))[0]
    return Sums(
        family=family,
        outcome=np.array([designs.total(each * trials.reps) for each in outcomes]),
        size=sums_of(trials, designs, family).size.repeat(samples, axis=0),
    )


def _variance_of_means(fit: Fit) -> Array:
    """From a row's own spread; failing that, from the fit and the scatter about it."""
    trials = fit.trials
    variance = fit.family.variance(trials, fit.predicted_by_row)
    variance = variance * scale_of(spread_of(fit), fit.family)
    known = (trials.reps > 1) & ~np.isnan(trials.spread)
    return np.where(known, trials.spread**2, variance) / trials.reps
