"""What TUNE shows, and the keys that it takes, in the terminal and from the window."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING

import click
from prompt_toolkit import ANSI
from prompt_toolkit.application import Application
from prompt_toolkit.formatted_text import StyleAndTextTuples, to_formatted_text
from prompt_toolkit.key_binding import KeyBindings, KeyPressEvent
from prompt_toolkit.layout import FormattedTextControl, Layout, Window
from prompt_toolkit.output import ColorDepth

from crawling.basics.text import printable, rounded
from crawling.basics.widths import clipped, wrapped
from crawling.graphs.graph import Graph
from crawling.graphs.window import Controls, Slider
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console
from crawling.shell.terminal.screen import Screen
from crawling.tasks.tune.knobs import COARSE, Knob

if TYPE_CHECKING:
    from crawling.shell.tuning import Tuner

LINE_ROWS = 3  # kept for the values and the verdict, so that the picture holds still
SLIDER_REACH = 48  # notches each way, or about tenfold
LOOK_EVERY = 0.05  # seconds; also how long Esc waits to be sure that it begins no arrow key
FRAME_DUE = 0.12  # seconds
HINT = "Left, right: turn (Shift: more). Up, down: choose. Enter keeps; Esc goes back."
UNBROKEN = "\u00a0"  # stands for a space at which the line must not break


class TuningPanel:
    def __init__(
        self, tuner: "Tuner", screen: Screen, console: Console, attention: Attention
    ) -> None:
        self._tuner, self._screen = tuner, screen
        self._console, self._attention = console, attention
        self._drawn: tuple[Graph, object, list[str]] | None = None  # with the terminal's size
        self._sent: Graph | None = None  # to the window
        self._reminder: asyncio.TimerHandle | None = None  # to show a value whose frame is slow
        self._actions: dict[str, Callable[[], None]] = {
            "left": partial(tuner.nudge, -1),
            "right": partial(tuner.nudge, 1),
            "s-left": partial(tuner.nudge, -COARSE),
            "s-right": partial(tuner.nudge, COARSE),
            "up": partial(tuner.choose, -1),
            "down": partial(tuner.choose, 1),
            "enter": self._keep,
            "c-j": self._keep,  # which is what an Enter that was typed ahead has become
            **dict.fromkeys(("escape", "c-c", "c-d"), partial(self._end, False)),
        }
        keys = KeyBindings()
        for name in self._actions:
            keys.add(name, eager=True)(partial(self._on_key, name))
        text = FormattedTextControl(lambda: _styled(self._lines()), show_cursor=False)
        self._app: Application[bool] = Application(
            layout=Layout(Window(text, dont_extend_height=True)),
            key_bindings=keys,
            erase_when_done=True,
            max_render_postpone_time=None,
            color_depth=None if console.colour else ColorDepth.MONOCHROME,
        )
        self._app.ttimeoutlen = LOOK_EVERY
        self._app.renderer.cpr_not_supported_callback = None

    def run(self) -> bool:
        """Until Enter, which returns True, or Esc."""
        self._console.flush()
        self._screen.prepare()
        try:
            return self._app.run(pre_run=self._begin, handle_sigint=False)
        finally:
            self._tuner.stop()
            self._screen.on_control = None
            self._screen.to_window(Controls())
            self._attention.dismiss()

    def _begin(self) -> None:
        loop = asyncio.get_running_loop()

        def later(action: Callable[..., None], *arguments: object) -> None:
            """For another thread to call."""
            with suppress(RuntimeError):  # tuning has just ended
                loop.call_soon_threadsafe(action, *arguments)

        self._tuner.on_news = partial(later, self._refresh)
        self._screen.on_control = partial(later, self._on_control)
        self._tuner.start()
        self._refresh()
        self._app.create_background_task(self._watch())

    async def _watch(self) -> None:
        """Ctrl-C in the window, or an order to end, is the same as Esc."""
        while not self._attention.asked:
            self._tuner.drop_stale_work()
            await asyncio.sleep(LOOK_EVERY)
        self._end(False)

    def _on_key(self, name: str, event: KeyPressEvent) -> object:
        """A new value waits a moment for its frame, as drawing it alone would hold that up."""
        before = self._tuner.turned
        self._actions[name]()
        if self._tuner.turned == before:
            self._refresh()
        elif not self._reminder:
            self._reminder = asyncio.get_running_loop().call_later(FRAME_DUE, self._refresh)
        return NotImplemented  # so that prompt_toolkit does not redraw

    def _on_control(self, words: list[str]) -> None:
        """From the window: "key left", or "slide 0 17" for a knob and its notch."""
        if words[0] == "slide":
            self._tuner.turn(int(words[1]), int(words[2]))
        elif words[1] in self._actions:
            self._actions[words[1]]()
        self._refresh()

    def _keep(self) -> None:
        if not self._tuner.is_refused:
            self._end(True)

    def _end(self, is_kept: bool) -> None:
        if self._app.future and not self._app.future.done():
            self._app.exit(result=is_kept)

    def _refresh(self) -> None:
        tuner = self._tuner
        if self._reminder:
            self._reminder.cancel()
            self._reminder = None
        self._app.invalidate()
        sliders = [_slider(knob) for knob in tuner.knobs]
        self._screen.to_window(Controls(sliders, chosen=tuner.chosen, verdict=tuner.verdict))
        if tuner.frame is not self._sent:
            self._sent = tuner.frame
            self._screen.to_window(self._sent)

    def _lines(self) -> list[str]:
        size, frame = self._console.size, self._tuner.frame
        if not self._drawn or self._drawn[0] is not frame or self._drawn[1] != size:
            self._drawn = frame, size, self._screen.as_text(frame, size.lines - LINE_ROWS - 1)
        width = max(size.columns - 1, 1)
        lines = [*self._drawn[2], *self._values_and_verdict(width), clipped(HINT, width)]
        return [self._console.spelled(line) for line in lines]

    def _values_and_verdict(self, width: int) -> list[str]:
        tuner = self._tuner
        values = [f" {knob.setting} " for knob in tuner.knobs]
        chosen = values[tuner.chosen] = f"[{tuner.knobs[tuner.chosen].setting}]"
        line = " ".join(value.replace(" ", UNBROKEN) for value in values)
        line += " " + self._console.spelled(printable(tuner.verdict))
        rows = [row.replace(UNBROKEN, " ") for row in wrapped(line, width)]
        if len(rows) > LINE_ROWS:
            rows[LINE_ROWS - 1 :] = [wrapped(rows[LINE_ROWS - 1], width - 4)[0] + " ..."]
        rows += [""] * (LINE_ROWS - len(rows))
        return [row.replace(chosen, click.style(chosen, reverse=True)) for row in rows]


def _styled(lines: list[str]) -> StyleAndTextTuples:
    """ANSI gives each character a fragment of its own, and so many are slow to draw."""
    fragments = to_formatted_text(ANSI("\n".join(lines)))
    runs = groupby(fragments, key=lambda fragment: fragment[0])
    return [(style, "".join(fragment[1] for fragment in run)) for style, run in runs]


def _slider(knob: Knob) -> Slider:
    return Slider(
        label=knob.label,
        value=rounded(knob.value),
        at=knob.at,
        low=min(max(knob.start - SLIDER_REACH, 0), knob.at),
        high=max(min(knob.start + SLIDER_REACH, len(knob.ladder) - 1), knob.at),
    )
