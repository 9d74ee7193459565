"""A file that can be read in more than one way."""

from dataclasses import dataclass

from crawling.basics.errors import CrawlingError
from crawling.basics.text import listed
from crawling.trials.keys import Pairs, pairs_text


@dataclass(frozen=True, kw_only=True)
class Choice:
    keys: Pairs  # that make this choice
    meaning: str = ""
    further: tuple[tuple[str, str], ...] = ()  # the first answers to any questions that follow


class AmbiguousError(CrawlingError):
    """The user must choose. The likeliest choice comes first."""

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
