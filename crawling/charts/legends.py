"""Axis labels, and a legend that says which variables differ between the parts of a graph."""

import re

from crawling.basics.declare import Scalar, Variable
from crawling.basics.text import exactly, listed, rounded
from crawling.common.listing import name_in
from crawling.common.variables import (
    DEFAULTS,
    INPUTS,
    OWNERS,
    VARIABLES,
    variable_named,
    why_ignored,
)
from crawling.graphs.graph import PHASE, Graph
from crawling.options import OPTIONS, RANGES, SEASON_RESULTS

TITLES = {f"option{number}": option.title for number, option in OPTIONS.items()}
# These choose what is looked at, and only tell curves apart when nothing else does.
FRAME = {*RANGES, "NGEN", "NGRID", "ANOBOX", "PBOX"}


def axis_label(*labels: str) -> str:
    """The meaning, name and unit of one variable, or the names and units of several."""

    def unit(variable: Variable) -> str:
        return f" ({'per ' * variable.unit.startswith('/')}{variable.unit.lstrip('/')})"

    variables = [variable_named(name_in(label)) for label in labels]
    units = [unit(variable) if variable.unit else "" for variable in variables]
    if len(labels) == 1:
        meaning = variables[0].meaning.partition(";")[0]
        if len(meaning) > 50 or re.search(r"\b([A-Z]{1,6}[0-9]?|[ijk])\b", meaning):
            return labels[0] + units[0]  # a sentence of help, which would make a poor label
        return f"{meaning[0].upper()}{meaning[1:]}, {labels[0]}{units[0]}"
    if len(set(units)) == 1:
        return listed(list(labels)) + units[0]
    return listed([label + each for label, each in zip(labels, units, strict=True)])


def _bearing(graph: Graph, step: int, is_curve: bool) -> dict[str, Scalar]:
    """The inputs of a step that bear on what it drew."""
    inputs = graph.steps[step].inputs
    values = DEFAULTS | inputs
    feeding_only = graph.kind in ("option1", "array") and str(values["YVAR"]) not in SEASON_RESULTS
    left_out = {"DICHL", "YVAR"} | {
        "option1": {"TANO"},
        "option2": {"TANO"},
        "option3": {"P"},
        "option4": {"P"},
        "array": set(),
        PHASE: set() if is_curve else {"TANO", "P"},
    }[graph.kind]

    def bears(variable: Variable) -> bool:
        feeding = variable.name in OWNERS or variable.name in (*FRAME, "MODEL", "TANO")
        wanted = variable.name not in left_out and (feeding or not feeding_only)
        return wanted and not why_ignored(variable, values)

    return {label: value for label, value in inputs.items() if bears(INPUTS[name_in(label)])}


def _notes(parts: list[dict[str, Scalar]], curves: int) -> list[str]:
    seen: dict[str, set[Scalar]] = {}
    for part in parts:
        for label, value in part.items():
            seen.setdefault(label, set()).add(value)
    differing = [label for label, values in seen.items() if len(values) > 1]
    labels = [label for label in differing if name_in(label) not in FRAME]
    if not labels and curves > 1:  # a region has its own grid and box, which is no news
        labels = differing
    # Values that rounding would make alike are written in full.
    alike = {label for label in labels if len(set(map(rounded, seen[label]))) < len(seen[label])}

    def write(label: str, value: Scalar) -> str:
        return f"{label} = {exactly(value) if label in alike else rounded(value)}"

    return [", ".join(write(each, part[each]) for each in labels if each in part) for part in parts]


def relabel(graph: Graph) -> Graph:
    """Bring the labels up to date with the steps. Sweeps and fits label themselves."""
    if graph.kind not in TITLES and graph.kind != "array":
        return graph
    others = ([graph.region.step] if graph.region else []) + [mark.step for mark in graph.marks]
    parts = [_bearing(graph, curve.step, True) for curve in graph.curves]
    parts += [_bearing(graph, step, False) for step in others]
    several = list(dict.fromkeys(curve.y for curve in graph.curves))
    notes = _notes(parts, len(graph.curves))
    taken = set()
    for number, (curve, note) in enumerate(zip(graph.curves, notes, strict=False), 1):
        curve.label = ": ".join(filter(None, [curve.y * (len(several) > 1), note]))
        if curve.label in taken or (not curve.label and len(graph.curves) > 1):
            curve.label = ", ".join(filter(None, [curve.label, f"curve {number}"]))
        taken.add(curve.label)
    notes = notes[len(graph.curves) :]
    if graph.region:
        graph.region.label = notes.pop(0)
    for mark, note in zip(graph.marks, notes, strict=True):
        kind = "saddle point" if mark.kind == "saddle" else f"{mark.kind} equilibrium"
        mark.label = (kind if mark.x else f"no animals: {mark.kind}") + f" ({note})" * bool(note)

    models = {str(part.get("MODEL", "")) for part in parts}
    title = TITLES.get(graph.kind) or listed(list(dict.fromkeys(map(name_in, several))))
    if graph.kind == "array" and len({part.get("TANO") for part in parts}) == 1:
        title += f" at TANO = {rounded(parts[0].get('TANO', ''))}"
    graph.heading = title + (f", {models.pop()} model" if len(models) == 1 else "")
    if several and all(name_in(name) in VARIABLES or name == "ANHA" for name in several):
        graph.y_labels = [axis_label(*several)]
    return graph
