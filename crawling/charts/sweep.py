"""The graph of a sweep: both populations and BASIN against the input."""

from crawling.analysis.sweep import Sweep
from crawling.charts.legends import axis_label
from crawling.charts.steps import step_of
from crawling.common.block import Block
from crawling.graphs.graph import Cell, Curve, Graph, Mark, Table
from crawling.jobs.varied import Varied
from crawling.population.generation import Fate
from crawling.reports.sweep import beyond

RANGE_HUE, EQUILIBRIUM_HUE, BASIN_HUE = range(3)


def sweep_graph(found: Sweep, swept: Varied, block: Block) -> Graph:
    name = swept.label
    table = _table(found, name)
    curves = []
    for panel, species in enumerate(("ANO", "P")):
        curves.append(_range(table, name, species, panel))
        curves += _equilibria(found, table, name, species, panel)
    columns = {name: table[name], "BASIN": table["BASIN"]}
    curves.append(Curve(step=0, x=name, y="BASIN", columns=columns, panel=2, hue=BASIN_HUE))
    return Graph(
        kind="sweep",
        heading=f"Long-run behaviour against {name}, {block.model.name} model",
        x_label=axis_label(name),
        y_labels=["Prey (per m²)", "Predators (per m²)", "BASIN (share of the box)"],
        steps=[step_of(f"SWEEP {swept.as_typed} {swept.count}", block)],
        curves=curves,
        marks=_marks(found, name),
        tables={"SWEEP": table},
        main_table="SWEEP",
    )


def _table(found: Sweep, name: str) -> Table:
    points = found.points
    bounded = [None if each.fate == Fate.UNBOUNDED else each for each in found.settled]
    return {
        name: list(found.values),
        "BASIN": list(found.basins),
        "EQMOD": [point.modulus if point else None for point in points],
        "EQANO": [point.ano if point else None for point in points],
        "EQP": [point.p if point else None for point in points],
        "ANOLOW": [each.prey_range[0] if each else None for each in bounded],
        "ANOHIGH": [each.prey_range[1] if each else None for each in bounded],
        "PLOW": [each.predator_range[0] if each else None for each in bounded],
        "PHIGH": [each.predator_range[1] if each else None for each in bounded],
        "FATE": [each.fate.name for each in found.settled],
    }


def _range(table: Table, name: str, species: str, panel: int) -> Curve:
    """The band from the lowest density to the highest. It does not bridge a change of fate."""
    low, high = f"{species}LOW", f"{species}HIGH"
    columns: Table = {name: [], low: [], high: []}
    fates = table["FATE"]
    for row, value in enumerate(table[name]):
        if row and fates[row] != fates[row - 1]:
            for heading, gap in ((name, value), (low, None), (high, None)):
                columns[heading].append(gap)
        for heading, cells in columns.items():
            cells.append(table[heading][row])
    return Curve(
        step=0,
        x=name,
        y=high,
        columns=columns,
        label="long-run range",
        style="range",
        band=[low, high],
        panel=panel,
        hue=RANGE_HUE,
    )


def _equilibria(found: Sweep, table: Table, name: str, species: str, panel: int) -> list[Curve]:
    """The coexistence point: a full line where it is stable, and dashes where it is not."""
    y = f"EQ{species}"
    stable: list[Cell] = []
    unstable: list[Cell] = []
    for point, density in zip(found.points, table[y], strict=True):
        is_stable = point is not None and point.kind == "stable"
        stable.append(density if is_stable else None)
        unstable.append(None if is_stable else density)
    return [
        Curve(
            step=0,
            x=name,
            y=y,
            columns={name: table[name], y: cells},
            label=f"{kind} equilibrium",
            style=style,
            panel=panel,
            hue=EQUILIBRIUM_HUE,
        )
        for kind, style, cells in (("stable", "line", stable), ("unstable", "dashed", unstable))
        if any(cells)
    ]


def _marks(found: Sweep, name: str) -> list[Mark]:
    marks = [
        Mark(step=0, x=tip.value, y=None, kind="stability", label=f"unstable {beyond(tip, name)}")
        for tip in found.destabilised
    ]
    return marks + [
        Mark(step=0, x=tip.value, y=None, kind="collapse", label=f"collapse {beyond(tip, name)}")
        for tip in found.collapsed
        if not tip.start_only
    ]
