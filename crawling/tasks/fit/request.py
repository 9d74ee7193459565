"""What FIT's keys come to once the trials are known, and the refusals that depend on them."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import rounded
from crawling.fitting.bootstrap import Resampling
from crawling.fitting.candidate import FEWEST_FOR_A_BEND, STRENGTHS, Candidate, Scale, Slope
from crawling.fitting.confounding import Controls
from crawling.fitting.families import Family
from crawling.fitting.measured import Gamma, Lognormal
from crawling.fitting.study import Request
from crawling.tasks.fit.errors import with_some_left, with_usable_subjects
from crawling.tasks.fit.keys import Method
from crawling.trials.dataset import NO_GROUP, Dataset, Trials

TRIED_WITH_INTERFERENCE = ("TYPE1", "TYPE2", "TYPE3")
FURTHEST_AT = 3  # AT may lie so many times a column's range outside it
CELSIUS = (-100, 100)  # beyond these, a column of temperatures is in some other unit


def request_for(
    dataset: Dataset,
    candidates: Sequence[Candidate],
    method: Method,
    *,
    centres: Mapping[str, float],
    stand_in: Candidate,
    as_released: bool,
) -> Request:
    """Interference is tried on the `stand_in`, as a check, if the model itself is too costly."""
    trials = dataset.trials
    _check_counts(dataset, method, candidates[0].family)
    slopes = tuple(_centred(slope, trials, centres) for slope in candidates[0].slopes)
    controls, shared = _controls(dataset, replace(candidates[0], slopes=slopes), method), set()
    if controls and candidates[0].deaths:
        trials = controls.trials
        if controls.shared:
            shared = {candidates[0].background.name, *(s.label for s in slopes if s.is_of_prey)}
    trials = with_usable_subjects(trials, dataset, method)
    counted = not (trials.predators % 1).any()
    candidates = [
        replace(each, slopes=slopes, shared=each.shared | shared, predators_counted=counted)
        for each in candidates
    ]
    _check_slopes(dataset, candidates[0])

    probe = None
    predators_vary = all(np.ptp(group.predators) > 0 for group in dataset.groups.values())
    if method.interfere in STRENGTHS:
        _check_interference(dataset, candidates[0], method, predators_vary=predators_vary)
    elif method.interfere == "AUTO" and predators_vary and not (method.model or method.free):
        candidates += [
            replace(candidate, interfere=form)
            for candidate in candidates
            for form in STRENGTHS
            if candidate.model_name in TRIED_WITH_INTERFERENCE
        ]
    elif method.interfere == "AUTO" and predators_vary and not candidates[0].sees_predators:
        probe = candidates[0]
        if not probe.model.takes_arrays:
            probe = replace(stand_in, deaths=probe.deaths, predators_counted=counted)
            probe = replace(probe, shared=frozenset(shared & {"DEATHS"}))
            probe = replace(probe, family=candidates[0].family, reattack=method.reattack)
    return Request(
        trials=trials,
        candidates=candidates,
        dispersion=method.dispersion,
        resampling=Resampling(count=method.boot, seed=method.seed, exact=as_released),
        shows_residuals=method.residuals,
        controls=controls,
        interference_probe=probe,
    )


def _check_counts(dataset: Dataset, method: Method, family: Family) -> None:
    if method.dispersion == "FITTED" and (dataset.trials.reps != 1).any():
        raise CrawlingError(
            "DISPERSION=FITTED needs the count of every trial, and these rows are means (REPS); "
            "use DISPERSION=ROBUST"
        )
    for name, trials in dataset.groups.items():
        if isinstance(family, Lognormal) or family.has_mle(*family.outcome_and_size(trials)):
            continue
        problem = "no prey were eaten in any trial, so there is nothing to fit"
        if trials.eaten.any():
            problem = "every prey was eaten in every trial, so no rate can be estimated; "
            problem += "offer more prey"
        if dataset.by:
            problem = f"in group {quoted(name)}, {problem}; WHERE= with != leaves it out"
        raise CrawlingError(problem)


def _centred(slope: Slope, trials: Trials, centres: Mapping[str, float]) -> Slope:
    """At the place that AT gives, or else at the mean of the column, or of its logarithm."""
    values, name = trials.covariates[slope.column], quoted(slope.column)
    is_log = slope.scale is Scale.LOG
    if is_log and values.min() <= 0:
        line = trials.line[values.argmin()]
        raise CrawlingError(
            f"SLOPE: {name} is {rounded(values.min())} on line {line}, which has no logarithm"
        )
    if np.ptp(values) == 0:
        raise CrawlingError(f"SLOPE: {name} is the same in every trial")
    is_celsius = CELSIUS[0] <= values.min() and values.max() <= CELSIUS[1]
    if slope.scale is Scale.ARRHENIUS and not is_celsius:
        raise CrawlingError(
            f"SLOPE: arrhenius() takes degrees Celsius, and {name} runs from "
            f"{rounded(values.min())} to {rounded(values.max())}"
        )
    if slope.squared and np.unique(values).size < FEWEST_FOR_A_BEND:
        raise CrawlingError(f"SLOPE: hump() needs three different values of {name}, not two")
    scaled = np.log(values) if is_log else values
    mean = float(np.average(scaled, weights=trials.reps))
    middle = float(np.exp(mean)) if is_log else mean
    slope = replace(slope, centre=centres.get(slope.column.casefold(), middle))
    line = replace(slope, squared=False)
    offsets = line.offsets_at(values) if slope.scale.lowest < slope.centre < np.inf else None
    if offsets is None or not np.abs(offsets).min() <= FURTHEST_AT * np.ptp(offsets):
        raise CrawlingError(
            f"AT: {rounded(slope.centre)} is too far outside the trials, where {name} runs from "
            f"{rounded(values.min())} to {rounded(values.max())}"
        )
    return slope


def _check_slopes(dataset: Dataset, candidate: Candidate) -> None:
    for slope in (each for each in candidate.slopes if each.label not in candidate.shared):
        for name, trials in dataset.groups.items():
            if np.ptp(trials.covariates[slope.column]) == 0:
                raise CrawlingError(
                    f"SLOPE: {quoted(slope.column)} is the same throughout group {quoted(name)}; "
                    f"drop BY=, or add SHARED={slope.target}"
                )
            if (
                slope.squared
                and np.unique(trials.covariates[slope.column]).size < FEWEST_FOR_A_BEND
            ):
                raise CrawlingError(
                    f"SLOPE: hump() needs three different values of {quoted(slope.column)}, and "
                    f"group {quoted(name)} has two"
                )


def _check_interference(
    dataset: Dataset, candidate: Candidate, method: Method, *, predators_vary: bool
) -> None:
    """With one number of predators, interference can only show if FREE holds the rest fixed."""
    predators = dataset.trials.predators
    by_other_means = (method.free or candidate.shared) and (predators != 1).any()
    if not predators_vary and not by_other_means:
        where = " in each group" if dataset.by else ""
        raise CrawlingError(
            f"INTERFERE={method.interfere} needs trials with different numbers of predators"
            f"{where}; PRED= names their column"
        )


def _each_has_its_own_controls(dataset: Dataset) -> bool:
    groups = set(dataset.controls.group.tolist())
    return not dataset.by or groups == set(range(len(dataset.groups)))


def _controls(dataset: Dataset, candidate: Candidate, method: Method) -> Controls | None:
    """Those that are fitted. Any that are set aside but lost prey still serve to check a trend."""
    controls, is_shared = dataset.controls, not _each_has_its_own_controls(dataset)
    with_losses = np.unique(controls.group[controls.eaten > 0]).size
    # Errors in proportion to the mean would take a rate of 0 to be known without error.
    has_losses = with_losses >= (1 if is_shared else len(dataset.groups))
    if not candidate.deaths:
        is_quick = candidate.model.takes_arrays and not candidate.reattack
        if not (candidate.slopes and is_quick and with_losses):
            return None
        is_shared |= not has_losses
    elif not controls.eaten.size:
        raise CrawlingError(
            f"CONTROLS={method.controls} needs rows with prey and no predator: PRED= names a "
            'column that is 0 in the controls, or tells them apart, as in PRED="treatment!=control"'
        )
    elif isinstance(candidate.family, Gamma) and not has_losses:
        raise CrawlingError(
            "CONTROLS=USE with AMOUNT=YES needs controls that lost something"
            f"{' in each group' if with_losses else ''}; use CONTROLS=ASIDE or CONTROLS=GROW"
        )
    for slope in (each for each in candidate.slopes if each.is_of_prey):
        values = controls.covariates[slope.column]
        if values.min() <= slope.scale.lowest:
            line = controls.line[values.argmin()]
            raise CrawlingError(f"SLOPE: {quoted(slope.label)} is undefined on line {line}")
    trials = _with_controls(dataset, may_grow=candidate.grows)
    trials = with_some_left(trials) if candidate.grows else trials
    return Controls(trials=with_usable_subjects(trials, dataset, method), shared=is_shared)


def _with_controls(dataset: Dataset, *, may_grow: bool) -> Trials:
    """The trials and then the controls. Unless they may, prey that grew count as none lost."""
    trials, controls = dataset.trials, dataset.controls
    controls = replace(
        controls,
        eaten=controls.eaten if may_grow else np.maximum(controls.eaten, 0),
        group=np.where(controls.group == NO_GROUP, 0, controls.group),
    )
    joined: dict[str, Any] = {
        field.name: np.concatenate([getattr(trials, field.name), getattr(controls, field.name)])
        for field in fields(trials)
        if isinstance(getattr(trials, field.name), np.ndarray)
    }
    covariates = {
        name: np.concatenate([values, controls.covariates[name]])
        for name, values in trials.covariates.items()
    }
    return replace(trials, covariates=covariates, **joined)
