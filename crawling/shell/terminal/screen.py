"""Where the current graph is drawn: in a window, as text with a PNG beside it, or nowhere."""

import itertools
import time
from collections import deque
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from crawling.basics.errors import CrawlingError
from crawling.basics.files import explained, replace_file
from crawling.graphs import hidden
from crawling.graphs.editing import over_whole_run
from crawling.graphs.graph import Graph, Step
from crawling.graphs.text_plot import NEEDED, Look, text_plot
from crawling.graphs.window import Controls, Window, has_screen
from crawling.shell.settings import Settings
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console

FRAME = 0.06  # seconds between live frames, at the least
LINES_BELOW_A_FRAME = 4
MOST_CLICKS = 5  # that wait while the program is busy
WINDOW_WAIT = 30  # seconds


def _best_display(console: Console) -> str:
    if not console.at_terminal:
        return "none"
    return "window" if has_screen() else "terminal"


def _as_it_is_now(graph: Graph) -> Graph:
    """A picture is printed a little later, when a script may have added to its graph."""
    return replace(graph, steps=[*graph.steps], curves=[replace(curve) for curve in graph.curves])


class Screen:
    def __init__(self, settings: Settings, console: Console, attention: Attention) -> None:
        self._settings, self._console, self._attention = settings, console, attention
        self._mode = _best_display(console) if settings.display == "auto" else settings.display
        self._window: Window | None = None
        self._next_frame = 0.0
        self._pictured: tuple[Step, Path] | None = None  # the first step of the last graph saved
        self._told: list[str] = []  # what the user knows to be hidden
        self.clicks: deque[tuple[float, float]] = deque(maxlen=MOST_CLICKS)  # prey and predators
        # These two are called from another thread.
        self.on_click: Callable[[], None] | None = None
        self.on_control: Callable[[list[str]], None] | None = None  # a key or a slider of TUNE

    @property
    def draws(self) -> bool:
        return self._mode != "none"

    def prepare(self) -> None:
        """Open the window if it is wanted and closed, or fall back on text."""
        if self._mode != "window":
            return
        if self._window and self._window.works and not self._window.is_open:
            self.close()
        self._window = window = self._window or Window(self._on_event)
        deadline = time.monotonic() + WINDOW_WAIT
        while not window.answered.wait(0.01) and time.monotonic() < deadline:
            if self._attention.asked:
                return
        if not window.works:
            self.close()
            self._mode = "terminal"
            self._console.warn("no window can be opened (no screen, or no tkinter); drawing text")

    def _on_event(self, words: list[str]) -> None:
        if words[0] == "click":
            self.clicks.append((float(words[1]), float(words[2])))
            if on_click := self.on_click:
                on_click()
        elif on_control := self.on_control:
            on_control(words)

    def to_window(self, shown: Graph | Controls) -> None:
        if self._window:
            self._window.show(shown)

    def live(self, graph: Graph, status: str) -> None:
        """Draw a frame of a run that is under way, unless the last one is too recent."""
        began = time.monotonic()
        if began < self._next_frame:
            return
        graph = over_whole_run(graph)
        self.to_window(graph)
        room = self._console.size.lines - LINES_BELOW_A_FRAME
        picture = self.as_text(graph, room) if self._console.can_redraw else []
        self._console.transient([*picture, status])
        # Drawing never takes more than a third of the time, however large the graph.
        self._next_frame = began + max(FRAME, 3 * (time.monotonic() - began))

    def show(self, graph: Graph, finished: bool = True) -> None:
        """Draw a graph. Only a finished one opens the window, or gets a picture file."""
        if finished:
            self.prepare()
        if self._window:
            self._window.show(graph)
        elif self._mode == "terminal":
            self._console.picture(partial(self.as_text, _as_it_is_now(graph)))
            if finished:
                self._save_picture(graph)
        notes = hidden.notes(graph)
        for note in notes:
            if note not in self._told:
                self._console.say(note)
        self._told = notes

    def forget_notes(self) -> None:
        """Have the next `show` say what is hidden, even if that has been said before."""
        self._told = []

    def close(self, keep_window: bool = False) -> None:
        if self._window:
            self._window.leave(keep_window)
        self._window = None

    def as_text(self, graph: Graph, height: int) -> list[str]:
        """No lines at all, if graphs are drawn elsewhere."""
        if self._mode != "terminal":
            return []
        console = self._console
        look = Look(
            width=console.size.columns,
            height=height,
            colour=console.colour,
            ascii_only=not console.can_show(NEEDED),
        )
        return text_plot(graph, look)

    def _save_picture(self, graph: Graph) -> None:
        from crawling.graphs.figure import font_warning, picture

        try:
            with self._attention.idle():
                data = picture(graph, "png")
            if not self._pictured or self._pictured[0] is not graph.steps[0]:
                self._pictured = graph.steps[0], self._unused_name()
            replace_file(self._pictured[1], data)
            self._console.say(f"Picture: {self._pictured[1]}")
            if warning := font_warning([graph]):
                self._console.warn(warning)
        except CrawlingError as error:
            self._console.warn(f"no picture was saved: {error}")

    def _unused_name(self) -> Path:
        paths = (self._settings.path(f"-graph-{n}.png", writing=True) for n in itertools.count(1))
        with explained("write in", self._settings.plots):
            path = next(path for path in paths if not path.exists())
            path.touch()  # so that another program does not choose it too
        return path
