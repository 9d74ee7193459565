"""EXTEND: a finished trajectory, carried on.

The trajectory is computed again as a longer run, so its companion needs no command of its own.
"""

import math
from dataclasses import replace

from crawling.basics.errors import CrawlingError
from crawling.basics.progress import checkpoint
from crawling.basics.text import exactly
from crawling.common.block import Block
from crawling.common.values import checked
from crawling.common.variables import INPUTS
from crawling.graphs.graph import Graph, Step
from crawling.graphs.traces import is_in_days, times_of
from crawling.graphs.views import shown_curves
from crawling.options import TRAJECTORY
from crawling.tasks.plan import Simulation, begin, change
from crawling.tasks.runs.task import option_plan


def reopened(graph: Graph, longer: float) -> tuple[Simulation, Graph]:
    """The graph's last trajectory as a run that has so much `longer` to go, on a copy of the graph.

    In continuous time, it waits at the last whole day that it had reached.
    """
    paths = {number: each for number, each in shown_curves(graph).items() if each.style == "path"}
    runs = [number for number in paths if graph.steps[paths[number].step].name == "RUN"]
    if not runs:
        raise CrawlingError("the current graph has no trajectory to extend; RUN 5 draws one")
    old = paths[runs[-1]]
    step, reached = graph.steps[old.step], float(times_of(old)[-1])
    length = "NDAYS" if is_in_days(old) else "NGEN"
    if not longer > 0 or (length == "NGEN" and not longer.is_integer()):
        unit = "a number of days" if is_in_days(old) else "a whole number of generations"
        raise CrawlingError(f"EXTEND takes {unit} above 0, not {exactly(longer)}")

    run = _repeated(_lasting(step, length, reached + longer), until=math.floor(reached))
    run.step.command, run.step.uncertain = step.command, step.uncertain
    run.curve.step, run.curve.user_label = old.step, old.user_label
    steps, curves = list(graph.steps), list(graph.curves)
    steps[old.step], curves[runs[-1] - 1] = run.step, run.curve
    return run, replace(graph, steps=steps, curves=curves)


def _lasting(step: Step, length: str, total: float) -> Step:
    """The step with a new length, in the last place where that was set."""
    new = {length: checked(INPUTS[length], total)}
    changes = list(step.changes)
    setting = [at for at, each in enumerate(changes) if length in each.inputs]
    if not setting:
        return replace(step, inputs=step.inputs | new)
    changes[setting[-1]] = replace(changes[setting[-1]], inputs=changes[setting[-1]].inputs | new)
    return replace(step, changes=changes)


def _repeated(step: Step, until: int) -> Simulation:
    """The step's run, with the changes made at its pauses, as far as the point `until`."""
    plan = option_plan(TRAJECTORY)
    run, _ = begin(plan, Block.of(step.inputs), None)
    while True:
        checkpoint()
        plan.record(run.curve, run.point)
        for each in step.changes:
            if each.at == run.point.number:
                change(run, each.inputs)
        following = plan.next_point(run.setup, run.point)
        if following is None:
            raise CrawlingError("a population passed every bound, so the trajectory cannot go on")
        if run.point.number == until:
            return run
        run.point = following
