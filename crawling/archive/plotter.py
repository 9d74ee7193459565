"""The plotter: a PDF with a page for each graph and its parameter list."""

import io
import math
import textwrap
from collections.abc import Sequence

import crawling.graphs.backend  # noqa: F401

# isort: split
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure, SubFigure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from crawling.archive.script import script
from crawling.basics.progress import Progress
from crawling.basics.text import printable
from crawling.graphs.figure import draw, writing
from crawling.graphs.graph import Graph
from crawling.graphs.lettering import lettering_for
from crawling.graphs.scene import scene_of

PAGES = {"small": (8.27, 11.69), "large": (11.69, 16.54)}  # A4 and A3, in inches
MARGIN = 0.4  # inches, at each side
PARTS = (0.15, 3, 2)  # the heights of the top margin, the graph and the parameter list
# The parameter list on a small page. A longer one shrinks, to half this size at the most.
TYPE_SIZE, CHARACTERS, ROWS = 8, 104, 26
FILLED = 0.85  # the share of those characters that wrapped lines use
NO_BREAK_SPACE = "\u00a0"


def plot_pages(graphs: Sequence[Graph], *, lined: bool, size: str, progress: Progress) -> bytes:
    data = io.BytesIO()
    type_size = TYPE_SIZE * PAGES[size][0] / PAGES["small"][0]
    with writing(graphs), PdfPages(data) as pdf:
        for number, graph in enumerate(graphs, 1):
            progress(number / len(graphs))
            layout = ConstrainedLayoutEngine(w_pad=MARGIN, h_pad=0.1)
            page = Figure(PAGES[size], layout=layout)
            _, above, below = page.subfigures(3, 1, squeeze=False, height_ratios=PARTS)[:, 0]
            for axes in draw(above, scene_of(graph)):
                axes.grid(lined)
            _list_parameters(below, number, graph, type_size)
            pdf.savefig(page, dpi=200)
    return data.getvalue()


def _list_parameters(figure: SubFigure, number: int, graph: Graph, type_size: float) -> None:
    settings = [printable(line).removeprefix("SET ") for line in script(graph)]
    text = ";  ".join(setting.replace(" ", NO_BREAK_SPACE) for setting in settings)
    shrink = min(max(math.sqrt(len(text) / (FILLED * CHARACTERS * ROWS)), 1), 2)
    lines = textwrap.wrap(
        text,
        int(CHARACTERS * shrink),
        max_lines=int(ROWS * shrink),
        placeholder=" ... (the companion file has the rest)",
    )
    figure.text(0.07, 0.97, f"Graph {number}: inputs and commands", size=1.2 * type_size, va="top")
    figure.text(
        0.07,
        0.92,
        "\n".join(lines).replace(NO_BREAK_SPACE, " "),
        family=["monospace", *lettering_for(settings).families],
        size=type_size / shrink,
        va="top",
        parse_math=False,
    )
