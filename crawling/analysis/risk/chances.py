"""The chance of success against one input, and the values of it that are enough."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from crawling.analysis.risk.summary import Share
from crawling.basics.numerics import Array, Mask
from crawling.basics.progress import Progress, part_of
from crawling.dynamics.bisection import bisect

Span = tuple[float, float]  # lowest and highest

# How closely an edge is found, as a share of its value, and the halvings that may be spent on it.
# With anything random, the error of the simulation is far larger than the first.
ROUGH, FINE = (1e-3, 12), (1e-7, 28)
MOST_EDGES = 4  # that are narrowed down
ON_THE_GRID = 0.6  # roughly the share of the work that goes on the values that were asked for


@dataclass(frozen=True, kw_only=True)
class Chances:
    values: tuple[float, ...]  # that were asked for
    shares: dict[float, Share]  # at those, and at each value that was tried between them, in order
    sure: float
    spans: tuple[Span, ...]  # in which the chance is at least `sure`

    @property
    def enough(self) -> float | None:
        """The lowest value that is sure enough."""
        return self.spans[0][0] if self.spans else None

    @property
    def best(self) -> float:
        """The lowest of the values with the highest chance."""
        return max(self.shares, key=lambda value: self.shares[value].value)

    @property
    def answer(self) -> float:
        """The value that is enough, or else the one that comes nearest."""
        return self.best if self.enough is None else self.enough

    @property
    def enough_between(self) -> tuple[float | None, float | None]:
        """Where the upper and the lower end of the chance's interval first reach `sure`."""
        lower, upper = zip(*(share.interval for share in self.shares.values()), strict=True)
        return self._first_reached(upper), self._first_reached(lower)

    def _first_reached(self, chances: Sequence[float]) -> float | None:
        points = list(zip(self.shares, chances, strict=True))
        if chances[0] >= self.sure:
            return self.values[0]
        for (before, under), (after, over) in pairwise(points):
            if over >= self.sure:
                return before + (after - before) * (self.sure - under) / (over - under)
        return None


def chances(
    share_at: Callable[[float, Progress], Share],
    values: Sequence[float],
    *,
    sure: float,
    whole: bool,
    exact: bool,
    progress: Progress,
) -> Chances:
    """The chance at each of some rising values, and the edges of what is sure, narrowed down.

    `share_at` must use the same random draws at every value. `whole` says that the input is a
    count, and `exact` that nothing is random.
    """
    shares: dict[float, Share] = {}
    precision, rounds = FINE if exact or whole else ROUGH
    on_the_way = part_of(progress, ON_THE_GRID, 1)

    def falls_short(tried: Array) -> Mask:
        value = float(round(tried.item())) if whole else tried.item()
        if value not in shares:
            done = min((len(shares) - len(values)) / rounds, 1)
            shares[value] = share_at(value, lambda share: on_the_way(done))
        return np.full(tried.shape, shares[value].value < sure)

    for done, value in enumerate(values):
        ends = (ON_THE_GRID * number / len(values) for number in (done, done + 1))
        shares[value] = share_at(value, part_of(progress, *ends))
    edges = [
        (low, high) if shares[low].value >= sure else (high, low)
        for low, high in pairwise(values)
        if (shares[low].value >= sure) != (shares[high].value >= sure)
    ]
    for kept, lost in edges[:MOST_EDGES]:
        bisect(falls_short, np.array([kept]), np.array([lost]), rounds=rounds, precision=precision)

    shares = dict(sorted(shares.items()))
    runs = groupby(shares, key=lambda value: shares[value].value >= sure)
    spans = [list(run) for is_sure, run in runs if is_sure]
    return Chances(
        values=tuple(values),
        shares=shares,
        sure=sure,
        spans=tuple((span[0], span[-1]) for span in spans),
    )
