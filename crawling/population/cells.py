"""Many cells followed at once, each with its own values of some inputs.

Such an input's field holds an array as long as the State's. The arithmetic is the same, so a cell
goes the way that it would alone.
"""

from collections.abc import Mapping
from dataclasses import replace

from crawling.basics.declare import Variable, declared_in
from crawling.basics.numerics import Array, Indices, Mask
from crawling.population.parameters import System
from crawling.responses.response import cell_values, some_values

# The fields of a System that hold inputs
RECORDS = (
    "parameters",
    "competition",
    "reproduction",
    "interference",
    "breeding",
    "noise",
    "treatments",
)
STRUCTURAL = ("STEP", "DISC", "REPRO")  # they choose what is computed, and not only its numbers


def may_vary(system: System, name: str) -> bool:
    """Whether each cell may have its own value of this input."""
    record, variable = _find(system, name)
    if variable is None or name in STRUCTURAL:
        return False
    if not isinstance(variable.default, float) or variable.range.whole:
        return False
    return record != "parameters" or system.model.takes_arrays


def changes_season(system: System, name: str) -> bool:
    """Whether this input bears on ADCOM or CHCOM."""
    record, _ = _find(system, name)
    return record in ("parameters", "competition", "interference")


def with_cells(system: System, values: Mapping[str, Array]) -> System:
    """The system with these values, one for each cell, of inputs that `may_vary`."""
    for name, own in values.items():
        assert may_vary(system, name), name
        record, _ = _find(system, name)
        changed = replace(getattr(system, record), **{name: own})
        system = replace(system, **{record: changed})
    return system


def cell_count(system: System) -> int:
    """How many cells have values of their own; 1 if all are alike."""
    own = (values for record in RECORDS for values in cell_values(getattr(system, record)).values())
    return max(map(len, own), default=1)


def some_cells(system: System, cells: Indices | Mask | int) -> System:
    """The system of some of the cells, or of one."""
    records = {record: some_values(getattr(system, record), cells) for record in RECORDS}
    return replace(system, **records)


def _find(system: System, name: str) -> tuple[str, Variable | None]:
    """The record that holds an input, and its declaration; ("", None) if the system has neither."""
    for record in RECORDS:
        for variable in declared_in(getattr(system, record)):
            if variable.name == name:
                return record, variable
    return "", None
