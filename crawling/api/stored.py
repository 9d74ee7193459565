"""Graphs that a script has drawn, or that an archive holds."""

from dataclasses import dataclass, field

from crawling.api.inputs import FileName, file_name, warn
from crawling.api.results import Result
from crawling.archive.script import script
from crawling.archive.store import open_archive
from crawling.basics.paths import locate
from crawling.graphs import graph


@dataclass(frozen=True, eq=False, kw_only=True)
class Graph(Result):
    """A stored or current graph."""

    title: str
    script: str = field(repr=False)  # the commands that recompute it


def public_graph(drawn: graph.Graph) -> Graph:
    made_by = ", ".join(step.command for step in drawn.steps)
    return Graph(
        report=f"{drawn.name}, made by {made_by}\n",
        _graph=drawn,
        title=drawn.name,
        script="".join(line + "\n" for line in script(drawn)),
    )


def read_archive(path: FileName) -> list[Graph]:
    """The graphs of an archive such as -PLOT. A damaged line is skipped with a warning."""
    path = locate(file_name(path))
    found = open_archive(path)
    if found.damaged:
        warn(found.damage(path))
    return [public_graph(each) for each in found.graphs()]
