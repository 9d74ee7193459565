"""Holling's generation as a dynamical system, with its tables and its algebra."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress
from crawling.basics.refusals import Refusal, unless_refused
from crawling.dynamics.interface import (
    PREDATORS,
    PREY,
    RESTING,
    Box,
    Caveats,
    Dynamics,
    above_floor,
)
from crawling.population.cells import cell_count, changes_season, some_cells, with_cells
from crawling.population.coexistence import coexistence_densities, is_plain
from crawling.population.parameters import System
from crawling.population.predation import Predation
from crawling.population.prep import prep, replacement_densities
from crawling.population.quick_season import QuickSeason, extent
from crawling.population.season import Season, season_of
from crawling.population.step_error import steps_are_coarse
from crawling.population.treatments import before_season


@dataclass(frozen=True)
class Seasonal(Predation):
    """Both species breed once in a generation, after a season of attacks."""

    def rule(self, state: Array) -> Array:
        return self._generation(state, luck=None)

    def step(
        self, state: Array, *, time: float = 0, span: float = 1, luck: Array | None = None
    ) -> Array:
        state = before_season(self.system.treatments, self, state, time)
        return above_floor(self, self._generation(state, luck))

    def _generation(self, state: Array, luck: Array | None) -> Array:
        """The season of attacks, PREP on the prey that are left, then harvest and stocking."""
        inputs = self.system.reproduction
        prey_luck = 1.0 if luck is None else luck[PREY]
        resting = state[RESTING] if len(state) > RESTING else np.zeros(state.shape[1])
        left, predators = self._after_attacks(state, luck)
        young, resting = prep(inputs, left, resting, before=state[PREY], luck=prey_luck)
        prey = (young + inputs.NSURV * left) * (1 - inputs.NCULL) + inputs.NADD
        predators = predators * (1 - inputs.PCULL) + inputs.PADD
        return np.array([prey, predators, resting][: len(state)])

    def _after_attacks(self, state: Array, luck: Array | None) -> tuple[Array, Array]:
        """The prey that are left, and the next predators. Luck falls on their progeny alone."""
        prey, predators, competition = state[PREY], state[PREDATORS], self.system.competition
        if not predators.any():
            return prey, predators
        if luck is None:
            return self._season(prey, predators)
        if np.any(competition.PSURV):
            lucky = with_cells(self.system, {"SPR": competition.SPR * luck[PREDATORS]})
            return season_of(lucky)(prey, predators)
        left, progeny = self._season(prey, predators)
        return left, progeny * luck[PREDATORS]

    @cached_property
    def _season(self) -> Season:
        return season_of(self.system)

    @property
    def size(self) -> int:
        return 3 if np.any(self.system.reproduction.DIAP) else 2

    @property
    def slow(self) -> bool:
        return self.system.competition.DISC > 0

    def caveats(self, states: Array | None = None) -> Caveats:
        if states is None or not steps_are_coarse(self.system, states[PREY], states[PREDATORS]):
            return super().caveats()
        return replace(super().caveats(), coarse_step=self.system.competition.STEP)

    def equilibrium_guesses(self, highest_prey: float) -> Array | None:
        if not is_plain(self.system):
            return None
        alone = replacement_densities(self.system.reproduction)
        places = [(prey, 0.0) for prey in (0.0, *alone) if prey <= highest_prey]
        return np.array(places + coexistence_densities(self.system, highest_prey)).T

    def shares_quick(self, name: str) -> bool:
        if name == "SPR":  # progeny are simply in proportion to it, but adults that live on are not
            return not self.system.competition.PSURV
        return self.may_vary(name) and not changes_season(self.system, name)

    def quick(self, box: Box, progress: Progress) -> Dynamics:
        """A table of the season, over the densities that starts in the box can reach."""
        system, competition = self.system, self.system.competition
        one_step = competition.DISC <= 0 and competition.CAPA < 2  # with no sums over egg counts
        if one_step and not system.model.costly:
            return self
        extents = np.array([extent(each, box) for each in _each_cell(system)])
        lowest, highest = extents[..., 0].min(axis=0), extents[..., 1].max(axis=0)
        bounds = Box(*zip(lowest, highest, strict=True))
        if np.ndim(competition.SPR):
            system = replace(system, competition=replace(competition, SPR=1.0))
        table = unless_refused(lambda: QuickSeason(system, bounds, progress))
        return self if isinstance(table, Refusal) else _Tabulated(self.system, table)


@dataclass(frozen=True)
class _Tabulated(Seasonal):
    """The same with its season read from a table. Members with their own SPR share one for 1."""

    table: QuickSeason
    errors: Array | None = None

    @cached_property
    def _season(self) -> Season:
        spr = self.system.competition.SPR

        def season(prey: Array, predators: Array) -> tuple[Array, Array]:
            left, progeny = self.table(prey, predators, nudge=self.errors)
            return left, spr * progeny if np.ndim(spr) else progeny

        return season

    def take(self, members: Indices | Mask) -> Self:
        errors = None if self.errors is None else self.errors[:, members]
        return replace(super().take(members), errors=errors)

    def erring(self, errors: Array) -> Dynamics | None:
        return None if self.ragged else replace(self, errors=errors)


def _each_cell(system: System) -> Iterator[System]:
    return (some_cells(system, cell) for cell in range(cell_count(system)))
