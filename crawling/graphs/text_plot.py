"""A graph drawn with characters, for a terminal that has no screen behind it."""

import math
import re
from typing import NamedTuple

import click
import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.text import printable, rounded
from crawling.graphs import layout
from crawling.graphs.graph import Box, Graph, Region
from crawling.population.generation import Fate

COLOURS = ("blue", "red", "green", "magenta", "yellow", "cyan")
SYMBOLS = "*+x%=&"  # tell curves apart where there is no colour
SHADES = {Fate.BOTH: "░", Fate.PREY: "·", Fate.UNBOUNDED: "^"}
MARKERS = {"stable": "●", "neutral": "◎", "saddle": "×", "stability": ":", "collapse": "!"}
MARGIN = 9  # for the numbers beside the y axis
MOST_POINTS = 2000  # of one curve: more than the characters could show

Canvas = list[list[str]]


class Look(NamedTuple):
    width: int
    height: int
    colour: bool


def text_plot(graph: Graph, look: Look) -> list[str]:
    """Lines that are no wider than the terminal."""
    width = max(min(look.width, 110) - MARGIN - 2, 4)
    lettered = not look.colour and len(graph.y_labels) < len(graph.curves) and graph.kind != "sweep"
    legend = _legend(graph, look, lettered)
    panels = len(graph.y_labels)
    height = max(min((look.height - 8 - len(legend)) // panels - 1, 22), 4)
    lines = [_clipped(graph.name, look.width)]
    for panel, y_label in enumerate(graph.y_labels):
        box = layout.limits(graph, panel)
        canvas = _curves(graph, panel, box, Look(width, height, look.colour), lettered)
        if graph.region:
            _shade(canvas, graph.region, box)
        _put_marks(canvas, graph, box)
        ticks = {
            _cell(tick, box[3], box[2], height): tick
            for tick in _ticks(box[2], box[3], height // 3)
        }
        lines.append(_clipped(y_label, look.width))
        for row, cells in enumerate(canvas):
            tick = f"{rounded(ticks[row], 4)} ┤" if row in ticks else "│"
            lines.append(tick[-MARGIN - 1 :].rjust(MARGIN + 1) + "".join(cells).rstrip())
    lines += _x_axis(box, width)
    return [
        *lines,
        _clipped(graph.x_label.center(width + 2 * MARGIN).rstrip(), look.width),
        *legend,
    ]


def _clipped(text: str, width: int) -> str:
    return printable(text)[: max(width - 1, 1)]


def _cell(value: float, start: float, end: float, count: int) -> int:
    return min(max(int((value - start) / (end - start) * count), 0), count - 1)


def _ticks(low: float, high: float, most: int) -> list[float]:
    rough = (high - low) / max(most, 2)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * times for times in (1, 2, 2.5, 5, 10) if power * times >= 0.999 * rough)
    return [
        n * step for n in range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    ]


def _x_axis(box: Box, width: int) -> list[str]:
    axis, numbers = ["─"] * width, ""
    for tick in _ticks(box[0], box[1], width // 11):
        at, text = _cell(tick, box[0], box[1], width), rounded(tick, 5)
        start = MARGIN + 1 + min(at - len(text) // 2, width - len(text))
        if start > len(numbers):
            axis[at], numbers = "┬", numbers.ljust(start) + text
    return [" " * MARGIN + "└" + "".join(axis), numbers]


def _curves(graph: Graph, panel: int, box: Box, look: Look, lettered: bool) -> Canvas:
    canvas = [[" "] * look.width for _ in range(look.height)]
    # Data points go last, so that no line hides one.
    for number, curve in sorted(enumerate(graph.curves), key=lambda each: each[1].style == "dots"):
        if curve.panel != panel:
            continue
        hue = layout.hue_of(curve, number)
        across = layout.column(curve, curve.x)
        edges = [np.column_stack([across, layout.column(curve, name)]) for name in curve.band]
        layers = [(edge, curve.style == "range") for edge in edges]
        if curve.style != "range":
            layers.append((layout.strokes(graph, curve)[0], curve.style not in ("dots", "dashed")))
        for points, joined in layers:
            for row, line in enumerate(_dots(points, joined, box, look)):
                for at, char in enumerate(line):
                    if char not in " \u2800":
                        char = SYMBOLS[hue % len(SYMBOLS)] if lettered else char
                        canvas[row][at] = _paint("o" if curve.style == "dots" else char, hue, look)
    return canvas


def _dots(points: Array, joined: bool, box: Box, look: Look) -> list[str]:
    """One curve in Braille dots. It is scaled into the unit square, which uniplot always takes."""
    from uniplot import plot_to_string

    if len(points) > MOST_POINTS:
        points = points[np.linspace(0, len(points) - 1, MOST_POINTS).astype(int)]
    points = layout.cut_to(box, points)
    low, high = np.array(box[::2]), np.array(box[1::2])
    x, y = np.clip((points - low) / (high - low), 1e-6, 1 - 1e-6).T
    known = np.isfinite(x + y)
    if not known.any():
        return []
    text = plot_to_string(
        [y[known], y] if joined else [y[known]],
        [x[known], x] if joined else [x[known]],
        lines=[False, True] if joined else [False],
        character_set="braille",
        color=False,
        width=look.width,
        height=look.height,
        **{"x_min": 0, "x_max": 1, "y_min": 0, "y_max": 1, "x_gridlines": [], "y_gridlines": []},
    )
    return re.findall(r"^│(.*)│", text, re.MULTILINE)


def _paint(text: str, hue: int, look: Look) -> str:
    return click.style(text, fg=COLOURS[hue % len(COLOURS)]) if look.colour else text


def _shade(canvas: Canvas, region: Region, box: Box) -> None:
    left, right, bottom, top = region.box
    side = len(region.fates)
    for row, cells in enumerate(canvas):
        y = box[3] - (row + 0.5) / len(canvas) * (box[3] - box[2])
        for at, char in enumerate(cells):
            x = box[0] + (at + 0.5) / len(cells) * (box[1] - box[0])
            if char == " " and left <= x <= right and bottom <= y <= top:
                fate = region.fates[_cell(y, bottom, top, side), _cell(x, left, right, side)]
                cells[at] = SHADES.get(fate, " ")


def _put_marks(canvas: Canvas, graph: Graph, box: Box) -> None:
    def put(x: float, y: float | None, char: str) -> None:
        at = _cell(x, box[0], box[1], len(canvas[0]))
        for row in range(len(canvas)) if y is None else [_cell(y, box[3], box[2], len(canvas))]:
            canvas[row][at] = char

    for curve in graph.curves:
        start = layout.strokes(graph, curve)[0][:1] if curve.style == "path" else np.empty(0)
        if start.size and layout.inside(start, box).all():
            put(start[0, 0], start[0, 1], "S")
    for mark in (mark for mark in graph.marks if layout.shows(box, mark)):
        put(mark.x, mark.y, MARKERS.get(mark.kind, "○"))
    for number, change in enumerate(layout.changes_of(graph), 1):
        if layout.shows(box, change):
            put(change.x, box[2] if change.y is None else change.y, str(number % 10))


def _legend(graph: Graph, look: Look, lettered: bool) -> list[str]:
    keys: dict[str, str] = {}
    for number, curve in enumerate(graph.curves):
        hue = layout.hue_of(curve, number)
        key = SYMBOLS[hue % len(SYMBOLS)] if lettered else "⠂" if curve.style == "dashed" else "⠶"
        if curve.label:
            keys.setdefault(curve.label, _paint("o" if curve.style == "dots" else key, hue, look))
    if any(curve.style == "path" for curve in graph.curves):
        keys["start"] = "S"
    for fate, char in SHADES.items():
        if graph.region and (graph.region.fates == fate).any():
            keys[layout.FATES[fate]] = char
    keys |= {mark.label: MARKERS.get(mark.kind, "○") for mark in graph.marks}
    for number, change in enumerate(layout.changes_of(graph), 1):
        keys[f"{layout.change_note(change)} after {change.at}"] = str(number % 10)
    lines, used = [""], 0
    for label, key in list(keys.items())[: layout.MOST_LABELS]:
        text = _clipped(label, look.width - 4)
        if used and used + len(text) + 5 >= look.width:
            lines, used = [*lines, ""], 0
        lines[-1] += f"{'   ' if used else ' '}{key} {text}"
        used += len(text) + 5
    return lines if keys else []
