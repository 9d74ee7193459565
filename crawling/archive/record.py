"""One graph as one line of JSON, in the formats that docs/contributing/formats.md describes."""

import base64
import codecs
import json
import math
import zlib
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

import numpy as np

from crawling.archive.migration import up_to_date
from crawling.archive.reading import graph_from, typed
from crawling.basics.version import VERSION
from crawling.graphs.graph import Graph
from crawling.graphs.kinds import Kind

FORMAT = 3
HEADER = {"format": FORMAT, "program": "crawling", "version": VERSION}
OPENING = b'{"format":'
# JSON allows these in a string, but some editors take them for the end of a line.
_LINE_BREAKS = {code: f"\\u{code:04x}" for code in (0x85, 0x2028, 0x2029)}


class DamagedError(Exception):
    """The line is not a graph."""


class NewerError(Exception):
    """The line was written in a later format. Its argument names the format and the program."""


def encode(graph: Graph) -> bytes:
    """The line, in the latest format, with its line end."""
    record = HEADER | _plain(graph)
    text = json.dumps(record, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return text.translate(_LINE_BREAKS).encode() + b"\n"


def _plain(value: Any) -> Any:
    """A record or a value in the types that JSON has."""
    if isinstance(value, float):
        if math.isfinite(value):
            return value
        return {math.inf: "INF", -math.inf: "-INF"}.get(value)
    if value is None or isinstance(value, int | str):
        return value
    if isinstance(value, Kind):
        return value.name
    if isinstance(value, list):
        return [_plain(each) for each in value]
    if isinstance(value, dict):
        return {key: _plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray):
        cells = zlib.compress(value.astype(np.uint8).tobytes())
        return {"rows": len(value), "cells": base64.b64encode(cells).decode()}
    return {each.name: _plain(getattr(value, each.name)) for each in fields(value)}


def decode(line: bytes) -> Graph:
    """The graph in a line of any format so far."""
    try:
        record = json.loads(line.removeprefix(codecs.BOM_UTF8).decode())
        number = typed(int, record["format"])
        if number > FORMAT:
            version = str(record.get("version", "a later version"))[:20]
            raise NewerError(f"format {number}, from crawling {version}")
        if number < 1:
            raise DamagedError
        body = {key: value for key, value in record.items() if key not in HEADER}
        # A step that does not say which version computed it is as old as its line.
        body["steps"] = [{"version": record.get("version", "")} | each for each in body["steps"]]
        return graph_from(up_to_date(body, number))
    except (
        ValueError,
        LookupError,
        TypeError,
        ArithmeticError,
        RecursionError,
        zlib.error,
    ) as error:
        raise DamagedError from error


class Graphs(Sequence[Graph]):
    """Graphs that are decoded each time that they are wanted, as a region can take megabytes."""

    def __init__(self, lines: list[bytes]) -> None:
        self._lines = lines

    def __len__(self) -> int:
        return len(self._lines)

    def __getitem__(self, at: Any) -> Any:
        return Graphs(self._lines[at]) if isinstance(at, slice) else decode(self._lines[at])
