"""What every result of the Python interface can do."""

import base64
import html
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from crawling.api.inputs import warn
from crawling.graphs import tables
from crawling.graphs.graph import Graph
from crawling.tasks.layout import as_text
from crawling.tasks.legends import relabel
from crawling.tasks.methods.report import methods_report
from crawling.tasks.outcome import Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Columns = dict[str, NDArray[Any]]


@dataclass(frozen=True, eq=False, kw_only=True)
class Drawn:
    """A graph, as tables and as a figure."""

    _graph: Graph = field(repr=False)

    def table(self, name: str | None = None) -> Columns:
        """The columns that EXPORT would write as CSV, with NaN where a number is missing."""
        found = tables.table_of(self._graph, str(name or tables.main_table(self._graph)).upper())
        columns = {}
        for heading, cells in found.items():
            if any(isinstance(cell, str) for cell in cells):
                columns[heading] = np.array(["" if cell is None else cell for cell in cells], str)
            else:
                columns[heading] = np.array(cells, float)
        return columns

    def figure(self) -> "Figure":
        """A new matplotlib figure of the graph."""
        from crawling.graphs.figure import figure_of

        return figure_of(self._graph)

    def methods(self) -> str:
        """What METHODS would print: a paragraph for a paper, and its references."""
        return as_text(methods_report(self._graph))

    def _image_html(self) -> str:
        from crawling.graphs.figure import picture

        image = base64.b64encode(picture(self._graph, "png")).decode()
        name = html.escape(self._graph.name)
        return f'<img src="data:image/png;base64,{image}" alt="{name}" width="640">'


@dataclass(frozen=True, eq=False, kw_only=True)
class Result(Drawn):
    """`report` is what the program would have printed."""

    report: str = field(repr=False)

    def _repr_html_(self) -> str:
        """A notebook shows the report above the graph."""
        return preformatted(self.report) + self._image_html()


def delivered(outcome: Outcome[Any]) -> dict[str, Any]:
    """The fields that every Result has. The outcome's warnings and cautions are given now."""
    outcome = outcome.in_its_units()
    for warning in (*outcome.warnings, *outcome.cautions):
        warn(warning)
    return {"report": as_text(outcome.report), "_graph": relabel(outcome.graph)}


def preformatted(text: str) -> str:
    """Text as HTML. A notebook leaves dollar signs alone inside <pre>."""
    return f'<pre style="white-space: pre-wrap">{html.escape(text)}</pre>'
