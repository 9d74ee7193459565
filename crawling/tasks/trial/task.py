"""TRIAL as a plan for a run, and its outcome."""

from functools import partial

from crawling.basics.progress import Progress
from crawling.basics.text import rounded
from crawling.graphs import kinds
from crawling.graphs.graph import Graph
from crawling.options import Point
from crawling.responses.trial import Design
from crawling.tasks.outcome import Outcome
from crawling.tasks.plan import Plan, Simulation
from crawling.tasks.trial import chart, job
from crawling.tasks.trial.report import duration, trial_report

MOST_FRAMES = 300  # so that even a trial of many cycles is drawn live in some ten seconds


def trial_plan(design: Design) -> Plan:
    drawing = chart.TrialChart(design)
    return Plan(
        command=job.command_of(design),
        kind=kinds.TRIAL,
        checked_setup=partial(job.checked_setup, design),
        next_point=partial(job.next_point, design),
        position=partial(_position, design),
        outcome=partial(_outcome, design),
        new_graph=chart.new_graph,
        add_curve=drawing.add_curve,
        record=drawing.record,
        redraw=drawing.redraw,
        is_frame=partial(_is_frame, design),
        share_done=lambda point: point.carried.state.hours / design.hours,
        results=job.results_of,
        unchangeable=("NPTS", "YVAR"),
        only_if_new=job.STARTING_INPUTS,
    )


def _is_frame(design: Design, point: Point) -> bool:
    """Whether the step passes one of MOST_FRAMES even marks in time."""
    state, spacing = point.carried.state, design.hours / MOST_FRAMES
    return bool(state.hours // spacing > state.hours_before // spacing)


def _position(design: Design, point: Point) -> str:
    hours = rounded(point.carried.state.hours, 3)
    return f"step {point.number}, at {hours} of {duration(design.hours)}"


def _outcome(
    design: Design, run: Simulation, graph: Graph, progress: Progress
) -> Outcome[job.Findings]:
    found = job.findings_of(design, run.point, run.curve.columns, changed=bool(run.step.changes))
    return Outcome(found=found, block=run.own, graph=graph, report=trial_report(found))
