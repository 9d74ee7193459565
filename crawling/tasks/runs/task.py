"""The five options as plans for a run, and the outcome of each."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from crawling import options
from crawling.analysis.curve_shape import CurveShape, curve_shape
from crawling.analysis.longrun.endings import Species
from crawling.analysis.longrun.history import History, judge_history
from crawling.basics.errors import CrawlingError
from crawling.basics.progress import Progress
from crawling.common.block import Block
from crawling.graphs import kinds
from crawling.graphs.graph import Curve, Graph
from crawling.graphs.hidden import leaves_the_box
from crawling.graphs.traces import column, is_in_days, times_of
from crawling.options import RANGES, RESPONSE, TRAJECTORY, Point
from crawling.responses.interference import hunting_share
from crawling.tasks.cautions import cautioned
from crawling.tasks.densities_met import met_along
from crawling.tasks.layout import Caution
from crawling.tasks.outcome import Outcome
from crawling.tasks.plan import Plan, Simulation
from crawling.tasks.runs import chart as charts
from crawling.tasks.runs.feeding_report import response_report
from crawling.tasks.runs.history_report import history_report
from crawling.tasks.runs.job import checked_setup
from crawling.tasks.runs.report import (
    OUTSIDE_THE_BOX,
    curve_report,
    interference_report,
    refinement_report,
)
from crawling.tasks.runs.treatment_report import treatment_report

MOST_FRAMES = 200  # of a live run in continuous time, which may have thousands of days


def option_plan(option: int) -> Plan:
    return _trajectory_plan() if option == TRAJECTORY else _curve_plan(option)


def refinement_plan(option: int) -> Plan:
    """The option's points, put into the last curve of the graph."""
    return replace(
        option_plan(option),
        add_curve=lambda graph, setup, first: charts.reopen_last_curve(graph),
        record=charts.insert_point,
        outcome=partial(_refinement_outcome, option),
    )


def _curve_plan(option: int) -> Plan:
    kind = kinds.OF_OPTION[option]
    return Plan(
        command=f"RUN {option}",
        kind=kind,
        checked_setup=partial(checked_setup, option),
        next_point=partial(options.next_on_curve, option),
        position=lambda point: f"point {point.number} of {point.last}",
        outcome=partial(_curve_outcome, option),
        new_graph=partial(charts.new_graph, option),
        add_curve=partial(charts.add_curve, option),
        x_range=partial(options.x_range, option),
        unchangeable=("YVAR", kind.x_input),
        paced=option != RESPONSE,
    )


def _trajectory_plan() -> Plan:
    return Plan(
        command=f"RUN {TRAJECTORY}",
        kind=kinds.PHASE,
        checked_setup=partial(checked_setup, TRAJECTORY),
        next_point=options.next_in_time,
        position=_position_in_time,
        outcome=lambda run, graph, progress: trajectory_outcome(
            run.own, graph, run.curve, progress
        ),
        new_graph=partial(charts.new_graph, TRAJECTORY),
        add_curve=partial(charts.add_curve, TRAJECTORY),
        redraw=lambda graph, curve, setup: charts.frame(graph, setup),
        unchangeable=("YVAR", "BREED"),
        is_frame=_is_frame,
    )


def _position_in_time(point: Point) -> str:
    return f"{'day' if 'DAY' in point.row else 'generation'} {point.number} of {point.last}"


def _is_frame(point: Point) -> bool:
    return "DAY" not in point.row or point.number % math.ceil(point.last / MOST_FRAMES) == 0


def inputs_to_refine(option: int, block: Block, graph: Graph) -> Block:
    """The last curve's own inputs, over the current range: new points must lie on that curve."""
    if option == TRAJECTORY or not graph.curves:
        raise CrawlingError("REFINE is for the curves of options 1 to 4")
    if graph.curves[-1].removed:
        raise CrawlingError("the last curve was removed, so it cannot be refined")
    steps = graph.steps[graph.curves[-1].step :]
    if any(step.changes for step in steps):
        raise CrawlingError(
            f"the last curve was changed midway, so it cannot be refined; RUN {option} ADD draws "
            "a new one over the range"
        )
    own = Block.of(steps[0].inputs)
    own.inputs |= {name: block.inputs[name] for name in RANGES}
    return own


def _curve_outcome(
    option: int, run: Simulation, graph: Graph, progress: Progress
) -> Outcome[CurveShape]:
    curve, system = run.curve, run.setup.system
    shape = curve_shape(column(curve, curve.x), column(curve, curve.y))
    report = curve_report(shape, x_name=curve.x, y_name=curve.y)
    if option == RESPONSE:
        prey, predators = run.point.live.TANO, run.point.live.P
        met = system.density_met(prey, predators)
        report += interference_report(system.interference, prey=prey, predators=predators, met=met)
        hindered = bool(hunting_share(system.interference, predators) < 1)
        report += response_report(system.model, system.parameters, met, hindered=hindered)
    return Outcome(found=shape, block=run.own, graph=graph, report=report)


def _refinement_outcome(
    option: int, run: Simulation, graph: Graph, progress: Progress
) -> Outcome[None]:
    low, high = options.x_range(option, run.setup)
    report = refinement_report(low=low, high=high, points=len(run.curve.columns[run.curve.x]))
    return Outcome(found=None, block=run.own, graph=graph, report=report)


def trajectory_outcome(
    block: Block, graph: Graph, curve: Curve, progress: Progress
) -> Outcome[History]:
    """The verdict on a curve of the graph, which ended with the inputs of `block`."""
    prey, predators = column(curve, "ANO"), column(curve, "P")
    dichl = column(curve, "DICHL") if "DICHL" in curve.columns else np.zeros(prey.size)
    setup = block.setup()
    dynamics = setup.dynamics
    history = judge_history(
        dynamics,
        np.array([prey, predators, dichl][: 3 if dichl.any() else dynamics.size]),
        times=times_of(curve) if is_in_days(curve) else None,
        changed_at=max((change.at for change in graph.steps[curve.step].changes), default=None),
        treated_at=curve.visits[-1].time if curve.visits else None,
        progress=progress,
    )
    if any(visit.predators for visit in curve.visits):  # so it is no news if none began the run
        losses = [each for each in history.extinctions if each.time or each.species is Species.PREY]
        history = replace(history, extinctions=losses)
    report = [*treatment_report(curve, setup), *history_report(history, seed=block.inputs["SEED"])]
    if leaves_the_box(graph, curve):
        report.append(Caution(OUTSIDE_THE_BOX))
    outcome = Outcome(found=history, block=block, graph=graph, report=report)
    return cautioned(outcome, lambda: met_along(prey, predators), treated=True)
