"""The two ways to use the program: a conversation at the keyboard, or a batch of lines."""

import signal
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from crawling.basics.errors import CrawlingError, InterruptError, StopError
from crawling.basics.files import split_lines
from crawling.shell.dialog.menu import BANNER, MENU, MENU_PROMPT
from crawling.shell.settings import Settings
from crawling.shell.terminal.attention import Attention
from crawling.shell.terminal.console import Console

if TYPE_CHECKING:
    from crawling.shell.scripts import Script
    from crawling.shell.session import Session
    from crawling.shell.terminal.keyboard import Keyboard

FIRST_STATUS = " Type a number, and press Enter | Tab completes | HELP"

Opening = Callable[["Session"], None]

# Exit statuses. A shell reports a death by a signal as 128 plus the signal's number.
FAILED = 1
KILLED = 128
INTERRUPTED = KILLED + 2
OUTPUT_CLOSED = KILLED + 13


def _report(console: Console, settings: Settings, error: Exception) -> None:
    if settings.debug:
        traceback.print_exception(error)
    elif isinstance(error, CrawlingError):
        console.error(str(error))
    else:
        console.error(f"a fault in crawling itself: {error!r}; --debug shows where")


def converse(settings: Settings, attention: Attention, opening: Opening | None) -> int:
    """Take lines from the keyboard until STOP, and return the exit status.

    It opens at the menu, or else in command mode after `opening`.
    """
    return _Conversation(settings, attention, opening).hold()


class _Conversation:
    """Its imports are late, so that the first prompt appears before the science has loaded."""

    def __init__(self, settings: Settings, attention: Attention, opening: Opening | None) -> None:
        self._settings, self._attention, self._opening = settings, attention, opening
        self._console = Console(interactive=True)
        self._session: Session | None = None

    def session(self) -> "Session":
        if self._session is None:
            from crawling.shell.session import Session

            self._session = Session(self._settings, self._console, self._attention)
            self._session.at_menu = self._opening is None
        return self._session

    def hold(self) -> int:
        attention = self._attention
        attention.listen_for_the_end()
        if hasattr(signal, "SIGCONT"):  # after Ctrl-Z
            signal.signal(signal.SIGCONT, lambda number, frame: self._console.leave_transient())
        try:
            self._take_lines()
        except (EOFError, StopError):
            pass
        except Exception:
            # A terminal that has been closed fails in many ways, sometimes before its signal comes.
            if not sys.stdin.isatty():
                raise BrokenPipeError from None
            raise
        finally:
            self._leave()
        return KILLED + attention.ending if attention.ending else 0

    def _take_lines(self) -> None:
        from crawling.shell.terminal.keyboard import Keyboard

        self._console.chat(BANNER if self._opening else f"{BANNER}\n{MENU}")
        keyboard = Keyboard(self._console, self._attention, self.session)
        if self._opening:
            with self._errors_reported():
                self._opening(self.session())
        while True:
            typed = self._next_line(keyboard)
            with self._errors_reported():
                self._obey(typed)

    def _next_line(self, keyboard: "Keyboard") -> str:
        if self._session is None:
            typed = keyboard.ask(MENU_PROMPT, FIRST_STATUS)
        else:
            from crawling.shell.dispatcher import prompt_of
            from crawling.shell.terminal.clicks import Clicks
            from crawling.shell.terminal.decoration import status_line

            session = self._session
            typed = keyboard.ask(prompt_of(session), status_line(session), Clicks(session))
        self._attention.dismiss()
        return typed

    def hold_during_pause(self, session: "Session") -> None:
        """Lend a batch the prompt until its script has ended. The script's errors end the batch."""
        from crawling.shell.terminal.keyboard import Keyboard

        self._session, self._console = session, session.console
        keyboard = Keyboard(self._console, self._attention, self.session)
        self._console.interactive = True
        try:
            while session.paused_script or session.suspended or session.run:
                try:
                    self._obey(self._next_line(keyboard))
                except CrawlingError as error:
                    if not (session.paused_script or session.suspended):
                        raise
                    _report(self._console, self._settings, error)
        except EOFError:
            raise StopError from None
        finally:
            self._console.interactive = False

    def _leave(self) -> None:
        """However the program ends, the graph is saved before anything is printed."""
        if self._session is None and self._attention.ending:
            return
        from crawling.shell.leaving import keep_last_graph, say_where_graphs_are

        session = self.session()
        try:
            keep_last_graph(session)
            say_where_graphs_are(session)
        finally:
            session.screen.close()
            self._console.flush()

    def _obey(self, typed: str) -> None:
        from crawling.shell.dispatcher import feed
        from crawling.shell.scripts import Script

        lines = split_lines(typed)
        feed(self.session(), Script("pasted text", iter(lines)) if len(lines) > 1 else typed)

    @contextmanager
    def _errors_reported(self) -> Iterator[None]:
        try:
            yield
        except (StopError, BrokenPipeError):
            raise
        except Exception as error:  # even a fault of ours must not cost the user the session
            _report(self._console, self._settings, error)


def batch(
    settings: Settings, attention: Attention, work: Callable[["Session"], Iterator["Script"]]
) -> int:
    """Run the scripts that `work` yields, up to the first error, and return the exit status."""
    from crawling.shell.dispatcher import feed
    from crawling.shell.leaving import say_where_graphs_are
    from crawling.shell.session import Session

    console = Console()
    session = Session(settings, console, attention)
    session.has_prompt = console.at_terminal and sys.stdin is not None and sys.stdin.isatty()
    try:
        for script in work(session):
            feed(session, script)
            if session.paused_script:
                _Conversation(settings, attention, None).hold_during_pause(session)
        if session.run:
            console.warn(f"the input ended with a run paused at {session.run.position}")
    except StopError:
        say_where_graphs_are(session)
    except BrokenPipeError:
        raise
    except Exception as error:
        _report(console, settings, error)
        return INTERRUPTED if isinstance(error, InterruptError) else FAILED
    finally:
        session.screen.close(keep_window=True)
        console.flush()
    return 0
