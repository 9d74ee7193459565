"""UNCERTAIN: which inputs may have a range, and which ranges they may have."""

import math

from crawling.basics.declare import Uncertainty, Variable
from crawling.basics.errors import CrawlingError
from crawling.basics.text import exactly
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.common.subscripts import label, reference
from crawling.common.values import is_switch, takes_words
from crawling.common.variables import INPUTS, OWNERS, why_ignored
from crawling.population.cells import may_vary
from crawling.tasks.illustrative import STARTING
from crawling.tasks.values import read_value


def uncertain_label(block: Block, name: str) -> str:
    """The label of the one number that `name` refers to, if that may be uncertain."""
    ref = reference(name)
    variable = ref.variable
    if variable.is_result:
        raise CrawlingError(f"{variable.name} is a result, and UNCERTAIN takes an input")
    if takes_words(variable) or is_switch(variable) or variable.range.whole:
        raise CrawlingError(f"{variable.name} is a choice or a count, so it cannot have a range")
    if not bears_on_histories(block, variable):
        raise CrawlingError(
            f"UNCERTAIN takes a property of the prey or the predator, and {variable.name} is none"
        )
    elements = list(block.read(ref))
    if len(elements) != 1:
        example = label(variable, (elements or [(1,) * len(variable.shape)])[-1])
        raise CrawlingError(f"UNCERTAIN takes one element of an array, such as {example}")
    if variable.follows and elements == [(1,)]:
        raise CrawlingError(f"{variable.name}(1) always follows {variable.follows}")
    return label(variable, elements[0])


def bears_on_histories(block: Block, variable: Variable) -> bool:
    name = variable.name
    return name in OWNERS or name in STARTING or may_vary(block.setup().system, name)


def declare(block: Block, name: str, ends: tuple[float | str, float | str], log: bool) -> str:
    """Give an input a range, whose ends are numbers or their text. Its label comes back."""
    element = uncertain_label(block, name)
    variable = INPUTS[name_in(element)]
    low, high = sorted(float(read_value(variable, exactly(end))) for end in ends)
    if low == high or math.isinf(high):
        raise CrawlingError("UNCERTAIN needs two different, finite ends")
    if low < variable.range.low or high > variable.range.high:  # one is a code, such as −1
        raise CrawlingError(f"{element} cannot take every value from {low:g} to {high:g}")
    if log and low <= 0:
        raise CrawlingError("a range on a LOG scale must lie above 0")
    block.uncertain[element] = Uncertainty(low=low, high=high, log=log)
    return element


def drop(block: Block, name: str) -> str:
    """Take an input's range away. Its label comes back."""
    element = uncertain_label(block, name)
    if element not in block.uncertain:
        raise CrawlingError(f"{element} has no range; UNCERTAIN lists those that have")
    del block.uncertain[element]
    return element


def why_idle(block: Block, element: str) -> str:
    """Why an input's range has no effect on this block; empty if it has one."""
    variable = INPUTS[name_in(element)]
    if why := why_ignored(variable, block.inputs):
        return why
    if variable.shape:
        in_use = block.read(reference(variable.name))
        if element not in (label(variable, each) for each in in_use):
            return f"{element} lies outside the part of {variable.name} that is in use"
    return ""
