"""The functional response and the trajectory: options 1 and 5."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crawling import options
from crawling.analysis.history import judge_history
from crawling.api.inputs import as_numbers, block_of, warn
from crawling.api.results import Drawn, preformatted
from crawling.basics.declare import DENSITY
from crawling.basics.errors import CrawlingError
from crawling.common.block import Block
from crawling.options import TRAJECTORY
from crawling.population.generation import Fate, fate, state_of
from crawling.tasks.layout import as_text
from crawling.tasks.legends import relabel
from crawling.tasks.runs import chart as charts
from crawling.tasks.runs.history_report import history_report
from crawling.tasks.runs.job import checked_setup, idle_inputs
from crawling.tasks.steps import step_of


@dataclass(frozen=True, eq=False, kw_only=True)
class Trajectory(Drawn):
    """Densities per m², from generation 0."""

    prey: NDArray[np.float64] = field(repr=False)
    predators: NDArray[np.float64] = field(repr=False)
    fate: str  # BOTH, PREY, NONE or UNBOUNDED
    _block: Block = field(repr=False)

    @cached_property
    def report(self) -> str:
        """What RUN 5 would print. It waits to be asked for, as it looks far beyond the run."""
        system, dichl = self._block.setup().system, self.table()["DICHL"]
        history = judge_history(system, prey=self.prey, predators=self.predators, dichl=dichl)
        return as_text(history_report(history))

    def _repr_html_(self) -> str:
        return preformatted(self.report) + self._image_html()


def response(density: ArrayLike, **inputs: Any) -> NDArray[np.float64]:
    """A, attacks per predator per day, at each prey density per m² and the predator density P."""
    setup = block_of(inputs).setup()
    system = setup.system
    refusal = f"a density must be a number {DENSITY}"
    densities = as_numbers(density, refusal=refusal)
    if not ((densities >= DENSITY.low) & (densities <= DENSITY.high)).all():
        raise CrawlingError(refusal)
    system.model.check(system.parameters)
    if not densities.size:
        return densities.copy()
    return system.exact_rate(densities.ravel(), setup.populations.P).reshape(densities.shape)


def trajectory(**inputs: Any) -> Trajectory:
    """Both populations for NGEN generations from TANO and P, as RUN 5 gives them."""
    block = block_of(inputs)
    setup = checked_setup(TRAJECTORY, block)
    if warning := idle_inputs(block):
        warn(warning)
    points = list(options.all_points(options.next_generation, setup))
    graph = charts.trajectory_graph(step_of(f"RUN {TRAJECTORY}", block), setup, points)
    last = points[-1].live
    ending = fate(state_of(last.TANO, last.P, last.DICHL), setup.system.response.limit)
    return Trajectory(
        prey=np.array([point.live.TANO for point in points]),
        predators=np.array([point.live.P for point in points]),
        fate=Fate(ending[0]).name,
        _graph=relabel(graph),
        _block=block,
    )
