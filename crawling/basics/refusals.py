"""Work that may stray to densities at which a user's formula gives no rate."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

from crawling.basics.errors import CrawlingError, InterruptError

Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Refusal:
    reason: str  # the model's own message, which gives the density


def unless_refused(work: Callable[[], Answer]) -> Answer | Refusal:
    """What `work` returns, or why the model would not go on. Ctrl-C is no refusal.

    A formula need only hold where the user has asked to go. Tables, searches beyond the box and
    looks past NGEN go further, and must not fail the command.
    """
    try:
        return work()
    except InterruptError:
        raise
    except CrawlingError as error:
        return Refusal(str(error))
