"""The end of FIT's report: short sentences with one finding each, and then what to try next."""

import math

from crawling.basics.text import listed, rounded
from crawling.fitting.diagnostics import is_sigmoid
from crawling.fitting.ranking import DECISIVE, Ranked
from crawling.fitting.significance import SIGNIFICANT
from crawling.fitting.study import Study
from crawling.tasks.fit.cautions import key_for
from crawling.tasks.fit.design_report import control_step, proviso
from crawling.tasks.fit.shape_report import hump_key, p_text, trend_findings
from crawling.trials.keys import key_text

MOST_NAMED = 4  # models in one sentence


def conclusion(study: Study) -> str:
    findings = ["These data support no firm conclusion."]
    if not (study.ignores_spread or study.poles or study.settling_days):
        findings = [*_of_the_groups(study), *_of_the_trends(study), *_of_the_models(study)]
    if doubt := proviso(study):
        findings[:0] = [
            f"What follows holds only if {doubt.condition}.",
            f"Otherwise give {doubt.key}.",
        ]
    return " ".join(filter(None, [*findings, *_limits(study), _next_step(study)]))


def _of_the_groups(study: Study) -> list[str]:
    comparison = study.comparison
    if not comparison or math.isnan(comparison.p):
        return []
    if comparison.p >= SIGNIFICANT:
        return [f"The data do not show that the groups differ (p {p_text(comparison.p)})."]
    sentences = [f"The groups differ (p {p_text(comparison.p)})."]
    if differing := dict.fromkeys(d.variable for d in comparison.differences if d.is_significant):
        sentences.append(f"The difference is clear in {listed(list(differing))}.")
    return sentences


def _of_the_trends(study: Study) -> list[str]:
    found = study.explanation
    if found and found.has_slope and not study.clear_bends:
        return [f"The trend does not describe the effect of {found.heading}."]
    return list(dict.fromkeys(trend_findings(study)))  # two trends may share a finding


def _of_the_models(study: Study) -> list[str]:
    ranking, sentences = study.ranking, []
    interfere = ranking.gain_from_interference > DECISIVE or study.interference
    if interfere:
        sentences.append("The predators interfere with one another.")
    if len(ranking.models) == 1:
        sentences.append(f"The estimates hold if {ranking.best.name} is the right model.")
    elif len(ranking.close) >= MOST_NAMED:
        sentences.append(f"{len(ranking.close) + 1} of the models fit about equally well.")
    elif ranking.close:
        names = [_shape_of(model, study) for model in (ranking.best, *ranking.close)]
        sentences.append(f"{listed(names)} fit about equally well.")
    else:
        sentences.append(f"Of the models ranked, {_shape_of(ranking.best, study)} fits best.")
    if (beaten := _beaten(study)) and not (interfere or _may_be_pooling(study)):
        sentences.append(f"{listed(beaten)} {'fit' if beaten[1:] else 'fits'} far worse.")
    if _may_be_pooling(study) or _ceiling_fits(study):
        sentences.append("The data do not show that the response is sigmoid.")
    return sentences


def _shape_of(model: Ranked, study: Study) -> str:
    """TYPE3 is read as sigmoid, unless we say otherwise."""
    groups = range(len(study.groups))
    if "Q" in model.candidate.labels and not any(is_sigmoid(model, group) for group in groups):
        return f"{model.name} (not sigmoid)"
    return model.name


def _beaten(study: Study) -> list[str]:
    """The models that are rejected in every form that was tried."""
    rejected = {model.name for model in study.ranking.rejected}
    forms: dict[str, set[str]] = {}
    for model in study.ranking.models:
        forms.setdefault(model.candidate.model_name, set()).add(model.name)
    return [name for name, tried in forms.items() if tried <= rejected]


def _may_be_pooling(study: Study) -> bool:
    return any(conflict.resolved_by for conflict in study.conflicts)


def _ceiling_fits(study: Study) -> bool:
    return study.capped is not None and study.capped.undoes_the_sigmoid


def _limits(study: Study) -> list[str]:
    sentences = []
    if vague := _unidentified(study):
        where = "In at least one group, the" if study.dataset.by else "The"
        sentences.append(f"{where} data do not identify {listed(vague, 'or')}.")
    lowest, highest = (rounded(density, 4 if density < 1e4 else 7) for density in study.densities)
    reach = f"only {lowest}" if lowest == highest else f"{lowest} to {highest}"
    return [*sentences, f"The trials cover {reach} prey /m²."]


def _unidentified(study: Study) -> list[str]:
    estimates = (estimate for group in study.groups for estimate in group.estimates)
    return list(dict.fromkeys(each.label for each in estimates if not each.identified))


def _next_step(study: Study) -> str:
    """The most pressing: first what would change this fit, and then what more to measure."""
    ranking, candidate = study.ranking, study.candidate
    if proviso(study):  # which has given its own key
        return ""
    if step := control_step(study):
        return step
    if study.poles:
        return "Next, keep the formula off its pole with BOUNDS=."
    if study.settling_days:
        return "Next, add START=STARVED if the predators were starved first."
    if study.ignores_spread:
        return "Next, use DISPERSION=ROBUST."
    if study.interference:
        return f"Next, add INTERFERE={study.interference.form}."
    if study.clear_bends:
        return f"Next, try {hump_key(study.clear_bends[0].trend)} in place of the straight one."
    for conflict in study.conflicts:
        if conflict.resolved_by:
            return f"Next, try {key_text('BY', conflict.resolved_by)}."
    if study.explanation and study.explanation.has_slope:
        return f"Next, try {key_for(study.explanation, study)}."
    if study.explanation:
        return f"Next, try {key_for(study.explanation, study)}, if that column could be a cause."
    if _ceiling_fits(study):
        return "Next, try MODEL=CAPPED."
    if study.conflicts and len(ranking.models) == 1:
        return "Next, try MODEL=TYPE3."
    if _unidentified(study):
        fewer = ", or estimate fewer variables" if len(candidate.feeding) > 1 else ""
        return f"Next, run trials over a wider range of densities{fewer}."
    if len(ranking.models) == 1 and candidate.model.fitting and not study.left_out:
        if not candidate.model.fitting.ranked:
            return f"Next, MODEL={candidate.model_name},TYPE2,TYPE3 ranks it against other curves."
        return "Next, FIT with no MODEL or FREE ranks this curve against the others."
    contenders = [ranking.best, *ranking.close]
    if len({model.candidate.interfere for model in contenders}) > 1:
        return "Next, trials over a wider range of predator numbers would help to choose."
    if study.conflicts or len({is_sigmoid(model, 0) for model in contenders}) > 1:
        return "Next, more trials at the lowest densities would show whether the curve is sigmoid."
    if ranking.close:
        return "Next, more trials at the highest and lowest densities would help to choose."
    return "" if study.resampling.count else "Next, fit with resamples (BOOT=999) for intervals."
