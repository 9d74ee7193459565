"""A command of the form NAME file KEY=value..., which asks if the file's columns are in doubt."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import QUOTED, WORD, listed, printable, unquote
from crawling.shell.commands.registry import Offers, variable_offers
from crawling.shell.dialog.questions import Dialog, Question
from crawling.shell.session import Session
from crawling.trials.ambiguity import AmbiguousError, Choice, UnknownColumnError
from crawling.trials.keys import Key, Pairs, checked, pairs_text

# A value is quoted, or runs to the next space that does not follow a comma.
_VALUE = rf"(?:{QUOTED})(?!\S)|\S+(?:(?<=,)\s+(?!\w+\s*=)\S+)*"
# In a list, each name may have quotes of its own.
_NAME = rf"""{QUOTED}|[^\s,="']+"""
_LIST = rf"(?:{_NAME})(?:,\s*(?:{_NAME}))+(?!\S)(?!\s*=)"
_PAIR = re.compile(rf"\s*(?P<key>\w+)\s*=\s*(?:(?P<list>{_LIST})|(?P<value>{_VALUE}))")


def key_help(keys: Mapping[str, Key]) -> str:
    width = max(map(len, keys)) + 1
    lines = []
    for name, key in keys.items():
        default = f" [{key.shown}]" if key.shown else ""
        lines.append(f"  {name + '=':<{width}}  {key.meaning}{default}")
    return "\n".join(lines)


def key_values(keys: Mapping[str, Key]) -> Callable[[Session, str], Offers]:
    """What Tab offers after KEY=."""

    def offers(session: Session, name: str) -> Offers:
        if name not in keys:
            return ()
        return variable_offers(session) if keys[name].offers == "variable" else keys[name].choices

    return offers


@dataclass(frozen=True)
class DataCommand:
    session: Session
    name: str
    keys: Mapping[str, Key]
    work: Callable[[Session, str, Pairs], None]  # takes the file's name, and the keys given

    def obey(self, text: str) -> None:
        self.session.require_no_run(self.name)
        file = re.match(WORD, text)
        if not file or _PAIR.match(text):
            raise CrawlingError(f"usage: {self.name} file [KEY=value]...")
        self._work_or_ask(file[0], self._pairs_in(text[file.end() :]))

    def _pairs_in(self, text: str) -> Pairs:
        pairs = []
        at = 0
        while at < len(text):
            found = _PAIR.match(text, at)
            if not found:
                rest = quoted(text[at:].strip())
                raise CrawlingError(f"{self.name} expects KEY=value, not {rest}; quote any spaces")
            parts = re.findall(_NAME, found["list"]) if found["list"] else [found["value"]]
            pairs.append((found["key"].upper(), ",".join(map(unquote, parts))))
            at = found.end()
        return checked(pairs, self.keys, self.name)

    def _work_or_ask(self, file: str, pairs: Pairs) -> None:
        """`file` is the file's name as it was typed, with any quotes."""
        from crawling.tasks.fit import reading_report  # not needed at start-up

        session = self.session
        width = session.console.size.columns - 1
        try:
            self.work(session, unquote(file), pairs)
            return
        except AmbiguousError as doubt:
            if not session.is_typing:
                first = doubt.choices[0]
                whole = pairs_text([*pairs, *first.keys, *first.further])
                raise CrawlingError(f"{doubt}, as in: {self.name} {file} {whole}") from None
            session.tell(reading_report.question(doubt, width))
            asking = self._which_reading(doubt.choices)
        except UnknownColumnError as unknown:
            if not session.is_typing:
                raise
            session.tell(reading_report.columns_shown(unknown, width))
            asking = self._which_column(unknown.keys, [*unknown.keys][: unknown.columns])
        session.dialogs.begin(self._again(file, pairs, asking))

    def _again(self, file: str, pairs: Pairs, asking: Dialog) -> Dialog:
        if answer := (yield from asking):
            pairs = [*pairs, *answer]
            self.session.console.chat(f"{self.name} {printable(file)} {pairs_text(pairs)}")
            self._work_or_ask(file, pairs)

    def _which_reading(self, choices: tuple[Choice, ...]) -> Dialog:
        numbered = {str(number): choice.keys for number, choice in enumerate(choices, 1)}
        numbers = listed(list(numbered), "or")

        def accept(text: str) -> Pairs | None:
            if text and text not in numbered:
                raise CrawlingError(f"answer {numbers}, or press Enter to fit nothing")
            return numbered.get(text)

        return (
            yield Question(
                prompt=lambda: f"Choose {numbers} [fit nothing]: ",
                accept=accept,
                choices=tuple(numbered),
                topic=self.name,
                lapses=True,
            )
        )

    def _which_column(self, keys: Mapping[str, str], by_number: list[str]) -> Dialog:
        """The answer is keys as they would be typed, or the numbers of the columns `by_number`."""
        numbers = "numbers" if len(by_number) > 1 else "number"
        ways = f"KEY=value, or the column {numbers} for {listed(by_number)}"
        ways = ways if by_number else "KEY=value"

        def accept(text: str) -> Pairs:
            places = text.replace(",", " ").split()
            if all(map(str.isdigit, places)) and len(places) <= len(by_number):
                return [(name, f"#{at}") for name, at in zip(by_number, places, strict=False)]
            if not _PAIR.match(text):
                raise CrawlingError(f"type {ways}; or press Enter to stop")
            return self._pairs_in(text)

        return (
            yield Question(
                intro="\n".join(f"  {name + '=':<9}{meaning}" for name, meaning in keys.items()),
                prompt=lambda: f"Type {ways} [stop]: ",
                accept=accept,
                choices=tuple(f"{name}=" for name in keys),
                topic=self.name,
                lapses=True,
            )
        )
