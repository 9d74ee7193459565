"""A costly response, tabulated so that the population code can ask for it millions of times."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from typing import Any, NamedTuple

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import checkpoint
from crawling.responses.model import Model

TOLERANCE = 1e-7  # on a quartic twice as wide as those kept, which are some 30 times better
DEPTH = 16  # halvings, after which a piece must hold a jump or a kink
RAGGED_DEPTH = 3  # for a model known to be ragged, which no halving would satisfy
MOST_OPEN = 48  # unresolved pieces in one panel, past which the response counts as ragged there
LOG_ZERO = -800.0  # its exponential is 0
JUST_BELOW_TOP = -1e-13  # keeps the highest density inside the last panel
SLOTS = 256  # in each panel's index; a power of 2, so that they line up with the pieces
MANY_DENSITIES = 1000  # for fewer, a binary search is as quick as the index

RATE, GUT, WASTE = range(3)  # the quantities, in the order of Model.meals

_NODES = np.linspace(0, 1, 5)  # of a piece of width 1
_MIDPOINTS = _NODES[:-1] + 0.125
_TO_QUARTIC = np.linalg.inv(np.vander(_NODES)).T
_TO_MIDPOINTS = _TO_QUARTIC @ np.vander(_MIDPOINTS, 5).T


class _Pieces(NamedTuple):
    """Stretches of ln(density), each with its own polynomials. The last axis runs over them."""

    starts: Array
    scales: Array  # 1/width
    quartics: Array  # [quantity, power, piece], the highest power first
    failed: Mask  # these hold straight lines, as no quartic passed


@dataclass(frozen=True)
class _Built:
    """The panels built so far, and their pieces in order of density."""

    panels: frozenset[int]
    pieces: _Pieces

    def find(self, logs: Array) -> Indices:
        """The piece in which each logarithm falls."""
        starts = self.pieces.starts
        if logs.size < MANY_DENSITIES:
            return starts.searchsorted(logs, "right") - 1
        slots = np.floor(logs * SLOTS) - starts[0] * SLOTS
        piece = self._piece_of_slot.take(slots.astype(np.intp))
        shared = (piece < 0).nonzero()[0]
        piece[shared] = starts.searchsorted(logs[shared], "right") - 1
        return piece

    @cached_property
    def _piece_of_slot(self) -> Indices:
        """An index that spares most of the searching; −1 where several pieces share a slot."""
        edges = np.arange(min(self.panels) * SLOTS, (max(self.panels) + 1) * SLOTS + 1) / SLOTS
        first = self.pieces.starts.searchsorted(edges[:-1], "right") - 1
        last = self.pieces.starts.searchsorted(edges[1:], "left") - 1
        return np.where(first == last, first, -1)


class Table:
    """Piecewise quartics in ln(density), for ln A, ln GUT and the share wasted.

    Each panel of one unit of ln(density) is built when it is first needed, and never depends on
    another, so the values do not depend on what was asked before. Every piece is checked against
    the model at four points that it was not fitted to, and halved until it passes. The slivers that
    never pass, around jumps and kinks, are sent to the model itself, so a jump stays sharp.

    A `smoothed` look-up never goes back to the model: it joins those points with straight lines.
    """

    def __init__(self, model: Callable[[Array], Array], limit: float, depth: int) -> None:
        self._model, self._limit, self._depth = model, limit, depth
        # Panels are counted down from the limit, so that none has a kink where the model ends.
        self._top = math.log(max(limit, 1e-300))
        self.ragged = False  # whether more than slivers have failed
        self._built: _Built | None = None

    def look_up(
        self, quantities: list[int], densities: Array, smoothed: bool = False
    ) -> list[Array]:
        """Each of these quantities, such as RATE, at each density."""
        if densities.size and densities.all():
            found = self._interpolate(quantities, densities.ravel(), smoothed)
            return [values.reshape(densities.shape) for values in found]
        some = densities != 0  # zero has no logarithm
        rows = np.multiply.outer(self._at_zero[quantities], np.ones(densities.shape))
        if some.any():
            rows[:, some] = self._interpolate(quantities, densities[some], smoothed)
        return list(rows)

    def _interpolate(self, quantities: list[int], densities: Array, smoothed: bool) -> list[Array]:
        logs = np.log(densities)
        logs -= self._top
        np.minimum(logs, JUST_BELOW_TOP, out=logs)
        built = self._covering(logs)
        pieces, piece = built.pieces, built.find(logs)
        along = logs - pieces.starts.take(piece)
        along *= pieces.scales.take(piece)
        found = []
        for quantity in quantities:
            quartics = pieces.quartics[quantity]
            polynomial = quartics[0].take(piece)
            for power in range(1, 5):  # Horner's rule
                polynomial *= along
                polynomial += quartics[power].take(piece)
            found.append(np.clip(polynomial, 0, 1) if quantity == WASTE else np.exp(polynomial))
        if not smoothed and (failed := pieces.failed.take(piece)).any():
            distinct, where = np.unique(densities[failed], return_inverse=True)
            exact = self._model(distinct)
            for quantity, values in zip(quantities, found, strict=True):
                values[failed] = exact[quantity][where]
        return found

    @cached_property
    def _at_zero(self) -> Array:
        return self._model(np.zeros(1))[:, 0]

    def _covering(self, logs: Array) -> _Built:
        """What has been built, once that includes the panels in which `logs` fall."""
        built = self._built
        spanned = range(math.floor(logs.min()), math.floor(logs.max()) + 1)
        if built and built.panels.issuperset(spanned):
            return built
        for panel in np.unique(np.floor(logs)).astype(int).tolist():
            if not built:
                built = _Built(frozenset([panel]), _joined(self._build(panel)))
            elif panel not in built.panels:
                built = _Built(built.panels | {panel}, _joined([built.pieces, *self._build(panel)]))
            self._built = built  # at one stroke, so Ctrl-C or another thread never finds half of it
        assert built
        return built

    def _sample(self, logs: Array) -> Array:
        """The model's own quantities at these values of ln(density/limit)."""
        checkpoint()
        return to_logs(self._model(np.minimum(np.exp(logs + self._top), self._limit)))

    def _build(self, panel: int) -> list[_Pieces]:
        """The pieces of one panel, from the widest to the narrowest."""
        starts, width = np.array([float(panel)]), 1.0
        values = self._sample(starts[:, None] + _NODES)  # [quantity, piece, node]
        pieces = []
        for _ in range(self._depth):
            between = self._sample(starts[:, None] + width * _MIDPOINTS)
            passed = np.abs(values @ _TO_MIDPOINTS - between).max(axis=(0, 2)) <= TOLERANCE
            # The nine points are the nodes of two halves. Keep those whose whole has passed.
            nine = np.insert(values, [1, 2, 3, 4], between, axis=2)
            width /= 2
            starts, passed = np.concatenate([starts, starts + width]), np.tile(passed, 2)
            values = np.concatenate([nine[..., :5], nine[..., 4:]], axis=1)
            pieces.append(_quartics(starts[passed], width, values[:, passed]))
            starts, values = starts[~passed], values[:, ~passed]
            if starts.size > MOST_OPEN:
                self.ragged = True
            if not 0 < starts.size <= MOST_OPEN:
                break
        return [*pieces, _lines(starts, width, values)]


def _quartics(starts: Array, width: float, values: Array) -> _Pieces:
    """Pieces through five even nodes each. A constant stays exactly constant."""
    quartics = (values - values[..., :1]) @ _TO_QUARTIC
    quartics[..., 4] = values[..., 0]
    return _Pieces(
        starts=starts,
        scales=np.full(starts.size, 1 / width),
        quartics=quartics.transpose(0, 2, 1),
        failed=np.zeros(starts.size, dtype=bool),
    )


def _lines(starts: Array, width: float, values: Array) -> _Pieces:
    """Four straight pieces between the five nodes of each stretch that failed."""
    quantities, count = len(values), 4 * starts.size
    lines = np.zeros((quantities, 5, count))
    lines[:, 3] = np.diff(values).reshape(quantities, count)
    lines[:, 4] = values[..., :4].reshape(quantities, count)
    return _Pieces(
        starts=(starts[:, None] + width * _NODES[:4]).ravel(),
        scales=np.full(count, 4 / width),
        quartics=lines,
        failed=np.ones(count, dtype=bool),
    )


def _joined(parts: list[_Pieces]) -> _Pieces:
    """All the pieces, in order of density."""
    order = np.concatenate([part.starts for part in parts]).argsort()
    fields = zip(*parts, strict=True)
    return _Pieces(*(np.concatenate(field, axis=-1).take(order, axis=-1) for field in fields))


def quantities_at(model: Model[Any], parameters: Any, densities: Array) -> Array:
    """A row for each quantity that the model knows."""
    if model.meals:
        return model.meals(parameters, densities)
    return model.rate(parameters, densities)[None]


def to_logs(rows: Array) -> Array:
    """The quantities in the form that is tabulated: ln A, ln GUT and the share wasted."""
    with np.errstate(divide="ignore"):
        return np.concatenate([np.maximum(np.log(rows[:WASTE]), LOG_ZERO), rows[WASTE:]])


@lru_cache(maxsize=4)
def table_of(model: Model[Any], parameters: Any) -> Table:
    """The table for these parameters. Change any of them, and you get a new one."""
    depth = RAGGED_DEPTH if model.ragged(parameters) else DEPTH
    return Table(partial(quantities_at, model, parameters), model.limit(parameters), depth)
