"""Reading files however they were saved, and writing them so that nothing is lost."""

import codecs
import itertools
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from crawling.basics.errors import CrawlingError

MEGABYTE = 1 << 20
MOST_BYTES = 64 * MEGABYTE  # of a script or a file of trials
SNIFFED = 200  # bytes from which an encoding with no mark is guessed

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@contextmanager
def explained(action: str, path: Path) -> Iterator[None]:
    """Turn the system's refusal into one line."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise CrawlingError(f"cannot {action} {path}: {error.strerror or error}") from error


def read_bytes(path: Path, most: int = MOST_BYTES) -> bytes:
    with explained("read", path):
        if path.stat().st_size <= most:
            with path.open("rb") as file:
                # A pipe or a device has no size, so it is read up to the limit.
                data = file.read() if path.is_file() else file.read(most + 1)
            if len(data) <= most:
                return data
    raise CrawlingError(f"{path} is larger than the limit of {most // MEGABYTE} MB")


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, known by its mark or by a zero in every other byte."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:SNIFFED:2], data[1:SNIFFED:2]
    for zeros, letters, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        mostly_zero = zeros.count(0) > 0.6 * len(zeros)  # as Latin letters have a high byte of 0
        seldom_zero = letters.count(0) < 0.1 * len(letters)
        if mostly_zero and seldom_zero:
            return encoding
    return None


def encoding_of(data: bytes) -> str:
    """UTF-8, UTF-16, UTF-32 or else Windows-1252."""
    if wide := wide_encoding(data):
        return wide
    try:
        data.decode()
    except UnicodeDecodeError:
        if not data.startswith(codecs.BOM_UTF8):
            return "cp1252"
    return "utf-8"


def as_utf8(data: bytes) -> bytes:
    """UTF-16 and UTF-32 are recoded, and any other bytes stay as they are."""
    encoding = wide_encoding(data)
    return data.decode(encoding, errors="replace").encode() if encoding else data


def opening_of(path: Path, size: int) -> bytes:
    with explained("read", path), path.open("rb") as file:
        return file.read(size)


def decode(data: bytes, name: object) -> str:
    text = data.decode(encoding_of(data), errors="replace").removeprefix("\ufeff")
    if "\0" in text:
        raise CrawlingError(f"{name} is not a text file")
    return text.removesuffix("\x1a")  # the end-of-file mark of DOS


def split_lines(text: str) -> list[str]:
    """Only the three usual line ends count, so that line numbers agree with an editor's."""
    lines = re.split(r"\r*\n|\r", text) if "\r" in text else text.split("\n")
    return lines if lines[-1] else lines[:-1]


def read_lines(path: Path) -> list[str]:
    return split_lines(decode(read_bytes(path), path))


def replace_file(path: Path, data: bytes) -> None:
    """Afterwards the file holds all of `data`, or just what it held before."""
    with explained("write", path):
        if path.exists() and not path.is_file():  # a device or a pipe cannot be swapped
            path.write_bytes(data)
            return
        target = Path(os.path.realpath(path))
        if target.exists() and not os.access(target, os.W_OK):
            raise CrawlingError(f"cannot write {path}: it is read-only")
        draft = target.with_name(f".crawling-{os.urandom(6).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)


def replace_keeping_old(path: Path, data: bytes) -> Path:
    """Replace a file, but first give what it held a new name, which is returned."""
    with explained("keep a copy of", path):
        kept = _second_name(Path(os.path.realpath(path)) if path.is_symlink() else path)
    try:
        replace_file(path, data)
    except CrawlingError:
        kept.unlink()
        raise
    return kept


def _second_name(path: Path) -> Path:
    """Such as t.old.csv, or else t.old2.csv. It is never a name that is in use."""
    tags = itertools.chain(["old"], (f"old{number}" for number in itertools.count(2)))
    while True:
        kept = path.with_name(f"{path.stem}.{next(tags)}{path.suffix}")
        with suppress(FileExistsError):
            _link_or_copy(path, kept)
            return kept


def _link_or_copy(path: Path, new: Path) -> None:
    try:
        os.link(path, new)
    except OSError:  # some drives have no links; a name that is taken fails again here
        new.touch(exist_ok=False)
        try:
            shutil.copy2(path, new)
        except OSError:
            new.unlink()
            raise


def append_lines(path: Path, data: bytes) -> None:
    """Add whole lines to a file, or nothing. The caller holds the lock."""
    with explained("write", path), path.open("a+b", buffering=0) as file:
        size = file.seek(0, os.SEEK_END)
        file.seek(max(size - 1, 0))
        if file.read(1) not in (b"", b"\n"):  # a torn line must not swallow the new one
            data = b"\n" + data
        try:
            while data:
                data = data[file.write(data) :]
            os.fsync(file.fileno())
        except OSError:
            file.truncate(size)
            raise


def same_file(one: Path | None, other: Path) -> bool:
    try:
        return one is not None and one.samefile(other)
    except OSError:
        return False
