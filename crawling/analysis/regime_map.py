"""The long run over the plane of two inputs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crawling.analysis.attractor import SHARED_BUDGET, Attractor, Regime
from crawling.analysis.ensemble import CaseAt, long_runs
from crawling.analysis.space import sample_of
from crawling.analysis.step_error import STATES_TRIED, steps_are_coarse
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress
from crawling.population.generation import Fate
from crawling.population.parameters import System


@dataclass(frozen=True, kw_only=True)
class RegimeMap:
    values: dict[str, Array]  # of the two inputs in each cell; the first runs fastest
    cells: list[Attractor]
    shape: tuple[int, int]  # values of the second input, and of the first
    budget: int  # generations
    coarse_steps: bool  # the answer in some cell may be made by the size of STEP
    system: System  # in that cell, or else in one corner

    @property
    def shares(self) -> dict[tuple[Fate, Regime], float]:
        """The share of the cells with each outcome that occurs, the commonest first."""
        counts = Counter((cell.fate, cell.regime) for cell in self.cells)
        return {outcome: count / len(self.cells) for outcome, count in counts.most_common()}

    @property
    def coexistence(self) -> float:
        """The share of the cells in which both species are known to last."""
        return sum(cell.coexists for cell in self.cells) / len(self.cells)


def regime_map(
    case_at: CaseAt, axes: Mapping[str, Sequence[float]], progress: Progress
) -> RegimeMap:
    """`axes` has the values of each of the two inputs, under its label."""
    grids = np.meshgrid(*axes.values())
    values = {name: grid.ravel() for name, grid in zip(axes, grids, strict=True)}
    corner = case_at({name: each[-1] for name, each in axes.items()})
    rows, columns = grids[0].shape
    cells = long_runs(case_at, values, budget=SHARED_BUDGET, sample=1, progress=progress)
    coarse = _with_coarse_steps(case_at, values, cells)
    return RegimeMap(
        values=values,
        cells=cells,
        shape=(rows, columns),
        budget=corner.budget(SHARED_BUDGET),
        coarse_steps=coarse is not None,
        system=coarse or corner.system,
    )


def _with_coarse_steps(
    case_at: CaseAt, values: Mapping[str, Array], cells: list[Attractor]
) -> System | None:
    """The first system whose STEP is too coarse, among a sample of the cells with both species."""
    for cell in sample_of(np.flatnonzero([each.coexists for each in cells]), STATES_TRIED):
        system = case_at({name: float(each[cell]) for name, each in values.items()}).system
        if steps_are_coarse(system, cells[cell].points):
            return system
    return None
