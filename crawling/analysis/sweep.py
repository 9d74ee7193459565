"""How the long-run behaviour changes as one input changes, and where it tips."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from crawling.analysis.equilibria import Equilibrium, coexistence_point, equilibria
from crawling.analysis.region import stable_region
from crawling.analysis.space import Space
from crawling.basics.progress import Progress, checkpoint, part_of
from crawling.population.generation import Fate, State, fate, generation, season_of
from crawling.population.parameters import System

LONGER = 4  # populations get this many times NGEN to settle, and the last NGEN are measured
STILL = 1e-8  # populations that change by a smaller share in a generation have settled
MOST_TIPS = 4  # of each kind that are narrowed down
MOST_HALVINGS = 30
STABILITY_PRECISION = 1e-6  # relative; the place is printed to four digits
COLLAPSE_PRECISION = 1e-4  # each halving costs a whole run
SMALL_BASIN = 0.01


@dataclass(frozen=True, kw_only=True)
class Case:
    """The system at one value of the input, and where its populations start."""

    system: System
    space: Space
    start: State


@dataclass(frozen=True, kw_only=True)
class Settled:
    fate: Fate
    prey_range: tuple[float, float]  # lowest and highest, per m²
    predator_range: tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class Tip:
    """A place where something that holds on one side fails on the other."""

    value: float
    lost_above: bool
    start_only: bool = False  # a collapse that other starting points escape
    fate: Fate = Fate.BOTH  # on the side where it fails


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """`basins`, `points` and `settled` have an entry for each of the `values`."""

    values: list[float]
    basins: list[float]
    points: list[Equilibrium | None]  # of coexistence
    settled: list[Settled]
    destabilised: list[Tip]
    collapsed: list[Tip]
    ragged: bool
    sliding: float  # as in StableRegion, where BASIN is largest

    @property
    def basin_crossings(self) -> list[Tip]:
        """The values after which BASIN passes SMALL_BASIN, upwards or downwards."""
        large = [basin >= SMALL_BASIN for basin in self.basins]
        return [
            Tip(value=value, lost_above=before)
            for value, (before, after) in zip(self.values, pairwise(large), strict=False)
            if before != after
        ]


def sweep(
    case_at: Callable[[float], Case], values: Sequence[float], *, whole: bool, progress: Progress
) -> Sweep:
    """Analyse each of the rising `values`. Between `whole` numbers there is nothing to look at."""
    point_at = cache(lambda value: _coexistence(case_at(value)))
    settled_at = cache(lambda value: _settle(case_at(value)))

    def stable(value: float) -> bool | None:
        point = point_at(value)
        return point.kind == "stable" if point else None

    def persists(value: float) -> bool:
        return settled_at(value).fate == Fate.BOTH

    def explained(tip: Tip) -> Tip:
        # The fate is taken at the next value swept, because the very edge can be untypical.
        if tip.lost_above:
            beyond = min(value for value in values if value >= tip.value)
        else:
            beyond = max(value for value in values if value <= tip.value)
        return replace(tip, start_only=bool(stable(tip.value)), fate=settled_at(beyond).fate)

    basins, ragged = [], False
    for number, value in enumerate(values):
        case = case_at(value)
        stage = part_of(progress, number / len(values), (number + 1) / len(values))
        basins.append(stable_region(case.system, case.space, stage, look_ahead=False).basin)
        point_at(value)  # while this value's table is still at hand
        settled_at(value)
        ragged |= case.system.ragged
    collapses = _tips(persists, values, 0 if whole else COLLAPSE_PRECISION)
    # A narrow stable range may hide between two values, and a collapse is often at its edge.
    tried = sorted({*values, *(tip.value for tip in collapses)})
    widest = case_at(values[int(np.argmax(basins))])
    return Sweep(
        values=list(values),
        basins=basins,
        points=[point_at(value) for value in values],
        settled=[settled_at(value) for value in values],
        destabilised=_tips(stable, tried, 0 if whole else STABILITY_PRECISION),
        collapsed=[explained(tip) for tip in collapses],
        ragged=ragged,
        sliding=stable_region(widest.system, widest.space, lambda _: progress(1)).sliding,
    )


def _coexistence(case: Case) -> Equilibrium | None:
    """The coexistence point in the box, or else one beyond it."""
    checkpoint()
    points = equilibria(case.system, case.space)
    inside = [point for point in points if case.space.holds(point.ano, point.p)]
    return coexistence_point(inside) or coexistence_point(points)


def _settle(case: Case) -> Settled:
    system, state = replace(case.system, smoothed=True), case.start
    season, limit = season_of(system), system.response.limit
    path = [np.ravel(state)]
    for _ in range(LONGER * case.space.NGEN):
        if path[-1].max() > limit and fate(state, limit)[0] == Fate.UNBOUNDED:
            break
        checkpoint()
        state = generation(season, system.reproduction, state)
        path.append(np.concatenate(state))
        if (np.abs(path[-1] - path[-2]) <= STILL * path[-1]).all():
            path = path[-1:]
            break
    prey, predators, _ = np.array(path[-case.space.NGEN :]).T.tolist()
    return Settled(
        fate=Fate(fate(state, limit)[0]),
        prey_range=(min(prey), max(prey)),
        predator_range=(min(predators), max(predators)) if state.P[0] else (0.0, 0.0),
    )


def _tips(
    holds: Callable[[float], bool | None], values: Sequence[float], precision: float
) -> list[Tip]:
    """Where `holds` changes between neighbours, by halving. It names the side where it fails."""
    tips: list[Tip] = []
    for low, high in pairwise(values):
        below = holds(low)
        if {below, holds(high)} != {True, False}:
            continue
        for _ in range(MOST_HALVINGS if precision and len(tips) < MOST_TIPS else 0):
            middle = (low + high) / 2
            if high - low <= precision * abs(middle):
                break
            if bool(holds(middle)) == below:
                low = middle
            else:
                high = middle
        tips.append(Tip(value=high if below else low, lost_above=bool(below)))
    return tips
