"""SWEEP."""

from crawling.analysis.longrun.sweep import Sweep
from crawling.basics.progress import Progress, no_progress
from crawling.common.block import Block
from crawling.tasks.cautions import cautioned, extrapolation
from crawling.tasks.densities_met import met_from_starts
from crawling.tasks.outcome import Outcome
from crawling.tasks.sweep import chart, job, report
from crawling.tasks.varied import Varied, block_at

SAMPLED_VALUES = 10  # whose runs are followed for the caution


def sweep(block: Block, swept: Varied, progress: Progress = no_progress) -> Outcome[Sweep]:
    found = job.run_sweep(block, swept, progress)
    outcome = Outcome(
        found=found,
        block=block,
        graph=chart.sweep_graph(found, swept, block),
        report=[
            *report.sweep_report(found, swept.label, block),
            *extrapolation([block.fit] if block.fit else [], swept),
        ],
    )
    sample = [block_at(block, {swept.label: value}) for value in swept.sample(SAMPLED_VALUES)]
    return cautioned(
        outcome, lambda: met_from_starts(sample, many="runs sampled"), varied=[swept.label]
    )
