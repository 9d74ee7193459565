"""STEP = 0: the limit of ADCOM's steps, dN/dt = −A·P, with any starvation acting as it goes.

While P holds still this is the depletion of a feeding trial, and is found in the same ways.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.refusals import Refusal, unless_refused
from crawling.dynamics.integrator import NO_LIMIT, steps_of
from crawling.dynamics.interface import Clock, Dynamics
from crawling.population.parameters import Competition
from crawling.population.starve import can_starve, starve
from crawling.responses.interference import density_met, hunting_share
from crawling.responses.model import Model
from crawling.responses.response import Response, cell_values, some_values

BAND = 2  # powers of e: prey densities within one band share a grid
GRID = {"span": 8, "most_offered": 1, "spacing": 0.01, "beyond": 10}  # in powers of e
OWN_GRID = GRID | {"span": 0, "spacing": 0.02}  # for a cell with parameters of its own
CELLS_AT_ONCE = 500
SHARPEST_BEND = 1e-4
TOLERANCE = 1e-8  # of the integrator, where the predators starve


def exact_season(
    competition: Competition, response: Response, tano: Array, predators: Array
) -> tuple[Array, Array]:
    """ln(TANO/prey left), and DEBT, after TAG days."""
    shape = np.broadcast_shapes(tano.shape, predators.shape)
    prey, hunters = (np.broadcast_to(each, shape).ravel() for each in (tano, predators))
    fall, debt = np.zeros(prey.size), np.zeros(prey.size)
    starving = can_starve(competition, response)
    cells = np.flatnonzero((hunters > 0) & ((prey > 0) | starving))
    if starving and cells.size < prey.size:  # the debt a predator would run up, where none is
        gut = response.rate_and_gut(prey)[1]
        debt = starve(competition, debt, debt + competition.TAG, gut)
    if cells.size:
        season = _Season(competition, replace(response, smoothed=True), prey, hunters).take(cells)
        depleted = None if starving else unless_refused(season.depletion)
        if depleted is None or isinstance(depleted, Refusal):
            fall[cells], debt[cells] = season.integrated()
        else:
            fall[cells] = depleted
    return fall.reshape(shape), debt.reshape(shape)


@dataclass(frozen=True)
class _Season(Dynamics):
    """The season as a flow, of 1 + the share of predators that starved and the share of prey left.

    The integrator stops at its ceiling, which is when all the predators are dead.
    """

    competition: Competition
    response: Response
    prey: Array
    predators: Array
    clock = Clock.DAYS
    ceiling = 2.0
    floor = 1e-30

    def rule(self, state: Array) -> Array:
        competition, response = self.competition, self.response
        prey, alive = self.prey * np.minimum(state[1], 1), self.predators * (2 - state[0])
        change = np.zeros(state.shape)
        if response.has_gut:
            rate, gut = response.rate_and_gut(prey, np.abs(alive))
            change[0] = np.maximum(competition.HDIE - gut, 0) / competition.DEBTMX
        else:
            rate = response.rate(prey, alive)
        np.divide(-rate * alive, self.prey, out=change[1], where=prey > 0)
        return change

    def take(self, members: Indices | Mask) -> Self:
        return replace(
            self,
            competition=some_values(self.competition, members),
            response=self.response.some(members),
            prey=self.prey[members],
            predators=self.predators[members],
        )

    def integrated(self) -> tuple[Array, Array]:
        """The fall and the debt. The logarithms keep their digits when the change is slight."""
        start, days = np.ones((2, self.prey.size)), self.competition.TAG
        logs = np.zeros(start.shape)
        for steps in steps_of(
            self, start, days, tolerance=TOLERANCE, most_steps=NO_LIMIT, only_last=True
        ):
            logs[:, steps.members] = steps.logs_after
        return -logs[1], self.competition.DEBTMX * np.minimum(np.expm1(logs[0]), 1)

    def depletion(self) -> Array | None:
        """The fall, if a closed form or a grid will give it. Interference only rescales those."""
        response, model = self.response, self.response.model
        met = density_met(response.interference, self.prey, self.predators, response.limit)
        hunting = self.predators * hunting_share(response.interference, self.predators)
        effort = self.competition.TAG * hunting * met / self.prey
        if model.sees_predators(response.parameters) or (met >= response.limit).any():
            return None
        if model.fitting and model.fitting.depletion:
            with np.errstate(all="ignore"):
                fall = model.fitting.depletion(response.parameters, met, effort)
            return np.maximum(fall, 0) if np.isfinite(fall).all() else None
        if not cell_values(response.parameters):
            return _on_shared_grids(response, met, effort)
        # A user's formula may have a threshold, which a grid that is not refined would blur.
        return None if model.full_rate else _on_own_grids(response, met, effort)


def _on_own_grids(response: Response, prey: Array, effort: Array) -> Array:
    from crawling.responses import depletion

    fall, depths = np.empty(prey.size), depletion.grid_depths(**OWN_GRID)
    for cells in np.array_split(np.arange(prey.size), math.ceil(prey.size / CELLS_AT_ONCE)):
        logs = np.log(prey[cells]) - depths[:, None]
        rates = response.model.rate(response.some(cells).parameters, np.exp(logs))
        log_g, curves = depletion.log_effort(logs, rates).T, np.arange(cells.size)
        fall[cells] = depletion.fall(
            depths, log_g, curve=curves, start=np.zeros(cells.size), effort=effort[cells]
        )
    return fall


def _on_shared_grids(response: Response, prey: Array, effort: Array) -> Array:
    from crawling.responses import depletion  # it loads SciPy, which is slow

    fall, logs = np.empty(prey.size), np.log(prey)
    tops = np.minimum(BAND * np.ceil(logs / BAND), math.log(response.limit))
    for top in np.unique(tops).tolist():
        cells = np.flatnonzero(tops == top)
        depths, log_g = _grid(response.model, response.parameters, top)
        first_curve = np.zeros(cells.size, dtype=np.intp)
        fall[cells] = depletion.fall(
            depths, log_g[None], curve=first_curve, start=top - logs[cells], effort=effort[cells]
        )
    return fall


@lru_cache(maxsize=64)
def _grid(model: Model[Any], parameters: Any, top: float) -> tuple[Array, Array]:
    from crawling.responses import depletion

    response = Response(model=model, parameters=parameters, smoothed=True)

    def log_g_at(depths: Array) -> Array:
        densities = np.minimum(np.exp(top - depths), response.limit)
        return depletion.log_effort(top - depths, response.rate(densities))

    return depletion.refined(log_g_at, depletion.grid_depths(**GRID), SHARPEST_BEND)
