"""RISK on the common block: from its inputs, ranges and fit to the histories that are followed."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from crawling.analysis.longrun.outlook import lasts_only_a_while
from crawling.analysis.risk.draws import FitDraws, draw_fit, draw_inputs
from crawling.analysis.risk.histories import Cohort, follow_histories
from crawling.analysis.risk.summary import Risk, summarise
from crawling.basics.declare import Uncertainty
from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.numerics import Array, Indices
from crawling.basics.progress import Progress, checkpoint, no_progress, part_of
from crawling.basics.text import listed
from crawling.common.block import Block
from crawling.common.listing import differences, name_in
from crawling.common.variables import INPUTS, why_ignored
from crawling.dynamics.interface import state_of
from crawling.options import check_system
from crawling.population import prep
from crawling.population.cells import may_vary, with_cells
from crawling.population.models import dynamics_of
from crawling.population.parameters import System
from crawling.responses.interference import Interference
from crawling.responses.variants import Variant, variants_of
from crawling.tasks.risk.uncertain import STARTING, why_idle

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import Contender, LastFit

MOST_GENERATIONS = 100_000_000  # NRUNS·NGEN, which takes the mantid a few minutes
COHORT = 4000  # histories worked together: few enough to stay in the processor's cache
RESAMPLING = 0.4  # roughly the share of RISK FIT's time that goes on the runners-up's resamples


@dataclass(frozen=True, kw_only=True)
class RiskPlan:
    """A RISK that has been checked."""

    block: Block
    fit: LastFit | None  # for RISK FIT
    uncertain: dict[str, Uncertainty]  # the ranges that will be drawn from
    warnings: list[str]

    @property
    def is_random(self) -> bool:
        return bool(self.fit or self.uncertain or self.block.setup().system.noise.is_on)


def plan_risk(block: Block, *, with_fit: bool) -> RiskPlan:
    """What will be followed, or CrawlingError before any work."""
    nruns, ngen = block.inputs["NRUNS"], block.inputs["NGEN"]
    if nruns * ngen > MOST_GENERATIONS:
        raise CrawlingError(
            f"NRUNS × NGEN is {nruns * ngen:,}, and RISK takes at most {MOST_GENERATIONS:,}"
        )
    fit = _checked_fit(block) if with_fit else None
    blocks = [_with_contender(block, each) for each in fit.contenders] if fit else [block]
    fitted = {label for each in fit.contenders for label in each.free} if fit else set()
    uncertain, warnings = {}, []
    for label, span in block.uncertain.items():
        if label in fitted:
            warnings.append(f"{label} is drawn from the fit, and not from its range")
        elif all(why_idle(each, label) for each in blocks):
            warnings.append(f"{why_idle(blocks[0], label)}, so its range is not used")
        else:
            uncertain[label] = span
    if changed := _changed_since_fit(block, blocks[0]):
        warnings.append(f"RISK FIT takes {listed(changed)} from the fit, and not as now set")
    return RiskPlan(block=block, fit=fit, uncertain=uncertain, warnings=warnings)


def _checked_fit(block: Block) -> LastFit:
    if not block.fit:
        raise CrawlingError(
            "there is no fit to draw from; FIT some trials first (without BY), or use RISK alone"
        )
    if not block.fit.boot:
        raise CrawlingError("the last fit has no resamples; repeat it without BOOT=0")
    return block.fit


def _with_contender(block: Block, contender: Contender) -> Block:
    """The block with one of the fit's models. Interference is the user's, if none was fitted."""
    assert block.fit
    inputs = dict(contender.inputs)
    if all(each.inputs.get("INTERFERE", "NONE") == "NONE" for each in block.fit.contenders):
        inputs = {name: inputs[name] for name in inputs if INPUTS[name].group != Interference.group}
    return Block(inputs=block.inputs | inputs)


def _changed_since_fit(block: Block, fitted: Block) -> list[str]:
    changed = differences(fitted.inputs, block.inputs)
    return [label for label in changed if not why_ignored(INPUTS[name_in(label)], fitted.inputs)]


def run_risk(plan: RiskPlan, progress: Progress = no_progress) -> Risk:
    """Draw the histories, follow them and sum them up. Where nothing is random, one serves."""
    block, is_random = plan.block, plan.is_random
    count, seed = block.inputs["NRUNS"] if is_random else 1, block.inputs["SEED"]
    inputs = draw_inputs(plan.uncertain, seed, count)
    fit = None
    if plan.fit:
        fit = draw_fit(plan.fit.contenders, seed, count, part_of(progress, 0, RESAMPLING))
        if plan.fit.contenders[0].name in fit.without_resamples:
            raise CrawlingError(
                "most of the last fit's resamples failed; fit fewer variables, or use RISK alone"
            )
        progress = part_of(progress, RESAMPLING, 1)
    cohorts = [
        # One exact history agrees with RUN 5. Thousands cannot afford a ragged response.
        _cohort(own, histories, values, smoothed=is_random)
        for own, histories, values in _groups(block, count, inputs, fit)
    ]
    levels = {name: values for name, values in inputs.items() if name in ("NOISE", "PNOISE")}
    years = block.setup().dynamics.with_values(levels)
    histories = follow_histories(cohorts, years, block.inputs["NGEN"], progress)
    fitted = _with_contender(block, plan.fit.contenders[0]) if plan.fit else block
    dynamics = fitted.setup().dynamics
    start = state_of(dynamics, block.inputs["TANO"], block.inputs["P"])
    return summarise(
        histories,
        inputs=inputs,
        fit=fit,
        years_differ=years.caveats().noise,
        smoothed=is_random and dynamics.ragged,
        passing=bool(histories.persisted.any())
        and lasts_only_a_while(dynamics, start, block.inputs["NGEN"]),
        coarse_step=dynamics.caveats(histories.median_path).coarse_step,
    )


def results_of(found: Risk) -> dict[str, float]:
    return {"PERSIST": found.persist.value}


def _groups(
    block: Block, count: int, inputs: Mapping[str, Array], fit: FitDraws | None
) -> Iterator[tuple[Block, Indices, dict[str, Array]]]:
    """For each cohort: its block, its histories, and their own values of some inputs."""
    models = fit.model if fit else np.zeros(count, dtype=np.intp)
    for number in np.unique(models).tolist():
        own, drawn = block, dict(inputs)
        if fit:
            contender = fit.contenders[number]
            own = _with_contender(block, contender)
            if contender.name not in fit.without_resamples:
                drawn |= {label: fit.values[label] for label in contender.free}
        drawn = {label: values for label, values in drawn.items() if not why_idle(own, label)}
        members = np.flatnonzero(models == number)
        for first in range(0, members.size, COHORT):
            histories = members[first : first + COHORT]
            yield own, histories, {label: values[histories] for label, values in drawn.items()}


def _cohort(block: Block, histories: Indices, values: dict[str, Array], smoothed: bool) -> Cohort:
    """These histories at their start. Inputs that do not go together are refused."""
    system = replace(block.setup().system, smoothed=smoothed)
    prey, predators = (
        values.get(name, np.full(histories.size, block.inputs[name])) for name in STARTING
    )
    model_inputs = {each.name for each in block.model.inputs}
    feeding = {label: each for label, each in values.items() if name_in(label) in model_inputs}
    by_cell = {label: each for label, each in values.items() if may_vary(system, label)}
    try:
        records, numbers = _distinct_records(block, feeding, histories.size)
        _check_records(system, records, numbers, prey)
        system = with_cells(system, by_cell)
        prep.check(system.reproduction)
    except InterruptError:
        raise
    except CrawlingError as error:
        if not values:
            raise
        raise CrawlingError(f"in a draw of {listed(list(values))}: {error}") from None
    if not feeding.keys() <= by_cell.keys():
        model = variants_of(system.model, records)
        system = replace(system, model=model, parameters=Variant(numbers))
    dynamics = dynamics_of(system)
    return Cohort(histories=histories, dynamics=dynamics, start=state_of(dynamics, prey, predators))


def _distinct_records(
    block: Block, feeding: Mapping[str, Array], count: int
) -> tuple[list[Any], Indices]:
    """The model's distinct records of parameters, and which of them each history has."""
    if not feeding:
        return [block.model.record(block.inputs)], np.zeros(count, dtype=np.intp)
    rows, numbers = np.unique(np.column_stack([*feeding.values()]), axis=0, return_inverse=True)
    own, records = Block(inputs=block.inputs.copy()), []
    # Only an element of an array needs SET's slow way to its place.
    put = own.inputs.update if feeding.keys() <= INPUTS.keys() else own.update
    for row in rows.tolist():
        checkpoint()
        put(dict(zip(feeding, row, strict=True)))
        records.append(own.model.record(own.inputs))
    return records, numbers.ravel()


def _check_records(system: System, records: list[Any], numbers: Indices, prey: Array) -> None:
    """The model's own rules, and its limit on the density from which each history starts."""
    for record in records:
        system.model.check(record)
    limits = np.array([system.model.limit(record) for record in records])[numbers]
    for history in np.flatnonzero(prey > limits)[:1]:
        check_system(replace(system, parameters=records[numbers[history]]), prey[history].item())
