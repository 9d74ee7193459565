"""The findings of RISK: the share that succeeds, how sure that is, and what it turns on."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product

import numpy as np

from crawling.analysis.risk.draws import FitDraws
from crawling.analysis.risk.histories import ENDING_OF, QUANTILES, Ending, Histories
from crawling.analysis.risk.importance import Importance, importances, leaders
from crawling.basics.numerics import Array, Mask
from crawling.dynamics.interface import Fate

Z95 = 1.959964  # standard errors on each side of a 95% interval
MOSTLY_EXPLAINED = 0.8  # of the variance of the outcome
LATE = 0.25  # the last part of the run
STILL_FALLING = 0.02  # if this share of the histories fails so late, the chance has not settled


@dataclass(frozen=True, kw_only=True)
class Share:
    """The share of some histories that succeed."""

    histories: int
    value: float
    error: float  # its standard error
    interval: tuple[float, float]  # 95%
    eradicated: float = 0.0  # the share of them that ends with no prey, where that is no failure


@dataclass(frozen=True, kw_only=True)
class Loss:
    """The histories that end in one way."""

    ending: Ending  # what went wrong first
    fate: Fate  # what was left at the end
    histories: int
    share: float  # of all the histories
    times: tuple[float, ...]  # QUANTILES of when it first went wrong


@dataclass(frozen=True, kw_only=True)
class ModelRisk:
    number: int  # its place in the fit's ranking, from 0
    name: str
    weight: float
    chance: Share


@dataclass(frozen=True, kw_only=True)
class Risk:
    years_differ: bool
    chance: Share  # of staying under the threshold or, with none, of persisting
    persist: Share
    losses: tuple[Loss, ...]  # the commonest first
    lost_late: float  # the share of the histories that fail in the last quarter of the run
    models: tuple[ModelRisk, ...]  # of a fit, as far as they were drawn
    ranking: tuple[Importance, ...]
    leaders: tuple[Importance, ...]
    histories: Histories
    inputs: Mapping[str, Array]  # each history's uncertain inputs
    fit: FitDraws | None
    smoothed: bool  # a ragged response was replaced by a smooth one
    passing: bool  # with the inputs as set and no noise, both last this long but no longer
    coarse_step: float | None  # STEP, if its size may have made the answer

    @property
    def is_random(self) -> bool:
        """If it is not, one history stands for all, and the chance is exact."""
        return bool(self.years_differ or self.inputs or self.fit)

    @property
    def below(self) -> float:
        """The share that never passes the threshold. With none, that is all."""
        return self.chance.value if self.histories.outbreaks else 1.0

    @property
    def has_one_source(self) -> bool:
        """Whether the histories differ in just one thing: their years, an input, or the fit."""
        return sum([self.years_differ, len(self.inputs), self.fit is not None]) == 1

    @property
    def much_unexplained(self) -> bool:
        """Whether the inputs, taken one at a time, leave much of the outcome's variance."""
        return sum(each.share for each in self.ranking if each.is_whole) < MOSTLY_EXPLAINED

    @property
    def still_falling(self) -> bool:
        return self.chance.value > 0 and self.lost_late >= STILL_FALLING


def summarise(
    histories: Histories,
    *,
    inputs: Mapping[str, Array],
    fit: FitDraws | None,
    years_differ: bool,
    smoothed: bool,
    passing: bool,
    coarse_step: float | None,
) -> Risk:
    """The findings from these histories, and from what each of them drew."""
    succeeded, exact = histories.succeeded, not (years_differ or inputs or fit)
    times = np.array(histories.times)
    late = ~succeeded & (times[histories.failed_in] > (1 - LATE) * times[-1])
    ranking = importances(succeeded, inputs, fit)
    return Risk(
        years_differ=years_differ,
        chance=share_of_all(succeeded, fit, exact=exact),
        persist=share_of_all(histories.persisted, fit, exact=exact),
        losses=_losses(histories),
        lost_late=float(late.mean()),
        models=_models(succeeded, fit) if fit else (),
        ranking=ranking,
        leaders=leaders(ranking),
        histories=histories,
        inputs=inputs,
        fit=fit,
        smoothed=smoothed,
        passing=passing,
        coarse_step=coarse_step,
    )


def share_of_all(succeeded: Mask, fit: FitDraws | None, *, exact: bool) -> Share:
    """If it is `exact`, one history stands for all, and there is no error."""
    if not exact:
        return share_of(succeeded, np.ones(succeeded.size, dtype=bool), fit)
    share = float(succeeded[0])
    return Share(histories=1, value=share, error=0.0, interval=(share, share))


def spread_of(values: Array) -> tuple[float, ...]:
    """QUANTILES that are among the values, since some of those may be INF."""
    return tuple(np.quantile(values, QUANTILES, method="inverted_cdf").tolist())


def share_of(succeeded: Mask, chosen: Mask, fit: FitDraws | None = None) -> Share:
    """The share of the `chosen` histories that succeed, with Wilson's interval."""
    count, share = int(chosen.sum()), float(succeeded[chosen].mean())
    variance = share * (1 - share) / count
    if fit:
        variance += _from_shared_resamples(succeeded, chosen, fit)
    # So many independent histories would have this variance.
    worth = share * (1 - share) / variance if variance else count
    pull = Z95**2 / worth
    middle = (share + pull / 2) / (1 + pull)
    half = Z95 * math.sqrt(variance + pull / (4 * worth)) / (1 + pull)
    low = middle - half if share > 0 else 0.0
    high = middle + half if share < 1 else 1.0
    return Share(histories=count, value=share, error=math.sqrt(variance), interval=(low, high))


def _from_shared_resamples(succeeded: Mask, chosen: Mask, fit: FitDraws) -> float:
    """The variance that comes of there being only so many resamples, which no NRUNS can lessen.

    It is the covariance of the histories that drew the same one.
    """
    covariance = 0.0
    for model in np.unique(fit.model[chosen]):
        own = chosen & (fit.model == model)
        deviations = succeeded[own] - succeeded[own].mean()
        sums = np.bincount(fit.resample[own], deviations)
        covariance += max(float(sums @ sums - deviations @ deviations), 0.0)
    return covariance / int(chosen.sum()) ** 2


def _losses(histories: Histories) -> tuple[Loss, ...]:
    losses = []
    for ending, fate in product(dict.fromkeys(ENDING_OF.values()), Fate):
        when = histories.ended_in[(histories.endings == ending) & (histories.fates == fate)]
        if when.size:
            share = when.size / histories.endings.size
            losses.append(
                Loss(
                    ending=ending,
                    fate=fate,
                    histories=when.size,
                    share=share,
                    times=spread_of(np.array(histories.times)[when]),
                )
            )
    return tuple(sorted(losses, key=lambda loss: -loss.share))


def _models(succeeded: Mask, fit: FitDraws) -> tuple[ModelRisk, ...]:
    return tuple(
        ModelRisk(
            number=number,
            name=fit.contenders[number].name,
            weight=fit.contenders[number].weight,
            chance=share_of(succeeded, fit.model == number, fit),
        )
        for number in np.unique(fit.model).tolist()
    )
