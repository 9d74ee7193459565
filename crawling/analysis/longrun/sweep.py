"""How the long-run behaviour changes as one input changes, and where it tips."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import numpy as np

from crawling.analysis.longrun.attractor import SHARED_BUDGET, Attractor
from crawling.analysis.longrun.ensemble import Case, CaseAt, Window, long_runs, windows
from crawling.analysis.longrun.outlook import Outlook
from crawling.analysis.longrun.spans import Span, spans
from crawling.analysis.longrun.tips import (
    MOST_TIPS,
    Collapse,
    Tip,
    can_invade,
    collapses_among,
    gives_way_to_cycles,
    invasion_behind,
    narrowed,
    tips_of,
)
from crawling.analysis.phase.basins import basins
from crawling.analysis.phase.equilibria import Equilibrium, Stability, coexistence_point, equilibria
from crawling.analysis.phase.region import region_outlook
from crawling.basics.progress import Progress, checkpoint, part_of
from crawling.dynamics.interface import Caveats, Clock, Dynamics, Fate

PARTS = 20  # of each interval in the orbit diagram, where its values can be followed together
STEPPED_PARTS = 7  # the same when ADCOM goes in steps, which costs some fifty times as much
ENOUGH_ORBITS = 1200  # for any picture
ORBIT_POINTS = 160  # drawn for an orbit that never repeats
COLLAPSE_PRECISION = 2e-4
COLLAPSE_TRIES = 23  # values in each round, where they can be followed together
COLLAPSE_BUDGET = 2048  # generations for each; they only need to show a loss
SMALL_BASIN = 0.01


@dataclass(frozen=True, kw_only=True)
class Sweep:
    """`basins`, `points`, `attractors` and `windows` have an entry for each of the `values`."""

    values: list[float]
    basins: list[float]
    widest: float  # a value at which BASIN is largest
    points: list[Equilibrium | None]  # of coexistence: the most stable, if there are several
    several_points: bool  # at some value
    bistable: list[float]  # the values at which more than one of them is stable
    jumps: list[int]  # the places in `points` where it is another point than the one before
    attractors: list[Attractor]
    windows: Sequence[Window | Attractor]  # a flow's ranges are those of its attractors
    orbit_values: list[float]  # the `values`, and perhaps more between them
    orbits: list[Attractor]
    destabilised: list[Tip]
    invasions: list[Tip]  # in continuous time: past these, rare predators cannot increase
    collapsed: list[Collapse]
    outlook: Outlook  # of the stable region, where BASIN is largest
    caveats: Caveats  # there
    dynamics: Dynamics

    @property
    def spans(self) -> list[Span]:
        return spans(self.orbit_values, self.orbits)

    @property
    def further_collapses(self) -> list[Collapse]:
        """Those that are not simply a limit of invasion."""
        limits = {tip.value for tip in self.invasions}
        return [collapse for collapse in self.collapsed if collapse.value not in limits]

    @property
    def has_predators(self) -> bool:
        """Whether there are any at the start."""
        return any(orbit.predator_lost != 0 for orbit in self.orbits)

    @property
    def basin_counts_declines(self) -> bool:
        """Whether some starts last one run at a value where the two species have no equilibrium."""
        return any(
            basin >= SMALL_BASIN and not point and end.fate in (Fate.PREY, Fate.PREDATORS)
            for basin, point, end in zip(self.basins, self.points, self.attractors, strict=True)
        )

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
    case_at: CaseAt, name: str, values: Sequence[float], *, whole: bool, progress: Progress
) -> Sweep:
    """Analyse each of the rising `values`. Between `whole` numbers there is nothing to look at."""
    cases = [case_at({name: value}) for value in values]
    together = cases[0].shares(name)
    is_flow = cases[0].dynamics.clock is Clock.DAYS

    @cache
    def equilibria_at(value: float) -> tuple[Case, list[Equilibrium]]:
        checkpoint()
        case = case_at({name: value})
        return case, equilibria(case.dynamics, case.space)

    @cache
    def points_at(value: float) -> list[Equilibrium]:
        return _coexistence_points(*equilibria_at(value))

    def point_at(value: float) -> Equilibrium | None:
        return coexistence_point(points_at(value))

    def stable(value: float) -> bool | None:
        point = point_at(value)
        return point.kind is Stability.STABLE if point else None

    def follow(some: Sequence[float], budget: int, stage: Progress) -> list[Attractor]:
        own = {name: np.array(some)}
        return long_runs(case_at, own, budget=budget, sample=ORBIT_POINTS, progress=stage)

    def lost(some: Sequence[float]) -> list[bool]:
        tried = follow(some, COLLAPSE_BUDGET, lambda _: checkpoint())
        return [each.fate is not Fate.BOTH for each in tried]

    orbit_values = _finer(values, cases[-1]) if together else list(values)
    orbits = follow(orbit_values, SHARED_BUDGET, part_of(progress, 0, 0.5))
    by_value = dict(zip(orbit_values, orbits, strict=True))
    ends = [by_value[value] for value in values]
    seen: Sequence[Window | Attractor] = ends
    if not is_flow:
        seen = windows(case_at, {name: np.array(values)}, part_of(progress, 0.5, 0.55))
    shares = _basins(cases, name, values, part_of(progress, 0.55, 0.8))

    invasions = []
    if is_flow:
        invasions = tips_of(lambda value: can_invade(*equilibria_at(value)), values, whole=whole)
    collapses = []
    for number, collapse in enumerate(collapses_among(orbit_values, orbits)):
        value = collapse.value
        kept = orbit_values[orbit_values.index(value) + (-1 if collapse.lost_above else 1)]
        if invasion := invasion_behind(collapse, kept, invasions):
            collapses.append(replace(collapse, value=invasion.value, undecided_from=None))
            continue
        if not whole and number < MOST_TIPS:
            tries = COLLAPSE_TRIES if together else 1
            value = narrowed(lost, kept, value, tries=tries, precision=COLLAPSE_PRECISION)
        progress(0.8 + 0.04 * min(number + 1, MOST_TIPS))
        collapses.append(replace(collapse, value=value, start_only=bool(stable(value))))
    # A narrow stable range may hide between two values, and a collapse is often at its edge.
    tried = sorted({*values, *(collapse.value for collapse in collapses)})
    destabilised = [
        replace(
            tip, starts_cycles=is_flow and gives_way_to_cycles(tip, point_at, orbit_values, orbits)
        )
        for tip in tips_of(stable, tried, whole=whole)
    ]

    # In continuous time BASIN is often 100% throughout, and then the two should last there too.
    best = max(range(len(cases)), key=lambda at: (shares[at], is_flow and ends[at].coexists))
    widest = cases[best]
    outlook = region_outlook(widest.dynamics, widest.space, part_of(progress, 0.96, 1))
    return Sweep(
        values=list(values),
        basins=shares,
        widest=values[best],
        points=[point_at(value) for value in values],
        several_points=any(len(points_at(value)) > 1 for value in values),
        bistable=[value for value in values if _is_bistable(equilibria_at(value)[1])],
        jumps=[
            place
            for place, (before, after) in enumerate(pairwise(map(points_at, values)), 1)
            if _changes_branch(before, after)
        ],
        attractors=ends,
        windows=seen,
        orbit_values=orbit_values,
        orbits=orbits,
        destabilised=destabilised,
        invasions=invasions,
        collapsed=collapses,
        outlook=outlook,
        caveats=widest.dynamics.caveats(outlook.states),
        dynamics=widest.dynamics,
    )


def _basins(
    cases: list[Case], name: str, values: Sequence[float], progress: Progress
) -> list[float]:
    """BASIN at each value. They are found together where one stand-in serves them all."""
    first = cases[0]
    if name in ("TANO", "P"):
        return basins(first.dynamics, first.space, progress) * len(cases)
    inputs = first.as_inputs({name: np.array(values)})
    if all(map(first.dynamics.shares_quick, inputs)):
        together = first.dynamics.with_values(inputs)
        return basins(together, first.space, progress, count=len(cases))
    found: list[float] = []
    for done, case in enumerate(cases):
        stage = part_of(progress, done / len(cases), (done + 1) / len(cases))
        found += basins(case.dynamics, case.space, stage)
    return found


def _finer(values: Sequence[float], case: Case) -> list[float]:
    """The values, with enough others evenly between them for a clean orbit diagram."""
    stepped = case.dynamics.slow and case.p > 0
    parts = min(STEPPED_PARTS if stepped else PARTS, math.ceil(ENOUGH_ORBITS / len(values)))
    between = np.linspace(values[:-1], values[1:], parts, endpoint=False, axis=1)
    return np.unique([*between.flat, *values]).tolist()


def _coexistence_points(case: Case, every_point: list[Equilibrium]) -> list[Equilibrium]:
    """Those in the box, or else those beyond it."""
    points = [point for point in every_point if point.has_both]
    return [point for point in points if case.space.holds(point.ano, point.p)] or points


def _is_bistable(points: list[Equilibrium]) -> bool:
    return sum(point.has_both and point.kind is Stability.STABLE for point in points) > 1


def _changes_branch(before: list[Equilibrium], after: list[Equilibrium]) -> bool:
    """Whether the most stable points at two neighbouring values are not each other's nearest."""

    def nearest(point: Equilibrium, others: list[Equilibrium]) -> Equilibrium:
        return min(
            others,
            key=lambda each: math.hypot(math.log(each.ano / point.ano), math.log(each.p / point.p)),
        )

    old, new = coexistence_point(before), coexistence_point(after)
    return bool(old and new and (nearest(old, after) is not new or nearest(new, before) is not old))
