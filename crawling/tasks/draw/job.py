"""The rows of the model's arrays that DRAW shows."""

from dataclasses import dataclass
from functools import partial

from crawling import options
from crawling.basics.errors import CrawlingError
from crawling.basics.text import rounded
from crawling.common.block import Block
from crawling.common.subscripts import Reference
from crawling.common.variables import POINT_RESULTS, why_ignored


@dataclass(frozen=True, kw_only=True)
class Row:
    """The values along one subscript of an array."""

    name: str  # such as TSTOP or V(1,ALL)
    subscripts: list[int]
    values: list[float]


def with_fresh_results(block: Block) -> Block:
    """A copy of the block whose results are the model's at the current TANO."""
    fresh = block.copy()
    system, tano = fresh.setup().system, fresh.inputs["TANO"]
    options.check_system(system, tano)
    fresh.last_point = partial(options.results_at, system, tano, block.inputs["P"], in_season=False)
    return fresh


def row_of(block: Block, ref: Reference) -> Row:
    variable = ref.variable
    if not variable.shape or (variable.is_result and variable.name not in POINT_RESULTS):
        raise CrawlingError(f"DRAW takes an array of the model, such as TSTOP, not {variable.name}")
    if why := why_ignored(variable, block.inputs):
        raise CrawlingError(why)
    elements = block.read(ref)
    if not elements:
        raise CrawlingError(f"{variable.name} is empty at TANO = {rounded(block.inputs['TANO'])}")

    dimensions = list(zip(*elements, strict=True))  # for each, the subscripts of all the elements
    varying = [subscripts for subscripts in dimensions if len(set(subscripts)) > 1]
    if len(varying) > 1:
        raise CrawlingError(f"DRAW takes one row or column, such as {variable.name}(1,ALL)")
    name = variable.name
    if len(dimensions) > 1:
        places = (
            "ALL" if subscripts in varying else str(subscripts[0]) for subscripts in dimensions
        )
        name += f"({','.join(places)})"
    return Row(
        name=name,
        subscripts=list(varying[0] if varying else dimensions[-1]),
        values=[float(value) for value in elements.values()],
    )
