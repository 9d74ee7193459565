"""Candidates fitted to every group, and ranked by AICc, or by QAICc if overdispersed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crawling.fitting.candidate import Candidate
from crawling.fitting.estimate import Fit, aicc, estimate
from crawling.fitting.prediction import Tick
from crawling.fitting.residuals import Spread, spread_of, total_spread
from crawling.trials.dataset import Trials

TOSS_UP = 2  # a gap in the criterion under this decides nothing
DECISIVE = 10  # and one over this leaves no support at all


@dataclass(frozen=True, kw_only=True)
class Failure:
    """Why a candidate has no fit."""

    too_few_trials: int | None = None  # or else its search did not converge
    group: int | None = None  # where, if each group was fitted alone


@dataclass(frozen=True, kw_only=True)
class Ranked:
    fits: tuple[Fit, ...]  # one for each group, or one for them all if they share something
    score: float  # AICc or QAICc; infinite with too few trials
    gap: float  # behind the best; by AIC or QAIC if no candidate has a score
    weight: float

    @property
    def candidate(self) -> Candidate:
        return self.fits[0].candidate

    @property
    def name(self) -> str:
        return self.candidate.name

    @property
    def coefficients(self) -> int:
        return sum(fit.z.size for fit in self.fits)

    @property
    def loglik(self) -> float:
        return sum(fit.loglik for fit in self.fits)

    @property
    def aicc(self) -> float:
        return sum(fit.aicc for fit in self.fits)


@dataclass(frozen=True, kw_only=True)
class Ranking:
    models: tuple[Ranked, ...]  # best first
    spreads: tuple[Spread, ...]  # about each fit of the candidate that leaves the least
    overdispersed: bool
    quasi: bool  # the scores are QAICc

    @property
    def best(self) -> Ranked:
        return self.models[0]

    @property
    def spread(self) -> Spread:
        return total_spread(self.spreads)

    @property
    def scatter(self) -> float:
        """What the log-likelihoods are divided by."""
        return max(self.spread.ratio, 1) if self.quasi else 1.0

    @property
    def criterion(self) -> str:
        return "QAICc" if self.quasi else "AICc"

    @property
    def close(self) -> list[Ranked]:
        """The rivals that the data hardly tell from the best."""
        return [model for model in self.models[1:] if model.gap < TOSS_UP]

    @property
    def rejected(self) -> list[Ranked]:
        """Those that trail far because they fit worse, and not just for their coefficients."""
        return [
            model
            for model in self.models
            if min(model.gap, 2 * (self.best.loglik - model.loglik) / self.scatter) > DECISIVE
        ]

    @property
    def gain_from_interference(self) -> float:
        """How far the best candidate without interference trails; 0 if there is none."""
        gaps = [model.gap for model in self.models if model.candidate.interfere == "NONE"]
        return gaps[0] if gaps and math.isfinite(gaps[0]) else 0.0


def fit_groups(candidate: Candidate, trials: Trials, tick: Tick) -> tuple[Fit, ...] | Failure:
    """Groups that share nothing are fitted one by one, which is quicker and comes to the same."""
    groups = int(trials.group.max()) + 1
    if candidate.shared or groups == 1:
        parts = [trials]
        needed = sum(1 if label in candidate.shared else groups for label in candidate.labels)
    else:
        parts = [as_one_group(trials.only(trials.group == group)) for group in range(groups)]
        needed = len(candidate.free)
    fits = []
    for group, part in enumerate(parts):
        where = group if len(parts) > 1 else None
        if part.reps.sum() < needed:
            return Failure(too_few_trials=round(part.reps.sum()), group=where)
        fit = estimate(candidate, part, tick)
        if not fit:
            return Failure(group=where)
        fits.append(fit)
    return tuple(fits)


def as_one_group(trials: Trials) -> Trials:
    return replace(trials, group=np.zeros_like(trials.group))


def rank(candidates: Sequence[tuple[Fit, ...]], *, allow_for_spread: bool) -> Ranking:
    """A tie goes to the candidate that is listed first.

    The spread is measured about whichever leaves the least, since a poor model's misfit is no
    overdispersion.
    """
    spreads = min(
        ([spread_of(fit) for fit in fits] for fits in candidates),
        key=lambda each: np.nan_to_num(total_spread(each).ratio, nan=np.inf),
    )
    spread = total_spread(spreads)
    overdispersed = spread.is_overdispersed() or any(
        each.is_overdispersed(tests=len(spreads)) for each in spreads
    )
    quasi = overdispersed and allow_for_spread
    scatter = max(spread.ratio, 1) if quasi else 1.0

    def scores(fits: tuple[Fit, ...]) -> tuple[float, float]:
        """With the correction for small samples, and without."""
        loglik, count = sum(fit.loglik for fit in fits) / scatter, sum(fit.z.size for fit in fits)
        corrected = sum(fit.aicc for fit in fits)
        if quasi:  # the scatter counts as one more coefficient
            trials = sum(fit.trial_count for fit in fits)
            corrected = aicc(loglik, coefficients=count + 1, trials=trials)
        return corrected, 2 * count - 2 * loglik

    ordered = sorted(candidates, key=lambda fits: [round(score, 5) for score in scores(fits)])
    corrected, plain = np.array([scores(fits) for fits in ordered]).T
    deciding = corrected if math.isfinite(corrected[0]) else plain
    gaps = np.abs(deciding - deciding[0])
    weights = np.exp(-gaps / 2) / np.exp(-gaps / 2).sum()
    models = tuple(
        Ranked(fits=fits, score=float(score), gap=float(gap), weight=float(weight))
        for fits, score, gap, weight in zip(ordered, corrected, gaps, weights, strict=True)
    )
    return Ranking(models=models, spreads=tuple(spreads), overdispersed=overdispersed, quasi=quasi)
