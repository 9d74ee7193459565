"""Driving a run: start it, draw it, pause it, resume it with changes, and end it."""

import bisect
import time
from dataclasses import asdict, replace
from typing import Any

from crawling import options
from crawling.basics.declare import SMALLEST
from crawling.basics.errors import CrawlingError
from crawling.basics.text import listed, rounded
from crawling.charts.legends import relabel
from crawling.charts.runs import frame as frame
from crawling.charts.runs import new_graph as new_graph
from crawling.common.block import Block
from crawling.common.listing import choices_first, differences, snapshot
from crawling.graphs.graph import PHASE, Change, Curve, Graph, Step
from crawling.graphs.layout import DRAWABLE
from crawling.jobs.runs import checked_setup as _checked_setup
from crawling.jobs.runs import idle_inputs as idle_inputs
from crawling.options import OPTIONS, POPULATIONS, RANGES, Point, Setup
from crawling.reports.runs import summary
from crawling.shell.session import Session, Simulation


def start(session: Session, option: int, mode: str = "") -> None:
    """`mode` is ADD, REFINE or empty. A run that is refused changes nothing."""
    session.require_no_run("another RUN")
    graph = session.graph if mode else None
    if graph and graph.kind != f"option{option}":
        raise CrawlingError(
            f"the current graph is not one of option {option}; RUN {option} starts a new graph"
        )
    own = Block(session.block.inputs.copy())
    if mode == "REFINE":
        own = _inputs_to_refine(session, option)
    setup = _checked_setup(option, own)
    points = options.start(option, setup)
    first = next(points)

    step = Step(f"RUN {option}" + f" {mode}" * bool(graph), snapshot(own))
    graph = session.graph = graph or new_graph(option)
    graph.steps.append(step)
    graph.main_table = "CURVES"
    if option == 5:
        frame(graph, setup)
    if mode != "REFINE":
        y = OPTIONS[option].y
        if option < 5 and setup.curves.YVAR != "AUTO":
            y = options.column_of(setup.curves.YVAR)
        curve = Curve(len(graph.steps) - 1, OPTIONS[option].x, y, {name: [] for name in first.row})
        curve.style = "path" if graph.kind == PHASE else "line"
        graph.curves.append(curve)
    if warning := idle_inputs(own):
        session.console.warn(warning)
    if not session.scripts:
        session.suspended.clear()
    paced = option > 1 and session.console.interactive and not session.scripts
    populations = {name: session.block.inputs[name] for name in POPULATIONS}
    breaks, session.breaks = session.breaks, set()
    session.run = Simulation(
        option, points, first, own, populations, step, graph.curves[-1], breaks, paced
    )
    _advance(session, session.run, first)


def _inputs_to_refine(session: Session, option: int) -> Block:
    """The last curve's own inputs, over the current range: new points must lie on that curve."""
    graph = session.current_graph()
    if option == 5 or not graph.curves:
        raise CrawlingError("REFINE is for the curves of options 1 to 4")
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
        session.console.warn(f"REFINE keeps the curve's own {listed(sorted(unused)[:8])}")
    return own


def resume(session: Session) -> None:
    """Go on from the pause. If the changes are refused, the run stays paused."""
    run = session.run
    assert run
    changes = differences(run.at_pause.inputs, session.block.inputs)
    swept = ("TANO",) if run.option <= 2 else ("P",) if run.option <= 4 else ()
    for name in ("PACE", "YVAR", *swept):
        if changes.pop(name, None) is not None and name != "PACE":
            session.console.warn(f"changing {name} does not affect a curve that is under way")
    own = Block(run.own.inputs | asdict(run.point.live))
    own.update(changes)
    setup = _checked_setup(run.option, own) if changes else None
    if setup:
        row: dict[str, Any] = run.point.row
        place = row[run.curve.x], row[run.curve.y]
        if run.option == 5:
            place = setup.populations.TANO, setup.populations.P
            frame(session.current_graph(), setup)
        x, y = place
        y = y if y is not None and abs(y) < DRAWABLE else None
        run.step.changes.append(Change(run.point.number, choices_first(changes), x, y))
        if (warning := idle_inputs(own)) not in ("", idle_inputs(run.own)):
            session.console.warn(warning)
        run.own = own
    _advance(session, run, setup)


def cancel(session: Session) -> None:
    run = session.run
    assert run
    _end(session, run)
    session.show(session.current_graph())
    session.console.say(f"Cancelled after {run.position}. The graph keeps its points.")


def _advance(session: Session, run: Simulation, news: Point | Setup | None) -> None:
    """Compute until a pause or the end. `news` is the first point, or what to tell the run."""
    graph, attention = session.current_graph(), session.attention
    live = run.paced and session.console.at_terminal
    due = time.monotonic()
    try:
        if live:
            session.screen.prepare()
            relabel(graph)
        while True:
            run.point = news if isinstance(news, Point) else run.points.send(news)
            news, run.step.stopped_at = None, run.point.number
            _record(run)
            status = f"{run.position.capitalize()}. Ctrl-C interrupts."
            if live and session.block.inputs["PACE"] and not attention.asked:
                session.screen.live(_over_whole_range(graph, run), status)
                due = max(due + session.block.inputs["PACE"], time.monotonic())
                attention.sleep_until(due)
            elif time.monotonic() > due + 0.3:
                session.console.transient([status])
                due = time.monotonic()
            if not session.console.interactive:
                attention.check()
            if attention.asked or run.point.number in run.breaks:
                break
    except StopIteration:
        run.step.stopped_at = None
        _finish(session, run)
    except BaseException:
        _end(session, run)
        raise
    else:
        _pause(session, run)


def _over_whole_range(graph: Graph, run: Simulation) -> Graph:
    """So that the x axis stands still while a curve grows along it."""
    ends = [run.own.inputs[name] for name in OPTIONS[run.option].bounds]
    return replace(graph, box=[*ends, 0, SMALLEST]) if len(set(ends)) == 2 else graph


def _record(run: Simulation) -> None:
    columns, row = run.curve.columns, run.point.row
    xs: list[Any] = columns[run.curve.x]
    at = len(xs)
    if run.step.command.endswith("REFINE"):
        x: Any = row[run.curve.x]
        at = bisect.bisect_left(xs, x * (1 - 1e-12))
        if at < len(xs) and xs[at] <= x * (1 + 1e-12):
            return
    for name, cells in columns.items():
        cells.insert(at, row.get(name))


def _publish(session: Session, run: Simulation) -> None:
    """Put the results of the last point into the common block."""
    session.block.last_point = run.point.results
    for name, column in (("XPT", run.curve.x), ("YPT", run.curve.y)):
        cells = run.curve.columns[column]
        session.block.results[name] = tuple(float(cell or 0) for cell in cells)


def _pause(session: Session, run: Simulation) -> None:
    run.breaks.discard(run.point.number)
    _publish(session, run)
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
    session.block.inputs |= run.populations
    session.run = None
    session.console.clear()


def _finish(session: Session, run: Simulation) -> None:
    _end(session, run)
    session.show(session.current_graph())
    for sentence in summary(run, session.current_graph()):
        session.console.say(sentence)
    if run.breaks:
        session.console.warn(f"the run ended before BREAK {min(run.breaks)}")
