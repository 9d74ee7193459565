"""The window's own process. It draws each graph that arrives on standard input."""

import math
import os
import pickle
import signal
import sys
import threading
from collections import deque
from contextlib import suppress
from dataclasses import replace
from typing import Any

from crawling.basics.text import rounded
from crawling.graphs import editing
from crawling.graphs.graph import Axis, Graph
from crawling.graphs.scales import Scale
from crawling.graphs.scene import scene_of
from crawling.graphs.views import axis_keys
from crawling.graphs.window import INTERRUPT, READY

NAME = "crawling"
SIZE = (8, 6)  # inches
POLL = 30  # milliseconds between looks for a new graph
LOG_KEYS = {"k": "x", "L": "x", "l": "y"}  # matplotlib's own


class Viewer:
    """A figure that keeps the user's zoom and log keys for as long as it shows the same graph."""

    def __init__(self, figure: Any) -> None:
        self.figure = figure
        self.arrived: deque[Graph] = deque(maxlen=1)  # only the latest is worth drawing
        self._graph: Graph | None = None
        self._drawn: list[tuple[Any, Scale]] = []  # each matplotlib Axis, and its scale
        self._zoom: dict[str, tuple[float, ...]] = {}  # these two by the key of the axis
        self._log: dict[str, bool] = {}
        self._rescaled: set[str] = set()  # by a key, since the last drawing
        self._stale = self._dragging = False
        for event, handler in {
            "key_press_event": self._on_key,
            "button_press_event": self._on_button,
            "button_release_event": self._on_button,
            "resize_event": self._on_resize,
            "draw_event": self._on_draw,
        }.items():
            figure.canvas.mpl_connect(event, handler)

    def refresh(self) -> None:
        if self._dragging or not (self.arrived or self._stale):
            return
        self._zoom = self._zoom_now()
        if self.arrived:
            self._take(self.arrived.pop())
        self._stale = False
        self._rescaled.clear()
        try:
            if self._graph:
                self._redraw(self._graph)
        except Exception as error:  # or the timer would stop, and the window would never change
            self._drawn = []
            self.figure.clear()
            self.figure.text(0.05, 0.5, f"Cannot draw this: {error!r}", wrap=True, parse_math=False)
            self.figure.canvas.draw_idle()

    def _zoom_now(self) -> dict[str, tuple[float, ...]]:
        """The limits of each axis that the user has moved, unless a key has changed its scale."""
        zoom = {}
        for axis, scale in self._drawn:
            ends = tuple(map(float, axis.get_view_interval()))
            if scale.key in self._rescaled or ends == (scale.low, scale.high):
                continue
            # Two plots may show one species. The one that has just been moved counts.
            if scale.key not in zoom or ends != self._zoom.get(scale.key):
                zoom[scale.key] = ends
        return zoom

    def _take(self, new: Graph) -> None:
        """A new graph starts afresh, and so does an axis that AXIS has changed."""
        old, self._graph = self._graph, new
        for key in [*self._zoom, *self._log]:
            if not old or _origin(old) != _origin(new) or _scaling(old, key) != _scaling(new, key):
                self._zoom.pop(key, None)
                self._log.pop(key, None)

    def _redraw(self, graph: Graph) -> None:
        from crawling.graphs.figure import draw

        graph = replace(graph)
        for key, log in self._log.items():
            editing.set_axis(graph, key, log=log, limits=None)
        scene = scene_of(graph)
        self.figure.clear()
        self._drawn = []
        for axes, plot in zip(draw(self.figure, scene), scene.plots, strict=True):
            self._drawn += [(axes.xaxis, plot.x), (axes.yaxis, plot.y)]
        if toolbar := self.figure.canvas.toolbar:  # so that its Home button undoes the zoom
            toolbar.update()
            toolbar.push_current()
        for axis, scale in self._drawn:
            if scale.key in self._zoom:
                axis.axes.set(**{f"{axis.axis_name}lim": self._zoom[scale.key]})
        self.figure.canvas.draw_idle()

    def _on_key(self, event: Any) -> None:
        if event.key in ("ctrl+c", "ctrl+C"):
            _tell_the_session(INTERRUPT)
        for axis, scale in self._drawn:
            under_pointer = event.inaxes or self._drawn[0][0].axes
            if axis.axes is under_pointer and axis.axis_name == LOG_KEYS.get(event.key):
                if self._log.pop(scale.key, None) is None:  # a second press takes the first back
                    self._log[scale.key] = not scale.log
                self._rescaled.add(scale.key)
                self._stale = True

    def _on_button(self, event: Any) -> None:
        self._dragging = event.name == "button_press_event"

    def _on_resize(self, event: Any) -> None:
        self._stale = True  # the text must be fitted again

    def _on_draw(self, event: Any) -> None:
        if self.figure.canvas.manager:
            commands = "; ".join(self.axis_commands())
            title = f"{NAME}: to keep this view, type {commands}" if commands else NAME
            self.figure.canvas.manager.set_window_title(title)

    def axis_commands(self) -> list[str]:
        """What would make the graph itself, and so its exports, look as the window does."""
        zoom = self._zoom_now()
        commands: dict[str, str] = {}
        for name, key in axis_keys(self._graph).items() if self._graph else ():
            words = _in_few_digits(*zoom[key]) if key in zoom else []
            if key in self._log:
                words.insert(0, "LOG" if self._log[key] else "LINEAR")
            if words:
                commands.setdefault(key, " ".join(["AXIS", name, *words]))
        return list(commands.values())


def _in_few_digits(low: float, high: float) -> list[str]:
    """The ends of a range, to about a hundredth of its width."""
    digits = 3 + max(math.floor(math.log10(max(abs(low), abs(high)) / abs(high - low))), 0)
    return [rounded(end, digits) for end in sorted((low, high))]


def _origin(graph: Graph) -> object:
    """What stays the same while a graph is added to, labelled or stored."""
    return graph.steps[0].command, graph.steps[0].inputs


def _scaling(graph: Graph, key: str) -> Axis:
    return replace(graph.axes.get(key, Axis()), label=None)


def _tell_the_session(message: bytes) -> None:
    with suppress(OSError):  # a batch run ends, and leaves its window open
        os.write(sys.stdout.fileno(), message)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    from matplotlib import pyplot

    from crawling.graphs.figure import plain_style

    settings: Any = {
        "figure.raise_window": False,  # the keyboard stays with the terminal
        "keymap.xscale": [],
        "keymap.yscale": [],
        "keymap.copy": [],
    }
    pyplot.rcParams.update(plain_style() | settings)
    figure = pyplot.figure(NAME, figsize=SIZE, layout="constrained")
    if not figure.canvas.required_interactive_framework:  # no toolkit, or no screen after all
        return
    viewer = Viewer(figure)

    def receive() -> None:
        with suppress(EOFError):
            while True:
                viewer.arrived.append(pickle.load(sys.stdin.buffer))

    _tell_the_session(READY)
    threading.Thread(target=receive, daemon=True).start()
    timer = figure.canvas.new_timer(interval=POLL)
    timer.add_callback(viewer.refresh)
    timer.start()
    pyplot.show()
    os._exit(0)  # an ordinary exit would wait for the thread that holds standard input


if __name__ == "__main__":
    main()
