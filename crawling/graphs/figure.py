"""A graph drawn by matplotlib."""

import io
import textwrap
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke

from crawling.analysis.space import centres
from crawling.basics.numerics import Array
from crawling.basics.text import percent, printable
from crawling.graphs import layout
from crawling.graphs.graph import PHASE, Change, Curve, Graph, Mark, Region
from crawling.population.generation import Fate

DASHES = ("-", "--", "-.", ":")
SHADES = {
    Fate.NONE: "#FFFFFF",
    Fate.PREY: "#FBF0C4",
    Fate.BOTH: "#D3E7F3",
    Fate.UNBOUNDED: "#DCC6D6",
}
MARKERS = {"stable": ("o", "black"), "neutral": ("o", "0.6"), "saddle": ("X", "white")}
STYLE: Any = {
    "text.parse_math": False,  # a $ in a title is a dollar sign
    "text.usetex": False,
    "axes.formatter.use_mathtext": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "axes.spines.top": False,
    "axes.spines.right": False,
    "font.size": 10,
    "legend.fontsize": 9,
    "legend.frameon": False,
    "svg.fonttype": "none",
    "pdf.fonttype": 42,
    "agg.path.chunksize": 10000,
}

Legend = dict[str, Artist]

_ONE_AT_A_TIME = threading.RLock()  # matplotlib's settings belong to the whole process


@contextmanager
def styled() -> Iterator[None]:
    with _ONE_AT_A_TIME, mpl.rc_context(STYLE), warnings.catch_warnings():
        # A title in a script that the font lacks, or too long to lay out, is no reason to complain.
        warnings.simplefilter("ignore", UserWarning)
        yield


class NotebookFigure(Figure):
    """Shows itself in a notebook, although pyplot knows nothing of it."""

    def _repr_png_(self) -> bytes:
        data = io.BytesIO()
        self.savefig(data, format="png")
        return data.getvalue()


def figure_of(graph: Graph) -> Figure:
    with styled():
        figure = NotebookFigure(figsize=(7, 3.5 + 1.5 * len(graph.y_labels)), layout="constrained")
        draw(figure, graph)
    return figure


def picture(graph: Graph, kind: str) -> bytes:
    """The graph as png, svg or pdf."""
    data = io.BytesIO()
    with styled():
        figure_of(graph).savefig(data, format=kind, dpi=150)
    return data.getvalue()


def wrapped(text: str, width: int, most: int = 4) -> str:
    lines = [part for line in text.splitlines() for part in textwrap.wrap(printable(line), width)]
    return "\n".join(lines[:most]) + " ..." * (len(lines) > most)


def draw(figure: Figure | SubFigure, graph: Graph, grid: bool = False) -> None:
    panels = figure.subplots(len(graph.y_labels), sharex=True, squeeze=False)[:, 0]
    legend: Legend = {}
    for number, (axes, y_label) in enumerate(zip(panels, graph.y_labels, strict=True)):
        left, right, bottom, top = layout.limits(graph, number)
        axes.set(xlim=(left, right), ylim=(bottom, top), axisbelow=True)
        axes.set_ylabel(wrapped(y_label, 55 if len(panels) == 1 else 24))
        axes.grid(grid)
    panels[0].set_title(wrapped(graph.name, 70), loc="left")
    panels[-1].set_xlabel(wrapped(graph.x_label, 80))
    if graph.kind == "array":
        panels[-1].locator_params("x", integer=True)
    for number, curve in enumerate(graph.curves):
        handle = _curve(panels[curve.panel], graph, curve, layout.hue_of(curve, number))
        if curve.label:
            legend.setdefault(curve.label, handle)
    if any(curve.style == "path" for curve in graph.curves):
        colour = layout.COLOURS[0] if len(graph.curves) == 1 else "0.4"
        legend["start"] = Line2D([], [], color=colour, marker="s", linestyle="")
    if graph.region:
        legend |= _region(panels[0], graph.region)
    box = layout.limits(graph, 0)
    for mark in (mark for mark in graph.marks if layout.shows(box, mark)):
        legend.setdefault(mark.label, _mark(panels, mark))
    for number, change in enumerate(layout.changes_of(graph), 1):
        unit = "generation" if graph.kind == PHASE else "point"
        note = f"{number}: {layout.change_note(change)} after {unit} {change.at}"
        legend[note] = Line2D([], [], linestyle="")
        if layout.shows(box, change):
            legend[note] = _change(panels[0], change, number)
    _legend(figure, legend)


def _legend(figure: Figure | SubFigure, legend: Legend) -> None:
    if len(legend) > layout.MOST_LABELS:
        more = f"and {len(legend) - layout.MOST_LABELS + 1} more"
        legend = dict(list(legend.items())[: layout.MOST_LABELS - 1])
        legend[more] = Line2D([], [], linestyle="")
    # The space keeps matplotlib from hiding a label that begins with an underscore.
    labels = [" " * text.startswith("_") + wrapped(text, 70, 3) for text in legend]
    for columns in range(min(len(legend), 5), 0, -1):  # as many as fit
        made = figure.legend(
            list(legend.values()), labels, loc="outside lower center", ncols=columns
        )
        if columns == 1 or made.get_window_extent().width < 0.97 * figure.bbox.width:
            break
        made.remove()


def _curve(axes: Axes, graph: Graph, curve: Curve, hue: int) -> Artist:
    cycles, index = divmod(hue, len(layout.COLOURS))
    colour = layout.COLOURS[index]
    points, jumps = layout.strokes(graph, curve)
    box = [*axes.get_xlim(), *axes.get_ylim()]
    x, y = layout.cut_to(box, points).T
    if curve.band:
        across, low, high = (layout.column(curve, name) for name in (curve.x, *curve.band))
        band = axes.fill_between(across, low, high, color=colour, alpha=0.2, linewidth=0)
        if curve.style == "range":
            for edge in (low, high):
                axes.plot(across, edge, ".", color=colour, markersize=4, clip_on=False)
            return band
    if curve.style == "dots":
        counts = layout.column(curve, "TRIALS") if "TRIALS" in curve.columns else np.ones(x.size)
        sizes = np.clip(counts * min(14, 200 / np.nanmax(counts, initial=1)), 3, None)
        return axes.scatter(
            x,
            y,
            sizes,
            colour,
            marker="o^sDv"[hue % 5],
            alpha=0.5,
            linewidths=0,
            clip_on=False,
            rasterized=x.size > 5000,
        )
    dash = "--" if curve.style == "dashed" else DASHES[cycles % len(DASHES)]
    (line,) = axes.plot(x, y, color=colour, linestyle=dash, linewidth=1.8, clip_on=False, zorder=3)
    if np.isfinite(y).sum() == 1 or (graph.kind == "array" and y.size <= 50):
        line.set(marker="o", markersize=5)
    if curve.style == "path" and points.size:
        shown = np.where(layout.inside(points, box)[:, None], points, np.nan)
        line.set(linewidth=1.1)
        axes.plot(*shown.T, ".", color=colour, markersize=4, clip_on=False, zorder=3)
        axes.plot(*shown[0], "s", color=colour, markersize=7, clip_on=False, zorder=4)
        _arrows(axes, shown, colour)
        for jump in jumps:
            axes.plot(*jump.T, ":", color=colour, linewidth=1.1)
    return line


def _arrows(axes: Axes, points: Array, colour: str) -> None:
    """Show the direction on a few of the early steps that are long enough to carry an arrow."""
    scale = np.array([np.ptp(axes.get_xlim()), np.ptp(axes.get_ylim())])
    lengths = np.hypot(*(np.diff(points, axis=0) / scale).T)
    long_enough = np.flatnonzero(lengths >= min(0.03, np.nanmax(lengths, initial=1e-9)))
    for at in long_enough[:12:3]:
        start, stride = points[at], points[at + 1] - points[at]
        style = {"arrowstyle": "-|>", "color": colour, "shrinkA": 0, "shrinkB": 0, "linewidth": 0}
        style["mutation_scale"] = 16
        axes.annotate("", start + 0.65 * stride, start + 0.35 * stride, arrowprops=style)


def _region(axes: Axes, region: Region) -> Legend:
    left, right, bottom, top = region.box
    axes.imshow(
        region.fates,
        ListedColormap([SHADES[fate] for fate in Fate]),
        vmin=0,
        vmax=max(Fate),
        extent=(left, right, bottom, top),
        origin="lower",
        aspect="auto",
        interpolation="nearest",
    )
    both, side = region.fates == Fate.BOTH, len(region.fates)
    if both.any() and not both.all():
        x, y = centres((left, right), side), centres((bottom, top), side)
        axes.contour(x, y, both, levels=[0.5], colors="0.25", linewidths=0.9, zorder=1.5)
    legend: Legend = {}
    for fate, meaning in layout.FATES.items():
        if share := (region.fates == fate).mean():
            note = f" ({region.label})" if region.label and not legend else ""
            legend[f"{meaning}: {percent(share)}{note}"] = Patch(
                facecolor=SHADES[fate], edgecolor="0.25"
            )
    return legend


def _mark(panels: Any, mark: Mark) -> Artist:
    if mark.y is None:
        dash = ":" if mark.kind == "stability" else "-."
        lines = [axes.axvline(mark.x, color="0.3", linestyle=dash, linewidth=1) for axes in panels]
        return lines[0]
    shape, fill = MARKERS.get(mark.kind, ("o", "white"))
    return panels[0].plot(
        mark.x, mark.y, shape, color=fill, markeredgecolor="black", ms=8, clip_on=False, zorder=5
    )[0]


def _change(axes: Axes, change: Change, number: int) -> Artist:
    y = axes.get_ylim()[0] if change.y is None else change.y
    halo = [withStroke(linewidth=2.5, foreground="white")]
    axes.annotate(
        str(number), (change.x, y), (6, 6), textcoords="offset points", zorder=7, path_effects=halo
    )
    return axes.plot(
        change.x, y, "D", color="#F0E442", markeredgecolor="black", clip_on=False, zorder=6
    )[0]
