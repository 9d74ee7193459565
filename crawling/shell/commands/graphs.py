"""DRAW, TITLE, STORE and EXPORT."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from crawling import options
from crawling.archive import store as archive
from crawling.archive.companion import companion_of, is_companion
from crawling.archive.record import encode
from crawling.basics.errors import CrawlingError
from crawling.basics.files import replace_file, same_file
from crawling.basics.text import listed, rounded, unquote, words
from crawling.charts.legends import relabel
from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.common.subscripts import Reference, reference, split_references
from crawling.common.variables import POINT_RESULTS, why_ignored
from crawling.graphs import tables
from crawling.graphs.graph import Curve, Graph, Step
from crawling.shell.commands.registry import arguments, command
from crawling.shell.session import Session

PICTURES = (".png", ".svg", ".pdf")


@command("DRAW array... [ADD]", completes="variable", keywords=("ADD",))
def draw(session: Session, text: str) -> None:
    """Draw arrays against their subscript.

    Results are worked out afresh at the current TANO. ADD keeps what an earlier DRAW drew.

    Example: DRAW TSTOP TWAAGE
    """
    session.require_no_run("DRAW")
    names = [name.upper() for name in split_references(text)]
    graph = session.graph if names[-1:] == ["ADD"] else None
    names = names[:-1] if names[-1:] == ["ADD"] else names
    if not names:
        raise CrawlingError("usage: DRAW array... [ADD]")
    if graph and graph.kind != "array":
        raise CrawlingError("the current graph was not made by DRAW, so leave out ADD")
    block = session.block.copy()
    system, tano = block.setup().system, block.inputs["TANO"]
    options.check_system(system, tano)
    block.last_point = partial(options.results_at, system, tano, None)
    curves = [
        _array_curve(block, reference(name), len(graph.steps) if graph else 0) for name in names
    ]
    step = Step(
        " ".join(["DRAW", *" ".join(names).split(), *["ADD"] * bool(graph)]), snapshot(block)
    )
    graph = graph or Graph("array", "", "Subscript", [""])
    graph.steps.append(step)
    graph.curves += curves
    session.block = block
    session.show(graph)
    for curve in curves:
        values = [rounded(value or 0, 4) for value in curve.columns[curve.y]]
        session.console.say(f"{curve.y}: {', '.join(values[:12])}{', ...' * (len(values) > 12)}")


def _array_curve(block: Block, ref: Reference, step: int) -> Curve:
    variable = ref.variable
    if not variable.shape or (variable.is_result and variable.name not in POINT_RESULTS):
        raise CrawlingError(f"DRAW takes an array of the model, such as TSTOP, not {variable.name}")
    if why := why_ignored(variable, block.inputs):
        raise CrawlingError(why)
    values = block.read(ref)
    if not values:
        raise CrawlingError(f"{variable.name} is empty at TANO = {rounded(block.inputs['TANO'])}")
    varying = [places for places in zip(*values, strict=True) if len(set(places)) > 1]
    if len(varying) > 1:
        raise CrawlingError(f"DRAW takes one row or column, such as {variable.name}(1,ALL)")
    subscripts = varying[0] if varying else [next(iter(values))[-1]]
    name = variable.name
    if len(variable.shape) > 1:
        fixed = (str(p[0]) if len(set(p)) == 1 else "ALL" for p in zip(*values, strict=True))
        name += f"({','.join(fixed)})"
    return Curve(step, "I", name, {"I": list(subscripts), name: list(values.values())})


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
