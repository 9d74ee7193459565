"""Overlapping generations: both species breed and die all the time, and time runs in days.

dN/dt = RGROW·N·(1 − (N/KCAP)^THETA)·(N − ALLEE)/(N + ALLEE) − A(N − SAFE)·P − NCULL·N + NADD
dP/dt = (SPR·A(N − SAFE) − PDIE − PCULL)·P + PADD
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Self

import numpy as np

from crawling.basics.numerics import Array
from crawling.basics.progress import Progress
from crawling.dynamics.integrator import FINE, ROUGH, advance
from crawling.dynamics.interface import PREDATORS, PREY, Box, Clock, Tally, above_floor
from crawling.dynamics.tally import advance_and_tally
from crawling.population.adcom import rate_where_hunting
from crawling.population.predation import Predation
from crawling.population.refuge import exposed, has_refuge
from crawling.population.treatments import Advance, through_visits
from crawling.responses.response import Response

_tolerance = ContextVar("tolerance", default=FINE)


@contextmanager
def sketching() -> Iterator[None]:
    """Around trajectories that are only glanced at, and of which no number is kept."""
    token = _tolerance.set(ROUGH)
    try:
        yield
    finally:
        _tolerance.reset(token)


@dataclass(frozen=True)
class Continuous(Predation):
    """`rule` is called six times in every step, so it skips the terms that are turned off."""

    tolerance: float = field(default_factory=_tolerance.get)
    clock = Clock.DAYS

    def rule(self, state: Array) -> Array:
        prey, predators = state[PREY], state[PREDATORS]
        if prey.size == 1 and self._is_plain:  # numbers are far quicker than arrays of one
            prey, predators = prey[0], predators[0]
        system, harvest = self.system, self.system.reproduction
        eaten = self._attack_rate(prey, predators) * predators
        change = np.empty(state.shape)
        change[PREY] = self._prey_growth(prey) * prey - eaten
        change[PREDATORS] = system.competition.SPR * eaten - system.breeding.PDIE * predators
        if self._is_managed:
            change[PREY] += harvest.NADD - harvest.NCULL * prey
            change[PREDATORS] += harvest.PADD - harvest.PCULL * predators
        return change

    def step(
        self, state: Array, *, time: float = 0, span: float = 1, luck: Array | None = None
    ) -> Array:
        untreated = partial(advance, self, tolerance=self.tolerance)
        return self._through(untreated, state, time, span, luck)

    def tallied_step(
        self, state: Array, *, time: float = 0, span: float = 1, luck: Array | None = None
    ) -> tuple[Array, Tally]:
        tally = Tally(peak=state[PREY].copy(), summed=np.zeros(state.shape[1]))
        untreated = partial(advance_and_tally, self, tally=tally, tolerance=self.tolerance)
        after = self._through(untreated, state, time, span, luck)
        return after, tally._replace(peak=np.maximum(tally.peak, after[PREY]))

    def _through(
        self, untreated: Advance, state: Array, time: float, span: float, luck: Array | None
    ) -> Array:
        treatments = self.system.treatments
        after = through_visits(treatments, self, state, time=time, span=span, advance=untreated)
        return after if luck is None else above_floor(self, after * luck)

    def quick(self, box: Box, progress: Progress) -> Self:
        return replace(self, tolerance=ROUGH)

    def _prey_growth(self, prey: Array) -> Array:
        """Per head and per day, with no predators and no harvest."""
        breeding = self.system.breeding
        crowding = prey / self.system.reproduction.KCAP
        if self._is_logistic:
            return breeding.RGROW * (1 - crowding)
        allee = (prey - breeding.ALLEE) / np.maximum(prey + breeding.ALLEE, 1e-300)
        with np.errstate(over="ignore"):
            return breeding.RGROW * (1 - np.minimum(crowding**breeding.THETA, 1e200)) * allee

    def _attack_rate(self, prey: Array, predators: Array) -> Array:
        """A, among the prey outside the refuge. Past the ceiling it is the rate at the ceiling."""
        at_risk = exposed(self.system.competition, prey) if self._has_refuge else prey
        if self._is_plain:
            return self._response.model.rate(self._response.parameters, at_risk)
        rate = rate_where_hunting(self._response, np.minimum(at_risk, self.ceiling), predators)
        return rate * (at_risk > 0)

    @cached_property
    def _response(self) -> Response:
        """No integrator can follow a ragged response, so that is always smoothed."""
        return replace(self.system.response, smoothed=True)

    @cached_property
    def _is_plain(self) -> bool:
        """Whether the response is a plain formula in the prey alone, good at any density."""
        model, interference = self._response.model, self._response.interference
        return bool(model.fitting) and not model.full_rate and interference.INTERFERE == "NONE"

    @cached_property
    def _has_refuge(self) -> bool:
        return has_refuge(self.system.competition)

    @cached_property
    def _is_logistic(self) -> bool:
        breeding = self.system.breeding
        return not (np.count_nonzero(breeding.THETA != 1) or np.count_nonzero(breeding.ALLEE))

    @cached_property
    def _is_managed(self) -> bool:
        inputs = self.system.reproduction
        return any(map(np.count_nonzero, (inputs.NCULL, inputs.PCULL, inputs.NADD, inputs.PADD)))
