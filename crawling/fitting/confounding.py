"""Whether a trend in one variable is only a trend in another, which the fit holds level.

A slope on SA alone also takes up a change in TH, or in the prey's own deaths or growth. A slope on
DEATHS alone takes up a change in feeding.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from crawling.fitting.candidate import Candidate, Scale
from crawling.fitting.diagnostics import SURELY
from crawling.fitting.estimate import Fit
from crawling.fitting.nested import nested_test
from crawling.fitting.prediction import Tick
from crawling.fitting.ranking import Failure, Ranking, fit_groups
from crawling.fitting.significance import Test
from crawling.fitting.time_limit import TooSlowError
from crawling.fitting.trends import Trend, trends_of
from crawling.trials.dataset import Trials


@dataclass(frozen=True, kw_only=True)
class Controls:
    """The trials with their controls, which the fit itself may have set aside."""

    trials: Trials
    shared: bool  # the groups have one rate of deaths or growth between them


@dataclass(frozen=True, kw_only=True)
class RivalTest:
    """A trend, fitted again with another variable free to follow the same column."""

    trend: Trend
    rival: Trend
    of_rival: Test  # that the other variable is level
    of_trend: Test  # that the trend is 0, beside it

    @property
    def rival_follows(self) -> bool:
        return self.of_rival.p < SURELY


def rival_tests(
    ranking: Ranking, trials: Trials, controls: Controls | None, tick: Tick
) -> tuple[RivalTest, ...]:
    """Of each trend: against the controls first, and then the likeliest variable of feeding."""
    found = list(_against_controls(ranking, controls, tick)) if controls else []
    fits = ranking.best.fits
    explained = {test.trend.column for test in found if test.rival_follows}
    for trend in trends_of(ranking.best.candidate):
        if trend.column in explained:
            continue
        tests: list[RivalTest] = []
        for other in _partners(trend, ranking.best.candidate):
            terms = tuple(replace(term, target=other) for term in trend.terms)
            rival = replace(trend, target=other, terms=terms)
            with suppress(TooSlowError):  # a check must not cost the fit itself
                tests += _tested(trend, rival, fits, trials, ranking, tick)
        found += sorted(tests, key=lambda test: test.of_rival.p)[:1]
    return tuple(found)


def _partners(trend: Trend, candidate: Candidate) -> list[str]:
    """A curve's first two variables set its rise and its ceiling. These are the ones left level."""
    pair = [free.label for free in candidate.feeding[:2]]
    moving = {each.target for each in trends_of(candidate) if each.column == trend.column}
    level = [label for label in pair if label not in moving and label not in dict(candidate.bounds)]
    stands_for_feeding = trend.target in pair or (trend.is_of_prey and not moving & set(pair))
    return level if stands_for_feeding and candidate.model.fitting else []


def _against_controls(ranking: Ranking, controls: Controls, tick: Tick) -> Iterator[RivalTest]:
    """For each trend along whose column the controls differ."""
    best, trials = ranking.best.candidate, controls.trials
    rate = best.background.name
    plain = replace(best, deaths=True, shared=best.shared | ({rate} if controls.shared else set()))
    allowed_for = {trend.column for trend in trends_of(plain) if trend.target == rate}
    trends = [
        trend
        for trend in trends_of(plain)
        if trend.column not in allowed_for
        and np.ptp(trials.covariates[trend.column][trials.predators == 0]) > 0
    ]
    if not trends:
        return
    before = ranking.best.fits if best.deaths else fit_groups(plain, trials, tick)
    if isinstance(before, Failure):
        return
    for trend in trends:
        slope = replace(trend.terms[0], target=rate, squared=False)
        if trials.covariates[trend.column].min() <= slope.scale.lowest:
            slope = replace(slope, scale=Scale.PLAIN)
        rival = replace(trend, target=rate, terms=(slope,))
        yield from _tested(trend, rival, before, trials, ranking, tick)


def _tested(
    trend: Trend,
    rival: Trend,
    before: tuple[Fit, ...],
    trials: Trials,
    ranking: Ranking,
    tick: Tick,
) -> Iterator[RivalTest]:
    """Nothing, if a search fails. `before` is the fit to these trials without the rival."""
    plain = before[0].candidate
    shared = plain.shared
    if rival.target in shared:
        shared |= {term.label for term in rival.terms}
    both = replace(plain, slopes=(*plain.slopes, *rival.terms), shared=shared)
    # `shared` is left as it is, so that the groups are still fitted together if they were.
    instead = replace(both, slopes=tuple(each for each in both.slopes if each not in trend.terms))
    richer, without = (fit_groups(each, trials, tick) for each in (both, instead))
    if not isinstance(richer, Failure) and not isinstance(without, Failure):
        yield RivalTest(
            trend=trend,
            rival=rival,
            of_rival=nested_test(before, richer, ranking=ranking, tick=tick),
            of_trend=nested_test(without, richer, ranking=ranking, tick=tick),
        )
