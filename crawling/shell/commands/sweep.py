"""SWEEP."""

import re

from crawling.basics.errors import CrawlingError
from crawling.basics.text import QUOTED
from crawling.shell.commands.registry import Purpose, command
from crawling.shell.session import Session
from crawling.tasks.sweep import task
from crawling.tasks.sweep.job import COUNT, checked_sweep

NAME_FROM_TO = rf"({QUOTED}|\w+(?:\s*\([^()]*\))?)\s+(\S+)\s+(\S+)"
OPTIONAL_COUNT = r"(?:\s+(\S+))?"


@command("SWEEP name from to [count]", purpose=Purpose.LONG_RUN, completes="variable")
def sweep(session: Session, text: str) -> None:
    """Find where the system tips as one input changes.

    It draws an orbit (bifurcation) diagram: the densities that the populations go through in the
    long run from TANO and P, with the Lyapunov exponent below. A cascade of period doublings shows
    as a line that forks again and again. At each of count values (40 by default) it also finds the
    coexistence point and BASIN. In continuous time it draws each cycle's highs and lows, and says
    where the predator can invade and where cycles begin. The variable is left as it was.

    After a FIT with a SLOPE, the name may be its column, as in SWEEP Temperature 4 18.

    Example: SWEEP SPR 0.003 0.005
    """
    session.require_no_run("SWEEP")
    typed = re.fullmatch(NAME_FROM_TO + OPTIONAL_COUNT, text)
    if not typed:
        raise CrawlingError("usage: SWEEP name from to [count]")
    name, low, high, count = typed.groups()
    block = session.block
    swept = checked_sweep(block, name, (low, high), count or COUNT)
    with session.working("SWEEP") as progress:
        outcome = task.sweep(block, swept, progress)
    session.deliver(outcome)
