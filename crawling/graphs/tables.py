"""A graph's numbers as CSV."""

import csv
import io
import re

from crawling.analysis.space import centres
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import exactly, listed
from crawling.graphs.graph import Cell, Graph, Region, Table
from crawling.population.generation import Fate


def table_names(graph: Graph) -> list[str]:
    return ["CURVES"] * bool(graph.curves) + ["REGION"] * bool(graph.region) + list(graph.tables)


def table_of(graph: Graph, name: str) -> Table:
    if name not in table_names(graph):
        choices = listed(table_names(graph), "or")
        raise CrawlingError(f"this graph has no table {quoted(name)}; it has {choices}")
    if name == "REGION" and graph.region:
        return _cells(graph.region)
    return _curves(graph) if name == "CURVES" else graph.tables[name]


def _curves(graph: Graph) -> Table:
    table: Table = {"CURVE": []} | {name: [] for curve in graph.curves for name in curve.columns}
    for number, curve in enumerate(graph.curves, 1):
        count = len(curve.columns[curve.x])
        for name, cells in table.items():
            cells += curve.columns.get(name, [number if name == "CURVE" else None] * count)
    return table


def _cells(region: Region) -> Table:
    side = len(region.fates)
    prey, predators = (centres(region.box[at : at + 2], side).tolist() for at in (0, 2))
    names = [fate.name for fate in Fate]
    return {
        "ANO": prey * side,
        "P": [each for each in predators for _ in range(side)],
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
