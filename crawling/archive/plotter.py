"""The plotter: a PDF with a page for each graph and its parameter list."""

import io
import math
import textwrap

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure, SubFigure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from crawling.archive.companion import script
from crawling.basics.numerics import Progress
from crawling.basics.text import printable
from crawling.graphs.figure import draw, styled
from crawling.graphs.graph import Graph

PAGES = {"small": (8.27, 11.69), "large": (11.69, 16.54)}  # A4 and A3, in inches
POINTS, WIDTH, ROWS = 8, 104, 26  # of the parameter list on a small page, unless it must shrink


def plot_pages(graphs: list[Graph], lined: bool, size: str, progress: Progress) -> bytes:
    data = io.BytesIO()
    with styled(), PdfPages(data) as pdf:
        for number, graph in enumerate(graphs, 1):
            progress(number / len(graphs))
            page = Figure(PAGES[size], layout=ConstrainedLayoutEngine(w_pad=0.4, h_pad=0.2))
            above, below = page.subfigures(2, 1, squeeze=False, height_ratios=(3, 2))[:, 0]
            draw(above, graph, grid=lined)
            _list_parameters(below, number, graph, POINTS * PAGES[size][0] / PAGES["small"][0])
            pdf.savefig(page)
    return data.getvalue()


def _list_parameters(figure: SubFigure, number: int, graph: Graph, points: float) -> None:
    # No-break spaces keep each setting on one line.
    items = (printable(line).removeprefix("SET ").replace(" ", "\u00a0") for line in script(graph))
    text = ";  ".join(items)
    shrink = min(max(math.sqrt(len(text) / (0.85 * WIDTH * ROWS)), 1), 2)
    rest = " ... (the companion file has the rest)"
    lines = textwrap.wrap(text, int(WIDTH * shrink), max_lines=int(ROWS * shrink), placeholder=rest)
    figure.text(0.07, 0.97, f"Graph {number}: inputs and commands", size=1.2 * points, va="top")
    text = "\n".join(lines).replace("\u00a0", " ")
    figure.text(0.07, 0.92, text, family="monospace", size=points / shrink, va="top")
