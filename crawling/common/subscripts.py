"""References to variables: NAME, NAME(I), NAME(ALL) and NAME(I...J), with up to four subscripts."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from crawling.basics.declare import Variable
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import plain
from crawling.common.variables import variable_named

MOST_SUBSCRIPTS = 4

Subscript = range | None  # None is ALL
Element = tuple[int, ...]  # subscripts from 1; empty for a scalar


class Reference(NamedTuple):
    variable: Variable
    subscripts: tuple[Subscript, ...]  # one for each dimension


def split_references(text: str) -> list[str]:
    """The names in a list that has commas or spaces between them."""
    return re.findall(r"[^\s,(]+(?:\s*\([^)]*\)?)?|\([^)]*\)?", text)


def span(text: str) -> range | None:
    """I or I...J, or None if it is neither."""
    found = re.fullmatch(r"([0-9]{1,9})(?:\s*\.\.\.\s*([0-9]{1,9}))?", plain(text).strip())
    if found and found[2] and int(found[2]) < int(found[1]):
        raise CrawlingError(f"the range {found[0]} runs backwards")
    return range(int(found[1]), int(found[2] or found[1]) + 1) if found else None


def reference(text: str) -> Reference:
    found = re.fullmatch(r"(\w+)\s*(?:\(([^()]*)\))?", plain(text).strip())
    if not found:
        raise CrawlingError(f"{quoted(text)} is not a name such as AD, V(1,2) or XPT(1...5)")
    variable = variable_named(found[1])
    rank = len(variable.shape)
    if found[2] is None or (rank and found[2].strip().upper() == "ALL"):
        return Reference(variable, (None,) * rank)
    if not rank:
        raise CrawlingError(f"{variable.name} is not an array, so it takes no subscript")
    parts = found[2].split(",")
    if len(parts) > MOST_SUBSCRIPTS or len(parts) != rank:
        wanted = "one subscript" if rank == 1 else f"{rank} subscripts"
        raise CrawlingError(f"{variable.name} takes {wanted}, not {len(parts)}")
    return Reference(variable, tuple(_subscript(variable, part.strip()) for part in parts))


def _subscript(variable: Variable, text: str) -> Subscript:
    if text.upper() == "ALL":
        return None
    found = span(text)
    if found is None or found.start < 1:
        raise CrawlingError(
            f"bad subscript {quoted(text)} for {variable.name}: use I, I...J or ALL, from 1 up"
        )
    return found


def elements(ref: Reference, shape: Sequence[int], all_means: Sequence[int]) -> list[Element]:
    """The elements referred to, with the last subscript running fastest."""
    for subscript, size in zip(ref.subscripts, shape, strict=True):
        if subscript and subscript[-1] > size:
            holds = f"which runs from 1 to {size}" if size else "which holds no values now"
            raise CrawlingError(
                f"subscript {subscript[-1]} is outside {ref.variable.name}, {holds}"
            )
    pairs = zip(ref.subscripts, all_means, strict=True)
    return list(product(*(subscript or range(1, size + 1) for subscript, size in pairs)))


def position(element: Element, shape: Sequence[int]) -> int:
    """Where an element lies in the flat form of its array."""
    flat = 0
    for subscript, size in zip(element, shape, strict=True):
        flat = flat * size + subscript - 1
    return flat


def label(variable: Variable, element: Element) -> str:
    return f"{variable.name}({','.join(map(str, element))})" if element else variable.name
