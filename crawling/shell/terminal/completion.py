"""Help while typing: completions, colour and the status line."""

import os
import re
from collections.abc import Callable, Iterable
from pathlib import Path

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document
from prompt_toolkit.formatted_text import StyleAndTextTuples
from prompt_toolkit.lexers import Lexer

from crawling.basics.errors import CrawlingError
from crawling.basics.text import printable, quote, without_comment
from crawling.common.values import words_for
from crawling.common.variables import (
    ALIASES,
    GROUPS,
    POINT_RESULTS,
    VARIABLES,
    described,
    why_ignored,
)
from crawling.responses import MODELS
from crawling.shell.commands import COMMANDS, split_command
from crawling.shell.commands.registry import Command
from crawling.shell.session import Session

Offers = dict[str, str]  # a word, and what it means


def status_line(session: Session) -> str:
    parts = [session.block.model.name]
    if session.run:
        parts.append(f"paused at {session.run.position}: CONTINUE or CANCEL")
    elif session.graph:
        parts.append(printable(session.graph.name)[:40])
    return " " + " | ".join([*parts, "Tab completes", "HELP"])


def _commands() -> Offers:
    return {name: each.summary for name, each in COMMANDS.items() if name == each.name}


class SessionCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(self, document: Document, event: CompleteEvent) -> Iterable[Completion]:
        line = document.text_before_cursor.lstrip()
        word = re.split(r"[\s=,]", line)[-1]
        question, command = self._session.dialogs.question, COMMANDS.get(split_command(line)[0])
        offers: Offers = {}
        if word == line:
            offers = dict.fromkeys(question.choices if question else (), "")
            offers |= {} if question and question.greedy else _commands()
        elif (question and question.greedy) or (command and self._wants_file(command, line)):
            yield from self._files(line)
        elif command:
            offers = self._arguments(command, line[: len(line) - len(word)])
        for offer, meaning in offers.items():
            if offer.upper().startswith(word.upper()):
                yield Completion(offer, -len(word), display_meta=meaning)

    def _wants_file(self, command: Command, line: str) -> bool:
        return command.completes == "file" and bool(re.fullmatch(r'\S+\s+("[^"]*|\S*)', line))

    def _arguments(self, command: Command, before: str) -> Offers:
        if named := re.search(r"(\w+)(?:\([^()]*\))?\s*=\s*(?:\S*,)?$", before):
            return self._values(named[1].upper(), command)
        offers = dict.fromkeys(command.keywords, "")
        if command.completes in ("variable", "anything"):
            offers |= self._variables()
        if command.name == "DISPLAY":
            offers |= dict.fromkeys(GROUPS, "a group")
        if command.completes == "anything":
            offers |= _commands() | {name: model.title for name, model in MODELS.items()}
        return offers

    def _variables(self) -> Offers:
        """Those that the model uses come first."""
        inputs = self._session.block.inputs
        ordered = sorted(
            VARIABLES.values(), key=lambda v: (bool(why_ignored(v, inputs)), v.is_result)
        )
        offers = {variable.name: described(variable) for variable in ordered}
        return offers | {alias: f"another name for {name}" for alias, name in ALIASES.items()}

    def _values(self, name: str, command: Command) -> Offers:
        if name == "MODEL":
            return {name: model.title for name, model in MODELS.items()}
        if name == "YVAR":
            return {"AUTO": ""} | {n: m for n, m in self._variables().items() if n in POINT_RESULTS}
        if command.name == "FIT":
            words = {"UNIT": ("day", "h", "min"), "REPLACED": ("YES", "NO")}.get(name, ())
            return self._variables() if name == "FREE" else dict.fromkeys(words, "")
        return dict.fromkeys(words_for(VARIABLES[name]), "") if name in VARIABLES else {}

    def _files(self, line: str) -> Iterable[Completion]:
        typed = re.findall(r'(?<=\s)"[^"]*$|\S*$', line)[0]
        head, start = os.path.split(typed.lstrip('"'))
        settings = self._session.settings
        try:
            folder = settings.path(head) if head else Path()
            paths = sorted(folder.iterdir())
            if not head:
                paths = [path for path in paths if not path.name.startswith("-")]
                paths += sorted(settings.plots.glob("-*"))
            paths = [path for path in paths if path.name.startswith(start)]
            found = [path.name + "/" * path.is_dir() for path in paths[:500]]
        except (OSError, CrawlingError):
            return
        for name in found:
            if start or not name.startswith("."):
                text = f"{head.rstrip('/')}/{name}" if head else name
                if re.search(r"""[\s"'#]""", text):
                    text = quote(text).removesuffix('"') if name.endswith("/") else quote(text)
                yield Completion(text, -len(typed), display=printable(name))


class CommandLexer(Lexer):
    def lex_document(self, document: Document) -> Callable[[int], StyleAndTextTuples]:
        return lambda number: _coloured(document.lines[number])


def _coloured(line: str) -> StyleAndTextTuples:
    code = without_comment(line)
    end = line.find(code) + len(code)
    pieces: StyleAndTextTuples = []
    for at, piece in enumerate(filter(None, re.split(r"([\w.]+)", line[:end]))):
        word, kind = piece.upper(), ""
        if word in COMMANDS and not line[: line.find(piece)].strip() and at < 2:
            kind = "class:command"
        elif word in VARIABLES or word in ALIASES:
            kind = "class:variable"
        elif re.fullmatch(r"[0-9.]+([ED][0-9]*)?|INF", word):
            kind = "class:number"
        pieces.append((kind, piece))
    return [*pieces, ("class:comment", line[end:])]
