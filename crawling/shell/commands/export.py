"""EXPORT: the current graph as a picture, a table or a workbook."""

import re
from dataclasses import replace
from pathlib import Path

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.files import explained
from crawling.basics.text import listed, whole_number
from crawling.graphs import hidden, tables
from crawling.graphs.graph import Graph
from crawling.graphs.page import CM_PER_INCH, STYLES, Page
from crawling.graphs.views import shown_curves
from crawling.shell.commands.registry import Purpose, arguments, command
from crawling.shell.overwriting import replaceable, write_output
from crawling.shell.own_output import is_picture, is_table, is_workbook
from crawling.shell.session import Session
from crawling.tasks.legends import relabel

PICTURES = (".png", ".svg", ".pdf")
KEYS = {
    "SIZE": "width and height, such as 8x6cm",
    "DPI": "dots per inch",
    "STYLE": "PAPER or SLIDE",
}
PER_INCH = {"CM": CM_PER_INCH, "MM": 10 * CM_PER_INCH, "IN": 1.0}
SHORTEST_SIDE, LONGEST_SIDE = 3, 150  # cm: from a thumbnail to a poster
LOWEST_DPI, HIGHEST_DPI = 30, 2400


@command(
    "EXPORT file [table] [SIZE=8x6cm] [DPI=300] [STYLE=PAPER|SLIDE]",
    purpose=Purpose.KEEP,
    completes="file",
    keywords={"CURVES": "", "LEGEND": "", "REGION": "", "EQUILIBRIA": ""}
    | {f"{key}=": meaning for key, meaning in KEYS.items()},
    values=lambda session, key: STYLES if key == "STYLE" else (),
)
def export(session: Session, text: str) -> None:
    """Write the current graph as a picture (.png, .svg, .pdf) or as numbers (.csv, .xlsx).

    SIZE is the picture's width and height in cm, mm or in. STYLE=PAPER suits a column of a
    journal, with no heading unless you gave a TITLE. STYLE=SLIDE fills a slide, in large type.

    A CSV file holds one table, at full precision: the graph's main one, unless you name another,
    such as CURVES, REGION or EQUILIBRIA. The table LEGEND says which curve number is which. An
    Excel workbook has a sheet for each table.

    A file that is not an earlier export is only replaced if you agree. A script keeps it under a
    new name.

    Example: EXPORT figure1.pdf SIZE=8x6cm STYLE=PAPER
    """
    name, *rest = arguments("EXPORT", text, 1, 20)
    kind = Path(name).suffix.lower()
    if kind not in (*PICTURES, ".csv", ".xlsx"):
        raise CrawlingError(
            "EXPORT writes one .png, .svg, .pdf, .csv or .xlsx file; quote a name with spaces"
        )
    table, keys = _table_and_keys(rest)
    if kind in PICTURES and table:
        raise CrawlingError(
            f"a picture takes SIZE=, DPI= and STYLE=, not {quoted(table)}; a table goes in .csv"
        )
    if kind not in PICTURES and keys:
        raise CrawlingError(f"{next(iter(keys))}= is for a picture, not for a {kind} file")
    page = _page(keys)
    graph, path = relabel(session.current_graph()), replaceable(session, name)
    if kind == ".csv":
        _write_csv(session, graph, path, table or tables.main_table(graph))
    elif kind == ".xlsx":
        _write_workbook(session, graph, path, table)
    else:
        _write_picture(session, graph, path, page)


def _table_and_keys(words: list[str]) -> tuple[str, dict[str, str]]:
    """The table that is named, if one is, and the values of the keys."""
    tidied = re.sub(r"\s*=\s*", "=", " ".join(words).upper())
    tidied = re.sub(r"(?<=[0-9MN])\s*[X×]\s*(?=[0-9.])", "X", tidied)
    tidied = re.sub(r"(?<=[0-9])\s+(?=(CM|MM|IN)\b)", "", tidied)
    table, keys = "", {}
    for word in tidied.split():
        key, equals, value = word.partition("=")
        if not equals and not table:
            table = word
        elif equals and key in KEYS and key not in keys:
            keys[key] = value
        else:
            raise CrawlingError(
                f"EXPORT takes one table, or SIZE=, DPI= and STYLE= once each, not {quoted(word)}"
            )
    return table, keys


def _page(keys: dict[str, str]) -> Page:
    page = Page()
    if "STYLE" in keys:
        if keys["STYLE"] not in STYLES:
            raise CrawlingError(f"STYLE must be PAPER or SLIDE, not {quoted(keys['STYLE'])}")
        page = replace(page, style=STYLES[keys["STYLE"]])
    if "DPI" in keys:
        page = replace(page, dpi=whole_number(keys["DPI"], "DPI", LOWEST_DPI, HIGHEST_DPI))
    if "SIZE" in keys:
        page = replace(page, size=_size(keys["SIZE"]))
    return page


def _size(text: str) -> tuple[float, float]:
    """Width and height in inches."""
    length = r"([0-9]+\.?[0-9]*|\.[0-9]+)"
    found = re.fullmatch(rf"{length}(CM|MM|IN)?X{length}(CM|MM|IN)", text)
    if not found:
        raise CrawlingError(
            f"SIZE must be like 8x6cm, 85x60mm or 7x5in, not {quoted(text.lower())}"
        )
    width = float(found[1]) / PER_INCH[found[2] or found[4]]
    height = float(found[3]) / PER_INCH[found[4]]
    if not all(
        SHORTEST_SIDE <= round(side * CM_PER_INCH, 6) <= LONGEST_SIDE for side in (width, height)
    ):
        raise CrawlingError(f"each side of SIZE must be from {SHORTEST_SIDE} to {LONGEST_SIDE} cm")
    return width, height


def _write_csv(session: Session, graph: Graph, path: Path, table: str) -> None:
    with session.attention.idle():
        data = tables.as_csv(tables.table_of(graph, table))
    others = [name for name in tables.table_names(graph) if name != table]
    if len(shown_curves(graph)) == 1 and "LEGEND" in others:  # it would have nothing to tell
        others.remove("LEGEND")
    note = f" (table {table}; this graph also has {listed(others)})" if others else ""
    write_output(
        session,
        path,
        data,
        is_own=lambda old: is_table(old, _headings(graph)),
        report=lambda: session.console.say(f"Wrote {path}{note}"),
    )


def _headings(graph: Graph) -> list[list[str]]:
    return [list(table) for table in graph.tables.values()]


def _write_workbook(session: Session, graph: Graph, path: Path, table: str) -> None:
    from crawling.graphs.workbook import as_workbook

    main_first = dict.fromkeys([tables.main_table(graph), *tables.table_names(graph)])
    names = [table] if table else list(main_first)
    with session.working("EXPORT") as progress, explained("write", path):
        data = as_workbook({name: tables.table_of(graph, name) for name in names}, progress)
    sheets = f"{'sheets' if names[1:] else 'the sheet'} {listed(names)}"
    write_output(
        session,
        path,
        data,
        is_own=lambda old: is_workbook(old, _headings(graph)),
        report=lambda: session.console.say(f"Wrote {path}, with {sheets}"),
    )


def _write_picture(session: Session, graph: Graph, path: Path, page: Page) -> None:
    from crawling.graphs.figure import font_warning, picture

    with session.attention.idle():  # nothing has been written yet, so Ctrl-C may stop it at once
        data = picture(graph, path.suffix.lower()[1:], page)

    def report() -> None:
        session.console.say(f"Wrote {path}")
        for note in hidden.notes(graph):
            session.console.say(note)
        # An SVG file holds the text itself, and is shown with the fonts of whoever opens it.
        if path.suffix.lower() != ".svg" and (warning := font_warning([graph])):
            session.console.warn(warning)

    write_output(session, path, data, is_own=is_picture, report=report)
