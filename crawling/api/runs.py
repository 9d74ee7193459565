"""The functional response and the trajectory: options 1 and 5."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from crawling.api.inputs import as_numbers, block_of, warn
from crawling.api.results import Drawn, delivered, preformatted
from crawling.basics.declare import DENSITY
from crawling.basics.errors import CrawlingError
from crawling.basics.progress import no_progress
from crawling.common.block import Block
from crawling.dynamics.interface import Fate, fate
from crawling.graphs.traces import times_of
from crawling.options import TRAJECTORY
from crawling.tasks.cautions import idle_inputs
from crawling.tasks.legends import relabel
from crawling.tasks.plan import run_through
from crawling.tasks.runs.task import option_plan, trajectory_outcome


@dataclass(frozen=True, eq=False, kw_only=True)
class Trajectory(Drawn):
    """Densities per m², at each of the `times`: generations from 0, or days in continuous time."""

    times: NDArray[np.float64] = field(repr=False)
    prey: NDArray[np.float64] = field(repr=False)
    predators: NDArray[np.float64] = field(repr=False)
    peak: float  # the highest prey density, which may fall between two of the times
    fate: str  # BOTH, PREY, NONE or UNBOUNDED
    _block: Block = field(repr=False)

    @cached_property
    def report(self) -> str:
        """What RUN 5 would print. It waits to be asked for, as it looks far beyond the run."""
        graph = self._graph
        outcome = trajectory_outcome(self._block, graph, graph.curves[0], no_progress)
        return delivered(outcome)["report"]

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
    """Both populations for NGEN generations or NDAYS days from TANO and P, as RUN 5 gives them."""
    block = block_of(inputs)
    run, graph = run_through(option_plan(TRAJECTORY), block)
    if warning := idle_inputs(block):
        warn(warning)
    last = run.point.live
    ending = fate(run.setup.dynamics, np.array([[last.TANO], [last.P], [last.DICHL]]))
    return Trajectory(
        times=times_of(run.curve),
        prey=np.array(run.curve.columns["ANO"], dtype=float),
        predators=np.array(run.curve.columns["P"], dtype=float),
        peak=run.curve.peak or 0.0,
        fate=Fate(ending[0]).name,
        _graph=relabel(graph),
        _block=block,
    )
