"""The keys that choose the errors and the fate of the prey, and what cannot go with them."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import counted
from crawling.fitting.candidate import Candidate
from crawling.fitting.dispersed import BetaBinomial, NegativeBinomial
from crawling.fitting.families import Binomial, Family, Poisson, Supply
from crawling.fitting.measured import Gamma, Lognormal
from crawling.fitting.subjects import FEWEST_SUBJECTS, fewest_subjects, subjects_in
from crawling.tasks.fit.keys import Method
from crawling.trials.dataset import Dataset, Trials
from crawling.trials.reading import Reading

_SCALED = "its errors are always scaled by the residuals"
_BY_SUBJECT = "errors by subject are always robust"
_SINGLE_TRIALS = "it needs each trial's own count, and not means"
_HOSTS_STAY = "parasitised hosts stay in the arena"
# Why each pair of keys cannot go together
_CLASHES = {
    ("SUBJECT=", "DISPERSION=FITTED"): _BY_SUBJECT,
    ("SUBJECT=", "DISPERSION=NONE"): _BY_SUBJECT,
    ("AMOUNT=YES", "DISPERSION=FITTED"): _SCALED,
    ("AMOUNT=YES", "DISPERSION=NONE"): _SCALED,
    ("CONTROLS=GROW", "DISPERSION=FITTED"): _SCALED,
    ("CONTROLS=GROW", "DISPERSION=NONE"): _SCALED,
    ("CONTROLS=GROW", "REPLACED=YES"): "it follows the prey that are left",
    ("CONTROLS=GROW", "REPS="): _SINGLE_TRIALS,
    ("RECOUNTED=", "REPS="): _SINGLE_TRIALS,
    ("RECOUNTED=", "START="): "the hunger at each later count is not known",
    ("START=", "AMOUNT=YES"): "a timed trial counts the kills one by one",
    ("START=", "CONTROLS=USE"): "a timed trial has no deaths but kills",
    ("START=", "CONTROLS=GROW"): "the prey of a timed trial do not multiply",
    ("REATTACK=YES", "REPLACED=YES"): _HOSTS_STAY,
    ("REATTACK=YES", "START="): _HOSTS_STAY,
    ("REATTACK=YES", "RECOUNTED="): f"{_HOSTS_STAY}, so keep the last count with WHERE=",
    ("REATTACK=YES", "AMOUNT=YES"): "it counts hosts",
    ("REATTACK=YES", "CONTROLS=USE"): "no host is parasitised in a control",
    ("REATTACK=YES", "CONTROLS=GROW"): "it takes the hosts' density as constant",
}


def check_keys(method: Method, reading: Reading, *, has_means: bool = False) -> None:
    """`has_means` is known once the file has been read, as REPS may be found in it."""
    given: Mapping[str, object] = {
        "SUBJECT=": reading.subject,
        "RECOUNTED=": reading.recounted,
        "AMOUNT=YES": reading.amount,
        "REPLACED=YES": reading.replaced,
        "REPS=": has_means,
        "REATTACK=YES": method.reattack,
        "START=": method.start is not None,
        f"CONTROLS={method.controls}": True,
        f"DISPERSION={method.dispersion}": True,
    }
    for (one, other), why in _CLASHES.items():
        if given.get(one) and given.get(other):
            raise CrawlingError(f"{one} cannot go with {other}: {why}")


def check_model(candidate: Candidate, reading: Reading) -> None:
    name, model = candidate.model_name, candidate.model
    if candidate.grows and not model.takes_arrays:
        raise CrawlingError(
            f"CONTROLS=GROW cannot go with MODEL={name}, which is too costly to follow through "
            "a rise and a fall of the prey; use one of the usual curves, or OWN"
        )
    if reading.recounted and not reading.replaced and model.sees_start(candidate.parameters):
        raise CrawlingError("RECOUNTED= cannot go with a FORMULA that uses N0")


def family_for(method: Method, reading: Reading) -> Family:
    if method.controls == "GROW":
        return Lognormal()
    if reading.amount:
        return Gamma(supply=Supply.REPLACED if reading.replaced else Supply.DEPLETED)
    if method.dispersion == "FITTED":
        return NegativeBinomial() if reading.replaced else BetaBinomial()
    return Poisson() if reading.replaced else Binomial()


def with_usable_subjects(trials: Trials, dataset: Dataset, method: Method) -> Trials:
    """A recounted arena serves as a subject where it can. SUBJECT= must name enough of them."""
    if trials.subject is None:
        return trials
    if not dataset.account.subject:
        is_usable = method.dispersion == "ROBUST" and fewest_subjects(trials) >= FEWEST_SUBJECTS
        return trials if is_usable else replace(trials, subject=None)
    for name, group in dataset.groups.items():
        if (count := subjects_in(group).size) < FEWEST_SUBJECTS:
            where = f"group {quoted(name)} has" if dataset.by else "the trials have"
            raise CrawlingError(
                f"SUBJECT: {where} only {counted(count, 'subject')}, too few for any test or "
                f"error; {'each group needs' if dataset.by else 'they need'} {FEWEST_SUBJECTS}"
            )
    return trials


def with_some_left(trials: Trials) -> Trials:
    """No prey left has no logarithm, and is taken as half the fewest that were left anywhere."""
    left = trials.offered - trials.eaten
    if not (left[trials.predators > 0] > 0).any():
        raise CrawlingError("no prey were left in any trial, so no rate can be estimated")
    least = left[left > 0].min() / 2
    return replace(trials, eaten=np.where(left > 0, trials.eaten, trials.offered - least))
