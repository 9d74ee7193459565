"""SWEEP."""

import math
import re
from itertools import pairwise

import numpy as np

from crawling.analysis.sweep import Case, Sweep, sweep
from crawling.basics.errors import CrawlingError
from crawling.basics.text import exactly, rounded, whole_number
from crawling.charts.legends import axis_label
from crawling.common.block import Block
from crawling.common.listing import snapshot
from crawling.common.subscripts import Reference, label, reference
from crawling.common.values import read_value
from crawling.common.variables import why_ignored
from crawling.graphs.graph import Cell, Curve, Graph, Mark, Step, Table
from crawling.options import check_system
from crawling.population.generation import Fate, state_of
from crawling.shell.commands.phase import SLIDING, SMOOTHED, phase_setup
from crawling.shell.commands.registry import command
from crawling.shell.session import Session
from crawling.shell.simulation import idle_inputs

MOST_VALUES = 1000
SMALL_BASIN = 0.01
LOSSES = {
    Fate.NONE: "both die out",
    Fate.PREY: "the predator dies out",
    Fate.UNBOUNDED: "growth is unbounded",
}


@command("SWEEP name from to [count]", completes="variable")
def sweep_command(session: Session, text: str) -> None:
    """Find where the system tips as one input changes.

    For each of count values (40 by default) it draws the coexistence point and BASIN,
    and follows the populations from TANO and P for four times NGEN generations. The variable is
    left as it was.

    Example: SWEEP SPR 0.003 0.005
    """
    session.require_no_run("SWEEP")
    found = re.fullmatch(r"(\w+(?:\s*\([^()]*\))?)\s+(\S+)\s+(\S+)(?:\s+(\S+))?", text)
    if not found:
        raise CrawlingError("usage: SWEEP name from to [count]")
    ref = reference(found[1])
    name = _swept_label(session.block, ref)
    low, high = sorted(float(read_value(ref.variable, found[at])) for at in (2, 3))
    count = whole_number(found[4] or "40", "the count", 2, MOST_VALUES)
    if low == high or math.isinf(high):
        raise CrawlingError("SWEEP needs two different, finite ends")
    whole = ref.variable.range.whole
    grid = np.linspace(low, high, count)
    values = np.unique(grid.round() if whole else grid).tolist()

    def case_at(value: float) -> Case:
        block = Block(session.block.inputs.copy())
        try:
            block.assign(ref, exactly(value))
            setup = phase_setup(block)
            check_system(setup.system, setup.populations.TANO)
        except CrawlingError as error:
            raise CrawlingError(f"at {name} = {rounded(value)}: {error}") from None
        return setup.system, setup.space, state_of(setup.populations.TANO, setup.populations.P)

    for value in values:  # refuse now, and not after a long wait
        case_at(value)
    if warning := idle_inputs(session.block):
        session.console.warn(warning)
    with session.working("SWEEP") as progress:
        result = sweep(case_at, values, whole, progress)
    step = Step(f"SWEEP {name} {exactly(low)} {exactly(high)} {count}", snapshot(session.block))
    sentences, marks = _findings(name, result, session.block)
    session.show(_graph(name, result, step, marks))
    for sentence in sentences:
        session.console.say(sentence)


def _swept_label(block: Block, ref: Reference) -> str:
    variable = ref.variable
    if variable.is_result or isinstance(variable.default, str):
        raise CrawlingError(f"SWEEP needs a numeric input, and {variable.name} is not one")
    if why := why_ignored(variable, block.inputs):
        raise CrawlingError(why)
    element, *others = block.read(ref)
    if others:
        raise CrawlingError(
            f"SWEEP takes one element of an array, such as {label(variable, element)}"
        )
    if variable.follows and element == (1,):
        raise CrawlingError(f"{variable.name}(1) always follows {variable.follows}")
    return label(variable, element)


def _findings(name: str, result: Sweep, block: Block) -> tuple[list[str], list[Mark]]:
    sentences, marks = [], []
    start = ", ".join(
        f"{each} = {rounded(block.inputs[each])}" for each in ("TANO", "P") if each != name
    )
    for tip in result.destabilised:
        where = f"{'above' if tip.lost_above else 'below'} {name} = {rounded(tip.value, 4)}"
        sentences.append(f"The equilibrium loses stability {where}.")
        marks.append(Mark(0, tip.value, None, "stability", f"unstable {where}"))
    if not result.destabilised:
        kinds = {
            "stable" if each.kind == "stable" else "not stable" for each in result.points if each
        }
        where = "throughout" if all(result.points) else "wherever one was found"
        sentences.append(
            f"The equilibrium is {' or '.join(sorted(kinds))} {where}."
            if kinds
            else "No coexistence point was found in this range."
        )
    for tip in result.collapsed:
        where = f"{'above' if tip.lost_above else 'below'} {name} = {rounded(tip.value, 4)}"
        if tip.start_only:
            sentences.append(
                f"From {start} {LOSSES[tip.fate]} {where}, though the equilibrium is stable there."
            )
        else:
            sentences.append(
                f"The system collapses {where}, starting from {start}: {LOSSES[tip.fate]}."
            )
            marks.append(Mark(0, tip.value, None, "collapse", f"collapse {where}"))
    if not result.collapsed:
        kept = result.settled[0].fate == Fate.BOTH
        outcome = "both species persist throughout" if kept else "the two never both persist"
        sentences.append(f"From {start}, {outcome}.")
    return [*sentences, *_basin_findings(name, result), *[SMOOTHED] * result.ragged], marks


def _basin_findings(name: str, result: Sweep) -> list[str]:
    values, basins = [rounded(value, 4) for value in result.values], result.basins
    best = int(np.argmax(basins))
    text = f"BASIN is largest, {basins[best]:.1%}, at {name} = {values[best]}"
    if min(basins) == basins[best]:
        text = f"BASIN is {basins[best]:.1%} throughout"
    crossings = [
        f"; it {'falls below' if before >= SMALL_BASIN else 'rises above'} {SMALL_BASIN:.0%} "
        f"between {one} and {other}"
        for (one, before), (other, after) in pairwise(zip(values, basins, strict=True))
        if (before >= SMALL_BASIN) != (after >= SMALL_BASIN)
    ]
    sliding = (
        f"Where BASIN is largest, about {result.sliding:.0%} of it is still sliding towards "
        "extinction; raise NGEN."
    )
    return [text + "".join(crossings[:2]) + ".", *[sliding] * (result.sliding >= SLIDING)]


def _table(name: str, result: Sweep) -> Table:
    points, settled = result.points, result.settled

    def ends(species: str, end: int) -> list[Cell]:
        return [None if s.fate == Fate.UNBOUNDED else getattr(s, species)[end] for s in settled]

    return {
        name: list(result.values),
        "BASIN": list(result.basins),
        "EQMOD": [point.modulus if point else None for point in points],
        "EQANO": [point.ano if point else None for point in points],
        "EQP": [point.p if point else None for point in points],
        "ANOLOW": ends("prey", 0),
        "ANOHIGH": ends("prey", 1),
        "PLOW": ends("predators", 0),
        "PHIGH": ends("predators", 1),
        "FATE": [each.fate.name for each in settled],
    }


def _graph(name: str, result: Sweep, step: Step, marks: list[Mark]) -> Graph:
    table = _table(name, result)
    y_labels = ["Prey (per m²)", "Predators (per m²)", "BASIN (share of the box)"]
    heading = f"Long-run behaviour against {name}, {step.inputs['MODEL']} model"
    graph = Graph("sweep", heading, axis_label(name), y_labels, steps=[step], marks=marks)
    graph.tables, graph.main_table = {"SWEEP": table}, "SWEEP"
    stable = [bool(point and point.kind == "stable") for point in result.points]
    for panel, species in enumerate(("ANO", "P")):
        band, y = [f"{species}LOW", f"{species}HIGH"], f"EQ{species}"
        columns = {each: list(table[each]) for each in (name, *band)}
        for at in reversed(range(1, len(stable))):  # the band must not bridge a change of fate
            if table["FATE"][at] != table["FATE"][at - 1]:
                for each, cells in columns.items():
                    cells.insert(at, cells[at] if each == name else None)
        note = "long-run range"
        graph.curves.append(Curve(0, name, band[1], columns, note, "range", band, panel, 0))
        for kind, style in (("stable", "line"), ("unstable", "dashed")):
            wanted = kind == "stable"
            cells = [
                c if is_stable == wanted else None
                for c, is_stable in zip(table[y], stable, strict=True)
            ]
            if any(cells):
                columns = {name: table[name], y: cells}
                graph.curves.append(
                    Curve(0, name, y, columns, f"{kind} equilibrium", style, [], panel, 1)
                )
    columns = {name: table[name], "BASIN": table["BASIN"]}
    graph.curves.append(Curve(0, name, "BASIN", columns, panel=2, hue=2))
    return graph
