"""What every model of the populations has in common, as a dynamical system made from a System."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from crawling.basics.numerics import Array, Indices, Mask
from crawling.dynamics.interface import Box, Caveats, Dynamics
from crawling.population.cells import may_vary, some_cells, with_cells
from crawling.population.noise import Noise, luck_at
from crawling.population.parameters import System
from crawling.population.treatments import Treatments

COSTLY_REACH = 10  # times the box's highest prey density, where the response must be tabulated
RAREST = 1e-250  # predators per m², under HASSELL, whose rate nears its limit only slowly


@dataclass(frozen=True)
class Predation(Dynamics):
    """A subclass adds the rule by which the populations change."""

    system: System

    @property
    def name(self) -> str:
        return self.system.model.name

    @property
    def floor(self) -> Array | float:
        return self.system.reproduction.EXTNCT

    @cached_property
    def ceiling(self) -> float:
        return self.system.response.limit

    @cached_property
    def stocked(self) -> tuple[Mask | bool, Mask | bool]:
        return self.system.reproduction.NADD > 0, self.system.reproduction.PADD > 0

    @cached_property
    def floors(self) -> Array:
        return super().floors

    def luck(self, time: int, histories: int) -> Array | None:
        return luck_at(self.system.noise, time, histories)

    def caveats(self, states: Array | None = None) -> Caveats:
        system = self.system
        return Caveats(
            smoothed=system.ragged, noise=system.noise.is_on, treatments=system.treatments.are_on
        )

    def undisturbed(self) -> Self:
        calm = replace(self.system, noise=Noise(), treatments=Treatments(), smoothed=True)
        return replace(self, system=calm)

    def with_floor(self, floor: Array | float) -> Self:
        return self.with_values({"EXTNCT": floor})  # type: ignore[dict-item]

    def may_vary(self, name: str) -> bool:
        return may_vary(self.system, name)

    def with_values(self, values: Mapping[str, Array]) -> Self:
        return replace(self, system=with_cells(self.system, values))

    def take(self, members: Indices | Mask) -> Self:
        return replace(self, system=some_cells(self.system, members))

    def reach(self, box: Box) -> float:
        far = super().reach(box)
        return min(far, COSTLY_REACH * box.prey[1]) if self.system.model.costly else far

    @property
    def ragged(self) -> bool:
        return self.system.ragged

    @property
    def rare_predators(self) -> float:
        hassell = self.system.interference.INTERFERE == "HASSELL"
        return RAREST if hassell else super().rare_predators
