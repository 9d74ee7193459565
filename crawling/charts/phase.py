"""The stable region and the equilibria, as layers of a graph of phase space."""

from dataclasses import replace

from crawling.analysis.equilibria import Equilibrium
from crawling.analysis.region import StableRegion
from crawling.charts.runs import frame, new_graph
from crawling.charts.steps import step_of
from crawling.common.block import Block
from crawling.graphs.graph import PHASE, Graph, Mark, Region, Table
from crawling.options import TRAJECTORY
from crawling.reports.phase import reading


def phase_space(command: str, block: Block, current: Graph | None = None) -> Graph:
    """A graph with `command` as its last step: a copy of `current` if that is of phase space."""
    if current is None or current.kind != PHASE:
        current, command = new_graph(TRAJECTORY), f"{command} NEW"
    graph = replace(current, steps=[*current.steps, step_of(command, block)])
    frame(graph, block.setup())
    return graph


def with_region(graph: Graph, region: StableRegion) -> Graph:
    """The graph with its last step's region in place of any earlier one."""
    cells = Region(step=len(graph.steps) - 1, box=graph.box, fates=region.fates)
    return replace(graph, region=cells, main_table="REGION")


def with_equilibria(graph: Graph, points: list[Equilibrium]) -> Graph:
    """The graph with its last step's equilibria in place of any earlier ones."""
    marks = [
        Mark(step=len(graph.steps) - 1, x=point.ano, y=point.p, kind=point.kind.value, label="")
        for point in points
    ]
    return replace(
        graph,
        marks=marks,
        tables=graph.tables | {"EQUILIBRIA": _equilibria_table(points)},
        main_table=graph.main_table if graph.curves or graph.region else "EQUILIBRIA",
    )


def _equilibria_table(points: list[Equilibrium]) -> Table:
    return {
        "ANO": [point.ano for point in points],
        "P": [point.p for point in points],
        "DICHL": [point.dichl for point in points],
        "MODULUS": [point.modulus for point in points],
        "REAL": [point.eigenvalues[0].real for point in points],
        "IMAG": [point.eigenvalues[0].imag for point in points],
        "READING": [reading(point) for point in points],
    }
