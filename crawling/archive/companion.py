"""An archive's companion: each graph's parameters, as a script that recomputes the graph."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from crawling.archive.script import script
from crawling.basics.files import (
    MOST_BYTES,
    append_lines,
    as_utf8,
    decode,
    explained,
    opening_of,
    replace_file,
    wide_encoding,
)
from crawling.basics.text import printable, quote
from crawling.graphs.graph import Graph

RULE = "* ==== Graph "
END = "* end of graph "


def companion_of(archive: Path) -> Path:
    return archive.with_name("-PLTPAR" if archive.name == "-PLOT" else f"{archive.name}.par")


def _section(number: int, graph: Graph) -> str:
    store = f"STORE {quote(graph.title)}" if graph.title else "STORE"
    lines = [f"{RULE}{number}: {printable(graph.name)}", *script(graph), store, f"{END}{number}"]
    return "\n".join(lines) + "\n\n"


def extend(path: Path, *, earlier: Sequence[Graph], new: Sequence[Graph]) -> None:
    """List `new` after the archive's `earlier` graphs, and any of those that a crash left out."""
    count = len(earlier)
    sections = [_section(number, graph) for number, graph in enumerate(new, count + 1)]
    with explained("write", path):
        if _ends_with(path, f"\n{END}{count}\n\n".encode()):
            append_lines(path, "".join(sections).encode())
            return
        data = path.read_bytes() if path.exists() else b""
    # After a power cut, the end of a file can be zeros.
    text = decode(data if wide_encoding(data) else data.replace(b"\0", b""), path)
    listed, last_end = _last_whole_section(text)
    if listed < count:
        torn = text.find(RULE, last_end)
        text = text if torn < 0 else text[:torn]
        missed = enumerate(earlier[listed:count], listed + 1)
        sections = [_section(number, graph) for number, graph in missed] + sections
    if text and not text.endswith("\n"):
        text += "\n"
    replace_file(path, (text + "".join(sections)).encode())


def _last_whole_section(text: str) -> tuple[int, int]:
    """The number of its graph, and the place in the text where it ends. Both are 0 for none."""
    ends = list(re.finditer(rf"^{re.escape(END)}([0-9]{{1,9}})\r?$", text, re.MULTILINE))
    return (int(ends[-1][1]), ends[-1].end()) if ends else (0, 0)


def _ends_with(path: Path, ending: bytes) -> bool:
    if not path.exists():
        return False
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - len(ending), 0))
        return file.read() == ending


def is_companion(path: Path) -> bool:
    return path.is_file() and opening_of(path, len(RULE)) == RULE.encode()


def holds_other_work(path: Path) -> bool:
    """Whether a file in a companion's place lists no graph, and is not just a torn beginning."""
    if not path.is_file() or is_companion(path):
        return False
    data = as_utf8(opening_of(path, MOST_BYTES)).strip(b"\0 \r\n")
    lists_a_graph = RULE.encode() in data or f"\n{END}".encode() in data
    return not lists_a_graph and not RULE.encode().startswith(data)
