"""A whole FIT: every candidate model on every group, ranked, with the best one resampled."""

from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import numpy as np

from crawling.basics.errors import CrawlingError, InterruptError, quoted
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, part_of
from crawling.basics.text import counted, listed
from crawling.fitting import hypotheses
from crawling.fitting.bootstrap import ENDS, Resamples, bootstrap
from crawling.fitting.estimate import Fit, estimate
from crawling.fitting.likelihood import pool, share_of_size, sizes
from crawling.fitting.problem import Candidate
from crawling.trials.dataset import Dataset, trials_of

CURVE_POINTS = 60


class Ranked(NamedTuple):
    model: str
    variables: int
    loglik: float  # summed over the groups
    aicc: float
    aic: float


class Prediction(NamedTuple):
    predator_days: float  # of the trial that the curve is drawn for
    offered: Array
    eaten: Array
    band: Array | None  # its lower and upper edge


class Group(NamedTuple):
    fit: Fit
    resamples: Resamples | None
    type_test: hypotheses.TypeTest | None
    prediction: Prediction


@dataclass(frozen=True)
class Study:
    dataset: Dataset
    ranking: list[Ranked]  # best first
    left_out: dict[str, str]  # the models that were not fitted, and why
    groups: dict[str, Group]  # under the best model
    together: Fit | None  # one curve for all the groups

    @property
    def first(self) -> Group:
        return next(iter(self.groups.values()))


def study(
    dataset: Dataset, candidates: list[Candidate], boot: int, seed: int, progress: Progress
) -> Study:
    fits: dict[str, dict[str, Fit]] = {}
    left_out = {}
    for number, candidate in enumerate(candidates):
        stage = part_of(progress, *(0.3 * at / len(candidates) for at in (number, number + 1)))
        found = _fit_groups(candidate, dataset, stage)
        if isinstance(found, str):
            left_out[candidate.model.name] = found
        else:
            fits[candidate.model.name] = found
    if not fits:
        reasons = listed([f"{name} {why}" for name, why in left_out.items()])
        raise CrawlingError(f"{reasons}; try fewer FREE variables, or SET them nearer first")
    ranking = [_ranked(name, list(each.values())) for name, each in fits.items()]
    # A tie goes to the model listed first, whatever the last digits say.
    ranking.sort(key=lambda each: (round(each.aicc, 5), round(each.aic, 5)))

    groups, best = {}, fits[ranking[0].model]
    for number, (name, fit) in enumerate(best.items()):
        stage = part_of(progress, *(0.3 + 0.7 * at / len(best) for at in (number, number + 1)))
        resamples = bootstrap(fit, boot, seed, part_of(stage, 0, 0.9)) if boot else None
        prediction = _prediction(fit, resamples, stage)
        groups[name] = Group(fit, resamples, hypotheses.juliano(fit.trials), prediction)
    together = None
    if len(groups) > 1:
        chosen = next(each for each in candidates if each.model.name == ranking[0].model)
        together = estimate(chosen, dataset.trials, lambda: progress(1))
    return Study(dataset, ranking, left_out, groups, together)


def _fit_groups(candidate: Candidate, dataset: Dataset, progress: Progress) -> dict[str, Fit] | str:
    """A fit for each group, or the reason that there is none."""
    fits, calls = {}, count()

    def tick() -> None:
        """A search has no known length, so its bar creeps towards the end."""
        progress(1 - 300 / (300 + next(calls)))

    for name, trials in dataset.groups.items():
        where = f" in group {quoted(name)}" if dataset.by else ""
        if trials.eaten.size < len(candidate.free):
            return f"has more variables than the {counted(trials.eaten.size, 'trial')}{where}"
        try:
            fit = estimate(candidate, trials, tick)
        except InterruptError:
            raise
        except CrawlingError as error:
            raise CrawlingError(
                f"{where[1:]}, {error}; WHERE= with != leaves it out" if where else str(error)
            ) from None
        if fit is None:
            return f"did not converge{where}"
        fits[name] = fit
    return fits


def _ranked(model: str, fits: list[Fit]) -> Ranked:
    return Ranked(
        model,
        sum(fit.z.size for fit in fits),
        sum(fit.loglik for fit in fits),
        sum(fit.aicc for fit in fits),
        sum(fit.aic for fit in fits),
    )


def _prediction(fit: Fit, resamples: Resamples | None, progress: Progress) -> Prediction:
    """The fitted curve for a trial of the median effort, and its 95% band."""
    real, quick = fit.trials, bool(fit.problem.model.fitting)
    usual = float(np.sort(real.predator_days)[real.eaten.size // 2])
    offered = real.offered.max() * np.linspace(0, 1, CURVE_POINTS + 1)[1:] ** 1.5
    trials = trials_of(
        offered=offered, eaten=0, days=usual, arena=real.arena[0], replaced=real.replaced
    )

    def eaten(z: Array, fine: bool) -> Array:
        log_eta = fit.problem.predictor(pool(trials), fine, lambda: progress(0.9))(z)
        return np.pad(sizes(trials) * share_of_size(real.replaced, log_eta), ((0, 0), (1, 0)))

    band = None
    if resamples and np.isfinite(resamples.interval).all():
        curves = eaten(resamples.z[: 2000 if quick else 200], fine=False)
        band = np.percentile(np.nan_to_num(curves), ENDS, axis=0)
    return Prediction(usual, np.pad(offered, (1, 0)), eaten(fit.z[None], fine=True)[0], band)
