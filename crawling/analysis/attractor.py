"""What the populations do in the long run: who is left, and in what regime.

They are followed in stretches, each as long as all before it. After each, the tests of regimes.py
name what they can. What is still unnamed when the budget of generations ends is UNDECIDED. Noise is
ignored, and a ragged response is smoothed.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from crawling.analysis import regimes
from crawling.analysis.lyapunov import growth
from crawling.analysis.orbits import PREDATORS, PREY, VANISHING, follow_cells
from crawling.analysis.regimes import Named, Paths
from crawling.analysis.regimes import Trend as Trend
from crawling.basics.declare import results
from crawling.basics.numerics import Array, Indices
from crawling.basics.progress import Progress, checkpoint, no_progress, part_of
from crawling.population.cells import some_cells
from crawling.population.generation import Fate, State, fate
from crawling.population.parameters import System

BUDGET = 65_536  # generations, for one start
SHARED_BUDGET = 4096  # for each of many
FIRST_STRETCH, LONGEST_STRETCH = 64, 32_768
MOST_STATES = 600_000  # in the paths held at once, which then take about 15 MB
SAMPLE = 2048  # points kept of an attractor that never repeats
LEAST_LYAP = -10.0  # a disturbance that vanishes at once has an exponent of −∞
COPIES = 64  # of a chaotic path, which must all stay chaotic
COPY_GENERATIONS = 2048
COPY_NUDGE = 1e-6


class Regime(StrEnum):
    NONE = "NONE"  # nothing lives on, or growth is unbounded
    STEADY = "STEADY"
    CYCLE = "CYCLE"
    QUASIPERIODIC = "QUASIPERIODIC"
    CHAOS = "CHAOS"
    UNDECIDED = "UNDECIDED"


RESULTS = results(
    "ANALYSIS",
    "the model, TANO and P, through ATTRACTOR",
    (
        "FATE",
        "",
        "which species are left in the long run",
        {"choices": tuple(each.name for each in Fate)},
    ),
    ("REGIME", "", "what those that are left do", {"choices": tuple(map(str, Regime))}),
    ("PERIOD", "", "generations in one cycle: 1 if steady, and 0 if nothing repeats"),
    ("LYAP", "", "largest Lyapunov exponent, per generation; above 0 in chaos"),
)


@dataclass(frozen=True, kw_only=True)
class Attractor:
    """Where one start leads. Densities are per m², and generations count from that start."""

    fate: Fate  # if the regime is UNDECIDED, who was still there at the end
    regime: Regime
    generations: int  # how many were followed; if UNBOUNDED, the one that passed the limit
    points: State  # the fixed point, the cycle in order, a sample, or else the last state
    prey_range: tuple[float, float]  # lowest and highest
    predator_range: tuple[float, float]
    period: int = 0
    lyap: float | None = None  # per generation; None if the regime is NONE
    neutral: bool = False  # nothing draws a disturbed path back to this one
    trend: Trend = Trend.NONE  # of the last stretch, if the regime is UNDECIDED
    prey_lost: int | None = None  # 0 if there was none from the start
    predator_lost: int | None = None

    @property
    def lasting(self) -> bool:
        """Whether something is known to live on."""
        return self.regime not in (Regime.NONE, Regime.UNDECIDED)

    @property
    def coexists(self) -> bool:
        return self.fate == Fate.BOTH and self.lasting

    @property
    def balanced(self) -> bool:
        """Whether the start was exactly on a point or a cycle that is unstable."""
        return self.period > 0 and (self.lyap or 0) > 0


@dataclass(frozen=True, kw_only=True)
class _Effort:
    """How hard the evidence is sought."""

    budget: int
    sample: int
    chaos_after: int  # generations. Chaos can end at any time, so it is the last to be named.

    @property
    def curve_stretch(self) -> int:
        """The shortest stretch that may show a closed curve. With more to spend, it is longer."""
        return min(max(self.budget // 8, 512), 2048)


def attractor(
    system: System, start: State, *, budget: int = BUDGET, progress: Progress = no_progress
) -> Attractor:
    """The long run from one start. Chaos is named only if paths beside this one stay chaotic."""
    system = _prepared(system)
    effort = _Effort(budget=budget, sample=SAMPLE, chaos_after=min(budget, SHARED_BUDGET))
    (found,) = _attractors(system, np.array(start), effort, progress)
    if found.regime != Regime.CHAOS:
        return found
    if confirmed := _confirmed_chaos(system, found, part_of(progress, 0.25, 0.5)):
        return confirmed
    if effort.chaos_after < budget:  # it is a transient, whose end may yet be seen
        effort = replace(effort, chaos_after=budget)
        (found,) = _attractors(system, np.array(start), effort, part_of(progress, 0.5, 1))
    if found.regime == Regime.CHAOS:
        return replace(found, regime=Regime.UNDECIDED, trend=Trend.PASSING_CHAOS)
    return found


def attractors(
    system: System,
    starts: State,
    *,
    budget: int = SHARED_BUDGET,
    sample: int = SAMPLE,
    progress: Progress = no_progress,
) -> list[Attractor]:
    """The long run of each cell. The cells may differ in their inputs as well as their starts."""
    effort = _Effort(budget=budget, sample=sample, chaos_after=budget)
    return _attractors(_prepared(system), np.array(starts), effort, progress)


def _prepared(system: System) -> System:
    extinct = np.maximum(system.reproduction.EXTNCT, VANISHING)
    return replace(system, reproduction=replace(system.reproduction, EXTNCT=extinct), smoothed=True)


def _attractors(
    system: System, states: Array, effort: _Effort, progress: Progress
) -> list[Attractor]:
    """First the cells with both species, then those with prey alone, on a budget of their own."""
    limit, count = system.response.limit, states.shape[1]
    ages = np.zeros(count, dtype=np.intp)
    found: dict[int, Attractor] = {}

    def settle(present: Fate, progress: Progress) -> None:
        cells = np.flatnonzero(fate(State(*states), limit) == present)
        for cell, result in _settle(system, states, ages, cells, effort, progress):
            found[cell] = result

    settle(Fate.BOTH, part_of(progress, 0, 0.9))
    # Predators that are left with no prey leave no progeny.
    predator_lost = ages + (states[PREDATORS] > 0)
    outlived = states[PREDATORS] > 0
    settle(Fate.PREY, part_of(progress, 0.9, 1))

    ordered = []
    for cell, ending in enumerate(map(Fate, fate(State(*states), limit).tolist())):
        result = found.get(cell) or _ended(ending, states[:, cell], int(ages[cell]))
        if ending == Fate.NONE or not outlived[cell]:
            result = replace(result, predator_lost=int(predator_lost[cell]))
        ordered.append(result)
    return ordered


def _ended(ending: Fate, state: Array, generation: int) -> Attractor:
    tano, predators, dichl = (0.0, 0.0, 0.0) if ending == Fate.NONE else state.tolist()
    return Attractor(
        fate=ending,
        regime=Regime.NONE,
        generations=generation,
        points=State(*np.array([[tano], [predators], [dichl]])),
        prey_range=(tano, tano),
        predator_range=(predators, predators),
        prey_lost=generation if ending == Fate.NONE else None,
    )


def _settle(
    system: System,
    states: Array,
    ages: Indices,
    cells: Indices,
    effort: _Effort,
    progress: Progress,
) -> Iterator[tuple[int, Attractor]]:
    """Follow some cells until each is named or its fate changes, updating `states` and `ages`."""
    done = 0
    while cells.size:
        length = min(max(done, FIRST_STRETCH), LONGEST_STRETCH)
        if effort.budget - done < 2 * length:  # a short last stretch would show nothing
            length = max(effort.budget - done, FIRST_STRETCH)
        # Early generations cost the most, because few cells have dropped out.
        before, after = (math.sqrt(min(each / effort.budget, 1)) for each in (done, done + length))
        groups = np.array_split(cells, math.ceil(cells.size * length / MOST_STATES))
        edges = np.linspace(before, after, len(groups) + 1).tolist()
        done += length
        going: list[int] = []
        for number, group in enumerate(groups):
            own = some_cells(system, group)
            stage = part_of(progress, edges[number], edges[number + 1])
            stretch = follow_cells(own, states[:, group], length, stage)
            states[:, group] = stretch.last
            ages[group] += stretch.lengths
            paths = Paths(own, stretch.path).only(~stretch.changed)
            unnamed = dict(enumerate(group[~stretch.changed].tolist()))
            for place, result in _name(paths, done, effort):
                cell = unnamed.pop(place)
                yield cell, replace(result, generations=int(ages[cell]))
            going += unnamed.values()
        cells = np.array(going, dtype=np.intp)


def _name(paths: Paths, done: int, effort: _Effort) -> Iterator[tuple[int, Attractor]]:
    """Each cell that can be named after `done` generations, by its place among the paths."""
    places = np.arange(paths.path.shape[2])
    tests = [Regime.STEADY, Regime.CYCLE]
    if paths.generations >= effort.curve_stretch:
        tests.append(Regime.QUASIPERIODIC)
    if done >= effort.chaos_after:
        tests.append(Regime.CHAOS)
    for regime in tests:
        if not places.size:
            return
        checkpoint()
        points = paths.path
        if regime == Regime.STEADY:
            named, fixed = regimes.steady(paths)
            points = fixed[None]
        elif regime == Regime.CYCLE:
            named = regimes.periodic(paths)
        elif regime == Regime.QUASIPERIODIC:
            named = regimes.quasiperiodic(paths, longer_than=effort.curve_stretch // 8)
        else:
            named = regimes.chaotic(paths)
        for cell in np.flatnonzero(named.sure).tolist():
            yield places[cell], _living(regime, named, cell, points, effort.sample)
        if regime == Regime.CHAOS and done >= effort.budget:
            trends = regimes.trends(paths)
            for cell in np.flatnonzero(~named.sure).tolist():
                late = points[paths.generations // 2 :]
                result = _living(Regime.UNDECIDED, named, cell, late, effort.sample)
                yield places[cell], replace(result, trend=Trend(trends[cell]))
        elif named.sure.any():
            paths, places = paths.only(~named.sure), places[~named.sure]


def _living(regime: Regime, named: Named, cell: int, path: Array, sample: int) -> Attractor:
    period = int(named.period[cell])
    points = path[-period:, :, cell] if period else path[:, :, cell]
    low, high = points.min(axis=0).tolist(), points.max(axis=0).tolist()
    return Attractor(
        fate=Fate.BOTH if high[PREDATORS] else Fate.PREY,
        regime=Regime.STEADY if period == 1 else regime,
        generations=0,
        points=State(*points[-(period or sample) :].T.copy()),
        prey_range=(low[PREY], high[PREY]),
        predator_range=(low[PREDATORS], high[PREDATORS]),
        period=period,
        lyap=max(float(named.lyap[cell]), LEAST_LYAP),
        neutral=bool(named.neutral[cell]),
    )


def _confirmed_chaos(system: System, found: Attractor, progress: Progress) -> Attractor | None:
    """The result, refined by many paths that start beside it; None if any of them leaves the chaos.

    Together they are far longer than the path itself, and cost little more.
    """
    chosen = np.linspace(0, found.points.P.size - 1, COPIES).astype(int)
    starts = np.array(found.points)[:, chosen] * (1 - COPY_NUDGE)
    stretch = follow_cells(system, starts, COPY_GENERATIONS, progress)
    if stretch.changed.any():
        return None
    copies = Paths(system, stretch.path)
    if regimes.periodic(copies).sure.any() or regimes.steady(copies)[0].sure.any():
        return None
    low, high = stretch.path.min(axis=(0, 2)).tolist(), stretch.path.max(axis=(0, 2)).tolist()
    return replace(
        found,
        lyap=float(growth(system, stretch.path).mean()) / COPY_GENERATIONS,
        prey_range=(low[PREY], high[PREY]),
        predator_range=(low[PREDATORS], high[PREDATORS]),
    )
