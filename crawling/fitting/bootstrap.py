"""Intervals and a band, from refitting the trials resampled with replacement."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.progress import Progress
from crawling.fitting.estimate import Fit, hopeless, in_order, swappable
from crawling.fitting.likelihood import Pooled, sizes
from crawling.fitting.search import maximise

ENDS = (2.5, 97.5)  # percentiles


class Resamples(NamedTuple):
    z: Array  # of those that were fitted
    failed: int
    interval: Array  # a row of lower ends and a row of upper; NaN unless most were fitted


def bootstrap(fit: Fit, count: int, seed: int, progress: Progress) -> Resamples:
    problem, done = fit.problem, 0
    predict = problem.predictor(fit.rough, False, lambda: progress(done / count))
    tolerance, most = (1e-6, 200) if problem.model.fitting else (1e-3, 40)
    fitted = [np.empty((0, fit.z.size))]
    for data in _resampled(fit, count, seed):
        rows = len(data.eaten)
        found = maximise(
            predict, data, np.tile(fit.rough_z, (rows, 1)), problem.bounds, tolerance, most
        )
        z, converged = found.z, found.converged
        if fit.unidentified.any() or swappable(problem):
            start = np.tile(fit.other_start, (rows, 1))
            other = maximise(predict, data, start, problem.bounds, tolerance, most)
            better = other.loglik > found.loglik + 10 * tolerance
            z[better], converged[better] = other.z[better], other.converged[better]
        fitted.append(
            in_order(problem, z)[converged & ~hopeless(data.eaten, data.size, data.replaced)]
        )
        done += rows
    z = np.vstack(fitted)
    # The resamples were fitted to a rougher likelihood, so they move by as much as its top did.
    shift = np.where(fit.unidentified | fit.on_bound, 0, fit.z - fit.rough_z)
    z = np.clip(z + shift * (z > problem.bounds[0]), *problem.bounds)
    enough = len(z) > count / 2
    interval = np.percentile(problem.values_of(z), ENDS, axis=0) if enough else np.nan
    return Resamples(z, count - len(z), np.broadcast_to(interval, (2, fit.z.size)))


def _resampled(fit: Fit, count: int, seed: int) -> Iterator[Pooled]:
    """Batches of resamples, each pooled by design. Like trials are drawn as one kind."""
    trials, data, random = fit.trials, fit.rough, np.random.default_rng(seed)
    table = np.column_stack([data.design_of, trials.eaten, sizes(trials)])
    kinds, repeats = np.unique(table, axis=0, return_counts=True)
    firsts = np.flatnonzero(np.diff(kinds[:, 0], prepend=-1))  # the kinds are sorted by design
    total, kind_of = len(table), np.arange(len(kinds)).repeat(repeats)
    batch = min(1000, 2_000_000 // len(kinds) + 1) if fit.problem.model.fitting else 25
    for first in range(0, count, batch):
        rows = min(batch, count - first)
        if len(kinds) < max(total / 10, 200):
            drawn = random.multinomial(total, repeats / total, rows)
        else:  # with few repeats it is quicker to draw the trials one by one
            picks = (kind_of[random.integers(total, size=total)] for _ in range(rows))
            drawn = np.array([np.bincount(each, minlength=len(kinds)) for each in picks])
        eaten, size = (np.add.reduceat(drawn * kinds[:, at], firsts, axis=1) for at in (1, 2))
        yield replace(data, eaten=eaten, size=size)
