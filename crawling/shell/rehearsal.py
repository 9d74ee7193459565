"""Commands obeyed in a silent copy of the session, which is then adopted whole, or dropped."""

from collections.abc import Iterable
from dataclasses import replace

from crawling.basics.errors import CrawlingError
from crawling.shell.commands.registry import COMMANDS, split_command
from crawling.shell.session import Session
from crawling.shell.terminal.console import Muted


def rehearsed(session: Session, lines: Iterable[str]) -> Session:
    """A copy of the session after these lines, which `archive/script.py` has written."""
    settings = replace(session.settings, display="none")
    rehearsal = Session(settings, Muted(session.console), session.attention)
    rehearsal.block, rehearsal.view = session.block.copy(), session.view
    for line in lines:
        session.attention.check()
        name, rest = split_command(line)
        if name not in COMMANDS:
            raise CrawlingError(f"this version has no command {name}")
        COMMANDS[name].obey(rehearsal, rest)
    if rehearsal.run or rehearsal.dialogs.question:
        raise CrawlingError("its commands do not come to an end")
    return rehearsal


def adopt(session: Session, rehearsal: Session) -> None:
    """Take over its common block and its graph. How fast runs are drawn stays the user's choice."""
    rehearsal.block.inputs["PACE"] = session.block.inputs["PACE"]
    session.block = rehearsal.block
    session.trial_files |= rehearsal.trial_files
    session.show(rehearsal.current_graph())
