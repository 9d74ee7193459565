"""Text in a figure: a font that has its characters, its width, and where its lines break."""

from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib import font_manager
from matplotlib.font_manager import FontProperties, get_font

from crawling.basics.text import printable
from crawling.graphs import markup
from crawling.graphs.page import INK

MOST_CHARACTERS = 1000  # of one text: more than its lines could hold
WIDE = 1.0  # the width, in units of the font's size, allowed for a character of another font


@dataclass(frozen=True, kw_only=True)
class Lettering:
    """The fonts for one figure."""

    families: list[str]  # the usual one, and then any that have what it lacks
    missing: str  # characters that no installed font has
    is_truetype: bool  # all of them are

    def options(self, text: str, size: float) -> dict[str, Any]:
        """The properties of a matplotlib Text. A dollar sign in the user's text stays one."""
        marked = markup.has_markup(text) and not _lacking(text)  # mathtext has only the one font
        lines = map(markup.as_mathtext if marked else markup.as_plain, text.split("\n"))
        return {
            "text": "\n".join(lines),
            "parse_math": marked,
            "usetex": False,
            "color": INK,
            "fontfamily": self.families,
            "math_fontfamily": "dejavusans",
            "fontsize": size,
        }


def lettering_for(texts: list[str]) -> Lettering:
    families, paths = list(mpl.rcParams["font.family"]), [_usual_font()]
    lacking = _lacking("".join(printable(text[:MOST_CHARACTERS]) for text in texts))
    for family, path in _installed_fonts().items() if lacking else ():
        with suppress(OSError, RuntimeError):  # a font that has gone, or that FreeType cannot read
            font = get_font(path)
            if found := {char for char in lacking if font.get_char_index(ord(char))}:
                families.append(family)
                paths.append(path)
                lacking -= found
        if not lacking:
            break
    return Lettering(
        families=families,
        missing="".join(sorted(lacking)),
        is_truetype=all(map(_is_truetype, paths)),
    )


@cache
def _is_truetype(path: str) -> bool:
    """The others, such as Noto's for Chinese, have PostScript outlines, and are tagged OTTO."""
    with Path(path).open("rb") as file:
        header = file.read(16)
        if header.startswith(b"ttcf"):  # a collection, which says where its first font begins
            file.seek(int.from_bytes(header[12:]))
            header = file.read(4)
    return not header.startswith(b"OTTO")


def _usual_font() -> str:
    return font_manager.findfont(FontProperties())


def _lacking(text: str) -> set[str]:
    font = get_font(_usual_font())
    return {char for char in set(text) - {"\n"} if not font.get_char_index(ord(char))}


@cache
def _installed_fonts() -> dict[str, str]:
    """The file of each family's plain face, with the sans-serif ones first."""
    manager = font_manager.fontManager
    # matplotlib lists the fonts once, and does not notice one that is installed later.
    for path in set(font_manager.findSystemFonts()) - {entry.fname for entry in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    plain_faces = [
        entry
        for entry in manager.ttflist
        if entry.style == "normal"
        and entry.weight in (400, "normal")
        and not entry.name.replace(" ", "").lstrip(".").startswith("LastResort")  # only boxes
    ]
    plain_faces.sort(key=lambda entry: ("Sans" not in entry.name, entry.name))
    return {entry.name: entry.fname for entry in plain_faces}


@lru_cache(maxsize=4096)
def _advance(path: str, char: str) -> float:
    font = get_font(path)
    if not font.get_char_index(ord(char)):
        return WIDE
    font.set_size(100, 72)
    return font.load_char(ord(char)).linearHoriAdvance / 65536 / 100


def width_of(text: str) -> float:
    """The width of the longest line, in units of the font's size."""
    path = _usual_font()
    lines = markup.as_plain(text).split("\n")
    return max(sum(_advance(path, char) for char in line) for line in lines)


def wrapped(text: str, width: float, most_lines: int) -> str:
    """The text in lines no wider than `width`, which is in units of the font's size."""
    lines: list[str] = []
    for paragraph in text[:MOST_CHARACTERS].splitlines():
        words = _with_brackets_whole(markup.words_of(printable(paragraph)), width)
        line, *rest = (piece for word in words for piece in _pieces(word, width))
        for word in rest:
            if width_of(f"{line} {word}") > width:
                lines.append(line)
                line = word
            else:
                line += f" {word}"
        lines.append(line)
    if len(lines) > most_lines:
        return "\n".join(lines[:most_lines]) + "…"
    return "\n".join(lines)


def _with_brackets_whole(words: list[str], width: float) -> list[str]:
    """A unit such as (per m²) is one word, if it fits a line."""
    joined: list[str] = []
    for word in words:
        is_open = joined and joined[-1].startswith("(") and ")" not in joined[-1]
        if is_open and width_of(f"{joined[-1]} {word}") <= width:
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _pieces(word: str, width: float) -> list[str]:
    """A word that is too long for a line, such as a sentence of Chinese, is cut."""
    if width_of(word) <= width or markup.has_markup(word):
        return [word]
    pieces = [""]
    for char in word:
        if pieces[-1] and width_of(pieces[-1] + char) > width:
            pieces.append("")
        pieces[-1] += char
    return pieces
