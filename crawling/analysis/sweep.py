"""How the long-run behaviour changes as one input changes, and where it tips."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from crawling.analysis.equilibria import Equilibrium, coexistence_point, equilibria
from crawling.analysis.region import stable_region
from crawling.analysis.space import Space
from crawling.basics.numerics import Progress, part_of
from crawling.population.generation import Fate, State, fate, generation, season_of
from crawling.population.parameters import System

LONGER = 4  # populations get this many times NGEN to settle, and the last NGEN are measured
MOST_TIPS = 4  # of each kind that are narrowed down

Case = tuple[System, Space, State]


class Settled(NamedTuple):
    fate: Fate
    prey: tuple[float, float]  # lowest and highest
    predators: tuple[float, float]


class Tip(NamedTuple):
    """A place where something that holds on one side fails on the other."""

    value: float
    lost_above: bool
    start_only: bool = False  # a collapse that other starting points escape
    fate: Fate = Fate.BOTH  # on the side where it fails


@dataclass(frozen=True)
class Sweep:
    values: list[float]
    basins: list[float]
    points: list[Equilibrium | None]
    settled: list[Settled]
    destabilised: list[Tip]
    collapsed: list[Tip]
    ragged: bool
    sliding: float  # as in StableRegion, where BASIN is largest


def sweep(
    case_at: Callable[[float], Case], values: Sequence[float], whole: bool, progress: Progress
) -> Sweep:
    """Analyse each of the rising `values`. Between `whole` numbers there is nothing to look at."""
    done = 0.0

    @cache
    def point_at(value: float) -> Equilibrium | None:
        progress(done)
        system, space, _ = case_at(value)
        points = equilibria(system, space)
        inside = [point for point in points if space.holds(point.ano, point.p)]
        return coexistence_point(inside) or coexistence_point(points)

    @cache
    def settled_at(value: float) -> Settled:
        return _settle(*case_at(value), lambda _: progress(done))

    def stable(value: float) -> bool | None:
        point = point_at(value)
        return point.kind == "stable" if point else None

    def fate_beyond(tip: Tip) -> Fate:
        """At the next value swept, because the very edge can be untypical."""
        beyond = [v for v in values if (v >= tip.value if tip.lost_above else v <= tip.value)]
        return settled_at(beyond[0 if tip.lost_above else -1]).fate

    basins, ragged = [], False
    for number, value in enumerate(values, 1):
        system, space, _ = case_at(value)
        stage = part_of(progress, done, done := 0.95 * number / len(values))
        basins.append(stable_region(system, space, stage, look_ahead=False).basin)
        point_at(value)  # while this value's table is still at hand
        settled_at(value)
        ragged |= system.ragged
    collapses = _tips(
        lambda value: settled_at(value).fate == Fate.BOTH, values, 0 if whole else 1e-4
    )
    system, space, _ = case_at(values[int(np.argmax(basins))])
    sliding = stable_region(system, space, lambda _: progress(done)).sliding
    # A narrow stable range may hide between two values, and a collapse is often at its edge.
    tried = sorted({*values, *(tip.value for tip in collapses)})
    return Sweep(
        list(values),
        basins,
        [point_at(value) for value in values],
        [settled_at(value) for value in values],
        _tips(stable, tried, 0 if whole else 1e-6),
        [
            tip._replace(start_only=bool(stable(tip.value)), fate=fate_beyond(tip))
            for tip in collapses
        ],
        ragged,
        sliding,
    )


def _settle(system: System, space: Space, state: State, progress: Progress) -> Settled:
    system = replace(system, smoothed=True)
    season, limit = season_of(system), system.response.limit
    path = [np.ravel(state)]
    for _ in range(LONGER * space.NGEN):
        if path[-1].max() > limit and fate(state, limit)[0] == Fate.UNBOUNDED:
            break
        progress(0)
        state = generation(season, system.reproduction, state)
        path.append(np.concatenate(state))
        if (np.abs(path[-1] - path[-2]) <= 1e-8 * path[-1]).all():
            path = path[-1:]
            break
    last = np.array(path[-space.NGEN :])
    (low_prey, low_p, _), (high_prey, high_p, _) = last.min(0).tolist(), last.max(0).tolist()
    return Settled(
        Fate(fate(state, limit)[0]),
        (low_prey, high_prey),
        (low_p, high_p) if state.P[0] else (0.0, 0.0),
    )


def _tips(
    holds: Callable[[float], bool | None], values: Sequence[float], tolerance: float
) -> list[Tip]:
    """Where `holds` changes between neighbours, by halving. It names the side where it fails."""
    tips: list[Tip] = []
    for low, high in pairwise(values):
        below = holds(low)
        if {below, holds(high)} != {True, False}:
            continue
        for _ in range(30 if tolerance and len(tips) < MOST_TIPS else 0):
            middle = (low + high) / 2
            if high - low <= tolerance * abs(middle):
                break
            low, high = (middle, high) if bool(holds(middle)) == below else (low, middle)
        tips.append(Tip(high if below else low, bool(below)))
    return tips
