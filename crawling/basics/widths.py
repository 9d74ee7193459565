"""Text as a terminal sets it: a Chinese character takes two columns, and an accent none."""

import re


def width_of(text: str) -> int:
    """The columns that a line of printable text takes."""
    if text.isascii():
        return len(text)
    from wcwidth import wcswidth

    width = wcswidth(text)
    return len(text) if width < 0 else width


def padding(text: str, width: int) -> str:
    """The spaces that bring `text` up to that width."""
    return " " * (width - width_of(text))


def clipped(text: str, width: int) -> str:
    """As much of the beginning as fits."""
    text = text[: max(2 * width, 0)]
    while text and width_of(text) > width:
        text = text[:-1]
    return text


def wrapped(text: str, width: int) -> list[str]:
    """Lines that break only at spaces, so that a name or a number stays whole."""
    lines = [""]
    for gap, word in re.findall(r"( *)([^ ]+)", text):
        if lines[-1] and width_of(lines[-1] + gap + word) > width:
            lines.append(word)
        else:
            lines[-1] += gap + word
    return lines
