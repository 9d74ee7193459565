"""The two ways to use the program: a conversation at the keyboard, or a batch of lines."""

import traceback
from collections.abc import Callable, Iterator
from functools import cache, partial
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

Opening = Callable[["Session"], None]


def _report(console: Console, settings: Settings, error: Exception) -> None:
    if settings.debug:
        traceback.print_exception(error)
    elif isinstance(error, CrawlingError):
        console.error(str(error))
    else:
        console.error(f"a fault in crawling itself: {error!r}; --debug shows where")


def converse(settings: Settings, attention: Attention, opening: Opening | None) -> int:
    """Open at the menu, or else in command mode after `opening`."""
    from crawling.shell.terminal.keyboard import Keyboard

    console = Console(interactive=True)

    @cache
    def session() -> "Session":
        from crawling.shell.session import Session

        made = Session(settings, console, attention)
        made.at_menu = opening is None
        return made

    def obey(typed: str) -> None:
        from crawling.shell.dispatcher import feed
        from crawling.shell.scripts import Script

        pasted = split_lines(typed)
        feed(session(), Script("pasted text", iter(pasted)) if len(pasted) > 1 else typed)

    def attempt(action: Callable[[], None]) -> None:
        try:
            action()
        except (StopError, BrokenPipeError):
            raise
        except Exception as error:  # even a fault of ours must not cost the user the session
            _report(console, settings, error)

    def prompt_and_status() -> tuple[str, str]:
        if not session.cache_info().currsize:
            return MENU_PROMPT, " Type a number, and press Enter | Tab completes | HELP"
        from crawling.shell.dispatcher import prompt_of
        from crawling.shell.terminal.decoration import status_line

        return prompt_of(session()), status_line(session())

    console.chat(BANNER if opening else f"{BANNER}\n{MENU}")
    keyboard = Keyboard(console, attention, session)
    try:
        if opening:
            attempt(lambda: opening(session()))
        while True:
            typed = keyboard.ask(*prompt_and_status())
            attention.asked = False
            attempt(partial(obey, typed))
    except (EOFError, StopError):
        from crawling.shell.commands.control import say_where_graphs_are

        say_where_graphs_are(session())
        return 0
    finally:
        if session.cache_info().currsize:
            session().screen.close()


def batch(
    settings: Settings, attention: Attention, work: Callable[["Session"], Iterator["Script"]]
) -> int:
    """Run the scripts that `work` yields. The first error ends the program."""
    from crawling.shell.commands.control import say_where_graphs_are
    from crawling.shell.dispatcher import feed
    from crawling.shell.session import Session

    console = Console()
    session = Session(settings, console, attention)
    try:
        for script in work(session):
            feed(session, script)
        if session.run:
            console.warn(f"the input ended with a run paused at {session.run.position}")
    except StopError:
        say_where_graphs_are(session)
    except BrokenPipeError:
        raise
    except Exception as error:
        _report(console, settings, error)
        return 130 if isinstance(error, InterruptError) else 1
    finally:
        session.screen.close(keep_window=True)
    return 0
