"""EDIT."""

import hashlib
import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from crawling.basics.errors import CrawlingError
from crawling.basics.files import read_bytes, read_lines, replace_file
from crawling.basics.text import exactly, unquote, without_comment
from crawling.common.listing import differences, set_lines
from crawling.shell.commands.registry import COMMANDS, arguments, command, split_command
from crawling.shell.commands.variables import assign
from crawling.shell.dialog.questions import Dialog, Question
from crawling.shell.session import Session

HEADER = "* Change any values, save, and leave the editor. All are applied, or none."


@command("EDIT [file]", "E", completes="file")
def edit(session: Session, text: str) -> None:
    """Open $VISUAL or $EDITOR, asking for the file only the first time.

    The default, -PAR, is the common block as SET lines, applied all or nothing when the editor
    ends. After an error the next EDIT opens your text again; empty the file to start afresh. Other
    files are only edited.
    """
    named = arguments("EDIT", text, 0, 1)
    typed = not session.scripts or session.scripts[-1].as_typed
    if named or session.edited or not typed:
        _edit(session, named[0] if named else session.edited or "-PAR")
        return

    def dialog() -> Dialog:
        prompt = "File to edit; -PAR holds all the inputs [-PAR]: "
        name = yield Question(lambda: prompt, lambda text: unquote(text) or "-PAR", lapses=True)
        _edit(session, name)

    session.dialogs.begin(dialog())


def _edit(session: Session, name: str) -> None:
    path = session.settings.path(name, writing=True)
    session.edited = name
    if path != session.settings.path("-PAR"):
        _run_editor(session, path)
        return
    # The fingerprint of the last text written or applied. Any other text is the user's own work.
    marker = path.with_name(".-PAR.applied")
    settled = marker.read_bytes() if marker.exists() else b""
    if path.exists() and read_bytes(path).strip() and settled not in (b"", _fingerprint(path)):
        session.console.warn(f"{path} holds text that was not applied, and opens as you left it")
    else:
        replace_file(path, "\n".join([HEADER, *set_lines(session.block), ""]).encode())
        replace_file(marker, _fingerprint(path))
    _run_editor(session, path)
    _apply(session, path)
    replace_file(marker, _fingerprint(path))


def _fingerprint(path: Path) -> bytes:
    return hashlib.sha256(read_bytes(path)).hexdigest().encode()


def _apply(session: Session, path: Path) -> None:
    block, warnings = session.block.copy(), []
    for number, line in enumerate(read_lines(path), 1):
        name, rest = split_command(without_comment(line))
        try:
            if name and COMMANDS.get(name) is not COMMANDS["SET"]:
                raise CrawlingError("only SET lines and comments belong here")
            warnings += assign(block, rest, session.run is not None, from_file=True) if name else []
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


def _run_editor(session: Session, path: Path) -> None:
    editor = os.environ.get("VISUAL", "").strip() or os.environ.get("EDITOR", "").strip()
    editor = editor or next(filter(shutil.which, ("nano", "vi", "notepad")), "")
    if editor == "vi":
        session.console.chat("In vi, i starts typing; Esc, then :wq and Enter, saves and leaves.")
    if not editor:
        raise CrawlingError("no editor was found; name one in the environment variable EDITOR")
    try:
        parts = [editor] if shutil.which(editor) else shlex.split(editor, posix=os.name != "nt")
        program, *options = (part.strip('"') if os.name == "nt" else part for part in parts)
        # An editor must not swallow the rest of a piped script.
        stdin = None if sys.stdin and sys.stdin.isatty() else subprocess.DEVNULL
        with _terminal_kept():
            status = subprocess.call(
                [shutil.which(program) or program, *options, path.absolute()], stdin=stdin
            )
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise CrawlingError(f"cannot start the editor {editor}: {reason}") from error
    session.attention.asked = False  # a Ctrl-C in the editor was meant for the editor
    if status:
        raise CrawlingError(
            f"the editor ended with status {status}; {path} is kept, but not applied"
        )


@contextmanager
def _terminal_kept() -> Iterator[None]:
    """An editor that is killed leaves the terminal in its own raw mode."""
    if sys.platform == "win32" or not (sys.stdin and sys.stdin.isatty()):
        yield
        return
    import termios

    modes = termios.tcgetattr(sys.stdin)
    try:
        yield
    finally:
        termios.tcsetattr(sys.stdin, termios.TCSANOW, modes)
