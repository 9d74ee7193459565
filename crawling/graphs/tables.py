"""A graph's numbers as tables, and a table as CSV."""

import csv
import io
import re

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import exactly, listed
from crawling.dynamics.interface import Fate
from crawling.graphs.graph import Cell, Graph, Region, Table
from crawling.graphs.markup import as_plain
from crawling.graphs.regions import cell_centres
from crawling.graphs.traces import change_note, changes_of, label_of
from crawling.graphs.views import shown_curves


def table_names(graph: Graph) -> list[str]:
    curves = shown_curves(graph).values()
    names = [curve.table for curve in curves if curve.table]
    if graph.region and not graph.region.categories:
        names.append("REGION")
    names += graph.tables
    if curves:
        names.append("LEGEND")
    return list(dict.fromkeys(names))


def main_table(graph: Graph) -> str:
    """The table that is written unless another is named. REMOVE may have emptied the usual one."""
    names = table_names(graph)
    return graph.main_table if graph.main_table in names or not names else names[0]


def table_of(graph: Graph, name: str) -> Table:
    if name not in table_names(graph):
        choices = listed(table_names(graph), "or") or "none"
        raise CrawlingError(f"this graph has no table {quoted(name)}; it has {choices}")
    if name in graph.tables:
        return graph.tables[name]
    if name == "REGION" and graph.region:
        return _cells(graph.region)
    return _legend(graph) if name == "LEGEND" else _curves(graph, name)


def _curves(graph: Graph, name: str) -> Table:
    """The columns of a table's curves, one curve below the other."""
    curves = {number: each for number, each in shown_curves(graph).items() if each.table == name}
    table: Table = {"CURVE": []}
    table |= {heading: [] for curve in curves.values() for heading in curve.columns}
    for number, curve in curves.items():
        count = len(curve.columns[curve.x])
        for heading, cells in table.items():
            filler = number if heading == "CURVE" else None
            cells += curve.columns.get(heading, [filler] * count)
    return table


def _legend(graph: Graph) -> Table:
    curves = shown_curves(graph)
    return {
        "CURVE": list(curves),
        "LABEL": [as_plain(label_of(curve)) for curve in curves.values()],
        "X": [curve.x for curve in curves.values()],
        "Y": [curve.y for curve in curves.values()],
        "TABLE": [curve.table for curve in curves.values()],
        "CHANGES": [
            "; ".join(change_note(graph, change) for change in changes_of(graph, curve))
            for curve in curves.values()
        ],
    }


def _cells(region: Region) -> Table:
    prey, predators = (centres.tolist() for centres in cell_centres(region))
    names = [fate.name for fate in Fate]
    return {
        "ANO": prey * len(predators),
        "P": [density for density in predators for _ in prey],
        "FATE": [names[fate] for fate in region.fates.ravel().tolist()],
    }


def as_csv(table: Table) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, table))
    columns = []
    for cells in table.values():  # a region repeats a few values millions of times
        written = {cell: _cell(cell) for cell in set(cells)}
        columns.append(map(written.__getitem__, cells))
    writer.writerows(zip(*columns, strict=True))
    return text.getvalue().encode()


def _cell(cell: Cell) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else exactly(cell).replace("INF", "Inf")
    # A spreadsheet runs text that begins like a formula, unless an apostrophe comes first.
    is_formula = re.match(r"\s*[=+\-@]|[\t\r]", cell) and not re.fullmatch(r"[+-][0-9.]+", cell)
    return ("'" + cell if is_formula else cell).replace("\r", "\n")
