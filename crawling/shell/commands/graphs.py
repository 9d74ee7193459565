"""DRAW and STORE, and the guard that keeps stored work from being overwritten."""

from dataclasses import replace
from pathlib import Path

from crawling.archive import store as archive
from crawling.archive.companion import companion_of, is_companion
from crawling.archive.recomputed import original_of
from crawling.archive.record import encode
from crawling.basics.errors import CrawlingError
from crawling.basics.files import same_file
from crawling.basics.text import unquote, words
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
    elif original.agrees:
        session.console.say(f"Recomputed graph {original.number} of {path}: it is the same.")
    else:
        session.console.say(
            f"Recomputed graph {original.number} of {path}: some numbers differ from the stored "
            "ones, which are kept."
        )
    session.current_graph().title = graph.title
    if original is None or original.agrees:
        session.kept = encode(graph).rstrip()


def append(
    session: Session, path: Path, graphs: list[Graph], *, with_companion: bool = True
) -> int:
    """Add graphs to an archive, and return the number of the first."""
    with session.working("storing"):
        stored = archive.append(path, graphs, with_companion=with_companion)
    session.archives.append(path)
    for warning in stored.warnings:
        session.console.warn(warning)
    return stored.first


def replaceable(session: Session, name: str) -> Path:
    """The path for a command that replaces a whole file, which must not be stored work."""
    path = session.settings.path(name, writing=True)
    if any(same_file(script.path, path) for script in session.scripts):
        raise CrawlingError(f"{path} is the script that is running; choose another name")
    if any(same_file(each, path) for each in session.trial_files | _fitted_files(session.graph)):
        raise CrawlingError(f"{path} holds the trials, which would be lost; choose another name")
    reserved = path in map(session.settings.path, ("-PLOT", "-PLTPAR"))
    if reserved or archive.is_archive(path) or is_companion(path):
        raise CrawlingError(f"{path} is for stored graphs, and would be lost; choose another name")
    return path


def _fitted_files(graph: Graph | None) -> set[Path]:
    """The files of trials that a graph rests on."""
    fits = (
        [step.command for step in graph.steps if step.command.startswith("FIT ")] if graph else []
    )
    return {Path(name) for line in fits for name in words(line)[1:2]}
