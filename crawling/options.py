"""The memorandum's five options, as runs that can be paused.

A run is a function from one point to the next. It keeps no state of its own, so it can stop
anywhere, and go on with other inputs.
"""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import cached_property, partial
from itertools import compress
from typing import Any, ClassVar

import numpy as np

from crawling.analysis.space import Space
from crawling.basics.declare import DENSITY, Range, Results, results, var
from crawling.basics.errors import CrawlingError
from crawling.dynamics.interface import Dynamics, Fate, fate
from crawling.population import details as population
from crawling.population import prep
from crawling.population.adcom import adcom
from crawling.population.chcom import chcom
from crawling.population.continuous import Continuous
from crawling.population.course import next_days, one_moment
from crawling.population.models import dynamics_of
from crawling.population.parameters import SEASONAL, System
from crawling.population.refuge import exposed
from crawling.population.treatments import Visit, before_season
from crawling.responses.own import BadRateError

RESULTS = (
    *results(
        "RESPONSE",
        "TANO, MODEL, that model's inputs and any interference",
        ("A", "/day", "attack rate per predator"),
    ),
    *results(
        "RESPONSE",
        "the option and its range",
        ("XPT()", "", "x of each point of the last curve"),
        ("YPT()", "", "y of each point of the last curve"),
    ),
)
SEASON_RESULTS = {variable.name for variable in population.RESULTS}


@dataclass(frozen=True)
class Populations:
    group: ClassVar[str] = "POPULATIONS"

    TANO: float = var(2.0, "/m²", "prey density", DENSITY)
    P: float = var(0.003, "/m²", "predator density", DENSITY)
    DICHL: float = var(0.0, "/m²", "prey in diapause from the year before", DENSITY, when=SEASONAL)


@dataclass(frozen=True)
class Curves:
    group: ClassVar[str] = "CURVES"

    ANOMIN: float = var(0.0, "/m²", "lowest prey density in options 1 and 2", DENSITY)
    ANOMAX: float = var(50.0, "/m²", "highest prey density in options 1 and 2", DENSITY)
    PMIN: float = var(0.0, "/m²", "lowest predator density in options 3 and 4", DENSITY)
    PMAX: float = var(0.05, "/m²", "highest predator density in options 3 and 4", DENSITY)
    NPTS: int = var(101, "", "points on a curve", Range(1, 100_000, whole=True))
    YVAR: str = var(
        "AUTO",
        "",
        "result on the y axis of options 1 to 4; AUTO is the option's own",
        takes="AUTO, or a result",
    )


POPULATIONS = tuple(each.name for each in fields(Populations))
RANGES = tuple(each.name for each in fields(Curves) if each.name != "YVAR")


@dataclass(frozen=True, kw_only=True)
class Setup:
    """A frozen copy of everything that a run reads."""

    system: System
    populations: Populations
    curves: Curves
    space: Space

    @cached_property
    def dynamics(self) -> Dynamics:
        return dynamics_of(self.system)


@dataclass(frozen=True, kw_only=True)
class Option:
    title: str
    x: str  # the names of the columns that are drawn
    y: str
    bounds: tuple[str, ...] = ()  # the variables that hold the range of x
    held: tuple[str, ...] = ()  # the populations that it is given


RESPONSE, PROGENY, TRAJECTORY = 1, 4, 5  # the options that need code of their own
PREY_RANGE, PREDATOR_RANGE = ("ANOMIN", "ANOMAX"), ("PMIN", "PMAX")
OPTIONS = {
    1: Option(title="Functional response", x="ANO", y="A", bounds=PREY_RANGE),
    2: Option(title="Attacks by prey density", x="ANO", y="ANHA", bounds=PREY_RANGE, held=("P",)),
    3: Option(
        title="Attacks by predator density", x="P", y="ANHA", bounds=PREDATOR_RANGE, held=("TANO",)
    ),
    4: Option(title="Predator progeny", x="P", y="PROG", bounds=PREDATOR_RANGE, held=("TANO",)),
    5: Option(title="Phase space", x="ANO", y="P", held=("TANO", "P")),
}

Row = dict[str, float | None]  # by column, with None where a result has no value


@dataclass(frozen=True, kw_only=True)
class Point:
    number: int  # points count from 1, and generations and days from 0
    last: int  # the number at which the run will end
    row: Row
    rows_before: Sequence[Row] = ()  # a day of continuous time has several, and `row` is its last
    live: Populations
    results: Callable[[], Results]  # only worked out if someone looks
    peak: float | None = None  # of a trajectory: the highest prey density since the point before
    visits: Sequence[Visit] = ()  # and the treatments since then
    carried: Any = None  # whatever else the run needs to find the next point


# Given None it returns the first point, and given the last it returns None.
NextPoint = Callable[[Setup, Point | None], Point | None]


def check_system(system: System, highest_prey: float) -> None:
    """The rules that tie variables together. They wait for a run, so SETs may come in any order."""
    system.model.check(system.parameters)
    check_populations(system)
    if highest_prey > system.response.limit:
        system.model.rate(system.parameters, np.array([highest_prey]))  # it explains its own limit


def check_populations(system: System) -> None:
    """Those of the rules that leave out the feeding. Each member may have its own values."""
    if not system.is_continuous:
        prep.check(system.reproduction)
        system.treatments.check_generations()


def check(option: int, setup: Setup) -> None:
    """Raise CrawlingError unless the option can run on these inputs."""
    bounds = OPTIONS[option].bounds
    if option == TRAJECTORY:
        setup.space.check()
    else:
        low, high = x_range(option, setup)
        if low > high:
            raise CrawlingError(f"{bounds[0]} = {low:g} must not exceed {bounds[1]} = {high:g}")
    highest_prey = setup.curves.ANOMAX if bounds == PREY_RANGE else setup.populations.TANO
    check_system(setup.system, highest_prey)


def x_range(option: int, setup: Setup) -> tuple[float, float]:
    """The lowest and the highest x of one of options 1 to 4."""
    low, high = (getattr(setup.curves, name) for name in OPTIONS[option].bounds)
    return low, high


def y_column(option: int, setup: Setup) -> str:
    """The column of a run's points that goes on the y axis."""
    chosen = setup.curves.YVAR
    if option == TRAJECTORY or chosen == "AUTO":
        return OPTIONS[option].y
    return "ANHA" if chosen == "TANHA" else chosen


def results_at(system: System, tano: float, p: float, in_season: bool = True) -> Results:
    """FR's results at these densities, and a whole season's if that is asked for."""
    met = _at_risk(system, tano) if in_season else tano
    found = system.model.details(system.parameters, system.density_met(met, p))
    with suppress(BadRateError):  # a formula such as N/P has no rate once the predators are gone
        found["A"] = system.exact_rate(np.array([met]), p).item()
    return found | population.details(system, tano, p) if in_season else found


def _at_risk(system: System, prey: float) -> float:
    return exposed(system.competition, np.array([prey])).item()


@dataclass(frozen=True)
class _Grid:
    """The values of x along a curve, and which of them was the last to be computed."""

    span: tuple[float, float, int]  # lowest, highest and count
    xs: list[float]
    done: int


def next_on_curve(option: int, setup: Setup, previous: Point | None) -> Point | None:
    """Options 1 to 4. If the range has changed at a pause, the rest of the new range follows."""
    grid = _grid_after(option, setup, previous)
    place = grid.done + 1
    if place == len(grid.xs):
        return None
    x, held = grid.xs[place], setup.populations
    tano, p = (x, held.P) if OPTIONS[option].x == "ANO" else (held.TANO, x)

    chosen, _, subscript = setup.curves.YVAR.rstrip(")").partition("(")
    in_season = option != RESPONSE or chosen in SEASON_RESULTS
    found = partial(results_at, setup.system, tano, p, in_season)
    row: Row = {OPTIONS[option].x: x, OPTIONS[option].y: _own_y(option, setup.system, tano, p)}
    if y_column(option, setup) not in row:
        row[y_column(option, setup)] = _element(found(), chosen, subscript)

    number = previous.number + 1 if previous else 1
    return Point(
        number=number,
        last=number + len(grid.xs) - 1 - place,
        row=row,
        live=Populations(TANO=tano, P=p, DICHL=held.DICHL),
        results=found,
        carried=_Grid(grid.span, grid.xs, done=place),
    )


def _grid_after(option: int, setup: Setup, previous: Point | None) -> _Grid:
    span = (*x_range(option, setup), setup.curves.NPTS)
    if previous and previous.carried.span == span:
        return previous.carried
    xs = np.linspace(*span).tolist()
    passed = 0
    if previous:
        reached = previous.row[OPTIONS[option].x]
        passed = sum(x <= reached for x in xs)
    return _Grid(span, xs, done=passed - 1)


def _own_y(option: int, system: System, tano: float, p: float) -> float:
    """What the option draws unless YVAR says otherwise: A, ANHA or PROG."""
    prey = np.array([tano])
    if option == RESPONSE:
        return system.exact_rate(prey, p).item()
    attacks = adcom(system.competition, system.response, prey, np.array([p]))
    if option == PROGENY:
        return float(chcom(system.competition, system.response, prey, attacks)[0])
    return float(attacks.TANHA[0])


def _element(found: Results, name: str, subscript: str) -> float | None:
    value = found.get(name)
    if isinstance(value, tuple):
        return value[int(subscript) - 1] if int(subscript) <= len(value) else None
    return None if value is None else float(value)


def next_in_time(setup: Setup, previous: Point | None) -> Point | None:
    """Option 5, for either BREED."""
    return (next_day if setup.system.is_continuous else next_generation)(setup, previous)


def next_day(setup: Setup, previous: Point | None) -> Point | None:
    """It ends after NDAYS, or when a population passes every bound.

    Many days are computed together, and are carried along for as long as nothing is changed.
    """
    last_day, live = setup.space.NDAYS, previous.live if previous else setup.populations
    state = np.array([[live.TANO], [live.P]])
    course, first, stop = one_moment(0.0, state), 0, 1
    if previous:
        time = previous.row["DAY"] or 0.0
        if time >= last_day or fate(setup.dynamics, state)[0] == Fate.UNBOUNDED:
            return None
        computed_for, course, first = previous.carried or (None, course, 0)
        if computed_for is not setup or first == course.times.size:
            assert isinstance(setup.dynamics, Continuous)
            course, first = next_days(setup.dynamics, state, time=time, last_day=last_day), 0
        stop = int(course.times.searchsorted(math.floor(time) + 1))
        stop = min(stop + 1, course.times.size)
    moments = np.vstack([course.times[first:stop], course.states[:, first:stop]]).T.tolist()
    rows: list[Row] = [{"DAY": day, "ANO": prey, "P": p} for day, prey, p in moments]
    day, prey, predators = moments[-1]
    return Point(
        number=math.ceil(day),
        last=math.ceil(last_day),
        row=rows[-1],
        rows_before=rows[:-1],
        live=Populations(TANO=prey, P=predators),
        results=lambda: results_at(setup.system, _at_risk(setup.system, prey), predators, False),
        peak=max(live.TANO, prey, float(course.highs[first:stop].max())),
        visits=[
            Visit(time=day, prey=prey, predators=p)
            for day, prey, p in compress(moments, course.treated[first:stop])
        ],
        carried=(setup, course, stop),
    )


def next_generation(setup: Setup, previous: Point | None) -> Point | None:
    """It ends after NGEN generations, or when a population passes every bound."""
    system, visits = setup.system, []
    if previous is None:
        number = 0
        parents = live = Populations(TANO=setup.populations.TANO, P=setup.populations.P)
    else:
        number, parents = previous.number + 1, previous.live
        dynamics, state = setup.dynamics, np.array([[parents.TANO], [parents.P], [parents.DICHL]])
        if number > setup.space.NGEN or fate(dynamics, state)[0] == Fate.UNBOUNDED:
            return None
        if system.treatments.are_on:
            treated = before_season(system.treatments, dynamics, state, previous.number)
            if (treated != state).any():
                parents = Populations(*treated.ravel().tolist())
                visits = [
                    Visit(time=float(previous.number), prey=parents.TANO, predators=parents.P)
                ]
        luck = dynamics.luck(number, histories=1)
        live = Populations(*dynamics.step(state, time=previous.number, luck=luck).ravel().tolist())
    return Point(
        number=number,
        last=setup.space.NGEN,
        row={"GEN": number, "ANO": live.TANO, "P": live.P, "DICHL": live.DICHL},
        live=live,
        results=partial(results_at, system, parents.TANO, parents.P),
        peak=max(live.TANO, previous.live.TANO if previous else 0),
        visits=visits,
    )
