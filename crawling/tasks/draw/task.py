"""DRAW."""

from dataclasses import replace

from crawling.basics.errors import CrawlingError
from crawling.basics.text import rounded
from crawling.common.block import Block
from crawling.common.subscripts import reference
from crawling.graphs import kinds
from crawling.graphs.graph import Curve, Graph
from crawling.tasks.draw.job import Row, row_of, with_fresh_results
from crawling.tasks.outcome import Outcome
from crawling.tasks.steps import step_of

MOST_PRINTED = 12  # values of one array


def draw(block: Block, names: list[str], earlier: Graph | None) -> Outcome[list[Row]]:
    """A curve for each row of an array, added to the `earlier` graph if there is one."""
    if earlier and earlier.kind != kinds.ARRAY:
        raise CrawlingError("the current graph was not made by DRAW, so leave out ADD")
    fresh = with_fresh_results(block)
    rows = [row_of(fresh, reference(name)) for name in names]
    step = step_of(" ".join(["DRAW", *names, *(["ADD"] if earlier else [])]), fresh)
    graph = earlier or Graph(kind=kinds.ARRAY, heading="", x_label="Subscript", y_labels=[""])
    curves = [_curve(row, step=len(graph.steps)) for row in rows]
    return Outcome(
        found=rows,
        block=fresh,
        graph=replace(graph, steps=[*graph.steps, step], curves=[*graph.curves, *curves]),
        report=[_first_values(row) for row in rows],
    )


def _curve(row: Row, step: int) -> Curve:
    return Curve(
        step=step,
        x="I",
        y=row.name,
        columns={"I": list(row.subscripts), row.name: list(row.values)},
    )


def _first_values(row: Row) -> str:
    values = [rounded(value, 4) for value in row.values[:MOST_PRINTED]]
    if len(row.values) > MOST_PRINTED:
        values.append("...")
    return f"{row.name}: {', '.join(values)}"
