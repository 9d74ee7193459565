"""Checks on the shape of the best fit: a ceiling in place of a sigmoid, and a formula's poles."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting.candidate import Candidate, Free
from crawling.fitting.diagnostics import is_ever_sigmoid
from crawling.fitting.groups import Group
from crawling.fitting.juliano import Shape, TypeTest
from crawling.fitting.prediction import Tick
from crawling.fitting.ranking import TOSS_UP, Failure, Ranked, Ranking, fit_groups, rank
from crawling.responses.classic import CAPPED
from crawling.responses.own import Equation
from crawling.responses.own.formula import Formula, Operation, parse
from crawling.trials.dataset import Trials

# The variable of CAPPED that takes over the slopes and the sharing of each of these
COUNTERPARTS = {"TH": "AMAX"}
NEAR_A_POLE = 0.02  # a coefficient that is within this share of making a divisor 0


@dataclass(frozen=True, kw_only=True)
class CappedRival:
    """A line with a ceiling, fitted as a check on a response that seems sigmoid."""

    model: Ranked
    gap: float  # how far it trails the best model; below 0 if it leads
    criterion: str  # AICc or QAICc
    undoes_the_sigmoid: bool  # it fits better, or as well where no plain curve does


@dataclass(frozen=True, kw_only=True)
class Pole:
    """A formula divides by 0 among the trials' densities, or very nearly."""

    group: str
    density: float  # of the trial that is nearest to it
    negative: tuple[str, ...]  # the estimates in that divisor which are below 0


def capped_rival(
    ranking: Ranking,
    type_tests: Sequence[TypeTest | None],
    trials: Trials,
    *,
    allow_for_spread: bool,
    tick: Tick,
) -> CappedRival | None:
    """Of the usual curves only TYPE3 can turn a sharp corner, and it does so by being sigmoid."""
    best = ranking.best
    by_juliano = any(test and test.shape is Shape.TYPE_III for test in type_tests)
    seems_sigmoid = by_juliano or is_ever_sigmoid(best, len(type_tests))
    is_ranked = any(model.candidate.model is CAPPED for model in ranking.models)
    if is_ranked or not (seems_sigmoid and best.candidate.model.fitting):
        return None
    fits = fit_groups(_as_capped(best.candidate), trials, tick)
    if isinstance(fits, Failure):
        return None
    every = rank([*(each.fits for each in ranking.models), fits], allow_for_spread=allow_for_spread)
    models = {model.name: model for model in every.models}
    capped = models[fits[0].candidate.name]
    gap = capped.gap - models[best.name].gap
    only_sigmoids = all(is_ever_sigmoid(each, len(type_tests)) for each in (best, *ranking.close))
    return CappedRival(
        model=capped,
        gap=gap,
        criterion=every.criterion,
        undoes_the_sigmoid=gap < TOSS_UP and (only_sigmoids or gap < -TOSS_UP),
    )


def _as_capped(candidate: Candidate) -> Candidate:
    """With the same interference, errors, trends and sharing, as far as they have a meaning."""
    feeding = tuple(Free(label=variable.name, variable=variable) for variable in CAPPED.inputs)
    capped = replace(
        candidate,
        model_name=CAPPED.name,
        parameters=CAPPED.parameters(),
        feeding=feeding,
        slopes=(),
        bounds=(),
    )
    labels = {label: COUNTERPARTS.get(label, label) for label in candidate.labels}
    slopes = []
    for slope in candidate.slopes:
        if labels[slope.target] in capped.labels:
            slopes.append(replace(slope, target=labels[slope.target]))
            labels[slope.label] = slopes[-1].label
    capped = replace(capped, slopes=tuple(slopes))
    shared = {labels[label] for label in candidate.shared}.intersection(capped.labels)
    return replace(capped, shared=frozenset(shared))


def poles(groups: Sequence[Group]) -> tuple[Pole, ...]:
    """At most one for each group, and only for a formula of the user's own."""
    found = (_pole(group) for group in groups if isinstance(group.record, Equation))
    return tuple(pole for pole in found if pole)


def _pole(group: Group) -> Pole | None:
    equation, trials = group.record, group.trials
    start = trials.offered / trials.arena
    left = start if trials.replaced else np.maximum(trials.offered - trials.eaten, 0) / trials.arena
    variables = vars(equation) | {
        "N": np.concatenate([start, np.where(left > 0, left, start)]),
        "N0": np.tile(start, 2),
        "P": np.tile(trials.predators / trials.arena, 2),
    }
    free = {each.label: getattr(equation, each.label) for each in group.fit.candidate.feeding}
    nudged = [
        variables | {label: value * (1 + sign * NEAR_A_POLE)}
        for label, value in free.items()
        for sign in (1, -1)
    ]
    for divisor in _divisors(parse(equation.FORMULA)):
        values: Array = np.broadcast_to(divisor.value(variables), 2 * start.size)
        nearby = np.array([divisor.value(each) + 0 * values for each in nudged])
        moves = (nearby[::2] != values).any(axis=1)
        moved_by = [label for label, moved in zip(free, moves, strict=True) if moved]
        if moved_by and nearby.min() <= 0 <= nearby.max():
            return Pole(
                group=group.name,
                density=float(variables["N0"][np.abs(values).argmin()]),
                negative=tuple(label for label in moved_by if free[label] < 0),
            )
    return None


def _divisors(formula: Formula) -> list[Formula]:
    """Each as a formula of its own: the steps up to the one that is divided by."""
    return [
        Formula(formula.steps[: step.operands[1] + 1])
        for step in formula.steps
        if isinstance(step, Operation) and step.name == "/"
    ]
