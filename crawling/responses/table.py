"""A costly response, tabulated so that the population code can ask for it millions of times."""

import math
from collections.abc import Callable
from functools import lru_cache, partial
from typing import Any

import numpy as np

from crawling.basics.numerics import Array, Mask
from crawling.responses.model import Model, Response

TOLERANCE = 1e-7  # on a quartic twice as wide as those kept, which are some 30 times better
DEPTH = 16  # halvings, after which a piece must hold a jump or a kink
MOST_OPEN = 24  # unresolved pieces in one panel, past which the response counts as ragged there
LOG_ZERO = -800.0  # its exponential is 0

_NODES = np.linspace(0, 1, 5)
_TO_QUARTIC = np.linalg.inv(np.vander(_NODES)).T
_TO_MIDPOINTS = _TO_QUARTIC @ np.vander(_NODES[:-1] + 0.125, 5).T
RATE, GUT, WASTE = range(3)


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
        self._panels: set[int] = set()
        self._starts = np.empty(0)
        self._scales = np.empty(0)
        self._quartics = np.empty((0, 5, 0))  # quantity, power, piece
        self._failed = np.empty(0, dtype=bool)

    def look_up(self, quantity: int, densities: Array, smoothed: bool = False) -> Array:
        shape, densities = densities.shape, densities.ravel()
        if not densities.size:
            return densities.reshape(shape)
        direct = densities == 0
        # Zero has no logarithm, so it borrows a density that is needed anyway.
        x = np.log(np.where(direct, densities.max() or 1.0, densities)) - self._top
        np.minimum(x, -1e-13, out=x)
        self._cover(x)
        piece = self._starts.searchsorted(x, "right") - 1
        t = (x - self._starts[piece]) * self._scales[piece]
        highest, *others = self._quartics[quantity]
        y = highest[piece]
        for coefficients in others:
            y *= t
            y += coefficients[piece]
        values = np.clip(y, 0, 1) if quantity == WASTE else np.exp(y)
        if not smoothed:
            direct |= self._failed[piece]
        if direct.any():
            distinct, where = np.unique(densities[direct], return_inverse=True)
            values[direct] = self._model(distinct)[quantity][where]
        return values.reshape(shape)

    def _cover(self, x: Array) -> None:
        if self._panels.issuperset(range(math.floor(x.min()), math.floor(x.max()) + 1)):
            return
        for panel in set(np.unique(np.floor(x)).astype(int).tolist()) - self._panels:
            starts, widths, quartics, failed = self._build(panel)
            if self._panels:
                quartics = np.concatenate([self._quartics, quartics], axis=2)
            starts = np.concatenate([self._starts, starts])
            order = starts.argsort()
            self._starts, self._quartics = starts[order], np.ascontiguousarray(quartics[..., order])
            self._scales = np.concatenate([self._scales, 1 / widths])[order]
            self._failed = np.concatenate([self._failed, failed])[order]
            self._panels.add(panel)

    def _sample(self, x: Array) -> Array:
        rows = self._model(np.minimum(np.exp(x + self._top), self._limit)).copy()
        with np.errstate(divide="ignore"):
            rows[:WASTE] = np.maximum(np.log(rows[:WASTE]), LOG_ZERO)
        return rows

    def _build(self, panel: int) -> tuple[Array, Array, Array, Mask]:
        """The starts, widths and quartics of the pieces of one panel, and which of them failed."""
        starts, width = np.array([float(panel)]), 1.0
        values = self._sample(starts[:, None] + _NODES)  # quantity, piece, node
        pieces = []
        for _ in range(self._depth):
            between = self._sample(starts[:, None] + width * (_NODES[:-1] + 0.125))
            passed = np.abs(values @ _TO_MIDPOINTS - between).max(axis=(0, 2)) <= TOLERANCE
            nine = np.insert(values, [1, 2, 3, 4], between, axis=2)
            width /= 2
            starts, passed = np.concatenate([starts, starts + width]), np.tile(passed, 2)
            values = np.concatenate([nine[..., :5], nine[..., 4:]], axis=1)
            pieces.append((starts[passed], width, _quartics(values[:, passed])))
            starts, values = starts[~passed], values[:, ~passed]
            if starts.size > 2 * MOST_OPEN:
                self.ragged = True
            if not 0 < starts.size <= 2 * MOST_OPEN:
                break
        lines = np.zeros((len(values), 4 * starts.size, 5))
        lines[..., 3] = np.diff(values).reshape(len(values), -1)
        lines[..., 4] = values[..., :4].reshape(len(values), -1)
        pieces.append(((starts[:, None] + width * _NODES[:4]).ravel(), width / 4, lines))
        starts = np.concatenate([begins for begins, _, _ in pieces])
        return (
            starts,
            np.concatenate([np.full(begins.size, wide) for begins, wide, _ in pieces]),
            np.concatenate([quartic for _, _, quartic in pieces], axis=1).transpose(0, 2, 1),
            np.arange(starts.size) >= starts.size - lines.shape[1],
        )


def _quartics(values: Array) -> Array:
    """Coefficients through five even nodes. A constant stays exactly constant."""
    quartics = (values - values[..., :1]) @ _TO_QUARTIC
    quartics[..., 4] = values[..., 0]
    return quartics


def _rows(model: Model[Any], parameters: Any, densities: Array) -> Array:
    if model.meals:
        return model.meals(parameters, densities)
    return model.rate(parameters, densities)[None]


@lru_cache(maxsize=4)
def table_of(model: Model[Any], parameters: Any) -> Table:
    """The table for these parameters. Change any of them, and you get a new one."""
    depth = 3 if model.ragged(parameters) else DEPTH
    return Table(partial(_rows, model, parameters), model.limit(parameters), depth)


def response_of(model: Model[Any], parameters: Any, smoothed: bool = False) -> Response:
    """A ragged response is computed afresh at every density, unless it may be `smoothed`."""

    tabulated = model.costly and (smoothed or not model.ragged(parameters))

    def function(quantity: int) -> Callable[[Array], Array]:
        if tabulated:
            return partial(table_of(model, parameters).look_up, quantity, smoothed=smoothed)
        return lambda densities: _rows(model, parameters, densities)[quantity]

    limit, cheap = model.limit(parameters), tabulated or not model.costly
    if model.meals:
        return Response(function(RATE), function(GUT), function(WASTE), limit, cheap)
    return Response(function(RATE), limit=limit, cheap=cheap)
