"""The stable region, the equilibria and the isoclines."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from crawling.analysis.endings import Species
from crawling.analysis.equilibria import Equilibrium as FixedPoint
from crawling.analysis.space import centres
from crawling.api.inputs import block_of
from crawling.api.results import Result
from crawling.population.generation import Fate
from crawling.tasks.layout import as_text
from crawling.tasks.legends import relabel
from crawling.tasks.phase.chart import phase_space, with_equilibria, with_isoclines, with_region
from crawling.tasks.phase.job import find_isoclines, find_region, find_resilience
from crawling.tasks.phase.report import isoclines_report, region_report, resilience_report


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
    eigenvalues: tuple[complex, ...]  # largest modulus first
    modulus: float  # the largest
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
    block = block_of(inputs)
    region = find_region(block)
    return StableRegion(
        prey=centres(region.space.ANOBOX, region.space.NGRID),
        predators=centres(region.space.PBOX, region.space.NGRID),
        fates=np.array([fate.name for fate in Fate])[region.fates],
        basin=region.basin,
        report=as_text(region_report(region)),
        _graph=relabel(with_region(phase_space("BOUNDARY", block), region)),
    )


def equilibria(**inputs: Any) -> Equilibria:
    """The fixed points in the box ANOBOX by PBOX and their stability, as EQUILIBRIUM gives them."""
    block = block_of(inputs)
    found = find_resilience(block)
    return Equilibria(
        points=tuple(_public(point) for point in found.points),
        coexistence=_public(found.coexistence) if found.coexistence else None,
        prey_shock=found.fatal_change(Species.PREY),
        predator_shock=found.fatal_change(Species.PREDATORS),
        report=as_text(resilience_report(found)),
        _graph=relabel(with_equilibria(phase_space("EQUILIBRIUM", block), found.points)),
    )


def isoclines(**inputs: Any) -> Isoclines:
    """Where in the box each species is unchanged after a generation, as ISOCLINES gives it."""
    block = block_of(inputs)
    found = find_isoclines(block)
    return Isoclines(
        prey=tuple(found.prey.branches),
        predators=tuple(found.predators.branches),
        report=as_text(isoclines_report(found)),
        _graph=relabel(with_isoclines(phase_space("ISOCLINES", block), found)),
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
