"""Archives: files of graphs, one to a line, that are only ever added to."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from crawling.archive import companion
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
from crawling.basics.text import counted, printable
from crawling.graphs.graph import Graph

MOST_BYTES = 1024 * MEGABYTE
LOCK_WAIT = 30  # seconds


class Contents(NamedTuple):
    lines: list[bytes]  # those that hold a graph
    damaged: list[int]  # the numbers of the others

    def graphs(self) -> list[Graph]:
        return [decode(line) for line in self.lines]

    def damage(self, path: Path) -> str:
        if not self.damaged:
            return ""
        numbers = ", ".join(map(str, self.damaged[:10])) + ", ..." * (len(self.damaged) > 10)
        which = f"line {numbers} is" if len(self.damaged) == 1 else f"lines {numbers} are"
        return f"{path}: {which} damaged, and skipped; {counted(len(self.lines), 'graph')} remain"


class Stored(NamedTuple):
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
    if identity in _last:
        return _last[identity]
    found = Contents([], [])
    for number, line in enumerate(_as_utf8(read_bytes(path, MOST_BYTES)).splitlines(), 1):
        if not line.strip():
            continue
        try:
            decode(line)
            found.lines.append(line)
        except DamagedError:
            found.damaged.append(number)
        except NewerError as newer:
            raise CrawlingError(
                f"{path} is an archive of a newer {printable(str(newer))}; this version reads "
                f"format {FORMAT}, and leaves the file alone"
            ) from None
    _remember(identity, found)
    return found


def _as_utf8(data: bytes) -> bytes:
    encoding = wide_encoding(data)
    return data.decode(encoding, errors="replace").encode() if encoding else data


def _opening(path: Path) -> bytes:
    with explained("read", path), path.open("rb") as file:
        return file.read(4096)


def is_archive(path: Path) -> bool:
    return path.is_file() and _as_utf8(_opening(path)).lstrip(b"\xef\xbb\xbf \n").startswith(
        OPENING
    )


def open_archive(path: Path) -> Contents:
    """The contents of a file that the user says is an archive."""
    found = contents(path)
    if found.damaged and not found.lines and path.name != "-PLOT" and not is_archive(path):
        raise CrawlingError(f"{path} is not an archive of graphs")
    return found


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    from filelock import FileLock, Timeout

    real = Path(os.path.realpath(path))
    with explained("write", path):
        real.parent.stat()  # or the lock would create the folder
        try:
            with FileLock(real.with_name(f".{real.name}.lock"), timeout=LOCK_WAIT):
                yield
        except Timeout:
            raise CrawlingError(f"another program has held {path} for {LOCK_WAIT} s") from None


def append(path: Path, graphs: list[Graph], with_companion: bool = True) -> Stored:
    """Add graphs to an archive and to its companion. Several programs may do so at once."""
    lines = [encode(graph) for graph in graphs]
    with _locked(path):
        before = open_archive(path) if path.exists() else Contents([], [])
        if path.exists() and path.stat().st_size + sum(map(len, lines)) > MOST_BYTES:
            raise CrawlingError(f"{path} would pass the limit of {MOST_BYTES // MEGABYTE} MB")
        if path.is_file() and wide_encoding(_opening(path)):  # an editor has saved it as UTF-16
            replace_file(path, _as_utf8(read_bytes(path, MOST_BYTES)))
        append_lines(path, b"".join(lines))
        after = Contents(before.lines + [line.rstrip() for line in lines], before.damaged)
        _remember(_identity(path), after)
        warnings = [after.damage(path)] if after.damaged else []
        try:
            if with_companion:
                par = companion.companion_of(path)
                companion.extend(par, len(before.lines), before.graphs, graphs)
        except CrawlingError as error:
            warnings.append(f"the graph is stored, but its parameter list is not: {error}")
    return Stored(len(before.lines) + 1, warnings)
