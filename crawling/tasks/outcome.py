"""What every task returns. The shell and Python both deliver it, so they cannot disagree."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Generic, TypeVar

from crawling.common.block import Block
from crawling.common.units import in_terms_of, per_of
from crawling.graphs.graph import Graph
from crawling.tasks.layout import Answer, Caution, Paragraph, reworded, unmarked

Found = TypeVar("Found", covariant=True)


@dataclass(frozen=True, kw_only=True)
class Outcome(Generic[Found]):
    """A task changes nothing itself, so one that is refused or interrupted leaves no trace."""

    found: Found  # what the science found
    block: Block  # the common block as the task leaves it, with its results
    graph: Graph
    report: list[Paragraph]  # all of it, in the order in which a script prints it
    warnings: list[str] = field(default_factory=list)  # about the request, such as an idle input

    def in_its_units(self) -> "Outcome[Found]":
        """As it is to be shown, with PER's word for m²."""
        change = partial(in_terms_of, per_of(self.block.inputs))
        return replace(self, report=[reworded(each, change) for each in self.report])

    @property
    def answer(self) -> list[Paragraph]:
        """What the report marks as its answer, in brief; or all of a report that marks none."""
        marked: list[Paragraph] = [
            Answer(each.brief or each.text) for each in self.report if isinstance(each, Answer)
        ]
        return marked or [each for each in self.report if not isinstance(each, Caution)]

    @property
    def cautions(self) -> list[str]:
        return [each.text for each in self.report if isinstance(each, Caution)]

    @property
    def detail(self) -> list[Paragraph]:
        shown = [*self.answer, *map(Caution, self.cautions)]
        return [unmarked(each) for each in self.report if each not in shown]
