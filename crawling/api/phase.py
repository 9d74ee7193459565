"""The stable region, the equilibria and the isoclines."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawling.analysis.longrun.endings import Species
from crawling.analysis.phase.equilibria import Equilibrium as FixedPoint
from crawling.analysis.space import centres
from crawling.api.inputs import block_of
from crawling.api.results import Result, delivered
from crawling.dynamics.interface import Fate
from crawling.tasks.phase import task


@dataclass(frozen=True, eq=False, kw_only=True)
class StableRegion(Result):
    """`fates[j, i]` is the fate from `prey[i]` and `predators[j]`."""

    prey: NDArray[np.float64]
    predators: NDArray[np.float64]
    fates: NDArray[np.str_]
    basin: float  # the share of cells whose fate is BOTH


@dataclass(frozen=True, kw_only=True)
class Equilibrium:
    """A fixed point. Densities are per m²."""

    prey: float
    predators: float
    in_diapause: float
    eigenvalues: tuple[complex, ...]  # the one that decides stability first; per day, if CONTINUOUS
    modulus: float  # the factor by which a disturbance grows in a generation or a day
    stability: str  # STABLE, NEUTRAL, SADDLE or UNSTABLE


@dataclass(frozen=True, eq=False, kw_only=True)
class Equilibria(Result):
    """The shocks are KICKANO and KICKP: the smallest fatal changes at `coexistence`, per m²."""

    points: tuple[Equilibrium, ...]  # from no species to both
    coexistence: Equilibrium | None  # the most stable of those that hold both species
    prey_shock: float
    predator_shock: float


@dataclass(frozen=True, eq=False, kw_only=True)
class Isoclines(Result):
    """The branches of each line. A branch has a row of (prey, predators) for each of its points."""

    prey: tuple[NDArray[np.float64], ...]
    predators: tuple[NDArray[np.float64], ...]


def stable_region(**inputs: Any) -> StableRegion:
    """The fate of each cell of the box ANOBOX by PBOX, as BOUNDARY gives it."""
    outcome = task.boundary(block_of(inputs))
    region = outcome.found
    return StableRegion(
        prey=centres(region.space.ANOBOX, region.space.NGRID),
        predators=centres(region.space.PBOX, region.space.NGRID),
        fates=np.array([fate.name for fate in Fate])[region.fates],
        basin=region.basin,
        **delivered(outcome),
    )


def equilibria(**inputs: Any) -> Equilibria:
    """The fixed points in the box ANOBOX by PBOX and their stability, as EQUILIBRIUM gives them."""
    outcome = task.equilibrium(block_of(inputs))
    found = outcome.found
    return Equilibria(
        points=tuple(_public(point) for point in found.points),
        coexistence=_public(found.coexistence) if found.coexistence else None,
        prey_shock=found.fatal_change(Species.PREY),
        predator_shock=found.fatal_change(Species.PREDATORS),
        **delivered(outcome),
    )


def isoclines(**inputs: Any) -> Isoclines:
    """Where in the box each species neither grows nor declines, as ISOCLINES gives it."""
    outcome = task.isoclines(block_of(inputs))
    found = outcome.found
    return Isoclines(
        prey=tuple(found.prey.branches),
        predators=tuple(found.predators.branches),
        **delivered(outcome),
    )


def _public(point: FixedPoint) -> Equilibrium:
    return Equilibrium(
        prey=point.ano,
        predators=point.p,
        in_diapause=point.dichl,
        eigenvalues=point.eigenvalues,
        modulus=point.modulus,
        stability=point.kind.name,
    )
