"""Arithmetic on the variables of the common block, as in SET P = P/2."""

import math

from crawling.basics.declare import Variable
from crawling.basics.errors import CrawlingError, quoted
from crawling.common.block import Block
from crawling.common.subscripts import reference
from crawling.common.variables import ALIASES, VARIABLES, variable_named
from crawling.responses.own.formula import Vocabulary, parse

ROUNDING = 1e-12  # a result this near a whole number, as a share of it, is that number


def worked_out(block: Block, variable: Variable, text: str) -> float:
    """The value of `text`, which is meant for this variable."""
    names = (*VARIABLES, *ALIASES)
    vocabulary = Vocabulary(
        subject=variable.name,
        names=names,
        arrays=tuple(name for name in names if variable_named(name).shape),
        unknown="no variable has this name",
    )
    formula = parse(text, vocabulary)
    used = {step: _number(block, step) for step in formula.steps if isinstance(step, str)}
    value = float(formula.value(used))
    if math.isnan(value) or (math.isinf(value) and math.inf not in used.values()):
        raise CrawlingError(f"{variable.name}: {quoted(text)} has no finite value")
    if variable.range.whole and math.isfinite(value):
        return round(value) if math.isclose(value, round(value), rel_tol=ROUNDING) else value
    return value


def _number(block: Block, label: str) -> float:
    ref = reference(label)
    if not block.is_known(ref.variable):
        raise CrawlingError(f"{ref.variable.name} has not been computed")
    values = list(block.read(ref).values())
    if len(values) != 1:
        raise CrawlingError(f"{label} is an array; give one element of it, with its subscript")
    if isinstance(values[0], str):
        raise CrawlingError(f"{label} is a word, not a number")
    return values[0]
