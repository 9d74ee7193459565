"""An input that takes many values in turn: checking its name, its range and each value."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from crawling.analysis.longrun.ensemble import Case
from crawling.basics.declare import Scalar
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array
from crawling.basics.text import exactly, number, quote, rounded, unquote
from crawling.common.block import Block
from crawling.common.subscripts import Reference, label, reference
from crawling.common.values import takes_words
from crawling.common.variables import ALIASES, DEFAULTS, INPUTS, why_ignored
from crawling.options import TRAJECTORY
from crawling.tasks.axis_labels import axis_label
from crawling.tasks.phase.job import phase_setup
from crawling.tasks.runs.job import checked_setup
from crawling.tasks.values import read_value

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit

Ends = tuple[float | str, float | str]  # numbers or their text, in either order


@dataclass(frozen=True, kw_only=True)
class Varied:
    """One input, and the evenly spaced values that it takes."""

    label: str  # such as SPR or V(1,2)
    low: float
    high: float
    count: int
    whole: bool  # it takes whole numbers only, so there may be fewer values than `count`
    is_column: bool = False  # it is no input, but the heading of a column in the last fit's SLOPE

    @property
    def values(self) -> list[float]:
        grid = np.linspace(self.low, self.high, self.count)
        return np.unique(grid.round() if self.whole else grid).tolist()

    def sample(self, count: int) -> list[float]:
        """At most so many values, from end to end."""
        return replace(self, count=min(count, self.count)).values

    @property
    def as_typed(self) -> str:
        name = quote(self.label) if self.is_column else self.label
        return f"{name} {exactly(self.low)} {exactly(self.high)}"

    @property
    def axis_label(self) -> str:
        return self.label if self.is_column else axis_label(self.label)


def varied_input(command: str, block: Block, name: str, ends: Ends, count: int) -> Varied:
    """The input `name` between two ends, or CrawlingError if it cannot be varied so."""
    ref = reference(unquote(name))
    element = one_element(command, block, ref)
    low, high = sorted(float(read_value(ref.variable, exactly(end))) for end in ends)
    if low == high or math.isinf(high):
        raise CrawlingError(f"{command} needs two different, finite ends")
    return Varied(label=element, low=low, high=high, count=count, whole=ref.variable.range.whole)


def varied_column(
    command: str, fit: "LastFit | None", name: str, ends: Ends, count: int
) -> Varied | None:
    """The column of the fit's SLOPE that is called `name`. None if it has none, or an input is."""
    name = unquote(name)
    column = fit.column_named(name) if fit else None
    if fit and fit.earlier and (held := fit.earlier.column_named(name)):
        raise CrawlingError(
            f"CALIBRATE held the feeding at one value of {quoted(held)}; FIT again to vary it"
        )
    if not fit or not column or ALIASES.get(name.upper(), name.upper()) in INPUTS:
        return None
    if not fit.trending_with(column):
        raise CrawlingError(f"no input of the model has a trend in {quoted(column)}")
    low, high = sorted(number(exactly(end)) for end in ends)
    if low == high or not math.isfinite(high - low):
        raise CrawlingError(f"{command} needs two different, finite ends")
    return Varied(label=column, low=low, high=high, count=count, whole=False, is_column=True)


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
    """The block's inputs with these values, of inputs or of the columns of its fit, in place."""
    changed = Block(inputs=block.inputs.copy())
    for name, value in values.items():
        if block.fit and _is_column(block, name):
            changed.update(_on_trend(block.fit, name, value))
        else:
            changed.set(name, value)
    return changed


def _on_trend(fit: "LastFit", column: str, value: float) -> dict[str, Scalar]:
    """The estimates, at this value of a column, of the inputs that have a trend in it."""
    fitted = Block(inputs=DEFAULTS | fit.at(column, value).contenders[0].inputs)
    return {
        name: estimate
        for name in fit.trending_with(column)
        for estimate in fitted.read(reference(name)).values()
    }


def _along_trend(fit: "LastFit", column: str, values: Array) -> dict[str, Array]:
    estimates = [_on_trend(fit, column, value) for value in values.tolist()]
    return {
        name: np.array([each[name] for each in estimates]) for name in fit.trending_with(column)
    }


def _is_column(block: Block, name: str) -> bool:
    return bool(block.fit and name in block.fit.columns and name not in INPUTS)


def case_at(block: Block, values: Mapping[str, float], *, whole_box: bool = False) -> Case:
    """The case with these values in place. A refusal says at which values.

    With `whole_box`, the model must also take every density of the box.
    """
    try:
        changed = block_at(block, values)
        if whole_box:
            phase_setup(changed)
        trends = {
            name: partial(_along_trend, block.fit, name)
            for name in values
            if block.fit and _is_column(block, name)
        }
        return replace(case_of(changed), trends=trends)
    except CrawlingError as error:
        where = ", ".join(f"{name} = {rounded(value)}" for name, value in values.items())
        raise CrawlingError(f"at {where}: {error}") from None
