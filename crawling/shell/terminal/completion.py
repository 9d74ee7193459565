"""What Tab offers. Each command declares its own completions, in the registry."""

import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from crawling.basics.errors import CrawlingError
from crawling.basics.text import printable, quote
from crawling.common.presets import PRESETS
from crawling.common.values import words_for
from crawling.common.variables import (
    GROUPS,
    POINT_RESULTS,
    VARIABLES,
)
from crawling.responses import MODELS
from crawling.shell.commands.registry import (
    COMMANDS,
    Command,
    Offers,
    every_command,
    split_command,
    variable_offers,
)
from crawling.shell.session import Session

MOST_FILES = 500  # offered from one folder; a longer list helps nobody, and is slow to make

_NAME_BEFORE_VALUE = re.compile(r"(\w+)(?:\([^()]*\))?\s*=\s*(?:\S*,)?$")  # V(1,2) = or FREE=VR,
_ONE_ARGUMENT = re.compile(r'\S+\s+("[^"]*|\S*)')
_LAST_FILE_NAME = re.compile(r'(?<=\s)"[^"]*$|\S*$')


class SessionCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterable[Completion]:
        session = self._session
        line = document.text_before_cursor.lstrip()
        word = re.split(r"[\s=,]", line)[-1]
        question = session.dialogs.question
        command = COMMANDS.get(split_command(line)[0])
        wants_file = command and command.completes == "file" and _ONE_ARGUMENT.fullmatch(line)
        if word == line:
            offers = _first_words(session)
        elif wants_file or (question and question.greedy):
            return _files(session, line)
        elif command:
            offers = _arguments(session, command, before=line.removesuffix(word))
        else:
            return []
        return [
            Completion(offer, -len(word), display_meta=session.console.spelled(meaning))
            for offer, meaning in offers.items()
            if offer.upper().startswith(word.upper())
        ]


def _with_meanings(offers: Offers) -> dict[str, str]:
    return dict(offers) if isinstance(offers, Mapping) else dict.fromkeys(offers, "")


def _first_words(session: Session) -> dict[str, str]:
    """The answers to the question that is being asked, and the commands if it allows them."""
    question = session.dialogs.question
    if not question:
        return _commands()
    answers = _with_meanings(question.choices)
    return answers if question.greedy else answers | _commands()


def _arguments(session: Session, command: Command, before: str) -> dict[str, str]:
    if named := _NAME_BEFORE_VALUE.search(before):
        name = named[1].upper()
        own = _with_meanings(command.values(session, name)) if command.values else {}
        return own or _values_of_variable(session, name)
    offers = _with_meanings(command.keywords() if callable(command.keywords) else command.keywords)
    if command.completes in ("variable", "anything"):
        offers = variable_offers(session) | offers
    if command.completes == "anything":
        offers |= _commands() | _models() | dict.fromkeys(GROUPS, "a group")
        offers |= {name: each.meaning for name, each in PRESETS.items()}
    return offers


def _commands() -> dict[str, str]:
    return {command.name: command.summary for command in every_command()}


def _models() -> dict[str, str]:
    return {name: model.title for name, model in MODELS.items()}


def _values_of_variable(session: Session, name: str) -> dict[str, str]:
    if name == "MODEL":
        return _models()
    if name == "YVAR":
        offers = variable_offers(session)
        return {"AUTO": ""} | {each: offers[each] for each in offers if each in POINT_RESULTS}
    return _with_meanings(words_for(VARIABLES[name])) if name in VARIABLES else {}


def _files(session: Session, line: str) -> list[Completion]:
    typed = _LAST_FILE_NAME.findall(line)[0]
    folder, start = os.path.split(typed.lstrip('"'))
    try:
        names = _names_in(session, folder, start)
    except (OSError, CrawlingError):
        return []
    completions = []
    for name in names:
        text = f"{folder.rstrip('/')}/{name}" if folder else name
        if re.search(r"""[\s"'#]""", text):
            # A folder's quote stays open, as more of the name is to come.
            text = quote(text).removesuffix('"') if name.endswith("/") else quote(text)
        completions.append(Completion(text, -len(typed), display=printable(name)))
    return completions


def _names_in(session: Session, folder: str, start: str) -> list[str]:
    """The names that begin with `start`. Those of folders end in a slash."""
    if folder:
        paths = sorted(session.settings.path(folder).iterdir())
    else:  # a name that begins with a dash means a scratch file
        paths = sorted(path for path in Path().iterdir() if not path.name.startswith("-"))
        paths += sorted(session.settings.plots.glob("-*"))
    if start:
        paths = [path for path in paths if path.name.startswith(start)]
    else:
        paths = [path for path in paths if not path.name.startswith(".")]
    return [f"{path.name}/" if path.is_dir() else path.name for path in paths[:MOST_FILES]]
