"""Holling's generation as a dynamical system, with its tables and its algebra."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress
from crawling.basics.refusals import Refusal, unless_refused
from crawling.dynamics.interface import PREDATORS, PREY, RESTING, Box, Caveats, Dynamics
from crawling.population.cells import cell_count, changes_season, some_cells, with_cells
from crawling.population.coexistence import coexistence_densities, is_plain
from crawling.population.generation import Season, State, generation, season_of
from crawling.population.noise import Year
from crawling.population.parameters import Reproduction, System
from crawling.population.predation import Predation
from crawling.population.prep import replacement_densities
from crawling.population.quick_season import QuickSeason, extent
from crawling.population.step_error import steps_are_coarse
from crawling.population.treatments import before_season


@dataclass(frozen=True)
class Seasonal(Predation):
    """Both species breed once in a generation, after a season of attacks."""

    def rule(self, state: Array) -> Array:
        return self._generation(state, self._with_no_floor, year=None)

    def step(
        self, state: Array, *, time: float = 0, span: float = 1, luck: Array | None = None
    ) -> Array:
        year = None if luck is None else Year(*luck)
        state = before_season(self.system.treatments, self, state, time)
        return self._generation(state, self.system.reproduction, year)

    def _generation(self, state: Array, reproduction: Reproduction, year: Year | None) -> Array:
        resting = state[RESTING] if len(state) > RESTING else np.zeros(state.shape[1])
        before = State(TANO=state[PREY], P=state[PREDATORS], DICHL=resting)
        season = self._season if before.P.any() else _no_attacks
        competition = self.system.competition
        if year and np.any(competition.PSURV):  # luck falls on the progeny, and not on the adults
            season = season_of(with_cells(self.system, {"SPR": competition.SPR * year.predators}))
            year = year._replace(predators=np.ones(1))
        return np.array(generation(season, reproduction, before, year)[: len(state)])

    @cached_property
    def _season(self) -> Season:
        return season_of(self.system)

    @cached_property
    def _with_no_floor(self) -> Reproduction:
        return replace(self.system.reproduction, EXTNCT=0.0)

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


def _no_attacks(prey: Array, predators: Array) -> tuple[Array, Array]:
    return prey, predators


def _each_cell(system: System) -> Iterator[System]:
    return (some_cells(system, cell) for cell in range(cell_count(system)))
