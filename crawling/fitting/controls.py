"""Whether a trend in feeding is only a trend in the prey's own deaths, or in their growth."""

from dataclasses import dataclass, replace

import numpy as np

from crawling.fitting.candidate import Candidate, Scale, Slope
from crawling.fitting.diagnostics import SURELY
from crawling.fitting.nested import nested_test
from crawling.fitting.prediction import Tick
from crawling.fitting.ranking import Failure, Ranking, fit_groups
from crawling.fitting.significance import Test
from crawling.fitting.trends import Trend, trends_of
from crawling.trials.dataset import Trials


@dataclass(frozen=True, kw_only=True)
class Controls:
    """The trials with their controls, which the fit itself may have set aside."""

    trials: Trials
    shared: bool  # the groups have one rate of deaths or growth between them


@dataclass(frozen=True, kw_only=True)
class ControlTest:
    """A trend in feeding, fitted again with DEATHS or GROWTH free to follow the same column."""

    trend: Trend
    slope: Slope  # of DEATHS or GROWTH
    of_prey: Test  # that this slope is 0
    of_feeding: Test  # that the trend is 0, beside it

    @property
    def prey_follow(self) -> bool:
        return self.of_prey.p < SURELY


def control_tests(ranking: Ranking, controls: Controls, tick: Tick) -> tuple[ControlTest, ...]:
    """Of each trend in feeding along whose column the controls differ."""
    best, trials = ranking.best.candidate, controls.trials
    rate = best.background.name
    shared = best.shared | ({rate} if controls.shared else set())
    plain = replace(best, deaths=True, shared=shared)
    trends = trends_of(plain)
    allowed_for = {trend.column for trend in trends if trend.target == rate}
    trends = [
        trend
        for trend in trends
        if trend.column not in allowed_for
        and np.ptp(trials.covariates[trend.column][trials.predators == 0]) > 0
    ]
    if not trends:
        return ()
    before = ranking.best.fits if best.deaths else fit_groups(plain, trials, tick)
    found = []
    for trend in trends:
        slope = replace(trend.terms[0], target=rate, squared=False)
        if trials.covariates[trend.column].min() <= slope.scale.lowest:
            slope = replace(slope, scale=Scale.PLAIN)
        labels = shared | ({slope.label} if rate in shared else set())
        both = replace(plain, slopes=(*plain.slopes, slope), shared=labels)
        richer, without = (fit_groups(each, trials, tick) for each in (both, _without(both, trend)))
        if (
            isinstance(before, Failure)
            or isinstance(richer, Failure)
            or isinstance(without, Failure)
        ):
            continue
        found.append(
            ControlTest(
                trend=trend,
                slope=slope,
                of_prey=nested_test(before, richer, ranking=ranking, tick=tick),
                of_feeding=nested_test(without, richer, ranking=ranking, tick=tick),
            )
        )
    return tuple(found)


def _without(candidate: Candidate, trend: Trend) -> Candidate:
    """`shared` is left as it is, so that the groups are still fitted together if they were."""
    slopes = tuple(slope for slope in candidate.slopes if slope not in trend.terms)
    return replace(candidate, slopes=slopes)
