"""The attention interrupt. Ctrl-C sets a flag, and is never an exception in mid-write."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from crawling.basics.errors import InterruptError

LONGEST_SLEEP = 0.01  # seconds between looks at the flag


@dataclass
class Attention:
    asked: bool = False  # Ctrl-C was pressed, and nothing has answered it yet
    _idle: bool = False

    def listen(self) -> None:
        signal.signal(signal.SIGINT, self._on_interrupt)

    def _on_interrupt(self, number: int, frame: object) -> None:
        self.asked = True
        if self._idle:
            self._idle = False
            self.check()

    def check(self) -> None:
        """Raise InterruptError if Ctrl-C was pressed."""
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
