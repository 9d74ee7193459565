"""The graph of a sweep: an orbit diagram, with the Lyapunov exponent and BASIN below it."""

from dataclasses import replace
from itertools import compress, pairwise

from crawling.analysis.longrun.attractor import Regime
from crawling.analysis.longrun.sweep import Sweep
from crawling.analysis.longrun.tips import MOST_TIPS
from crawling.analysis.phase.equilibria import Stability
from crawling.basics.progress import checkpoint
from crawling.common.block import Block
from crawling.common.presets import whose
from crawling.dynamics.interface import Clock, Fate
from crawling.graphs import kinds
from crawling.graphs.graph import Cell, Curve, Graph, Mark, Panel, Table
from crawling.tasks.longrun.chart import outcome_columns
from crawling.tasks.steps import steps_after
from crawling.tasks.sweep.report import MOST_SPANS, beyond, within
from crawling.tasks.varied import Varied

ORBIT_HUE, EQUILIBRIUM_HUE, BASIN_HUE, PALE_HUE, LYAP_HUE = 0, 1, 2, 5, 6
Y_LABELS = {
    "ANO": "Prey (per m²)",
    "P": "Predators (per m²)",
    "LYAP": "Lyapunov exponent",
    "BASIN": "BASIN (share of the box)",
}
DAILY_LABELS = {"LYAP": "Lyapunov exponent (per day)"}
LOSS_LABELS = {
    Fate.NONE: "collapse",
    Fate.PREY: "predator lost",
    Fate.PREDATORS: "prey lost",
    Fate.UNBOUNDED: "past the limit",
}
LOWER_HEIGHT = 0.55  # of the panels of LYAP and BASIN, beside those of the populations
CROWDED = 0.01  # lines nearer than this share of the x axis would blur into one
FLATTENING = 20  # times the usual peak
LYAP_SHOWN = -1.5  # and above. Its dips are bottomless, and would flatten what happens near 0.


def sweep_graph(found: Sweep, swept: Varied, block: Block) -> Graph:
    name = swept.label
    shown = list(Y_LABELS) if found.has_predators else ["ANO", "LYAP"]
    species = [each for each in ("ANO", "P") if each in shown]
    table, orbits = _table(found, name), _orbits(found, name)
    regimes: Table = {name: list(found.orbit_values), **outcome_columns(found.orbits)}

    curves = []
    for panel, each in enumerate(species):
        curves.append(_extremes(table, name, each, panel))
        if found.has_predators:
            curves += _equilibria(found, table, name, each, panel)
    if found.has_predators:
        curves.append(_curve(table, name, "BASIN", shown, hue=BASIN_HUE, table="CURVES"))
    in_days = found.dynamics.clock is Clock.DAYS
    label = "long-run highs and lows" if in_days else "long-run densities"
    curves += [cloud for each in species for cloud in _clouds(orbits, name, each, shown, label)]
    curves.append(_curve(regimes, name, "LYAP", shown, hue=LYAP_HUE, style="guide"))
    command = f"SWEEP {swept.as_typed} {swept.count}"
    steps = steps_after(block.fit if swept.is_column else None, command, block)
    step = len(steps) - 1
    return Graph(
        kind=kinds.SWEEP,
        heading=f"Long-run behaviour against {name}, {whose(block.inputs, [name])}",
        x_label=swept.axis_label,
        y_labels=[(Y_LABELS | DAILY_LABELS if in_days else Y_LABELS)[each] for each in shown],
        panels=[_panel(found, each) for each in shown],
        steps=steps,
        curves=[replace(curve, step=step) for curve in curves],
        marks=[replace(mark, step=step) for mark in _marks(found, name)],
        tables={"SWEEP": table, "REGIMES": regimes, "ORBITS": orbits},
        main_table="SWEEP",
    )


def _curve(
    source: Table,
    name: str,
    y: str,
    shown: list[str],
    *,
    hue: int,
    style: str = "line",
    label: str = "",
    table: str = "",
) -> Curve:
    """The column `y` of a table against the input, in the panel that is `shown` for it."""
    return Curve(
        step=0,
        x=name,
        y=y,
        columns={name: source[name], y: source[y]},
        label=label,
        style=style,
        panel=shown.index(y),
        hue=hue,
        table=table,
    )


def _clouds(orbits: Table, name: str, species: str, shown: list[str], settled: str) -> list[Curve]:
    """The orbits of one species. Those that had not settled are paler, as they may not last."""
    clouds = []
    for label, hue, wanted in (
        (settled, ORBIT_HUE, False),
        ("undecided", PALE_HUE, True),
    ):
        rows = [(regime == Regime.UNDECIDED) == wanted for regime in orbits["REGIME"]]
        some: Table = {each: list(compress(orbits[each], rows)) for each in (name, species)}
        if any(rows):
            clouds.append(_curve(some, name, species, shown, hue=hue, style="cloud", label=label))
    return clouds


def _panel(found: Sweep, quantity: str) -> Panel:
    if quantity == "BASIN":
        return Panel(height=LOWER_HEIGHT)
    if quantity != "LYAP":
        return Panel(log=_spans_decades(found, quantity))
    exponents = [0.0, *(orbit.lyap for orbit in found.orbits if orbit.lyap is not None)]
    panel = Panel(zero_line=True, height=LOWER_HEIGHT)
    if min(exponents) < LYAP_SHOWN < sorted(exponents)[len(exponents) // 2]:
        panel.span, panel.cropped = [LYAP_SHOWN, max(exponents) + 0.1], True
    return panel


def _spans_decades(found: Sweep, species: str) -> bool:
    """Whether a few values have densities so high that a linear axis would flatten the rest."""
    peaks = [
        orbit.prey_range[1] if species == "ANO" else orbit.predator_range[1]
        for orbit in found.orbits
        if orbit.fate is not Fate.UNBOUNDED
    ]
    peaks = sorted(peak for peak in peaks if peak > 0)
    return bool(peaks) and peaks[-1] > FLATTENING * peaks[len(peaks) // 2]


def _table(found: Sweep, name: str) -> Table:
    points = found.points
    # The ranges are those of a fixed window, unless a species that it shows is lost later.
    ranges = [
        window if window.fate is attractor.fate else attractor
        for window, attractor in zip(found.windows, found.attractors, strict=True)
    ]
    bounded = [None if each.fate is Fate.UNBOUNDED else each for each in ranges]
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
        **outcome_columns(found.attractors),
    }


def _orbits(found: Sweep, name: str) -> Table:
    """Every point of the orbit diagram. Six digits are ample, and keep the archive small."""
    table: Table = {name: [], "ANO": [], "P": [], "REGIME": []}
    for value, orbit in zip(found.orbit_values, found.orbits, strict=True):
        checkpoint()
        if orbit.fate is Fate.UNBOUNDED:
            continue
        table[name] += [float(f"{value:.12g}") for _ in orbit.predators]
        table["REGIME"] += [orbit.regime.name for _ in orbit.predators]
        for column, densities in (("ANO", orbit.prey), ("P", orbit.predators)):
            table[column] += [float(f"{density:.6g}") for density in densities.tolist()]
    return table


def _extremes(table: Table, name: str, species: str, panel: int) -> Curve:
    """The lowest and highest density, with an empty row at each change of fate.

    They are for the table CURVES. With no band nothing is drawn, as the orbits show them already.
    """
    low, high = f"{species}LOW", f"{species}HIGH"
    columns: Table = {name: [], low: [], high: []}
    fates = table["FATE"]
    for row, value in enumerate(table[name]):
        if row and fates[row] != fates[row - 1]:
            for heading, gap in ((name, value), (low, None), (high, None)):
                columns[heading].append(gap)
        for heading, cells in columns.items():
            cells.append(table[heading][row])
    return Curve(step=0, x=name, y=high, columns=columns, style="range", panel=panel, hue=ORBIT_HUE)


def _equilibria(found: Sweep, table: Table, name: str, species: str, panel: int) -> list[Curve]:
    """The coexistence point: a full line where it is stable, and dashes where it is not."""
    y = f"EQ{species}"
    stable: list[Cell] = []
    unstable: list[Cell] = []
    values: list[Cell] = []
    for place, (point, density) in enumerate(zip(found.points, table[y], strict=True)):
        if place in found.jumps:  # an empty row, so that two different points are not joined
            values.append(found.values[place])
            stable.append(None)
            unstable.append(None)
        values.append(found.values[place])
        is_stable = point is not None and point.kind is Stability.STABLE
        stable.append(density if is_stable else None)
        unstable.append(None if is_stable else density)
    other_kinds = {point.kind for point in found.points if point} - {Stability.STABLE}
    otherwise = "neutral" if other_kinds == {Stability.NEUTRAL} else "unstable"
    return [
        Curve(
            step=0,
            x=name,
            y=y,
            columns={name: values, y: cells},
            label=f"{kind} equilibrium",
            style=style,
            panel=panel,
            hue=EQUILIBRIUM_HUE,
        )
        for kind, style, cells in (("stable", "line", stable), (otherwise, "dashed", unstable))
        if any(cells)
    ]


def _marks(found: Sweep, name: str) -> list[Mark]:
    """A line at each tipping point, and a fainter one at each change of regime."""
    lines = []
    if found.has_predators:
        for tip in found.invasions:
            lines.append((tip.value, "invasion", f"predator invades {within(tip, name)}"))
        for tip in found.destabilised:
            change = "cycles" if tip.starts_cycles else "unstable"
            lines.append((tip.value, "stability", f"{change} {beyond(tip, name)}"))
        for collapse in found.further_collapses[:MOST_TIPS]:
            if not collapse.start_only:
                loss = LOSS_LABELS[collapse.fate]
                lines.append((collapse.value, "collapse", f"{loss} {beyond(collapse, name)}"))
    room = CROWDED * (found.values[-1] - found.values[0])
    spans = [span for span in found.spans if span.behaviour.regime is not Regime.UNDECIDED]
    for below, above in pairwise(spans[:MOST_SPANS]):
        middle = (below.high + above.low) / 2
        if all(abs(middle - x) > room for x, _, _ in lines):
            lines.append((middle, "regime", "change of regime"))
    return [Mark(step=0, x=x, y=None, kind=kind, label=label) for x, kind, label in lines]
