"""The line that shows how far long work has got, and how long it has left."""

import math
import time
from collections import deque

from crawling.shell.terminal.console import Console

FIRST_SHOWN = 0.25  # seconds; quicker work shows no bar
SHOWN_EVERY = 0.1
FIRST_ESTIMATE = 1.0  # seconds of work before its pace is trusted
# Where there is no terminal for a bar, one line tells of a long wait.
FIRST_LINE, LONG_WAIT = 3, 120  # seconds gone, and seconds left
WIDEST_BAR = 30  # characters


class ProgressBar:
    def __init__(self, console: Console, command: str) -> None:
        self._console, self._command = console, command
        self._began = time.monotonic()
        self._due = self._began + FIRST_SHOWN
        self._share = 0.0
        self._marks = deque([(self._began, 0.0)])  # times, with the share done by then
        self._finish: float | None = None  # when the work should end
        self._said = False

    def advance(self, share: float) -> None:
        self.note(share)
        self.refresh()

    def note(self, share: float) -> None:
        """Note the share of the work that is done."""
        share = min(share, 1.0)
        if share > self._share:
            self._share = share
            self._estimate_finish()

    @property
    def seconds_left(self) -> float | None:
        """An estimate that the clock has overtaken is wrong, and there is none until the next."""
        now = time.monotonic()
        if self._finish and self._finish >= now >= self._began + FIRST_ESTIMATE:
            return self._finish - now
        return None

    def _estimate_finish(self) -> None:
        """From the pace in the later half of the time so far, for stages of work differ in pace."""
        now, marks = time.monotonic(), self._marks
        while len(marks) > 1 and marks[1][0] <= (self._began + now) / 2:
            marks.popleft()
        then, share_then = marks[0]
        self._finish = now + (now - then) * (1 - self._share) / (self._share - share_then)
        if now - marks[-1][0] >= SHOWN_EVERY:
            marks.append((now, self._share))

    def refresh(self) -> None:
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + SHOWN_EVERY
        seconds = self.seconds_left
        if self._console.at_terminal:
            self._draw(seconds)
        elif seconds and seconds > LONG_WAIT and now > self._began + FIRST_LINE and not self._said:
            self._said = True
            self._console.aside(f"{self._command} is under way, with {time_left(seconds)}.")

    def _draw(self, seconds: float | None) -> None:
        before = f"{self._command} {self._share:4.0%}"
        after = "Ctrl-C stops" if seconds is None else f"{time_left(seconds)}; Ctrl-C stops"
        room = self._console.size.columns - len(f"{before} [] about 55 min left; Ctrl-C stops^C ")
        width = min(room, WIDEST_BAR)
        bar = ("#" * round(width * self._share)).ljust(width, ".")
        self._console.transient([f"{before} [{bar}] {after}" if bar else f"{before} {after}"])


def time_left(seconds: float) -> str:
    """Such as "about 40 s left". It is rounded up, to no more precision than a guess has."""
    if seconds <= 15:
        return f"about {max(math.ceil(seconds), 1)} s left"
    if seconds <= 90:
        return f"about {5 * math.ceil(seconds / 5)} s left"
    if seconds <= 90 * 60:
        return f"about {math.ceil(seconds / 60)} min left"
    return f"about {math.ceil(seconds / 3600)} h left"
