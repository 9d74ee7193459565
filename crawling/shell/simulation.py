"""Driving a run: start it, draw it, pause it, resume it with changes, and end it."""

import time
from collections.abc import Sequence
from dataclasses import asdict, replace

from crawling.basics.declare import SMALLEST, Scalar
from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.progress import watched_by
from crawling.basics.text import listed, rounded
from crawling.common.block import Block
from crawling.common.listing import differences, name_in
from crawling.common.variables import TASTES
from crawling.graphs import kinds
from crawling.graphs.graph import Graph
from crawling.graphs.traces import FRAME
from crawling.options import POPULATIONS
from crawling.shell.session import Session
from crawling.shell.terminal.progress_bar import ProgressBar, time_left
from crawling.tasks.cautions import idle_inputs
from crawling.tasks.legends import relabel
from crawling.tasks.plan import Plan, Simulation, begin, change, with_last_point
from crawling.tasks.runs.extension import reopened
from crawling.tasks.runs.task import inputs_to_refine, option_plan, refinement_plan
from crawling.tasks.runs.tries import Try, family, tries_of

STATUS_EVERY = 0.3  # seconds between the status lines of a run that is not drawn live
MOST_NAMED = 8  # variables in one warning


def start_option(
    session: Session, option: int, mode: str = "", given: Sequence[tuple[str, str]] = ()
) -> None:
    """`mode` is ADD, REFINE or empty, and `given` has any inputs for this run alone."""
    session.require_no_run("another RUN")
    if mode and session.graph and session.graph.kind != kinds.OF_OPTION[option]:
        raise CrawlingError(
            f"the current graph is not one of option {option}; RUN {option} starts a new graph"
        )
    tries = tries_of(session.block, list(given))
    if len(tries) > 1:
        _run_family(session, option_plan(option), mode, tries)
    elif mode == "REFINE":
        _refine(session, option, tries[0])
    else:
        start(session, option_plan(option), mode, tries[0])
    session.last_run = " ".join([str(option), mode, *map("=".join, given)])


def _run_family(session: Session, plan: Plan, mode: str, tries: list[Try]) -> None:
    if mode == "REFINE":
        raise CrawlingError("REFINE adds points to one curve, and takes no family")
    if session.breaks:
        raise CrawlingError("a family of runs cannot pause; CANCEL drops the BREAK")
    onto = session.graph if mode else None
    with session.working(plan.command) as progress:
        outcome = family(plan, session.block, tries, onto, progress, view=session.view)
    session.deliver(outcome)


def _refine(session: Session, option: int, wanted: Try) -> None:
    own = inputs_to_refine(option, wanted.block, session.current_graph())
    if unused := differences(own.inputs, wanted.block.inputs).keys() - set(TASTES):
        session.console.warn(f"REFINE keeps the curve's own {listed(sorted(unused)[:MOST_NAMED])}")
    start(session, refinement_plan(option), "REFINE", replace(wanted, block=own))


def start(session: Session, plan: Plan, mode: str = "", tried: Try | None = None) -> None:
    """Begin a run on the inputs that are `tried`, or else on those of the common block.

    With a `mode`, such as ADD, it goes on the current graph, which the caller has checked to be of
    the plan's kind. A run that is refused changes nothing.
    """
    tried = tried or Try(block=session.block.copy())
    own = tried.block
    with session.working(plan.command):
        run, graph = begin(plan, own, session.graph, mode)
    session.graph = graph
    if plan.kind == kinds.PHASE:
        graph.view = graph.view or session.view
    for warning in filter(None, [*tried.warnings, idle_inputs(own)]):
        session.console.warn(warning)
    _drive(session, run, borrowing=tried.names, resuming=False)


def extend(session: Session, longer: float, given: Sequence[tuple[str, str]]) -> None:
    """Carry the current graph's last trajectory on, with any `given` inputs from here."""
    session.require_no_run("EXTEND")
    with session.working("EXTEND"):
        run, graph = reopened(session.current_graph(), longer)
    tried, *others = tries_of(_at_the_pause(run), list(given))
    if others:
        raise CrawlingError("EXTEND carries on one trajectory, and takes no family")
    if fixed := [name for name in tried.names if name in run.plan.unchangeable]:
        raise CrawlingError(f"{listed(fixed)} cannot change within a trajectory")
    if changes := differences(_at_the_pause(run).inputs, tried.block.inputs):
        _apply(session, run, changes)
    own = {name_in(label) for label in differences(session.block.inputs, run.own.inputs)}
    own -= set(TASTES)
    kept = sorted(own - {*tried.names, *POPULATIONS, *FRAME})[:MOST_NAMED]
    if kept:
        session.console.warn(
            f"EXTEND keeps the trajectory's own {listed(kept)}; give name=value to change one"
        )
    for warning in tried.warnings:
        session.console.warn(warning)
    session.graph = graph
    _drive(session, run, borrowing=list(own), resuming=True)


def _at_the_pause(run: Simulation) -> Block:
    return Block(inputs=run.own.inputs | asdict(run.point.live))


def _drive(session: Session, run: Simulation, *, borrowing: Sequence[str], resuming: bool) -> None:
    """Make it the session's run. A pause shows its own values of the inputs that it borrows."""
    if not session.scripts:
        session.suspended.clear()
    run.borrowed = {name: session.block.inputs[name] for name in (*POPULATIONS, *borrowing)}
    run.paced = run.plan.paced and session.console.interactive and not session.scripts
    run.breaks, session.breaks = session.breaks, set()
    session.run = run
    _advance(session, run, resuming=resuming)


def resume(session: Session) -> None:
    """Go on from the pause. If the changes are refused, the run stays paused."""
    run = session.run
    assert run
    changes = differences(run.at_pause.inputs, session.block.inputs)
    changes = {label: changes[label] for label in changes if label not in TASTES}
    for name in run.plan.unchangeable:
        if changes.pop(name, None) is not None:
            session.console.warn(f"changing {name} does not affect a curve that is under way")
    before = replace(run)
    if changes:
        _apply(session, run, changes)
    _advance(session, run, resuming=True)
    if changes and session.run and run.point.number == before.point.number:
        # Ctrl-C came before the changes had had any effect, so they wait for the next CONTINUE.
        run.step.changes.pop()
        session.run = before


def _apply(session: Session, run: Simulation, changes: dict[str, Scalar]) -> None:
    idle_before = idle_inputs(run.own)
    change(run, changes)
    if (warning := idle_inputs(run.own)) not in ("", idle_before):
        session.console.warn(warning)


def cancel(session: Session) -> None:
    run = session.run
    assert run
    _end(session, run)
    session.show(session.current_graph())
    session.console.say(f"Cancelled after {run.position}. The graph keeps its points.")


def _advance(session: Session, run: Simulation, *, resuming: bool) -> None:
    """Compute until a pause or the end."""
    try:
        finished = _compute(session, run, resuming=resuming)
    except BaseException:
        _end(session, run)
        raise
    if finished:
        _finish(session, run)
    else:
        _pause(session, run)


def _compute(session: Session, run: Simulation, *, resuming: bool) -> bool:
    """Add points to the curve. Returns whether the run got to its end."""
    attention, graph = session.attention, session.current_graph()
    live = run.paced and session.console.at_terminal
    due = time.monotonic()
    if live:
        session.screen.prepare()
        relabel(graph)
    bar, first = ProgressBar(session.console, run.plan.command), run.plan.share_done(run.point)
    point_is_new = not resuming
    while True:
        if point_is_new:
            run.plan.record(run.curve, run.point)
            run.step.stopped_at = run.point.number
            if first < 1:
                bar.note((run.plan.share_done(run.point) - first) / (1 - first))
            due = _show_progress(session, run, bar, live=live, due=due)
            if not session.console.interactive:
                attention.check()  # with no one at a prompt, Ctrl-C ends the program
            if attention.asked or run.point.number in run.breaks:
                return False
        try:
            with watched_by(attention.check):
                point = run.plan.next_point(run.setup, run.point)
        except InterruptError:
            if session.console.interactive:
                return False  # and the unfinished point is computed afresh after the pause
            raise
        if point is None:
            return True
        run.point, point_is_new = point, True


def _show_progress(
    session: Session, run: Simulation, bar: ProgressBar, *, live: bool, due: float
) -> float:
    """Draw a frame and wait for PACE, or now and then print the position. Returns the new `due`."""
    if not session.console.at_terminal:
        bar.refresh()  # which tells of a long wait
        return due
    seconds = bar.seconds_left
    left = "" if seconds is None else f", {time_left(seconds)}"
    status = f"{run.position.capitalize()}{left}. Ctrl-C interrupts."
    pace = session.block.inputs["PACE"]
    if live and pace and not (session.attention.asked or session.screen.clicks):
        if run.plan.is_frame(run.point):
            session.screen.live(_live_graph(session, run), status)
            due = max(due + pace, time.monotonic())
            session.attention.sleep_until(due)
    elif time.monotonic() > due + STATUS_EVERY:
        session.console.transient([status])
        due = time.monotonic()
    return due


def _live_graph(session: Session, run: Simulation) -> Graph:
    """The graph so far, with an x axis that stands still while a curve grows along it."""
    graph = session.current_graph()
    run.plan.redraw(graph, run.curve, run.setup)
    if run.plan.x_range:
        low, high = run.plan.x_range(run.setup)
        if low < high:
            return replace(graph, box=[low, high, 0, SMALLEST])
    return graph


def _publish(session: Session, run: Simulation) -> None:
    """Bring the graph and the results in the common block up to the last point."""
    run.plan.redraw(session.current_graph(), run.curve, run.setup)
    session.block = with_last_point(session.block, run)


def _pause(session: Session, run: Simulation) -> None:
    run.breaks.discard(run.point.number)
    _publish(session, run)
    session.block.inputs |= {name: run.own.inputs[name] for name in run.borrowed}
    session.block.inputs |= asdict(run.point.live)
    run.at_pause = session.block.copy()
    if run.paced:
        session.screen.show(session.current_graph(), finished=False)
    row = run.point.row
    where = [f"{name} = {rounded(row[name] or 0)}" for name in (run.curve.x, run.curve.y)]
    session.console.say(f"Paused after {run.position}: {', '.join(where)}.")
    if run.paced or session.attention.asked:
        session.console.chat("DISPLAY and SET as you like. CONTINUE resumes; CANCEL abandons.")


def _end(session: Session, run: Simulation) -> None:
    _publish(session, run)
    session.block.inputs |= run.borrowed
    session.run = None
    session.console.clear()


def _finish(session: Session, run: Simulation) -> None:
    run.step.stopped_at = None
    _end(session, run)
    graph = session.current_graph()
    session.show(graph)
    if not session.judges:
        return
    try:
        with session.working(run.plan.command) as progress:
            outcome = run.plan.outcome(run, graph, progress)
    except InterruptError:
        raise InterruptError("the run is complete, but its summary was interrupted") from None
    session.report(outcome)
    if run.breaks:
        session.console.warn(f"the run ended before BREAK {min(run.breaks)}")
