"""A click in the phase plane, as the command that starts a trajectory there."""

from collections.abc import Callable
from dataclasses import dataclass

from crawling.basics.text import rounded
from crawling.graphs import kinds
from crawling.shell.session import Session

DIGITS = 4  # enough for a pixel, even after some zooming


@dataclass(frozen=True)
class Clicks:
    session: Session

    def listen(self, on_click: Callable[[], None]) -> None:
        self.session.screen.on_click = on_click

    def next_command(self) -> str:
        """Empty if no click is waiting. One is dropped if its line would be taken for an answer."""
        session = self.session
        clicks, question = session.screen.clicks, session.dialogs.question
        is_phase_space = session.graph is not None and session.graph.kind == kinds.PHASE
        if not is_phase_space or (question and (question.greedy or question.lapses)):
            clicks.clear()
        if not clicks:
            return ""
        prey, predators = (rounded(max(density, 0), DIGITS) for density in clicks.popleft())
        return f"RUN 5 ADD TANO={prey} P={predators}"
