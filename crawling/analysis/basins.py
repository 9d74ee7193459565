"""BASIN alone, for many systems, at a small part of BOUNDARY's cost.

Only the corners of blocks of cells are followed at first. A block is followed in full once the
cells known on its rim disagree, which traces the region's edge from block to block.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from crawling.analysis.quick_season import quick_season
from crawling.analysis.space import Space, Step, follow, starts_of
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress, no_progress, part_of
from crawling.population.cells import STRUCTURAL, some_cells, with_cells
from crawling.population.generation import Fate, State, generation
from crawling.population.parameters import Reproduction, System

BLOCKS = 40  # along each side of the box; with fewer, small holes in the region are missed
MOST_CELLS_AT_ONCE = 2_000_000  # over all the systems that are followed together

Case = tuple[System, Space]


def basins(cases: Sequence[Case], progress: Progress = no_progress) -> list[float]:
    """The share of each case's box from which both species persist for NGEN generations.

    Neighbouring cases that differ only in SPR, or in the prey's breeding, share one table.
    """
    found: list[float] = []
    for (_, space), group in groupby(cases, key=_shared_part):
        systems = [replace(system, smoothed=True) for system, _ in group]
        together = max(MOST_CELLS_AT_ONCE // space.NGRID**2, 1)
        for first in range(0, len(systems), together):
            batch = systems[first : first + together]
            stage = part_of(
                progress, len(found) / len(cases), (len(found) + len(batch)) / len(cases)
            )
            found += _basins_together(batch, space, stage)
    return found


def _own_values(system: System) -> dict[str, float]:
    """The inputs that need no table of their own. Progeny are simply in proportion to SPR."""
    return _breeding(system.reproduction) | {"SPR": system.competition.SPR}


def _breeding(reproduction: Reproduction) -> dict[str, Any]:
    """PREP's numbers, without the choices that say what is done with them."""
    return {
        name: value
        for name, value in vars(reproduction).items()
        if isinstance(value, float) and name not in STRUCTURAL
    }


def _shared_part(case: Case) -> Case:
    """The case with all its own values set to 1."""
    system, space = case
    ones: dict[str, Any] = dict.fromkeys(_breeding(system.reproduction), 1.0)
    competition = replace(system.competition, SPR=1.0)
    reproduction = replace(system.reproduction, **ones)
    return replace(system, competition=competition, reproduction=reproduction), space


def _basins_together(systems: list[System], space: Space, progress: Progress) -> list[float]:
    first = systems[0]
    per_survivor = replace(first, competition=replace(first.competition, SPR=1.0))
    season = quick_season(per_survivor, space, part_of(progress, 0, 0.1), serving=systems)
    own = [_own_values(system) for system in systems]
    differing = [name for name in own[0] if any(each[name] != own[0][name] for each in own)]
    every = with_cells(first, {name: np.array([each[name] for each in own]) for name in differing})

    def step_of(numbers: Indices) -> Step:
        system = some_cells(every, numbers)

        def own_season(prey: Array, predators: Array) -> tuple[Array, Array]:
            survivors, progeny = season(prey, predators)
            return survivors, system.competition.SPR * progeny

        def step(state: State) -> State:
            return generation(own_season, system.reproduction, state)

        return step

    def persist(which: Mask, progress: Progress) -> Mask:
        numbers, cells = np.nonzero(which.reshape(len(systems), -1))
        fates = follow(
            lambda some: step_of(numbers[some]),
            starts_of(space, cells),
            generations=space.NGEN,
            prey_limit=first.response.limit,
            progress=progress,
            until_one_is_lost=True,
        )
        return np.equal(fates, Fate.BOTH)

    shape = (len(systems), space.NGRID, space.NGRID)
    return list(map(float, _traced(persist, shape, part_of(progress, 0.1, 1)).mean(axis=(1, 2))))


def _traced(
    persist: Callable[[Mask, Progress], Mask], shape: tuple[int, int, int], progress: Progress
) -> Mask:
    """Whether each cell of [system, row, column] persists, asking about as few as will do."""
    side = shape[1]
    corners = np.union1d(np.arange(0, side, max(side // BLOCKS, 1)), [side - 1])
    both, lost, wanted = (np.zeros(shape, dtype=bool) for _ in range(3))
    wanted[:, corners[:, None], corners] = True
    done = 0.0
    while wanted.any():
        # The number of rounds is not known, but each has far less to do than the last.
        stage, done = part_of(progress, done, (1 + done) / 2), (1 + done) / 2
        both[wanted] = persist(wanted, stage)
        lost[wanted] = ~both[wanted]
        if corners.size == side:
            return both
        mixed = _blocks_with(both, corners) & _blocks_with(lost, corners)
        wanted = _cells_of(mixed, corners) & ~both & ~lost
    return both | _cells_of(~_blocks_with(lost, corners), corners)


def _blocks_with(cells: Mask, corners: Indices) -> Mask:
    """Which blocks have one of these cells, inside them or on their rim."""
    for axis in (1, 2):
        far_rim = cells.take(corners[1:], axis)
        cells = np.logical_or.reduceat(cells, corners[:-1], axis) | far_rim
    return cells


def _cells_of(blocks: Mask, corners: Indices) -> Mask:
    """Which cells are in one of these blocks, or on its rim."""
    places, last = np.arange(corners[-1] + 1), corners.size - 2
    before, after = (
        np.clip(corners.searchsorted(places, side) - 1, 0, last) for side in ("left", "right")
    )
    for axis in (1, 2):
        blocks = blocks.take(before, axis) | blocks.take(after, axis)
    return blocks
