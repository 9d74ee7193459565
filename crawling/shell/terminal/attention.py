"""The attention interrupt. A signal sets a flag, and is never an exception in mid-write."""

import signal
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from crawling.basics.errors import InterruptError

LONGEST_SLEEP = 0.01  # seconds between looks at the flag


@dataclass
class Attention:
    asked: bool = False  # work should stop: Ctrl-C was pressed, and nothing has answered it yet
    ending: int = 0  # the signal that has told the program to end
    wake_prompt: Callable[[], None] | None = None  # makes a waiting prompt see that
    _idle: bool = False

    def listen(self) -> None:
        """Take over Ctrl-C."""
        signal.signal(signal.SIGINT, self._on_interrupt)

    def listen_for_the_end(self) -> None:
        """Take over the closing of the terminal, and `kill`, so that the graph can be kept."""
        for name in ("SIGHUP", "SIGTERM", "SIGBREAK"):  # no system has all three
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) is not signal.SIG_IGN:  # as nohup leaves it
                signal.signal(number, self._on_end)
        if sys.platform == "win32":
            from crawling.shell.terminal.windows import when_console_closes

            when_console_closes(lambda: self._end(signal.SIGTERM))

    def _on_interrupt(self, number: int, frame: object) -> None:
        self.asked = True
        if self._idle:
            self._idle = False
            self.check()

    def _on_end(self, number: int, frame: object) -> None:
        self._end(number)
        self._on_interrupt(number, frame)

    def _end(self, number: int) -> None:
        self.ending, self.asked = number, True
        if self.wake_prompt:
            self.wake_prompt()

    def dismiss(self) -> None:
        """Forget a Ctrl-C that has been answered. An order to end stands."""
        self.asked = bool(self.ending)

    def check(self) -> None:
        """Raise InterruptError if work should stop."""
        if self.asked:
            raise InterruptError("interrupted")

    @contextmanager
    def idle(self) -> Iterator[None]:
        """Around a read that may wait for ever, where stopping at once loses nothing."""
        self._idle = True
        try:
            self.check()
            yield
        finally:
            self._idle = False

    def sleep_until(self, deadline: float) -> None:
        """Wait until that reading of time.monotonic, or until Ctrl-C."""
        while not self.asked and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, LONGEST_SLEEP))
