r"""Italics and subscripts in a title or label: \i{Daphnia magna}, N\sub{0} and m\sup{-2}.

Everything else is text, and is shown as it was typed.
"""

import re

_MARKED = re.compile(r"\\(i|sub|sup)\{([^{}\\$]+)\}")
_SMALL = "0123456789+-=()"
_UNICODE = {
    "i": {},
    "sub": str.maketrans(_SMALL, "₀₁₂₃₄₅₆₇₈₉₊₋₌₍₎"),
    "sup": str.maketrans(_SMALL, "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾"),
}


def has_markup(text: str) -> bool:
    return bool(_MARKED.search(text))


def superscript(text: str) -> str:
    return text.translate(_UNICODE["sup"])


def as_plain(text: str) -> str:
    """The nearest that a terminal or a table can come."""

    def plain(found: re.Match[str]) -> str:
        kind, inside = found.groups()
        if kind == "i" or set(inside) <= set(_SMALL):
            return inside.translate(_UNICODE[kind])
        return f"_{inside}" if kind == "sub" else f"^{inside}"

    return _MARKED.sub(plain, text)


def words_of(text: str) -> list[str]:
    """Words that each carry their own markup, so that a line may break between any two."""

    def word_by_word(found: re.Match[str]) -> str:
        kind, inside = found.groups()
        return " ".join(f"\\{kind}{{{word}}}" if word else "" for word in inside.split(" "))

    return _MARKED.sub(word_by_word, text).split(" ")


def as_mathtext(line: str) -> str:
    """One line for matplotlib, in which only the marked parts are mathematics."""
    first, *rest = _MARKED.split(line)
    pieces = [_literal(first)]
    for kind, inside, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        if kind == "i":  # mathtext would space out punctuation, so that stays text
            pieces.append(re.sub(r"[^\W_]+", r"$\\mathit{\g<0>}$", inside))
        else:
            sign = "_" if kind == "sub" else "^"
            pieces.append(f"${sign}{{\\text{{{inside.replace('-', '−')}}}}}$")
        pieces.append(_literal(after))
    return "".join(pieces)


def _literal(text: str) -> str:
    return re.sub(r"[\\$]", lambda found: r"\$" if found[0] == "$" else r"$\backslash$", text)
