"""Juliano's test of the type of response: how the share eaten changes with the prey offered."""

import math
from dataclasses import dataclass
from enum import Enum

import numpy as np
from scipy.special import expit

from crawling.basics.numerics import Array, Indices
from crawling.fitting.families import Binomial, Family
from crawling.fitting.measured import Lognormal
from crawling.fitting.residuals import Residuals, Spread, residuals_about
from crawling.fitting.significance import Term, basis, leverage
from crawling.fitting.subjects import jackknife
from crawling.trials.dataset import Trials


class Shape(Enum):
    TYPE_II = "type II"  # the share falls
    TYPE_III = "type III"  # it rises, and then falls
    RISING = "rising"  # it rises, with no sign of a fall
    UNCLEAR = "unclear"


@dataclass(frozen=True, kw_only=True)
class TypeTest:
    shape: Shape
    slope: Term  # of the straight line
    parabola: tuple[Term, ...]  # its linear and its square term, if it could be fitted
    robust: bool


@dataclass(frozen=True, kw_only=True)
class _Regression:
    coefficients: Array
    rows: Array  # of the design matrix, multiplied by √weight
    residuals: Residuals
    subject: Indices | None

    @property
    def spread(self) -> Spread:
        freedom = round(self.residuals.count.sum()) - self.coefficients.size
        return Spread(chi_squared=float(self.residuals.squares.sum()), freedom=freedom)

    def term(self, power: int, *, unit: float, robust: bool) -> Term:
        """The coefficient of a power of the prey offered, which were measured in `unit`."""
        influence = self.rows @ np.linalg.pinv(self.rows.T @ self.rows, hermitian=True)[power]
        variance, freedom = (influence**2).sum(), math.inf
        if self.subject is not None:
            directions = basis(self.rows)
            moves = jackknife(directions, self.residuals.pearson, self.subject)
            variance, freedom = ((moves @ (directions.T @ influence)) ** 2).sum(), len(moves) - 1
        elif robust:
            ratios = self.residuals.sandwich_ratio(leverage(self.rows))
            variance, freedom = (ratios * influence**2).sum(), self.spread.freedom
        return Term(
            estimate=float(self.coefficients[power]) / unit**power,
            error=math.sqrt(variance) / unit**power,
            freedom=freedom,
        )


def juliano(trials: Trials, family: Family, *, allow_for_spread: bool) -> TypeTest | None:
    """None if the trials cannot give it. Errors are sandwich ones if that is allowed and needed.

    With replacement, or for amounts, the log of the attacks per prey takes the place of the logit
    of the share.
    """
    if isinstance(family, Lognormal):  # the prey that were eaten are not known
        return None
    line, parabola = _regression(trials, family, degree=1), _regression(trials, family, degree=2)
    if not line:
        return None
    robust = family.has_scale or trials.subject is not None
    robust |= allow_for_spread and (parabola or line).spread.is_overdispersed()
    unit = float((trials.offered / trials.arena).max() * np.median(trials.arena))
    slope = line.term(1, unit=unit, robust=robust)
    terms = tuple(parabola.term(n, unit=unit, robust=robust) for n in (1, 2)) if parabola else ()
    if [term.sign for term in terms] == [1, -1]:
        shape = Shape.TYPE_III
    else:
        shape = {-1: Shape.TYPE_II, 0: Shape.UNCLEAR, 1: Shape.RISING}[slope.sign]
    return TypeTest(shape=shape, slope=slope, parabola=terms, robust=robust)


def _regression(trials: Trials, family: Family, *, degree: int) -> _Regression | None:
    """A generalised linear model in the density, by reweighted least squares."""
    density, effort = trials.offered / trials.arena, trials.predator_days / trials.arena
    columns = [(density / density.max()) ** power for power in range(degree + 1)]
    if not trials.replaced and np.ptp(effort) > 1e-9 * effort.max():
        columns.append(np.log(effort))  # longer trials lose a larger share
    matrix = np.column_stack(columns)
    if np.linalg.matrix_rank(matrix, 1e-7) < len(columns):
        return None
    size = trials.predator_days * density if trials.replaced else trials.offered
    is_logistic = isinstance(family, Binomial)
    half = size * (trials.eaten / size).mean() / 2 if family.has_scale else 0.5  # in place of 0
    link = np.log((trials.eaten + half) / (size - trials.eaten + half if is_logistic else size))
    for _ in range(50):
        mean = size * (expit(link) if is_logistic else np.exp(link))
        slope = np.maximum(mean * expit(-link) if is_logistic else mean, 1e-200)
        weight = np.ones(mean.size) if family.has_scale else slope  # slope² over the variance
        weighted, deviation = matrix.T * trials.reps * weight, trials.eaten - mean
        covariance = np.linalg.pinv(weighted @ matrix, hermitian=True)
        coefficients = covariance @ (weighted @ (link + deviation / slope))
        before, link = link, np.clip(matrix @ coefficients, -100, 100)
        if np.abs(link - before).max() < 1e-6 and np.diag(covariance).min() > 0:
            return _Regression(
                coefficients=coefficients,
                rows=matrix * np.sqrt(trials.reps * weight)[:, None],
                residuals=residuals_about(
                    trials,
                    family,
                    deviation=deviation,
                    variance=slope / weight * slope,
                    slope=slope,
                ),
                subject=trials.subject,
            )
    return None  # some densities part all the eaten from all the uneaten
