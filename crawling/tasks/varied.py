"""An input that takes many values in turn: checking its name, its range and each value."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crawling.analysis.longrun.ensemble import Case
from crawling.basics.errors import CrawlingError
from crawling.basics.text import exactly, rounded
from crawling.common.block import Block
from crawling.common.subscripts import Reference, label, reference
from crawling.common.values import takes_words
from crawling.common.variables import why_ignored
from crawling.options import TRAJECTORY
from crawling.tasks.phase.job import phase_setup
from crawling.tasks.runs.job import checked_setup
from crawling.tasks.values import read_value

Ends = tuple[float | str, float | str]  # numbers or their text, in either order


@dataclass(frozen=True, kw_only=True)
class Varied:
    """One input, and the evenly spaced values that it takes."""

    label: str  # such as SPR or V(1,2)
    low: float
    high: float
    count: int
    whole: bool  # it takes whole numbers only, so there may be fewer values than `count`

    @property
    def values(self) -> list[float]:
        grid = np.linspace(self.low, self.high, self.count)
        return np.unique(grid.round() if self.whole else grid).tolist()

    def sample(self, count: int) -> list[float]:
        """At most so many values, from end to end."""
        return replace(self, count=min(count, self.count)).values

    @property
    def as_typed(self) -> str:
        return f"{self.label} {exactly(self.low)} {exactly(self.high)}"


def varied_input(command: str, block: Block, name: str, ends: Ends, count: int) -> Varied:
    """The input `name` between two ends, or CrawlingError if it cannot be varied so."""
    ref = reference(name)
    element = one_element(command, block, ref)
    low, high = sorted(float(read_value(ref.variable, exactly(end))) for end in ends)
    if low == high or math.isinf(high):
        raise CrawlingError(f"{command} needs two different, finite ends")
    return Varied(label=element, low=low, high=high, count=count, whole=ref.variable.range.whole)


def one_element(command: str, block: Block, ref: Reference) -> str:
    """The label of what `ref` names, if that is one number that the model uses."""
    variable = ref.variable
    if variable.is_result or takes_words(variable):
        raise CrawlingError(f"{command} needs a numeric input, and {variable.name} is not one")
    if why := why_ignored(variable, block.inputs):
        raise CrawlingError(why)
    element, *others = block.read(ref)
    if others:
        raise CrawlingError(
            f"{command} takes one element of an array, such as {label(variable, element)}"
        )
    if variable.follows and element == (1,):
        raise CrawlingError(f"{variable.name}(1) always follows {variable.follows}")
    return label(variable, element)


def case_of(block: Block) -> Case:
    """The block's system and start, checked as for RUN 5."""
    setup = checked_setup(TRAJECTORY, block)
    start = setup.populations
    return Case(dynamics=setup.dynamics, space=setup.space, tano=start.TANO, p=start.P)


def block_at(block: Block, values: Mapping[str, float]) -> Block:
    """The block's inputs, with these values in place."""
    changed = Block(inputs=block.inputs.copy())
    changed.update(values)
    return changed


def case_at(block: Block, values: Mapping[str, float], *, whole_box: bool = False) -> Case:
    """The case with these values in place. A refusal says at which values.

    With `whole_box`, the model must also take every density of the box.
    """
    try:
        changed = block_at(block, values)
        if whole_box:
            phase_setup(changed)
        return case_of(changed)
    except CrawlingError as error:
        where = ", ".join(f"{name} = {rounded(value)}" for name, value in values.items())
        raise CrawlingError(f"at {where}: {error}") from None
