"""The long run of many systems that differ in one or two inputs."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TypeVar

import numpy as np

from crawling.analysis.longrun.attractor import Attractor, as_followed, attractors
from crawling.analysis.space import Space
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, part_of
from crawling.dynamics.interface import (
    PREDATORS,
    PREY,
    RESTING,
    Dynamics,
    Fate,
    all_prey,
    fate,
    state_of,
)
from crawling.dynamics.iterate import states_at

NGENS = 4  # a budget is at least this many times NGEN, so that the user can raise it
STILL = 1e-8  # populations that change by a smaller share in a generation have stopped

Found = TypeVar("Found")


@dataclass(frozen=True, kw_only=True)
class Case:
    """The system at one choice of the inputs, and where its populations start."""

    dynamics: Dynamics
    space: Space
    tano: float
    p: float
    # For a condition such as the temperature: from its values, those of the inputs that follow it
    trends: Mapping[str, Callable[[Array], dict[str, Array]]] = field(default_factory=dict)

    def budget(self, least: int) -> int:
        """In generations, or in the steps of a flow."""
        return max(least, math.ceil(NGENS * self.space.duration(self.dynamics.clock)))

    def shares(self, name: str) -> bool:
        """Whether systems that differ in this input can be followed together."""
        inputs = self.as_inputs({name: np.empty(0)})
        return name in ("TANO", "P") or all(map(self.dynamics.may_vary, inputs))

    def as_inputs(self, values: Mapping[str, Array]) -> dict[str, Array]:
        """The same values, with those of any condition turned into those of its inputs."""
        inputs: dict[str, Array] = {}
        for name, own in values.items():
            inputs |= self.trends[name](own) if name in self.trends else {name: own}
        return inputs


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

    def analyse(case: Case, starts: Array, stage: Progress) -> list[Attractor]:
        allowed = case.budget(budget)
        return attractors(case.dynamics, starts, budget=allowed, sample=sample, progress=stage)

    return _in_groups(analyse, case_at, values, progress)


def windows(case_at: CaseAt, values: Mapping[str, Array], progress: Progress) -> list[Window]:
    """The Window of each cell, whether or not it has settled by then."""
    return _in_groups(_windows, case_at, values, progress)


def _in_groups(
    work: Callable[[Case, Array, Progress], list[Found]],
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
        own = case.as_inputs({name: values[name][cells] for name in shared})
        prey = own.pop("TANO", np.full(len(cells), case.tano))
        predators = own.pop("P", np.full(len(cells), case.p))
        stage = part_of(progress, len(found) / count, (len(found) + len(cells)) / count)
        case = replace(case, dynamics=case.dynamics.with_values(own))
        starts = state_of(case.dynamics, prey, predators)
        found.update(zip(cells, work(case, starts, stage), strict=True))
    return [found[cell] for cell in range(count)]


def _windows(case: Case, starts: Array, progress: Progress) -> list[Window]:
    dynamics, generations = as_followed(case.dynamics), NGENS * case.space.NGEN
    now = low = high = starts
    states = states_at(dynamics, starts, range(generations + 1))
    for number, (before, now) in enumerate(pairwise(states), 1):
        progress(number / generations)
        still = (np.abs(now - before) <= STILL * now).all()
        if still or number <= generations - case.space.NGEN + 1:
            low = high = now
        if still:
            break
        low, high = np.minimum(low, now), np.maximum(high, now)
    fates = fate(dynamics, now).tolist()
    # A species that died out within the window has no range.
    alive = np.array([all_prey(now), now[PREDATORS]]) > 0
    lows, highs = (np.where(alive, each[:RESTING], 0).tolist() for each in (low, high))
    return [
        Window(
            fate=Fate(ending),
            prey_range=(lows[PREY][cell], highs[PREY][cell]),
            predator_range=(lows[PREDATORS][cell], highs[PREDATORS][cell]),
        )
        for cell, ending in enumerate(fates)
    ]
