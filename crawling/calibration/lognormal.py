"""Lognormal errors of counting, with an SD for each species. A zero is a count below detection.

Each SD is given its most likely value for the path in hand, so the search need not carry it.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import log_ndtr

from crawling.basics.numerics import Array, Indices, Mask

LEAST_SD = 1e-3  # or a species that is fitted exactly would have an infinite likelihood
LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2
NEWTON_STEPS = 8  # for an SD, where there are zeros


@dataclass(frozen=True, kw_only=True)
class Lognormal:
    """A Likelihood for the search. A prediction holds the logarithm of each count."""

    logs: Array  # [sample, count]; for a zero, of the least count that can be detected
    zeros: Mask  # [sample, count]
    species: Indices  # of each count
    least_sd: float = LEAST_SD

    def samples(self, rows: Indices) -> Self:
        if len(self.logs) == 1:
            return self
        return replace(self, logs=self.logs[rows], zeros=self.zeros[rows])

    def sds(self, predicted: Array) -> Array:
        """The most likely SD of the logarithms, as [row, species]."""
        gaps = self.logs - predicted
        of_species = np.eye(2)[self.species]
        seen = np.maximum(~self.zeros @ of_species, 1)
        squares = np.where(self.zeros, 0, gaps**2) @ of_species
        # A zero where the path is above detection counts at first like a count at the limit.
        missed = np.where(self.zeros & (gaps < 0), gaps**2, 0) @ of_species
        precision = 1 / np.maximum(np.sqrt((squares + missed) / seen), self.least_sd)
        for _ in range(NEWTON_STEPS if self.zeros.any() else 0):
            hazard, bend = self._tail(gaps * precision[:, self.species])
            slope = seen / precision - precision * squares + (hazard * gaps) @ of_species
            curvature = seen / precision**2 + squares + (bend * gaps**2) @ of_species
            precision = np.clip(precision + slope / curvature, precision / 2, 1 / self.least_sd)
        return 1 / precision

    def loglik(self, predicted: Array) -> Array:
        """That of the normal logarithms, with its constants."""
        sd = self.sds(predicted)[:, self.species]
        deviates = (self.logs - predicted) / sd
        each = -np.log(sd) - LOG_ROOT_TWO_PI - deviates**2 / 2
        if self.zeros.any():
            each = np.where(self.zeros, log_ndtr(deviates), each)
        return np.nan_to_num(each.sum(axis=1), nan=-np.inf, neginf=-np.inf)

    def score_and_curvature(self, predicted: Array) -> tuple[Array, Array]:
        sd = self.sds(predicted)[:, self.species]
        deviates = (self.logs - predicted) / sd
        if not self.zeros.any():
            return deviates / sd, 1 / sd**2
        hazard, bend = self._tail(deviates)
        return np.where(self.zeros, -hazard, deviates) / sd, np.where(self.zeros, bend, 1) / sd**2

    def _tail(self, deviates: Array) -> tuple[Array, Array]:
        """The slope of ln Φ at each zero, and minus its second derivative; 0 at other counts."""
        zeros = np.broadcast_to(self.zeros, deviates.shape)
        hazard, at = np.zeros(deviates.shape), deviates[zeros]
        hazard[zeros] = np.exp(-(at**2) / 2 - LOG_ROOT_TWO_PI - log_ndtr(at))
        return hazard, np.clip(hazard * (deviates + hazard), 0, 1)
