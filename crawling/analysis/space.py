"""The box of phase space that is explored, its cells, and how long each is followed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from crawling.basics.declare import DENSITY, DENSITY_LIMIT, SMALLEST, Range, array, var
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, Indices
from crawling.dynamics.interface import Box, Clock, Dynamics, state_of

MOST_CELLS = 2000  # along each side of the grid
NARROWEST = 1e-9  # a side of the box, as a share of its top; any less and rounding merges cells


@dataclass(frozen=True)
class Space:
    group: ClassVar[str] = "SPACE"

    NGEN: int = var(
        100, "", "number of generations", Range(1, 100_000, whole=True), when=("BREED", "SEASONAL")
    )
    NDAYS: float = var(
        1000.0, "days", "length of a run", Range(0.001, 100_000), when=("BREED", "CONTINUOUS")
    )
    ANOBOX: tuple[float, ...] = array(
        (2,), [[0, 10]], "/m²", "lowest and highest prey density in phase space", DENSITY
    )
    PBOX: tuple[float, ...] = array(
        (2,), [[0, 0.015]], "/m²", "lowest and highest predator density in phase space", DENSITY
    )
    NGRID: int = var(
        200, "", "cells along each side of the box, for BOUNDARY", Range(1, MOST_CELLS, whole=True)
    )
    ANOLIM: float = var(
        math.inf,
        "/m²",
        "prey density to stay under, in RUN 5 and RISK",
        Range(0, DENSITY_LIMIT, also=(math.inf,)),
        group="TREATMENTS",
        label="prey density to stay under",
    )

    def check(self) -> None:
        for name, (low, high) in (("ANOBOX", self.ANOBOX), ("PBOX", self.PBOX)):
            if not high - low > max(NARROWEST * high, SMALLEST):
                raise CrawlingError(f"{name}(1) = {low:g} must be less than {name}(2) = {high:g}")

    @property
    def box(self) -> Box:
        return Box(prey=self.ANOBOX, predators=self.PBOX)

    def duration(self, clock: Clock) -> float:
        """The length of a run, in generations or in days."""
        return self.NDAYS if clock is Clock.DAYS else self.NGEN

    def holds(self, tano: float, p: float) -> bool:
        return self.ANOBOX[0] <= tano <= self.ANOBOX[1] and self.PBOX[0] <= p <= self.PBOX[1]


def centres(bounds: Sequence[float], cells: int) -> Array:
    """The middles of so many equal cells between two bounds."""
    low, high = bounds
    return low + (np.arange(cells) + 0.5) * (high - low) / cells


def starts_of(dynamics: Dynamics, space: Space, cells: Indices) -> Array:
    """The middles of some cells, which are numbered along the prey's axis first."""
    row, column = np.divmod(cells, space.NGRID)
    prey, predators = centres(space.ANOBOX, space.NGRID), centres(space.PBOX, space.NGRID)
    return state_of(dynamics, prey[column], predators[row])
