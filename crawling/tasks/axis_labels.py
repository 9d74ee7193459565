"""The label of an axis, from the declarations of the variables on it."""

import re

from crawling.basics.declare import Variable
from crawling.basics.text import listed
from crawling.common.listing import name_in
from crawling.common.variables import variable_named

LONGEST_MEANING = 50  # characters; a longer one is a sentence of help, and makes a poor label


def axis_label(*labels: str) -> str:
    """The meaning, name and unit of each kind of quantity among these, such as SPR or Y(1)."""
    kinds: dict[tuple[str, str], list[str]] = {}
    for label in labels:
        variable = variable_named(name_in(label))
        kinds.setdefault((_meaning(variable), _unit(variable)), []).append(label)
    parts = []
    for (meaning, unit), members in kinds.items():
        if len(labels) > 1:  # the legend tells the elements of an array apart
            members = list(dict.fromkeys(map(name_in, members)))
        part = f"{meaning}, {listed(members)}" if meaning else listed(members)
        parts.append(f"{part} ({unit})" if unit else part)
    text = "; ".join(parts)
    return text if text.startswith("ln") else text[0].upper() + text[1:]


def index_label(*labels: str) -> str:
    """What the subscript along these rows of arrays counts, if they agree on that."""
    counted = set()
    for label in labels:
        runs_along_the_last = "(" not in label or label.endswith("ALL)")
        counted.add(variable_named(name_in(label)).index if runs_along_the_last else "")
    return counted.pop() if len(counted) == 1 and all(counted) else "Subscript"


def _meaning(variable: Variable) -> str:
    """A few words, or none if its meaning speaks of other variables or of a subscript."""
    if variable.label:
        return variable.label
    meaning = variable.meaning.partition(";")[0]
    if len(meaning) > LONGEST_MEANING or re.search(r"\b([A-Z]{1,6}[0-9]?|[ijk])\b", meaning):
        return ""
    return meaning


def _unit(variable: Variable) -> str:
    unit = variable.unit
    return f"per {unit[1:]}" if unit.startswith("/") else unit
