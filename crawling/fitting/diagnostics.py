"""Signs that the model which was fitted is not the whole story."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting.candidate import STRENGTHS, Candidate, Role
from crawling.fitting.designs import combined
from crawling.fitting.estimate import Fit
from crawling.fitting.families import Family
from crawling.fitting.groups import Group
from crawling.fitting.juliano import Shape, TypeTest
from crawling.fitting.nested import Scatter, design_effects, moves_along
from crawling.fitting.prediction import Tick
from crawling.fitting.ranking import DECISIVE, TOSS_UP, Failure, Ranked, Ranking, fit_groups, rank
from crawling.fitting.residuals import residuals_of
from crawling.fitting.significance import Test, added_directions, basis, leverage, rao_scott
from crawling.trials.dataset import Trials
from crawling.trials.groups import OtherColumn
from crawling.trials.repeats import MOST_ROWS_CODED

MUCH_OF_THE_SPREAD = 0.15  # the least share of χ² that is worth a remark
SURELY = 0.01  # the chance of a remark on any of the columns, if none of them matters
MOST_LEVELS = 12  # of a column that is tried as groups
SLOPE_BONUS = 1.5  # a trend is simpler than groups, and is preferred if it explains nearly as much
FEWEST_LABELS = 6  # of a column that is tried as subjects; fewer are more likely treatments
MOST_COLUMNS = 30
MOST_ROWS = 3000  # that are looked at; a share so large needs no more
RESTATED = 0.9  # a column that the counts predict this well (R²) is an outcome, and no cause
RESTATED_EXACTLY = 0.999  # but one of few levels may be a treatment with a very strong effect


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """A column that the fit did not use in full, and that goes with much of the spread about it."""

    heading: str
    share: float  # of Pearson's χ²
    slope_of: str  # the variable that it seems to change; empty if it is better tried as groups
    has_slope: bool  # already, and that slope misses its effect
    may_count_predators: bool


@dataclass(frozen=True, kw_only=True)
class Conflict:
    """Juliano's test and the ranking disagree on whether the response is sigmoid."""

    group: str
    shape: Shape  # what the test says
    resolved_by: str = ""  # a column within whose groups no sigmoid curve is needed


@dataclass(frozen=True, kw_only=True)
class InterferenceTest:
    """A form of interference that fits far better than none."""

    form: str
    model: str  # with which it was tried
    gain: float
    criterion: str  # AICc or QAICc


def interference_test(
    plain: tuple[Fit, ...], trials: Trials, *, allow_for_spread: bool, tick: Tick
) -> InterferenceTest | None:
    """`plain` is a fit with no interference, to trials that differ in their predators."""
    tried = [
        fit_groups(replace(plain[0].candidate, interfere=form), trials, tick) for form in STRENGTHS
    ]
    fitted = [fits for fits in tried if not isinstance(fits, Failure)]
    ranking = rank([plain, *fitted], allow_for_spread=allow_for_spread)
    if ranking.gain_from_interference <= DECISIVE:
        return None
    best = ranking.best.candidate
    return InterferenceTest(
        form=best.interfere,
        model=best.model_name,
        gain=ranking.gain_from_interference,
        criterion=ranking.criterion,
    )


def is_sigmoid(model: Ranked, group: int) -> bool:
    fit, number = model.fit_of(group)
    return fit.problem.of_group(fit.z, number).get("Q", 0) > 0


def is_ever_sigmoid(model: Ranked, groups: int) -> bool:
    return any(is_sigmoid(model, group) for group in range(groups))


def disagrees(test: TypeTest | None, ranking: Ranking, group: int) -> bool:
    """Whether none of the models that the ranking leaves in has the shape that the test finds."""
    if not test or not ranking.best.candidate.model.fitting:  # whose shape is not known
        return False
    sigmoid = [is_sigmoid(model, group) for model in (ranking.best, *ranking.close)]
    if test.shape is Shape.TYPE_II:
        return len(ranking.models) > 1 and all(sigmoid)
    return test.shape is not Shape.UNCLEAR and not any(sigmoid)


def pooled_column(
    ranking: Ranking, simple: Candidate, columns: Sequence[OtherColumn], tick: Tick
) -> str:
    """The column, if any, by whose groups the `simple` curve fits as well as the best model does.

    Pooling groups whose type II curves differ can make a sigmoid one.
    """
    trials = ranking.best.fits[0].trials
    scatter = ranking.scatter
    to_beat = 2 * ranking.best.coefficients - 2 * ranking.best.loglik / scatter + TOSS_UP
    found = ""
    for column in columns[:MOST_COLUMNS]:
        if len(column.levels) > MOST_LEVELS or column.has_slope or _is_outcome(column, trials):
            continue
        split = replace(trials, group=column.codes)
        parts = [split.only(split.group == level) for level in range(len(column.levels))]
        if any(_cannot_show_a_curve(part, simple.family) for part in parts):
            continue
        fits = fit_groups(simple, split, tick)
        if not isinstance(fits, Failure):
            aic = sum(2 * fit.z.size - 2 * fit.loglik / scatter for fit in fits)
            if aic < to_beat:
                found, to_beat = column.heading, aic
    return found


def _cannot_show_a_curve(trials: Trials, family: Family) -> bool:
    return not family.has_mle(*family.outcome_and_size(trials)) or np.ptp(trials.offered) == 0


def explanation(
    groups: Sequence[Group], trials: Trials, columns: Sequence[OtherColumn]
) -> Explanation | None:
    """The column that explains the most, by a sandwich score test of BY or SLOPE with it.

    `trials` are those with predators, in the order of the columns.
    """
    rows = np.arange(0, trials.eaten.size, trials.eaten.size // MOST_ROWS + 1)
    candidate = groups[0].fit.candidate
    labels = [free.label for free in candidate.feeding]
    with_trends = labels + [slope.label for slope in candidate.slopes]
    slopes = np.zeros((trials.eaten.size, len(with_trends)))
    pearson, squares, count = np.zeros((3, trials.eaten.size))
    for number, group in enumerate(groups):
        fit, residuals = group.fit, residuals_of(group.fit)
        own = (fit.trials.group == group.number) & (fit.trials.predators > 0)
        here = trials.group == number
        by_design = group.precision.slopes[[group.place(label) for label in with_trends]].T
        slopes[here] = by_design[fit.designs.of_trial[own]] * np.sqrt(residuals.weight[own, None])
        pearson[here], squares[here] = residuals.pearson[own], residuals.squares[own]
        count[here] = residuals.count[own]
    slopes, pearson, squares, count = slopes[rows], pearson[rows], squares[rows], count[rows]
    fitted, slopes = _by_level(slopes, trials.group[rows]), slopes[:, : len(labels)]
    subject = None if trials.subject is None else trials.subject[rows]

    def explained(more: Array) -> tuple[float, float]:
        """The share of χ² that these columns take up, beyond chance, and its p."""
        directions = added_directions(fitted, more)
        if not directions.size:
            return 0.0, 1.0
        both = np.hstack([basis(fitted), directions])
        left = pearson - both @ (both.T @ pearson)
        unexplained = (squares - pearson**2 + left**2) / count
        gain, spare = float(((directions.T @ pearson) ** 2).sum()), count.sum() - both.shape[1]
        ratios = unexplained / (1 - np.minimum(leverage(both) / count, 0.99)) ** 2
        moves = moves_along(fitted, more, Scatter(pearson=left, ratios=ratios), subject)
        freedom = spare if subject is None else len(moves) - len(groups)
        test = rao_scott(gain, effects=design_effects(moves), spare=freedom)
        by_chance = directions.shape[1] * float((unexplained * count).sum()) / max(spare, 1)
        return (gain - by_chance) / float(squares.sum()), test.p

    tried = []
    for column in columns[:MOST_COLUMNS]:
        if _is_outcome(column, trials) or _restates_the_design(column, trials):
            continue
        if len(column.levels) <= MOST_LEVELS:
            tried.append((column, "", _by_level(slopes, column.codes[rows])))
        if column.values is not None and len(column.levels) > 2:
            offsets = (column.values - column.values.mean())[rows, None]
            tried += [
                (column, label, offsets * slopes[:, [at]])
                for at, label in enumerate(labels)
                if label != "Q"  # which can mimic a trend in any of the others
            ]
    found = []
    for column, label, more in tried:
        share, p = explained(more)
        if share >= MUCH_OF_THE_SPREAD and p < SURELY / len(tried):
            found.append(
                Explanation(
                    heading=column.heading,
                    share=share,
                    slope_of=label,
                    has_slope=column.has_slope,
                    may_count_predators=_may_count_predators(column, trials),
                )
            )
    return max(
        found, key=lambda each: each.share * (SLOPE_BONUS if each.slope_of else 1), default=None
    )


def clustered_by(groups: Sequence[Group], trials: Trials, columns: Sequence[OtherColumn]) -> str:
    """The column of labels, if any, whose trials lie alike about the fit, as one animal's would.

    The test is an analysis of variance of the residuals.
    """
    pearson = np.zeros(trials.eaten.size)
    for number, group in enumerate(groups):
        own = (group.fit.trials.group == group.number) & (group.fit.trials.predators > 0)
        pearson[trials.group == number] = residuals_of(group.fit).pearson[own]
    tried = [each for each in columns[:MOST_COLUMNS] if _may_label_subjects(each, trials)]
    for column in tried:
        means = (np.bincount(column.codes, pearson) / np.bincount(column.codes))[column.codes]
        freedom, spare = len(column.levels) - 1, pearson.size - len(column.levels)
        between, within = means.var() / freedom, (pearson - means).var() / spare
        if within and Test(statistic=between / within, freedom=freedom, spare=spare).p < (
            SURELY / len(tried)
        ):
            return column.heading
    return ""


def _may_label_subjects(column: OtherColumn, trials: Trials) -> bool:
    """Whether it has many levels with a few trials each, which are names or serial numbers."""
    fewest = max(FEWEST_LABELS, trials.eaten.size / MOST_ROWS_CODED)
    if column.has_slope or not fewest <= len(column.levels) <= trials.eaten.size / 2:
        return False
    if column.values is not None and np.median(np.diff(np.unique(column.values))) != 1:
        return False
    return not (_is_outcome(column, trials) or _restates_the_design(column, trials))


def _may_count_predators(column: OtherColumn, trials: Trials) -> bool:
    """Whether it counts up from 1 as the share eaten rises, in trials taken to have 1 predator."""
    counts = column.values
    if counts is None or (trials.predators != 1).any() or (counts % 1).any() or counts.min() != 1:
        return False
    return bool(np.cov(counts, trials.eaten / trials.offered)[0, 1] > 0)


def _by_level(columns: Array, codes: np.ndarray) -> Array:
    """The columns of a linear model in which each level has coefficients of its own."""
    return np.hstack([np.where((codes == code)[:, None], columns, 0) for code in np.unique(codes)])


def _is_outcome(column: OtherColumn, trials: Trials) -> bool:
    """Whether it only says again how many were eaten, as survivors or a share would."""
    if column.values is None:
        return False
    offered, eaten = trials.offered, trials.eaten
    share = eaten / offered
    counts = [np.ones(eaten.size), offered, eaten, share, eaten / trials.predator_days, share > 0]
    span = basis(np.column_stack(counts))
    centred = column.values - column.values.mean()
    enough = RESTATED if len(column.levels) > MOST_LEVELS else RESTATED_EXACTLY
    return bool(((span.T @ centred) ** 2).sum() > enough * (centred**2).sum())


def _restates_the_design(column: OtherColumn, trials: Trials) -> bool:
    """Whether it is a label for the treatments, and so could only show the model's own misfit."""
    design = combined([trials.group, trials.offered, trials.predators, trials.days])
    one_for_each = combined([design, column.codes]).max() == design.max()
    return bool(one_for_each and len(column.levels) > design.max() / 2)


def held_fixed(candidate: Candidate) -> list[str]:
    """The variables that FIT would estimate unasked, and that FREE= left out."""
    usual = candidate.model.fitting.free if candidate.model.fitting else ()
    free = [each.label for each in candidate.free if each.role is Role.FEEDING]
    return [name for name in usual if name not in free]
