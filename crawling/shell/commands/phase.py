"""BOUNDARY, EQUILIBRIUM and ISOCLINES."""

from collections.abc import Callable
from typing import Any

from crawling.basics.errors import CrawlingError
from crawling.basics.progress import Progress
from crawling.common.block import Block
from crawling.graphs.graph import Graph
from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.session import Session
from crawling.tasks.outcome import Outcome
from crawling.tasks.phase import task

NEW = {"NEW": "on a graph of its own"}

Layer = Callable[[Block, Graph | None, Progress], Outcome[Any]]  # a task that draws in phase space


def add_layer(session: Session, name: str, text: str, layer: Layer) -> None:
    """Obey a command `name [NEW]`."""
    session.require_no_run(name)
    words = [word.upper() for word in arguments(name, text, 0, 1)]
    if words not in ([], ["NEW"]):
        raise CrawlingError(f"usage: {name} [NEW]")
    with session.working(name) as progress:
        outcome = layer(session.block, None if words else session.graph, progress)
    session.deliver(outcome)


@command("BOUNDARY [NEW]", purpose=Purpose.LONG_RUN, keywords=NEW)
def boundary(session: Session, text: str) -> None:
    """Find the starting points from which both species persist.

    Each of the NGRID by NGRID cells of the box ANOBOX by PBOX is followed for NGEN generations, or
    NDAYS days. The share that keeps both species is left in BASIN. The regions go under any
    trajectories on the current graph, in place of any earlier ones, or with NEW on a graph of their
    own.
    """
    add_layer(session, "BOUNDARY", text, task.boundary)


@command("EQUILIBRIUM [NEW]", purpose=Purpose.LONG_RUN, keywords=NEW)
def equilibrium(session: Session, text: str) -> None:
    """Find the fixed points, their stability and the least fatal shock.

    The coexistence point is left in EQANO and EQP. EQMOD is the factor by which a small disturbance
    of it grows in a generation or a day, so below 1 is stable. If there are several points, that is
    the most stable. KICKANO and KICKP hold the smallest sudden changes after which both species no
    longer persist for NGEN generations or NDAYS days; they are 0 where nothing persists to begin
    with. The points are marked on the current phase space, or with NEW on a graph of their own.
    """
    add_layer(session, "EQUILIBRIUM", text, task.equilibrium)


@command("ISOCLINES [NEW]", purpose=Purpose.LONG_RUN, keywords=NEW)
def isoclines(session: Session, text: str) -> None:
    """Draw the lines along which each population is unchanged.

    On one side of its zero-growth isocline, or nullcline, a species increases, and on the other it
    declines. The two lines cross at the equilibria, and small arrows show the direction of change.
    They go on the current phase space, in place of any earlier ones, or with NEW on a graph of
    their own.
    """
    add_layer(session, "ISOCLINES", text, task.isoclines)
