"""The state of one use of the program."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from crawling.archive.record import encode
from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.progress import Progress, watched_by
from crawling.common.block import Block
from crawling.graphs.graph import Graph
from crawling.shell.dialog.questions import Conversations
from crawling.shell.scripts import PausedScript, Script
from crawling.shell.settings import Settings
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console
from crawling.shell.terminal.progress_bar import ProgressBar
from crawling.shell.terminal.screen import Screen
from crawling.shell.undo import History, Level, State, copy_of_fields
from crawling.tasks.layout import Lines, Paragraph, trimmed, unmarked
from crawling.tasks.legends import relabel
from crawling.tasks.outcome import Outcome
from crawling.tasks.plan import Simulation
from crawling.tasks.zoom import sharpen


def is_kept(graph: Graph, kept: bytes) -> bool:
    """Whether the graph is just as in that line of an archive."""
    return bool(kept) and encode(relabel(graph)).rstrip() == kept


class Session:
    def __init__(self, settings: Settings, console: Console, attention: Attention) -> None:
        self.settings, self.console, self.attention = settings, console, attention
        self.screen = Screen(settings, console, attention)
        self.dialogs = Conversations()
        self.block = Block()
        self.graph: Graph | None = None
        self.view = "PHASE"  # how later trajectories are drawn
        self.run: Simulation | None = None
        self.breaks: set[int] = set()  # for the next run
        self.scripts: list[Script] = []  # the innermost is last
        self.suspended: list[Script] = []  # by Ctrl-C, until CONTINUE
        self.paused_script: PausedScript | None = None  # by PAUSE
        self.has_prompt = console.interactive  # or else can open one, for a PAUSE
        self.at_menu = False
        self.input = settings.path("-PLOT")
        self.archives: list[Path] = []  # those written to
        self.trial_files: set[Path] = set()  # those fitted, which nothing may overwrite
        self.kept = b""  # the last graph that was stored or replayed
        self.edited: str | None = None  # the file that EDIT opened last
        self.last_run = ""  # what followed the last RUN, for a bare one to repeat
        self.untold: list[Paragraph] = []  # the rest of the last report, for MORE
        self.mentioned_more = False
        self.history = History()
        self.mentioned_undo = False  # the user has been told that it brings back a graph

    @property
    def is_typing(self) -> bool:
        """Whether the line that is being obeyed came from a person at the keyboard."""
        return self.console.interactive and not any(script.path for script in self.scripts)

    @property
    def judges(self) -> bool:
        """Whether a run that has just finished gets its verdict. A rehearsal may do without."""
        return True

    @property
    def level(self) -> Level:
        return Level(
            scripts=sum(script.sourced for script in self.scripts),
            pause=self.run.point.number if self.run else None,
        )

    def state(self) -> State:
        """The present, for UNDO to come back to."""
        return State(
            block=self.block.copy(),
            graph=self.graph,
            graph_fields=copy_of_fields(vars(self.graph)) if self.graph else {},
            view=self.view,
            kept=self.kept,
        )

    def restore(self, state: State) -> None:
        self.block, self.graph = state.block.copy(), state.graph
        self.view, self.kept = state.view, state.kept
        if self.graph:
            vars(self.graph).update(copy_of_fields(state.graph_fields))

    def current_graph(self) -> Graph:
        if self.graph is None:
            raise CrawlingError("there is no graph yet; RUN 1 draws one, and PLOT n replays one")
        return self.graph

    def show(self, graph: Graph) -> None:
        """Make a new or changed graph the current one, and draw it."""
        self.graph = graph
        self.sharpen()
        if self.screen.draws:
            self.screen.show(relabel(graph))

    def sharpen(self) -> None:
        """Compute the curves finely over the range of the x axis. Ctrl-C leaves them coarse."""
        if not self.run:
            with suppress(InterruptError), self.working("AXIS"):
                sharpen(self.current_graph())

    def deliver(self, outcome: Outcome[Any]) -> None:
        """Take a task's results into the common block, draw its graph, and print its report."""
        for warning in outcome.warnings:
            self.console.warn(warning)
        self.block = outcome.block
        self.show(outcome.graph)
        self.report(outcome)

    def report(self, outcome: Outcome[Any]) -> None:
        """A person at a terminal gets the answer and the cautions, and the rest on MORE."""
        outcome = outcome.in_its_units()
        has_asked = "DETAIL" in self.block.given  # as a lecture does
        brief = (self.is_typing or has_asked) and self.console.at_terminal
        if not brief or self.block.inputs["DETAIL"] == "FULL":
            self.tell(outcome.report)
            self.untold = []
            return
        self.tell([*outcome.answer, *outcome.cautions])
        self.untold = trimmed(outcome.detail)
        if self.untold and not self.mentioned_more:
            self.console.chat("MORE gives the detail.")
            self.mentioned_more = True

    def tell(self, report: Sequence[Paragraph]) -> None:
        """Print a report."""
        for paragraph in map(unmarked, report):
            if isinstance(paragraph, Lines):
                self.console.lines(*paragraph.lines)
            else:
                self.console.say(paragraph)

    def require_no_run(self, command: str) -> None:
        if self.run:
            raise CrawlingError(
                f"a run is paused at {self.run.position}; CONTINUE or CANCEL it before {command}"
            )

    @contextmanager
    def working(self, command: str) -> Iterator[Progress]:
        """Long work, which shows a bar at a terminal and stops at Ctrl-C."""
        bar = ProgressBar(self.console, command)

        def stop_if_asked() -> None:
            if self.attention.asked:
                raise InterruptError(f"{command} was interrupted; nothing has changed")

        def progress(share: float) -> None:
            stop_if_asked()
            bar.advance(share)

        def checkpoint() -> None:
            stop_if_asked()
            bar.refresh()

        try:
            with watched_by(checkpoint):
                yield progress
        finally:
            self.console.clear()
