"""The long run over the plane of two inputs."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from crawling.analysis.longrun.attractor import SHARED_BUDGET, Attractor, Regime
from crawling.analysis.longrun.ensemble import CaseAt, long_runs
from crawling.basics.numerics import Array, sample_of
from crawling.basics.progress import Progress
from crawling.dynamics.interface import Caveats, Fate

CELLS_TRIED = 5  # for the error of STEP


@dataclass(frozen=True, kw_only=True)
class RegimeMap:
    values: dict[str, Array]  # of the two inputs in each cell; the first runs fastest
    cells: list[Attractor]
    shape: tuple[int, int]  # values of the second input, and of the first
    budget: int  # generations
    caveats: Caveats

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
    return RegimeMap(
        values=values,
        cells=cells,
        shape=(rows, columns),
        budget=corner.budget(SHARED_BUDGET),
        caveats=_coarse_caveats(case_at, values, cells) or corner.dynamics.caveats(),
    )


def _coarse_caveats(
    case_at: CaseAt, values: Mapping[str, Array], cells: list[Attractor]
) -> Caveats | None:
    """Those of the first cell whose STEP is too coarse, among a sample with both species."""
    for cell in sample_of(np.flatnonzero([each.coexists for each in cells]), CELLS_TRIED):
        case = case_at({name: float(each[cell]) for name, each in values.items()})
        caveats = case.dynamics.caveats(cells[cell].points)
        if caveats.coarse_step:
            return caveats
    return None
