"""EDIT."""

import hashlib
from pathlib import Path

from crawling.basics.errors import CrawlingError
from crawling.basics.files import read_bytes, read_lines, replace_file
from crawling.basics.text import exactly, unquote, without_comment
from crawling.common.listing import differences, set_lines
from crawling.shell.commands.registry import COMMANDS, Purpose, arguments, command, split_command
from crawling.shell.commands.variables import assign
from crawling.shell.dialog.questions import Dialog, Question
from crawling.shell.session import Session
from crawling.shell.terminal.editor import editor_hint, run_editor

HEADER = "* Change any values, save, and leave the editor. All are applied, or none."


@command("EDIT [file]", "E", purpose=Purpose.INPUTS, completes="file")
def edit(session: Session, text: str) -> None:
    """Open $VISUAL or $EDITOR, asking for the file only the first time.

    The default, -PAR, is the common block as SET lines, applied all or nothing when the editor
    ends. After an error the next EDIT opens your text again; empty the file to start afresh. Other
    files are only edited.
    """
    named = arguments("EDIT", text, 0, 1)
    typed = not session.scripts or session.scripts[-1].as_typed
    if named:
        _edit(session, named[0])
    elif session.edited or not typed:
        _edit(session, session.edited or "-PAR")
    else:
        session.dialogs.begin(_ask_for_file(session))


def _ask_for_file(session: Session) -> Dialog:
    name = yield Question(
        prompt=lambda: "File to edit; -PAR holds all the inputs [-PAR]: ",
        accept=lambda text: unquote(text) or "-PAR",
        lapses=True,
    )
    _edit(session, name)


def _edit(session: Session, name: str) -> None:
    path = session.settings.path(name, writing=True)
    session.edited = name
    if path == session.settings.path("-PAR"):
        _edit_inputs(session, path)
    else:
        run_editor(path, session.console, session.attention)


def _edit_inputs(session: Session, path: Path) -> None:
    # The fingerprint of the last text written or applied. Any other text is the user's own work.
    marker = path.with_name(".-PAR.applied")
    settled = marker.read_bytes() if marker.exists() else b""
    has_text = path.exists() and read_bytes(path).strip()
    if has_text and settled and settled != _fingerprint(path):
        has_hint = editor_hint().encode() in read_bytes(path)
        session.console.warn(f"{path} holds text that was not applied, and opens as you left it")
    else:
        has_hint, hint = True, [f"* {editor_hint()}"] if editor_hint() else []
        replace_file(path, "\n".join([HEADER, *hint, *set_lines(session.block), ""]).encode())
        replace_file(marker, _fingerprint(path))
    run_editor(path, session.console, session.attention, has_hint=has_hint)
    _apply(session, path)
    replace_file(marker, _fingerprint(path))


def _fingerprint(path: Path) -> bytes:
    return hashlib.sha256(read_bytes(path)).hexdigest().encode()


def _apply(session: Session, path: Path) -> None:
    """Obey all the SET lines of a file, or none."""
    block = session.block.copy()
    warnings = []
    for number, line in enumerate(read_lines(path), 1):
        name, rest = split_command(without_comment(line))
        if not name:
            continue
        try:
            if COMMANDS.get(name) is not COMMANDS["SET"]:
                raise CrawlingError("only SET lines and comments belong here")
            warnings += assign(block, rest, paused=session.run is not None, from_file=True)
        except CrawlingError as error:
            raise CrawlingError(
                f"{path}:{number}: {error}; nothing was applied, and EDIT opens your text again"
            ) from None
    changes = differences(session.block.inputs, block.inputs)
    session.block = block
    for warning in warnings:
        session.console.warn(warning)
    applied = ", ".join(f"{name} = {exactly(value)}" for name, value in changes.items())
    session.console.say(f"Applied: {applied}" if changes else "Nothing was changed.")
