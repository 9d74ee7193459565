"""EDPLOT and the plotter: INPUT, GRAPHS, PLOT, RESTORE, OUTPUT and PLOTQ."""

import re
from pathlib import Path

from crawling.archive.companion import companion_of, holds_other_work
from crawling.archive.recomputed import compared
from crawling.archive.record import Graphs, encode
from crawling.archive.script import script
from crawling.archive.store import Contents, Entry, open_archive
from crawling.basics.errors import CrawlingError, InterruptError, quoted
from crawling.basics.files import same_file
from crawling.basics.text import WORD, counted, first_word, plain, printable, unquote
from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.common.subscripts import span
from crawling.graphs.graph import READ_A_FILE, Graph
from crawling.graphs.markup import as_plain
from crawling.shell.commands.graphs import agreement, append
from crawling.shell.commands.registry import PROGRAMS, Purpose, arguments, command
from crawling.shell.dialog.questions import Dialog, Question
from crawling.shell.overwriting import ask_first, replaceable, write_output
from crawling.shell.own_output import is_picture
from crawling.shell.rehearsal import Rehearsal
from crawling.shell.session import Session
from crawling.tasks.legends import relabel

MOST_LISTED = 4  # commands of one graph
REWRITTEN = ("-LAST", "-PAR", "-PLTPAR")
PAPERS = {"B": "blank", "BLANK": "blank", "L": "lined", "LINED": "lined"}
SIZES = {"": "small", "S": "small", "SMALL": "small", "L": "large", "LARGE": "large"}


def _opened(session: Session, path: Path) -> Contents:
    if path == session.settings.path("-PLOT") and not path.exists():
        return Contents(entries=[], damaged=[])
    with session.working("reading the archive"):
        found = open_archive(path)
    if found.damaged:
        session.console.warn(found.damage(path))
    return found


def _chosen(session: Session, text: str) -> Graphs:
    """The graphs of the INPUT archive that a number or a range names: 2...4, 2-4 or 2 4."""
    numbers = span(re.sub(r"(?<=[0-9])\s*(?:-|\.\.\.?|\s)\s*(?=[0-9])", "...", plain(text)))
    if not numbers:
        raise CrawlingError(f"{quoted(text)} is not a graph's number, or a range such as 2...4")
    lines = _opened(session, session.input).lines
    if numbers.start < 1 or numbers[-1] > len(lines):
        missing = numbers[-1] if numbers.start else 0
        raise CrawlingError(
            f"there is no graph {missing}: {session.input} holds {counted(len(lines), 'graph')}"
            + _hint_at_plot(session)
        )
    return Graphs([lines[number - 1] for number in numbers])


def _one_chosen(session: Session, name: str, text: str) -> Graph:
    session.require_no_run(name)
    graphs = _chosen(session, arguments(name, text, 1, 1)[0])
    if len(graphs) > 1:
        raise CrawlingError(f"{name} takes one graph at a time")
    return graphs[0]


def _hint_at_plot(session: Session) -> str:
    """STORE numbers its graphs in -PLOT, whichever archive is being read."""
    plot_file = session.settings.path("-PLOT")
    if plot_file.exists() and not same_file(session.input, plot_file):
        return "; STORE adds to -PLOT, so try INPUT -PLOT first"
    return ""


@command("INPUT file", purpose=Purpose.REPLAY, completes="file")
def choose_input(session: Session, text: str) -> None:
    """Choose the archive that GRAPHS, PLOT, RESTORE and OUTPUT read. At first it is -PLOT."""
    open_input(session, arguments("INPUT", text, 1, 1)[0])


def open_input(session: Session, name: str) -> None:
    path = session.settings.path(name)
    count = len(_opened(session, path).lines)
    session.input = path
    session.console.chat(
        f"{path} holds {counted(count, 'graph')}. GRAPHS lists them; PLOT n draws."
    )


@command("GRAPHS", purpose=Purpose.REPLAY)
def list_graphs(session: Session, text: str) -> None:
    """List the graphs in the INPUT archive."""
    arguments("GRAPHS", text, 0, 0)
    lines = [
        f"{number:3}  {printable(as_plain(entry.name))}  [{_made_by(entry)}]"
        for number, entry in enumerate(_opened(session, session.input).entries, 1)
    ]
    session.console.lines(*lines or [f"{session.input} holds no graphs."])


def _made_by(entry: Entry) -> str:
    """Its commands in brief. A file's path and keys would fill the line."""
    made = [
        first_word(line)[0] if first_word(line)[0] in READ_A_FILE else line
        for line in entry.commands[:MOST_LISTED]
    ]
    if len(entry.commands) > MOST_LISTED:
        made.append("...")
    if entry.changes:
        made.append(counted(entry.changes, "change"))
    return ", ".join(made)


@command("PLOT [n]", purpose=Purpose.REPLAY)
def plot(session: Session, text: str) -> None:
    """Make graph n of the INPUT archive the current graph.

    It is drawn from its stored data, and can be exported or added to. The common block is left as
    it is; RESTORE brings back a graph's inputs too. A bare PLOT draws the current graph again.
    """
    if not text:
        session.show(session.current_graph())
        return
    graph = _one_chosen(session, "PLOT", text)
    try:
        for step in graph.steps:
            step.inputs = snapshot(Block.of(step.inputs))  # with inputs that came since
    except CrawlingError as error:
        raise CrawlingError(f"graph {text} of {session.input} is damaged: {error}") from None
    session.show(graph)
    session.kept = encode(relabel(graph)).rstrip()
    session.console.say(f"Graph {text} of {session.input}: {as_plain(graph.name)}")


@command("RESTORE n", purpose=Purpose.REPLAY)
def restore(session: Session, text: str) -> None:
    """Recompute graph n of the INPUT archive, and leave its inputs in the common block.

    It says whether the stored numbers came out again, and stores nothing. It obeys only commands
    that compute a graph, so it is the safe way to open someone else's work.
    """
    stored = _one_chosen(session, "RESTORE", text)
    which = f"graph {text} of {session.input}"
    rehearsal = Rehearsal(session)
    try:
        rehearsal.obey(script(stored))
        graph = rehearsal.current_graph()
    except InterruptError:
        raise InterruptError("RESTORE was interrupted; nothing has changed") from None
    except CrawlingError as error:
        raise CrawlingError(f"{which} cannot be recomputed: {error}") from None
    graph.title = stored.title
    original = compared(stored, relabel(graph), number=0)
    session.block = rehearsal.block
    session.trial_files |= rehearsal.trial_files
    session.show(graph)
    if original.agrees:
        session.kept = encode(graph).rstrip()
    session.console.say(f"Recomputed {which}: {agreement(original)}")
    session.console.say("Its inputs are now in the common block.")


@command("OUTPUT file n[...m]", purpose=Purpose.REPLAY, completes="file")
def output(session: Session, text: str) -> None:
    """Append graphs of the INPUT archive to another archive.

    Their parameters go to its companion, file.par. A range may be written 1...3, 1-3 or 1 3.
    """
    name, *numbers = arguments("OUTPUT", text, 2, 4)
    graphs, path = _chosen(session, " ".join(numbers)), session.settings.path(name, writing=True)
    if same_file(session.input, path):
        raise CrawlingError(f"{path} is the INPUT archive; OUTPUT needs another")
    if session.is_typing and path in map(session.settings.path, REWRITTEN):
        raise CrawlingError(f"the program rewrites {path} itself; choose another name")

    def add() -> None:
        first = append(session, path, graphs)
        added = counted(len(graphs), "graph")
        session.console.say(f"Added {added} to {path}, from number {first}.")

    if session.is_typing and holds_other_work(companion_of(path)):
        question = f"{companion_of(path)} is not a companion. Move it aside to make room for one?"
        ask_first(session, question, add, otherwise="Nothing was added.")
    else:
        add()


def plotq(
    session: Session, name: str, paper: str, size: str, out: str | None, *, can_ask: bool = False
) -> None:
    """Write every graph of an archive to a PDF file, which is name.pdf unless `out` is given."""
    from crawling.archive.plotter import plot_pages
    from crawling.graphs.figure import font_warning

    source = session.settings.path(name)
    graphs = _opened(session, source).graphs()
    if not graphs:
        raise CrawlingError(f"{source} holds no graphs")
    path = replaceable(session, out or f"{name}.pdf")
    with session.working("PLOTQ") as progress:
        data = plot_pages(graphs, lined=paper == "lined", size=size, progress=progress)

    def report() -> None:
        session.console.say(f"Wrote {counted(len(graphs), 'graph')} to {path}")
        if warning := font_warning(graphs, with_commands=True):
            session.console.warn(warning)

    write_output(session, path, data, is_own=is_picture, report=report, can_ask=can_ask)


def ask_plotq(session: Session, text: str) -> None:
    """$RUN *PLOTQ PAR=file, with the paper and the size on the same line or the next."""
    found = re.fullmatch(rf"(?i:PAR)\s*=\s*({WORD})\s*(.*)", text)
    if not found:
        raise CrawlingError("usage: $RUN *PLOTQ PAR=file [BLANK|LINED SMALL|LARGE]")

    def accept(answer: str) -> tuple[str, str]:
        paper, size = first_word(answer or "B S")
        if paper not in PAPERS or size.upper() not in SIZES:
            raise CrawlingError(f"give BLANK or LINED, then SMALL or LARGE, not {quoted(answer)}")
        return PAPERS[paper], SIZES[size.upper()]

    def dialog() -> Dialog:
        prompt = "Paper (BLANK or LINED) and size (SMALL or LARGE) [BLANK SMALL]: "
        unanswered = "PLOTQ needs the paper and the size, such as BLANK SMALL"
        paper, size = yield Question(lambda: prompt, accept, lapses=True, unanswered=unanswered)
        plotq(session, unquote(found[1]), paper, size, None)

    if not _opened(session, session.settings.path(unquote(found[1]))).lines:
        raise CrawlingError(f"{unquote(found[1])} holds no graphs")
    if found[2]:
        plotq(session, unquote(found[1]), *accept(found[2]), None)
    else:
        session.dialogs.begin(dialog())


PROGRAMS["*PLOTQ"] = ask_plotq
PROGRAMS["WEBB:EDPLOT"] = lambda session, text: session.console.chat(
    "INPUT file, GRAPHS, PLOT n and OUTPUT file n are ready."
)
