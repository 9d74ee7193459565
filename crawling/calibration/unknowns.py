"""The inputs and the starting densities that are sought, on the scales that the search uses."""

import math
from dataclasses import dataclass

import numpy as np

from crawling.basics.numerics import Array

REACH = 23.0  # the search may go e to this power, or 1e10, times either side of its first guess


@dataclass(frozen=True, kw_only=True)
class Unknown:
    """The search moves z, which is the logarithm of the value over a typical one.

    An input that may be negative has a z that passes smoothly through a value of 0.
    """

    label: str
    typical: float
    low: float
    high: float

    @property
    def _knee(self) -> float:
        """Within this distance of 0, a signed value is in proportion to its z."""
        return abs(self.typical) / 10

    def value(self, z: Array) -> Array:
        if self.low < 0:
            values = self._knee * np.sinh(z + math.asinh(self.typical / self._knee))
        else:
            values = self.typical * np.exp(z)
        return np.clip(values, self.low, self.high)

    def z(self, value: Array | float) -> Array:
        if self.low < 0:
            z = np.arcsinh(value / self._knee) - math.asinh(self.typical / self._knee)
        else:
            z = np.log(np.maximum(value, 1e-300) / self.typical)
        return np.clip(z, -REACH, REACH)

    @property
    def bounds(self) -> tuple[float, float]:
        return float(self.z(self.low)), float(self.z(self.high))


@dataclass(frozen=True, kw_only=True)
class Start(Unknown):
    """The density of one species of one series at time 0."""

    species: int
    series: int
