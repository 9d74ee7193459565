"""The coordinates z in which the search moves.

A variable that must be positive is exp(z). Any other is a small unit times sinh(z): like a
logarithm when it is large, and yet able to reach 0 and to come back.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from crawling.basics.numerics import Array, Mask

LEAST_POSITIVE = 1e-100
FURTHEST = 300  # in z; a wild resample may go further, and its value would overflow
BOUND_REACH = 1e-9  # in z; nearer than this to a bound is on it


@dataclass(frozen=True, kw_only=True)
class Coordinates:
    """Each array has a value for each coefficient."""

    logarithmic: Mask
    unit: Array
    typical: Array  # a size against which to judge a value near 0
    lowest: Array
    highest: Array

    @cached_property
    def bounds(self) -> Array:
        """A row of the lowest z, and a row of the highest."""
        return self.z_of(np.array([self.lowest, self.highest]))

    def z_of(self, values: Array) -> Array:
        values = np.clip(values, self.lowest, self.highest)
        logs = np.log(np.maximum(values, LEAST_POSITIVE))
        return np.where(self.logarithmic, logs, np.arcsinh(values / self.unit))

    def values_of(self, z: Array) -> Array:
        z = np.clip(z, -FURTHEST, FURTHEST)
        values = np.where(self.logarithmic, np.exp(z), self.unit * np.sinh(z))
        return np.clip(values, self.lowest, self.highest)

    def derivative(self, z: Array) -> Array:
        """Of each value by its z."""
        return np.where(self.logarithmic, np.exp(z), self.unit * np.cosh(z))

    def on_bound(self, z: Array) -> Mask:
        return np.abs(z - self.bounds).min(axis=0) < BOUND_REACH
