"""TUNE."""

import sys
from dataclasses import replace

from crawling.archive.script import script
from crawling.basics.declare import Scalar
from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.text import listed
from crawling.common.block import Block
from crawling.common.listing import differences
from crawling.common.subscripts import split_references
from crawling.common.variables import TASTES
from crawling.shell.commands.registry import Purpose, command
from crawling.shell.rehearsal import Rehearsal
from crawling.shell.session import Session
from crawling.shell.tuning import Tuner
from crawling.tasks.tune.chart import Subject, subject_of
from crawling.tasks.tune.knobs import knobs_for


@command("TUNE [name...]", purpose=Purpose.SIMULATE, completes="variable")
def tune(session: Session, text: str) -> None:
    """Turn inputs with the arrow keys, while the last run follows.

    Left and right nudge an input, by more with Shift, and up and down choose among the inputs. The
    window has a slider for each. With no names, it offers those that matter most to the graph.

    The first curve stays behind, pale. Isoclines and equilibria follow too, and BOUNDARY and
    ATTRACTOR wait until the end. Enter keeps the result, and Esc puts everything back.

    Example: TUNE SA TH
    """
    if not _has_keyboard_and_screen(session):
        raise CrawlingError("TUNE needs a terminal that can redraw; RUN 1 SA=1,2,4 draws a family")
    session.require_no_run("TUNE")
    tuner = tuner_for(session, text)

    from crawling.shell.terminal.tuning_panel import TuningPanel

    try:
        is_kept = TuningPanel(tuner, session.screen, session.console, session.attention).run()
        if is_kept and (tuner.changes or tuner.subject.graph is not session.graph):
            keep(session, tuner)
            return
    except CrawlingError:
        _put_back(session)
        raise
    _put_back(session)
    session.console.say("Nothing has changed.")


def tuner_for(session: Session, names: str) -> Tuner:
    subject = subject_of(session.current_graph(), session.block)
    since = _set_since_the_run(session, subject)
    inputs = Block.of(subject.step.inputs | since)
    knobs = knobs_for(split_references(names), inputs, subject.graph.kind)
    return Tuner(session, subject, knobs, since)


def _has_keyboard_and_screen(session: Session) -> bool:
    return session.console.can_redraw and sys.stdin is not None and sys.stdin.isatty()


def _set_since_the_run(session: Session, subject: Subject) -> dict[str, Scalar]:
    """A run may have had inputs of its own, or have been replayed, so the block alone won't do."""
    after_the_run = session.block
    for edit in reversed(session.history.done):
        if not any(step is subject.step for step in edit.state.graph_fields.get("steps", [])):
            break
        after_the_run = edit.state.block
    changes = differences(after_the_run.inputs, session.block.inputs)
    return {label: value for label, value in changes.items() if label not in TASTES}


def _put_back(session: Session) -> None:
    session.screen.show(session.current_graph(), finished=False)


def keep(session: Session, tuner: Tuner) -> None:
    """Compute the whole graph as its companion would, so that the two cannot differ."""
    rehearsal, subject = Rehearsal(session), tuner.subject
    rehearsal.judged_step, rehearsal.view = subject.run[-1], subject.graph.view or session.view
    tuned = replace(subject.graph, steps=subject.steps_with(tuner.changes))
    try:
        rehearsal.obey(script(tuned), keeps_fit=True)
    except InterruptError:
        raise InterruptError("TUNE was interrupted; nothing has changed") from None
    except CrawlingError as error:
        raise CrawlingError(f"{error}; nothing has changed") from None
    block = replace(session.block.copy(), results=rehearsal.block.results)
    block.last_point = rehearsal.block.last_point
    block.update(tuner.turned)
    session.block = block
    session.show(replace(rehearsal.current_graph(), title=tuned.title))
    if turned := [knob.setting for knob in tuner.knobs if knob.label in tuner.turned]:
        session.console.say(f"Now {listed(turned)}.")
    if rehearsal.outcome:
        session.report(rehearsal.outcome)
