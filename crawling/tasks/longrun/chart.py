"""An attractor as a layer of the phase space, and the map of two inputs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crawling.analysis.longrun.attractor import Attractor, Regime
from crawling.analysis.longrun.regime_map import RegimeMap
from crawling.common.block import Block
from crawling.common.presets import whose
from crawling.common.subscripts import reference
from crawling.dynamics.interface import Clock, Fate
from crawling.graphs import kinds
from crawling.graphs.graph import Category, Curve, Graph, Mark, Region, Table
from crawling.tasks.axis_labels import axis_label
from crawling.tasks.longrun.report import outcome_name, regime_name
from crawling.tasks.steps import step_of
from crawling.tasks.varied import Varied

MOST_RINGS = 64  # a longer cycle is drawn as fine points
# Blues for both species and ambers for the prey alone, as in BOUNDARY; darker is less regular.
COLOURS = {
    (Fate.BOTH, Regime.STEADY): "#C6E0F2",
    (Fate.BOTH, Regime.CYCLE): "#7AB6DD",
    (Fate.BOTH, Regime.QUASIPERIODIC): "#2F7FBA",
    (Fate.BOTH, Regime.CHAOS): "#0B3560",
    (Fate.PREY, Regime.STEADY): "#FBF0C4",
    (Fate.PREY, Regime.CYCLE): "#F5CB62",
    (Fate.PREY, Regime.QUASIPERIODIC): "#DE9426",
    (Fate.PREY, Regime.CHAOS): "#96520A",
    (Fate.NONE, Regime.NONE): "#FFFFFF",
    (Fate.UNBOUNDED, Regime.NONE): "#DCC6D6",
    (Fate.BOTH, Regime.UNDECIDED): "#8C8C8C",
    (Fate.PREY, Regime.UNDECIDED): "#C4BBA5",
    (Fate.PREDATORS, Regime.STEADY): "#F6D5C3",
    (Fate.PREDATORS, Regime.UNDECIDED): "#CDBDB4",
}


def outcome_columns(found: Sequence[Attractor]) -> Table:
    return {
        "FATE": [each.fate.name for each in found],
        "REGIME": [each.regime.name for each in found],
        "PERIOD": [each.period for each in found],
        "LYAP": [each.lyap for each in found],
    }


def with_attractor(graph: Graph, found: Attractor) -> Graph:
    """The phase space with its last step's attractor added. Earlier ones stay, to be compared."""
    columns: Table = {"ANO": [], "P": [], "DICHL": []}
    if found.clock is Clock.DAYS:
        del columns["DICHL"]
    if found.fate is not Fate.UNBOUNDED:
        columns = {name: [0.0 for _ in found.prey] for name in columns}
        columns |= dict(zip(columns, found.points.tolist(), strict=False))
    name = outcome_name(found.fate, found.regime, found.period)
    if found.fate is Fate.BOTH:
        name = regime_name(found.regime, found.period)
    many = "line" if found.clock is Clock.DAYS else "cloud"
    curve = Curve(
        step=len(graph.steps) - 1,
        x="ANO",
        y="P",
        columns=columns,
        label=f"long run: {name}",
        style="rings" if found.predators.size <= MOST_RINGS else many,
        table="ATTRACTOR",
        fixed_label=True,
    )
    main_table = graph.main_table if len(graph.steps) > 1 else "ATTRACTOR"
    return replace(graph, curves=[*graph.curves, curve], main_table=main_table)


def map_graph(found: RegimeMap, axes: tuple[Varied, Varied], block: Block) -> Graph:
    x, y = axes
    numbers = {outcome: number for number, outcome in enumerate(COLOURS)}
    cells = np.array([numbers[cell.fate, cell.regime] for cell in found.cells], dtype=np.uint8)
    box = [*_outer_edges(x), *_outer_edges(y)]
    categories = [
        Category(label=outcome_name(*outcome), colour=colour) for outcome, colour in COLOURS.items()
    ]
    table: Table = {name: values.tolist() for name, values in found.values.items()}
    system = whose(block.inputs, [x.label, y.label])
    return Graph(
        kind=kinds.MAP,
        heading=f"Long-run behaviour by {x.label} and {y.label}, {system}",
        x_label=axis_label(x.label),
        y_labels=[axis_label(y.label)],
        steps=[step_of(f"MAP {x.as_typed} {y.as_typed} {x.count}", block)],
        region=Region(step=0, box=box, fates=cells.reshape(found.shape), categories=categories),
        marks=_present_values(axes, block),
        tables={"MAP": table | outcome_columns(found.cells)},
        main_table="MAP",
        box=box,
        cropped=["x", "y"],
    )


def _outer_edges(axis: Varied) -> tuple[float, float]:
    """Each value is at the centre of its cell."""
    values = axis.values
    half = (values[-1] - values[0]) / (len(values) - 1) / 2
    return values[0] - half, values[-1] + half


def _present_values(axes: tuple[Varied, Varied], block: Block) -> list[Mark]:
    """A cross at the common block's own values, if they are on the map."""
    place = []
    for axis in axes:
        (value,) = block.read(reference(axis.label)).values()
        if not axis.low <= float(value) <= axis.high:
            return []
        place.append(float(value))
    return [Mark(step=0, x=place[0], y=place[1], kind="here", label="present values")]
