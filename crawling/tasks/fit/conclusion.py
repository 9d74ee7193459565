"""The end of FIT's report: short sentences with one finding each, and then what to try next."""

import math

from crawling.basics.text import listed
from crawling.fitting.diagnostics import Explanation, is_ever_sigmoid, is_sigmoid
from crawling.fitting.ranking import DECISIVE, Ranked
from crawling.fitting.significance import SIGNIFICANT
from crawling.fitting.study import Study
from crawling.tasks.fit.design_report import proviso, sa_depends_on_units
from crawling.tasks.fit.shape_report import p_text, trend_findings
from crawling.trials.keys import key_text, pairs_text

MOST_NAMED = 4  # models in one sentence


def conclusion(study: Study) -> str:
    findings = ["These data support no firm conclusion."]
    if not (study.ignores_spread or study.poles or study.settling_days):
        findings = [*_of_the_groups(study), *_of_the_trends(study), *_of_the_models(study)]
    if condition := proviso(study):
        findings.insert(0, f"What follows holds only if {condition}.")
    if vague := _unidentified(study):
        where = "In at least one group, the" if study.dataset.by else "The"
        findings.append(f"{where} data do not identify {listed(vague, 'or')}.")
    return " ".join(filter(None, [*findings, _next_step(study)]))


def _of_the_groups(study: Study) -> list[str]:
    comparison = study.comparison
    if not comparison or math.isnan(comparison.p):
        return []
    if comparison.p >= SIGNIFICANT:
        return [f"The data do not show that the groups differ (p {p_text(comparison.p)})."]
    sentences = [f"The groups differ (p {p_text(comparison.p)})."]
    differing = dict.fromkeys(d.variable for d in comparison.differences if d.is_significant)
    if sa_depends_on_units(study):
        differing.pop("SA", None)
    if differing:
        # A variable that is held equal passes its own difference on to the others.
        held = [each.label for each in study.candidate.feeding]
        held = [label for label in held if label in study.candidate.shared]
        opening = f"If they share {listed(held)}, the" if held else "The"
        sentences.append(f"{opening} difference is clear in {listed(list(differing))}.")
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
    best = _shape_of(ranking.best, study)
    if len(ranking.models) == 1:
        sentences.append(f"The estimates hold if {best} is the right model.")
    elif len(ranking.close) >= MOST_NAMED:
        sentences.append(f"{best} and {len(ranking.close)} other models fit about equally well.")
    elif ranking.close:
        names = [_shape_of(model, study) for model in (ranking.best, *ranking.close)]
        sentences.append(f"{listed(names)} fit about equally well.")
    else:
        sentences.append(f"Of the models ranked, {best} fits best.")
    if (beaten := _beaten(study)) and not (interfere or _may_be_pooling(study)):
        sentences.append(f"{listed(beaten)} {'fit' if beaten[1:] else 'fits'} far worse.")
    if _may_be_pooling(study) or _ceiling_fits(study):
        sentences.append("The data do not show that the response is sigmoid.")
    return sentences


def _shape_of(model: Ranked, study: Study) -> str:
    """TYPE3 is read as sigmoid, unless we say otherwise."""
    if "Q" in model.candidate.labels and not is_ever_sigmoid(model, len(study.groups)):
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


def _unidentified(study: Study) -> list[str]:
    estimates = (estimate for group in study.groups for estimate in group.estimates)
    return list(dict.fromkeys(each.label for each in estimates if not each.identified))


def _next_step(study: Study) -> str:
    """The most pressing: first what would change this fit, and then what more to measure."""
    ranking, candidate = study.ranking, study.candidate
    is_confounded = any(test.rival_follows for test in study.rival_tests)
    if proviso(study) or is_confounded or study.clear_bends:  # a caution gives the key
        return ""
    if study.poles:
        return "Next, keep the formula off its pole with BOUNDS=."
    if study.settling_days:
        return "Next, add START=STARVED if the predators were starved first."
    if study.ignores_spread:
        return "Next, use DISPERSION=ROBUST."
    if study.interference:
        return f"Next, add INTERFERE={study.interference.form}."
    for conflict in study.conflicts:
        if conflict.resolved_by:
            return f"Next, try {key_text('BY', conflict.resolved_by)}."
    if study.explanation:
        return _for_the_column(study.explanation, study)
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
        return "Next, more trials at the extreme densities would help to choose."
    return "" if study.resampling.count else "Next, fit with resamples (BOOT=999) for intervals."


def _for_the_column(found: Explanation, study: Study) -> str:
    """How to bring it into the fit. One that may be the time or mark the controls is no cause."""
    for caution in study.dataset.cautions:
        if found.heading in caution.names and caution.keys:
            return f"Next, try {pairs_text(caution.keys)}."
    key = key_text("BY", ",".join([*study.dataset.by, found.heading]))
    if found.slope_of:
        key = key_text("SLOPE", f"{found.slope_of}~{found.heading}")
    elif found.has_slope:
        key += " in place of its SLOPE"
    return f"Next, try {key}{'' if found.has_slope else ', if that column could be a cause'}."
