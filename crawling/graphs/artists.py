"""Traces, regions and marks as matplotlib's artists.

Sizes are in points, for type of 10 points. `weight` scales them with the type.
"""

import math
from typing import Any

import numpy as np
from matplotlib.artist import Artist, allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import ListedColormap
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.transforms import Bbox, TransformedBbox

from crawling.basics.numerics import Array
from crawling.dynamics.interface import Fate
from crawling.graphs import regions
from crawling.graphs.graph import Mark, Region
from crawling.graphs.legend import Sample, Shade
from crawling.graphs.scene import Plot
from crawling.graphs.traces import PALE, UNJOINED, Pause, Trace, corners

# Okabe and Ito's colours, which people with any common colour blindness can tell apart
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
PALE_GREY, GREY, DARK_GREY, YELLOW = "0.8", "0.4", "0.25", "#F0E442"
DASHES = ("-", "--", "-.", ":")  # for when the colours come round again
SHAPES = "o^sDv"  # of observations, so that groups can be told apart in grey too
LINE_WIDTHS = {"path": 1.1, "beaded": 1.3, "jump": 1.1, "guide": 1.1}
USUAL_WIDTH = 1.8
# The higher covers the lower. An attractor must show over the trajectory that runs along it.
LAYERS = {"path": 2.6, "guide": 2.7, "cloud": 2.8, "start": 4, "visit": 4.2, "rings": 4.5}
USUAL_LAYER = 3
POINT_MARKS = {  # the shape and its filling; other kinds are open circles
    "stable": ("o", "black"),
    "neutral": ("o", "0.6"),
    "saddle": ("X", "white"),
    "here": ("P", "white"),
}
LINE_MARKS = {
    "invasion": ("--", "0.3"),
    "stability": (":", "0.3"),
    "collapse": ("-.", "0.3"),
    "regime": ("-", "0.75"),
    "limit": ("-", GREY),
}
ARROW_LENGTH = 0.035  # in a field of directions, as a share of the axes
BAND_OPACITY = 0.2
ARROWS_ALONG = (0.08, 0.4, 0.8, 1.3)  # a smooth path, in widths of the plot
MOST_BEADS = 300  # with more points than this, their marks would only thicken the line
MOST_VECTOR_POINTS = 5000  # more are drawn as pixels, to keep a PDF or SVG small
LONGEST_LINE = 10_000  # points; matplotlib may run out of room for a longer, tangled one
LOG_CELLS = 500  # along a log axis, into which a region is cut again
OVERHANG = 0.004  # the share by which a line may pass the axes, so that one along an edge is whole


class Markers(Line2D):
    """Points that are drawn whole at the edge of the axes, and not at all beyond it."""

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        assert self.axes
        x, y = np.asarray(self.get_xydata()).T
        (left, right), (bottom, top) = self.axes.get_xbound(), self.axes.get_ybound()
        self.set_markevery((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
        super().draw(renderer)


def draw_plot(axes: Axes, plot: Plot, weight: float) -> None:
    if plot.region:
        _region(axes, plot, plot.region, weight)
    if plot.zero_line and not plot.y.log:
        axes.axhline(0, color=GREY, linewidth=0.7 * weight, zorder=1.6)
    _direction_field(axes, plot, weight)
    for trace in plot.traces:
        _trace(axes, plot, trace, weight)
    for mark in plot.marks:
        if mark.y is None:
            axes.axvline(mark.x, **_mark_look(mark, weight), zorder=1.7)
        else:
            _markers(axes, np.array([[mark.x, mark.y]]), **_mark_look(mark, weight), zorder=5)
    for pause in plot.pauses:
        _pause(axes, plot, pause, weight)


def legend_handle(sample: Sample, weight: float) -> Artist | tuple[Artist, ...]:
    """What stands beside a label. The parts of a tuple are drawn over one another."""
    if isinstance(sample, Shade):
        colour = regions.categories_of(sample.region)[sample.value].colour
        return Patch(facecolor=colour, edgecolor=DARK_GREY, linewidth=0.7 * weight)
    if isinstance(sample, Mark):
        return Line2D([], [], **_mark_look(sample, weight))
    if isinstance(sample, Pause):
        diamond = Line2D([], [], **_pause_look(weight))
        if sample.hue is None:
            return diamond
        return Line2D([], [], color=_colour(sample.hue), linewidth=USUAL_WIDTH * weight), diamond
    if sample is None:
        return Line2D([], [], linestyle="")
    if sample.style in UNJOINED:
        look = _point_look(sample, weight)
        look["markersize"] = max(look["markersize"], 3 * weight)
        return Line2D([], [], **look)
    band = Patch(facecolor=_colour(sample.hue), alpha=BAND_OPACITY, linewidth=0)
    line = Line2D([], [], **_line_look(sample, weight))
    if sample.style == "range":
        return band
    return line if sample.band is None else (band, line)


def _colour(hue: int | None) -> str:
    if hue == PALE:
        return PALE_GREY
    return GREY if hue is None else COLOURS[hue % len(COLOURS)]


def _line_look(trace: Trace, weight: float) -> dict[str, Any]:
    usual_dash = DASHES[max(trace.hue or 0, 0) // len(COLOURS) % len(DASHES)]
    width = LINE_WIDTHS.get(trace.style, USUAL_WIDTH)
    if trace.style in ("path", "beaded") and len(trace.points) > MOST_BEADS and not trace.smooth:
        width /= 2  # or so many generations would run together
    return {
        "color": _colour(trace.hue),
        "linestyle": {"dashed": "--", "jump": ":"}.get(trace.style, usual_dash),
        "linewidth": width * weight,
    }


def _point_look(trace: Trace, weight: float) -> dict[str, Any]:
    looks: dict[str, dict[str, Any]] = {
        "dots": {"marker": SHAPES[(trace.hue or 0) % len(SHAPES)], "markersize": 5, "alpha": 0.55},
        "cloud": {"markersize": _cloud_size(len(trace.points))},
        "rings": {"markersize": 9, "markerfacecolor": "none", "markeredgewidth": 1.5},
        "start": {"marker": "s", "markersize": 7},
        "visit": {
            "marker": "v",
            "markersize": 7,
            "markerfacecolor": "white",
            "markeredgewidth": 1.3,
        },
    }
    look: dict[str, Any] = {"marker": "o", "markersize": 3, "markeredgewidth": 0, "linestyle": ""}
    look |= {"color": _colour(trace.hue), "zorder": LAYERS.get(trace.style, USUAL_LAYER)}
    look |= looks.get(trace.style, {})
    return look | {name: look[name] * weight for name in ("markersize", "markeredgewidth")}


def _cloud_size(count: int) -> float:
    """The more points there are, the finer."""
    return float(np.clip(70 / np.sqrt(max(count, 1)), 0.8, 3.5))


def _mark_look(mark: Mark, weight: float) -> dict[str, Any]:
    if mark.y is None:
        dash, colour = LINE_MARKS.get(mark.kind, LINE_MARKS["collapse"])
        return {"color": colour, "linestyle": dash, "linewidth": weight}
    shape, filling = POINT_MARKS.get(mark.kind, ("o", "white"))
    return _outlined(shape, filling, size=8, weight=weight)


def _pause_look(weight: float) -> dict[str, Any]:
    return _outlined("D", YELLOW, size=6, weight=weight)


def _outlined(shape: str, filling: str, *, size: float, weight: float) -> dict[str, Any]:
    return {
        "marker": shape,
        "markersize": size * weight,
        "color": filling,
        "markeredgecolor": "black",
        "markeredgewidth": weight,
        "linestyle": "",
    }


def _markers(axes: Axes, points: Array, **look: Any) -> None:
    markers = Markers(*points.T, **look, clip_on=False, in_layout=False)
    markers.set_rasterized(len(points) > MOST_VECTOR_POINTS)
    axes.add_line(markers)


def _line(axes: Axes, points: Array, **look: Any) -> None:
    clip_box = TransformedBbox(Bbox.unit().padded(OVERHANG), axes.transAxes)
    for first in range(0, max(len(points) - 1, 1), LONGEST_LINE):
        (line,) = axes.plot(*points[first : first + LONGEST_LINE + 1].T, **look, in_layout=False)
        line.set_clip_box(clip_box)


def _trace(axes: Axes, plot: Plot, trace: Trace, weight: float) -> None:
    points = trace.points
    if trace.band is not None:
        _band(axes, plot, trace, trace.band, weight)
    if trace.style == "range":
        return
    if trace.style == "dots" and trace.counts is not None:
        _dots_by_count(axes, trace, trace.counts, weight)
    elif trace.style in UNJOINED:
        _markers(axes, points, **_point_look(trace, weight))
    else:
        line = corners(points) if trace.style == "steps" else points
        _line(axes, line, **_line_look(trace, weight), zorder=LAYERS.get(trace.style, USUAL_LAYER))
        is_beaded = trace.style in ("path", "beaded") and len(points) <= MOST_BEADS
        beads = points if is_beaded and not trace.smooth else _lone_points(points)
        if len(beads):
            _markers(axes, beads, **_point_look(trace, weight))
    if trace.style == "path":
        _arrows(axes, plot, trace, weight)


def _lone_points(points: Array) -> Array:
    """Those with a gap on both sides, which a line would not show."""
    known = np.pad(~np.isnan(points).any(axis=1), 1)
    return points[known[1:-1] & ~known[:-2] & ~known[2:]]


def _band(axes: Axes, plot: Plot, trace: Trace, band: Array, weight: float) -> None:
    x, colour = trace.points[:, 0], _colour(trace.hue)
    # On a log axis, a band that reaches 0 runs off the bottom.
    low, high = (np.maximum(band, plot.y.low / 2) if plot.y.log else band).T
    if trace.style == "dots":
        axes.vlines(x, low, high, color=colour, linewidth=0.9 * weight, zorder=2.5)
        return
    axes.fill_between(x, low, high, color=colour, alpha=BAND_OPACITY, linewidth=0)
    if trace.style == "range":
        for edge in band.T:
            look = _point_look(trace, weight) | {"markersize": 2 * weight}
            _markers(axes, np.column_stack([x, edge]), **look)


def _dots_by_count(axes: Axes, trace: Trace, counts: Array, weight: float) -> None:
    """The area of a dot is in proportion to its count, but none is too small to see."""
    counts = np.nan_to_num(counts, nan=1)
    largest = 200 if trace.band is None else 24  # pt²; a mean's dot must not hide its error bar
    area_of_one = min(18, largest / counts.max(initial=1))
    sizes = np.sqrt(np.maximum(counts * area_of_one, 3)).round(1)
    for size in np.unique(sizes):
        look = _point_look(trace, weight) | {"markersize": size * weight}
        _markers(axes, trace.points[sizes == size], **look)


def _arrows(axes: Axes, plot: Plot, trace: Trace, weight: float) -> None:
    """Show the direction on a few of the early steps that are long enough to carry an arrow."""
    shares = np.column_stack([plot.x.share(trace.points[:, 0]), plot.y.share(trace.points[:, 1])])
    shares[((shares < 0) | (shares > 1)).any(axis=1)] = np.nan
    lengths = np.hypot(*np.diff(shares, axis=0).T)
    long_enough = np.flatnonzero(lengths >= min(0.03, np.nanmax(lengths, initial=1e-9)))
    places = axes.transScale.inverted().transform  # so that an arrow lies along a log plot's line
    style = {"arrowstyle": "-|>", "color": _colour(trace.hue), "linewidth": 0}
    style |= {"shrinkA": 0, "shrinkB": 0, "mutation_scale": 16 * weight}
    chosen = long_enough[:12:3]
    if trace.smooth:  # all its steps are short
        chosen = np.nancumsum(lengths).searchsorted(ARROWS_ALONG)
        chosen = chosen[chosen < lengths.size]
    for at in chosen:
        start, end = axes.transScale.transform(trace.points[at : at + 2])
        tail, head = places([start + share * (end - start) for share in (0.55, 0.6)])
        axes.annotate("", head, tail, arrowprops=style, annotation_clip=True, in_layout=False)


def _direction_field(axes: Axes, plot: Plot, weight: float) -> None:
    rows = [
        (arrow.x, arrow.y, arrow.dx * ARROW_LENGTH / length, arrow.dy * ARROW_LENGTH / length)
        for arrow in filter(plot.shows, plot.arrows)
        if (length := math.hypot(*plot.heading(arrow)))
    ]
    if rows:
        in_data_units: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1}
        look: dict[str, Any] = {"units": "inches", "width": 0.011 * weight, "headwidth": 4.5}
        axes.quiver(*np.array(rows).T, **in_data_units, **look, color="0.6", zorder=1.8)


def _region(axes: Axes, plot: Plot, region: Region, weight: float) -> None:
    categories = regions.categories_of(region)
    colours = ListedColormap([categories[value].colour for value in sorted(categories)])
    look: dict[str, Any] = {"cmap": colours, "vmin": -0.5, "vmax": len(categories) - 0.5}
    if plot.x.log or plot.y.log:  # an image has cells of one size
        xs, ys = plot.x.centres(LOG_CELLS), plot.y.centres(LOG_CELLS)
        cells = np.ma.masked_equal(regions.cells_at(region, xs, ys), regions.OUTSIDE)
        axes.pcolormesh(xs, ys, cells, **look, rasterized=True, zorder=0)
    else:
        look |= {"extent": region.box, "origin": "lower", "interpolation": "nearest"}
        axes.imshow(region.fates, **look, aspect="auto")
    persists = region.fates == Fate.BOTH
    if not region.categories and persists.any() and not persists.all():
        xs, ys = regions.cell_centres(region)
        axes.contour(xs, ys, persists, [0.5], colors=DARK_GREY, linewidths=0.9 * weight, zorder=1.5)


def _pause(axes: Axes, plot: Plot, pause: Pause, weight: float) -> None:
    place = pause.x, plot.y.low if pause.y is None else pause.y
    _markers(axes, np.array([place]), **_pause_look(weight), zorder=6)
    axes.annotate(
        str(pause.number),
        place,
        (5 * weight, 5 * weight),
        textcoords="offset points",
        fontsize=10 * weight,
        color="black",
        path_effects=[withStroke(linewidth=2.5 * weight, foreground="white")],
        in_layout=False,
        zorder=7,
    )
