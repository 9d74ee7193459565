"""A model with its parameters fixed and its interference added: what the population code asks."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.responses.interference import (
    NO_INTERFERENCE,
    Interference,
    attack_rate,
    density_met,
    hunting_share,
)
from crawling.responses.model import Model
from crawling.responses.table import GUT, RATE, WASTE, Table, quantities_at, table_of

Record = TypeVar("Record")


@dataclass(frozen=True, kw_only=True, eq=False)
class Response:
    """Functions of the densities of prey and predators, per m², which broadcast together.

    A costly model is read from its table. A ragged one is computed afresh at every density, unless
    it may be `smoothed`.
    """

    model: Model[Any]
    parameters: Any
    interference: Interference = NO_INTERFERENCE
    smoothed: bool = False

    def rate(self, prey: Array, predators: Array | float = 0.0) -> Array:
        """A, in prey per predator per day."""
        if not self._table:
            return attack_rate(self.model, self.parameters, self.interference, prey, predators)
        (rate,) = self._read([RATE], prey, predators)
        return rate * hunting_share(self.interference, predators)

    def rate_and_gut(self, prey: Array, predators: Array | float = 0.0) -> tuple[Array, Array]:
        """A, and the grams in the gut after a meal, if it `has_gut`.

        Digestion is in proportion to what the gut holds, so that falls in step with feeding.
        """
        rate, gut = self._read([RATE, GUT], prey, predators)
        share = hunting_share(self.interference, predators)
        return rate * share, gut * share

    def waste(self, prey: Array, predators: Array | float = 0.0) -> Array:
        """WD/W, the share of each prey that is not eaten."""
        return self._read([WASTE], prey, predators)[0] if self.has_gut else np.zeros_like(prey)

    @property
    def has_gut(self) -> bool:
        """Whether the model knows hunger and waste."""
        return self.model.meals is not None

    @cached_property
    def limit(self) -> float:
        """The highest prey density that the model takes."""
        return self.model.limit(self.parameters)

    @cached_property
    def sees_predators(self) -> bool:
        """Whether A depends on P."""
        return self.interference.INTERFERE != "NONE" or self.model.sees_predators(self.parameters)

    @property
    def cheap(self) -> bool:
        """Whether a hundred densities cost little more than one."""
        return self._table is not None or not self.model.costly

    def some(self, cells: Indices | Mask) -> "Response":
        """The response of some of the cells, where each has parameters of its own."""
        if not self._differs_by_cell:
            return self
        return replace(
            self,
            parameters=some_values(self.parameters, cells),
            interference=some_values(self.interference, cells),
        )

    @cached_property
    def _differs_by_cell(self) -> bool:
        return bool(cell_values(self.parameters) or cell_values(self.interference))

    @cached_property
    def _table(self) -> Table | None:
        if self.model.costly and (self.smoothed or not self.model.ragged(self.parameters)):
            return table_of(self.model, self.parameters)
        return None

    def _read(self, quantities: list[int], prey: Array, predators: Array | float) -> list[Array]:
        """The model's own RATE, GUT or WASTE, at the density that the predator meets."""
        met = density_met(self.interference, prey, predators, self.limit)
        if self._table:
            return self._table.look_up(quantities, met, self.smoothed)
        rows = quantities_at(self.model, self.parameters, met)
        return [rows[quantity] for quantity in quantities]


def cell_values(record: Any) -> dict[str, Array]:
    """The fields of a record that hold one value for each cell."""
    return {
        name: value
        for name, value in vars(record).items()
        if isinstance(value, np.ndarray) and name in record.__dataclass_fields__
    }


def some_values(record: Record, cells: Indices | Mask | int) -> Record:
    """The record of some of the cells."""
    chosen = {name: values[cells] for name, values in cell_values(record).items()}
    return replace(record, **chosen) if chosen else record  # type: ignore[type-var]
