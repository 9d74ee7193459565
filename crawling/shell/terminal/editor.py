"""Lending the terminal to the user's own editor."""

import os
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from crawling.basics.errors import CrawlingError, InterruptError
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console

LOOK_EVERY = 0.1  # seconds
TIME_TO_END = 1
USUAL_EDITORS = ("nano", "vi", "notepad")  # the first that is installed serves if none is named


def run_editor(path: Path, console: Console, attention: Attention) -> None:
    """Open a file in the editor, and wait until that ends."""
    editor = _chosen_editor()
    if editor == "vi":
        console.chat("In vi, i starts typing; Esc, then :wq and Enter, saves and leaves.")
    # An editor must not swallow the rest of a piped script.
    stdin = None if _has_keyboard() else subprocess.DEVNULL
    try:
        with _terminal_modes_kept():
            process = subprocess.Popen([*_command_line(editor), path.absolute()], stdin=stdin)
            status = _wait_for(process, attention)
    except (OSError, ValueError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise CrawlingError(f"cannot start the editor {editor}: {reason}") from error
    attention.dismiss()  # a Ctrl-C in the editor was meant for the editor
    if status:
        raise CrawlingError(
            f"the editor ended with status {status}; {path} is kept, but not applied"
        )


def _wait_for(process: "subprocess.Popen[bytes]", attention: Attention) -> int:
    """The editor's exit status. If we are told to end, so is it, and it can rescue its text."""
    while not attention.ending:
        with suppress(subprocess.TimeoutExpired):
            return process.wait(LOOK_EVERY)
    process.terminate()
    with suppress(subprocess.TimeoutExpired):
        process.wait(TIME_TO_END)
    raise InterruptError("the editor was told to end, and nothing was applied")


def _chosen_editor() -> str:
    for variable in ("VISUAL", "EDITOR"):
        if named := os.environ.get(variable, "").strip():
            return named
    for editor in USUAL_EDITORS:
        if shutil.which(editor):
            return editor
    raise CrawlingError("no editor was found; name one in the environment variable EDITOR")


def _command_line(editor: str) -> list[str]:
    """The program and its options. `editor` may also be just a path with spaces in it."""
    if shutil.which(editor):
        words = [editor]
    elif os.name == "nt":  # where a backslash is part of a path, and escapes nothing
        words = [word.strip('"') for word in shlex.split(editor, posix=False)]
    else:
        words = shlex.split(editor)
    program, *options = words
    return [shutil.which(program) or program, *options]


def _has_keyboard() -> bool:
    return sys.stdin is not None and sys.stdin.isatty()


@contextmanager
def _terminal_modes_kept() -> Iterator[None]:
    """An editor that is killed leaves the terminal in its own raw mode."""
    if sys.platform == "win32" or not _has_keyboard():
        yield
        return
    import termios

    modes = termios.tcgetattr(sys.stdin)
    try:
        yield
    finally:
        with suppress(termios.error):  # the terminal may have been closed
            termios.tcsetattr(sys.stdin, termios.TCSANOW, modes)
