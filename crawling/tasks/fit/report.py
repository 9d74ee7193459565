"""FIT's report: how the file was read, the tables, the tests, the cautions and the conclusion."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from crawling.basics.text import listed, printable, rounded
from crawling.common.units import in_terms_of
from crawling.fitting.comparison import Comparison, Difference
from crawling.fitting.derived import greatest_rate, turns
from crawling.fitting.groups import Estimate, Group
from crawling.fitting.juliano import Shape, TypeTest
from crawling.fitting.significance import Term
from crawling.fitting.study import Study
from crawling.tasks.fit.cautions import cautions
from crawling.tasks.fit.conclusion import conclusion
from crawling.tasks.fit.design_report import design_meanings, errors_named
from crawling.tasks.fit.reading_report import account, form_of
from crawling.tasks.fit.shape_report import (
    p_text,
    shape_checks,
    statistic_text,
    trend_centres,
    trend_meanings,
)
from crawling.tasks.fit.tables import factors_apart
from crawling.tasks.layout import Answer, Caution, Lines, Paragraph, aligned, reworded

MODELS_SHOWN = 5
LONGEST_ANSWER = 7  # lines of a table of estimates that leave room on a screen for the rest
DIFFERENCES_SHOWN = 12
TYPE_TESTS_SHOWN = 4  # for more groups, only the verdicts are given
BLANK = Lines([""])
ONWARDS = "Trials measure only feeding: for the populations, use DEMOGRAPHY or CALIBRATE."


def fit_report(study: Study, *, per: str) -> list[Paragraph]:
    """`per` is what the densities are counted in."""
    report: list[Paragraph] = [
        Answer(account(study.dataset, controls_used=study.candidate.deaths)),
        " ".join([*form_of(study.dataset), _coverage(study)]),
        *(BLANK, *_ranking(study), BLANK),
        *_estimates(study, per),
    ]
    if centres := trend_centres(study):
        report += [Answer(" ".join(centres)), " ".join(trend_meanings(study))]
    report += _meanings(study)
    if study.comparison:
        report += [BLANK, *_comparison(study.comparison, study)]
    report += [BLANK, *_type_tests(study), *map(Caution, cautions(study)), *shape_checks(study)]
    resamples = [each.resamples for each in study.groups if each.resamples and each.number == 0]
    if resamples and not any(each.failed for each in resamples):
        report.append(f"0 of {sum(len(each.z) for each in resamples)} resamples failed.")
    if study.dataset.by:
        report.append("With BY the model is unchanged; use WHERE= to simulate one group.")
    else:
        form = study.candidate.interfere
        also = "" if form == "NONE" else f" and INTERFERE is {form}"
        if study.candidate.reattack is not None:
            also += f" and DISC is {'-1' if study.candidate.reattack else '1'}"
        report.append(f"MODEL is now {study.candidate.model_name}{also}, with these estimates.")
    report += [BLANK, Answer(conclusion(study)), Answer(ONWARDS)]
    return [reworded(paragraph, partial(in_terms_of, per)) for paragraph in report]


def _coverage(study: Study) -> str:
    lowest, highest = (rounded(density, 4 if density < 1e4 else 7) for density in study.densities)
    reach = f"only {lowest}" if lowest == highest else f"{lowest} to {highest}"
    return f"The trials cover {reach} prey /m², and are fitted as {errors_named(study)}."


def _number(value: float, digits: int) -> str:
    return "-" if math.isnan(value) else rounded(value, digits)


def _p(p: float) -> str:
    return "-" if math.isnan(p) else p_text(p)


def _ranking(study: Study) -> list[Paragraph]:
    """The best few, and the best without interference, which shows what interference gains."""
    models, name = study.ranking.models, study.ranking.criterion
    if len(models) == 1:  # QAICc means nothing alone, and cannot be compared between fits
        models, name = (replace(models[0], score=models[0].aicc),), "AICc"
    shown = list(models[:MODELS_SHOWN])
    plain = [model for model in models if model.candidate.interfere == "NONE"]
    if plain and all(model.candidate.interfere != "NONE" for model in shown):
        shown.append(plain[0])
    rows = [["Model", "k", "log-likelihood", name, f"Δ{name}", "weight"]]
    for model in shown:
        scores = [f"{model.score:.2f}", f"{model.gap:.2f}", f"{model.weight:.2f}"]
        if not math.isfinite(model.score):
            scores = ["-", "-", "-"]
        rows.append([model.name, str(model.coefficients), f"{model.loglik:.4f}", *scores])
    lines = aligned(rows, word_columns=1)
    if len(shown) < len(models):
        lines.append(f"and {len(models) - len(shown)} more, in the table MODELS")
    return [Lines(lines)]


def _estimates(study: Study, per: str) -> list[Paragraph]:
    """The variables and any optima are the answer. SA/TH and 1/TH, which restate them, are not."""
    by, shared = study.dataset.by, study.candidate.shared
    answer = {"(shared)": [each for each in study.groups[0].estimates if each.label in shared]}
    restated = {}
    for group in study.groups:
        own = [each for each in group.estimates if each.label not in shared]
        answer[group.name] = own + [turn.place for turn in turns(group)]
        restated[group.name] = [each for each in (group.ratio, greatest_rate(group)) if each]
    lines = _table(answer, study, per)
    report: list[Paragraph] = [Answer(Lines(lines))]
    if by and len(lines) > LONGEST_ANSWER:
        report = [Answer(Lines(_one_row_for_each_group(study, per))), BLANK, Lines(lines)]
    if any(restated.values()):
        report += [BLANK, Lines(_table(restated, study, per))]
    if by and not shared and len(study.groups) <= TYPE_TESTS_SHOWN:
        each_group = [f"{group.name} {group.fit.loglik:.4f}" for group in study.groups]
        report.append(Lines([printable(f"Log-likelihoods: {', '.join(each_group)}")]))
    return report


def _table(estimates: Mapping[str, list[Estimate]], study: Study, per: str) -> list[str]:
    """`estimates` are by the name of their group."""
    errors = "robust SE" if study.ranking.quasi else "SE"
    intervals = "95% bootstrap" if study.resampling.count else ""
    rows = [
        [", ".join(study.dataset.by), study.candidate.name, "unit", "estimate", errors, intervals]
    ]
    for name, of_group in estimates.items():
        for place, each in enumerate(of_group):
            words = ["" if place else name, each.label, in_terms_of(per, each.unit)]
            numbers = [rounded(each.value), _number(each.error, 3)]
            rows.append([*words, *numbers, _interval(each) if intervals else ""])
    return aligned(rows, word_columns=3)


def _interval(estimate: Estimate) -> str:
    lower, upper = estimate.interval
    if math.isnan(lower):
        return "-" if estimate.identified else "not identified"
    if lower == upper:  # resampling a bound shows nothing
        return "-"
    return f"{rounded(lower, 4)} to {rounded(upper, 4)}"


def _one_row_for_each_group(study: Study, per: str) -> list[str]:
    """The estimates with their standard errors, where the whole table would fill the screen."""

    def cell(estimate: Estimate) -> str:
        if not estimate.identified:
            return "not identified"
        error = "" if math.isnan(estimate.error) else f" ({rounded(estimate.error, 2)})"
        return rounded(estimate.value, 4) + error

    headings = [f"{each.label} {each.unit}".strip() for each in study.groups[0].estimates]
    rows = [[", ".join(study.dataset.by), *(in_terms_of(per, each) for each in headings)]]
    rows += [[group.name, *map(cell, group.estimates)] for group in study.groups]
    return [f"{study.candidate.name}, with standard errors:", *aligned(rows, word_columns=1)]


def _meanings(study: Study) -> list[str]:
    """Of the estimates that are not variables of the common block."""
    sentences = []
    if (study.dataset.trials.reps != 1).any():
        approximate = "The log-likelihood's constant is"
        if study.resampling.count:
            approximate = "The bootstrap and the log-likelihood's constant are"
        sentences.append(
            f"The means give exactly the estimates of their trials. {approximate} approximate."
        )
    return [" ".join([*sentences, *design_meanings(study)])]


def _comparison(comparison: Comparison, study: Study) -> list[Paragraph]:
    differences = shown = list(comparison.differences)
    if len(differences) > DIFFERENCES_SHOWN:
        shown = sorted((d for d in differences if d.is_significant), key=lambda d: d.term.p)
    shown = sorted(shown, key=lambda each: factors_apart(each, study))[:DIFFERENCES_SHOWN]
    report: list[Paragraph] = [Lines(_differences(shown, differences))] if shown else []
    if len(shown) < len(differences):
        significant = sum(each.is_significant for each in differences)
        report.append(
            f"The table DIFFERENCES has all {len(differences):,} differences; {significant:,} of "
            "them are significant after Holm's correction."
        )
    test = comparison.test
    if not test or math.isnan(test.p):
        return [*report, "One curve for all the groups could not be tested, so there is no PVALUE."]
    return [*report, f"One curve against one for each group: {statistic_text(test)} (PVALUE)."]


def _differences(shown: Sequence[Difference], every: Sequence[Difference]) -> list[str]:
    corrected = len({(each.group, each.less) for each in every}) > 1
    statistic = "z" if math.isinf(shown[0].term.freedom) else "t"
    rows = [
        ["Difference (Wald test)", "", "estimate", statistic, "p", "Holm p" if corrected else ""]
    ]
    for each in shown:
        numbers = [_number(each.term.estimate, 3), _number(each.term.z, 3), _p(each.term.p)]
        holm = _p(each.corrected_p) if corrected else ""
        rows.append([f"{each.group} less {each.less}", each.variable, *numbers, holm])
    return aligned(rows, word_columns=2)


def _type_tests(study: Study) -> list[str]:
    pairs: list[tuple[Group, TypeTest | None]] = list(
        zip(study.groups, study.type_tests, strict=True)
    )
    if not study.dataset.by:
        return [f"Juliano's test: {_verdict(study.type_tests[0])}."]
    if len(pairs) <= TYPE_TESTS_SHOWN:
        return [f"Juliano's test for {group.name}: {_verdict(test)}." for group, test in pairs]
    names: dict[str, list[str]] = {}
    for group, test in pairs:
        names.setdefault(_SHAPES[test.shape] if test else "no result", []).append(group.name)
    commonest = max(names, key=lambda verdict: len(names[verdict]))
    others = [
        f"{verdict} for {listed([repr(name) for name in each])}"
        for verdict, each in names.items()
        if verdict != commonest
    ]
    usual = f"{commonest} for {len(names[commonest])} of the {len(pairs)} groups"
    return [f"Juliano's test: {'; '.join([usual, *others])}."]


_SHAPES = {
    Shape.TYPE_II: "type II",
    Shape.TYPE_III: "type III",
    Shape.RISING: "the share eaten rises, with no clear fall",
    Shape.UNCLEAR: "no evidence for either type",
}


def _verdict(test: TypeTest | None) -> str:
    def term(name: str, each: Term) -> str:
        statistic = "z" if math.isinf(each.freedom) else "robust t"
        return f"{name} {rounded(each.estimate, 4)}, {statistic} {each.z:.2f}, p {_p(each.p)}"

    if test is None:
        return "it cannot be computed from these trials"
    slope = term("slope", test.slope)
    if test.shape is not Shape.TYPE_III:
        return f"{_SHAPES[test.shape]} ({slope})"
    linear, square = test.parabola
    verdict = f"type III ({term('linear', linear)}; {term('square', square)})"
    if test.slope.sign < 0:
        return f"{verdict}, though a straight line falls ({slope}), which frair calls type II"
    return verdict
