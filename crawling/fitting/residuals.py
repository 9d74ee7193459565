"""How far the counts lie from a fit, beside what its family of errors would allow."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import chdtr, chdtrc

from crawling.basics.numerics import Array
from crawling.fitting.candidate import Role
from crawling.fitting.dispersed import Dispersed
from crawling.fitting.estimate import Fit
from crawling.fitting.families import Family
from crawling.fitting.prediction import Tick, predictor
from crawling.fitting.search import jacobian
from crawling.trials.dataset import Trials

LEAST_VARIANCE = 1e-12  # of a count
LEAST_SCALE = 1e-12  # of amounts that lie exactly on the curve
OVERDISPERSED_P = 0.01  # χ² must be both this surprising
OVERDISPERSED_RATIO = 1.1  # and this far above its degrees of freedom
UNDERDISPERSED_P = 0.002  # stricter, as the χ² of small counts is often low by chance
UNDERDISPERSED_RATIO = 0.7
SURE_COUNT = 0.2  # a count whose variance is less is nearly always as expected, and shows nothing
GREATEST_LEVERAGE = 0.99  # a trial that decides a coefficient alone has no residual to enlarge


@dataclass(frozen=True, kw_only=True)
class Residuals:
    """Each array has a value for each row. A row of means gives just what its trials would.

    If the spread behind a mean is not known, the row counts as one large trial.
    """

    pearson: Array  # of the row's mean: its distance from the fit, in standard errors
    squares: Array  # the sum of the squared Pearson residuals of its trials
    count: Array  # of those trials
    weight: Array  # the row's expected information on the linear predictor, such as ln η

    def sandwich_ratio(self, leverage: Array) -> Array:
        """How many times the likelihood understates each row's variance, by HC3.

        `leverage` is that of the whole row.
        """
        of_one_trial = np.minimum(leverage / self.count, GREATEST_LEVERAGE)
        return self.squares / self.count / (1 - of_one_trial) ** 2


@dataclass(frozen=True, kw_only=True)
class Spread:
    """Pearson's χ² and its degrees of freedom."""

    chi_squared: float
    freedom: int

    @property
    def ratio(self) -> float:
        return self.chi_squared / self.freedom if self.freedom > 0 else np.nan

    def is_overdispersed(self, tests: int = 1) -> bool:
        """`tests` is the number of such tests that are being made."""
        if not self.ratio > OVERDISPERSED_RATIO:
            return False
        return bool(chdtrc(self.freedom, self.chi_squared) <= OVERDISPERSED_P / tests)

    def is_underdispersed(self) -> bool:
        if not self.ratio < UNDERDISPERSED_RATIO:
            return False
        return bool(chdtr(self.freedom, self.chi_squared) <= UNDERDISPERSED_P)


def residuals_about(
    trials: Trials, family: Family, *, deviation: Array, variance: Array, slope: Array
) -> Residuals:
    """From each row's distance above the mean, one trial's variance, and the slope of the mean."""
    variance = np.maximum(variance, np.finfo(float).tiny if family.has_scale else LEAST_VARIANCE)
    pearson = deviation * np.sqrt(trials.reps / variance)
    known = ~np.isnan(trials.spread)
    within = np.where(known, (trials.reps - 1) * trials.spread**2, 0)
    return Residuals(
        pearson=pearson,
        squares=pearson**2 + within / variance,
        count=np.where(known, trials.reps, 1),
        weight=trials.reps * slope**2 / variance,
    )


def residuals_of(fit: Fit) -> Residuals:
    """They are not scaled by a fitted ρ or k."""
    family, trials, predicted = fit.family, fit.trials, fit.predicted_by_row
    return residuals_about(
        trials,
        family,
        deviation=family.deviation(trials, predicted),
        variance=family.variance(trials, predicted),
        slope=family.mean_slope(trials, predicted),
    )


def gap_between(fit: Fit, rival: Fit) -> Array:
    """How far the rival's curve lies below the fit's in each row, in the fit's standard errors.

    The difference of their residuals is no stand-in: it grows with the residual itself.
    """
    family, trials, predicted = fit.family, fit.trials, fit.predicted_by_row
    below = family.mean(trials, predicted) - family.mean(trials, rival.predicted_by_row)
    variance, slope = family.variance(trials, predicted), family.mean_slope(trials, predicted)
    return residuals_about(trials, family, deviation=below, variance=variance, slope=slope).pearson


def slopes_of(fit: Fit, tick: Tick) -> Array:
    """The derivatives of the prediction by z, as [design, coefficient]."""
    predict = predictor(fit.problem, fit.designs, fine=True, tick=tick)
    slopes = jacobian(predict, fit.z[None], predict(fit.z[None]), fit.problem.bounds[1])
    return slopes[0, :, : fit.designs.count].T


def weighted(fit: Fit, slopes: Array) -> Array:
    """From such derivatives, those of each row's mean in its standard errors."""
    return slopes[fit.designs.of_trial] * np.sqrt(residuals_of(fit).weight)[:, None]


def spread_of(fit: Fit) -> Spread:
    residuals = residuals_of(fit)
    coefficients = int((~fit.problem.with_role(Role.DISPERSION)).sum())
    return Spread(
        chi_squared=float(residuals.squares.sum()),
        freedom=round(residuals.count.sum()) - coefficients,
    )


def spread_where_chance_shows(fit: Fit) -> Spread:
    """Among the counts that could have varied."""
    residuals = residuals_of(fit)
    rows = fit.family.variance(fit.trials, fit.predicted_by_row) > SURE_COUNT
    return Spread(
        chi_squared=float(residuals.squares[rows].sum()),
        freedom=max(round(residuals.count[rows].sum()) - fit.z.size, 0),
    )


def scale_of(spread: Spread, family: Family) -> float:
    """The factor on the family's variance. Counts get no credit for varying less than chance."""
    return float(np.fmax(spread.ratio, LEAST_SCALE if family.has_scale else 1))


def total_spread(spreads: Sequence[Spread]) -> Spread:
    return Spread(
        chi_squared=sum(spread.chi_squared for spread in spreads),
        freedom=sum(spread.freedom for spread in spreads),
    )


def variance_inflation(fit: Fit) -> Array:
    """For each row, how many times a fitted ρ or k raises the variance of its count."""
    family, trials, predicted = fit.family, fit.trials, fit.predicted_by_row
    if not isinstance(family, Dispersed):
        return np.ones(trials.eaten.size)
    values = fit.problem.coordinates.values_of(fit.z)[fit.problem.with_role(Role.DISPERSION)]
    of_rows = values[trials.group % values.size]  # one value, if the groups share it
    plain = family.variance(trials, predicted)
    widened = family.at(family.theta_of(of_rows)).variance(trials, predicted)
    return np.divide(widened, plain, out=np.ones(plain.size), where=plain > 0)
