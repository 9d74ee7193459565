"""FIT's report, which also says where the data are weak."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from crawling.basics.text import listed, printable, rounded
from crawling.fitting import hypotheses
from crawling.fitting.estimate import swappable
from crawling.fitting.hypotheses import Term, TypeTest
from crawling.fitting.study import Group, Study
from crawling.reports.layout import Lines, Paragraph, aligned
from crawling.reports.trials import account
from crawling.reports.trials import cautions as reading_cautions


def fit_report(study: Study, inputs: Mapping[str, Any]) -> list[Paragraph]:
    by, model = ", ".join(study.dataset.by), study.ranking[0].model
    report: list[Paragraph] = [account(study.dataset)]
    report.append(Lines(["", *_ranking(study), "", *_estimates(study)]))
    if len(study.groups) > 1:
        report.append(Lines(["", *_differences(study)]))
    if study.together:
        apart = [group.fit for group in study.groups.values()]
        statistic, freedom, p = hypotheses.likelihood_ratio(apart, study.together)
        report.append(
            f"One curve against one for each group: χ² {statistic:.4g}, {freedom} df, p {_p(p)}."
        )
    report.append(Lines([""]))
    for name, group in study.groups.items():
        report.append(f"Juliano's test{f' for {name}' if by else ''}: {_verdict(group.type_test)}.")
    report += _notes(study)
    if by:
        report.append("With BY the common block is unchanged; use WHERE= to simulate one group.")
        return report
    report.append(
        f"MODEL is now {model}, with these estimates. Set SPR and TAG to suit, then RUN 5."
    )
    densities = study.dataset.trials.offered / study.dataset.trials.arena
    if not densities.min() <= inputs["ANOBOX"][1] <= 10 * densities.max():
        report.append(
            f"The trials span {densities.min():.4g} to {densities.max():.4g} prey /m², far from "
            "ANOBOX. Scale OPTNO, XMIN and the ranges to match."
        )
    return report


def cautions(study: Study) -> list[str]:
    return [note for note in _notes(study) if not note.startswith("0 of ")]


def _number(value: float, digits: int) -> str:
    return "-" if math.isnan(value) else rounded(value, digits)


def _p(p: float) -> str:
    return "< 1e-300" if p < 1e-300 else _number(p, 3 if p >= 0.001 else 2)


def _ranking(study: Study) -> list[str]:
    best = study.ranking[0].aicc
    gaps = [each.aicc - best for each in study.ranking]
    total = sum(math.exp(-gap / 2) for gap in gaps)
    rows = [["Model", "k", "log-likelihood", "AICc", "ΔAICc", "weight"]]
    for each, gap in zip(study.ranking, gaps, strict=True):
        scores = [f"{each.aicc:.2f}", f"{abs(gap):.2f}", f"{math.exp(-gap / 2) / total:.2f}"]
        scores = scores if math.isfinite(each.aicc) else ["-"] * 3
        rows.append([each.model, str(each.variables), f"{each.loglik:.4f}", *scores])
    return aligned(rows, word_columns=1)


def _estimates(study: Study) -> list[str]:
    model, resampled = study.ranking[0].model, study.first.resamples is not None
    rows = [
        [", ".join(study.dataset.by), model, "unit", "estimate", "SE", "95% bootstrap" * resampled]
    ]
    for name, group in study.groups.items():
        fit = group.fit
        for at, free in enumerate(fit.problem.free):
            ends = group.resamples.interval[:, at].tolist() if group.resamples else []
            values = [rounded(fit.values[at]), _number(fit.errors[at], 3)]
            interval = " to ".join(_number(end, 4) for end in ends)
            rows.append([name * (at == 0), free.label, free.variable.unit, *values, interval])
    lines = aligned(rows, word_columns=3)
    if study.dataset.by:
        each = [f"{name} {group.fit.loglik:.4f}" for name, group in study.groups.items()]
        lines.append(printable(f"Log-likelihoods: {', '.join(each)}"))
    return lines


def _differences(study: Study) -> list[str]:
    rows = [["Difference (Wald test)", "", "estimate", "z", "p"]]
    for each in hypotheses.differences({name: group.fit for name, group in study.groups.items()}):
        numbers = [rounded(each.term.estimate, 3), _number(each.term.z, 3), _p(each.term.p)]
        rows.append([f"{each.group} less {each.less}", each.variable, *numbers])
    return aligned(rows, word_columns=2)


def _verdict(test: TypeTest | None) -> str:
    def term(name: str, each: Term) -> str:
        return f"{name} {rounded(each.estimate, 4)}, z {each.z:.2f}, p {_p(each.p)}"

    if test is None:
        return "it cannot be computed from these trials"
    if test.verdict == "type III":
        return f"type III ({term('linear', test.curve[0])}; {term('square', test.curve[1])})"
    return f"{test.verdict or 'no evidence for either type'} ({term('slope', test.slope)})"


def _notes(study: Study) -> list[str]:
    notes = [f"{model} {why}, and is left out." for model, why in study.left_out.items()]
    notes += reading_cautions(study.dataset)
    best = study.ranking[0]
    if math.isinf(best.aicc):
        notes.append("There are too few trials for AICc, so the models are ranked by AIC.")
    elif math.isinf(study.ranking[-1].aicc):
        notes.append("Some models have too few trials for an AICc, so the ranking says little.")
    if np.ptp(study.dataset.trials.offered) == 0:
        notes.append("All the trials have one density, so they cannot show the shape of the curve.")
    if close := [each.model for each in study.ranking[1:] if each.aicc < best.aicc + 2]:
        notes.append(
            f"The data hardly prefer {best.model} to {listed(close, 'or')} (ΔAICc under 2)."
        )
    problem = study.first.fit.problem
    free = {each.variable.name for each in problem.free}
    if held := [
        name
        for name in (problem.model.fitting.free if problem.model.fitting else ())
        if name not in free
    ]:
        values = [f"{name} = {rounded(getattr(problem.parameters, name))}" for name in held]
        notes.append(f"Held fixed: {listed(values)}.")
    if pair := [problem.free[at].label for at in swappable(problem)]:
        notes.append(
            f"{listed(pair)} are interchangeable: the data cannot identify which is which, and the "
            f"larger is called {pair[0]}. Hold one fixed with FREE= to tell them apart."
        )
    for name, group in study.groups.items():
        notes += [f"{name}: {note}" if study.dataset.by else note for note in _weaknesses(group)]
    resamples = [group.resamples for group in study.groups.values() if group.resamples]
    resampled = any(np.isfinite(each.interval).all() for each in resamples)
    ratios = [hypotheses.overdispersion(group.fit) for group in study.groups.values()]
    if over := [
        f"{r:.2f}" + f" for {n}" * bool(n) for n, r in zip(study.groups, ratios, strict=True) if r
    ]:
        notes.append(
            f"The counts are overdispersed (Pearson χ²/df {listed(over)}), so standard errors and "
            "p values are too small." + " The bootstrap allows for it." * resampled
        )
    if resamples:
        failed, fitted = sum(r.failed for r in resamples), sum(len(r.z) for r in resamples)
        notes.append(f"{failed} of {failed + fitted} resamples failed.")
        if resampled and fitted < 199 * len(resamples):
            notes.append("So few resamples give only rough intervals.")
    return notes


def _weaknesses(group: Group) -> list[str]:
    fit = group.fit
    labels = np.array([each.label for each in fit.problem.free])
    notes = [
        f"{label} lies on its bound, {rounded(value)}, so it has no standard error."
        for label, value in zip(labels[fit.on_bound], fit.values[fit.on_bound], strict=True)
    ]
    fitting = fit.problem.model.fitting
    if fitting and (remark := fitting.remark(fit.problem.record(fit.values.tolist()))):
        notes.append(remark)
    if fit.kinked.any():
        notes.append("The likelihood has a kink at its top, so there are no standard errors.")
    if fit.unidentified.any():
        notes.append(
            f"The data cannot identify {listed(labels[fit.unidentified].tolist())}: "
            "quite different values fit about as well."
        )
    if group.resamples and np.isnan(group.resamples.interval).any():
        notes.append("Most resamples failed, so there are no intervals.")
    return notes
