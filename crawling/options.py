"""The memorandum's five options, as runs that can be paused.

A run is a generator. It yields after each point or generation, and is sent a new Setup if anything
was changed while it waited.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass, fields
from functools import partial
from typing import ClassVar, NamedTuple

import numpy as np

from crawling.analysis.space import Space
from crawling.basics.declare import DENSITY, Range, Results, results, var
from crawling.basics.errors import CrawlingError
from crawling.population import details as population
from crawling.population import prep
from crawling.population.adcom import adcom
from crawling.population.chcom import chcom
from crawling.population.generation import generation, season_of, state_of, unbounded
from crawling.population.parameters import System

RESULTS = (
    *results(
        "RESPONSE",
        "TANO, MODEL and that model's inputs",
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
    DICHL: float = var(0.0, "/m²", "prey in diapause from the year before", DENSITY)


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


@dataclass(frozen=True)
class Setup:
    """A frozen copy of everything that a run reads."""

    system: System
    populations: Populations
    curves: Curves
    space: Space


class Option(NamedTuple):
    title: str
    x: str
    y: str
    bounds: tuple[str, ...]  # the variables that hold the range of x
    held: tuple[str, ...]  # the populations that it is given


TRAJECTORY = 5  # the option that follows the populations; the others draw curves
OPTIONS = {
    1: Option("Functional response", "ANO", "A", ("ANOMIN", "ANOMAX"), ()),
    2: Option("Attacks by prey density", "ANO", "ANHA", ("ANOMIN", "ANOMAX"), ("P",)),
    3: Option("Attacks by predator density", "P", "ANHA", ("PMIN", "PMAX"), ("TANO",)),
    4: Option("Predator progeny", "P", "PROG", ("PMIN", "PMAX"), ("TANO",)),
    5: Option("Phase space", "ANO", "P", (), ("TANO", "P")),
}


class Point(NamedTuple):
    number: int  # points count from 1, and generations from 0
    last: int  # the number at which the run will end
    row: dict[str, float | None]  # None where a result has no value
    live: Populations
    results: Callable[[], Results]  # only worked out if someone looks
    unbounded: bool = False


Run = Generator[Point, Setup | None, None]


def check_system(system: System, highest_prey: float) -> None:
    """The rules that tie variables together. They wait for a run, so SETs may come in any order."""
    system.model.check(system.parameters)
    prep.check(system.reproduction)
    if highest_prey > system.response.limit:
        system.model.rate(system.parameters, np.array([highest_prey]))  # it explains its own limit


def check(option: int, setup: Setup) -> None:
    bounds = OPTIONS[option].bounds
    if bounds:
        low, high = (getattr(setup.curves, name) for name in bounds)
        if low > high:
            raise CrawlingError(f"{bounds[0]} = {low:g} must not exceed {bounds[1]} = {high:g}")
    else:
        setup.space.check()
    check_system(setup.system, setup.curves.ANOMAX if option <= 2 else setup.populations.TANO)


def start(option: int, setup: Setup) -> Run:
    """`setup` has passed `check`, as must any that is sent to the run."""
    return trajectory(setup) if option == 5 else curve(option, setup)


def results_at(system: System, tano: float, p: float | None) -> Results:
    """FR's results at a prey density, and a whole season's if there is a predator density."""
    found = system.model.details(system.parameters, tano)
    found["A"] = float(system.model.rate(system.parameters, np.array([tano]))[0])
    return found if p is None else found | population.details(system, tano, p)


def curve(option: int, setup: Setup) -> Run:
    """Options 1 to 4. If the range changes at a pause, the rest of the new range follows."""
    x_name, bounds = OPTIONS[option].x, OPTIONS[option].bounds

    def grid() -> list[float]:
        low, high = (getattr(setup.curves, name) for name in bounds)
        return np.linspace(low, high, setup.curves.NPTS).tolist()

    number, everything = 0, grid()
    ahead = everything[::-1]
    while ahead:
        x, number = ahead.pop(), number + 1
        held = setup.populations
        tano, p = (x, held.P) if x_name == "ANO" else (held.TANO, x)
        y_name, _, subscript = setup.curves.YVAR.rstrip(")").partition("(")
        in_season = option > 1 or y_name in SEASON_RESULTS
        found = partial(results_at, setup.system, tano, p if in_season else None)
        row: dict[str, float | None] = {x_name: x, **_own_y(option, setup.system, tano, p)}
        if y_name != "AUTO":
            row.setdefault(column_of(setup.curves.YVAR), _pick(found(), y_name, subscript))
        changed = yield Point(
            number, number + len(ahead), row, Populations(tano, p, held.DICHL), found
        )
        if changed:
            setup = changed
            if grid() != everything:
                everything = grid()
                ahead = [each for each in everything[::-1] if each > x]


def y_column(option: int, setup: Setup) -> str:
    """The column of a run's points that goes on the y axis."""
    if option == TRAJECTORY or setup.curves.YVAR == "AUTO":
        return OPTIONS[option].y
    return column_of(setup.curves.YVAR)


def column_of(result: str) -> str:
    """The name under which a result is stored and exported."""
    return "ANHA" if result == "TANHA" else result


def _own_y(option: int, system: System, tano: float, p: float) -> dict[str, float]:
    prey = np.array([tano])
    if option == 1:
        return {"A": float(system.model.rate(system.parameters, prey)[0])}
    c, response = system.competition, system.response
    attacks = adcom(c, response, prey, np.array([p]))
    y = chcom(c, response, prey, attacks) if option == 4 else attacks.TANHA
    return {OPTIONS[option].y: float(y[0])}


def _pick(found: Results, name: str, subscript: str) -> float | None:
    value = found.get(name)
    if isinstance(value, tuple):
        return value[int(subscript) - 1] if int(subscript) <= len(value) else None
    return None if value is None else float(value)


def trajectory(setup: Setup) -> Run:
    """Option 5. It ends after NGEN generations, or when a population passes every bound."""
    state = state_of(setup.populations.TANO, setup.populations.P)
    season, limit = season_of(setup.system), setup.system.response.limit
    before = state
    number = 0
    while True:
        live = Populations(*(float(each[0]) for each in state))
        row: dict[str, float | None] = {"GEN": number, "ANO": live.TANO, "P": live.P}
        row["DICHL"] = live.DICHL
        found = partial(results_at, setup.system, float(before.TANO[0]), float(before.P[0]))
        beyond = bool(unbounded(state, limit)[0])
        changed = yield Point(number, setup.space.NGEN, row, live, found, beyond)
        if changed:
            setup, live = changed, changed.populations
            state = state_of(live.TANO, live.P, live.DICHL)
            season, limit = season_of(setup.system), setup.system.response.limit
        if beyond or number >= setup.space.NGEN:
            return
        before, state = state, generation(season, setup.system.reproduction, state)
        number += 1
