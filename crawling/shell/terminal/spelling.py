"""ASCII spellings, for output whose encoding cannot hold a character."""

import unicodedata
from functools import cache

# One character where that is clear enough, so that tables stay in line.
SPELLINGS = {
    **dict.fromkeys("−–—‐‑─", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
    **dict.fromkeys("│┤├", "|"),
    **dict.fromkeys("┬┴└┘┌┐┼", "+"),
    **dict.fromkeys("·⋅", "*"),
    "×": "x",
    "÷": "/",
    "±": "+/-",
    "≈": "~",
    "≠": "!=",
    "≤": "<=",
    "≥": ">=",
    "→": "->",
    "∞": "INF",
    "√": "sqrt",
    "°": "deg",
    "µ": "u",
    "Δ": "d",
    "∂": "d",
    "∫": "integral",
    "∝": "~",
    "Σ": "sum",
    "λ": "lambda",
    "θ": "theta",
    "γ": "gamma",
    "⁻": "^-",
    "½": "1/2",
}


def can_encode(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def spelled(text: str, encoding: str) -> str:
    """`text`, with a spelling in place of each character that the encoding lacks."""
    if can_encode(text, encoding):
        return text
    return "".join(_spelling(character, encoding) for character in text)


@cache
def _spelling(character: str, encoding: str) -> str:
    if can_encode(character, encoding):
        return character
    if character in SPELLINGS:
        return SPELLINGS[character]
    # This makes 2 of ², three dots of an ellipsis, and e of é.
    parts = unicodedata.normalize("NFKD", character)
    bare = "".join(part for part in parts if not unicodedata.combining(part))
    if bare.isascii():
        return bare
    name = unicodedata.name(character, "")
    if name.startswith("GREEK") and " LETTER " in name:
        letter = name.partition(" LETTER ")[2].split()[0]
        return letter.lower() if character.islower() else letter.capitalize()
    return character.encode("ascii", errors="backslashreplace").decode()
