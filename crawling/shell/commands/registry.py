"""A command is registered once. The dispatcher, HELP, completion and the manual all read this."""

import inspect
import re
from collections.abc import Callable
from typing import NamedTuple

from crawling.basics.errors import CrawlingError, did_you_mean, quoted
from crawling.basics.text import first_word, words
from crawling.common.variables import ALIASES, VARIABLES
from crawling.responses import MODELS
from crawling.shell.session import Session

Action = Callable[[Session, str], None]  # gets the rest of the line


class Command(NamedTuple):
    name: str
    usage: str
    short: tuple[str, ...]
    help: str  # its first paragraph is the summary
    completes: str  # "variable", "file", "anything" or empty
    keywords: tuple[str, ...]
    obey: Action

    @property
    def summary(self) -> str:
        return self.help.partition("\n")[0]


COMMANDS: dict[str, Command] = {}  # under their names and their short forms
PROGRAMS: dict[str, Action] = {}  # what else RUN could load in 1973


def command(
    usage: str, *short: str, completes: str = "", keywords: tuple[str, ...] = ()
) -> Callable[[Action], Action]:
    """Register a function as the command that `usage` begins with. Its docstring is the help."""

    def register(action: Action) -> Action:
        name = usage.split()[0]
        help_text = inspect.getdoc(action) or ""
        for each in (name, *short):
            COMMANDS[each] = Command(name, usage, short, help_text, completes, keywords, action)
        return action

    return register


def arguments(name: str, text: str, least: int, most: int) -> list[str]:
    found = words(text)
    if not least <= len(found) <= most:
        spaces = len(found) > most and COMMANDS[name].completes == "file"
        raise CrawlingError(
            f"usage: {COMMANDS[name].usage}" + "; quote a name with spaces" * spaces
        )
    return found


def split_command(line: str) -> tuple[str, str]:
    name, rest = first_word(line)
    return ("RUN" if name == "$RUN" else name), rest


def unknown_command(line: str) -> CrawlingError:
    name = first_word(line)[0]
    variable = re.split(r"[(=]", name)[0]
    hint = did_you_mean(name, {each.name for each in COMMANDS.values()}) or "; HELP lists them"
    if variable in VARIABLES or variable in ALIASES:
        assignment = line if "=" in line else " = ".join(line.split(maxsplit=1))
        hint = f"; try {'SET' if '=' in assignment else 'DISPLAY'} {assignment[:40]}"
    elif name in MODELS:
        hint = f"; try SET MODEL = {name}"
    elif name.isdigit():
        hint = "; the options are 1 to 5"
    return CrawlingError(f"no command is named {quoted(name)}{hint}")
