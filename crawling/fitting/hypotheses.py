"""Juliano's test of the type of response, and tests of the differences between groups."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.special import chdtrc, expit

from crawling.basics.numerics import Array
from crawling.fitting.estimate import Fit
from crawling.fitting.likelihood import Pooled, pool
from crawling.trials.dataset import Trials

SIGNIFICANT = 0.05


class Term(NamedTuple):
    estimate: float
    z: float

    @property
    def p(self) -> float:
        return math.erfc(abs(self.z) / math.sqrt(2))


class TypeTest(NamedTuple):
    verdict: str  # "type II", "type III" or empty
    slope: Term  # of the straight line
    curve: list[Term]  # the linear and the square term of the parabola, if it could be fitted


class Difference(NamedTuple):
    group: str
    less: str
    variable: str
    term: Term


def juliano(trials: Trials) -> TypeTest | None:
    """How the share eaten changes with density: falling is type II, and rising first is type III.

    With replacement the log of the attacks per prey takes the place of the logit of the share.
    """
    data = pool(trials)
    arena = float(trials.arena[0])
    line, parabola = _regression(data, arena, 1), _regression(data, arena, 2)
    if not line:
        return None
    verdict = "type II" if line[0].z < 0 and line[0].p < SIGNIFICANT else ""
    if parabola and parabola[0].z > 0 > parabola[1].z and all(t.p < SIGNIFICANT for t in parabola):
        verdict = "type III"
    return TypeTest(verdict, line[0], parabola)


def _regression(data: Pooled, arena: float, degree: int) -> list[Term]:
    """A generalised linear model in the prey offered, by reweighted least squares."""
    top = float(data.density.max())
    columns = [(data.density / top) ** power for power in range(degree + 1)]
    if np.ptp(data.effort) > 1e-9 * data.effort.max():  # longer trials lose a larger share
        columns.append(np.log(data.effort))
    x, eaten = np.column_stack(columns), data.eaten[0]
    size = data.size[0] * data.density if data.replaced else data.size[0]
    if np.linalg.matrix_rank(x, 1e-7) < x.shape[1]:
        return []
    link: Array = np.log((eaten + 0.5) / (size if data.replaced else size - eaten + 0.5))
    for _ in range(50):
        share = np.exp(link) if data.replaced else expit(link)
        weight = np.maximum(size * share * (1 if data.replaced else 1 - share), 1e-200)
        covariance = np.linalg.pinv((x.T * weight) @ x, hermitian=True)
        terms = covariance @ (x.T @ (weight * link + eaten - size * share))
        before, link = link, np.clip(x @ terms, -100, 100)
        if np.abs(link - before).max() < 1e-6 and np.diag(covariance).min() > 0:
            zs = terms / np.sqrt(np.diag(covariance))
            powers = range(1, degree + 1)
            return [Term(float(terms[n] / (top * arena) ** n), float(zs[n])) for n in powers]
    return []  # some densities part all the eaten from all the uneaten


def differences(fits: dict[str, Fit]) -> list[Difference]:
    """Wald tests: of every pair of a few groups, or of many against the first."""
    pairs = list(combinations(fits, 2))
    found = []
    for one, other in pairs if len(fits) <= 3 else pairs[: len(fits) - 1]:
        gaps = fits[other].values - fits[one].values
        errors = np.hypot(fits[one].errors, fits[other].errors)  # NaN if either has none
        for free, gap, error in zip(fits[one].problem.free, gaps, errors, strict=True):
            found.append(Difference(other, one, free.label, Term(float(gap), float(gap / error))))
    return found


def likelihood_ratio(apart: list[Fit], together: Fit) -> tuple[float, int, float]:
    """χ², its degrees of freedom and p, for one curve against a curve for each group."""
    statistic = max(2 * (sum(fit.loglik for fit in apart) - together.loglik), 0.0)
    freedom = (len(apart) - 1) * together.z.size
    return statistic, freedom, float(chdtrc(freedom, statistic))


def overdispersion(fit: Fit) -> float | None:
    """Pearson's χ²/df, if the counts scatter clearly more than the likelihood allows."""
    if fit.spare < 1 or chdtrc(fit.spare, fit.chi_squared) > 0.01:
        return None
    ratio = fit.chi_squared / fit.spare
    return ratio if ratio > 1.1 else None
