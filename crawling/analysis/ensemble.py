"""The long run of many systems that differ in one or two inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from crawling.analysis.attractor import Attractor, attractors
from crawling.analysis.space import Space
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, part_of
from crawling.population.cells import may_vary, with_cells
from crawling.population.generation import State
from crawling.population.parameters import System

NGENS = 4  # a budget is at least this many times NGEN, so that the user can raise it


@dataclass(frozen=True, kw_only=True)
class Case:
    """The system at one choice of the inputs, and where its populations start."""

    system: System
    space: Space
    tano: float
    p: float

    def budget(self, least: int) -> int:
        return max(least, NGENS * self.space.NGEN)

    def shares(self, name: str) -> bool:
        """Whether systems that differ in this input can be followed together, on one table."""
        return name in ("TANO", "P") or may_vary(self.system, name)


CaseAt = Callable[[Mapping[str, float]], Case]  # from values under labels such as SPR and V(1,2)


def long_runs(
    case_at: CaseAt, values: Mapping[str, Array], *, budget: int, sample: int, progress: Progress
) -> list[Attractor]:
    """The attractor of each cell. `values` has, under each input's label, one for every cell."""
    first = case_at({name: float(cells[0]) for name, cells in values.items()})
    shared = [name for name in values if first.shares(name)]
    apart = [name for name in values if name not in shared]
    count = len(next(iter(values.values())))
    groups: dict[tuple[float, ...], list[int]] = {}
    for cell in range(count):
        groups.setdefault(tuple(values[name][cell] for name in apart), []).append(cell)

    found: dict[int, Attractor] = {}
    for cells in groups.values():
        case = case_at({name: float(each[cells[0]]) for name, each in values.items()})
        own = {name: values[name][cells] for name in shared}
        starts = State(
            TANO=own.pop("TANO", np.full(len(cells), case.tano)),
            P=own.pop("P", np.full(len(cells), case.p)),
            DICHL=np.zeros(len(cells)),
        )
        stage = part_of(progress, len(found) / count, (len(found) + len(cells)) / count)
        system = with_cells(case.system, own)
        ends = attractors(system, starts, budget=case.budget(budget), sample=sample, progress=stage)
        found.update(zip(cells, ends, strict=True))
    return [found[cell] for cell in range(count)]
