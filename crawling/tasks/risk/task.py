"""RISK, alone or against one input. After a FIT with BY, each group gets its own answer."""

import math
from collections.abc import Sequence

from crawling.analysis.risk.chances import Chances
from crawling.analysis.risk.histories import Histories
from crawling.analysis.risk.summary import Risk
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.common.block import Block
from crawling.tasks.cautions import cautioned, extrapolation, held_fit
from crawling.tasks.densities_met import Met
from crawling.tasks.outcome import Outcome
from crawling.tasks.risk import chances_job, chart, job, report
from crawling.tasks.risk.chances_chart import chances_graph
from crawling.tasks.risk.chances_report import chances_report, curve_cautions
from crawling.tasks.risk.plan import RiskPlan, checked, plan_risks
from crawling.tasks.varied import Ends, Varied


def risk(
    block: Block, *, with_fit: bool, progress: Progress = no_progress
) -> Outcome[dict[str, Risk]]:
    """What is found is under the name of each group, which is empty without BY."""
    plans = [checked(plan) for plan in plan_risks(block, with_fit=with_fit)]
    found = {plan.group: job.run_risk(plan, _turn(progress, plan, plans)) for plan in plans}
    after = _without(block, "PERSIST", "BELOW")
    if alone := found.get(""):
        after.results |= {"PERSIST": alone.persist.value, "BELOW": alone.below}
    outcome = Outcome(
        found=found,
        block=after,
        graph=chart.risk_graph(found, plans[0]),
        report=report.risk_report(found, plans[0]),
        warnings=_warnings(plans),
    )
    return cautioned(
        outcome, [_met(plan, found[plan.group].histories) for plan in plans], treated=True
    )


def risk_against(
    block: Block,
    name: str,
    ends: Ends,
    count: float | str = chances_job.COUNT,
    *,
    with_fit: bool,
    progress: Progress = no_progress,
) -> Outcome[tuple[Varied, dict[str, Chances]]]:
    plans = plan_risks(block, with_fit=with_fit)
    varied = chances_job.checked_input(plans[0], name, ends, count)
    plans = [chances_job.checked_over(plan, varied) for plan in plans]
    found = {
        plan.group: chances_job.find_chances(plan, varied, _turn(progress, plan, plans))
        for plan in plans
    }
    after = _without(block, "ENOUGH")
    if alone := found.get(""):
        after.results["ENOUGH"] = math.nan if alone.enough is None else alone.enough
    cautions, met = [], []
    for plan in plans:
        curve = found[plan.group]
        there = chances_job.plan_at(plan, varied, curve.answer)
        in_full = job.run_risk(there, part_of(progress, 1, 1))
        cautions += curve_cautions(curve, in_full, varied, there)
        where = "with the best chance" if curve.enough is None else "at ENOUGH"
        met.append(_met(plan, in_full.histories, many=f"histories {where}"))
    fits = [fit for plan in plans if (fit := plan.fit or held_fit(block))]
    outcome = Outcome(
        found=(varied, found),
        block=after,
        graph=chances_graph(found, varied, plans[0]),
        report=[*chances_report(found, varied, plans[0]), *cautions, *extrapolation(fits, varied)],
        warnings=_warnings(plans),
    )
    return cautioned(outcome, met, varied=[varied.label], treated=True)


def _turn(progress: Progress, plan: RiskPlan, plans: Sequence[RiskPlan]) -> Progress:
    done = [each.group for each in plans].index(plan.group)
    return part_of(progress, done / len(plans), (done + 1) / len(plans))


def _without(block: Block, *results: str) -> Block:
    """Groups have no one result, and an earlier one must not pass for theirs."""
    after = block.copy()
    for name in results:
        after.results.pop(name, None)
    return after


def _warnings(plans: Sequence[RiskPlan]) -> list[str]:
    return list(dict.fromkeys(warning for plan in plans for warning in plan.warnings))


def _met(plan: RiskPlan, histories: Histories, many: str = "histories") -> Met:
    return Met(
        prey=histories.prey_met,
        predators=histories.predators_met,
        many=many if histories.endings.size > 1 else "",
        fit=plan.fit,
        group=plan.group,
    )
