"""How long work says how far it has got, and how it learns of Ctrl-C."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# Long work reports the share done. The caller may raise InterruptError from it.
Progress = Callable[[float], None]

_watcher: ContextVar[Callable[[], None] | None] = ContextVar("watcher", default=None)


def no_progress(share: float) -> None:
    """For callers that do not watch."""


def part_of(progress: Progress, start: float, end: float) -> Progress:
    """The progress of one stage of a longer job."""
    return lambda share: progress(start + share * (end - start))


def checkpoint() -> None:
    """Mark a safe place to stop. It raises InterruptError if the user has pressed Ctrl-C.

    It is for inner loops, such as FR's, that know nothing of the job which they are a part of.
    """
    watcher = _watcher.get()
    if watcher:
        watcher()


@contextmanager
def watched_by(watcher: Callable[[], None]) -> Iterator[None]:
    """Have each `checkpoint` of the work within call `watcher`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)
