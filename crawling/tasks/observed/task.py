"""OBSERVED."""

import math
from dataclasses import replace

from crawling.basics.text import rounded
from crawling.common.block import Block
from crawling.counts.read import command_of
from crawling.counts.series import Counts
from crawling.graphs import kinds
from crawling.graphs.graph import Graph
from crawling.options import TRAJECTORY
from crawling.tasks.clock_words import RUN_LENGTHS
from crawling.tasks.layout import Answer, Caution
from crawling.tasks.observed import chart, report
from crawling.tasks.outcome import Outcome
from crawling.tasks.runs.chart import new_graph
from crawling.tasks.steps import step_of
from crawling.trials.keys import Pairs


def observed(block: Block, counts: Counts, pairs: Pairs, current: Graph | None) -> Outcome[Counts]:
    """The counts go on the `current` graph, if that is of trajectories on the same clock."""
    clock = block.setup().dynamics.clock
    command = command_of("OBSERVED", counts, [pair for pair in pairs if pair[0] != "NEW"])
    breed = block.inputs["BREED"]
    if not (current and current.kind == kinds.PHASE) or any(
        step.inputs.get("BREED", "SEASONAL") != breed for step in current.steps
    ):
        current, command = new_graph(TRAJECTORY), f"{command} NEW=YES"
    graph = replace(current, steps=[*current.steps, step_of(command, block)])
    span = max(each.times[-1] for each in counts.series) * counts.steps_in_unit(clock)
    length = RUN_LENGTHS[clock]
    hint = "RUN 5 ADD draws the model over them"
    if block.inputs[length] < span:
        hint = f"SET {length} = {rounded(math.ceil(span))} to cover them; then {hint}"
    return Outcome(
        found=counts,
        block=block,
        graph=chart.with_counts(graph, counts, clock),
        report=[
            Answer(report.account(counts)),
            *map(Caution, report.reading_cautions(counts, block)),
            Answer(f"{hint}."),
        ],
    )
