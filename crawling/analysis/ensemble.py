"""The long run of many systems that differ in one or two inputs."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeVar

import numpy as np

from crawling.analysis.attractor import Attractor, as_followed, attractors
from crawling.analysis.endings import states_after
from crawling.analysis.orbits import PREDATORS, PREY, RESTING
from crawling.analysis.space import Space
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, part_of
from crawling.population.cells import may_vary, with_cells
from crawling.population.generation import Fate, State, fate, season_of
from crawling.population.parameters import System

NGENS = 4  # a budget is at least this many times NGEN, so that the user can raise it
STILL = 1e-8  # populations that change by a smaller share in a generation have stopped

Found = TypeVar("Found")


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


@dataclass(frozen=True, kw_only=True)
class Window:
    """What the populations did in the last NGEN of NGENS·NGEN generations, per m²."""

    fate: Fate
    prey_range: tuple[float, float]
    predator_range: tuple[float, float]


def long_runs(
    case_at: CaseAt, values: Mapping[str, Array], *, budget: int, sample: int, progress: Progress
) -> list[Attractor]:
    """The attractor of each cell. `values` has, under each input's label, one for every cell."""

    def analyse(case: Case, starts: State, stage: Progress) -> list[Attractor]:
        allowed = case.budget(budget)
        return attractors(case.system, starts, budget=allowed, sample=sample, progress=stage)

    return _in_groups(analyse, case_at, values, progress)


def windows(case_at: CaseAt, values: Mapping[str, Array], progress: Progress) -> list[Window]:
    """The Window of each cell, whether or not it has settled by then."""
    return _in_groups(_windows, case_at, values, progress)


def _in_groups(
    work: Callable[[Case, State, Progress], list[Found]],
    case_at: CaseAt,
    values: Mapping[str, Array],
    progress: Progress,
) -> list[Found]:
    """Do `work` on each group of cells that can be followed together, and keep the cells' order."""
    first = case_at({name: float(cells[0]) for name, cells in values.items()})
    shared = [name for name in values if first.shares(name)]
    apart = [name for name in values if name not in shared]
    count = len(next(iter(values.values())))
    groups: dict[tuple[float, ...], list[int]] = {}
    for cell in range(count):
        groups.setdefault(tuple(values[name][cell] for name in apart), []).append(cell)

    found: dict[int, Found] = {}
    for cells in groups.values():
        case = case_at({name: float(each[cells[0]]) for name, each in values.items()})
        own = {name: values[name][cells] for name in shared}
        starts = State(
            TANO=own.pop("TANO", np.full(len(cells), case.tano)),
            P=own.pop("P", np.full(len(cells), case.p)),
            DICHL=np.zeros(len(cells)),
        )
        stage = part_of(progress, len(found) / count, (len(found) + len(cells)) / count)
        case = replace(case, system=with_cells(case.system, own))
        found.update(zip(cells, work(case, starts, stage), strict=True))
    return [found[cell] for cell in range(count)]


def _windows(case: Case, starts: State, progress: Progress) -> list[Window]:
    system, generations = as_followed(case.system), NGENS * case.space.NGEN
    later = states_after(system, season_of(system), starts)
    now = low = high = np.array(starts)
    for number in range(1, generations + 1):
        progress(number / generations)
        before, now = now, np.array(next(later))
        still = (np.abs(now - before) <= STILL * now).all()
        if still or number <= generations - case.space.NGEN + 1:
            low = high = now
        if still:
            break
        low, high = np.minimum(low, now), np.maximum(high, now)
    fates = fate(State(*now), system.response.limit).tolist()
    # A species that died out within the window has no range.
    alive = np.array([now[PREY] + now[RESTING], now[PREDATORS]]) > 0
    lows, highs = (np.where(alive, each[:RESTING], 0).tolist() for each in (low, high))
    return [
        Window(
            fate=Fate(ending),
            prey_range=(lows[PREY][cell], highs[PREY][cell]),
            predator_range=(lows[PREDATORS][cell], highs[PREDATORS][cell]),
        )
        for cell, ending in enumerate(fates)
    ]
