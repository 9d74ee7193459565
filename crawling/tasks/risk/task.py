"""RISK."""

from crawling.analysis.risk.summary import Risk
from crawling.basics.progress import Progress, no_progress
from crawling.common.block import Block
from crawling.tasks.cautions import Met, cautioned
from crawling.tasks.outcome import Outcome
from crawling.tasks.risk import chart, job, report


def risk(block: Block, *, with_fit: bool, progress: Progress = no_progress) -> Outcome[Risk]:
    plan = job.plan_risk(block, with_fit=with_fit)
    found = job.run_risk(plan, progress)
    outcome = Outcome(
        found=found,
        block=block.with_results(job.results_of(found)),
        graph=chart.risk_graph(found, plan),
        report=report.risk_report(found, plan),
        warnings=plan.warnings,
    )
    met = Met(
        prey=found.histories.prey_met,
        predators=found.histories.predators_met,
        many="histories" if found.is_random else "",
        fit=plan.fit,
    )
    return cautioned(outcome, [met], treated=True)
