"""The batched search of FIT, with a tether for the rough stages and a tick for the progress bar."""

from dataclasses import dataclass, replace
from itertools import count
from typing import Self

import numpy as np

from crawling.basics.numerics import Array, Indices
from crawling.basics.progress import Progress, no_progress
from crawling.calibration.lognormal import Lognormal
from crawling.fitting.search import Optima, Predictor, maximise


@dataclass(frozen=True, kw_only=True)
class _Tethered:
    """A likelihood with a weak pull towards an anchor. A prediction has z as its last columns.

    An input that a part of the counts says little about then stays within reach of the rest.
    """

    likelihood: Lognormal
    anchors: Array  # [row, unknown]
    slack: float  # the SD of the pull, in z

    def samples(self, rows: Indices) -> Self:
        return replace(self, anchors=self.anchors[rows])

    def loglik(self, predicted: Array) -> Array:
        counts, z = np.hsplit(predicted, [self.likelihood.species.size])
        pull = (((z - self.anchors) / self.slack) ** 2).sum(axis=1) / 2
        return self.likelihood.loglik(counts) - pull

    def score_and_curvature(self, predicted: Array) -> tuple[Array, Array]:
        counts, z = np.hsplit(predicted, [self.likelihood.species.size])
        score, curvature = self.likelihood.score_and_curvature(counts)
        stiffness = np.full(z.shape, self.slack**-2)
        return np.hstack([score, (self.anchors - z) * stiffness]), np.hstack([curvature, stiffness])


def climb(
    predict: Predictor,
    likelihood: Lognormal,
    start: Array,
    bounds: Array,
    *,
    difference: float,
    tolerance: float,
    steps: int,
    tether: tuple[Array, float] | None = None,
    progress: Progress = no_progress,
) -> Optima:
    """Climb from each row of `start`. A tether is an anchor for each row, and its slack."""
    passes = count(1)

    def predicted(z: Array) -> Array:
        progress(min(next(passes) / (2 * steps), 1))
        return np.hstack([predict(z), z]) if tether else predict(z)

    objective: Lognormal | _Tethered = likelihood
    if tether:
        anchors = np.broadcast_to(tether[0], start.shape)
        objective = _Tethered(likelihood=likelihood, anchors=anchors, slack=tether[1])
    with np.errstate(all="ignore"):  # a wild candidate overflows, and is then left behind
        return maximise(
            predicted,
            objective,
            start,
            bounds,
            tolerance=tolerance,
            steps=steps,
            difference=difference,
        )
