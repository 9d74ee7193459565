"""Where trials come from: a file, or a table in Python."""

import codecs
import hashlib
import os
import re
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from crawling.basics.errors import CrawlingError
from crawling.basics.files import read_bytes, wide_encoding
from crawling.basics.paths import expanded
from crawling.trials.frames import sheet_of_table
from crawling.trials.sheet import Sheet


@dataclass(frozen=True, kw_only=True)
class Source:
    name: str  # for messages
    path: Path | None = None
    fingerprint: str = ""
    data: bytes = field(default=b"", repr=False)  # of a file
    table: Sheet | None = field(default=None, repr=False)


def fingerprint_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:16]


def file_source(path: Path, check: str = "") -> Source:
    """A file's contents. With `check`, they must have that fingerprint but for their line ends."""
    if not check:
        data = read_bytes(path)
        # Mixed line ends could not be put back once an editor had made them alike.
        forms = _with_each_line_end(data) if b"\r" in data else [data]
        fingerprint = fingerprint_of(data if data in forms else forms[0])
        return Source(name=str(path), path=path, fingerprint=fingerprint, data=data)
    # The work may have moved, even from Windows, and the fingerprint will vouch for the file.
    nearby = Path(PureWindowsPath(path).name)
    places = [each for each in (path, nearby) if os.path.isfile(each)] or [path]  # noqa: PTH113
    for place in places:
        data = read_bytes(place)
        if check.lower() in map(fingerprint_of, (data, *_with_each_line_end(data))):
            return Source(name=str(place), path=place, fingerprint=check.lower(), data=data)
    raise CrawlingError(f"{places[0]} has changed since this fit; remove CHECK= to fit it as it is")


def _with_each_line_end(data: bytes) -> list[bytes]:
    """A text file as Unix, Windows and the old Mac OS would save it. Any other stays as it is."""
    if data.startswith(b"PK\x03\x04"):
        return [data]
    encoding = wide_encoding(data) or "latin-1"  # which keeps every byte
    if encoding in ("utf-16", "utf-32"):  # name the byte order, so that its mark is kept
        encoding += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
    try:
        text = re.sub(r"\r{1,2}\n|\r", "\n", data.decode(encoding))
    except UnicodeDecodeError:
        return [data]
    return [text.replace("\n", end).encode(encoding) for end in ("\n", "\r\n", "\r")]


def table_source(table: Any) -> Source:
    """A pandas DataFrame, or a mapping from headings to columns."""
    sheet = sheet_of_table(table)
    return Source(name="table", table=sheet)


def source_of(data: Any, check: str = "") -> Source:
    """The source that Python's `data` argument means: a file's name, or a table."""
    if isinstance(data, str | os.PathLike):
        return file_source(_path_named(os.fsdecode(data)), check)
    if check:
        raise CrawlingError("CHECK= is the fingerprint of a file, and a table has none")
    return table_source(data)


def _path_named(name: str) -> Path:
    if not name or "\0" in name:
        raise CrawlingError("a file name cannot be empty, or hold a zero byte")
    return expanded(Path(name)).absolute()
