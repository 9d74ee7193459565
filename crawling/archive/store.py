"""Archives: files of graphs, one to a line, that are only ever added to."""

import codecs
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from crawling.archive import companion
from crawling.archive.lock import locked
from crawling.archive.record import (
    FORMAT,
    OPENING,
    DamagedError,
    Graphs,
    NewerError,
    decode,
    encode,
)
from crawling.basics.errors import CrawlingError
from crawling.basics.files import (
    MEGABYTE,
    append_lines,
    as_utf8,
    explained,
    opening_of,
    read_bytes,
    replace_file,
    replace_keeping_old,
    wide_encoding,
)
from crawling.basics.progress import checkpoint
from crawling.basics.text import counted, printable
from crawling.graphs.graph import Graph

MOST_BYTES = 1024 * MEGABYTE
MOST_LISTED = 10  # damaged lines in one warning
MOST_REMEMBERED = 16  # archives
OPENING_BYTES = 4096  # enough to tell an archive and its encoding by


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One line that holds a graph, with what a listing says of it."""

    line: bytes
    name: str
    commands: list[str]
    changes: int  # made at pauses


@dataclass(frozen=True, kw_only=True)
class Contents:
    entries: list[Entry]
    damaged: list[int]  # the numbers of the other lines

    @property
    def lines(self) -> list[bytes]:
        return [entry.line for entry in self.entries]

    def graphs(self) -> Graphs:
        return Graphs(self.lines)

    def damage(self, path: Path) -> str:
        """The warning for an archive that has damaged lines."""
        numbers = ", ".join(map(str, self.damaged[:MOST_LISTED]))
        if len(self.damaged) > MOST_LISTED:
            numbers += ", ..."
        which = f"line {numbers} is" if len(self.damaged) == 1 else f"lines {numbers} are"
        left = counted(len(self.entries), "graph")
        return f"{path}: {which} damaged, and skipped, leaving {left}"


@dataclass(frozen=True, kw_only=True)
class Stored:
    first: int  # the number of the first graph added
    warnings: list[str]


# The archives seen last, so that a script which stores a thousand graphs checks each just once
_remembered: dict[Path, tuple[tuple[int, ...], Contents]] = {}


def _identity(path: Path) -> tuple[int, ...]:
    state = path.stat()
    return state.st_dev, state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns


def _remember(path: Path, identity: tuple[int, ...], found: Contents) -> None:
    _remembered.pop(path, None)
    _remembered[path] = identity, found
    for oldest in list(_remembered)[:-MOST_REMEMBERED]:
        _remembered.pop(oldest, None)


def _entry(line: bytes) -> Entry:
    graph = decode(line)
    return Entry(
        line=line,
        name=graph.name,
        commands=[step.command for step in graph.steps],
        changes=sum(len(step.changes) for step in graph.steps),
    )


def contents(path: Path) -> Contents:
    with explained("read", path):
        identity = _identity(path)
    identity_then, earlier = _remembered.get(path, ((), Contents(entries=[], damaged=[])))
    if identity == identity_then:
        return earlier
    checked = {entry.line: entry for entry in earlier.entries}  # another program may have added
    found = Contents(entries=[], damaged=[])
    for number, line in enumerate(as_utf8(read_bytes(path, MOST_BYTES)).splitlines(), 1):
        if not line.strip():
            continue
        checkpoint()
        try:
            found.entries.append(checked.get(line) or _entry(line))
        except DamagedError:
            found.damaged.append(number)
        except NewerError as newer:
            raise CrawlingError(
                f"{path} is an archive of a newer {printable(str(newer))}; this version reads "
                f"up to format {FORMAT}, and leaves the file alone"
            ) from None
    _remember(path, identity, found)
    return found


def is_archive(path: Path) -> bool:
    if not path.is_file():
        return False
    opening = as_utf8(opening_of(path, OPENING_BYTES))
    return opening.removeprefix(codecs.BOM_UTF8).lstrip().startswith(OPENING)


def open_archive(path: Path) -> Contents:
    """The contents of a file that the user says is an archive."""
    found = contents(path)
    if found.damaged and not found.entries and path.name != "-PLOT" and not is_archive(path):
        raise CrawlingError(f"{path} is not an archive of graphs")
    return found


def append(path: Path, graphs: Sequence[Graph], *, with_companion: bool = True) -> Stored:
    """Add graphs to an archive and to its companion. Several programs may do so at once."""
    lines = [encode(graph) for graph in graphs]
    # Reading them back makes a fault show now, and not when the graph is next wanted.
    entries = [_entry(line.rstrip()) for line in lines]
    with locked(path):
        before = open_archive(path) if path.exists() else Contents(entries=[], damaged=[])
        if path.exists() and path.stat().st_size + sum(map(len, lines)) > MOST_BYTES:
            raise CrawlingError(f"{path} would pass the limit of {MOST_BYTES // MEGABYTE} MB")
        if path.is_file() and wide_encoding(opening_of(path, OPENING_BYTES)):  # from an editor
            replace_file(path, as_utf8(read_bytes(path, MOST_BYTES)))
        append_lines(path, b"".join(lines))
        after = replace(before, entries=before.entries + entries)
        _remember(path, _identity(path), after)
        warnings = [after.damage(path)] if after.damaged else []
        if with_companion:
            warnings += _extend_companion(path, earlier=before.graphs(), new=graphs)
    return Stored(first=len(before.entries) + 1, warnings=warnings)


def _extend_companion(
    archive: Path, *, earlier: Sequence[Graph], new: Sequence[Graph]
) -> list[str]:
    """Returns any warnings."""
    path, warnings = companion.companion_of(archive), []
    try:
        if companion.holds_other_work(path):
            kept = replace_keeping_old(path, b"")
            warnings.append(f"{path} was not a companion, so what it held is kept as {kept}")
        companion.extend(path, earlier=earlier, new=new)
    except CrawlingError as error:
        warnings.append(f"the graph is stored, but its parameter list is not: {error}")
    return warnings
