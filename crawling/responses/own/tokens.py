"""A formula cut into numbers, names and signs, each of which knows its place."""

import re
from typing import NamedTuple

from crawling.basics.errors import CrawlingError
from crawling.basics.text import printable

CONTEXT = 30  # characters shown on each side of a mistake

# Other ways to write a sign, as they are pasted from a paper or from HELP
SPELLINGS = {"**": "^", "·": "*", "⋅": "*", "×": "*", "÷": "/", "−": "-", "–": "-"}
SUPERSCRIPTS = {"²": "2", "³": "3"}

_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[EeDd][+-]?[0-9]+)?)"
    r"|(?P<name>[A-Za-z_][A-Za-z0-9_]*)"
    r"|(?P<sign>\*\*|\S)"
)


class Token(NamedTuple):
    kind: str  # number, name, sign or end
    word: str  # in capitals, and in its usual spelling
    start: int  # its place in the formula
    end: int


def tokens_of(text: str) -> list[Token]:
    """The tokens in order, and then one that marks the end."""
    tokens = []
    for found in _TOKEN.finditer(text):
        written = found[0]
        if written in SUPERSCRIPTS:
            tokens.append(Token("sign", "^", *found.span()))
            tokens.append(Token("number", SUPERSCRIPTS[written], *found.span()))
        else:
            word = SPELLINGS.get(written, written.upper())
            tokens.append(Token(str(found.lastgroup), word, *found.span()))
    return [*tokens, Token("end", "", len(text), len(text))]


def mistake(subject: str, text: str, token: Token, what: str) -> CrawlingError:
    """One line that says what is wrong, and shows the formula with the place marked >>so<<."""
    before, marked, after = text[: token.start], text[token.start : token.end], text[token.end :]
    if len(before) > CONTEXT:
        before = "..." + before[-CONTEXT:]
    marked, after = (part[:CONTEXT] + "..." if part[CONTEXT:] else part for part in (marked, after))
    place = "at its end" if token.kind == "end" else f"at character {token.start + 1}"
    return CrawlingError(printable(f"{subject}, {place} in {before}>>{marked}<<{after}: {what}"))
