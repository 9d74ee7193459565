"""A dialog is a generator of questions. The dispatcher sends it the answers.

Whatever can fail happens in a question's own functions, outside the generator, so that an error
leaves the dialog alive and the question is simply asked again.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass
from typing import Any

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import YES_OR_NO


@dataclass(frozen=True)
class Question:
    """What `accept` or `proceed` returns is the answer that the dialog gets."""

    prompt: Callable[[], str]
    accept: Callable[[str], Any] | None = None  # None is command mode, which takes no answer
    proceed: Callable[[], Any] | None = None  # what CONTINUE does here
    intro: str = ""  # printed before it is first asked
    choices: tuple[str, ...] = ()  # for completion
    topic: str = ""  # what HELP explains here
    greedy: bool = False  # takes every line, even one that looks like a command
    takes_text: bool = False  # a letter such as E is an answer, and no short form of a command
    lapses: bool = False  # a command means the default answer, and is then carried out
    unanswered: str = ""  # the error if a script ends here
    obsolete: Callable[[], bool] = lambda: False  # events have answered it, so it is dropped


Dialog = Generator[Question, Any, Any]


class Conversations:
    """The dialogs under way. MTS, say, can be entered from within the guided dialog."""

    def __init__(self) -> None:
        self._intro = ""
        self._open: list[tuple[Dialog, Question]] = []

    @property
    def question(self) -> Question | None:
        return self._open[-1][1] if self._open else None

    def begin(self, dialog: Dialog) -> None:
        self._ask(dialog, None)

    def answer(self, value: Any) -> None:
        self._ask(self._open.pop()[0], value)

    def abandon(self) -> None:
        self._open.clear()
        self._intro = ""

    def take_intro(self) -> str:
        """What is to be printed before a new question. Empty if there is none."""
        intro, self._intro = self._intro, ""
        return intro

    def _ask(self, dialog: Dialog, value: Any) -> None:
        """Give a dialog its answer, and put its next question if it has one."""
        try:
            question = dialog.send(value)
        except StopIteration:
            return
        self._open.append((dialog, question))
        self._intro = question.intro


def yes_or_no(text: str, default: bool) -> bool:
    word = text.upper()
    if not word:
        return default
    answers = YES_OR_NO | {"OK": 1, "1": 1, "0": 0}
    if word not in answers:
        raise CrawlingError(f"answer YES or NO, not {quoted(text)}")
    return bool(answers[word])
