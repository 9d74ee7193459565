"""Recognising a graph that a companion has just recomputed among those that are stored.

An earlier version listed fewer inputs, worded its labels otherwise and drew less, so equal lines
are not enough to go by.
"""

import math
from dataclasses import dataclass
from functools import lru_cache

from crawling.archive.record import decode, encode
from crawling.basics.errors import CrawlingError
from crawling.basics.text import words
from crawling.common.block import Block
from crawling.common.listing import differences
from crawling.common.variables import DEFAULTS
from crawling.graphs import tables
from crawling.graphs.graph import Cell, Graph, Step, Table

SAME_NUMBER = 1e-6  # as a share: what another computer or a quicker method may differ by
SAME_LINE = 0.8  # the share of its points that an isocline must have again


@dataclass(frozen=True, kw_only=True)
class Original:
    number: int  # in the archive
    agrees: bool  # every number that it holds has come out again
    numpy: str = ""  # the version that computed it, if that is known and is another


def compared(stored: Graph, again: Graph, *, number: int) -> Original:
    versions = {step.numpy for step in stored.steps} - {"", *(step.numpy for step in again.steps)}
    return Original(number=number, agrees=_agrees(stored, again), numpy=min(versions, default=""))


def original_of(graph: Graph, lines: list[bytes]) -> Original | None:
    """The stored graph that was made by the same commands from the same inputs, if any was."""
    line = encode(graph).rstrip()
    if line in lines:
        return Original(number=lines.index(line) + 1, agrees=True)
    recipe, found = _recipe(line), None
    for number, stored in enumerate(lines, 1):
        if _recipe(stored) != recipe:
            continue
        old = decode(stored)
        if all(map(_same_command, old.steps, graph.steps)):
            found = compared(old, graph, number=number)
            if found.agrees:
                break
    return found


@lru_cache(maxsize=10_000)
def _recipe(line: bytes) -> object:
    """What the user chose for a graph, but for its commands, and its view, which format 1 lacks."""
    graph = decode(line)
    try:
        inputs = [differences(DEFAULTS, Block.of(step.inputs).inputs) for step in graph.steps]
    except CrawlingError:
        return None
    pauses = [
        ([(change.at, change.inputs) for change in step.changes], step.stopped_at, step.uncertain)
        for step in graph.steps
    ]
    edits = [
        (number, curve.user_label, curve.removed)
        for number, curve in enumerate(graph.curves)
        if curve.removed or curve.user_label is not None
    ]
    return graph.kind, graph.title, inputs, pauses, edits, graph.axes, graph.legend


def _same_command(old: Step, new: Step) -> bool:
    """A command that reads a file may gain keys. CHECK= stands for the file, which may move."""
    if old.reads_a_file and new.name == old.name:
        return _keys(old.command) <= _keys(new.command)
    return old.command == new.command


def _keys(command: str) -> set[str]:
    """The words of a command's keys, however they are quoted."""
    try:
        return {word.replace('"', "").upper() for word in words(command)[2:]}
    except CrawlingError:
        return {command}


def _agrees(old: Graph, new: Graph) -> bool:
    # Where a chart has a table of its own, its curves are only one way of drawing that.
    derived = {"LEGEND", "CURVES"} if old.kind.curves_are_a_view else {"LEGEND"}
    for name in set(tables.table_names(old)) - derived:
        if name not in tables.table_names(new):
            return False
        again, stored = tables.table_of(new, name), tables.table_of(old, name)
        if not (_has_rows(again, stored) or (name == "ISOCLINES" and _same_lines(again, stored))):
            return False
    return True


def _same_lines(new: Table, old: Table) -> bool:
    """Where an isocline runs along its grid, rounding decides whether a few points are listed."""

    def points(table: Table, species: Cell) -> set[str]:
        rows = zip(table["SPECIES"], table["ANO"], table["P"], strict=True)
        return {f"{prey:.5g} {predators:.5g}" for own, prey, predators in rows if own == species}

    if not {"SPECIES", "ANO", "P"} <= old.keys() or set(map(type, old["ANO"] + old["P"])) - {float}:
        return False
    pairs = [(points(new, each), points(old, each)) for each in {*new["SPECIES"], *old["SPECIES"]}]
    return all(len(one & other) >= SAME_LINE * len(one | other) for one, other in pairs)


def _has_rows(new: Table, old: Table) -> bool:
    """Rows are known by their words, as a later version may add others or order them otherwise."""
    if not old.keys() <= new.keys():
        return False
    before, again = (_rows_by_words(table, list(old)) for table in (old, new))
    return all(
        len(cells) == len(again.get(words, [])) and all(map(_same_cell, cells, again[words]))
        for words, cells in before.items()
    )


def _rows_by_words(table: Table, headings: list[str]) -> dict[tuple[str, ...], list[Cell]]:
    """The cells of all the rows that have the same words, one row after another."""
    found: dict[tuple[str, ...], list[Cell]] = {}
    for row in zip(*(table[heading] for heading in headings), strict=True):
        found.setdefault(tuple(cell for cell in row if isinstance(cell, str)), []).extend(row)
    return found


def _same_cell(old: Cell, new: Cell) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=SAME_NUMBER)
    return old == new
