"""What a report is made of: prose, which a terminal wraps, and lines that are already laid out.

A report marks its answer and its cautions. All else in it is detail.
"""

from collections.abc import Callable, Sequence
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
    brief: str = ""  # what a terminal says in its place, which leaves the text for MORE


@dataclass(frozen=True)
class Caution:
    """A reason to doubt the answer. It is shown wherever the answer is."""

    text: str


Paragraph = str | Lines | Answer | Caution


def unmarked(paragraph: Paragraph) -> str | Lines:
    return paragraph.text if isinstance(paragraph, Answer | Caution) else paragraph


def reworded(paragraph: Paragraph, change: Callable[[str], str]) -> Paragraph:
    """The paragraph, still marked as it was, with a change made to its text."""
    if isinstance(paragraph, str):
        return change(paragraph)
    if isinstance(paragraph, Lines):
        return Lines([change(line) for line in paragraph.lines])
    if isinstance(paragraph, Caution):
        return Caution(change(paragraph.text))
    return Answer(unmarked(reworded(paragraph.text, change)), brief=change(paragraph.brief))


def trimmed(report: Sequence[Paragraph]) -> list[Paragraph]:
    """A part of a report, with blank lines only between paragraphs, and one at a time."""
    kept: list[Paragraph] = []
    for paragraph in report:
        if not _is_blank(paragraph) or (kept and not _is_blank(kept[-1])):
            kept.append(paragraph)
    return kept[:-1] if kept and _is_blank(kept[-1]) else kept


def _is_blank(paragraph: Paragraph) -> bool:
    return not as_text([paragraph]).strip()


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
