"""FIT. Importing this loads SciPy, which is slow."""

from crawling.basics.progress import Progress, no_progress
from crawling.common.block import Block
from crawling.fitting.study import Study
from crawling.tasks.fit import chart, job, report
from crawling.tasks.outcome import Outcome
from crawling.tasks.steps import step_of
from crawling.trials.dataset import Dataset


def fit(
    block: Block, plan: job.Plan, dataset: Dataset, progress: Progress = no_progress
) -> Outcome[Study]:
    step = step_of(job.command_of(plan, dataset), block)
    study = job.fit_trials(plan, dataset, progress)
    fitted = block.copy()
    job.publish(fitted, study, step.command)
    return Outcome(
        found=study,
        block=fitted,
        graph=chart.fit_graph(study, step),
        report=report.fit_report(study),
    )
