"""Candidates fitted to every group, and ranked by AICc, or by QAICc if the errors are robust."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crawling.fitting.candidate import Candidate
from crawling.fitting.estimate import Fit, aicc, estimate
from crawling.fitting.prediction import Tick
from crawling.fitting.residuals import (
    Spread,
    gap_between,
    residuals_of,
    scale_of,
    spread_of,
    spread_where_chance_shows,
    total_spread,
)
from crawling.fitting.significance import basis
from crawling.fitting.subjects import jackknife
from crawling.trials.dataset import Trials

TOSS_UP = 2  # a gap in the criterion under this decides nothing
DECISIVE = 10  # and one over this leaves no support at all
SAME_CURVE = 1e-4  # two fits whose Pearson residuals differ by less are one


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

    def fit_of(self, group: int) -> tuple[Fit, int]:
        """The fit that holds this group, and the group's number within it."""
        return (self.fits[group], 0) if len(self.fits) > 1 else (self.fits[0], group)


@dataclass(frozen=True, kw_only=True)
class Ranking:
    models: tuple[Ranked, ...]  # best first
    spreads: tuple[Spread, ...]  # about each fit of the candidate that leaves the least
    overdispersed: bool
    underdispersed: bool  # the counts vary less than chance, and the test of groups allows for it
    quasi: bool  # the scores are QAICc, and the errors and tests are robust
    scatter: float  # what the log-likelihoods are divided by

    @property
    def best(self) -> Ranked:
        return self.models[0]

    @property
    def spread(self) -> Spread:
        return total_spread(self.spreads)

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
    needed += candidate.family.has_scale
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
    closest = min(candidates, key=_spread_left)
    spreads, family = [spread_of(fit) for fit in closest], closest[0].family
    spread, are_counts = total_spread(spreads), not family.has_scale
    regular = total_spread([spread_where_chance_shows(fit) for fit in closest])
    overdispersed = are_counts and (
        spread.is_overdispersed()
        or any(each.is_overdispersed(tests=len(spreads)) for each in spreads)
    )
    by_subject = closest[0].trials.subject is not None
    quasi = family.has_scale or by_subject or (overdispersed and allow_for_spread)
    scatter = scale_of(spread, family) if quasi else 1.0
    if by_subject:
        scatter = max(scatter, _scatter_among_subjects(closest, candidates))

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
    return Ranking(
        models=models,
        spreads=tuple(spreads),
        overdispersed=overdispersed,
        underdispersed=allow_for_spread and not quasi and regular.is_underdispersed(),
        quasi=quasi,
        scatter=scatter,
    )


def _spread_left(fits: Sequence[Fit]) -> float:
    return float(np.nan_to_num(total_spread([spread_of(fit) for fit in fits]).ratio, nan=np.inf))


def _scatter_among_subjects(closest: Sequence[Fit], candidates: Sequence[Sequence[Fit]]) -> float:
    """The mean design effect, along the directions in which the other candidates' curves lie.

    It is large if what tells the models apart is a comparison of few subjects, each tried often.
    """
    effects = []
    for group, fit in enumerate(closest):
        residuals, subject = residuals_of(fit), np.asarray(fit.trials.subject)
        for rival in (fits[group] for fits in candidates if fits is not closest):
            gap = gap_between(fit, rival)[:, None]
            if np.abs(gap).max() > SAME_CURVE:
                effects.append((jackknife(basis(gap), residuals.pearson, subject) ** 2).sum())
    return float(np.mean(effects)) if effects else 0.0
