"""A graph drawn with characters, for a terminal that has no screen behind it."""

import itertools
import math
import re
from dataclasses import dataclass

import click
import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.text import printable, rounded
from crawling.basics.widths import clipped, padding, width_of
from crawling.dynamics.interface import Fate
from crawling.graphs import regions
from crawling.graphs.graph import Graph, Mark, Region
from crawling.graphs.legend import Sample, Shade
from crawling.graphs.markup import as_plain
from crawling.graphs.scales import Scale, cut_to, ticks
from crawling.graphs.scene import Plot, Scene, scene_of
from crawling.graphs.traces import PALE, UNJOINED, Pause, Trace, corners

COLOURS = ("blue", "red", "green", "magenta", "yellow", "cyan", "reset")
SYMBOLS = "*+x%=&#v"  # tell curves apart where there is no colour
POINTS = {"dots": "o", "rings": "O", "start": "S", "visit": "v"}
FATE_SHADES: dict[int, str] = {
    Fate.BOTH: "░",
    Fate.PREY: "·",
    Fate.UNBOUNDED: "^",
    Fate.PREDATORS: "'",
}
MAP_SHADES = '#=%:-~/\\"^<>abcdefghijklmn'
MARKS = {"stable": "●", "neutral": "◎", "saddle": "×", "here": "+"}
LINE_MARKS = {"invasion": ";", "stability": ":", "collapse": "!", "regime": "'", "limit": "|"}
ARROWS = "→↗↑↖←↙↓↘"  # anticlockwise
ARROW_ROOM = (12, 2)  # characters across and down for each
IN_ASCII = str.maketrans("░·●◎○×│┤└─┬", ":.@0QX|++-+")
NEEDED = "⣿░·●◎○×│┤└─┬"  # an output that cannot hold all these gets ASCII

MARGIN = 9  # characters for the numbers beside the y axis
BELOW_PLOTS = 3  # lines, for the x axis with its numbers and its label
WIDEST, TALLEST, SMALLEST = 110, 22, 2  # of a plot, in characters
NARROWEST_COLUMN = 36  # in a narrower terminal, plots go one above the other
ALWAYS_SHOWN = 2  # plots of a column
MOST_JOINED = 4000  # points of one line: more than the characters could show

Canvas = list[list[str]]


@dataclass(frozen=True)
class Look:
    """What the terminal can show."""

    width: int
    height: int
    colour: bool
    ascii_only: bool = False


@dataclass(frozen=True, kw_only=True)
class _Pen:
    look: Look
    lettered: bool  # each colour is a symbol, in place of Braille dots

    def plain(self, text: str) -> str:
        return text.translate(IN_ASCII) if self.look.ascii_only else text

    def stroke(self, style: str, hue: int | None, dots: str) -> str:
        """One character of a trace, whose Braille `dots` are given."""
        symbol = "." if hue is None or hue == PALE else SYMBOLS[hue % len(SYMBOLS)]
        char = POINTS.get(style, symbol if self.lettered else dots)
        if self.look.colour and hue is not None:
            colour = "bright_black" if hue == PALE else COLOURS[hue % len(COLOURS)]
            return click.style(char, fg=colour)
        return char


def text_plot(graph: Graph, look: Look) -> list[str]:
    """Lines that are narrower than `look`, and no more of them than it has, if that can be done."""
    scene = scene_of(graph, with_facets=False)
    hues = max(({trace.hue for trace in plot.traces} for plot in scene.plots), key=len)
    told_apart = len(COLOURS) if look.colour else 1  # without symbols
    needs_symbols = len(hues) > told_apart and not graph.kind.crowded
    pen = _Pen(look=look, lettered=look.ascii_only or needs_symbols)
    legend = _legend(scene, pen, most_lines=max(look.height // 4, 2))
    rows = look.height - 1 - len(legend) - BELOW_PLOTS
    if len(scene.columns) > 1 and look.width >= len(scene.columns) * NARROWEST_COLUMN:
        width = min(look.width // len(scene.columns), WIDEST)
        rows = min(rows, TALLEST) // 2 * 2  # so that two panels are as tall as one
        columns = (_column(each, pen, width=width, rows=rows) for each in scene.columns)
        body = [
            "".join(part + padding(click.unstyle(part), width) for part in parts).rstrip()
            for parts in itertools.zip_longest(*columns, fillvalue="")
        ]
    else:
        width = min(look.width, WIDEST)
        rows = (rows + BELOW_PLOTS) // len(scene.columns) - BELOW_PLOTS
        body = [
            line for each in scene.columns for line in _column(each, pen, width=width, rows=rows)
        ]
    return [_clipped(scene.title, look.width), *body, *legend]


def _clipped(text: str, width: int) -> str:
    return clipped(printable(as_plain(text)), max(width - 1, 1))


def _column(plots: list[Plot], pen: _Pen, *, width: int, rows: int) -> list[str]:
    """Plots one above the other, over the x axis that they share."""
    across = max(width - MARGIN - 2, SMALLEST)
    lines = []
    for plot, down in zip(plots, _heights(plots, rows), strict=False):
        numbers = {_row(plot.y, tick, down): tick for tick in ticks(plot.y, down // 3)}
        lines.append(_clipped(plot.y.label, width))
        for row, cells in enumerate(_canvas(plot, pen, across=across, down=down)):
            edge = f"{rounded(numbers[row], 4)} ┤" if row in numbers else "│"
            if len(edge) > MARGIN + 1:
                edge = f"{rounded(numbers[row], 1)} ┤"
            lines.append(pen.plain(edge).rjust(MARGIN + 1) + "".join(cells).rstrip())
    x = plots[0].x
    label = as_plain(x.label)
    label = " " * ((min(across + 2 * MARGIN, width - 1) - width_of(label)) // 2) + label
    return [*lines, *map(pen.plain, _x_axis(x, across)), _clipped(label, width)]


def _heights(plots: list[Plot], rows: int) -> list[int]:
    """The lines of each plot, besides its label. The lowest are left out if there is no room."""
    total = sum(plot.height for plot in plots)
    heights = [min(max(int(rows * each.height / total) - 1, SMALLEST), TALLEST) for each in plots]
    fits = sum(heights) + len(heights) <= rows
    return heights if fits or len(plots) <= ALWAYS_SHOWN else _heights(plots[:-1], rows)


def _place(scale: Scale, value: float, count: int) -> int:
    """Which of `count` characters along an axis a value falls in."""
    return min(max(int(scale.share(np.array(value)) * count), 0), count - 1)


def _row(scale: Scale, value: float, count: int) -> int:
    return count - 1 - _place(scale, value, count)


def _x_axis(scale: Scale, width: int) -> list[str]:
    axis, numbers = ["─"] * width, ""
    for tick in ticks(scale, width // 11):
        at, text = _place(scale, tick, width), rounded(tick, 5)
        start = MARGIN + 1 + min(at - len(text) // 2, width - len(text))
        if start > len(numbers):
            axis[at], numbers = "┬", numbers.ljust(start) + text
    return [" " * MARGIN + "└" + "".join(axis), numbers]


def _canvas(plot: Plot, pen: _Pen, *, across: int, down: int) -> Canvas:
    canvas = [[" "] * across for _ in range(down)]
    if plot.region:
        cells = regions.cells_at(plot.region, plot.x.centres(across), plot.y.centres(down)[::-1])
        canvas = [
            [pen.plain(_shade(plot.region, value)) for value in row] for row in cells.tolist()
        ]
    if not pen.look.ascii_only:
        _draw_arrows(canvas, plot)
    if plot.zero_line and plot.y.holds(0):
        canvas[_row(plot.y, 0, down)] = [pen.plain("─")] * across
    for mark in plot.marks:
        if mark.y is None and plot.shows(mark):
            for characters in canvas:
                characters[_place(plot.x, mark.x, across)] = _symbol(mark, pen)
    # Single points go last, so that no line hides one.
    for trace in sorted(plot.traces, key=lambda trace: trace.style in POINTS):
        for points, joined in _layers(trace):
            for row, line in enumerate(_braille(plot, points, joined=joined, size=(across, down))):
                for at, dots in enumerate(line):
                    if dots not in " \u2800":
                        canvas[row][at] = pen.stroke(trace.style, trace.hue, dots)
    places: list[Mark | Pause] = [
        *(mark for mark in plot.marks if mark.y is not None),
        *plot.pauses,
    ]
    for place in filter(plot.shows, places):
        row = _row(plot.y, plot.y.low if place.y is None else place.y, down)
        canvas[row][_place(plot.x, place.x, across)] = _symbol(place, pen)
    return canvas


def _draw_arrows(canvas: Canvas, plot: Plot) -> None:
    """As many of them as leave room for the curves."""
    taken = set()
    for arrow in filter(plot.shows, plot.arrows):
        at, row = _place(plot.x, arrow.x, len(canvas[0])), _row(plot.y, arrow.y, len(canvas))
        patch = at // ARROW_ROOM[0], row // ARROW_ROOM[1]
        if patch not in taken:
            across, up = plot.heading(arrow)
            canvas[row][at] = ARROWS[round(math.atan2(up, across) / (math.pi / 4)) % len(ARROWS)]
            taken.add(patch)


def _shade(region: Region, value: int) -> str:
    if region.categories and value != regions.OUTSIDE:
        return MAP_SHADES[value % len(MAP_SHADES)]
    return FATE_SHADES.get(value, " ")


def _layers(trace: Trace) -> list[tuple[Array, bool]]:
    """The sets of points that draw a trace, and whether each is joined up."""
    layers = []
    if trace.band is not None and trace.style != "dots":  # there is no room for error bars
        for edge in trace.band.T:
            layers.append((np.column_stack([trace.points[:, 0], edge]), trace.style == "range"))
    if trace.style == "steps":
        layers.append((corners(trace.points), True))
    elif trace.style != "range":
        layers.append((trace.points, trace.style not in (*UNJOINED, "dashed", "jump")))
    return layers


def _braille(plot: Plot, points: Array, *, joined: bool, size: tuple[int, int]) -> list[str]:
    """Rows of Braille dots. The points go into the unit square, which uniplot always takes."""
    from uniplot import plot_to_string

    shares = np.column_stack([plot.x.share(points[:, 0]), plot.y.share(points[:, 1])])
    line = cut_to([0, 1, 0, 1], shares) if joined and len(shares) <= MOST_JOINED else shares[:0]
    visible = shares[((shares >= 0) & (shares <= 1)).all(axis=1)]
    series = [(np.clip(visible, 1e-6, 1 - 1e-6), False), (np.clip(line, 1e-6, 1 - 1e-6), True)]
    series = [(each, is_line) for each, is_line in series if np.isfinite(each).all(axis=1).any()]
    if not series:
        return []
    text = plot_to_string(
        [each[:, 1] for each, _ in series],
        [each[:, 0] for each, _ in series],
        lines=[is_line for _, is_line in series],
        character_set="braille",
        color=False,
        width=size[0],
        height=size[1],
        **{"x_min": 0, "x_max": 1, "y_min": 0, "y_max": 1, "x_gridlines": [], "y_gridlines": []},
    )
    return re.findall(r"^│(.*)│", text, re.MULTILINE)


def _symbol(sample: Sample, pen: _Pen) -> str:
    if isinstance(sample, Trace):
        return pen.stroke(sample.style, sample.hue, "⠂" if sample.style == "dashed" else "⠶")
    if isinstance(sample, Shade):
        return pen.plain(_shade(sample.region, sample.value))
    if isinstance(sample, Mark):
        symbols, other = (LINE_MARKS, "!") if sample.y is None else (MARKS, "○")
        return pen.plain(symbols.get(sample.kind, other))
    return str(sample.number % 10) if sample else " "


def _legend(scene: Scene, pen: _Pen, *, most_lines: int) -> list[str]:
    lines: list[str] = []
    used = pen.look.width  # of the last line
    for label, sample in scene.legend.items():
        key = _symbol(sample, pen)
        if isinstance(sample, Pause):  # its number is in its label
            key = " " if sample.hue is None else pen.stroke("line", sample.hue, "⠶")
        elif isinstance(sample, Shade) and key == " ":
            label = f"(blank) {label}"
        text = _clipped(label, pen.look.width - 4)
        if used + width_of(text) + 5 >= pen.look.width:
            lines.append(f" {key} {text}")
            used = width_of(text) + 3
        else:
            lines[-1] += f"   {key} {text}"
            used += width_of(text) + 5
    if len(lines) > most_lines:
        return [*lines[: most_lines - 1], _clipped(" ... LEGEND lists the curves", pen.look.width)]
    return lines
