"""What must hold of a graph that anyone may have written. A breach raises ValueError.

Whatever passes can be drawn, exported and recomputed.
"""

import math
import re

from crawling.dynamics.interface import Fate
from crawling.graphs.graph import MOST_PANELS, STYLES, VIEWS, Box, Curve, Graph, Region, Step
from crawling.graphs.scales import is_wide_enough

# Commands and names become lines of a companion, and RESTORE obeys them. Archives travel between
# people, so each must only ever compute a graph: RUN with no number could load a program that
# writes a file.
COMPUTING_COMMANDS = (
    "RUN [1-5]",
    "ATTRACTOR",
    "BOUNDARY",
    "CALIBRATE",
    "DRAW",
    "EQUILIBRIUM",
    "FIT",
    "ISOCLINES",
    "MAP",
    "OBSERVED",
    "RISK",
    "SWEEP",
    "TRIAL",
)
COMMAND = rf"({'|'.join(COMPUTING_COMMANDS)})( .*)?"
INPUT_LABEL = r"[A-Z][A-Z0-9]*(\([0-9]+(,[0-9]+)*\))?"
AXIS_KEY = r"[XY](?:[2-9]|10)?"
COLOUR = r"#[0-9A-Fa-f]{6}"
MOST_HUES = 1 << 20
LATEST_PAUSE = 1 << 31


def require(condition: object) -> None:
    if not condition:
        raise ValueError


def check_graph(graph: Graph) -> None:
    require(graph.steps and graph.view in ("", *VIEWS))
    for step in graph.steps:
        _check_step(step)
    require(all(graph.tables.values()))
    _check_axes(graph)
    for curve in graph.curves:
        _check_curve(curve, graph)
    for mark in graph.marks:
        require(0 <= mark.step < len(graph.steps))
    if graph.region:
        _check_region(graph.region, graph)


def _matches(text: str, pattern: str) -> bool:
    """Whether it is text on one line, of this form."""
    return text.isprintable() and bool(re.fullmatch(pattern, text))


def _is_range(ends: list[float]) -> bool:
    return len(ends) == 2 and is_wide_enough(*ends)


def _is_box(box: Box) -> bool:
    left, right, bottom, top = box
    return left < right and bottom < top


def _check_step(step: Step) -> None:
    require(_matches(step.command, COMMAND))
    labels = [*step.inputs, *step.uncertain]
    for change in step.changes:
        require(0 <= change.at < LATEST_PAUSE)
        labels += change.inputs
    require(all(_matches(label, INPUT_LABEL) for label in labels))


def _check_axes(graph: Graph) -> None:
    require(1 <= len(graph.y_labels) <= MOST_PANELS)
    require(len(graph.panels) in (0, len(graph.y_labels)))
    require(_is_box(graph.box) if graph.box else not graph.cropped)
    require(set(graph.cropped) <= {"x", "y"})
    for panel in graph.panels:
        require(0.1 <= panel.height <= 10)
        require(not panel.cropped or _is_range(panel.span))
    for key, axis in graph.axes.items():
        require(_matches(key, AXIS_KEY))
        require(not axis.limits or _is_range(axis.limits))


def _check_curve(curve: Curve, graph: Graph) -> None:
    require(0 <= curve.step < len(graph.steps) and 0 <= curve.panel < len(graph.y_labels))
    require(curve.hue is None or 0 <= curve.hue < MOST_HUES)
    require(curve.style in STYLES and len(curve.band) in (0, 2))
    require({curve.x, curve.y, *curve.band} <= curve.columns.keys())
    require(not curve.zoomed or curve.zoomed.keys() == {curve.x, curve.y})
    for cells in (*curve.columns.values(), *curve.zoomed.values()):
        require(str not in map(type, cells))
    if graph.kind.refinable and not curve.fixed_label:  # REFINE searches along it
        require(all(x is not None and math.isfinite(float(x)) for x in curve.columns[curve.x]))


def _check_region(region: Region, graph: Graph) -> None:
    require(0 <= region.step < len(graph.steps) and _is_box(region.box))
    require(all(_matches(category.colour, COLOUR) for category in region.categories))
    require(region.fates.max() < len(region.categories or Fate))
