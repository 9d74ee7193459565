"""The ways in which work ends early."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class CrawlingError(Exception):
    """Bad input, or a job that cannot be done. The message is one line that names the cause."""


class InterruptError(CrawlingError):
    """The user pressed Ctrl-C, and the work stopped at a safe place."""


class StopError(Exception):
    """STOP was given, and the program ends."""


@contextmanager
def prefixed(words: str) -> Iterator[None]:
    """Begin a refusal with these words, which say where it arose. Ctrl-C is no refusal."""
    try:
        yield
    except InterruptError:
        raise
    except CrawlingError as error:
        raise CrawlingError(f"{words}{error}") from None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known ones, if any are near."""
    near = get_close_matches(word.upper()[:40], list(known), n=3)
    return f"; did you mean {' or '.join(near)}?" if near else ""


def quoted(text: str, most: int = 60) -> str:
    """A user's text made fit for a one-line message."""
    return repr(text if len(text) <= most else text[:most] + "...")
