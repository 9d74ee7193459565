"""The methods of a FIT. Its step keeps them, as they rest on what it found in the trials."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.text import counted, listed, rounded
from crawling.common.block import Block
from crawling.fitting.candidate import Scale, Slope
from crawling.fitting.derived import derived
from crawling.fitting.diagnostics import held_fixed, is_ever_sigmoid
from crawling.fitting.groups import inputs_of
from crawling.fitting.measured import Gamma
from crawling.fitting.study import Study
from crawling.fitting.subjects import subjects_in
from crawling.fitting.trends import trends_of
from crawling.tasks.equations.job import INTERFERENCE
from crawling.tasks.methods.references import CREDITS
from crawling.tasks.methods.system import model_named, model_values
from crawling.trials.dataset import Reason
from crawling.trials.headings import Role


def fit_methods(study: Study) -> str:
    parts = (_trials, _models, _prediction, _trends, _errors, _groups, _intervals, _checks)
    return " ".join(sentence for part in parts for sentence in part(study))


def _span(values: Array) -> str:
    low, high = (rounded(end, 4 if end < 1e4 else 7) for end in (values.min(), values.max()))
    return low if low == high else f"{low} to {high}"


def _trials(study: Study) -> list[str]:
    trials, account = study.dataset.trials, study.dataset.account
    what = counted(round(trials.reps.sum()), "feeding trial")
    if account.recounted:
        arena = listed(list(account.recounted))
        what = f"{trials.eaten.size:,} increments between successive counts of each {arena}"
    elif (trials.reps != 1).any():
        what = f"{counted(trials.eaten.size, 'mean')} of {what}"
    prey = "units of prey" if isinstance(study.candidate.family, Gamma) else "prey"
    predators = _span(trials.predators)
    # A default is no measurement, so must not be reported as one.
    arena = f" in {_span(trials.arena)} m²" if account.has(Role.ARENA) else ""
    length = f" for {_span(24 * trials.days)} h" if account.has(Role.TIME) else ""
    sentences = [
        f"The data were {what} ({study.file_name}), with {_span(trials.offered)} {prey} and "
        f"{predators} predator{'' if predators == '1' else 's'}{arena}{length}."
    ]
    if not arena:
        sentences.append("The arena's size was not given, so densities are per arena.")
    if not length:
        sentences.append("The length of a trial was not given, so rates are per trial.")
    used = (Reason.CONTROL,) if study.candidate.deaths else ()
    unused = (each for each in account.omitted if each.reason not in (Reason.NOTE, *used))
    if count := sum(len(each.lines) for each in unused):
        sentences.append(f"That leaves out {counted(count, 'other row')}.")
    return sentences


def _models(study: Study) -> list[str]:
    ranking, candidate = study.ranking, study.candidate
    block = Block(inputs=Block().inputs | inputs_of(study.groups[0].fit, study.groups[0].number))
    model = model_named(block)
    if "Q" in candidate.labels and not is_ever_sigmoid(ranking.best, len(study.groups)):
        model += ", though as fitted it was not sigmoid"
    if candidate.interfere != "NONE":
        form = candidate.interfere
        model += f", with interference among predators as {INTERFERENCE[form]} ({CREDITS[form]})"
    sentences = [f"The attack rate A at the prey density N was modelled by {model}."]
    if len(ranking.models) > 1:
        criterion = "AICc (Hurvich and Tsai 1989)"
        if ranking.quasi:
            criterion = f"QAICc, which is {criterion} with the log-likelihood divided by "
            criterion += rounded(ranking.scatter, 3)
        if np.isinf(ranking.best.score):
            criterion = "AIC, as there were too few trials for its correction"
        names = listed([each.name for each in ranking.models])
        sentences.insert(0, f"The models {names} were ranked by {criterion}.")
        sentences[1] = f"The best model of the attack rate A at the prey density N was {model}."
    sentences.append(f"The estimates were of {listed(candidate.labels)}.")
    held = model_values(block, but=[*candidate.labels, *([] if candidate.timed else ["HINIT"])])
    if held and (held_fixed(candidate) or not candidate.model.fitting):
        sentences.append(f"The model's other inputs were held at {held}.")
    bounded = {each: model.candidate for model in ranking.models for each in model.candidate.bounds}
    for (label, bounds), owner in bounded.items():
        own = next(free.variable.range for free in owner.free if free.label == label)
        limits = [f"at least {rounded(bounds.low)}"] if bounds.low > own.low else []
        limits += [f"at most {rounded(bounds.high)}"] if bounds.high < own.high else []
        sentences += [f"{label} was constrained to be {listed(limits)}."] if limits else []
    return sentences


def _prediction(study: Study) -> list[str]:
    candidate = study.candidate
    if study.dataset.trials.replaced:
        sentences = ["Eaten prey were replaced, so their density was taken as constant."]
    elif candidate.reattack:
        sentences = [
            "Hosts could be met again at random, so N·(1 − exp(−A·P·T/N)) were expected to be "
            "attacked in the time T (Rogers 1972)."
        ]
    else:
        by_rogers = candidate.model_name == "TYPE2" and not (candidate.deaths or candidate.timed)
        how = ", by the random predator equation (Rogers 1972)" if by_rogers else ""
        sentences = [f"Prey were not replaced, so the prediction followed their depletion{how}."]
    if candidate.timed:
        sentences.append("Each trial was followed cycle by cycle, from the hunger HINIT.")
    if candidate.deaths:
        controls = counted(round(study.dataset.controls.reps.sum()), "control")
        sentences.append(
            f"{candidate.background.name} is {candidate.background.meaning}. It acted throughout "
            f"the trials and {controls} with no predator, which were fitted together."
        )
    return sentences


def _trends(study: Study) -> list[str]:
    sentences = []
    for trend in trends_of(study.candidate):
        shape = listed([_term(term) for term in trend.terms])
        if trend.is_hump:
            shape = f"a parabola in {trend.column}, whose turning point is the optimum"
        sentences.append(
            f"ln {trend.target} was {shape}; {trend.target} is given at {trend.column} = "
            f"{rounded(trend.terms[0].centre)}."
        )
    if study.curvatures:
        sentences.append("Curvature was tested by adding the square of each straight trend.")
    for test in study.rival_tests:
        controls = " with the controls" if test.rival.is_of_prey else ""
        sentences.append(
            f"{test.trend.label} was tested again{controls}, with {test.rival.target} free to "
            f"follow {test.trend.column} too."
        )
    return sentences


def _term(slope: Slope) -> str:
    along = {
        Scale.PLAIN: slope.column,
        Scale.LOG: f"ln {slope.column}",
        Scale.ARRHENIUS: f"−1/kT, where k is Boltzmann's constant and T is {slope.column} + 273.15",
    }[slope.scale]
    return f"{'quadratic' if slope.squared else 'linear'} in {along}"


def _errors(study: Study) -> list[str]:
    ranking, family, account = study.ranking, study.candidate.family, study.dataset.account
    if isinstance(family, Gamma):
        how = "quasi-likelihood, with the SD of the amount eaten in proportion to its mean"
    elif study.candidate.grows:
        how = "least squares in the logarithm of the prey left (lognormal errors)"
    else:
        how = f"maximum likelihood, with {family.name} counts"
    sentences = [f"The fit was by {how}."]
    spread = f"(Pearson χ²/df {ranking.spread.ratio:.2f})"
    if study.by_subject:
        unit = listed(list(account.subject or account.recounted))
        sentences.append(
            f"Rows of the same {unit} ({subjects_in(study.dataset.trials).size:,} in all) were not "
            "taken as independent: errors and tests were cluster-robust (CR3; Bell and McCaffrey "
            "2002)."
        )
    elif ranking.quasi:
        if ranking.overdispersed:
            sentences.append(f"The counts were overdispersed {spread}.")
        sentences.append("Errors and tests were robust (HC3; MacKinnon and White 1985).")
    else:
        sentences.append("Standard errors came from the observed information.")
        if study.ignores_spread:
            sentences.append(f"They do not allow for the overdispersion of the counts {spread}.")
    return sentences


def _groups(study: Study) -> list[str]:
    comparison, ranking = study.comparison, study.ranking
    if not comparison:
        return []
    shared = [label for label in study.candidate.labels if label in study.candidate.shared]
    sentences = [
        f"The {len(study.groups)} groups of {listed(list(study.dataset.by))} each had their own "
        f"estimates{f', but shared {listed(shared)}' if shared else ''}."
    ]
    if comparison.test:
        test = comparison.test.name
        if ranking.underdispersed:
            test = "the smaller p of a likelihood-ratio test and a score test centred within each "
            test += "design, as the counts varied less than chance"
        sentences.append(f"One response for all was tested against that by {test}.")
    pairs = "Pairs of groups were" if len(study.groups) > 2 else "The two were"
    holm = ", corrected for the number of pairs (Holm 1979)" if len(study.groups) > 2 else ""
    logs = " of the logarithms of rates and times" if study.by_subject and ranking.quasi else ""
    return [*sentences, f"{pairs} compared in each variable by Wald tests{logs}{holm}."]


def _intervals(study: Study) -> list[str]:
    sentences = []
    if labels := [each.label for each in derived(study.groups[0])]:
        sentences.append(f"The errors of {listed(labels)} were by the delta method.")
    found = [group.resamples for group in study.groups if group.resamples and group.number == 0]
    if not any(each.usable for each in found):
        return sentences
    what = "the trials"
    if study.by_subject:
        what = "whole subjects" if study.dataset.account.subject else "whole arenas"
    elif (study.dataset.trials.reps != 1).any():
        what = "the means, each drawn anew from its spread"
    within = ", within each group" if study.dataset.by else ""
    widened = "" if study.dispersion == "NONE" else ", widened to allow for the size of the sample"
    failed = sum(each.failed for each in found)
    return [
        *sentences,
        f"The 95% intervals and bands are percentiles of {study.resampling.count:,} bootstrap "
        f"resamples of {what}{within} (seed {study.resampling.seed}"
        f"{f'; {failed} failed' if failed else ''}){widened}.",
    ]


def _checks(study: Study) -> list[str]:
    sentences = []
    if any(study.type_tests):
        sentences.append(
            "The type of response was checked by regressing the share eaten on the prey offered "
            "(Juliano 2001)."
        )
    if study.capped:
        sentences.append(
            f"A line with a ceiling ({CREDITS['CAPPED']}) was fitted as a rival to a sigmoid curve."
        )
    return sentences
