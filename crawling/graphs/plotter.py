"""The plotter: a PDF with a page for each graph and its parameter list."""

import io
import math
import textwrap

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure, FigureBase
from matplotlib.layout_engine import ConstrainedLayoutEngine

from crawling.basics.numerics import Progress
from crawling.basics.text import printable
from crawling.graphs.companion import script
from crawling.graphs.figure import draw, styled
from crawling.graphs.graph import Graph

PAGES = {"small": (8.27, 11.69), "large": (11.69, 16.54)}  # A4 and A3, in inches
COLUMNS, WIDTH = 3, 36  # of the parameter list
ROWS_UNDER_GRAPH, ROWS_ALONE = 32, 90


def plot_pages(graphs: list[Graph], lined: bool, size: str, progress: Progress) -> bytes:
    data = io.BytesIO()
    with styled(), PdfPages(data) as pdf:
        for number, graph in enumerate(graphs, 1):
            progress(number / len(graphs))
            lines = [
                part for line in script(graph) for part in textwrap.wrap(printable(line), WIDTH)
            ]
            page = Figure(
                figsize=PAGES[size], layout=ConstrainedLayoutEngine(w_pad=0.4, h_pad=0.15)
            )
            above, below = page.subfigures(2, 1, squeeze=False, height_ratios=(3, 2))[:, 0]
            draw(above, graph, grid=lined)
            first = COLUMNS * ROWS_UNDER_GRAPH
            _list(below, f"Graph {number}: parameters and commands", lines[:first], size)
            pdf.savefig(page)
            for start in range(first, len(lines), COLUMNS * ROWS_ALONE):
                page = Figure(figsize=PAGES[size])
                rest = lines[start : start + COLUMNS * ROWS_ALONE]
                _list(page, f"Graph {number}, continued", rest, size)
                pdf.savefig(page)
    return data.getvalue()


def _list(figure: FigureBase, heading: str, lines: list[str], size: str) -> None:
    points = 7 * PAGES[size][0] / PAGES["small"][0]
    rows = math.ceil(len(lines) / COLUMNS)
    figure.text(0.07, 0.97, heading, fontsize=1.3 * points, va="top")
    for column in range(COLUMNS):
        text = "\n".join(lines[column * rows : (column + 1) * rows])
        figure.text(0.07 + 0.3 * column, 0.92, text, family="monospace", size=points, va="top")
