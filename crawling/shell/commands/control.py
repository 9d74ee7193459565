"""RUN, and the commands that pause, resume and end things."""

from crawling.basics.errors import CrawlingError, StopError, quoted
from crawling.basics.text import first_word, number, whole_number
from crawling.options import OPTIONS
from crawling.shell import simulation
from crawling.shell.commands.pause import resumes_script
from crawling.shell.commands.registry import (
    COMMANDS,
    PROGRAMS,
    Purpose,
    arguments,
    command,
    split_values,
)
from crawling.shell.dialog.menu import MENU
from crawling.shell.session import Session

MODES = {"ADD": "on the current graph", "REFINE": "more points on the last curve"}
LATEST_BREAK = 1_000_000


@command(
    "RUN [n] [ADD|REFINE] [name=value]...",
    purpose=Purpose.SIMULATE,
    completes="variable",
    keywords={str(option): each.title for option, each in OPTIONS.items()} | MODES,
)
def run(session: Session, text: str) -> None:
    """Run option n from the common block, asking nothing.

    1 is A against prey density, 2 is ANHA against prey density, 3 is ANHA against predator density,
    4 is PROG against predator density, and 5 is a trajectory in phase space. YVAR puts any other
    result on the y axis of options 1 to 4.

    ADD puts another curve or trajectory on the current graph. REFINE adds points to the last curve,
    from that curve's own inputs, over the current range.

    A value that is given holds for this run alone, as in RUN 5 AK=0.5. Several draw a family of
    curves, as in RUN 1 W=0.02,0.04. A bare RUN repeats the last one, on the present inputs.

    The calls of 1973 work too: RUN CRAWLING, RUN WEBB:EDPLOT, and $RUN *PLOTQ PAR=file.
    """
    program, rest = first_word(text)
    if program in PROGRAMS:
        PROGRAMS[program](session, rest)
        return
    if not text and not session.last_run:
        raise CrawlingError("there is no run to repeat; RUN takes an option from 1 to 5")
    rest, given = split_values(text or session.last_run)
    words = [word.upper() for word in arguments("RUN", rest, 0, 2)]
    if not words or words[0] in MODES:  # the option is that of the last run
        words.insert(0, first_word(session.last_run)[0])
    if not words[0] or len(words) > 2:
        raise CrawlingError(f"usage: {COMMANDS['RUN'].usage}")
    option, mode = words[0], "".join(words[1:])
    if option not in map(str, OPTIONS):
        raise CrawlingError(f"RUN takes an option from 1 to 5, not {quoted(option)}")
    if mode not in ("", *MODES):
        raise CrawlingError(
            f"RUN {option} takes ADD or REFINE, not {quoted(mode)}; give values as AK=0.5 or AK=1,2"
        )
    simulation.start_option(session, int(option), mode, given)
    session.dialogs.abandon()


@command("EXTEND n [name=value]...", purpose=Purpose.SIMULATE, completes="variable")
def extend(session: Session, text: str) -> None:
    """Carry the last trajectory on for n more generations or days.

    It goes on with its own inputs, whatever has been SET since. A value that is given, as in
    EXTEND 50 SPR=0.004, holds from here on, and the graph marks the change.
    """
    rest, given = split_values(text)
    simulation.extend(session, number(arguments("EXTEND", rest, 1, 1)[0]), given)
    session.dialogs.abandon()


@command("BREAK n", purpose=Purpose.PAUSE)
def break_at(session: Session, text: str) -> None:
    """Make the next run pause after point, generation or day n.

    It may be repeated, and at a pause it applies to the paused run. Points count from 1, and
    generations and days from 0.
    """
    at = whole_number(arguments("BREAK", text, 1, 1)[0], "BREAK", 0, LATEST_BREAK)
    if session.run and at <= session.run.point.number:
        raise CrawlingError(f"the paused run is already at {session.run.position}")
    breaks = session.run.breaks if session.run else session.breaks
    breaks.add(at)


@command("CONTINUE", "C", purpose=Purpose.PAUSE)
def continue_run(session: Session, text: str) -> None:
    """Leave command mode, and start or resume the simulation.

    A paused run goes on from the very point where it stopped, with the changed values, and the
    graph marks the change. A script that PAUSE or Ctrl-C stopped goes on too.
    """
    arguments("CONTINUE", text, 0, 0)
    question = session.dialogs.question
    if question and question.proceed:
        session.dialogs.answer(question.proceed())
    elif resumes_script(session):
        return
    elif session.run:
        simulation.resume(session)
    elif not session.suspended:
        hint = "choose from the menu" if question else "RUN n starts a run, and MENU the dialog"
        raise CrawlingError(f"nothing is waiting to continue; {hint}")
    session.scripts = [*session.suspended, *session.scripts]
    session.suspended = []


@command("CANCEL", purpose=Purpose.PAUSE)
def cancel(session: Session, text: str) -> None:
    """Abandon the paused run, and keep its points.

    With no run paused, it drops the dialog, an interrupted script, and any BREAK that is waiting.
    """
    arguments("CANCEL", text, 0, 0)
    if session.run:
        simulation.cancel(session)
    elif session.suspended or session.breaks or session.dialogs.question:
        session.dialogs.abandon()
    elif session.paused_script:
        session.paused_script = None
    else:
        raise CrawlingError("no run is paused, so there is nothing to cancel")
    session.suspended.clear()
    session.breaks.clear()


@command("MORE", purpose=Purpose.PROGRAM)
def more(session: Session, text: str) -> None:
    """Print the rest of the last report.

    At a terminal a command prints only its answer and its cautions, unless DETAIL is FULL. A pipe
    gets the whole report, and so does a script, unless you SET DETAIL = BRIEF.
    """
    arguments("MORE", text, 0, 0)
    if session.untold:
        session.tell(session.untold)
    else:
        session.console.chat("There is no more to tell.")


@command("MENU", purpose=Purpose.PROGRAM)
def menu(session: Session, text: str) -> None:
    """Return to the five options."""
    arguments("MENU", text, 0, 0)
    session.require_no_run("MENU")
    session.dialogs.abandon()
    session.at_menu = True
    session.console.chat(MENU)


PROGRAMS["CRAWLING"] = lambda session, text: menu(session, text.removesuffix("."))


@command("STOP", "QUIT", "EXIT", purpose=Purpose.PROGRAM)
def stop(session: Session, text: str) -> None:
    """End the program, and say where stored graphs are. Ctrl-D does the same.

    At a terminal, a current graph that was not stored goes into the archive -LAST, in place of the
    one before.
    """
    arguments("STOP", text, 0, 0)
    raise StopError
