"""A fitted variable along the column of its SLOPE, and whether a straight trend should bend."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting.bootstrap import percentile_interval
from crawling.fitting.candidate import FEWEST_FOR_A_BEND, Candidate, Slope
from crawling.fitting.estimate import Fit
from crawling.fitting.groups import Group
from crawling.fitting.nested import nested_test
from crawling.fitting.prediction import Tick
from crawling.fitting.ranking import Failure, Ranking, fit_groups
from crawling.fitting.significance import Test
from crawling.fitting.time_limit import TooSlowError
from crawling.trials.dataset import Trials

CURVE_POINTS = 61


@dataclass(frozen=True, kw_only=True)
class Trend:
    """All the terms by which one variable follows one column."""

    target: str
    column: str
    terms: tuple[Slope, ...]

    @property
    def label(self) -> str:
        return f"{self.target}~{self.column}"

    @property
    def is_straight(self) -> bool:
        return len(self.terms) == 1

    @property
    def is_hump(self) -> bool:
        return [term.squared for term in self.terms] == [False, True]

    @property
    def is_of_prey(self) -> bool:
        return self.terms[0].is_of_prey


@dataclass(frozen=True, kw_only=True)
class TrendCurve:
    """One group's variable over the range of the column, with other columns at their centres."""

    along: Array
    values: Array  # NaN if the data do not identify the trend
    band: Array | None  # its lower and upper edge


@dataclass(frozen=True, kw_only=True)
class Curvature:
    """The test of a straight trend against the same with its square added."""

    trend: Trend
    test: Test


def trends_of(candidate: Candidate) -> list[Trend]:
    terms: dict[tuple[str, str], list[Slope]] = {}
    for slope in candidate.slopes:
        terms.setdefault((slope.target, slope.column), []).append(slope)
    return [
        Trend(target=target, column=column, terms=tuple(each))
        for (target, column), each in terms.items()
    ]


def values_at(fit: Fit, z: Array, group: int, columns: Mapping[str, float]) -> Array:
    """The coefficients of each row of z, with one group's variables moved along their trends."""
    problem = fit.problem
    values = problem.coordinates.values_of(z)
    for slope in fit.candidate.slopes:
        if slope.column in columns:
            offset = slope.offsets_at(np.array(columns[slope.column], dtype=float))
            exponent = values[..., problem.places[slope.label][group]] * offset
            factor = np.exp(np.minimum(exponent, 300))  # a wild resample must not overflow
            values[..., problem.places[slope.target][group]] *= factor
    return np.clip(values, problem.coordinates.lowest, problem.coordinates.highest)


def trend_curve(group: Group, trend: Trend, trials: Trials) -> TrendCurve:
    """Over the range that the column has in these trials."""
    column = trials.covariates[trend.column]
    along = np.linspace(column.min(), column.max(), CURVE_POINTS)
    place = group.place(trend.target)

    def curves(z: Array) -> Array:
        """As [row of z, point]."""
        moved = (values_at(group.fit, z, group.number, {trend.column: x}) for x in along)
        return np.column_stack([values[:, place] for values in moved])

    band = None
    places = [place, *(group.place(term.label) for term in trend.terms)]
    identified = not group.precision.unidentified[places].any()
    if identified and group.resamples and group.resamples.usable:
        band = percentile_interval(
            curves(group.resamples.z), float(group.precision.widening[places].max())
        )
    values = curves(group.fit.z[None])[0] if identified else np.full(along.size, np.nan)
    return TrendCurve(along=along, values=values, band=band)


def curvatures(
    ranking: Ranking, groups: Sequence[Group], trials: Trials, tick: Tick
) -> tuple[Curvature, ...]:
    """Of each straight trend whose column has enough values to show a bend."""
    candidate, found = ranking.best.candidate, []
    for trend in trends_of(candidate):
        if not trend.is_straight or not _can_bend(trend, groups):
            continue
        (line,) = trend.terms
        square = replace(line, squared=True)
        shared = candidate.shared | ({square.label} if line.label in candidate.shared else set())
        bent = replace(candidate, slopes=(*candidate.slopes, square), shared=shared)
        with suppress(TooSlowError):  # a check must not cost the fit itself
            fits = fit_groups(bent, trials, tick)
            if not isinstance(fits, Failure):
                test = nested_test(ranking.best.fits, fits, ranking=ranking, tick=tick)
                found.append(Curvature(trend=trend, test=test))
    return tuple(found)


def _can_bend(trend: Trend, groups: Sequence[Group]) -> bool:
    columns = [group.trials.covariates[trend.column] for group in groups]
    if trend.terms[0].label in groups[0].fit.candidate.shared:
        columns = [np.concatenate(columns)]
    return all(np.unique(column).size >= FEWEST_FOR_A_BEND for column in columns)
