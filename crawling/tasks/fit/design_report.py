"""What FIT says of subjects, amounts, the controls, and hosts that are met again."""

import re

import numpy as np

from crawling.basics.text import counted, rounded
from crawling.fitting.measured import Gamma
from crawling.fitting.study import Study
from crawling.fitting.subjects import subjects_in
from crawling.fitting.trends import trends_of
from crawling.trials.dataset import Doubt
from crawling.trials.keys import key_text

# Counts seldom have both so high a χ²/df, and so many eaten by each predator in the median trial.
UNLIKE_COUNTS = ((2, 50), (15, 10))
NEGLIGIBLE_DEATHS = 0.05  # the share lost in controls, over the share lost in trials
FAR = 10  # times
_PARASITISM = re.compile(r"parasit|mumm|oviposit", re.IGNORECASE)


def errors_named(study: Study) -> str:
    family = study.candidate.family
    if study.candidate.grows:
        return "amounts, with lognormal errors in the prey left"
    if family.has_scale:
        return "amounts, with errors in proportion to the mean"
    return f"{family.name} counts"


def design_meanings(study: Study) -> list[str]:
    candidate, account, sentences = study.candidate, study.dataset.account, []
    if candidate.deaths:
        controls = counted(round(study.dataset.controls.reps.sum()), "control")
        rate = candidate.background
        sentences.append(f"{rate.name} is {rate.meaning}, from {controls} and the trials.")
    if candidate.dispersion:
        symbol = "k" if study.dataset.trials.replaced else "ρ"
        name = candidate.dispersion.name
        sentences.append(f"The counts are {candidate.family.name}, and {name} is their {symbol}.")
    if candidate.family.has_scale:
        scale = rounded(study.ranking.spread.ratio**0.5, 3)
        what = "The SD of ln(prey left)" if candidate.grows else "The coefficient of variation"
        sentences.append(
            f"{what} is {scale}. The log-likelihood is a quasi-likelihood, minus half the "
            "deviance plus a constant, so compare models within one FIT."
        )
    if isinstance(candidate.family, Gamma):
        sentences.append("One prey is one unit of the amounts.")
    if study.ranking.quasi and not study.by_subject:
        sentences.append("The robust errors are sandwich ones (HC3).")
    if study.by_subject:
        count, unit = subjects_in(study.dataset.trials).size, "arena"
        if account.subject:
            unit = "subject"
        sentences.append(
            f"Errors (CR3), tests, the ranking and the resamples go by {unit}, of which there are "
            f"{count:,}."
        )
        if study.comparison:
            sentences.append("Differences in rates and times are tested by their logarithms.")
    if candidate.reattack:
        sentences.append(
            "Hosts can be met again, at random. In the populations that is AK = INF with DISC ≤ 0."
        )
    return sentences


def design_cautions(study: Study) -> list[str]:
    notes = [*_of_repeats(study), *_of_the_scale(study), *_of_the_controls(study)]
    dataset, candidate = study.dataset, study.candidate
    if study.comparison and sa_depends_on_units(study):
        notes.append(
            "TYPE3's SA is the attack rate at a density of 1, so its differences depend on the "
            "units. PVALUE and the tests of TH and Q do not."
        )
    headings = [dataset.sheet.heading(at) for at in dataset.account.columns.values()]
    parasitism = [heading for heading in headings if _PARASITISM.search(heading)]
    could_be = not (dataset.trials.replaced or candidate.family.has_scale)
    if parasitism and could_be and candidate.reattack is None:
        notes.append(
            f"The heading {parasitism[0]} speaks of parasitism, but this fit takes each attacked "
            "host out of the search. If hosts can be met again, give REATTACK=YES; if not, "
            "REATTACK=NO."
        )
    return notes


def proviso(study: Study) -> str:
    """What every test of this fit takes for granted, if a caution gives reason to doubt it."""
    if _has(study, Doubt.MAYBE_RECOUNTED):
        return "each row is a separate trial"
    if _has(study, Doubt.CONTROLS_AS_TRIALS):
        return "every row had a predator"
    if _has(study, Doubt.NOT_A_COUNT):
        return "each row counts all the prey eaten in its trial"
    if _ignores_many_deaths(study):
        return "no prey die of other causes"
    if _has(study, Doubt.FRACTIONS) or _may_be_amounts(study):
        return "the prey were counted"
    if _has(study, Doubt.MAYBE_SUBJECT) or study.clustered_by:
        return "no trials share an animal or a block"
    return ""


def _ignores_many_deaths(study: Study) -> bool:
    """Whether controls that were set aside lost enough to be mistaken for feeding."""
    trials, controls = study.dataset.trials, study.dataset.controls
    if study.candidate.deaths or not controls.eaten.size:
        return False
    lost, eaten = (
        np.average(each.eaten / each.offered, weights=each.reps) for each in (controls, trials)
    )
    return bool(lost > NEGLIGIBLE_DEATHS * eaten)


def sa_depends_on_units(study: Study) -> bool:
    """Whether TYPE3's SA, the attack rate at a density of 1, lies outside what was tried."""
    lowest, highest = study.densities
    is_arbitrary = study.candidate.family.has_scale or lowest > FAR or highest < 1 / FAR
    return "Q" in study.candidate.labels and is_arbitrary


def _has(study: Study, doubt: Doubt) -> bool:
    return any(caution.doubt is doubt for caution in study.dataset.cautions)


def _of_repeats(study: Study) -> list[str]:
    notes = []
    if heading := study.clustered_by:
        notes.append(
            f"Trials with the same {heading} lie alike about the fit. If they share an animal or a "
            f"block, the errors and tests may be far too sure; give {key_text('SUBJECT', heading)}."
        )
    if study.dataset.account.recounted and not study.by_subject:
        notes.append(
            "The increments of an arena are taken as independent, so the errors do not allow for "
            "predators that differ."
        )
    return notes


def _may_be_amounts(study: Study) -> bool:
    """By χ²/df."""
    if not study.ranking.overdispersed or study.interference:
        return False
    trials, ratio = study.dataset.trials, study.ranking.spread.ratio
    eaten = float(np.median(trials.eaten / np.maximum(trials.predators, 1)))
    return any(ratio > spread and eaten >= least for spread, least in UNLIKE_COUNTS)


def _of_the_scale(study: Study) -> list[str]:
    """The reading has suggested AMOUNT already, if the numbers are not whole."""
    amounts = "If they are masses, volumes or concentrations, give AMOUNT=YES."
    if _has(study, Doubt.FRACTIONS):
        return []
    if _may_be_amounts(study):
        return [f"These numbers vary far more than counts do by chance. {amounts}"]
    if not study.ranking.underdispersed:
        return []
    note = (
        f"The counts vary less than chance (Pearson χ²/df {study.ranking.spread.ratio:.2f}), as "
        "regular feeders' do, so standard errors and tests of single variables are too cautious."
    )
    if study.comparison:
        note += " PVALUE allows for it."
    return [f"{note} {amounts}"]


def _of_the_controls(study: Study) -> list[str]:
    candidate, dataset, notes = study.candidate, study.dataset, []
    controls = dataset.controls
    grew = int((controls.eaten < 0).sum())
    if candidate.grows:
        if bare := sum(int((t.eaten >= t.offered).sum()) for t in (dataset.trials, controls)):
            notes.append(
                f"No prey were left in {counted(bare, 'row')}, which is taken as half the fewest "
                "left anywhere."
            )
    elif grew and candidate.deaths:
        notes.append(
            f"The prey grew in {counted(grew, 'control')}, which is taken as no deaths. If they "
            "multiply, give CONTROLS=GROW."
        )
    elif 2 * grew > controls.eaten.size:
        notes.append("The prey grew in most controls. CONTROLS=GROW allows for that.")
    columns = {trend.column for trend in trends_of(candidate)} if candidate.deaths else set()
    for column in sorted(columns):
        values, among = controls.covariates[column], dataset.trials.covariates[column]
        if not np.ptp(values) and among.min() <= values[0] <= among.max():
            notes.append(
                f"Every control has {column} = {rounded(values[0])}, so they cannot show whether "
                f"{candidate.background.name} changes with it."
            )
    return notes
