"""ATTRACTOR and MAP."""

import re

from crawling.basics.errors import CrawlingError
from crawling.shell.commands.phase import NEW, add_layer
from crawling.shell.commands.registry import Purpose, command
from crawling.shell.commands.sweep import NAME_FROM_TO, OPTIONAL_COUNT
from crawling.shell.session import Session
from crawling.tasks.longrun import task
from crawling.tasks.longrun.job import (
    MAP_COUNT,
    checked_map,
)

MAP_USAGE = "MAP name from to name from to [count]"


@command("ATTRACTOR [NEW]", purpose=Purpose.LONG_RUN, keywords=NEW)
def attractor(session: Session, text: str) -> None:
    """Say what the populations do in the long run: settle, cycle, or go into chaos.

    It follows them from TANO and P until it can tell, for up to 65,536 generations or steps of the
    integrator, or four times NGEN or NDAYS if that is more. FATE says who is left, REGIME what they
    do, PERIOD how often it repeats, and LYAP how fast a disturbance grows (the Lyapunov exponent).
    The attractor is added to the current phase space, or with NEW goes on a graph of its own.
    """
    add_layer(session, "ATTRACTOR", text, task.attractor)


@command(MAP_USAGE, purpose=Purpose.LONG_RUN, completes="variable")
def regime_map(session: Session, text: str) -> None:
    """Colour the plane of two inputs by who persists, and in what regime.

    It shows where coexistence is possible, and where it is steady, cycles or is chaotic. Each of
    count by count cells (60 by default) is followed from TANO and P as by ATTRACTOR, but with 4096
    in place of its 65,536. The variables are left as they were.

    Example: MAP SPR 0.002 0.006 MAXCH 1.2 4
    """
    session.require_no_run("MAP")
    typed = re.fullmatch(rf"{NAME_FROM_TO}\s+{NAME_FROM_TO}{OPTIONAL_COUNT}", text)
    if not typed:
        raise CrawlingError(f"usage: {MAP_USAGE}")
    x_name, x_low, x_high, y_name, y_low, y_high, count = typed.groups()
    block = session.block
    across, upwards = (x_name, (x_low, x_high)), (y_name, (y_low, y_high))
    axes = checked_map(block, across, upwards, count or MAP_COUNT)
    with session.working("MAP") as progress:
        outcome = task.regime_map(block, axes, progress)
        progress(1)
    session.deliver(outcome)
