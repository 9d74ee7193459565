"""A search of a costly model is given up before it has run for minutes."""

import time
from collections.abc import Mapping

SECONDS = 30  # of this thread's own time, so that a busy machine does not bring it nearer
SECONDS_FOR_EACH_GROUP = 5  # beyond the first
TRIALS_PER_SECOND = 100  # a large file is allowed longer


class TooSlowError(Exception):
    """`near` has the values that were being tried."""

    def __init__(self, near: Mapping[str, float] | None = None) -> None:
        self.near = near or {}


class TimeLimit:
    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self._end = time.thread_time() + seconds

    def check(self) -> None:
        if time.thread_time() > self._end:
            raise TooSlowError


def seconds_allowed(*, groups: int, rows: int) -> float:
    return SECONDS + SECONDS_FOR_EACH_GROUP * (groups - 1) + rows // TRIALS_PER_SECOND
