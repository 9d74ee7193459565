"""Commands obeyed in a silent copy of the session, whose work is then taken over, or dropped."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from crawling.basics.errors import CrawlingError
from crawling.shell.commands.registry import COMMANDS, split_command
from crawling.shell.session import Session
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console, Muted
from crawling.tasks.outcome import Outcome


class Rehearsal(Session):
    """It shows how far it has got on the session's console, unless it is given its own."""

    def __init__(
        self, of: Session, *, console: Console | None = None, attention: Attention | None = None
    ) -> None:
        settings = replace(of.settings, display="none")
        super().__init__(settings, console or Muted(of.console), attention or of.attention)
        self.block, self.view = of.block.copy(), of.view
        self.judged_step: int | None = None  # the place of the one run whose verdict is wanted
        self.outcome: Outcome[Any] | None = None  # of that run

    @property
    def judges(self) -> bool:
        return len(self.current_graph().steps) - 1 == self.judged_step

    def report(self, outcome: Outcome[Any]) -> None:
        if self.judges:
            self.outcome = outcome

    def obey(self, lines: Iterable[str], *, keeps_fit: bool = False) -> None:
        """Lines that `archive/script.py` has written. Their PRESET would forget the last FIT."""
        fit, group_fits, given = self.block.fit, self.block.group_fits, self.block.given
        for line in lines:
            self.attention.check()
            name, rest = split_command(line)
            if name not in COMMANDS:
                raise CrawlingError(f"this version has no command {name}")
            COMMANDS[name].obey(self, rest)
            self.block.given = given  # they SET every input, even one that is still our guess
            if keeps_fit:
                self.block.fit, self.block.group_fits = fit, group_fits
        if self.run or self.dialogs.question:
            raise CrawlingError("its commands do not come to an end")
