"""Everything that the program prints. Away from a terminal, standard output holds results only."""

import errno
import os
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TextIO

import click

from crawling.basics.text import printable
from crawling.basics.widths import clipped, wrapped
from crawling.shell.terminal import spelling

WIDEST_PROSE = 100  # columns; longer lines are hard to read
NARROWEST_PROSE = 10
PROMPT_LINES = 2  # with the status line
USUAL_TEXT = 4  # lines that a picture leaves for what follows it, where that is not known
LOWEST_PICTURE = 9  # lines

ERASE_TO_END_OF_LINE = "\x1b[K"
ERASE_TO_END_OF_SCREEN = "\x1b[J"


def is_dumb() -> bool:
    """Whether the terminal says that it obeys no escape codes."""
    return os.environ.get("TERM", "").lower() in ("dumb", "unknown")


def obeys_escape_codes(terminal: TextIO) -> bool:
    if is_dumb():
        return False
    if sys.platform == "win32":
        from crawling.shell.terminal.windows import turn_on_escape_codes

        return turn_on_escape_codes(terminal)  # each time, for an editor may turn them off
    return True


def _encoding_of(stream: TextIO) -> str:
    return getattr(stream, "encoding", None) or "utf-8"


@dataclass
class _Held:
    """A picture that waits for the text below it, so that the two can share one screen."""

    draw: Callable[[int], list[str]]  # in at most so many lines
    preview: list[str]
    below: list[tuple[TextIO, str]] = field(default_factory=list)

    @property
    def lines_below(self) -> int:
        return sum(text.count("\n") + 1 for _, text in self.below)


@dataclass
class Console:
    out: TextIO = field(default_factory=lambda: sys.stdout)
    err: TextIO = field(default_factory=lambda: sys.stderr)
    interactive: bool = False  # someone is typing at a prompt
    place: str = ""  # FILE:LINE, while a script is running
    _transient: int = 0  # lines on the screen that the next output replaces
    _held: _Held | None = None
    scrolled_off: bool = False  # the last picture had too much text below it to stay in view

    @property
    def at_terminal(self) -> bool:
        return self.out.isatty()

    @property
    def can_redraw(self) -> bool:
        return self.at_terminal and obeys_escape_codes(self.out)

    @property
    def colour(self) -> bool:
        return self.can_redraw and not os.environ.get("NO_COLOR")

    @property
    def size(self) -> os.terminal_size:
        return shutil.get_terminal_size()

    def can_show(self, text: str) -> bool:
        """Whether the output's encoding holds every character of `text`."""
        return spelling.can_encode(text, _encoding_of(self.out))

    def spelled(self, text: str) -> str:
        """`text` as it would be printed, with ASCII for any character that cannot be shown."""
        return spelling.spelled(text, _encoding_of(self.out))

    def placed(self, text: str) -> str:
        return f"{self.place}: {text}" if self.place else text

    def lines(self, *lines: str) -> None:
        """Results that are already laid out."""
        self._write(self.out, "\n".join(lines))

    def picture(self, draw: Callable[[int], list[str]]) -> None:
        """A graph as text, in as many lines as what is printed before `flush` leaves for it."""
        self.flush()
        usual = draw(self.size.lines - PROMPT_LINES - USUAL_TEXT)
        if self.can_redraw:
            self._held = _Held(draw, preview=usual)
            self.transient([""])
        else:
            self.lines(*usual)

    def flush(self) -> None:
        """Print any picture that is waiting, and the text below it."""
        held, self._held = self._held, None
        if held:
            room = self.size.lines - PROMPT_LINES - held.lines_below
            # Where the text alone fills the screen, the picture is there to be scrolled back to.
            self.scrolled_off = room < LOWEST_PICTURE
            self.lines(*(held.preview if self.scrolled_off else held.draw(room)))
            for stream, text in held.below:
                self._write(stream, text)

    def say(self, text: str) -> None:
        """A result in prose."""
        if text:
            self._write(self.out, self._wrapped(text) if self.at_terminal else printable(text))

    def chat(self, text: str) -> None:
        """Menus and hints, which only a person at the prompt needs."""
        if self.interactive and text:
            wrapped = "\n".join(map(self._wrapped, text.split("\n")))
            self._write(self.out if self.at_terminal else self.err, wrapped)

    def aside(self, text: str) -> None:
        """News that is no result, and no complaint."""
        self._complain(self.placed(text), None)

    def warn(self, text: str) -> None:
        self._complain(self.placed(f"warning: {text}"), "yellow")

    def error(self, text: str) -> None:
        self._complain(text, "red")

    def transient(self, lines: list[str]) -> None:
        """Show lines until the next output. A dumb terminal can only rewrite the last of them."""
        if not self.at_terminal:
            return
        if len(lines) > 1:
            self.flush()
        elif self._held:
            lines = [*self._held.preview, *lines]
        width = self.size.columns - 3  # room for the ^C that the terminal echoes
        height = max(self.size.lines - 1, 1)
        lines = [*lines[:-1], clipped(lines[-1], width)][-height:]
        if self.can_redraw:
            text = f"{ERASE_TO_END_OF_LINE}\n".join(lines) + ERASE_TO_END_OF_SCREEN
            _send(self.out, self._back_to_first_line() + text)
        else:
            lines = lines[-1:]
            _send(self.out, "\r" + lines[0].ljust(width))
        self._transient = len(lines)

    def clear(self) -> None:
        """Remove the transient lines."""
        if not self._transient:
            return
        if self._held:
            self.transient([""])
        elif self.can_redraw:
            _send(self.out, self._back_to_first_line() + ERASE_TO_END_OF_SCREEN)
        else:
            _send(self.out, "\r" + " " * (self.size.columns - 1) + "\r")
        self._transient = 0

    def leave_transient(self) -> None:
        """Something else has written to the terminal, so those lines cannot be gone back to."""
        self._transient = 0

    def _back_to_first_line(self) -> str:
        """The codes that move the cursor to the start of the transient lines."""
        lines_up = self._transient - 1
        return f"\r\x1b[{lines_up}A" if lines_up > 0 else "\r"

    def _wrapped(self, text: str) -> str:
        width = max(min(self.size.columns - 1, WIDEST_PROSE), NARROWEST_PROSE)
        return "\n".join(wrapped(self.spelled(printable(text)), width))

    def _complain(self, text: str, colour: str | None) -> None:
        text = self._wrapped(text) if self.err.isatty() else printable(text)
        if colour and self.colour and self.err.isatty() and obeys_escape_codes(self.err):
            text = click.style(text, colour)
        self._write(self.err, text)

    def _write(self, stream: TextIO, text: str) -> None:
        if not (self._held and stream.isatty()):
            self.clear()
            _send(stream, text + "\n")
            return
        self._held.below.append((stream, text))
        if self._held.lines_below > self.size.lines - PROMPT_LINES - LOWEST_PICTURE:
            self.flush()


class Muted(Console):
    """Prints nothing, but shows on another console how far long work has got."""

    def __init__(self, shown_on: Console) -> None:
        super().__init__(out=shown_on.out, err=shown_on.err)
        self._shown_on = shown_on

    def transient(self, lines: list[str]) -> None:
        self._shown_on.transient(lines)

    def clear(self) -> None:
        self._shown_on.clear()

    def aside(self, text: str) -> None:
        self._shown_on.aside(text)

    def _write(self, stream: TextIO, text: str) -> None:
        pass


def _send(stream: TextIO, text: str) -> None:
    """Print at once. However the system says that nobody is reading, raise BrokenPipeError."""
    try:
        stream.write(spelling.spelled(text, _encoding_of(stream)))
        stream.flush()
    except OSError as error:
        # Windows gives EINVAL for a closed pipe, and a terminal that has been closed gives EIO.
        if error.errno in (errno.EINVAL, errno.EIO):
            raise BrokenPipeError(errno.EPIPE, os.strerror(errno.EPIPE)) from error
        raise
