"""DRAW, TITLE, STORE and EXPORT."""

from dataclasses import replace
from pathlib import Path

from crawling.archive import store as archive
from crawling.archive.companion import companion_of, is_companion
from crawling.archive.record import encode
from crawling.basics.errors import CrawlingError
from crawling.basics.files import replace_file, same_file
from crawling.basics.text import listed, rounded, unquote, words
from crawling.charts.arrays import array_graph
from crawling.charts.legends import relabel
from crawling.charts.steps import step_of
from crawling.common.subscripts import reference, split_references
from crawling.graphs import tables
from crawling.graphs.graph import Graph
from crawling.jobs.arrays import row_of, with_fresh_results
from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.session import Session

PICTURES = (".png", ".svg", ".pdf")
MOST_PRINTED = 12  # values of one array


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
    if earlier and earlier.kind != "array":
        raise CrawlingError("the current graph was not made by DRAW, so leave out ADD")

    block = with_fresh_results(session.block)
    rows = [row_of(block, reference(name)) for name in names]
    line = f"DRAW {' '.join(names)}"
    step = step_of(f"{line} ADD" if earlier else line, block)
    session.block = block
    session.show(array_graph(rows, step, earlier))
    for row in rows:
        values = [rounded(value, 4) for value in row.values[:MOST_PRINTED]]
        if len(row.values) > MOST_PRINTED:
            values.append("...")
        session.console.say(f"{row.name}: {', '.join(values)}")


@command("TITLE [title]")
def title(session: Session, text: str) -> None:
    """Give the current graph a title. With none, it gets its usual heading back."""
    graph = session.current_graph()
    graph.title = unquote(text)
    session.screen.show(relabel(graph), finished=session.run is None)


@command("STORE [title]")
def store(session: Session, text: str) -> None:
    """Append the current graph to -PLOT, and its parameters to -PLTPAR.

    The title is the rest of the line. Quote it if it holds a # after a space.
    """
    graph = relabel(session.current_graph())
    graph = replace(graph, title=unquote(text) if text else graph.title)
    path = session.settings.path("-PLOT", writing=True)
    # Running -PLTPAR recomputes the graphs of -PLOT. It should not double either file.
    recomputing = any(same_file(script.path, companion_of(path)) for script in session.scripts)
    known = archive.contents(path).lines if recomputing and path.exists() else []
    line = encode(graph).rstrip()
    if line in known:
        session.console.say(f"Recomputed graph {known.index(line) + 1} of {path}: it is the same.")
    else:
        number = append(session, path, [graph], with_companion=not recomputing)
        session.console.say(f"Stored as graph {number} in {path}: {graph.name}")
    session.current_graph().title, session.kept = graph.title, line


def append(session: Session, path: Path, graphs: list[Graph], with_companion: bool = True) -> int:
    stored = archive.append(path, graphs, with_companion)
    session.archives.append(path)
    for warning in stored.warnings:
        session.console.warn(warning)
    return stored.first


def replaceable(session: Session, name: str) -> Path:
    """The path for a command that replaces a whole file, which must not be stored work."""
    path = session.settings.path(name, writing=True)
    if any(same_file(script.path, path) for script in session.scripts):
        raise CrawlingError(f"{path} is the script that is running; choose another name")
    steps = session.graph.steps if session.graph else []
    fitted = {
        Path(name)
        for step in steps
        if step.command.startswith("FIT")
        for name in words(step.command)[1:2]
    }
    if any(same_file(each, path) for each in session.trial_files | fitted):
        raise CrawlingError(f"{path} holds the trials, which would be lost; choose another name")
    reserved = path in map(session.settings.path, ("-PLOT", "-PLTPAR"))
    if reserved or archive.is_archive(path) or is_companion(path):
        raise CrawlingError(f"{path} is for stored graphs, and would be lost; choose another name")
    return path


@command("EXPORT file [table]", completes="file", keywords=("CURVES", "REGION", "EQUILIBRIA"))
def export(session: Session, text: str) -> None:
    """Write the current graph as .png, .svg, .pdf or .csv.

    A CSV file holds one table, at full precision: the curves or the stable region, whichever was
    added last, or a sweep, or a fit's estimates. Name another to get it instead: CURVES, REGION,
    EQUILIBRIA or MODELS.
    """
    name, *chosen = arguments("EXPORT", text, 1, 2)
    kind = Path(name).suffix.lower()
    if kind not in (*PICTURES, ".csv") or (chosen and kind != ".csv"):
        raise CrawlingError(
            "EXPORT writes one .png, .svg, .pdf or .csv file; quote a name with spaces"
        )
    graph, path, note = relabel(session.current_graph()), replaceable(session, name), ""
    if kind == ".csv":
        table = chosen[0].upper() if chosen else graph.main_table
        data = tables.as_csv(tables.table_of(graph, table))
        if others := [each for each in tables.table_names(graph) if each != table]:
            note = f" (table {table}; this graph also has {listed(others)})"
    else:
        from crawling.graphs.figure import picture

        data = picture(graph, kind[1:])
    replace_file(path, data)
    session.console.say(f"Wrote {path}{note}")
