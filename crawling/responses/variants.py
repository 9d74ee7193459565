"""Thousands of variants of one model, each with its own parameters, followed together.

A model such as HOLLING takes one set of parameters at a time, and a full table for each variant
would take minutes. So each gets a coarse table, filled only at the densities that it meets.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT, SMALLEST
from crawling.basics.numerics import Array, Indices
from crawling.basics.progress import checkpoint
from crawling.responses.model import Model
from crawling.responses.table import RATE, WASTE, quantities_at, to_logs

SPACING = 0.2  # between nodes, in ln(density). The mantid's A is then good to about 0.1%
LOWEST_LOG = math.log(SMALLEST) - 2 * SPACING  # of the first node
NODES = math.ceil((math.log(DENSITY_LIMIT) - LOWEST_LOG) / SPACING) + 3
AROUND = (-1, 0, 1, 2)  # the nodes of a cubic, counted from the one below the density


@dataclass(frozen=True)
class Variant:
    """The parameters of a model made by `variants_of`: which variant each cell has."""

    number: Indices


def variants_of(model: Model[Any], variants: Sequence[Any]) -> Model[Variant]:
    """A model that stands for `model` with each of these records of parameters."""
    tables = _Tables(model, variants)

    def meals(variant: Variant, prey: Array) -> Array:
        return np.array(tables.look_up(range(tables.quantities), variant.number, prey))

    return Model(
        name=model.name,
        title=model.title,
        equation=model.equation,
        source=model.source,
        asks=(),
        parameters=Variant,
        rate=lambda variant, prey: tables.look_up([RATE], variant.number, prey)[0],
        meals=meals if model.meals else None,
        limit=lambda variant: tables.limits[variant.number],  # type: ignore[arg-type,return-value]
        array_parameters=True,
    )


class _Tables:
    """Each variant's ln A, ln GUT and share wasted, at even steps of ln(density)."""

    def __init__(self, model: Model[Any], variants: Sequence[Any]) -> None:
        self._model, self._variants = model, variants
        self.limits = np.array([model.limit(parameters) for parameters in variants])
        self.quantities = 3 if model.meals else 1
        # A place is node·variants + variant. Zeros that are never written take no memory.
        places = NODES * len(variants)
        self._values = np.zeros((self.quantities, places), dtype=np.float32)
        self._known = np.zeros(places, dtype=bool)

    def look_up(self, quantities: Sequence[int], numbers: Indices, prey: Array) -> list[Array]:
        """Each quantity at these densities, for the variants with these numbers."""
        within = np.clip(prey, SMALLEST, DENSITY_LIMIT)
        position = (np.log(within) - LOWEST_LOG) / SPACING
        node = position.astype(np.intp)
        places = [(node + offset) * len(self._variants) + numbers for offset in AROUND]
        self._fill(np.concatenate([each[~self._known.take(each)] for each in places]))
        found = []
        for quantity in quantities:
            nodes = [self._values[quantity].take(each).astype(float) for each in places]
            values = _cubic(nodes, position - node)
            # Below the lowest node, feeding is in proportion to the density.
            found.append(values if quantity == WASTE else np.exp(values) * (prey / within))
        return found

    def _fill(self, places: Indices) -> None:
        """Ask the model for the values at these places."""
        if not places.size:
            return
        nodes, numbers = np.divmod(np.unique(places), len(self._variants))
        order = numbers.argsort(kind="stable")
        distinct, firsts = np.unique(numbers[order], return_index=True)
        for number, own in zip(distinct.tolist(), np.split(nodes[order], firsts[1:]), strict=True):
            checkpoint()
            densities = np.minimum(np.exp(LOWEST_LOG + own * SPACING), self.limits[number])
            rows = quantities_at(self._model, self._variants[number], densities)
            filled = own * len(self._variants) + number
            self._values[:, filled] = to_logs(rows)
            self._known[filled] = True


def _cubic(nodes: Sequence[Array], along: Array) -> Array:
    """The cubic through four even nodes, the share `along` of the way from the second to the third.

    It is kept between those two, so that a jump nearby cannot make it overshoot.
    """
    before, low, high, after = nodes
    bend_at_low, bend_at_high = before - 2 * low + high, low - 2 * high + after
    bend = (2 - along) * bend_at_low + (1 + along) * bend_at_high
    values = low + along * (high - low) - along * (1 - along) * bend / 6
    return np.clip(values, np.minimum(low, high), np.maximum(low, high))
