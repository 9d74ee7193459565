"""A whole FIT: every candidate on every group, ranked, with the best one examined."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.progress import Progress, part_of
from crawling.basics.text import counted, listed, rounded
from crawling.fitting import diagnostics
from crawling.fitting.bootstrap import Resampling, bootstrap
from crawling.fitting.candidate import Candidate, Slope
from crawling.fitting.comparison import Comparison, compare
from crawling.fitting.confounding import Controls, RivalTest, rival_tests
from crawling.fitting.diagnostics import Conflict, Explanation, InterferenceTest
from crawling.fitting.estimate import Fit
from crawling.fitting.groups import Group
from crawling.fitting.juliano import Shape, TypeTest, juliano
from crawling.fitting.precision import precision_of
from crawling.fitting.prediction import Tick
from crawling.fitting.ranking import Failure, Ranking, fit_groups, rank
from crawling.fitting.series import Series, series_of
from crawling.fitting.shapes import CappedRival, Pole, capped_rival, poles
from crawling.fitting.time_limit import TimeLimit, TooSlowError, seconds_allowed
from crawling.fitting.timed import settling_days
from crawling.fitting.trends import Curvature, curvatures
from crawling.trials.dataset import Dataset, Doubt, Trials
from crawling.trials.groups import OtherColumn, unused_columns

SEARCHING = 0.3  # the share of the progress bar that the searches take
HALFWAY_CALLS = 300  # of the model, in a search whose bar is half full
MOST_GROUPS_SPLIT = 4  # with more, each group is drawn as one curve

UnusedColumns = Callable[[], list[OtherColumn]]


@dataclass(frozen=True, kw_only=True)
class Request:
    """What to fit, and how."""

    trials: Trials  # with the controls, if deaths are fitted
    candidates: Sequence[Candidate]
    dispersion: str  # ROBUST, FITTED or NONE
    resampling: Resampling
    shows_residuals: bool = True
    controls: Controls | None = None  # against which to check a trend in feeding
    interference_probe: Candidate | None = None  # on which to try interference, as a check


@dataclass(frozen=True, kw_only=True)
class Study:
    dataset: Dataset
    dispersion: str
    resampling: Resampling
    shows_residuals: bool
    ranking: Ranking
    left_out: Mapping[str, str]  # the candidates that have no fit, and why
    groups: tuple[Group, ...]  # under the best candidate
    type_tests: tuple[TypeTest | None, ...]  # for each group
    series: tuple[Series, ...]
    comparison: Comparison | None
    conflicts: tuple[Conflict, ...]
    explanation: Explanation | None
    interference: InterferenceTest | None
    curvatures: tuple[Curvature, ...]
    capped: CappedRival | None
    poles: tuple[Pole, ...]
    rival_tests: tuple[RivalTest, ...]
    clustered_by: str  # the heading of a column that may name subjects, by the residuals

    @property
    def candidate(self) -> Candidate:
        """The best."""
        return self.ranking.best.candidate

    @property
    def by_subject(self) -> bool:
        """Whether the errors go by subject, or by recounted arena."""
        return self.groups[0].fit.trials.subject is not None

    @property
    def file_name(self) -> str:
        source = self.dataset.source
        return source.path.name if source.path else source.name

    @property
    def densities(self) -> tuple[float, float]:
        """The lowest and highest that were offered, per m²."""
        densities = self.dataset.trials.offered / self.dataset.trials.arena
        return float(densities.min()), float(densities.max())

    @property
    def extrapolated(self) -> list[Slope]:
        """The slopes whose centre lies outside the trials."""
        columns = self.dataset.trials.covariates
        return [
            slope
            for slope in self.candidate.slopes
            if not columns[slope.column].min() <= slope.centre <= columns[slope.column].max()
        ]

    @property
    def clear_bends(self) -> list[Curvature]:
        """The straight trends that surely curve, after Bonferroni's correction."""
        level = diagnostics.SURELY / max(len(self.curvatures), 1)
        return [each for each in self.curvatures if each.test.p < level]

    @property
    def ignores_spread(self) -> bool:
        """Whether the counts are overdispersed, and the errors and tests do not allow for it."""
        return self.ranking.overdispersed and self.dispersion == "NONE"

    @property
    def settling_days(self) -> float | None:
        """The time to a steady state, if one was assumed of trials that are shorter."""
        if not self.candidate.model.meals or self.candidate.timed:
            return None
        needed = max(settling_days(group.record) for group in self.groups)
        return needed if np.median(self.dataset.trials.days) < needed else None


def run_study(dataset: Dataset, request: Request, progress: Progress) -> Study:
    names = list(dataset.groups)
    seconds = seconds_allowed(groups=len(names), rows=dataset.trials.eaten.size)
    if request.resampling.exact or request.candidates[0].model.takes_arrays:
        seconds = math.inf
    try:
        return _study(dataset, request, progress, seconds)
    except TooSlowError as error:
        near = listed([f"{label} = {rounded(value, 3)}" for label, value in error.near.items()])
        density = dataset.trials.offered / dataset.trials.arena
        raise CrawlingError(
            f"the search gave up after {seconds:.0f} s: near {near}, "
            f"{request.candidates[0].model_name} is too slow or too uneven to fit. Check ARENA and "
            f"UNIT (the trials have {rounded(density.min())} to {rounded(density.max())} "
            "prey /m²), or try other FREE variables or a simpler MODEL"
        ) from None


def _study(dataset: Dataset, request: Request, progress: Progress, seconds: float) -> Study:
    """The searches are limited to so many seconds, and so are those of the later tests."""
    names = list(dataset.groups)
    fitted, left_out, limit = [], {}, TimeLimit(seconds)
    stages = _stages(part_of(progress, 0, SEARCHING), len(request.candidates))
    for candidate, stage in zip(request.candidates, stages, strict=True):
        found = fit_groups(candidate, request.trials, _ticking(stage, limit))
        if isinstance(found, Failure):
            left_out[candidate.name] = _reason(found, names)
        else:
            fitted.append(found)
    if not fitted:
        reasons = listed([f"{name} {why}" for name, why in left_out.items()])
        raise CrawlingError(f"{reasons}; try fewer FREE variables, or SET them nearer first")
    ranking = rank(fitted, allow_for_spread=request.dispersion == "ROBUST")
    groups = _groups(ranking, names, request, part_of(progress, SEARCHING, 0.9))

    tick = _ticking(part_of(progress, 0.9, 1), TimeLimit(seconds))
    widely_spread = ranking.overdispersed and request.dispersion != "NONE"
    type_tests = tuple(
        juliano(group.trials, group.fit.family, allow_for_spread=widely_spread) for group in groups
    )
    split = len(groups) <= MOST_GROUPS_SPLIT
    series = [
        series_of(group, split=split, exact=request.resampling.exact, tick=tick) for group in groups
    ]
    comparison = explanation = None
    if len(groups) > 1:
        comparison = compare(groups, request.trials, ranking=ranking, tick=tick)
    checks = rival_tests(ranking, request.trials, request.controls, tick)
    unused = cache(lambda: unused_columns(dataset))  # slow on a large file, and not always needed
    is_explained = any(check.rival_follows for check in checks)
    if (ranking.overdispersed or ranking.best.candidate.family.has_scale) and not is_explained:
        explanation = diagnostics.explanation(groups, dataset.trials, unused())
    return Study(
        dataset=dataset,
        dispersion=request.dispersion,
        resampling=request.resampling,
        shows_residuals=request.shows_residuals,
        ranking=ranking,
        left_out=left_out,
        groups=groups,
        type_tests=type_tests,
        series=tuple(each for of_group in series for each in of_group),
        comparison=comparison,
        conflicts=_conflicts(dataset, ranking, type_tests, unused, tick),
        explanation=explanation,
        interference=_interference_test(request, ranking.best.fits, tick),
        curvatures=curvatures(ranking, groups, request.trials, tick),
        capped=capped_rival(
            ranking,
            type_tests,
            request.trials,
            allow_for_spread=request.dispersion == "ROBUST",
            tick=tick,
        ),
        poles=poles(groups),
        rival_tests=checks,
        clustered_by=_clustered_by(dataset, groups, unused),
    )


def _clustered_by(dataset: Dataset, groups: Sequence[Group], unused: UnusedColumns) -> str:
    """Unless the subjects are known, or the reading has asked about them already."""
    is_asked = {Doubt.MAYBE_SUBJECT, Doubt.MAYBE_RECOUNTED} & {c.doubt for c in dataset.cautions}
    if is_asked or dataset.trials.subject is not None:
        return ""
    return diagnostics.clustered_by(groups, dataset.trials, unused())


def _stages(progress: Progress, parts: int) -> list[Progress]:
    return [part_of(progress, part / parts, (part + 1) / parts) for part in range(parts)]


def _ticking(progress: Progress, limit: TimeLimit | None = None) -> Tick:
    """A search has no known length, so its bar creeps towards the end."""
    calls = count()

    def tick() -> None:
        progress(1 - HALFWAY_CALLS / (HALFWAY_CALLS + next(calls)))
        if limit:
            limit.check()

    return tick


def _reason(failure: Failure, names: Sequence[str]) -> str:
    where = f" in group {quoted(names[failure.group])}" if failure.group is not None else ""
    if failure.too_few_trials is None:
        return f"did not converge{where}"
    return f"has more variables than the {counted(failure.too_few_trials, 'trial')}{where}"


def _groups(
    ranking: Ranking, names: Sequence[str], request: Request, progress: Progress
) -> tuple[Group, ...]:
    fits, groups = ranking.best.fits, list[Group]()
    for fit, stage in zip(fits, _stages(progress, len(fits)), strict=True):
        precision = precision_of(
            fit,
            robust=ranking.quasi,
            widen=request.dispersion != "NONE",
            tick=_ticking(part_of(stage, 0, 0.1)),
        )
        resamples = None
        if request.resampling.count:
            resamples = bootstrap(fit, precision, request.resampling, part_of(stage, 0.1, 1))
        for number in range(len(names) // len(fits)):
            name = names[len(groups)]
            groups.append(
                Group(name=name, fit=fit, number=number, precision=precision, resamples=resamples)
            )
    return tuple(groups)


def _conflicts(
    dataset: Dataset,
    ranking: Ranking,
    type_tests: Sequence[TypeTest | None],
    unused: UnusedColumns,
    tick: Tick,
) -> tuple[Conflict, ...]:
    best = ranking.best.candidate
    simple = [
        model.candidate
        for model in ranking.models
        if model.candidate.model_name == "TYPE2" and model.candidate.interfere == best.interfere
    ]
    found = []
    for number, (name, test) in enumerate(zip(dataset.groups, type_tests, strict=True)):
        if test and diagnostics.disagrees(test, ranking, number):
            column = ""
            if test.shape is Shape.TYPE_II and simple and not dataset.by and not best.deaths:
                column = diagnostics.pooled_column(ranking, simple[0], unused(), tick)
            found.append(Conflict(group=name, shape=test.shape, resolved_by=column))
    return tuple(found)


def _interference_test(
    request: Request, best: tuple[Fit, ...], tick: Tick
) -> InterferenceTest | None:
    probe = request.interference_probe
    if not probe:
        return None
    is_best = probe.name == best[0].candidate.name
    plain = best if is_best else fit_groups(probe, request.trials, tick)
    if isinstance(plain, Failure):
        return None
    allowed = request.dispersion == "ROBUST"
    return diagnostics.interference_test(plain, request.trials, allow_for_spread=allowed, tick=tick)
