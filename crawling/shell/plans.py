"""The five options as plans for a run, and how each is started."""

from dataclasses import replace
from functools import partial

from crawling import options
from crawling.analysis.curve_shape import curve_shape
from crawling.analysis.history import judge_history
from crawling.basics.errors import CrawlingError
from crawling.basics.progress import Progress
from crawling.basics.text import listed
from crawling.common.block import Block
from crawling.common.listing import differences
from crawling.graphs.graph import Graph
from crawling.graphs.hidden import leaves_the_box
from crawling.graphs.traces import column
from crawling.options import OPTIONS, RANGES, RESPONSE, TRAJECTORY
from crawling.responses.interference import hunting_share
from crawling.shell import simulation
from crawling.shell.run import Plan, Simulation
from crawling.shell.session import Session
from crawling.tasks.fit.hand_over import cautions_at
from crawling.tasks.fit.hand_over_report import caution_lines
from crawling.tasks.layout import Paragraph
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

MOST_NAMED = 8  # variables in one warning


def start_option(session: Session, option: int, mode: str = "") -> None:
    """`mode` is ADD, REFINE or empty. A run that is refused changes nothing."""
    session.require_no_run("another RUN")
    plan = _trajectory_plan() if option == TRAJECTORY else _curve_plan(option)
    if mode and session.graph and session.graph.kind != plan.kind:
        raise CrawlingError(
            f"the current graph is not one of option {option}; RUN {option} starts a new graph"
        )
    if mode != "REFINE":
        simulation.start(session, plan, mode=mode)
        return
    plan = replace(
        plan,
        add_curve=lambda graph, setup, first: charts.reopen_last_curve(graph),
        record=charts.insert_point,
        report=partial(_refinement_report, option),
    )
    simulation.start(session, plan, mode=mode, own=_inputs_to_refine(session, option))


def _curve_plan(option: int) -> Plan:
    on_x_axis = "TANO" if OPTIONS[option].x == "ANO" else "P"
    return Plan(
        command=f"RUN {option}",
        kind=f"option{option}",
        checked_setup=partial(checked_setup, option),
        next_point=partial(options.next_on_curve, option),
        position=lambda point: f"point {point.number} of {point.last}",
        report=partial(_curve_report, option),
        new_graph=partial(charts.new_graph, option),
        add_curve=partial(charts.add_curve, option),
        x_range=partial(options.x_range, option),
        unchangeable=("YVAR", on_x_axis),
        paced=option != RESPONSE,
    )


def _trajectory_plan() -> Plan:
    return Plan(
        command=f"RUN {TRAJECTORY}",
        kind=f"option{TRAJECTORY}",
        checked_setup=partial(checked_setup, TRAJECTORY),
        next_point=options.next_generation,
        position=lambda point: f"generation {point.number} of {point.last}",
        report=_trajectory_report,
        new_graph=partial(charts.new_graph, TRAJECTORY),
        add_curve=partial(charts.add_curve, TRAJECTORY),
        redraw=lambda graph, curve, setup: charts.frame(graph, setup),
        unchangeable=("YVAR",),
    )


def _inputs_to_refine(session: Session, option: int) -> Block:
    """The last curve's own inputs, over the current range: new points must lie on that curve."""
    graph = session.current_graph()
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
    own.inputs |= {name: session.block.inputs[name] for name in RANGES}
    unused = differences(own.inputs, session.block.inputs).keys() - {"PACE"}
    if unused:
        session.console.warn(f"REFINE keeps the curve's own {listed(sorted(unused)[:MOST_NAMED])}")
    return own


def _curve_report(
    option: int, run: Simulation, graph: Graph, progress: Progress
) -> list[Paragraph]:
    curve, system = run.curve, run.setup.system
    shape = curve_shape(column(curve, curve.x), column(curve, curve.y))
    report = curve_report(shape, x_name=curve.x, y_name=curve.y)
    if option == RESPONSE:
        prey, predators = run.point.live.TANO, run.point.live.P
        met = system.density_met(prey, predators)
        report += interference_report(system.interference, prey=prey, predators=predators, met=met)
        hindered = bool(hunting_share(system.interference, predators) < 1)
        report += response_report(system.model, system.parameters, met, hindered=hindered)
    return report


def _refinement_report(
    option: int, run: Simulation, graph: Graph, progress: Progress
) -> list[Paragraph]:
    low, high = options.x_range(option, run.setup)
    return refinement_report(low=low, high=high, points=len(run.curve.columns[run.curve.x]))


def _trajectory_report(run: Simulation, graph: Graph, progress: Progress) -> list[Paragraph]:
    prey, predators, dichl = (column(run.curve, name) for name in ("ANO", "P", "DICHL"))
    history = judge_history(
        run.setup.system,
        prey=prey,
        predators=predators,
        dichl=dichl,
        changed_at=max((change.at for change in run.step.changes), default=None),
        progress=progress,
    )
    report = history_report(history)
    report += caution_lines(cautions_at(run.own, prey=prey, predators=predators))
    if leaves_the_box(graph, run.curve):
        report.append(OUTSIDE_THE_BOX)
    return report
