"""ATTRACTOR and MAP."""

import itertools

from crawling.analysis.longrun.long_run import LongRun
from crawling.analysis.longrun.regime_map import RegimeMap
from crawling.basics.progress import Progress, no_progress
from crawling.common.block import Block
from crawling.graphs.graph import Graph
from crawling.graphs.hidden import leaves_the_box
from crawling.tasks.cautions import cautioned
from crawling.tasks.densities_met import met_from_starts
from crawling.tasks.longrun import chart, job, report
from crawling.tasks.outcome import Outcome
from crawling.tasks.phase.chart import phase_space
from crawling.tasks.phase.job import phase_setup
from crawling.tasks.varied import Varied, block_at

SAMPLED_SIDE = 5  # MAP's caution follows so many values of each input


def attractor(
    block: Block, current: Graph | None = None, progress: Progress = no_progress
) -> Outcome[LongRun]:
    phase_setup(block)
    found = job.find_long_run(block, progress)
    graph = chart.with_attractor(phase_space("ATTRACTOR", block, current), found.attractor)
    outcome = Outcome(
        found=found,
        block=block.with_results(job.long_run_results(found)),
        graph=graph,
        report=report.long_run_report(found, cut_off=leaves_the_box(graph, graph.curves[-1])),
    )
    return cautioned(outcome, lambda: met_from_starts([block]))


def regime_map(
    block: Block, axes: tuple[Varied, Varied], progress: Progress = no_progress
) -> Outcome[RegimeMap]:
    found = job.run_map(block, axes, progress)
    outcome = Outcome(
        found=found,
        block=block,
        graph=chart.map_graph(found, axes, block),
        report=report.map_report(found, block),
    )
    x, y = axes
    places = itertools.product(x.sample(SAMPLED_SIDE), y.sample(SAMPLED_SIDE))
    sample = [block_at(block, {x.label: across, y.label: up}) for across, up in places]
    return cautioned(
        outcome, lambda: met_from_starts(sample, many="cells sampled"), varied=[x.label, y.label]
    )
