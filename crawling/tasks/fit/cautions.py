"""Where a fit is weak. Python gives each of these as a warning too."""

import math

import numpy as np

from crawling.basics.text import listed, rounded
from crawling.fitting.bootstrap import FEW_RESAMPLES
from crawling.fitting.candidate import Role
from crawling.fitting.diagnostics import Conflict, held_fixed, is_ever_sigmoid
from crawling.fitting.groups import Group
from crawling.fitting.juliano import Shape
from crawling.fitting.study import Study
from crawling.tasks.fit import reading_report as trials
from crawling.tasks.fit.design_report import design_cautions
from crawling.trials.keys import key_text


def cautions(study: Study) -> list[str]:
    return [
        *trials.cautions(study.dataset, controls_used=study.candidate.deaths),
        *design_cautions(study),
        *_of_the_ranking(study),
        *_of_the_design(study),
        *_of_the_estimates(study),
        *_of_the_spread(study),
        *_of_the_resamples(study),
        *(_conflict(conflict, study) for conflict in study.conflicts),
    ]


def _of_the_ranking(study: Study) -> list[str]:
    ranking, name = study.ranking, study.ranking.criterion
    notes = [f"{model} {why}, and is left out." for model, why in study.left_out.items()]
    if math.isinf(ranking.best.score):
        notes.append(f"There are too few trials for {name}, so the models are ranked by AIC.")
    elif math.isinf(ranking.models[-1].score):
        notes.append(f"Some models have too few trials for an {name}, so the ranking says little.")
    if found := study.interference:
        notes.append(
            f"The predators seem to interfere: {found.model} fits far better with "
            f"INTERFERE={found.form} than without (by {found.gain:.0f} in {found.criterion})."
        )
    return notes


def _of_the_design(study: Study) -> list[str]:
    candidate, data, notes = study.candidate, study.dataset.trials, []
    lowest, highest = study.densities
    if lowest == highest:
        notes.append("All the trials have one density, so they cannot show the shape of the curve.")
    if needed := study.settling_days:
        notes.append(
            f"Trials of {rounded(24 * float(np.median(data.days)), 3)} h are short beside "
            f"digestion (about {24 * needed:.0f} h), yet they are taken as a steady state. If the "
            "predators began hungry, the estimates and their intervals can be far out."
        )
    if np.isnan(data.spread).any():
        notes.append(
            "Some means have no SE or SD, so the spread of their trials is judged from how the "
            "means lie about the curve."
        )
    for slope in study.extrapolated:
        values = data.covariates[slope.column]
        notes.append(
            f"{slope.target} is extrapolated: in the trials {slope.column} runs from "
            f"{rounded(values.min())} to {rounded(values.max())}."
        )
    if candidate.interfere == "HASSELL" and np.ptp(data.arena) > 0:
        notes.append("The arenas differ, so PREF is that of the median arena.")
    return notes


def _of_the_estimates(study: Study) -> list[str]:
    candidate, notes = study.candidate, []
    if held := held_fixed(candidate):
        values = [f"{name} = {rounded(getattr(candidate.parameters, name))}" for name in held]
        notes.append(f"Held fixed: {listed(values)}.")
    if pair := study.groups[0].fit.problem.interchangeable:
        notes.append(
            f"{listed(list(pair))} are interchangeable: the data cannot identify which is which, "
            f"and the larger is called {pair[0]}. Hold one fixed with FREE= to tell them apart."
        )
    groups_with: dict[str, list[str]] = {}  # each note is given once, for all its groups
    # The conclusion says so, if TYPE3 is sigmoid in no group.
    is_said = "Q" in candidate.labels and not is_ever_sigmoid(study.ranking.best, len(study.groups))
    for group in study.groups:
        for note in _weaknesses(group, with_remark=not is_said):
            groups_with.setdefault(note, []).append(group.name)
    for note, names in groups_with.items():
        notes.append(f"{'; '.join(names)}: {note}" if study.dataset.by else note)
    return notes


def _weaknesses(group: Group, *, with_remark: bool) -> list[str]:
    notes, estimates = [], group.estimates
    for estimate in (each for each in estimates if each.on_bound):
        note = f"{estimate.label} lies on its bound, {rounded(estimate.value)}"
        if estimate.role is Role.DISPERSION and estimate.value in (0, math.inf):
            notes.append(f"{note}: the counts are not overdispersed.")
        else:
            notes.append(f"{note}, so it has no standard error.")
    fitting = group.fit.candidate.model.fitting
    if with_remark and fitting and (remark := fitting.remark(group.record)):
        notes.append(remark)
    if group.precision.kinked:
        notes.append("The likelihood has a kink at its top, so there are no standard errors.")
    if vague := [each.label for each in estimates if not each.identified]:
        notes.append(
            f"The data cannot identify {listed(vague)}: quite different values fit about as well."
        )
    if group.resamples and not group.resamples.usable:
        notes.append("Most resamples failed, so there are no intervals.")
    return notes


def _of_the_spread(study: Study) -> list[str]:
    ranking, notes = study.ranking, []
    # Subjects that differ are overdispersed as a matter of course, and are allowed for.
    if ranking.overdispersed and study.dispersion != "FITTED" and not study.by_subject:
        ratios = [f"{spread.ratio:.2f}" for spread in ranking.spreads]
        if 1 < len(ratios) <= 4:
            ratios = [f"{r} for {g.name}" for r, g in zip(ratios, study.groups, strict=True)]
        elif len(ratios) > 1:
            ratios = [f"{ranking.spread.ratio:.2f} over all the groups"]
        consequence = "standard errors and p values are too small; DISPERSION=ROBUST allows for it"
        if ranking.quasi:
            consequence = "errors and tests are robust"
        finding = f"The counts are overdispersed (χ²/df {listed(ratios)})"
        if len(ranking.models) == 1:  # with no rival, misfit cannot be told from spread
            finding += f", or {ranking.best.name} is the wrong curve"
        notes.append(f"{finding}, so {consequence}.")
    found = study.explanation
    if found and not (found.has_slope and study.clear_bends):  # a bend has its own caution
        note = (
            f"The unused column {found.heading} accounts for {found.share:.0%} of the spread about "
            "the fit."
        )
        if found.has_slope:
            note = (
                f"The trend does not describe the effect of {found.heading}, which still accounts "
                f"for {found.share:.0%} of the spread about the fit."
            )
        elif found.may_count_predators:
            note += f" If it counts the predators, give {key_text('PRED', found.heading)}."
        notes.append(note)
    return notes


def _of_the_resamples(study: Study) -> list[str]:
    found = [group.resamples for group in study.groups if group.resamples and group.number == 0]
    failed, fitted = sum(each.failed for each in found), sum(len(each.z) for each in found)
    notes = [f"{failed} of {failed + fitted} resamples failed."] if failed else []
    if any(each.usable for each in found) and fitted < FEW_RESAMPLES * len(found):
        notes.append("So few resamples give only rough intervals.")
    if any(each.approximate and each.usable for each in found):
        notes.append(
            "The model is too uneven to interpolate well, so the intervals are only rough."
        )
    return notes


def _conflict(conflict: Conflict, study: Study) -> str:
    best, where = study.ranking.best.name, f" for {conflict.group}" if conflict.group else ""
    other = "ranking" if len(study.ranking.models) > 1 else "model"
    opening = f"Juliano's test and the {other} disagree{where}:"
    if conflict.shape is not Shape.TYPE_II:
        return f"{opening} the share eaten rises at first, yet {best} as fitted is not sigmoid."
    note = f"{opening} the share eaten falls overall, yet {best} is sigmoid."
    if conflict.resolved_by:
        return (
            f"{note} Pooling may explain it: with {key_text('BY', conflict.resolved_by)}, TYPE2 "
            "fits as well or better."
        )
    return f"{note} The test can miss a short rise at the lowest densities."
