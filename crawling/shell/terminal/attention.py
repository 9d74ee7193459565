"""The attention interrupt. Ctrl-C sets a flag, and is never an exception in mid-write."""

import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from crawling.basics.errors import InterruptError


@dataclass
class Attention:
    asked: bool = False
    _idle: bool = False

    def listen(self) -> None:
        signal.signal(signal.SIGINT, self._handle)

    def _handle(self, number: int, frame: object) -> None:
        self.asked = True
        if self._idle:
            self._idle = False
            self.check()

    def check(self) -> None:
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
        while not self.asked and (left := deadline - time.monotonic()) > 0:
            time.sleep(min(left, 0.01))
