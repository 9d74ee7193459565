"""A model with some variables set free, and what it predicts for any values of them.

The search moves in coordinates z. A variable that must be positive is exp(z). Any other is a small
scale times sinh(z): like a logarithm when it is large, and yet able to reach 0 and to come back.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from crawling.basics.declare import Variable
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.fitting import depletion
from crawling.fitting.likelihood import Pooled
from crawling.responses.model import Model, Scales

Predictor = Callable[[Array], Array]  # from rows of z to rows of ln η
LOG_ETA = (-300.0, 40.0)


class Free(NamedTuple):
    label: str
    variable: Variable
    position: int | None = None  # in the flat form of an array


class Candidate(NamedTuple):
    """A model to fit. The variables that are not free keep their values in `parameters`."""

    model: Model[Any]
    parameters: Any
    free: tuple[Free, ...]


@dataclass(frozen=True)
class Problem:
    model: Model[Any]
    parameters: Any
    free: tuple[Free, ...]
    scales: Scales
    most_offered: float

    @cached_property
    def current(self) -> Array:
        values = (
            (getattr(self.parameters, each.variable.name), each.position) for each in self.free
        )
        return np.array([value if at is None else value[at] for value, at in values], dtype=float)

    @cached_property
    def guesses(self) -> Array:
        """The model's own first guesses at this data, or else the current values."""
        fitting = self.model.fitting
        if not fitting:
            return self.current[None]
        starts = [dict(zip(fitting.free, row, strict=True)) for row in fitting.starts(self.scales)]
        pairs = list(zip(self.free, self.current, strict=True))
        return np.array([[start.get(each.label, now) for each, now in pairs] for start in starts])

    @cached_property
    def typical(self) -> Array:
        sizes = np.abs(self.guesses).max(axis=0)
        return np.where((sizes > 0) & (sizes < math.inf), sizes, 1.0)

    @cached_property
    def logarithmic(self) -> np.ndarray:
        positive = self.model.fitting.positive if self.model.fitting else ()
        return np.array([f.label in positive or f.variable.range.low > 0 for f in self.free])

    @cached_property
    def _unit(self) -> Array:
        signed = np.array([each.variable.range.low < 0 for each in self.free])
        return np.where(signed, 1.0, 0.01 * self.typical)

    @cached_property
    def _range(self) -> Array:
        ends = np.array([(f.variable.range.low, f.variable.range.high) for f in self.free], float).T
        ends[0] = np.where(self.logarithmic, np.maximum(ends[0], 1e-100), ends[0])
        return ends

    @cached_property
    def bounds(self) -> Array:
        return self.z_of(self._range)

    def z_of(self, values: Array) -> Array:
        values = np.clip(values, *self._range)
        logs = np.log(np.maximum(values, 1e-100))
        return np.where(self.logarithmic, logs, np.arcsinh(values / self._unit))

    def values_of(self, z: Array) -> Array:
        return np.clip(np.where(self.logarithmic, np.exp(z), self._unit * np.sinh(z)), *self._range)

    def stretch(self, z: Array) -> Array:
        """The derivative of each value by its z."""
        return np.where(self.logarithmic, np.exp(z), self._unit * np.cosh(z))

    def record(self, values: Any) -> Any:
        """The parameter record with these values, which may be columns of them."""
        changes: dict[str, Any] = {}
        for each, value in zip(self.free, values, strict=True):
            name, at = each.variable.name, each.position
            if at is not None:
                old = changes.get(name, getattr(self.parameters, name))
                value = (*old[:at], value, *old[at + 1 :])
            changes[name] = value
        return replace(self.parameters, **changes)

    def predictor(self, data: Pooled, fine: bool, tick: Callable[[], None]) -> Predictor:
        """`tick` is called often, so that long work can be interrupted."""
        fitting = self.model.fitting
        spacing = ((0.3, 0.03), (0.05, 0.005))[bool(fitting)][fine]
        grid = depletion.log_densities(data.density, self.most_offered, spacing)

        def eta_of_all(values: Array) -> Array:
            """A simple model takes whole columns of values at once."""
            record = self.record(values.T[..., None])
            if data.replaced:
                return self.model.rate(record, data.density)
            if fitting and fitting.depletion:
                return fitting.depletion(record, data.density, data.effort)
            rates = self.model.rate(record, np.exp(grid))
            return depletion.drop(grid, rates, data.density, data.effort)

        def eta_of_one(values: list[float]) -> Array:
            tick()
            rate = partial(self.model.rate, record := self.record(values))
            try:
                self.model.check(record)
                if data.replaced:
                    return rate(data.density)
                nodes, rates = depletion.refined(rate, grid, 0.03 if fine else 0.4)
            except (CrawlingError, ArithmeticError):  # values that the model refuses
                return np.full(data.density.size, np.nan)
            return depletion.drop(nodes, rates[None], data.density, data.effort)[0]

        def eta(values: Array) -> Array:
            if fitting:
                return eta_of_all(values)
            distinct, where = np.unique(values, axis=0, return_inverse=True)
            return np.array([eta_of_one(each) for each in distinct.tolist()])[where.ravel()]

        def predict(z: Array) -> Array:
            tick()
            with np.errstate(all="ignore"):  # wild guesses overflow, and then count as hopeless
                return np.clip(np.log(np.maximum(eta(self.values_of(z)), 0)), *LOG_ETA)

        return predict


def scales_of(data: Pooled) -> Scales:
    if data.replaced:
        rate = data.eaten[0] / data.size[0]
        slope = rate / data.density
    else:
        share = data.eaten[0] / (data.size[0] + 0.5 * (data.eaten[0] == data.size[0]))
        rate, slope = share * data.density / data.effort, -np.log1p(-share) / data.effort
    return Scales(float(slope.max()), float(rate.max()), float(np.median(data.density)))
