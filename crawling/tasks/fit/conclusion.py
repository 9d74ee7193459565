"""The end of FIT's report: what the data support, what they do not, and what to try next."""

import math

from crawling.basics.text import listed, rounded
from crawling.fitting.candidate import Role
from crawling.fitting.diagnostics import is_sigmoid
from crawling.fitting.ranking import DECISIVE, Ranked
from crawling.fitting.significance import SIGNIFICANT
from crawling.fitting.study import Study
from crawling.tasks.fit.cautions import key_for
from crawling.trials.keys import key_text

MOST_NAMED = 3  # models in one clause


def conclusion(study: Study) -> str:
    supported = _supported(study)
    first = "These data support no firm conclusion."
    if supported:
        first = f"These data support {_clauses(supported, 'and')}."
    return f"{first} They do not {_clauses(_unsupported(study), 'or')}. {_next_step(study)}"


def _clauses(clauses: list[str], joint: str) -> str:
    """A comma before the last as well, since a clause may hold a list of its own."""
    return f", {joint} ".join(filter(None, [", ".join(clauses[:-1]), clauses[-1]]))


def _supported(study: Study) -> list[str]:
    if study.ignores_spread or _trend_is_wrong(study):
        return []
    ranking, comparison, clauses = study.ranking, study.comparison, []
    if comparison and comparison.p < SIGNIFICANT:
        differing = dict.fromkeys(d.variable for d in comparison.differences if d.is_significant)
        where = f" (in {listed(list(differing))})" if differing else ""
        clauses.append(f"a difference between the groups{where}")
    if ranking.gain_from_interference > DECISIVE or study.interference:
        clauses.append("interference among the predators")
    elif (beaten := _beaten(study)) and not _may_be_pooling(study):
        contenders = [_shape_of(model, study) for model in (ranking.best, *ranking.close)]
        clauses.append(f"{listed(list(dict.fromkeys(contenders)), 'or')} over {listed(beaten)}")
    for slope in study.candidate.slopes:
        signs = {group.term(slope.label).sign for group in study.groups}
        if signs in ({1}, {-1}):
            change = "a rise" if signs == {1} else "a fall"
            clauses.append(f"{change} in {slope.target} with {slope.column}")
    if not (clauses or study.dataset.by or study.settling_days or study.conflicts):
        clauses += _precision(study)
    return clauses


def _trend_is_wrong(study: Study) -> bool:
    return study.explanation is not None and study.explanation.has_slope


def _shape_of(model: Ranked, study: Study) -> str:
    """TYPE3 is read as sigmoid, unless we say otherwise."""
    name, groups = model.candidate.model_name, range(len(study.groups))
    if "Q" in model.candidate.labels and not any(is_sigmoid(model, group) for group in groups):
        return f"{name} (not sigmoid)"
    return name


def _beaten(study: Study) -> list[str]:
    """The models that are rejected in every form that was tried."""
    rejected = {model.name for model in study.ranking.rejected}
    forms: dict[str, set[str]] = {}
    for model in study.ranking.models:
        forms.setdefault(model.candidate.model_name, set()).add(model.name)
    return [name for name, tried in forms.items() if tried <= rejected]


def _may_be_pooling(study: Study) -> bool:
    return any(conflict.resolved_by for conflict in study.conflicts)


def _precision(study: Study) -> list[str]:
    """The estimates that stand clear of 0."""
    group = study.groups[0]
    clear = [
        estimate.label
        for estimate in group.estimates
        if estimate.role in (Role.FEEDING, Role.INTERFERENCE) and group.term(estimate.label).sign
    ]
    if not clear:
        return []
    estimates = "this estimate" if len(clear) == 1 else "these estimates"
    return [f"{estimates} of {listed(clear)}, if {study.candidate.name} is the right model"]


def _unsupported(study: Study) -> list[str]:
    ranking, comparison, clauses = study.ranking, study.comparison, []
    if comparison and comparison.p >= SIGNIFICANT:
        clauses.append("show that the groups differ")
    if _may_be_pooling(study):
        clauses.append("show that the response is sigmoid")
    if ranking.close:
        names = [model.name for model in ranking.close]
        others = listed(names, "or") if len(names) <= MOST_NAMED else f"{len(names)} other models"
        clauses.append(f"tell {ranking.best.name} from {others}")
    for slope in () if _trend_is_wrong(study) else study.candidate.slopes:
        if not any(group.term(slope.label).sign for group in study.groups):
            clauses.append(f"show that {slope.target} changes with {slope.column}")
    if vague := _unidentified(study):
        some = " in every group" if study.dataset.by else ""
        clauses.append(f"identify {listed(vague, 'or')}{some}")
    lowest, highest = (rounded(density, 4 if density < 1e4 else 7) for density in study.densities)
    reach = f"other than {lowest}" if lowest == highest else f"outside {lowest} to {highest}"
    return [*clauses, f"cover densities {reach} prey /m²"]


def _unidentified(study: Study) -> list[str]:
    estimates = (estimate for group in study.groups for estimate in group.estimates)
    return list(dict.fromkeys(each.label for each in estimates if not each.identified))


def _next_step(study: Study) -> str:
    """The most pressing: first what would change this fit, and then what more to measure."""
    ranking, candidate = study.ranking, study.candidate
    if study.settling_days:
        return "Next, add START=STARVED if the predators were starved first."
    if study.ignores_spread:
        return "Next, use DISPERSION=ROBUST."
    if study.interference:
        return f"Next, add INTERFERE={study.interference.form}."
    for conflict in study.conflicts:
        if conflict.resolved_by:
            return f"Next, try {key_text('BY', conflict.resolved_by)}."
    if study.explanation and study.explanation.has_slope:
        return f"Next, try {key_for(study.explanation, study)}."
    if study.explanation:
        return f"Next, try {key_for(study.explanation, study)}, if that column could be a cause."
    if study.conflicts and len(ranking.models) == 1:
        return "Next, try MODEL=TYPE3."
    if _unidentified(study):
        fewer = ", or estimate fewer variables" if len(candidate.feeding) > 1 else ""
        return f"Next, run trials over a wider range of densities{fewer}."
    if len(ranking.models) == 1 and candidate.model.fitting and not study.left_out:
        return "Next, FIT with no MODEL or FREE ranks this curve against the others."
    contenders = [ranking.best, *ranking.close]
    if len({model.candidate.interfere for model in contenders}) > 1:
        return "Next, trials over a wider range of predator numbers would help to choose."
    if study.conflicts or len({is_sigmoid(model, 0) for model in contenders}) > 1:
        return "Next, more trials at the lowest densities would show whether the curve is sigmoid."
    if ranking.close:
        return "Next, more trials at the highest and lowest densities would help to choose."
    if study.dataset.by:
        return "Next, fit one group with WHERE=, and RISK FIT carries it into the populations."
    if not study.resampling.count or math.isnan(study.groups[0].estimates[0].interval[0]):
        return "Next, fit with resamples (BOOT=999), which RISK FIT carries into the populations."
    return "Next, RISK FIT carries the fit and its uncertainty into the populations."
