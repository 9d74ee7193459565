"""What BOUNDS= says: K3>=0, Q<=1 or 0<=Q<=1, with commas between several."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.text import number
from crawling.tasks.values import between_commas

_SIGN = re.compile(r"(<=|>=|<|>|≤|≥)")
_LESS = ("<=", "<", "≤")  # an estimate may lie on its bound, so < means the same as <=


@dataclass(frozen=True, kw_only=True)
class Bound:
    name: str  # as it was typed
    low: float = -math.inf
    high: float = math.inf


def bounds_in(texts: Sequence[str]) -> list[Bound]:
    return [_bound(part) for text in texts for part in between_commas(text)]


def _bound(text: str) -> Bound:
    pieces = [piece.strip() for piece in _SIGN.split(text)]
    terms, signs = pieces[::2], pieces[1::2]
    directions = {sign in _LESS for sign in signs}
    if directions == {False}:
        terms.reverse()  # so that they rise
    if len(directions) == 1:
        match [_number_or_name(term) for term in terms]:
            case [float(low), str(name)] if name:
                return Bound(name=name, low=low)
            case [str(name), float(high)] if name:
                return Bound(name=name, high=high)
            case [float(low), str(name), float(high)] if name:
                return Bound(name=name, low=low, high=high)
    raise CrawlingError(f'BOUNDS is written "K3>=0" or "0<=Q<=1", not {quoted(text.strip())}')


def _number_or_name(term: str) -> float | str:
    try:
        return float(number(term))
    except CrawlingError:
        return term
