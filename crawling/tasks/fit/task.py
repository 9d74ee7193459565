"""FIT. Importing this loads SciPy, which is slow."""

from crawling.basics.progress import Progress, no_progress
from crawling.common.block import Block
from crawling.common.units import in_terms_of, per_of
from crawling.fitting.study import Study
from crawling.tasks.fit import chart, job, report
from crawling.tasks.methods.of_fit import fit_methods
from crawling.tasks.outcome import Outcome
from crawling.tasks.steps import step_of
from crawling.trials.dataset import Dataset


def fit(
    block: Block, plan: job.Plan, dataset: Dataset, progress: Progress = no_progress
) -> Outcome[Study]:
    block = job.with_unit_of_arena(block, plan, dataset)
    step = step_of(job.command_of(plan, dataset), block)
    study = job.fit_trials(plan, dataset, progress)
    per = per_of(block.inputs | {"MODEL": study.candidate.model_name})  # even if BY leaves MODEL
    step.methods = in_terms_of(per, fit_methods(study))
    fitted = block.copy()
    job.publish(fitted, study, step)
    return Outcome(
        found=study,
        block=fitted,
        graph=chart.fit_graph(study, step, per=per),
        report=report.fit_report(study, per=per),
    )
