"""The window's own process. It draws each graph that arrives, and reports clicks and keys."""

import math
import os
import pickle
import signal
import sys
import threading
from collections import deque
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from crawling.basics.text import rounded
from crawling.graphs import editing, kinds
from crawling.graphs.graph import Axis, Graph
from crawling.graphs.page import SCREEN, Style
from crawling.graphs.scales import Scale
from crawling.graphs.scene import Plot, Scene, scene_of
from crawling.graphs.views import PREDATORS, PREY, axis_keys, view_of
from crawling.graphs.window import INTERRUPT, READY, Controls

if TYPE_CHECKING:
    from crawling.graphs.sliders import SliderPanel

NAME = "crawling"
SIZE = (8, 6)  # inches
POLL = 15  # milliseconds between looks for a new graph
LOG_KEYS = {"k": "x", "L": "x", "l": "y"}  # matplotlib's own
LEFT_BUTTON = 1
STILL = 4  # pixels; a pointer that moves further between press and release has not clicked


class Viewer:
    """A figure that keeps the user's zoom and log keys for as long as it shows the same graph."""

    def __init__(self, figure: Any) -> None:
        self.figure = figure
        self.arrived: deque[Graph] = deque(maxlen=1)  # only the latest is worth drawing
        self.controls = Controls()  # the latest to have arrived
        self._controls_shown = self.controls
        self._panel: SliderPanel | None = None
        self._graph: Graph | None = None
        self._plots: dict[Any, Plot] = {}  # by their matplotlib Axes
        self._outline: object = None  # of the last drawing
        self._pressed: tuple[float, float] | None = None  # where a click may have begun
        self._drawn: list[tuple[Any, Scale]] = []  # each matplotlib Axis, and its scale
        self._zoom: dict[str, tuple[float, ...]] = {}  # these two by the key of the axis
        self._log: dict[str, bool] = {}
        self._rescaled: set[str] = set()  # by a key, since the last drawing
        self._stale = self._dragging = self._is_laid_out = False
        for event, handler in {
            "key_press_event": self._on_key,
            "button_press_event": self._on_press,
            "button_release_event": self._on_release,
            "resize_event": self._on_resize,
            "draw_event": self._on_draw,
        }.items():
            figure.canvas.mpl_connect(event, handler)

    def refresh(self) -> None:
        controls = self.controls
        if self._dragging or not (self.arrived or self._stale or controls != self._controls_shown):
            return
        self._zoom = self._zoom_now()
        needs_plots = self._stale or bool(self.arrived)
        needs_plots |= len(controls.sliders) != len(self._controls_shown.sliders)
        if self.arrived:
            self._take(self.arrived.pop(), is_tuned=bool(controls.sliders))
        self._stale = False
        self._rescaled.clear()
        try:
            room = 1 - self._show_controls(controls)
            if self._graph and needs_plots:
                self._redraw(self._graph, room)
        except Exception as error:  # or the timer would stop, and the window would never change
            self._clear()
            axes = self.figure.add_subplot(frameon=False, xticks=[], yticks=[])
            axes.text(0, 0.5, f"Cannot draw this: {error!r}", wrap=True, parse_math=False)
        self.figure.canvas.draw_idle()

    @property
    def _style(self) -> Style:
        """The type grows with the window, so that a lecture hall can read it."""
        growth = min(self.figure.get_size_inches() / SIZE)
        return replace(SCREEN, type_size=round(SCREEN.type_size * max(growth, 1)))

    def _show_controls(self, controls: Controls) -> float:
        """Returns the share of the window's height that they take."""
        from crawling.graphs.sliders import SliderPanel

        before, self._controls_shown = self._controls_shown, controls
        if self._panel and _labels(before) != _labels(controls):
            self._panel.remove()
            self._panel = None
        if not controls.sliders:
            return 0
        self._panel = self._panel or SliderPanel(self.figure, controls, partial(_tell, "slide"))
        return self._panel.update(controls, self._style.type_size)

    def _clear(self) -> None:
        """All but the sliders, one of which the pointer may be holding."""
        sliders = self._panel.axes if self._panel else []
        for part in [*self.figure.axes, *self.figure.legends]:
            if part not in sliders:
                part.remove()
        if self.figure.get_suptitle():
            self.figure.suptitle("")
        self._drawn, self._plots, self._outline = [], {}, None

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

    def _take(self, new: Graph, *, is_tuned: bool) -> None:
        """A new graph starts afresh, and so does an axis that AXIS has changed."""
        old, self._graph = self._graph, new
        for key in [] if is_tuned else [*self._zoom, *self._log]:
            if not old or _origin(old) != _origin(new) or _scaling(old, key) != _scaling(new, key):
                self._zoom.pop(key, None)
                self._log.pop(key, None)

    def _redraw(self, graph: Graph, room: float) -> None:
        """In the share `room` of the window's height."""
        from crawling.graphs.figure import draw, draw_again

        graph = replace(graph)
        for key, log in self._log.items():
            editing.set_axis(graph, key, log=log, limits=None)
        scene = scene_of(graph)
        outline = _outline(scene), room, tuple(self.figure.get_size_inches())
        if self._panel and outline == self._outline and self._is_laid_out:
            self.figure.set_layout_engine("none")  # which takes longer than all the rest
            draw_again(self.figure, list(self._plots), scene, self._style)
            return
        self._clear()
        self._outline, self._is_laid_out = outline, False
        self.figure.set_layout_engine("constrained", rect=(0, 0, 1, room))
        self._plots = dict(zip(draw(self.figure, scene, self._style), scene.plots, strict=True))
        for axes, plot in self._plots.items():
            self._drawn += [(axes.xaxis, plot.x), (axes.yaxis, plot.y)]
        if toolbar := self.figure.canvas.toolbar:  # so that its Home button undoes the zoom
            toolbar.update()
            toolbar.push_current()
        for axis, scale in self._drawn:
            if scale.key in self._zoom:
                axis.axes.set(**{f"{axis.axis_name}lim": self._zoom[scale.key]})

    def _on_key(self, event: Any) -> None:
        if event.key in ("ctrl+c", "ctrl+C"):
            _tell_the_session(INTERRUPT)
        elif self._panel and event.key:
            _tell("key", event.key.replace("shift+", "s-"))
        for axis, scale in self._drawn:
            under_pointer = event.inaxes or self._drawn[0][0].axes
            if axis.axes is under_pointer and axis.axis_name == LOG_KEYS.get(event.key):
                if self._log.pop(scale.key, None) is None:  # a second press takes the first back
                    self._log[scale.key] = not scale.log
                self._rescaled.add(scale.key)
                self._stale = True

    def _on_press(self, event: Any) -> None:
        self._dragging = event.inaxes in self._plots
        toolbar = self.figure.canvas.toolbar
        is_plain = event.button == LEFT_BUTTON and not (
            event.dblclick or (toolbar and toolbar.mode)
        )
        self._pressed = (event.x, event.y) if is_plain else None

    def _on_release(self, event: Any) -> None:
        pressed, self._pressed, self._dragging = self._pressed, None, False
        is_click = pressed and math.dist(pressed, (event.x, event.y)) <= STILL
        if is_click and not self._panel and self._is_phase_plane(event.inaxes):
            _tell("click", float(event.xdata), float(event.ydata))

    def _is_phase_plane(self, axes: Any) -> bool:
        plot = self._plots.get(axes)
        if not (plot and self._graph and self._graph.kind == kinds.PHASE):
            return False
        return (plot.x.key, plot.y.key) == (PREY, PREDATORS)

    def _on_resize(self, event: Any) -> None:
        self._stale = True  # the text must be fitted again

    def _on_draw(self, event: Any) -> None:
        self._is_laid_out = True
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
            if name == "Y" and self._graph and view_of(self._graph) == "TIME" and key in self._log:
                name = "Y1"  # for there the scale of Y is that of both species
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


def _outline(scene: Scene) -> object:
    """All that decides where things go."""
    return scene.title, list(scene.legend), [(plot.x, plot.y) for plot in scene.plots]


def _labels(controls: Controls) -> list[str]:
    return [slider.label for slider in controls.sliders]


def _scaling(graph: Graph, key: str) -> Axis:
    return replace(graph.axes.get(key, Axis()), label=None)


def _tell(*words: object) -> None:
    _tell_the_session(" ".join(map(str, words)).encode() + b"\n")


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
        "keymap.back": ["c", "backspace"],  # and not the arrows, which are for TUNE
        "keymap.forward": ["v"],
    }
    pyplot.rcParams.update(plain_style() | settings)
    figure = pyplot.figure(NAME, figsize=SIZE, layout="constrained")
    if not figure.canvas.required_interactive_framework:  # no toolkit, or no screen after all
        return
    viewer = Viewer(figure)

    def receive() -> None:
        with suppress(EOFError):
            while True:
                shown = pickle.load(sys.stdin.buffer)
                if isinstance(shown, Controls):
                    viewer.controls = shown
                else:
                    viewer.arrived.append(shown)

    _tell_the_session(READY)
    threading.Thread(target=receive, daemon=True).start()
    timer = figure.canvas.new_timer(interval=POLL)
    timer.add_callback(viewer.refresh)
    timer.start()
    pyplot.show()
    os._exit(0)  # an ordinary exit would wait for the thread that holds standard input


if __name__ == "__main__":
    main()
