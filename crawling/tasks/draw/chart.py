"""Arrays of the model against their subscript."""

from crawling.graphs.graph import Curve, Graph, Step
from crawling.tasks.draw.job import Row


def array_graph(rows: list[Row], step: Step, earlier: Graph | None) -> Graph:
    """A curve for each row, added to the `earlier` graph if there is one."""
    graph = earlier or Graph(kind="array", heading="", x_label="Subscript", y_labels=[""])
    graph.steps.append(step)
    for row in rows:
        graph.curves.append(
            Curve(
                step=len(graph.steps) - 1,
                x="I",
                y=row.name,
                columns={"I": list(row.subscripts), row.name: list(row.values)},
            )
        )
    return graph
