"""The stable region, the equilibria and the isoclines, as layers of a graph of phase space."""

import math
from dataclasses import replace

from crawling.analysis.longrun.endings import Species
from crawling.analysis.phase.equilibria import Equilibrium
from crawling.analysis.phase.isoclines import Isocline, Isoclines
from crawling.analysis.phase.region import StableRegion
from crawling.common.block import Block
from crawling.graphs import kinds
from crawling.graphs.graph import Arrow, Curve, Graph, Mark, Region, Table
from crawling.options import TRAJECTORY
from crawling.tasks.phase.report import reading
from crawling.tasks.runs.chart import frame, new_graph
from crawling.tasks.steps import step_of

ISOCLINE_LABELS = {Species.PREY: "prey unchanged", Species.PREDATORS: "predators unchanged"}
ISOCLINE_HUES = {Species.PREY: 2, Species.PREDATORS: 3}  # not those of the first trajectories


def phase_space(command: str, block: Block, current: Graph | None = None) -> Graph:
    """A graph with `command` as its last step: a copy of `current` if that is of phase space."""
    if current is None or current.kind != kinds.PHASE:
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


def with_isoclines(graph: Graph, found: Isoclines) -> Graph:
    """The graph with its last step's isoclines and arrows in place of any earlier ones."""
    kept = [curve for curve in graph.curves if graph.steps[curve.step].name != "ISOCLINES"]
    both = [found.prey, found.predators]
    step = len(graph.steps) - 1
    lines = [_curve(isocline, step) for isocline in both if isocline.branches]
    moving = [row for row in found.arrows.tolist() if 0 < math.hypot(*row[2:]) < math.inf]
    return replace(
        graph,
        curves=kept + lines,
        arrows=[Arrow(step=step, x=x, y=y, dx=dx, dy=dy) for x, y, dx, dy in moving],
        tables=graph.tables | {"ISOCLINES": _isoclines_table(both)},
        main_table="ISOCLINES",
    )


def _curve(isocline: Isocline, step: int) -> Curve:
    columns: Table = {"ANO": [], "P": []}
    for branch in isocline.branches:
        if columns["ANO"]:  # a gap between branches
            columns["ANO"].append(columns["ANO"][-1])
            columns["P"].append(None)
        columns["ANO"] += branch[:, 0].tolist()
        columns["P"] += branch[:, 1].tolist()
    return Curve(
        step=step,
        x="ANO",
        y="P",
        columns=columns,
        label=ISOCLINE_LABELS[isocline.species],
        style="guide",
        hue=ISOCLINE_HUES[isocline.species],
        table="",
        fixed_label=True,
    )


def _isoclines_table(isoclines: list[Isocline]) -> Table:
    table: Table = {"SPECIES": [], "BRANCH": [], "ANO": [], "P": []}
    for isocline in isoclines:
        for number, branch in enumerate(isocline.branches, 1):
            for prey, predators in branch.tolist():
                table["SPECIES"].append(isocline.species.name)
                table["BRANCH"].append(number)
                table["ANO"].append(prey)
                table["P"].append(predators)
    return table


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
