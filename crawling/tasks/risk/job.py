"""RISK on the common block: from a plan to the histories that are followed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crawling.analysis.longrun.outlook import lasts_only_a_while
from crawling.analysis.risk.draws import FitDraws, draw_fit, draw_inputs
from crawling.analysis.risk.histories import Cohort, Histories, follow_histories, looks_at
from crawling.analysis.risk.summary import Risk, summarise
from crawling.basics.errors import CrawlingError, prefixed
from crawling.basics.numerics import Array, Indices
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.basics.text import listed
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.dynamics.interface import Clock, Dynamics, state_of
from crawling.options import check_populations, check_system
from crawling.population.models import dynamics_of
from crawling.tasks.illustrative import STARTING
from crawling.tasks.members import distinct_records, system_with
from crawling.tasks.risk.plan import RiskPlan
from crawling.tasks.risk.uncertain import why_idle

COHORT = 4000  # histories worked together: few enough to stay in the processor's cache
RESAMPLING = 0.4  # roughly the share of RISK FIT's time that goes on the runners-up's resamples


@dataclass(frozen=True, kw_only=True)
class Sample:
    """Histories that have been drawn, and are ready to be followed."""

    inputs: dict[str, Array]  # of each range
    fit: FitDraws | None
    cohorts: list[Cohort]


def run_risk(plan: RiskPlan, progress: Progress = no_progress) -> Risk:
    """Draw the histories, follow them and sum them up. Where nothing is random, one serves."""
    drawn = RESAMPLING if plan.fit else 0
    sample = sample_of(plan, is_random=plan.is_random, progress=part_of(progress, 0, drawn))
    histories = follow(plan, sample, part_of(progress, drawn, 1))
    setup = plan.best.setup()
    dynamics, caveats = setup.dynamics, setup.dynamics.caveats(histories.median_path)
    start = state_of(dynamics, setup.populations.TANO, setup.populations.P)
    # The long run leaves out treatments, and has no bearing on a threshold.
    looks_ahead = histories.persisted.any() and not (plan.has_threshold or caveats.treatments)
    return summarise(
        histories,
        inputs=sample.inputs,
        fit=sample.fit,
        years_differ=caveats.noise or bool(_noise_levels(sample)),
        smoothed=plan.is_random and dynamics.ragged,
        passing=bool(looks_ahead) and lasts_only_a_while(dynamics, start, histories.times[-1]),
        coarse_step=caveats.coarse_step,
    )


def sample_of(plan: RiskPlan, *, is_random: bool, progress: Progress) -> Sample:
    """The draws depend on SEED and the names alone, and not on the other inputs."""
    count, seed = plan.block.inputs["NRUNS"] if is_random else 1, plan.block.inputs["SEED"]
    inputs = draw_inputs(plan.uncertain, seed, count)
    fit = None
    if plan.fit:
        fit = draw_fit(plan.fit.contenders, seed, count, progress)
        if plan.fit.contenders[0].name in fit.without_resamples:
            cure = "" if plan.fit.of_counts else "fit fewer variables, or "
            raise CrawlingError(f"the last fit has too few usable resamples; {cure}use RISK alone")
        used = {label for each in fit.contenders for label in plan.drawn_from(each)}
        fit = replace(
            fit, values={label: fit.values[label] for label in fit.values if label in used}
        )
    cohorts = [
        _cohort(own, histories, values, rough=is_random)
        for own, histories, values in _batches(plan, count, inputs, fit)
    ]
    return Sample(inputs=inputs, fit=fit, cohorts=cohorts)


def follow(
    plan: RiskPlan, sample: Sample, progress: Progress, *, only_the_end: bool = False
) -> Histories:
    """With `only_the_end`, a flow that has no noise is not stopped on the way, which is quicker."""
    setup = plan.best.setup()
    years = setup.dynamics.with_values(_noise_levels(sample))
    times: Sequence[float] = looks_at(years, setup.space.duration(years.clock))
    if only_the_end and years.clock is Clock.DAYS and not years.caveats().noise:
        times = [times[0], times[-1]]
    return follow_histories(sample.cohorts, years, times, progress, limit=setup.space.ANOLIM)


def _noise_levels(sample: Sample) -> dict[str, Array]:
    return {name: each for name, each in sample.inputs.items() if name in ("NOISE", "PNOISE")}


def _batches(
    plan: RiskPlan, count: int, inputs: Mapping[str, Array], fit: FitDraws | None
) -> Iterator[tuple[Block, Indices, dict[str, Array]]]:
    """For each cohort: its block, its histories, and their own values of some inputs."""
    models = fit.model if fit else np.zeros(count, dtype=np.intp)
    for number in np.unique(models).tolist():
        contender = fit.contenders[number] if fit else None
        own, drawn = plan.with_model(contender), dict(inputs)
        if fit and contender and contender.name not in fit.without_resamples:
            drawn |= {label: fit.values[label] for label in plan.drawn_from(contender)}
        drawn = {label: values for label, values in drawn.items() if not why_idle(own, label)}
        members = np.flatnonzero(models == number)
        for first in range(0, members.size, COHORT):
            histories = members[first : first + COHORT]
            yield own, histories, {label: values[histories] for label, values in drawn.items()}


def _cohort(block: Block, histories: Indices, values: dict[str, Array], rough: bool) -> Cohort:
    """These histories at their start. Inputs that do not go together are refused.

    One exact history agrees with RUN 5. Thousands are `rough`: they can afford neither a ragged
    response nor the integrator's finest steps.
    """
    system = replace(block.setup().system, smoothed=rough)
    prey, predators = (
        values.get(name, np.full(histories.size, block.inputs[name])) for name in STARTING
    )
    with prefixed(f"in a draw of {listed(list(values))}: " if values else ""):
        _check_feeding(block, values, prey)
        system = system_with(block, system, values)
        check_populations(system)
    dynamics: Dynamics = dynamics_of(system)
    if rough and system.is_continuous:
        dynamics = dynamics.quick(block.setup().space.box, no_progress)
    return Cohort(histories=histories, dynamics=dynamics, start=state_of(dynamics, prey, predators))


def _check_feeding(block: Block, values: Mapping[str, Array], prey: Array) -> None:
    """The model's own rules, and its limit on the density from which each history starts."""
    system, own = block.setup().system, {each.name for each in block.model.inputs}
    records, numbers = [system.parameters], np.zeros(prey.size, dtype=np.intp)
    if feeding := {label: each for label, each in values.items() if name_in(label) in own}:
        records, numbers = distinct_records(block, feeding)
    for record in records:
        system.model.check(record)
    limits = np.array([system.model.limit(record) for record in records])[numbers]
    for history in np.flatnonzero(prey > limits)[:1]:
        check_system(replace(system, parameters=records[numbers[history]]), prey[history].item())
