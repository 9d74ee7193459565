"""The prompt. The session, and the science behind it, load only after it has appeared."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

import click
from prompt_toolkit import PromptSession
from prompt_toolkit.auto_suggest import AutoSuggestFromHistory
from prompt_toolkit.completion import Completer, DynamicCompleter
from prompt_toolkit.history import FileHistory
from prompt_toolkit.lexers import DynamicLexer, Lexer
from prompt_toolkit.output import ColorDepth, create_output
from prompt_toolkit.output.vt100 import Vt100_Output
from prompt_toolkit.renderer import CPR_Support
from prompt_toolkit.styles import Style

from crawling.basics.errors import InterruptError
from crawling.basics.widths import clipped, width_of, wrapped
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console, is_dumb

if TYPE_CHECKING:
    from crawling.shell.session import Session
    from crawling.shell.terminal.clicks import Clicks

REMEMBERED_LINES = 5000
MENU_LINES = 7  # made free for completions at the foot of the screen, once Tab is pressed
ROOM_TO_ANSWER = 12  # columns
STYLE = {
    "prompt": "bold",
    "command": "ansiblue bold",
    "variable": "ansigreen",
    "number": "ansimagenta",
    "comment": "ansibrightblack",
}


class ForgivingHistory(FileHistory):
    """Kept between starts if the folder can be written, and for this session alone if not."""

    def load_history_strings(self) -> Iterable[str]:
        try:
            return list(super().load_history_strings())[:REMEMBERED_LINES]
        except OSError:
            return []

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            Path(os.fsdecode(self.filename)).parent.mkdir(parents=True, exist_ok=True)
            super().store_string(string)


class Keyboard:
    def __init__(
        self, console: Console, attention: Attention, session: Callable[[], "Session"]
    ) -> None:
        self._console, self._attention, self._session = console, attention, session
        self._unfinished = ""  # what was being typed when a click took the line

    @cached_property
    def _prompt(self) -> PromptSession[str]:
        console = self._console
        return PromptSession(
            history=ForgivingHistory(Path(click.get_app_dir("crawling")) / "history"),
            completer=DynamicCompleter(self._completer),
            complete_while_typing=False,
            auto_suggest=AutoSuggestFromHistory(),
            lexer=DynamicLexer(self._lexer),
            style=Style.from_dict(STYLE),
            color_depth=None if console.colour else ColorDepth.MONOCHROME,
            reserve_space_for_menu=MENU_LINES,
            enable_suspend=True,
            output=None if console.at_terminal else create_output(always_prefer_tty=True),
        )

    def ask(self, prompt: str, status: str, clicks: "Clicks | None" = None) -> str:
        """The next line that is typed. Ctrl-C clears the line, and Ctrl-D raises EOFError.

        So does a signal that tells the program to end. A click in the window types a line too.
        """
        self._console.flush()
        if self._console.scrolled_off:
            self._console.chat("PLOT brings the graph back into view.")
            self._console.scrolled_off = False
        with_editing = partial(self._read_with_editing, status=status, clicks=clicks)
        read = self._read_plainly if is_dumb() else with_editing
        while not self._attention.ending:
            with suppress(KeyboardInterrupt):
                return read(self._fitted(prompt))
        raise EOFError

    def _fitted(self, prompt: str) -> str:
        """A question that leaves no room for its answer has its [default] on a line of its own."""
        prompt, columns = self._console.spelled(prompt), self._console.size.columns
        question, bracket, default = prompt.partition(" [")
        if not bracket or width_of(prompt) + ROOM_TO_ANSWER <= columns:
            return prompt
        return "\n".join([*wrapped(question, columns - 1), f"[{default}"])

    def _read_plainly(self, prompt: str) -> str:
        """With the terminal's own line editing, and not one escape code."""
        self._attention.dismiss()
        try:
            with self._attention.idle():
                click.echo(prompt, nl=False, err=not self._console.at_terminal)
                return input()
        except InterruptError:
            click.echo(err=True)
            raise KeyboardInterrupt from None

    def _read_with_editing(self, prompt: str, status: str, clicks: "Clicks | None") -> str:
        app = self._prompt.app
        self._attention.wake_prompt = partial(self._wake, self._end_if_told)
        unfinished, self._unfinished = self._unfinished, ""

        def begin() -> None:
            self._end_if_told()
            if clicks:
                clicks.listen(partial(self._wake, partial(self._type_click, clicks)))
                self._wake(partial(self._type_click, clicks))  # for one that came meanwhile

        app.renderer.cpr_not_supported_callback = None  # it only costs the status line
        typed = self._prompt.prompt(
            [("class:prompt", prompt)] if self._console.colour else prompt,
            bottom_toolbar=clipped(self._console.spelled(status), self._console.size.columns - 1),
            handle_sigint=False,
            default=unfinished,
            pre_run=begin,
        )
        # A terminal that has not said where its cursor is would cost a second at each prompt.
        if (
            isinstance(app.output, Vt100_Output)
            and app.renderer.cpr_support != CPR_Support.SUPPORTED
        ):
            app.output.enable_cpr = False
        return typed

    def _wake(self, action: Callable[[], None]) -> None:
        """This runs in a signal's handler, or in another thread, so it only leaves a message."""
        loop = self._prompt.app.loop
        if loop and not loop.is_closed():
            loop.call_soon_threadsafe(action)

    def _end_if_told(self) -> None:
        app = self._prompt.app
        if self._attention.ending and app.future and not app.future.done():
            app.exit(exception=EOFError)

    def _type_click(self, clicks: "Clicks") -> None:
        app, buffer = self._prompt.app, self._prompt.default_buffer
        if app.future and not app.future.done() and (line := clicks.next_command()):
            self._unfinished, buffer.text = buffer.text, line
            buffer.validate_and_handle()

    def _completer(self) -> Completer:
        from crawling.shell.terminal.completion import SessionCompleter

        return SessionCompleter(self._session())

    def _lexer(self) -> Lexer | None:
        if not (self._console.colour and self._prompt.default_buffer.text):
            return None
        from crawling.shell.terminal.decoration import CommandLexer

        return CommandLexer()
