"""A graph drawn by matplotlib.

Each artist is given its own look, and nothing rests on matplotlib's settings, which belong to the
whole process. So a figure can be made in any thread, and drawn at any later time.
"""

import io
import math
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import crawling.graphs.backend  # noqa: F401

# isort: split
import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.gridspec import SubplotSpec
from matplotlib.layout_engine import ConstrainedLayoutEngine

from crawling.basics.errors import CrawlingError, quoted
from crawling.graphs import arrangement as room
from crawling.graphs.arrangement import Arrangement, arranged
from crawling.graphs.artists import draw_plot, legend_handle
from crawling.graphs.graph import Graph
from crawling.graphs.lettering import Lettering, lettering_for, wrapped
from crawling.graphs.numbering import set_ticks
from crawling.graphs.page import INK, PAPER, SCREEN, Page, Style
from crawling.graphs.scene import Plot, Scene, scene_of
from crawling.graphs.traces import label_of

PLOTS_SHARE = 0.62  # of a style's usual height, which the plots keep however long the legend is
COLUMNS_IN_ITS_WIDTH = 3  # of plots, in a style's width for those side by side
MOST_PIXELS = 100_000_000  # 400 MB while it is drawn
HAIR = 1e-12  # inches
# The few settings that matplotlib takes in no other way. They hold only while a file is written.
WHILE_WRITING: dict[Any, Any] = {"svg.fonttype": "none"}  # text stays text, for a journal to edit
TRUETYPE, OUTLINES = 42, 3  # the two ways in which a PDF can hold a font
STYLED = ("axes", "figure", "grid", "image", "legend", "lines", "patch", "path", "savefig", "text")

_ONE_AT_A_TIME = threading.RLock()  # matplotlib's fonts and settings are not safe to share


def plain_style() -> dict[Any, Any]:
    """matplotlib's defaults, for all that a user's style could spoil. Their fonts are left."""
    groups = (*STYLED, "markers", "xtick", "ytick")
    return {name: each for name, each in mpl.rcParamsDefault.items() if name.startswith(groups)}


class NotebookFigure(Figure):
    """Shows itself in a notebook, although pyplot knows nothing of it."""

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        """On its own paper, and not that of a dark style."""
        if not keywords.get("transparent"):
            keywords.setdefault("facecolor", "auto")
        super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        data = io.BytesIO()
        self.savefig(data, format="png")
        return data.getvalue()


def figure_of(graph: Graph, page: Page | None = None) -> Figure:
    page = page or Page()
    scene = _scene(graph, page.style)
    with _ONE_AT_A_TIME:
        size = page.size or _usual_size(scene, page.style)
        fitted = arranged(scene, page.style, size)
        if not fitted.has_room:
            raise CrawlingError("this graph does not fit that SIZE; enlarge it, or try LEGEND OFF")
        pad = 0.4 * fitted.type_size / room.POINTS_PER_INCH
        # matplotlib 3.8 would round 399.9999... pixels down.
        size = (size[0] + HAIR, size[1] + HAIR)
        figure = NotebookFigure(figsize=size, layout=ConstrainedLayoutEngine(h_pad=pad, w_pad=pad))
        draw(figure, scene, page.style)
    return figure


def picture(graph: Graph, kind: str, page: Page | None = None) -> bytes:
    """The graph as png, svg or pdf."""
    page = page or Page()
    dpi, data = page.dpi or page.style.dpi, io.BytesIO()
    with writing([graph]):
        figure = figure_of(graph, page)
        if math.prod(figure.get_size_inches() * dpi) > MOST_PIXELS:
            raise CrawlingError(
                f"that SIZE and DPI pass the limit of {MOST_PIXELS // 1_000_000} million pixels"
            )
        figure.savefig(data, format=kind, dpi=dpi)
    return data.getvalue()


@contextmanager
def writing(graphs: Sequence[Graph]) -> Iterator[None]:
    """Around the drawing of these graphs into a file."""
    with _ONE_AT_A_TIME, ExitStack() as afterwards:
        lettering = _lettering_of(graphs, with_commands=True)
        # matplotlib labels any font as TrueType, and some readers then drop the text.
        fonts = {"pdf.fonttype": TRUETYPE if lettering.is_truetype else OUTLINES}
        settings: dict[Any, Any] = plain_style() | WHILE_WRITING | fonts
        afterwards.callback(mpl.rcParams.update, {name: mpl.rcParams[name] for name in settings})
        mpl.rcParams.update(settings)
        if lettering.missing:  # `font_warning` takes the place of a warning for each character
            afterwards.enter_context(warnings.catch_warnings())
            warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not")
        yield


def _lettering_of(graphs: Sequence[Graph], *, with_commands: bool) -> Lettering:
    texts: list[str] = []
    for graph in graphs:
        texts += [graph.name, graph.x_label, *graph.y_labels]
        texts += [axis.label or "" for axis in graph.axes.values()]
        texts += [label_of(curve) for curve in graph.curves if not curve.removed]
        texts += [mark.label for mark in graph.marks]
        for step in graph.steps if with_commands else ():  # only the plotter lists them
            texts += [step.command, *(each for each in step.inputs.values() if type(each) is str)]
    with _ONE_AT_A_TIME:
        return lettering_for(texts)


def font_warning(graphs: Sequence[Graph], *, with_commands: bool = False) -> str:
    """What to tell the user if some characters cannot be drawn; otherwise empty."""
    missing = _lettering_of(graphs, with_commands=with_commands).missing
    if not missing:
        return ""
    return f"no installed font has {quoted(missing, 12)}, so the picture shows boxes in their place"


def _scene(graph: Graph, style: Style) -> Scene:
    scene = scene_of(graph)
    return scene if style.heading else replace(scene, title=graph.title)


def _usual_size(scene: Scene, style: Style) -> tuple[float, float]:
    """The style's size, made taller if a long title or legend would crowd the plots."""
    width = style.width if len(scene.columns) == 1 else style.width_side_by_side
    height = style.height + style.extra_height * (max(map(len, scene.columns)) - 1)
    least = PLOTS_SHARE * height * room.POINTS_PER_INCH / style.type_size
    if style.widens:
        width *= max(len(scene.columns) / COLUMNS_IN_ITS_WIDTH, 1)
    each_column = width * room.POINTS_PER_INCH / style.type_size / len(scene.columns)
    is_narrow = each_column - room.BESIDE_AXES < room.AMPLE_WIDTH  # so the type shrinks in any case
    while style.extra_height:
        fitted = arranged(scene, style, (width, height))
        if (is_narrow or fitted.type_size == style.type_size) and fitted.plots_height >= least:
            break
        height += style.extra_height / 4
    return width, height


def draw(figure: Figure | SubFigure, scene: Scene, style: Style = SCREEN) -> list[Axes]:
    """Draw on an empty figure, and return the axes of each of the scene's plots."""
    figure.set_facecolor(PAPER)
    width, height = (pixels / figure.dpi for pixels in figure.bbox.size)
    fitted = arranged(scene, style, (width, height))
    axis_labels = [scale.label for plot in scene.plots for scale in (plot.x, plot.y)]
    axis_labels += [plot.title for plot in scene.plots]
    lettering = lettering_for([scene.title, *scene.legend, *axis_labels])
    every_axes = []
    for column, cells in zip(scene.columns, _cells(figure, scene), strict=True):
        above = None
        for plot, cell in zip(column, cells, strict=False):
            axes = figure.add_subplot(cell, sharex=above)
            share = plot.height / sum(each.height for each in column)
            _set_up(axes, plot, fitted, lettering, share_of_height=share)
            if above:
                above.tick_params("x", which="both", labelbottom=False)
                above.xaxis.get_offset_text().set_visible(False)
                above.set_xlabel("")
            draw_plot(axes, plot, weight=fitted.type_size / 10)
            every_axes.append(above := axes)
        figure.align_ylabels(every_axes[-len(column) :])

    title = lettering.options(fitted.title, room.TITLE_SCALE * fitted.type_size)
    if scene.plots[0].title:  # a facet's own title is in the way
        figure.suptitle(title.pop("text"), **title)
    else:
        every_axes[0].set_title(title.pop("text"), loc="left", pad=0.6 * fitted.type_size, **title)
    if scene.legend:
        _legend(figure, scene, fitted, lettering)
    return every_axes


def _cells(figure: Figure | SubFigure, scene: Scene) -> list[list[SubplotSpec]]:
    """For each column, where its plots go. Facets keep to the rows, and others fill the height."""
    rows = [plot.height for plot in max(scene.columns, key=len)]
    grid = figure.add_gridspec(len(rows), len(scene.columns), height_ratios=rows)
    cells = []
    for at, column in enumerate(scene.columns):
        heights = [plot.height for plot in column]
        if heights == rows or column[0].title:
            cells.append([grid[row, at] for row in range(len(rows))])
        elif len(column) == 1:
            cells.append([grid[:, at]])
        else:
            own = grid[:, at].subgridspec(len(column), 1, height_ratios=heights)
            cells.append([own[row] for row in range(len(column))])
    return cells


def draw_again(figure: Figure, every_axes: list[Axes], scene: Scene, style: Style) -> None:
    """Replace just the curves, on a figure that has this scene's axes, title and legend."""
    width, height = figure.get_size_inches()
    weight = arranged(scene, style, (width, height)).type_size / 10
    for axes, plot in zip(every_axes, scene.plots, strict=True):
        for artist in [*axes.lines, *axes.collections, *axes.images, *axes.texts, *axes.patches]:
            artist.remove()
        draw_plot(axes, plot, weight)


def _set_up(
    axes: Axes, plot: Plot, fitted: Arrangement, lettering: Lettering, *, share_of_height: float
) -> None:
    size = fitted.type_size
    for scale, set_scale in ((plot.x, axes.set_xscale), (plot.y, axes.set_yscale)):
        if scale.log:
            set_scale("log", nonpositive="mask")
    axes.set(xlim=(plot.x.low, plot.x.high), ylim=(plot.y.low, plot.y.high), axisbelow=True)
    axes.spines[["top", "right"]].set_visible(False)
    axes.spines[["left", "bottom"]].set(visible=True, color=INK, linewidth=0.08 * size)
    axes.set_facecolor(PAPER)
    axes.grid(False)
    axes.tick_params(which="both", colors=INK, top=False, right=False, direction="out")
    axes.tick_params(which="both", labelsize=size, width=0.08 * size, pad=0.35 * size)
    axes.tick_params(which="major", length=0.35 * size)
    axes.tick_params(which="minor", length=0.2 * size, width=0.06 * size)
    if plot.title:
        title = lettering.options(wrapped(plot.title, fitted.plot_width, 2), size)
        axes.set_title(title.pop("text"), loc="left", pad=0.3 * size, **title)
    lengths = (fitted.plot_width, fitted.plots_height * share_of_height + room.BETWEEN_PANELS)
    for axis, scale, length in zip(
        (axes.xaxis, axes.yaxis), (plot.x, plot.y), lengths, strict=True
    ):
        set_ticks(axis, scale)
        axis.get_offset_text().set(fontsize=size, color=INK)
        axis.labelpad = 0.4 * size
        label = wrapped(scale.label, max(length, room.AMPLE_PANEL), room.MOST_LABEL_LINES)
        axis.label.set(**lettering.options(label, size))


def _legend(
    figure: Figure | SubFigure, scene: Scene, fitted: Arrangement, lettering: Lettering
) -> None:
    size = room.LEGEND_SCALE * fitted.type_size
    handles: list[Any] = [
        legend_handle(each, fitted.type_size / 10) for each in scene.legend.values()
    ]
    legend = figure.legend(
        handles,
        [" " for _ in handles],  # matplotlib would hide a label that begins with an underscore
        loc="outside lower center",
        ncols=fitted.legend_columns,
        fontsize=size,
        frameon=False,
        handlelength=room.KEY_WIDTH,
        handletextpad=room.KEY_GAP,
        columnspacing=room.COLUMN_GAP,
        labelspacing=room.ROW_GAP,
        borderpad=0.1,
    )
    for text, label in zip(legend.get_texts(), fitted.legend_labels, strict=True):
        text.set(**lettering.options(label, size))
