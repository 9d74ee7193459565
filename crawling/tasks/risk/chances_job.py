"""RISK against one input: checking it, and following the same histories at each of its values."""

from dataclasses import replace

import numpy as np

from crawling.analysis.risk.chances import Chances, chances
from crawling.analysis.risk.summary import Share, share_of_all
from crawling.basics.errors import CrawlingError, prefixed
from crawling.basics.progress import Progress, part_of
from crawling.basics.text import exactly, printable, rounded, whole_number
from crawling.common.listing import name_in
from crawling.common.variables import INPUTS, OWNERS
from crawling.options import check_populations
from crawling.population.cells import STRUCTURAL
from crawling.population.predation import Predation
from crawling.tasks.cautions import held_fit
from crawling.tasks.risk.job import RESAMPLING, Sample, follow, sample_of
from crawling.tasks.risk.plan import RiskPlan, checked
from crawling.tasks.risk.uncertain import bears_on_histories
from crawling.tasks.varied import Ends, Varied, block_at, varied_column, varied_input

COUNT = 11
MOST_VALUES = 1000
# Besides those that may be uncertain
ALSO_VARIED = ("TIMES", "ANOLIM", "NGEN", "NDAYS", *STRUCTURAL)
IN_GENERATIONS = ("FIRST", "EVERY")


def checked_input(plan: RiskPlan, name: str, ends: Ends, count: float | str) -> Varied:
    """What RISK will vary, or CrawlingError."""
    how_many = whole_number(exactly(count), "the count", 2, MOST_VALUES)
    if column := varied_column("RISK", plan.fit or held_fit(plan.block), name, ends, how_many):
        return column
    best = plan.best
    varied = varied_input("RISK", best, name, ends, how_many)
    variable = INPUTS[name_in(varied.label)]
    if variable.name not in ALSO_VARIED and not bears_on_histories(best, variable):
        raise CrawlingError(f"{variable.name} is no property of the populations or their treatment")
    if variable.name in IN_GENERATIONS and not best.setup().system.is_continuous:
        if varied.low % 1 or varied.high % 1:
            raise CrawlingError(
                f"{variable.name} counts generations here, so its ends must be whole"
            )
        return replace(varied, whole=True)
    return varied


def checked_over(plan: RiskPlan, varied: Varied) -> RiskPlan:
    """The plan, checked at the highest value: that is where an input turns the most others on."""
    found = checked(plan if varied.is_column else plan_at(plan, varied, varied.high))
    if not varied.is_column or plan.fit:
        return found
    assert plan.block.fit
    trending = [
        each for each in plan.block.fit.trending_with(varied.label) if each in found.uncertain
    ]
    return replace(
        found,
        uncertain={label: span for label, span in found.uncertain.items() if label not in trending},
        warnings=[
            *found.warnings,
            *(f"{each} follows its trend, and not its range" for each in trending),
        ],
    )


def plan_at(plan: RiskPlan, varied: Varied, value: float) -> RiskPlan:
    if not varied.is_column:
        return replace(plan, held={varied.label: value})
    if plan.fit:
        return replace(plan, fit=plan.fit.at(varied.label, value))
    return replace(plan, block=block_at(plan.block, {varied.label: value}))


def find_chances(plan: RiskPlan, varied: Varied, progress: Progress) -> Chances:
    """Only a share is kept of each value, so the memory does not grow with the count."""
    is_random, drawn = plan.is_random, RESAMPLING / 2 if plan.fit else 0
    first = sample_of(plan, is_random=is_random, progress=part_of(progress, 0, drawn))

    def share_at(value: float, progress: Progress) -> Share:
        with prefixed(f"at {printable(varied.label)} = {rounded(value)}: "):
            own = plan_at(plan, varied, value)
            sample = _changed(first, varied, value) or sample_of(
                own, is_random=is_random, progress=part_of(progress, 0, 0)
            )
            histories = follow(own, sample, progress, only_the_end=True)
        share = share_of_all(histories.succeeded, sample.fit, exact=not is_random)
        lost = histories.eradicated.mean() if plan.has_threshold else 0.0
        return replace(share, eradicated=float(lost))

    return chances(
        share_at,
        varied.values,
        sure=plan.block.inputs["SURE"],
        whole=varied.whole,
        exact=not is_random,
        progress=part_of(progress, drawn, 1),
    )


def _changed(sample: Sample, varied: Varied, value: float) -> Sample | None:
    """The sample with another value of an input, if it can keep its tables of the feeding."""
    if varied.is_column or name_in(varied.label) in OWNERS:
        return None
    if not sample.cohorts[0].dynamics.may_vary(varied.label) or varied.label == "DIAP":
        return None  # DIAP adds a row to the state
    cohorts = []
    for cohort in sample.cohorts:
        dynamics = cohort.dynamics.with_values(
            {varied.label: np.full(cohort.histories.size, value)}
        )
        assert isinstance(dynamics, Predation)
        check_populations(dynamics.system)
        cohorts.append(replace(cohort, dynamics=dynamics))
    return replace(sample, cohorts=cohorts)
