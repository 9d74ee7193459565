"""BOUNDARY, EQUILIBRIUM and ISOCLINES. Each adds a layer to the `current` graph, if it can."""

from crawling.analysis.phase.isoclines import Isoclines
from crawling.analysis.phase.region import StableRegion
from crawling.analysis.phase.resilience import Resilience
from crawling.basics.progress import Progress, no_progress
from crawling.common.block import Block
from crawling.graphs.graph import Graph
from crawling.tasks.cautions import cautioned
from crawling.tasks.densities_met import met_along, met_in_box
from crawling.tasks.outcome import Outcome
from crawling.tasks.phase import chart, job, report


def boundary(
    block: Block, current: Graph | None = None, progress: Progress = no_progress
) -> Outcome[StableRegion]:
    region = job.find_region(block, progress)
    outcome = Outcome(
        found=region,
        block=block.with_results(job.region_results(region)),
        graph=chart.with_region(chart.phase_space("BOUNDARY", block, current), region),
        report=report.region_report(region),
    )
    return cautioned(outcome, lambda: met_in_box(block), from_start=False)


def equilibrium(
    block: Block, current: Graph | None = None, progress: Progress = no_progress
) -> Outcome[Resilience]:
    found = job.find_resilience(block, progress)
    outcome = Outcome(
        found=found,
        block=block.with_results(job.resilience_results(found)),
        graph=chart.with_equilibria(chart.phase_space("EQUILIBRIUM", block, current), found.points),
        report=report.resilience_report(found),
    )
    point = found.coexistence
    return cautioned(
        outcome, lambda: met_along([point.ano], [point.p]) if point else None, from_start=False
    )


def isoclines(
    block: Block, current: Graph | None = None, progress: Progress = no_progress
) -> Outcome[Isoclines]:
    found = job.find_isoclines(block, progress)
    outcome = Outcome(
        found=found,
        block=block,
        graph=chart.with_isoclines(chart.phase_space("ISOCLINES", block, current), found),
        report=report.isoclines_report(found),
    )
    lines = [*found.prey.branches, *found.predators.branches]
    points = [point for line in lines for point in line.tolist()]
    return cautioned(
        outcome, lambda: met_along(*zip(*points, strict=True)) if points else None, from_start=False
    )
