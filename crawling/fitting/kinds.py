"""Trials with the same design and count are of one kind, which is stored and resampled as one."""

from dataclasses import dataclass

import numpy as np

from crawling.basics.numerics import Array, Indices
from crawling.fitting.candidate import Candidate
from crawling.fitting.designs import Designs, combined, exposure
from crawling.fitting.dispersed import DispersedCounts
from crawling.fitting.likelihood import Counts, PooledCounts, pooled
from crawling.trials.dataset import Trials


@dataclass(frozen=True, kw_only=True)
class Kinds:
    """Each array has a value for each kind. They are sorted by design."""

    design: Indices
    eaten: Array
    exposure: Array
    repeats: Indices
    replaced: bool

    def pooled(self, repeats: np.ndarray) -> PooledCounts:
        """The sums of samples that hold each kind so many times, given as [sample, kind]."""
        firsts = np.flatnonzero(np.diff(self.design, prepend=-1))
        return PooledCounts(
            eaten=np.add.reduceat(repeats * self.eaten, firsts, axis=1),
            exposure=np.add.reduceat(repeats * self.exposure, firsts, axis=1),
            replaced=self.replaced,
        )

    def dispersed(self, repeats: np.ndarray) -> DispersedCounts:
        return DispersedCounts(
            design=self.design,
            eaten=self.eaten,
            exposure=self.exposure,
            repeats=repeats.astype(float),
            replaced=self.replaced,
        )


def kinds_of(trials: Trials, designs: Designs) -> Kinds:
    codes = combined([designs.of_trial, trials.eaten, exposure(trials)])
    _, example, repeats = np.unique(codes, return_index=True, return_counts=True)
    return Kinds(
        design=designs.of_trial[example],
        eaten=trials.eaten[example],
        exposure=exposure(trials)[example],
        repeats=repeats,
        replaced=trials.replaced,
    )


def counts_of(trials: Trials, designs: Designs, candidate: Candidate) -> Counts:
    """The trials themselves, in the form that this candidate's likelihood needs."""
    if not candidate.dispersion:
        return pooled(trials, designs)
    kinds = kinds_of(trials, designs)
    return kinds.dispersed(kinds.repeats[None])
