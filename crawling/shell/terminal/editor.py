"""Lending the terminal to the user's own editor."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import click

from crawling.basics.errors import CrawlingError, InterruptError
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console

LOOK_EVERY = 0.1  # seconds
TIME_TO_END = 1
VI_HINT = "In vi, i starts typing. Esc, then :wq and Enter, saves and leaves."
USUAL_EDITORS = ("nano", "vi", "notepad")  # the first that is installed serves if none is named


def run_editor(
    path: Path, console: Console, attention: Attention, *, has_hint: bool = False
) -> None:
    """Open a file in the editor, and wait until that ends. The file may hold `editor_hint`."""
    editor = _chosen_editor()
    console.flush()
    if editor == "vi" and not (has_hint or _named_editor()):  # the user may never have met it
        console.chat(VI_HINT)
        if console.interactive:
            with attention.idle():
                click.pause("Press any key to open the file.")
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


def editor_hint() -> str:
    """How to leave the editor, if it does not say so itself. It hides whatever was printed."""
    with suppress(CrawlingError):
        if re.match(r"(\S*[/\\])?(vi|vim|nvim)\b", _chosen_editor()):
            return VI_HINT
    return ""


def _named_editor() -> str:
    return os.environ.get("VISUAL", "").strip() or os.environ.get("EDITOR", "").strip()


def _chosen_editor() -> str:
    if named := _named_editor():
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
