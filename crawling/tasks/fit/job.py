"""One FIT, from its keys to the common block. Only `publish` changes anything."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from crawling.basics.errors import CrawlingError
from crawling.basics.progress import Progress
from crawling.common.block import Block
from crawling.common.units import SQUARE_METRE
from crawling.fitting.candidate import Candidate
from crawling.fitting.groups import Group, inputs_of
from crawling.fitting.last_fit import last_fits
from crawling.fitting.study import Study, run_study
from crawling.graphs.graph import Step
from crawling.tasks.fit.candidates import candidates, centres, models
from crawling.tasks.fit.errors import check_keys
from crawling.tasks.fit.keys import Method, method_from, spelled_out
from crawling.tasks.fit.request import request_for
from crawling.trials.command import fit_command
from crawling.trials.dataset import Dataset
from crawling.trials.keys import Pairs
from crawling.trials.read import read_trials
from crawling.trials.reading import Reading, reading_from
from crawling.trials.source import Source
from crawling.trials.units import SQUARE_METRES


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A FIT whose keys have been checked."""

    pairs: Pairs
    reading: Reading
    method: Method
    candidates: list[Candidate]
    centres: Mapping[str, float]


def plan_fit(block: Block, pairs: Pairs) -> Plan:
    reading, method = reading_from(pairs), method_from(pairs)
    found = candidates(block, method, reading)
    return Plan(
        pairs=pairs,
        reading=reading,
        method=method,
        candidates=found,
        centres=centres(method, found[0].slopes),
    )


def read_for(plan: Plan, source: Source) -> Dataset:
    columns = dict.fromkeys(slope.column for slope in plan.candidates[0].slopes)
    return read_trials(source, plan.reading, list(columns))


def with_unit_of_arena(block: Block, plan: Plan, dataset: Dataset) -> Block:
    """A copy, whose PER is the arena's unit. With no unit, that is m² unless PER was SET."""
    unit, block = dataset.account.area_unit, block.copy()
    is_area = not unit or unit in SQUARE_METRES
    is_left_over = "PER" not in block.given and (block.fit or block.group_fits)
    if unit or is_left_over:  # an earlier FIT's unit says nothing of these trials
        block.inputs["PER"] = SQUARE_METRE if is_area else unit
        block.given -= {"PER"}
    for model in (candidate.model for candidate in plan.candidates):
        if model.needs_square_metres and not is_area:
            raise CrawlingError(
                f"{model.name} searches a surface, so ARENA must be an area and not in {unit}; "
                "give the area, or fit another MODEL"
            )
    return block


def fit_trials(plan: Plan, dataset: Dataset, progress: Progress) -> Study:
    check_keys(plan.method, plan.reading, has_means=bool((dataset.trials.reps != 1).any()))
    request = request_for(
        dataset,
        plan.candidates,
        plan.method,
        centres=plan.centres,
        stand_in=models(Block(), Method(model="TYPE2"))[0],
        as_released=plan.reading.as_released,
    )
    return run_study(dataset, request, progress)


def command_of(plan: Plan, dataset: Dataset) -> str:
    """The line of a companion script that repeats this fit."""
    return fit_command(dataset, spelled_out(plan.pairs))


def publish(block: Block, study: Study, step: Step) -> None:
    """Put a fit into the common block. With BY there is no one fit, so the inputs stay."""
    block.results.pop("PVALUE", None)
    if study.comparison and not math.isnan(study.comparison.p):
        block.results["PVALUE"] = study.comparison.p
    fits = last_fits(study, command=step.command, inputs=step.inputs, methods=step.methods)
    if study.dataset.by:
        block.group_fits = fits
    else:
        block.fit, block.group_fits = fits[study.groups[0].name], {}
        put_group(block, study.groups[0])


def put_group(block: Block, group: Group) -> None:
    """An estimate with no interval keeps its place in LOWER and UPPER, as NaN."""
    block.inputs |= inputs_of(group.fit, group.number)
    lower, upper = zip(*(estimate.interval for estimate in group.estimates), strict=True)
    if all(map(math.isnan, lower)):
        lower = upper = ()
    block.results |= {
        "LOGLIK": group.fit.loglik,
        "AICC": group.fit.aicc,
        "LOWER": lower,
        "UPPER": upper,
    }
