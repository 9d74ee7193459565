"""An archive's companion: each graph's parameters, as a script that recomputes the graph."""

import os
import re
from collections.abc import Callable, Mapping
from pathlib import Path

from crawling.basics.declare import Scalar
from crawling.basics.files import append_lines, decode, explained, replace_file, wide_encoding
from crawling.basics.text import exactly, printable, quote
from crawling.graphs.graph import Graph
from crawling.options import POPULATIONS

RULE = "* ==== Graph "
END = "* end of graph "


def companion_of(archive: Path) -> Path:
    return archive.with_name("-PLTPAR" if archive.name == "-PLOT" else f"{archive.name}.par")


def script(graph: Graph) -> list[str]:
    """The commands that recompute a graph, whatever the common block holds beforehand."""
    lines: list[str] = []
    known: dict[str, Scalar] = {}
    for step in graph.steps:
        # An input that a step does not list is at its default.
        if not lines or known.keys() - step.inputs.keys():
            lines.append("PRESET MANTID")
            known = {}
        lines += _sets({name: new for name, new in step.inputs.items() if known.get(name) != new})
        known = dict(step.inputs)
        pauses = [change.at for change in step.changes]
        if step.stopped_at is not None:
            pauses.append(step.stopped_at)
        lines += [*(f"BREAK {at}" for at in pauses), step.command]
        for change in step.changes:
            lines += [*_sets(change.inputs), "CONTINUE"]
            known |= {name: new for name, new in change.inputs.items() if name not in POPULATIONS}
        if step.stopped_at is not None:
            lines.append("CANCEL")
    return lines


def _sets(inputs: Mapping[str, Scalar]) -> list[str]:
    return [f"SET {name} = {exactly(value)}" for name, value in inputs.items()]


def _section(number: int, graph: Graph) -> str:
    store = f"STORE {quote(graph.title)}" if graph.title else "STORE"
    lines = [f"{RULE}{number}: {printable(graph.name)}", *script(graph), store, f"{END}{number}"]
    return "\n".join(lines) + "\n\n"


def extend(path: Path, count: int, earlier: Callable[[], list[Graph]], new: list[Graph]) -> None:
    """List `new` after the archive's `count` graphs, and any of those that a crash left out."""
    sections = [_section(number, graph) for number, graph in enumerate(new, count + 1)]
    with explained("write", path):
        if _ends_with(path, f"\n{END}{count}\n\n".encode()):
            append_lines(path, "".join(sections).encode())
            return
        data = path.read_bytes() if path.exists() else b""
    # After a power cut, the end of a file can be zeros.
    text = decode(data if wide_encoding(data) else data.replace(b"\0", b""), path)
    ends = list(re.finditer(rf"^{re.escape(END)}([0-9]{{1,9}})\r?$", text, re.MULTILINE))
    listed, last_end = (int(ends[-1][1]), ends[-1].end()) if ends else (0, 0)
    if listed < count:
        torn = text.find(RULE, last_end)
        text = text if torn < 0 else text[:torn]
        missed = enumerate(earlier()[listed:count], listed + 1)
        sections = [_section(number, graph) for number, graph in missed] + sections
    if text and not text.endswith("\n"):
        text += "\n"
    replace_file(path, (text + "".join(sections)).encode())


def _ends_with(path: Path, ending: bytes) -> bool:
    if not path.exists():
        return False
    with path.open("rb") as file:
        file.seek(max(file.seek(0, os.SEEK_END) - len(ending), 0))
        return file.read() == ending


def is_companion(path: Path) -> bool:
    if not path.is_file():
        return False
    with explained("read", path), path.open("rb") as file:
        return file.read(len(RULE)) == RULE.encode()
