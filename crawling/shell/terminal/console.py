"""Everything that the program prints. Away from a terminal, standard output holds results only."""

import os
import shutil
import sys
import textwrap
from dataclasses import dataclass, field
from typing import TextIO

import click

from crawling.basics.text import printable


def is_dumb() -> bool:
    return os.environ.get("TERM", "").lower() in ("dumb", "unknown")


@dataclass
class Console:
    out: TextIO = field(default_factory=lambda: sys.stdout)
    err: TextIO = field(default_factory=lambda: sys.stderr)
    interactive: bool = False  # someone is typing at a prompt
    place: str = ""  # FILE:LINE, while a script is running
    _transient: int = 0  # lines on the screen that the next output replaces

    @property
    def at_terminal(self) -> bool:
        return self.out.isatty()

    @property
    def can_redraw(self) -> bool:
        return self.at_terminal and not is_dumb()

    @property
    def colour(self) -> bool:
        return self.can_redraw and not os.environ.get("NO_COLOR")

    @property
    def size(self) -> os.terminal_size:
        return shutil.get_terminal_size()

    def placed(self, text: str) -> str:
        return f"{self.place}: {text}" if self.place else text

    def lines(self, *lines: str) -> None:
        """Results that are already laid out."""
        self._write(self.out, "\n".join(lines))

    def say(self, text: str) -> None:
        """A result in prose."""
        if text:
            self._write(self.out, self._wrapped(text) if self.at_terminal else printable(text))

    def chat(self, text: str) -> None:
        """Menus and hints, which only a person at the prompt needs."""
        if self.interactive and text:
            wrapped = "\n".join(map(self._wrapped, text.split("\n")))
            self._write(self.out if self.at_terminal else self.err, wrapped)

    def warn(self, text: str) -> None:
        self._complain(self.placed(f"warning: {text}"), "yellow")

    def error(self, text: str) -> None:
        self._complain(text, "red")

    def transient(self, lines: list[str]) -> None:
        """Show lines until the next output. A dumb terminal can only rewrite the last of them."""
        if not self.at_terminal:
            return
        width = self.size.columns - 3  # room for the ^C that the terminal echoes
        lines = [*lines[:-1], lines[-1][:width]][-max(self.size.lines - 1, 1) :]
        if self.can_redraw:
            self.out.write(self._way_back() + "\x1b[K\n".join(lines) + "\x1b[J")
        else:
            lines = lines[-1:]
            self.out.write("\r" + lines[0].ljust(width))
        self._transient = len(lines)
        self.out.flush()

    def clear(self) -> None:
        if self._transient:
            blank = "\x1b[J" if self.can_redraw else " " * (self.size.columns - 1) + "\r"
            self.out.write(self._way_back() + blank)
            self.out.flush()
            self._transient = 0

    def _way_back(self) -> str:
        return "\r" + (f"\x1b[{self._transient - 1}A" if self._transient > 1 else "")

    def _wrapped(self, text: str) -> str:
        width = max(min(self.size.columns - 1, 100), 10)
        return textwrap.fill(printable(text), width, break_long_words=False, break_on_hyphens=False)

    def _complain(self, text: str, colour: str) -> None:
        text = printable(text)
        self._write(
            self.err, click.style(text, colour) if self.colour and self.err.isatty() else text
        )

    def _write(self, stream: TextIO, text: str) -> None:
        self.clear()
        stream.write(text + "\n")
        stream.flush()
