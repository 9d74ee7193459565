"""A command is registered once. The dispatcher, HELP, completion and the manual all read this."""

import inspect
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from typing import Literal

from crawling.basics.errors import CrawlingError, did_you_mean, quoted
from crawling.basics.text import QUOTED, first_word, words
from crawling.common.variables import ALIASES, VARIABLES, described, why_ignored
from crawling.responses import MODELS
from crawling.shell.session import Session

Action = Callable[[Session, str], None]  # gets the rest of the line
Offers = Mapping[str, str] | Iterable[str]  # words for Tab, with their meanings or without
Completes = Literal["", "variable", "file", "anything"]

GENERATED = "{generated}"  # in a command's docstring, where its generated help goes

_NAME_AND_VALUE = re.compile(
    rf"(?<!\S)(\w+(?:\([^()]*\))?)\s*=\s*((?:{QUOTED}|,\s+(?!\w+\s*=)|\S)*)"
)


class Purpose(Enum):
    """What a command is for. HELP has a line for each, in this order."""

    INPUTS = "See and change the inputs"
    SIMULATE = "Simulate"
    PAUSE = "Pause and resume a run"
    LONG_RUN = "Study the long run"
    DATA = "Go from data to risk"
    GRAPH = "Change the graph"
    KEEP = "Keep your work"
    REPLAY = "Replay stored graphs"
    FILES = "Use scripts and files"
    UNDO = "Take back a slip"
    PROGRAM = "Find your way"


@dataclass(frozen=True, kw_only=True)
class Command:
    usage: str
    short: tuple[str, ...]  # its other names
    obey: Action
    purpose: Purpose
    completes: Completes
    keywords: Offers | Callable[[], Offers]
    values: Callable[[Session, str], Offers] | None
    generated_help: Callable[[], str] | None

    @property
    def name(self) -> str:
        return self.usage.split()[0]

    @property
    def summary(self) -> str:
        return self._docstring.partition("\n")[0]

    @property
    def help(self) -> str:
        """Paragraphs with blank lines between them. An indented one keeps its layout."""
        if self.generated_help:
            return self._docstring.replace(GENERATED, self.generated_help())
        return self._docstring

    @property
    def _docstring(self) -> str:
        return inspect.getdoc(self.obey) or ""


COMMANDS: dict[str, Command] = {}  # under their names and their short forms
PROGRAMS: dict[str, Action] = {}  # what else RUN could load in 1973


def command(
    usage: str,
    *short: str,
    purpose: Purpose,
    completes: Completes = "",
    keywords: Offers | Callable[[], Offers] = (),
    values: Callable[[Session, str], Offers] | None = None,
    generated_help: Callable[[], str] | None = None,
) -> Callable[[Action], Action]:
    """Register a function as the command that `usage` begins with. Its docstring is the help.

    Tab offers what `completes` names (a file only as the first argument), and the `keywords`, which
    a function may give if they are slow to load. After KEY= it offers `values(session, "KEY")`, or
    else the values of the variable KEY. `generated_help()` replaces {generated} in the docstring.
    """

    def register(action: Action) -> Action:
        declared = Command(
            usage=usage,
            short=short,
            obey=action,
            purpose=purpose,
            completes=completes,
            keywords=keywords,
            values=values,
            generated_help=generated_help,
        )
        for name in (declared.name, *short):
            COMMANDS[name] = declared
        return action

    return register


def every_command() -> list[Command]:
    """Each command once, without its short forms, by purpose."""
    commands = [each for name, each in COMMANDS.items() if name == each.name]
    return [each for purpose in Purpose for each in commands if each.purpose is purpose]


def variable_offers(session: Session) -> dict[str, str]:
    """Every variable with its meaning. The inputs that the model uses come first."""
    ordered = sorted(
        VARIABLES.values(),
        key=lambda variable: (
            bool(why_ignored(variable, session.block.inputs)),
            variable.is_result,
        ),
    )
    offers = {variable.name: described(variable, session.block.inputs) for variable in ordered}
    return offers | {alias: f"another name for {name}" for alias, name in ALIASES.items()}


def arguments(name: str, text: str, least: int, most: int) -> list[str]:
    """The words of `text`. Too few or too many are refused with the usage of the command `name`."""
    found = words(text)
    if least <= len(found) <= most:
        return found
    message = f"usage: {COMMANDS[name].usage}"
    if len(found) > most and COMMANDS[name].completes == "file":
        message += "; quote a name with spaces"
    raise CrawlingError(message)


def split_values(text: str) -> tuple[str, list[tuple[str, str]]]:
    """The text without its NAME=value pairs, and the pairs. A list may have spaces after commas."""
    return _NAME_AND_VALUE.sub(" ", text), _NAME_AND_VALUE.findall(text)


def split_command(line: str) -> tuple[str, str]:
    """The command's name in capitals, and the rest of the line as it was typed."""
    name, rest = first_word(line)
    return ("RUN" if name == "$RUN" else name), rest


def unknown_command(line: str) -> CrawlingError:
    """The refusal of a line that is no command, with a guess at what was meant."""
    name, _ = first_word(line)
    variable = re.split(r"[(=]", name)[0]
    if variable in VARIABLES or variable in ALIASES:
        meant = line if "=" in line else " = ".join(line.split(maxsplit=1))
        verb = "SET" if "=" in meant else "DISPLAY"
        hint = f"; try {verb} {meant[:40]}"
    elif name in MODELS:
        hint = f"; try SET MODEL = {name}"
    elif (joined := re.fullmatch(r"([A-Z]+)(\d+)", name)) and joined[1] in COMMANDS:
        hint = f"; try {joined[1]} {joined[2]}"
    elif name.isdigit():
        hint = "; the options are 1 to 5"
    else:
        hint = did_you_mean(name, [each.name for each in every_command()]) or "; HELP lists them"
    return CrawlingError(f"no command is named {quoted(name)}{hint}")
