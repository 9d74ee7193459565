"""Tests that hold their level when counts are overdispersed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc, fdtrc, ndtr, stdtr

from crawling.basics.numerics import Array

SIGNIFICANT = 0.05
INDEPENDENT = 1e-5  # a direction that adds a smaller share to the others adds only rounding error


@dataclass(frozen=True, kw_only=True)
class Term:
    """An estimate that is tested against 0. All is NaN if it has no standard error."""

    estimate: float
    error: float
    freedom: float = math.inf  # of Student's t; infinite for the normal distribution

    @property
    def z(self) -> float:
        return self.estimate / self.error if self.error > 0 else math.nan

    @property
    def p(self) -> float:
        if math.isinf(self.freedom):
            return float(2 * ndtr(-abs(self.z)))
        return float(2 * stdtr(self.freedom, -abs(self.z)))

    @property
    def sign(self) -> int:
        """1 or -1 if it is significant, and else 0."""
        return int(np.sign(self.estimate)) if self.p < SIGNIFICANT else 0


@dataclass(frozen=True, kw_only=True)
class Test:
    """A test of several coefficients at once: χ², or F if it has `spare` degrees of freedom."""

    statistic: float
    freedom: float
    spare: float = math.inf
    name: str = "a likelihood-ratio test"  # as a paper's methods would give it

    @property
    def p(self) -> float:
        if math.isinf(self.spare):
            return float(chdtrc(self.freedom, self.statistic))
        return float(fdtrc(self.freedom, self.spare, self.statistic))


def basis(columns: Array) -> Array:
    """Orthonormal columns that span the same directions."""
    lengths = np.linalg.norm(columns, axis=0)
    return _leading(columns / np.where(lengths > 0, lengths, 1))


def added_directions(simple: Array, more: Array) -> Array:
    """An orthonormal basis of what the columns `more` add to the columns `simple`."""
    old, new = basis(simple), basis(more)
    return _leading(new - old @ (old.T @ new))


def _leading(columns: Array) -> Array:
    directions, strengths, _ = np.linalg.svd(columns, full_matrices=False)
    return directions[:, strengths > INDEPENDENT]


def leverage(columns: Array) -> Array:
    """Of each row of a linear model, whose rows have been multiplied by √weight."""
    return (basis(columns) ** 2).sum(axis=1)


def rao_scott(chi_squared: float, *, effects: Array, spare: float) -> Test:
    """A likelihood ratio or score statistic, corrected by the sandwich (Rao and Scott 1984).

    The statistic is a sum of squares, whose variances are `effects` times what the likelihood
    supposes. The degrees of freedom are Satterthwaite's.
    """
    if not effects.sum() > 0 or spare < 1:
        return Test(statistic=math.nan, freedom=effects.size, spare=spare)
    return Test(
        name="a corrected likelihood-ratio F test (Rao and Scott 1984)",
        statistic=chi_squared / float(effects.sum()),
        freedom=float(effects.sum() ** 2 / (effects**2).sum()),
        spare=spare,
    )


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's correction for making all these tests. A NaN is no test, and stays NaN."""
    order = sorted((p, at) for at, p in enumerate(p_values) if not math.isnan(p))
    corrected, least = list(p_values), 0.0
    for rank, (p, at) in enumerate(order):
        corrected[at] = least = min(max(least, (len(order) - rank) * p), 1.0)
    return corrected
