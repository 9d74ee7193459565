"""EDPLOT and the plotter: INPUT, GRAPHS, PLOT, OUTPUT and PLOTQ."""

import re
from pathlib import Path

from crawling.archive.record import decode, encode
from crawling.archive.store import Contents, open_archive
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.files import replace_file, same_file
from crawling.basics.text import WORD, counted, first_word, printable, unquote
from crawling.charts.legends import relabel
from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.common.subscripts import span
from crawling.graphs.graph import Graph
from crawling.shell.commands.graphs import append, replaceable
from crawling.shell.commands.registry import PROGRAMS, arguments, command
from crawling.shell.dialog.questions import Dialog, Question
from crawling.shell.session import Session


def _opened(session: Session, path: Path) -> Contents:
    if path == session.settings.path("-PLOT") and not path.exists():
        return Contents([], [])
    found = open_archive(path)
    if found.damaged:
        session.console.warn(found.damage(path))
    return found


def _chosen(session: Session, text: str) -> list[Graph]:
    numbers, lines = span(text), _opened(session, session.input).lines
    if not numbers:
        raise CrawlingError(f"{quoted(text)} is not a graph's number, or a range such as 2...4")
    if numbers.start < 1 or numbers[-1] > len(lines):
        missing = numbers[-1] if numbers.start else 0
        holds = counted(len(lines), "graph")
        raise CrawlingError(f"there is no graph {missing}: {session.input} holds {holds}")
    return [decode(lines[number - 1]) for number in numbers]


@command("INPUT file", completes="file")
def choose_input(session: Session, text: str) -> None:
    """Choose the archive that GRAPHS, PLOT and OUTPUT read. At first it is -PLOT."""
    open_input(session, arguments("INPUT", text, 1, 1)[0])


def open_input(session: Session, name: str) -> None:
    path = session.settings.path(name)
    count = len(_opened(session, path).lines)
    session.input = path
    session.console.chat(
        f"{path} holds {counted(count, 'graph')}. GRAPHS lists them; PLOT n draws."
    )


@command("GRAPHS")
def list_graphs(session: Session, text: str) -> None:
    """List the graphs in the INPUT archive."""
    arguments("GRAPHS", text, 0, 0)
    lines = []
    for number, line in enumerate(_opened(session, session.input).lines, 1):
        graph = decode(line)
        commands = [step.command for step in graph.steps]
        made = ["FIT" if each.startswith("FIT") else each for each in commands[:4]]
        changes = sum(len(step.changes) for step in graph.steps)
        made += ["..."] * (len(commands) > 4) + [counted(changes, "change")] * bool(changes)
        lines.append(f"{number:3}  {printable(graph.name)}  [{', '.join(made)}]")
    session.console.lines(*lines or [f"{session.input} holds no graphs."])


@command("PLOT n")
def plot(session: Session, text: str) -> None:
    """Make graph n of the INPUT archive the current graph.

    It is drawn from its stored data, and can be exported or added to. The common block is left as
    it is. To get a graph's inputs back, SOURCE the archive's companion.
    """
    session.require_no_run("PLOT")
    graph, *others = _chosen(session, arguments("PLOT", text, 1, 1)[0])
    if others:
        raise CrawlingError("PLOT takes one graph at a time")
    try:
        for step in graph.steps:
            step.inputs = snapshot(Block.of(step.inputs))
    except CrawlingError as error:
        raise CrawlingError(f"graph {text} of {session.input} is damaged: {error}") from None
    session.show(graph)
    session.kept = encode(relabel(graph)).rstrip()
    session.console.say(f"Graph {text} of {session.input}: {graph.name}")


@command("OUTPUT file n[...m]", completes="file")
def output(session: Session, text: str) -> None:
    """Append graphs of the INPUT archive to another archive.

    Their parameters go to its companion, file.par.
    """
    name, *numbers = arguments("OUTPUT", text, 2, 4)
    graphs, path = _chosen(session, " ".join(numbers)), session.settings.path(name, writing=True)
    if same_file(session.input, path):
        raise CrawlingError(f"{path} is the INPUT archive; OUTPUT needs another")
    first = append(session, path, graphs)
    session.console.say(f"Added {counted(len(graphs), 'graph')} to {path}, from number {first}.")


def plotq(session: Session, name: str, paper: str, size: str, out: str | None) -> None:
    from crawling.archive.plotter import plot_pages

    source = session.settings.path(name)
    graphs = _opened(session, source).graphs()
    if not graphs:
        raise CrawlingError(f"{source} holds no graphs")
    path = replaceable(session, out or f"{name}.pdf")
    with session.working("PLOTQ") as progress:
        data = plot_pages(graphs, paper == "lined", size, progress)
    replace_file(path, data)
    session.console.say(f"Wrote {counted(len(graphs), 'graph')} to {path}")


def ask_plotq(session: Session, text: str) -> None:
    """$RUN *PLOTQ PAR=file, with the paper and the size on the same line or the next."""
    found = re.fullmatch(rf"(?i:PAR)\s*=\s*({WORD})\s*(.*)", text)
    if not found:
        raise CrawlingError("usage: $RUN *PLOTQ PAR=file [BLANK|LINED SMALL|LARGE]")

    def accept(answer: str) -> None:
        paper, size = first_word(answer or "B S")
        papers = {"B": "blank", "BLANK": "blank", "L": "lined", "LINED": "lined"}
        sizes = {"": "small", "S": "small", "SMALL": "small", "L": "large", "LARGE": "large"}
        if paper not in papers or size.upper() not in sizes:
            raise CrawlingError(f"give BLANK or LINED, then SMALL or LARGE, not {quoted(answer)}")
        plotq(session, unquote(found[1]), papers[paper], sizes[size.upper()], None)

    def dialog() -> Dialog:
        prompt = "Paper (BLANK or LINED) and size (SMALL or LARGE) [BLANK SMALL]: "
        unanswered = "PLOTQ needs the paper and the size, such as BLANK SMALL"
        yield Question(lambda: prompt, accept, lapses=True, unanswered=unanswered)

    if not _opened(session, session.settings.path(unquote(found[1]))).lines:
        raise CrawlingError(f"{unquote(found[1])} holds no graphs")
    if found[2]:
        accept(found[2])
    else:
        session.dialogs.begin(dialog())


PROGRAMS["*PLOTQ"] = ask_plotq
PROGRAMS["WEBB:EDPLOT"] = lambda session, text: session.console.chat(
    "INPUT file, GRAPHS, PLOT n and OUTPUT file n are ready."
)
