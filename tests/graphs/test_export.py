"""Pictures and workbooks."""

import io
import os
import pickle
import shutil
import subprocess
import warnings
import xml.etree.ElementTree as ET
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import matplotlib as mpl
import matplotlib.style
import numpy as np
import openpyxl
import pytest
from conftest import program
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.image import imread
from matplotlib.mathtext import MathTextParser
from pytest import approx

from crawling import run_script
from crawling.basics.text import quote
from crawling.graphs import lettering
from crawling.graphs.figure import figure_of, font_warning, picture
from crawling.graphs.markup import as_mathtext
from crawling.graphs.page import STYLES, Page

QUICK = ("SET MODEL = TYPE2", "SET NPTS = 5", "RUN 1")


def svg_texts(path):
    return ["".join(each.itertext()) for each in ET.parse(path).findall(".//{*}text")]


def pixels(figure):
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    return np.asarray(canvas.buffer_rgba())[::-1, :, :3]


def test_a_picture_has_the_size_that_was_asked_for(shell):
    shell(*QUICK, "EXPORT a.png size = 8 x 6 cm DPI=127", "EXPORT a.svg SIZE=4x3in STYLE=slide")
    assert imread("a.png").shape[:2] == (300, 400)
    assert ET.parse("a.svg").getroot().get("width") == "288pt"


@pytest.mark.parametrize(
    "keys",
    [
        *("a.png SIZE=8x6", "a.png SIZE=0x6cm", "a.png SIZE=8x900cm", "a.png SIZE=-8x6cm"),
        *("a.png DPI=0", "a.png DPI=x", "a.png SIZE=150x150cm DPI=2400", "a.png STYLE=POSTER"),
        *("a.png DPI=99 DPI=99", "a.png COLOUR=red", "a.png CURVES", "a.csv DPI=300", "a.xlsx NO"),
    ],
)
def test_a_bad_key_writes_nothing(shell, keys):
    shell(*QUICK)
    shell.refuses(f"EXPORT {keys}")
    assert not list(Path().iterdir())


@pytest.mark.filterwarnings("error")
def test_everything_fits_on_a_small_figure_for_a_paper(shell):
    shell("PRESET MAY", "SET NGRID = 8", "BREAK 9", "RUN 5", "SET AK = 0.7", "C", "BOUNDARY")
    shell("EQUILIBRIUM", "TITLE A title that is too long for one line of a figure so small as this")
    figure = figure_of(shell.session.graph, Page(style=STYLES["PAPER"], size=(8 / 2.54, 6 / 2.54)))
    pixels(figure)
    axes, legend = figure.axes[0].get_tightbbox(), figure.legends[0].get_window_extent()
    for box in (axes, legend):
        assert figure.bbox.padded(1).contains(*box.p0) and figure.bbox.padded(1).contains(*box.p1)
    assert legend.y1 <= axes.y0 and figure.axes[0].bbox.height > 0.35 * figure.bbox.height
    shell("VIEW BOTH")
    assert "does not fit" in shell.refuses("EXPORT a.png SIZE=3x3cm")


def test_nothing_is_drawn_outside_axes_that_have_been_zoomed(shell):
    shell("PRESET MAY", "RUN 5", "LEGEND OFF")
    figure = figure_of(shell.session.graph)
    figure.axes[0].set(xlim=(3, 6), ylim=(1.5, 3))
    coloured = np.argwhere(np.ptp(pixels(figure), axis=2) > 30)[:, ::-1]
    box = figure.axes[0].bbox.padded(5)
    assert len(coloured) > 100 and (coloured >= box.p0).all() and (coloured <= box.p1).all()


def test_threads_leave_the_process_as_it_was_and_figures_draw_rightly_later():
    graph = run_script([*QUICK, r"TITLE $\frac{ costs $5", "AXIS X LOG"]).graph
    figure_of(graph._graph)  # the first use imports modules, and some of them add filters
    before = dict(mpl.rcParams), list(warnings.filters)
    with ThreadPoolExecutor(3) as pool:
        figures = [pool.submit(graph.figure) for _ in range(3)]
        pictures = [pool.submit(picture, graph._graph, "svg") for _ in range(2)]
    assert all(rb"$\frac{ costs $5" in each.result() for each in pictures)
    assert (dict(mpl.rcParams), list(warnings.filters)) == before
    figure = pickle.loads(pickle.dumps(figures[0].result()))
    figure.savefig(io.BytesIO(), format="png", dpi=40)
    assert {"10", "100"} <= {label.get_text() for label in figure.axes[0].get_xticklabels()}


def test_only_marked_text_is_in_italics(shell):
    shell(*QUICK, r"TITLE \i{Daphnia} $x_1$ *a*", "LABEL X $x_1$ *a* <i>", "EXPORT a.svg")
    spans = ET.parse("a.svg").findall(".//{*}tspan")
    slanted = "".join(span.text for span in spans if "oblique" in span.get("style"))
    assert slanted == "Daphnia" and "$x_1$ *a* <i>" in svg_texts("a.svg")


@pytest.mark.parametrize(
    "line",
    [
        r"a\\i{b}",
        r"\i{a_b^c %#&~'}$",
        r"\sub{_^%#}\sup{-2}\sub{a}\sub{b}",
        r"\$\i{é}\i{}\sub{",
        r"\i{ }",
    ],
)
def test_markup_among_any_characters_can_be_drawn(line):
    assert MathTextParser("path").parse(as_mathtext(line + r"\i{z}")).glyphs


def test_a_font_is_found_for_what_the_usual_one_lacks_or_else_there_is_a_warning(shell, recwarn):
    found = lettering.lettering_for(["\u2980"])  # matplotlib's own STIX has it, and DejaVu Sans not
    assert len(found.families) == 2 and not found.missing
    shell(*QUICK, "TITLE \u2980", "EXPORT a.png DPI=40")
    assert not shell.warnings
    shell(f"LABEL 1 {quote('😀𐦀𐦁')}", "EXPORT a.png DPI=40")
    assert bool(lettering.lettering_for(["𐦀"]).missing) == ("no installed font" in shell.warnings)
    assert not [each for each in recwarn if each.category is UserWarning]


def test_a_workbook_has_a_sheet_for_each_table_and_keeps_text_as_text(shell):
    shell("SET NPTS = 3", "SET YVAR = TS", "RUN 1", "RUN 1 ADD", "RUN 1 ADD")
    shell("LABEL 1 =1+1", "LABEL 2 '#N/A'", "LABEL 3 " + quote("1-2 m²/day\x07"), "EXPORT a.xlsx")
    book = openpyxl.load_workbook("a.xlsx")
    assert book.sheetnames == ["CURVES", "LEGEND"]
    labels = [(cell.value, cell.data_type) for cell in book["LEGEND"]["B"][1:]]
    assert labels == [("=1+1", "s"), ("#N/A", "s"), ("1-2 m²/day ", "s")]
    header, *rows = book["CURVES"].values
    for name, cells in zip(header, zip(*rows, strict=True), strict=True):
        assert list(map(float, cells)) == approx(shell.table()[name], rel=1e-15)


def test_a_notebooks_backend_does_not_matter():
    environment = os.environ | {"MPLBACKEND": "module://no_such_package.backend_inline"}
    assert program(typed="SET NPTS = 2\nRUN 1\nEXPORT a.svg\n", env=environment)[::2] == (0, "")


def test_a_dark_style_changes_neither_a_file_nor_a_figure(shell):
    shell("PRESET BEDDINGTON", "SET NGEN = 5", "RUN 5", "EQUILIBRIUM", "EXPORT plain.png DPI=30")
    plain = pixels(figure_of(shell.session.graph))
    with matplotlib.style.context("dark_background"):
        shell("EXPORT dark.png DPI=30")
        assert (pixels(figure_of(shell.session.graph)) == plain).all()
    assert Path("dark.png").read_bytes() == Path("plain.png").read_bytes()


@pytest.mark.skipif(not shutil.which("gs"), reason="needs Ghostscript")
def test_ghostscript_reads_a_pdf_with_a_fallback_font(shell):
    shell("SET NPTS = 2", "RUN 1", "TITLE 사마귀 螳螂", "EXPORT a.pdf")
    command = ["gs", "-dPDFSTOPONERROR", "-dBATCH", "-dNOPAUSE", "-sDEVICE=nullpage", "a.pdf"]
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0 and b"error" not in (done.stdout + done.stderr).lower()


def test_only_the_plotter_which_lists_the_commands_warns_of_their_characters(shell):
    folder = Path("\U0010fffd")  # for private use, so in no ordinary font
    folder.mkdir()
    (folder / "t.csv").write_text("density,eaten,days\n5,3,1\n10,5,1\n20,8,1\n40,10,1\n")
    shell(f"FIT {folder}/t.csv MODEL=TYPE1 BOOT=0", "EXPORT a.png DPI=40")
    assert "no installed font" not in shell.warnings
    is_missing = bool(lettering.lettering_for([folder.name]).missing)
    assert bool(font_warning([shell.session.graph], with_commands=True)) == is_missing
