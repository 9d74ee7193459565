"""Where trials come from: a file, or a table in Python."""

import hashlib
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from crawling.basics.errors import CrawlingError
from crawling.basics.files import read_bytes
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
    """A file's contents. With `check`, they must have that fingerprint."""
    if check and not path.exists() and Path(path.name).exists():
        path = Path(path.name)  # the work has moved, and the fingerprint will vouch for the file
    data = read_bytes(path)
    fingerprint = fingerprint_of(data)
    if check and check.lower() != fingerprint:
        raise CrawlingError(f"{path} has changed since this fit; remove CHECK= to fit it as it is")
    return Source(name=str(path), path=path, fingerprint=fingerprint, data=data)


def table_source(table: Any) -> Source:
    """A pandas DataFrame, or a mapping from headings to columns."""
    sheet = sheet_of_table(table)
    return Source(name="table", table=sheet)


def source_of(data: Any, check: str = "") -> Source:
    """The source that Python's `data` argument means: a file's name, or a table."""
    if isinstance(data, str | os.PathLike):
        name = os.fsdecode(data)
        if not name or "\0" in name:
            raise CrawlingError("a file name cannot be empty, or hold a zero byte")
        # Unlike Path's method, this leaves a ~ alone if it names no user.
        return file_source(Path(os.path.expanduser(name)).absolute(), check)  # noqa: PTH111
    if check:
        raise CrawlingError("CHECK= is the fingerprint of a file, and a table has none")
    return table_source(data)
