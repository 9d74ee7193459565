"""What a report is made of: prose, which a terminal wraps, and lines that are already laid out.

A report marks its answer and its cautions. All else in it is detail.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from crawling.basics.text import printable
from crawling.basics.widths import padding, width_of


@dataclass(frozen=True)
class Lines:
    """A table, or other text whose line breaks must be kept."""

    lines: Sequence[str]


@dataclass(frozen=True)
class Answer:
    """The line or two that answer the question which was asked."""

    text: str | Lines


@dataclass(frozen=True)
class Caution:
    """A reason to doubt the answer. It is shown wherever the answer is."""

    text: str


Paragraph = str | Lines | Answer | Caution


def unmarked(paragraph: Paragraph) -> str | Lines:
    return paragraph.text if isinstance(paragraph, Answer | Caution) else paragraph


def as_text(report: Sequence[Paragraph]) -> str:
    """The report as a script would print it, with a line for each paragraph of prose."""
    lines: list[str] = []
    for paragraph in map(unmarked, report):
        if isinstance(paragraph, Lines):
            lines += paragraph.lines
        elif paragraph:
            lines.append(printable(paragraph))
    return "".join(line + "\n" for line in lines)


def aligned(rows: Sequence[Sequence[str]], *, word_columns: int) -> list[str]:
    """The lines of a table. The first columns hold words, set left, and the others numbers."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    lines = []
    for row in cells:
        padded = [
            cell + padding(cell, width) if column < word_columns else padding(cell, width) + cell
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
            if width
        ]
        lines.append("  ".join(padded).rstrip())
    return lines
