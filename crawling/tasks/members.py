"""One system for many members, each with its own values of some inputs."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from crawling.basics.numerics import Array, Indices
from crawling.basics.progress import checkpoint
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.common.variables import INPUTS
from crawling.population.cells import may_vary, with_cells
from crawling.population.parameters import System
from crawling.responses.variants import Variant, variants_of


def system_with(block: Block, system: System, values: Mapping[str, Array]) -> System:
    """The block's `system`, with these values. A model that takes no arrays is tabulated."""
    model_inputs = {each.name for each in block.model.inputs}
    feeding = {label: each for label, each in values.items() if name_in(label) in model_inputs}
    by_cell = {label: each for label, each in values.items() if may_vary(system, label)}
    system = with_cells(system, by_cell)
    if feeding.keys() <= by_cell.keys():
        return system
    records, numbers = distinct_records(block, feeding)
    for record in records:
        system.model.check(record)
    return replace(system, model=variants_of(system.model, records), parameters=Variant(numbers))


def distinct_records(block: Block, feeding: Mapping[str, Array]) -> tuple[list[Any], Indices]:
    """The model's distinct records of parameters, and which of them each member has."""
    rows, numbers = np.unique(np.column_stack([*feeding.values()]), axis=0, return_inverse=True)
    own, records = Block(inputs=block.inputs.copy()), []
    # Only an element of an array needs SET's slow way to its place.
    put = own.inputs.update if feeding.keys() <= INPUTS.keys() else own.update
    for row in rows.tolist():
        checkpoint()
        put(dict(zip(feeding, row, strict=True)))
        records.append(own.model.record(own.inputs))
    return records, numbers.ravel()
