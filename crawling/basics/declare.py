"""How a variable is declared: once, on the field of the record that uses it.

SET, DISPLAY, HELP, completion, the archive and the manual's reference all read these declarations.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cache
from typing import Any

from crawling.basics.text import exactly

Scalar = float | int | str
Value = Scalar | tuple[float, ...]  # an array is flat, with the last subscript running fastest
Results = dict[str, Value]

# Products of several values within these bounds still fit in a float.
SMALLEST = 1e-30
LARGEST = 1e30
DENSITY_LIMIT = 1e15  # per m²; a population past it counts as growing without bound


@dataclass(frozen=True)
class Range:
    """The numbers that a variable accepts."""

    low: float = 0
    high: float = LARGEST
    whole: bool = False
    also: tuple[float, ...] = ()  # single values allowed outside low to high

    def __contains__(self, number: float) -> bool:
        return self.low <= number <= self.high or number in self.also

    def __str__(self) -> str:
        extras = "".join(f", or {number:.10g}".replace("inf", "INF") for number in self.also)
        kind = "a whole number " if self.whole else ""
        return f"{kind}from {self.low:.10g} to {self.high:.10g}{extras}"


POSITIVE = Range(SMALLEST)
NONNEGATIVE = Range()
POSITIVE_OR_INF = Range(SMALLEST, also=(math.inf,))
SHARE = Range(0, 1)
DENSITY = Range(0, DENSITY_LIMIT)
SWITCH = Range(-1e9, 1e9)  # as in FORTRAN, anything above 0 is on
FLAG = Range(0, 1, whole=True)
ANY = Range(-math.inf, math.inf)


@dataclass(frozen=True, kw_only=True)
class Variable:
    """One name in the common block."""

    name: str
    default: Value
    unit: str
    meaning: str
    range: Range = NONNEGATIVE
    group: str = ""
    choices: tuple[str, ...] = ()
    shape: tuple[int, ...] = ()  # an array's largest subscripts
    extent: tuple[str, ...] = ()  # the variables that say how much of the array is in use
    when: tuple[str, ...] = ()  # used only when the variable when[0] is one of when[1:]
    needs: str = ""  # used only while this switch is above 0
    or_when: tuple[str, ...] = ()  # like `when`, but enough by itself for the variable to be used
    follows: str = ""  # the variable that stands in for this array's first element
    turns_on: bool = False  # above 0 it starts a process, so a model that lacks it says so
    read: Callable[[str], str] | None = None  # checks free text, and returns what is kept of it
    takes: str = ""  # what that text must be, in a few words
    question: str = ""  # how the guided dialog asks for it, where its meaning will not do
    label: str = ""  # a few words for an axis, where its meaning is too long
    index: str = ""  # what an array's last subscript counts, as the label of an axis
    decided_by: str = ""  # set on results alone: the inputs that decide the value

    @property
    def is_result(self) -> bool:
        return bool(self.decided_by)


@dataclass(frozen=True, kw_only=True)
class Uncertainty:
    """The range in which UNCERTAIN says that an input lies."""

    low: float
    high: float
    log: bool = False  # it is uniform in the logarithm

    def command(self, label: str) -> str:
        """The line that declares this range for the input `label`."""
        line = f"UNCERTAIN {label} {exactly(self.low)} {exactly(self.high)}"
        return f"{line} LOG" if self.log else line


def var(default: Value, unit: str, meaning: str, range: Range = NONNEGATIVE, **more: Any) -> Any:
    """Declare a field of a parameter record as an input."""
    declared = Variable(name="", default=default, unit=unit, meaning=meaning, range=range, **more)
    return field(default=default, metadata={"variable": declared})


def choice(meaning: str, *choices: str, **more: Any) -> Any:
    """Declare an input that takes one of some words. The first is the default."""
    return var(choices[0], "", meaning, choices=choices, **more)


def array(
    shape: tuple[int, ...],
    rows: Sequence[Sequence[float]],
    unit: str,
    meaning: str,
    range: Range = NONNEGATIVE,
    **more: Any,
) -> Any:
    """Declare an array input whose first `rows` are given, and whose other elements are 0."""
    return var(padded(shape, rows), unit, meaning, range, shape=shape, **more)


def padded(shape: tuple[int, ...], rows: Sequence[Sequence[float]]) -> tuple[float, ...]:
    """The flat form of an array whose first `rows` are given."""
    flat = [0.0] * math.prod(shape)
    for number, row in enumerate(rows):
        flat[number * shape[-1] : number * shape[-1] + len(row)] = map(float, row)
    return tuple(flat)


def declared_in(record: Any) -> tuple[Variable, ...]:
    """The variables of a parameter record's class."""
    return _declared_in(record if isinstance(record, type) else type(record))


@cache
def _declared_in(record: Any) -> tuple[Variable, ...]:
    found = ((each.name, each.metadata["variable"]) for each in fields(record) if each.metadata)
    return tuple(
        replace(variable, name=name, group=variable.group or record.group)
        for name, variable in found
    )


def record_of(record: Any, values: Mapping[str, Any]) -> Any:
    """The parameter record of this class that these values of the common block make."""
    return record(**{each.name: values[each.name] for each in fields(record)})


ResultRow = tuple[str, str, str] | tuple[str, str, str, dict[str, Any]]


def results(group: str, decided_by: str, *rows: ResultRow) -> tuple[Variable, ...]:
    """Declare results from (name, unit, meaning), and perhaps a dict of further fields.

    A name that ends in () is an array, which is as long as its last value.
    """
    declared = []
    for row in rows:
        name, unit, meaning = row[:3]
        further = row[3] if len(row) == 4 else {}
        is_array = name.endswith("()")
        declared.append(
            Variable(
                name=name.removesuffix("()"),
                default=() if is_array else 0.0,
                unit=unit,
                meaning=meaning,
                range=ANY,
                group=group,
                shape=(0,) if is_array else (),
                decided_by=decided_by,
                **further,
            )
        )
    return tuple(declared)
