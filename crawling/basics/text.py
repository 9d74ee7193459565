"""Words, quotes and numbers, as people type or paste them."""

import json
import math
import re

from crawling.basics.errors import CrawlingError, quoted

# J"..." is a JSON string. It can hold what plain quotes cannot, such as a line break.
QUOTED = r"""J"(?:[^"\\]|\\.)*"|"(?:[^"]|"")*"|'(?:[^']|'')*'|“[^“”]*”|‘[^‘’]*’"""
WORD = rf"(?:{QUOTED})(?!\S)|\S+"

YES_OR_NO = {"YES": 1, "Y": 1, "ON": 1, "TRUE": 1, "NO": 0, "N": 0, "OFF": 0, "FALSE": 0}

_QUOTES_OR_COMMENT = re.compile(rf"(?<![^\s=])(?:{QUOTED})(?!\S)|(\s#)", re.DOTALL)
_TYPOGRAPHIC = str.maketrans(
    {"−": "-", "–": "-", "—": "-", "‐": "-", "‑": "-", "…": "...", "\u200b": None, "\ufeff": None}
)
_INFINITE = ("INF", "+INF", "-INF", "INFINITY")
_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([ED][+-]?[0-9]+)?", re.IGNORECASE)


def plain(text: str) -> str:
    """Undo what a word processor does to minus signs and dots."""
    return text.translate(_TYPOGRAPHIC)


def without_comment(line: str) -> str:
    """The line up to a # that follows a space outside quotes; empty if it is all comment."""
    line = line.strip().strip("\ufeff\u200b").strip()
    if line.startswith(("*", "#")):
        return ""
    for found in _QUOTES_OR_COMMENT.finditer(line):
        if found[1]:
            return line[: found.start()].rstrip()
    return line


def first_word(line: str) -> tuple[str, str]:
    """The first word in capitals, and the rest as it was typed."""
    word, *rest = line.split(maxsplit=1) or [""]
    return word.upper(), "".join(rest)


def unquote(text: str) -> str:
    """What is inside the quotes, if all of `text` is quoted."""
    if not re.fullmatch(QUOTED, text, re.DOTALL):
        return text
    if text[0] != "J":
        return text[1:-1].replace(text[0] * 2, text[0])
    try:
        return json.loads(text[1:], strict=False).encode(errors="replace").decode()
    except ValueError:
        raise CrawlingError(f"{quoted(text)} has a backslash that JSON does not allow") from None


def quote(text: str) -> str:
    """`text` as one word of a script, which `unquote` reads back exactly."""
    if text.isprintable():
        return '"' + text.replace('"', '""') + '"'
    return "J" + json.dumps(text)


def words(text: str) -> list[str]:
    """The words between spaces, where quoted text is one word and loses its quotes."""
    found = re.findall(WORD, text, re.DOTALL)
    for word in found:
        if word[0] in '"“' and not re.fullmatch(QUOTED, word, re.DOTALL):
            raise CrawlingError(f"the quote in {quoted(word)} is not closed")
    return [unquote(word) for word in found]


def printable(text: str) -> str:
    """A user's text on one line, with nothing in it that a terminal would obey."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else " " for letter in text)


def number(text: str) -> float:
    """A number as FORTRAN or Python would write it, or INF."""
    word = plain(text).strip().upper()
    if word in _INFINITE:
        return float(word)
    if not _NUMBER.fullmatch(word):
        if _NUMBER.fullmatch(word.replace(",", ".", 1)):
            decimal = word.replace(",", ".")[:40]
            if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", word):  # it may mark the thousands
                whole = word.replace(",", "")
                raise CrawlingError(f"{quoted(text)} has a comma; write {whole} or {decimal}")
            raise CrawlingError(f"{quoted(text)} has a decimal comma; write {decimal}")
        raise CrawlingError(f"{quoted(text)} is not a number")
    value = float(word.replace("D", "E")) + 0.0  # which turns -0 into 0
    if math.isinf(value):
        raise CrawlingError(f"{quoted(text)} is too large a number")
    return value


def is_number(text: str) -> bool:
    """Whether `text` is written as a number, however large."""
    word = plain(text).strip().upper()
    return word in _INFINITE or bool(_NUMBER.fullmatch(word))


def whole_number(text: str, what: str, low: int, high: int) -> int:
    value = number(text)
    if not (low <= value <= high and value.is_integer()):
        raise CrawlingError(f"{what} must be a whole number from {low} to {high}, not {text[:40]}")
    return int(value)


def exactly(value: float | str) -> str:
    """The shortest text that reads back as this very value."""
    if isinstance(value, str):
        return value
    return repr(float(value)).removesuffix(".0").replace("inf", "INF")


def as_typed(value: float | str) -> str:
    """A value as it stands after the = of a SET. Text that is more than one word is quoted."""
    if isinstance(value, str) and not re.fullmatch(r"\w+(\([0-9,]+\))?", value):
        return quote(value)
    return exactly(value)


def rounded(value: float | str, digits: int = 6) -> str:
    """A number to so many significant digits. A word stays as it is."""
    if isinstance(value, str):
        return value
    return f"{value:.{digits}g}".replace("inf", "INF")


def percent(share: float) -> str:
    """A share to a tenth of a per cent. A little is never rounded to nothing."""
    text = f"{share:.1%}"
    return "under 0.1%" if share > 0 and text == "0.0%" else text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: list[str], joint: str = "and") -> str:
    """a, b and c."""
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {joint} {items[-1]}"
