"""What the populations do in the long run: who is left, and in what regime.

They are followed in stretches, each as long as all before it. After each, the tests of regimes.py
name what they can. What is still unnamed when the budget of generations ends is UNDECIDED. Noise is
ignored, and a ragged response is smoothed. Continuous time has its own tests, in flow_regimes.py.
"""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import pairwise

import numpy as np

from crawling.analysis.longrun import regimes
from crawling.analysis.longrun.flow_regimes import flow_attractors, with_path
from crawling.analysis.longrun.lyapunov import log_stretch
from crawling.analysis.longrun.orbits import Paths, follow_cells
from crawling.analysis.longrun.regimes import Attractor as Attractor
from crawling.analysis.longrun.regimes import Finding
from crawling.analysis.longrun.regimes import Regime as Regime
from crawling.analysis.longrun.regimes import Trend as Trend
from crawling.basics.declare import results
from crawling.basics.numerics import Array, Indices
from crawling.basics.progress import Progress, checkpoint, no_progress, part_of
from crawling.dynamics.growth import VANISHING
from crawling.dynamics.interface import PREDATORS, PREY, RESTING, Clock, Dynamics, Fate, fate

BUDGET = 65_536  # generations, or steps of a flow, for one start
SHARED_BUDGET = 4096  # for each of many
FIRST_STRETCH, LONGEST_STRETCH = 64, 32_768
MOST_STATES = 2_500_000  # in the paths held at once, which then take 60 MB
TESTED_STATES = 250_000  # in those tested at once, which make several working copies
TESTED_CELLS = 1000  # for a prompt Ctrl-C
SAMPLE = 2048  # points kept of an attractor that never repeats
LEAST_LYAP = -10.0  # a disturbance that vanishes at once has an exponent of −∞
COPIES = 64  # of a chaotic path, which must all stay chaotic
COPIES_KEPT = 5  # as its points, which are then enough to show its folds
COPY_GENERATIONS = 2048
COPY_NUDGE = 1e-6
CALMED = 0.1  # a copy whose disturbances grow at this share of the usual rate has left the chaos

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
    ("PERIOD", "", "generations or days in one cycle; 0 if none, but 1 for steady generations"),
    ("LYAP", "", "largest Lyapunov exponent, per generation or day; above 0 in chaos"),
)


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


@dataclass(kw_only=True)
class _Cells:
    """How far each cell has got."""

    states: Array  # [species, cell]
    ages: Indices  # generations followed
    prey_lost: dict[int, int] = field(default_factory=dict)
    predator_lost: dict[int, int] = field(default_factory=dict)
    present: Fate = Fate.BOTH  # that of the cells which are being followed now
    found: dict[int, Attractor] = field(default_factory=dict)


def attractor(
    dynamics: Dynamics, start: Array, *, budget: int = BUDGET, progress: Progress = no_progress
) -> Attractor:
    """The long run from one start. Chaos is named only if paths beside this one stay chaotic."""
    dynamics = as_followed(dynamics)
    if dynamics.clock is Clock.DAYS:
        (found,) = flow_attractors(dynamics, start, budget=budget, progress=progress)
        return with_path(dynamics, found)
    effort = _Effort(budget=budget, sample=SAMPLE, chaos_after=min(budget, SHARED_BUDGET))
    (found,) = _follow_until_named(dynamics, start.copy(), effort, progress)
    if found.regime is not Regime.CHAOS:
        return found
    if confirmed := _confirmed_chaos(dynamics, found, part_of(progress, 0.25, 0.5)):
        return confirmed
    if effort.chaos_after < budget:  # it is a transient, whose end may yet be seen
        effort = replace(effort, chaos_after=budget)
        (found,) = _follow_until_named(dynamics, start.copy(), effort, part_of(progress, 0.5, 1))
    if found.regime is Regime.CHAOS:
        return replace(found, regime=Regime.UNDECIDED, trend=Trend.PASSING_CHAOS)
    return found


def attractors(
    dynamics: Dynamics,
    starts: Array,
    *,
    budget: int = SHARED_BUDGET,
    sample: int = SAMPLE,
    progress: Progress = no_progress,
) -> list[Attractor]:
    """The long run of each cell. The cells may differ in their inputs as well as their starts."""
    if dynamics.clock is Clock.DAYS:
        return flow_attractors(as_followed(dynamics), starts, budget=budget, progress=progress)
    effort = _Effort(budget=budget, sample=sample, chaos_after=budget)
    return _follow_until_named(as_followed(dynamics), starts.copy(), effort, progress)


def as_followed(dynamics: Dynamics) -> Dynamics:
    """The system that is analysed: undisturbed, and with a floor even if EXTNCT is 0."""
    return dynamics.undisturbed().with_floor(np.maximum(dynamics.floor, VANISHING))


def _follow_until_named(
    dynamics: Dynamics, states: Array, effort: _Effort, progress: Progress
) -> list[Attractor]:
    """First the cells with both species, then those with one alone, on a budget of their own."""
    run = _Cells(states=states, ages=np.zeros(states.shape[1], dtype=np.intp))
    _settle(dynamics, run, Fate.BOTH, effort, part_of(progress, 0, 0.9))
    fates = fate(dynamics, run.states)
    unstocked = np.logical_not(dynamics.stocked[PREDATORS])
    for cell in np.flatnonzero((run.states[PREDATORS] == 0) & unstocked).tolist():
        run.predator_lost[cell] = int(run.ages[cell])
    for cell in np.flatnonzero(fates == Fate.PREDATORS).tolist():
        run.prey_lost[cell] = int(run.ages[cell])
    _settle(dynamics, run, Fate.PREDATORS, effort, part_of(progress, 0.9, 0.9))
    _settle(dynamics, run, Fate.PREY, effort, part_of(progress, 0.9, 1))
    fates_left = fate(dynamics, run.states).tolist()
    return [
        run.found.get(cell) or _ended(Fate(left), run, cell) for cell, left in enumerate(fates_left)
    ]


def _ended(left: Fate, run: _Cells, cell: int) -> Attractor:
    checkpoint()
    age, last = int(run.ages[cell]), run.states[:, [cell]]
    predator_lost = run.predator_lost.get(cell)
    if left is Fate.NONE:
        last = np.zeros_like(last)
        if predator_lost is None:  # those left with no prey leave no progeny
            predator_lost = age + 1
    tano, predators = last[:RESTING, 0].tolist()
    return Attractor(
        fate=left,
        regime=Regime.NONE,
        followed=age,
        points=last,
        prey_range=(tano, tano),
        predator_range=(predators, predators),
        prey_lost=age if left is Fate.NONE else None,
        predator_lost=predator_lost,
    )


def _settle(
    dynamics: Dynamics, run: _Cells, present: Fate, effort: _Effort, progress: Progress
) -> None:
    """Follow the cells with this fate until each is named, or its fate changes."""
    cells = np.flatnonzero(fate(dynamics, run.states) == present)
    run.present, done = present, 0
    while cells.size:
        length = min(max(done, FIRST_STRETCH), LONGEST_STRETCH)
        if effort.budget - done < 2 * length:  # a short last stretch would show nothing
            length = max(effort.budget - done, FIRST_STRETCH)
        # Early generations cost the most, because few cells have dropped out.
        before, after = (math.sqrt(min(each / effort.budget, 1)) for each in (done, done + length))
        groups = _split(cells, MOST_STATES // length)
        edges = pairwise(np.linspace(before, after, len(groups) + 1).tolist())
        done += length
        tested = min(TESTED_STATES // length, TESTED_CELLS)
        going = []
        for group, (first, last) in zip(groups, edges, strict=True):
            own = dynamics.take(group)
            stretch = follow_cells(
                own, run.states[:, group], length, part_of(progress, first, last)
            )
            run.states[:, group] = stretch.last
            run.ages[group] += stretch.lengths
            for places in _split(np.flatnonzero(~stretch.changed), tested):
                _classify(Paths(own, stretch.path).only(places), group[places], run, done, effort)
            going += [cell for cell in group[~stretch.changed].tolist() if cell not in run.found]
        cells = np.array(going, dtype=np.intp)


def _split(cells: Indices, most: int) -> list[Indices]:
    return np.array_split(cells, math.ceil(cells.size / most)) if cells.size else []


def _classify(paths: Paths, cells: Indices, run: _Cells, done: int, effort: _Effort) -> None:
    """Record the attractor of each of these cells that can be named after `done` generations."""
    tests = [regimes.steady, regimes.periodic]
    if paths.generations >= effort.curve_stretch:
        tests.append(partial(regimes.quasiperiodic, longer_than=effort.curve_stretch // 8))
    if done >= effort.chaos_after:
        tests.append(partial(regimes.chaotic, give_up=done >= effort.budget))
    for test in tests:
        checkpoint()
        unnamed = np.ones(cells.size, dtype=bool)
        for finding in test(paths):
            cell = int(cells[finding.place])
            run.found[cell] = _attractor_from(finding, run, cell, effort.sample)
            unnamed[finding.place] = False
        if not unnamed.any():
            return
        paths, cells = paths.only(np.flatnonzero(unnamed)), cells[unnamed]


def _attractor_from(finding: Finding, run: _Cells, cell: int, sample: int) -> Attractor:
    points = finding.points.T.copy()
    low, high = points.min(axis=1).tolist(), points.max(axis=1).tolist()
    return Attractor(
        fate=run.present,
        regime=finding.regime,
        followed=int(run.ages[cell]),
        points=points[:, -(finding.period or sample) :].copy(),
        prey_range=(low[PREY], high[PREY]),
        predator_range=(low[PREDATORS], high[PREDATORS]),
        period=finding.period,
        lyap=max(finding.lyap, LEAST_LYAP),
        neutral=finding.neutral,
        trend=finding.trend,
        prey_lost=run.prey_lost.get(cell),
        predator_lost=run.predator_lost.get(cell),
    )


def _confirmed_chaos(dynamics: Dynamics, found: Attractor, progress: Progress) -> Attractor | None:
    """The result, refined by many paths that start beside it; None if any of them leaves the chaos.

    Together they are far longer than the path itself, and cost little more.
    """
    chosen = np.linspace(0, found.prey.size - 1, COPIES).astype(int)
    starts = found.points[:, chosen] * (1 - COPY_NUDGE)
    stretch = follow_cells(dynamics, starts, COPY_GENERATIONS, progress)
    if stretch.changed.any():
        return None
    copies = Paths(dynamics, stretch.path)
    middle = COPY_GENERATIONS // 2
    early = log_stretch(dynamics, stretch.path[: middle + 1])
    late = log_stretch(dynamics, stretch.path[middle:])
    if late.min() < CALMED * np.median(late) or regimes.periodic(copies):
        return None
    low, high = stretch.path.min(axis=(0, 2)).tolist(), stretch.path.max(axis=(0, 2)).tolist()
    return replace(
        found,
        points=stretch.path[1:, :, :COPIES_KEPT].transpose(1, 2, 0).reshape(len(starts), -1),
        lyap=float((early + late).mean()) / COPY_GENERATIONS,
        prey_range=(low[PREY], high[PREY]),
        predator_range=(low[PREDATORS], high[PREDATORS]),
    )
