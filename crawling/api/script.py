"""Running commands from Python. This is the only part of the interface that uses the shell."""

import io
import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crawling.api.inputs import FileName, file_name, value_of, warn
from crawling.api.results import Columns, preformatted
from crawling.api.stored import Graph, public_graph
from crawling.basics.errors import CrawlingError, StopError
from crawling.basics.files import split_lines
from crawling.common.block import Block
from crawling.shell.commands.files import script_named
from crawling.shell.dispatcher import feed
from crawling.shell.scripts import Script
from crawling.shell.session import Session
from crawling.shell.settings import Settings
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console
from crawling.tasks.legends import relabel

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, kw_only=True)
class ScriptRun:
    """What a script printed, and the state in which it left the program."""

    output: str
    graph: Graph | None
    _block: Block = field(repr=False)

    @property
    def report(self) -> str:
        """The output, under the name that every result has for it."""
        return self.output

    def value(self, name: str) -> Any:
        """A variable as DISPLAY would show it: a number, a word, or an array."""
        return value_of(self._block, name)

    def table(self, name: str | None = None) -> Columns:
        """The CSV columns of the current graph."""
        return self._current_graph().table(name)

    def figure(self) -> "Figure":
        """A new matplotlib figure of the current graph."""
        return self._current_graph().figure()

    def _current_graph(self) -> Graph:
        if self.graph is None:
            raise CrawlingError("the script drew no graph")
        return self.graph

    def _repr_html_(self) -> str:
        return preformatted(self.output) + (self.graph._image_html() if self.graph else "")


class _WarningConsole(Console):
    def warn(self, text: str) -> None:
        warn(self.placed(text))


def run_script(script: FileName | Iterable[str], *, plots: FileName = "plots") -> ScriptRun:
    """Run a script file, or a list of commands. Scratch files go to the folder `plots`."""
    output = io.StringIO()
    settings = Settings(plots=Path(file_name(plots)), display="none")
    session = Session(settings, _WarningConsole(out=output), Attention())
    with suppress(StopError):
        feed(session, _script_of(script, session))
    graph = public_graph(relabel(session.graph)) if session.graph else None
    session.block.settle()
    return ScriptRun(output=output.getvalue(), graph=graph, _block=session.block)


def _script_of(given: FileName | Iterable[str], session: Session) -> Script:
    if isinstance(given, str) and "\n" in given:
        given = split_lines(given)
    if isinstance(given, str | os.PathLike):
        return script_named(session, file_name(given))
    refusal = "a script must be a path, text of several lines, or a list of commands"
    if not isinstance(given, Iterable):
        raise CrawlingError(refusal)

    def command(line: Any) -> str:
        if not isinstance(line, str):
            raise CrawlingError(refusal)
        return line

    return Script(name="<commands>", lines=map(command, given))
