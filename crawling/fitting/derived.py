"""What a paper reports beside the estimates: SA/TH, the greatest rate, and the top of a hump."""

import math
from dataclasses import dataclass

import numpy as np

from crawling.fitting.bootstrap import percentile_interval
from crawling.fitting.candidate import Role
from crawling.fitting.groups import Estimate, Group
from crawling.fitting.trends import Trend, trends_of

GREATEST_RATE = "1/TH"
WITH_CEILING_OF_HANDLING = ("TYPE2", "TYPE3")


@dataclass(frozen=True, kw_only=True)
class Turn:
    """Where a hump turns. Its place is in the unit of the column."""

    trend: Trend
    place: Estimate
    is_peak: bool  # or else a trough, as a handling time has at the best temperature
    is_clear: bool  # the bend is significant
    is_bracketed: bool  # the trials reach well to either side of it


def derived(group: Group) -> list[Estimate]:
    found = [group.ratio, greatest_rate(group), *(turn.place for turn in turns(group))]
    return [estimate for estimate in found if estimate]


def greatest_rate(group: Group) -> Estimate | None:
    """1/TH, where that is the curve's ceiling. In SSS it is if TH is the longer of two times."""
    fit = group.fit
    is_ceiling = fit.candidate.model_name in WITH_CEILING_OF_HANDLING or fit.problem.interchangeable
    handling = next((each for each in group.estimates if each.label == "TH"), None)
    if not (handling and is_ceiling):
        return None
    with np.errstate(divide="ignore"):  # TH may be 0
        rate, upper, lower = (1 / np.array([handling.value, *handling.interval])).tolist()
    return Estimate(
        label=GREATEST_RATE,
        unit="/day",
        role=Role.FEEDING,
        value=rate,
        error=handling.error * rate * rate,
        interval=(lower, upper),
        identified=handling.identified,
    )


def turns(group: Group) -> list[Turn]:
    return [_turn(group, trend) for trend in trends_of(group.fit.candidate) if trend.is_hump]


def _turn(group: Group, trend: Trend) -> Turn:
    """ln y = a + b·x + c·x² turns at x = −b/2c, where x is measured from the centre."""
    line, square = trend.terms
    places = [group.place(line.label), group.place(square.label)]
    values_of = group.fit.problem.coordinates.values_of
    b, c = values_of(group.fit.z)[places].tolist()
    identified = c != 0 and not group.precision.unidentified[places].any()
    value = line.centre - b / (2 * c) if c else math.nan
    error = lower = upper = math.nan
    if identified:
        gradient = np.zeros(group.fit.z.size)
        gradient[places] = -1 / (2 * c), b / (2 * c * c)
        error = math.sqrt(group.variance(gradient))
    if identified and group.resamples and group.resamples.usable:
        # A resample that bends the other way has its optimum beyond any end: infinitely far up
        # its slope. Angles keep such resamples in their order, where a ratio would not.
        slopes, bends = values_of(group.resamples.z)[:, places].T * -np.sign(c)
        angles = np.arctan2(slopes, np.maximum(-2 * bends, 0))
        ends = percentile_interval(angles, float(group.precision.widening[places].max()))
        unbounded = np.isclose(np.abs(ends), np.pi / 2)
        lower, upper = np.where(
            unbounded, np.copysign(np.inf, ends), line.centre + np.tan(ends)
        ).tolist()
    column = group.trials.covariates[trend.column]
    return Turn(
        trend=trend,
        place=Estimate(
            label=f"{trend.label} optimum",
            unit="",
            role=Role.SLOPE,
            value=value,
            error=error,
            interval=(lower, upper),
            identified=identified,
        ),
        is_peak=c < 0,
        is_clear=bool(group.term(square.label).sign),
        is_bracketed=bool(column.min() < value - 2 * error and value + 2 * error < column.max()),
    )
