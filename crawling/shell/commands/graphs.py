"""DRAW and STORE."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from crawling.archive import store as archive
from crawling.archive.companion import companion_of
from crawling.archive.recomputed import Original, original_of
from crawling.archive.record import encode
from crawling.basics.errors import CrawlingError
from crawling.basics.files import same_file
from crawling.basics.text import unquote
from crawling.common.subscripts import split_references
from crawling.graphs.graph import Graph
from crawling.graphs.markup import as_plain
from crawling.shell.commands.registry import Purpose, command
from crawling.shell.session import Session
from crawling.tasks.draw import task
from crawling.tasks.legends import relabel


@command("DRAW array... [ADD]", purpose=Purpose.SIMULATE, completes="variable", keywords=("ADD",))
def draw(session: Session, text: str) -> None:
    """Draw arrays against their subscript.

    Results are worked out afresh at the current TANO. ADD keeps what an earlier DRAW drew.

    Example: DRAW TSTOP TWAAGE
    """
    session.require_no_run("DRAW")
    names = [" ".join(name.upper().split()) for name in split_references(text)]
    earlier = None
    if names[-1:] == ["ADD"]:
        names.pop()
        earlier = session.graph
    if not names:
        raise CrawlingError("usage: DRAW array... [ADD]")
    session.deliver(task.draw(session.block, names, earlier))


@command("STORE [title]", purpose=Purpose.KEEP)
def store(session: Session, text: str) -> None:
    """Append the current graph to -PLOT, and its parameters to -PLTPAR.

    The title is the rest of the line. Quote it if it holds a # after a space.
    """
    graph = relabel(session.current_graph())
    graph = replace(graph, title=unquote(text) if text else graph.title)
    path = session.settings.path("-PLOT", writing=True)
    # Running -PLTPAR recomputes the graphs of -PLOT. It should not double either file.
    recomputing = any(same_file(script.path, companion_of(path)) for script in session.scripts)
    stored = archive.contents(path).lines if recomputing and path.exists() else []
    original = original_of(graph, stored) if stored else None
    if original is None:
        number = append(session, path, [graph], with_companion=not recomputing)
        session.console.say(f"Stored as graph {number} in {path}: {as_plain(graph.name)}")
        if session.input != path and not same_file(session.input, path):
            session.console.chat(
                f"PLOT and GRAPHS still read {session.input}; INPUT -PLOT changes that."
            )
    else:
        session.console.say(f"Recomputed graph {original.number} of {path}: {agreement(original)}")
    session.current_graph().title = graph.title
    if original is None or original.agrees:
        session.kept = encode(graph).rstrip()


def agreement(original: Original) -> str:
    """Whether a stored graph's numbers have come out again."""
    if original.agrees:
        return "it is the same."
    verdict = "some numbers differ from the stored ones, which are kept."
    if original.numpy:
        verdict += (
            f" They were computed with NumPy {original.numpy[:20]}, and this is {np.__version__}."
            " NumPy's random streams may change between versions."
        )
    return verdict


def append(
    session: Session, path: Path, graphs: Sequence[Graph], *, with_companion: bool = True
) -> int:
    """Add graphs to an archive, and return the number of the first."""
    with session.working("storing"):
        stored = archive.append(path, graphs, with_companion=with_companion)
    session.archives.append(path)
    for warning in stored.warnings:
        session.console.warn(warning)
    return stored.first
