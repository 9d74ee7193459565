"""A file that can be read in more than one way, or that gives no sign of how to read it."""

from collections.abc import Mapping
from dataclasses import dataclass

from crawling.basics.errors import CrawlingError
from crawling.basics.text import listed
from crawling.trials.keys import Pairs, pairs_text
from crawling.trials.sheet import Sheet


@dataclass(frozen=True, kw_only=True)
class Choice:
    keys: Pairs  # that make this choice
    meaning: str = ""
    further: tuple[tuple[str, str], ...] = ()  # the first answers to any questions that follow


class AmbiguousError(CrawlingError):
    """The user must choose among readings that each have evidence. The likeliest comes first."""

    def __init__(
        self,
        question: str,
        choices: tuple[Choice, ...] = (),
        first_rows: tuple[list[str], ...] = (),  # with the header
    ) -> None:
        super().__init__(question)
        self.question, self.choices, self.first_rows = question, choices, first_rows

    def __str__(self) -> str:
        offers = [f"{pairs_text(each.keys)} {each.meaning}".strip() for each in self.choices]
        return f"{self.question}; give {listed(offers, 'or')}"


class UnknownColumnError(CrawlingError):
    """Nothing shows which column is meant, so none is suggested.

    `keys` are those that would do, each with what it names. At a terminal, the first `columns` of
    them may be given just by the numbers of their columns.
    """

    def __init__(
        self, question: str, keys: Mapping[str, str], sheet: Sheet, columns: int = 1
    ) -> None:
        super().__init__(question, keys, sheet, columns)
        self.question, self.keys, self.sheet, self.columns = question, keys, sheet, columns

    def __str__(self) -> str:
        keys = listed([f"{name}= for {meaning}" for name, meaning in self.keys.items()], "or")
        return f"{self.question}; give {keys}; {self.sheet.listing(with_values=True)}"
