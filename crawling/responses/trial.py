"""A timed trial of one predator, a step at a time, so that inputs can change between steps.

Holling's predator goes through its attack cycles, and a step is one of them. Any other model has
only a rate, which is integrated over equal steps of time. The predator is alone, as in a row of FIT
with one predator, so nothing interferes with it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crawling.basics.declare import results
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.basics.progress import checkpoint
from crawling.responses.holling import trial as holling
from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.cycle import HOURS_PER_DAY, Cycle
from crawling.responses.holling.predator import Predator
from crawling.responses.holling.stages import Stretch, stretches_within
from crawling.responses.holling.trial import MOST_CYCLES, TooManyCyclesError
from crawling.responses.interference import NO_INTERFERENCE, attack_rate
from crawling.responses.model import Model
from crawling.responses.response import Response

RESULTS = results(
    "RESPONSE",
    "TRIAL's hours and ARENA, TANO, MODEL and that model's inputs",
    ("KILLS", "", "prey killed in the last timed trial"),
)

ESTIMATE_MARGIN = (
    2  # a trial let in on a low estimate is still stopped at this many times the limit
)
TOLERANCE = 1e-9  # of the integration, as a share of ln(N0/N)
ALL_GONE = 20.0  # a fall in ln N that leaves so few prey, two in a billion, that we stop there
FASTEST_FALL = 1e20  # of ln N over a trial; any faster is as good as instant, and might overflow


@dataclass(frozen=True, kw_only=True)
class Design:
    hours: float
    arena: float | None = None  # m²; with none, the density stays constant


@dataclass(frozen=True, kw_only=True)
class Feeder:
    """The predator of a trial."""

    model: Model[Any]
    parameters: Any
    field_density: float  # P, for a formula that has it. In an arena, one predator makes its own.
    time_steps: int  # over the whole trial, for a model that has only a rate

    @property
    def has_cycles(self) -> bool:
        return isinstance(self.parameters, Predator)


@dataclass(frozen=True, kw_only=True, slots=True)
class State:
    """A trial after one of its steps."""

    hours: float  # since the start
    hours_before: float  # when the step began
    kills: float
    density: float  # of the prey, per m²
    starting_density: float  # N0
    offered: float  # the kills so far and the prey left; infinite if they are replaced
    feeder: Feeder  # the predator that took the step

    # Holling's predator alone has these.
    gut: float | None = None  # grams
    conditions: Conditions | None = None
    cycle: Cycle | None = None
    stretches: tuple[Stretch, ...] = ()  # as much of the cycle as fell inside the trial

    # The others have this: the kills by any later hour, for as long as nothing is changed.
    forecast: Callable[[float], float] | None = None

    @property
    def hunger(self) -> float | None:
        """In grams."""
        return None if self.gut is None else self.feeder.parameters.HK - self.gut


def check_trial(design: Design, feeder: Feeder, density: float) -> None:
    """Refuse, before any work, a trial that cannot be followed."""
    if not feeder.has_cycles:
        return
    holling.check_predator(feeder.parameters)
    meals = holling.expected_meals(
        feeder.parameters, density=density, hours=design.hours, arena=design.arena
    )
    if meals > MOST_CYCLES:
        raise TooManyCyclesError(
            f"TRIAL follows at most {MOST_CYCLES:,} meals, and this one would have about "
            f"{meals:.2g}; shorten it, or use RUN 1 for the steady rate"
        )


def first_state(design: Design, feeder: Feeder, density: float) -> State:
    state = State(
        hours=0.0,
        hours_before=0.0,
        kills=0.0,
        density=density,
        starting_density=density,
        offered=math.inf if design.arena is None else density * design.arena,
        feeder=feeder,
    )
    if not feeder.has_cycles:
        return state
    predator = feeder.parameters
    conditions = Conditions(predator, density, predator.HTP)
    return replace(state, gut=holling.gut_at_start(predator), conditions=conditions)


def next_state(design: Design, feeder: Feeder, state: State, *, density: float) -> State:
    """The state after one more step. The `feeder` and the `density` may be new ones."""
    if feeder is not state.feeder or density != state.density:
        state = _changed(design, feeder, state, density)
    return _after_cycle(design, state) if feeder.has_cycles else _after_time_step(design, state)


def check_steps(steps: int) -> None:
    """Stop a trial that has turned out far longer than `check_trial` expected."""
    if steps > ESTIMATE_MARGIN * MOST_CYCLES:
        raise TooManyCyclesError(f"TRIAL stopped after {steps - 1:,} attack cycles; shorten it")


def _changed(design: Design, feeder: Feeder, state: State, density: float) -> State:
    """The predator keeps what is in its gut, unless it is given a new HINIT."""
    gut = None
    if feeder.has_cycles:
        predator = feeder.parameters
        gut = holling.gut_at_start(predator)
        if state.gut is not None and predator.HINIT == state.feeder.parameters.HINIT:
            gut = min(state.gut, predator.HK)
    offered = state.offered
    if design.arena is not None and density != state.density:
        offered = state.kills + density * design.arena
    return replace(
        state,
        feeder=feeder,
        density=density,
        offered=offered,
        gut=gut,
        conditions=None,
        cycle=None,
        stretches=(),
        forecast=None,
    )


def _advanced(design: Design, state: State, *, hours: float, kills: float, **more: Any) -> State:
    """The state at a later hour, with the prey thinned by the kills if they are in an arena."""
    kills, density = min(kills, state.offered), state.density
    if design.arena is not None and kills > state.kills:
        density = (state.offered - kills) / design.arena
    return replace(
        state, hours=hours, hours_before=state.hours, kills=kills, density=density, **more
    )


def _after_cycle(design: Design, state: State) -> State:
    predator, hours_left = state.feeder.parameters, design.hours - state.hours
    assert state.gut is not None
    conditions = Conditions(predator, state.density, predator.HTP)
    cycle = holling.next_cycle(conditions, state.gut)
    is_whole = hours_left >= cycle.T1
    stretches = stretches_within(conditions, state.gut, cycle, math.inf if is_whole else hours_left)
    return _advanced(
        design,
        state,
        hours=min(state.hours + cycle.T1, design.hours) if is_whole else design.hours,
        kills=state.kills + holling.share_done(cycle, hours_left),
        gut=stretches[-1].gut_after,
        conditions=conditions,
        cycle=cycle,
        stretches=tuple(stretches),
    )


def _after_time_step(design: Design, state: State) -> State:
    steps = state.feeder.time_steps
    # A step that follows an attack cycle is between a half and one and a half of the others.
    step = round(state.hours / design.hours * steps) + 1
    hours = design.hours * step / steps if step < steps else design.hours
    forecast = state.forecast or _forecast(design, state)
    kills = max(forecast(hours), state.kills)  # which rounding could otherwise undo
    return _advanced(design, state, hours=hours, kills=kills, forecast=forecast)


def rate_in_trial(design: Design, feeder: Feeder, *, density: float, start: float) -> float:
    """A, in prey per day, at a `density` that was `start` when the trial began."""
    if design.arena is None:
        predators, start = feeder.field_density, density
    else:
        predators = 1 / design.arena
    prey, starting_prey = np.array([density]), np.array([start])
    rates = attack_rate(
        feeder.model, feeder.parameters, NO_INTERFERENCE, prey, predators, start=starting_prey
    )
    return float(rates[0])


def _forecast(design: Design, state: State) -> Callable[[float], float]:
    """The kills by each later hour, for a model that has only a rate."""
    if design.arena is None or state.density == 0:
        per_day = rate_in_trial(design, state.feeder, density=state.density, start=state.density)
        return lambda hours: state.kills + per_day * (hours - state.hours) / HOURS_PER_DAY
    fall = _fall_in_arena(design, state, design.arena)
    prey_left = state.offered - state.kills
    return lambda hours: state.kills - prey_left * math.expm1(-fall(hours))


def _fall_in_arena(design: Design, state: State, arena: float) -> Callable[[float], float]:
    """ln(N now/N later) at each later hour, from dN/dt = −A(N)/arena.

    We follow the logarithm, which keeps the digits of a slight fall and of a steep one alike. The
    method is implicit, because prey that sink towards a threshold make the equation stiff.
    """
    from scipy.integrate import solve_ivp

    feeder, hours_left = state.feeder, design.hours - state.hours
    tabulated = Response(model=feeder.model, parameters=feeder.parameters)

    def slope(share_of_time: float, fall: Array) -> list[float]:
        checkpoint()
        density = state.density * math.exp(-min(max(fall[0], 0.0), 2 * ALL_GONE))
        if feeder.model.costly:
            per_day = float(tabulated.rate(np.array([density]))[0])
        else:
            per_day = rate_in_trial(design, feeder, density=density, start=state.starting_density)
        per_prey = per_day / density if density else 0.0
        return [min(per_prey / arena * hours_left / HOURS_PER_DAY, FASTEST_FALL)]

    def all_gone(share_of_time: float, fall: Array) -> float:
        return float(fall[0] - ALL_GONE)

    all_gone.terminal = True  # type: ignore[attr-defined]
    (first_slope,) = slope(0.0, np.zeros(1))
    if first_slope < TOLERANCE:  # the density hardly changes
        return lambda hours: first_slope * (hours - state.hours) / hours_left
    with np.errstate(all="ignore"):  # the solver divides by its error, which can be 0
        solved = solve_ivp(
            slope,
            (0.0, 1.0),
            [0.0],
            method="Radau",
            rtol=TOLERANCE,
            atol=TOLERANCE * min(first_slope, 1.0),
            dense_output=True,
            events=all_gone,
        )
    if not solved.success:
        raise CrawlingError(
            "TRIAL cannot follow the attack rate, which changes too sharply at the prey density "
            f"{state.density * math.exp(-solved.y[0, -1]):.6g}"
        )

    def fall(hours: float) -> float:
        share_of_time = (hours - state.hours) / hours_left
        return math.inf if share_of_time > solved.t[-1] else float(solved.sol(share_of_time)[0])

    return fall
