"""One FIT, from its keys to the common block. If it fails, nothing has changed."""

import math
from dataclasses import dataclass

from crawling.basics.progress import Progress
from crawling.common.block import Block
from crawling.fitting.problem import Candidate
from crawling.fitting.study import Group, Study, study
from crawling.jobs.candidates import candidates
from crawling.jobs.fit_keys import Method
from crawling.trials.dataset import Dataset
from crawling.trials.keys import Pairs, record_from
from crawling.trials.read import fit_command, read_trials
from crawling.trials.reading import Reading, reading_from
from crawling.trials.source import Source


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A FIT whose keys have been checked."""

    pairs: Pairs
    reading: Reading
    method: Method
    candidates: list[Candidate]


def plan_fit(block: Block, pairs: Pairs) -> Plan:
    reading, method = reading_from(pairs), record_from(Method, pairs)
    models = candidates(block, method.model, method.free)
    return Plan(pairs=pairs, reading=reading, method=method, candidates=models)


def read_for(plan: Plan, source: Source) -> Dataset:
    return read_trials(source, plan.reading)


def fit_trials(plan: Plan, dataset: Dataset, progress: Progress) -> Study:
    return study(dataset, plan.candidates, plan.method.boot, plan.method.seed, progress)


def command_of(plan: Plan, dataset: Dataset) -> str:
    """The line of a companion script that repeats this fit."""
    return fit_command(dataset, plan.pairs)


def publish(block: Block, found: Study) -> None:
    """Put a fit into the common block. With BY there is no one fit to put."""
    if not found.dataset.by:
        put_group(block, found.first)


def put_group(block: Block, group: Group) -> None:
    fit = group.fit
    model, record = fit.problem.model, fit.problem.record(fit.values.tolist())
    block.inputs |= {each.name: getattr(record, each.name) for each in model.inputs}
    block.inputs["MODEL"] = model.name
    interval: list[list[float]] = group.resamples.interval.tolist() if group.resamples else [[], []]
    block.results |= {"LOGLIK": fit.loglik, "AICC": fit.aicc}
    for name, ends in zip(("LOWER", "UPPER"), interval, strict=True):
        block.results[name] = tuple(end for end in ends if not math.isnan(end))
