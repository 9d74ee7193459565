"""PER: what a density is counted in.

Nothing is converted. The program's own text is written for m², and gets PER's word when it is
shown.
"""

import re
from collections.abc import Mapping
from typing import Any

from crawling.basics.errors import CrawlingError, quoted
from crawling.responses import MODELS

SQUARE_METRE = "m²"
LONGEST_WORD = 20

_OUR_UNIT = re.compile(rf"(?<![^\W\d]){SQUARE_METRE}")  # and not the end of cm² or km²


def read_per(text: str) -> str:
    """The word as it was typed, with m2 and m^2 spelled m²."""
    word = re.sub(r"(?<=m)\^?([23])$", lambda power: "²³"[int(power[1]) - 2], text.strip())
    if not re.fullmatch(rf"[^\W_][\w .-]{{0,{LONGEST_WORD - 1}}}", word) or word.isdigit():
        raise CrawlingError(f"PER takes a word such as L, mL, leaf or plant, not {quoted(text)}")
    if word.lower() == SQUARE_METRE:
        return SQUARE_METRE
    # Text may be reworded twice, so a word such as "100 m²" must not hold the unit it replaces.
    return _OUR_UNIT.sub("m2", word)


def per_of(inputs: Mapping[str, Any]) -> str:
    """What these inputs count a density in. An input that is not listed has its default."""
    model = MODELS.get(str(inputs.get("MODEL")))
    if model is None or model.needs_square_metres:
        return SQUARE_METRE
    return str(inputs.get("PER", SQUARE_METRE))


def in_terms_of(per: str, text: str) -> str:
    """A label, a unit or a sentence of ours, with this word for m²."""
    return text if per == SQUARE_METRE else _OUR_UNIT.sub(lambda _: per, text)
