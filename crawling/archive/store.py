"""Archives: files of graphs, one to a line, that are only ever added to."""

import codecs
from dataclasses import dataclass, replace
from pathlib import Path

from crawling.archive import companion
from crawling.archive.lock import locked
from crawling.archive.record import FORMAT, OPENING, DamagedError, NewerError, decode, encode
from crawling.basics.errors import CrawlingError
from crawling.basics.files import (
    MEGABYTE,
    append_lines,
    explained,
    read_bytes,
    replace_file,
    wide_encoding,
)
from crawling.basics.progress import checkpoint
from crawling.basics.text import counted, printable
from crawling.graphs.graph import Graph

MOST_BYTES = 1024 * MEGABYTE
MOST_LISTED = 10  # damaged lines in one warning
OPENING_BYTES = 4096  # enough to tell an archive and its encoding by


@dataclass(frozen=True, kw_only=True)
class Contents:
    lines: list[bytes]  # those that hold a graph
    damaged: list[int]  # the numbers of the others

    def graphs(self) -> list[Graph]:
        return [decode(line) for line in self.lines]

    def damage(self, path: Path) -> str:
        """The warning for an archive that has damaged lines."""
        numbers = ", ".join(map(str, self.damaged[:MOST_LISTED]))
        if len(self.damaged) > MOST_LISTED:
            numbers += ", ..."
        which = f"line {numbers} is" if len(self.damaged) == 1 else f"lines {numbers} are"
        return f"{path}: {which} damaged, and skipped, leaving {counted(len(self.lines), 'graph')}"


@dataclass(frozen=True, kw_only=True)
class Stored:
    first: int  # the number of the first graph added
    warnings: list[str]


# The last archive seen, so that a script which stores a thousand graphs checks each just once
_last: dict[tuple[int, ...], Contents] = {}


def _identity(path: Path) -> tuple[int, ...]:
    state = path.stat()
    return state.st_dev, state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns


def _remember(identity: tuple[int, ...], found: Contents) -> None:
    _last.clear()
    _last[identity] = found


def contents(path: Path) -> Contents:
    with explained("read", path):
        identity = _identity(path)
    if remembered := _last.get(identity):
        return remembered
    found = Contents(lines=[], damaged=[])
    for number, line in enumerate(_as_utf8(read_bytes(path, MOST_BYTES)).splitlines(), 1):
        if not line.strip():
            continue
        checkpoint()
        try:
            decode(line)
            found.lines.append(line)
        except DamagedError:
            found.damaged.append(number)
        except NewerError as newer:
            raise CrawlingError(
                f"{path} is an archive of a newer {printable(str(newer))}; this version reads "
                f"up to format {FORMAT}, and leaves the file alone"
            ) from None
    _remember(identity, found)
    return found


def _as_utf8(data: bytes) -> bytes:
    encoding = wide_encoding(data)
    return data.decode(encoding, errors="replace").encode() if encoding else data


def _opening(path: Path) -> bytes:
    with explained("read", path), path.open("rb") as file:
        return file.read(OPENING_BYTES)


def is_archive(path: Path) -> bool:
    if not path.is_file():
        return False
    return _as_utf8(_opening(path)).removeprefix(codecs.BOM_UTF8).lstrip().startswith(OPENING)


def open_archive(path: Path) -> Contents:
    """The contents of a file that the user says is an archive."""
    found = contents(path)
    if found.damaged and not found.lines and path.name != "-PLOT" and not is_archive(path):
        raise CrawlingError(f"{path} is not an archive of graphs")
    return found


def append(path: Path, graphs: list[Graph], *, with_companion: bool = True) -> Stored:
    """Add graphs to an archive and to its companion. Several programs may do so at once."""
    lines = [encode(graph) for graph in graphs]
    for line in lines:  # a fault must show now, and not when the graph is next wanted
        decode(line)
    with locked(path):
        before = open_archive(path) if path.exists() else Contents(lines=[], damaged=[])
        if path.exists() and path.stat().st_size + sum(map(len, lines)) > MOST_BYTES:
            raise CrawlingError(f"{path} would pass the limit of {MOST_BYTES // MEGABYTE} MB")
        if path.is_file() and wide_encoding(_opening(path)):  # an editor has saved it as UTF-16
            replace_file(path, _as_utf8(read_bytes(path, MOST_BYTES)))
        append_lines(path, b"".join(lines))
        after = replace(before, lines=before.lines + [line.rstrip() for line in lines])
        _remember(_identity(path), after)
        warnings = [after.damage(path)] if after.damaged else []
        if with_companion:
            try:
                companion.extend(
                    companion.companion_of(path),
                    count=len(before.lines),
                    earlier=before.graphs,
                    new=graphs,
                )
            except CrawlingError as error:
                warnings.append(f"the graph is stored, but its parameter list is not: {error}")
    return Stored(first=len(before.lines) + 1, warnings=warnings)
