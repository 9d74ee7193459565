"""From the common block to a timed trial: its checks, its points, and what it showed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from crawling.basics.declare import Range, Results
from crawling.basics.errors import CrawlingError
from crawling.basics.text import exactly
from crawling.common.block import Block
from crawling.options import Point, Populations, Row, Setup
from crawling.responses import trial
from crawling.responses.holling.budget import TimeBudget
from crawling.responses.holling.cycle import HOURS_PER_DAY
from crawling.responses.holling.details import cycle_details
from crawling.responses.holling.stages import Stage
from crawling.responses.trial import Design, Feeder, State

HOURS = Range(1e-6, 1e6)
ARENAS = Range(1e-12, 1e12)  # m²
STARTING_INPUTS = ("HINIT",)  # a new value at a pause takes effect; the same one is no change
FEW_KILLS = 10  # with more, the share of the last cycle hardly matters
NONE_LEFT = 1e-9  # a share of the prey that is only rounding


@dataclass(frozen=True, kw_only=True)
class Findings:
    """What a finished trial showed."""

    design: Design
    kills: float
    density: float  # at the start, per m²
    changed: bool  # whether an input was changed at a pause
    prey_left: float | None  # in the arena, if there is one
    interference_idle: bool  # INTERFERE is on, and the lone predator had no rivals

    # For a trial of Holling's predator from start to end
    hunger: tuple[float, float] | None = None  # grams, at the start and at the end
    time: TimeBudget | None = None
    part_cycle_matters: bool = False  # much of `kills` is the share of an unfinished cycle
    steady_kills: float | None = None  # at the steady rate, if the density never changed


def design_of(hours: float, arena: float | None) -> Design:
    for name, value, allowed in (("the hours", hours, HOURS), ("ARENA", arena, ARENAS)):
        if value is not None and value not in allowed:
            raise CrawlingError(f"{name} of a TRIAL must be {allowed}, not {exactly(value)}")
    return Design(hours=hours, arena=arena)


def command_of(design: Design) -> str:
    """The command that repeats this design."""
    command = f"TRIAL {exactly(design.hours)}"
    return command if design.arena is None else f"{command} ARENA={exactly(design.arena)}"


def checked_setup(design: Design, block: Block) -> Setup:
    """What the trial will run on, or CrawlingError if it cannot run."""
    setup = block.setup()
    model, parameters = setup.system.model, setup.system.parameters
    model.check(parameters)
    feeder, density = _feeder(setup), setup.populations.TANO
    trial.check_trial(design, feeder, density)
    if not model.costly or density > model.limit(parameters):
        # A formula explains its own fault, and a model its own limit.
        trial.rate_in_trial(design, feeder, density=density, start=density)
    return setup


def _feeder(setup: Setup) -> Feeder:
    return Feeder(
        model=setup.system.model,
        parameters=setup.system.parameters,
        field_density=setup.populations.P,
        time_steps=max(setup.curves.NPTS - 1, 1),
    )


@dataclass(frozen=True, slots=True)
class Carried:
    """What a point of a trial carries: the state, and the inputs on which it was reached."""

    state: State
    setup: Setup


def next_point(design: Design, setup: Setup, previous: Point | None) -> Point | None:
    """The trial as a run of options.py. Point 0 is the start."""
    if previous is None:
        number, state = 0, trial.first_state(design, _feeder(setup), setup.populations.TANO)
    else:
        number, before = previous.number + 1, previous.carried
        if before.state.hours >= design.hours:
            return None
        trial.check_steps(number)
        feeder = before.state.feeder if setup is before.setup else _feeder(setup)
        state = trial.next_state(design, feeder, before.state, density=previous.live.TANO)
    held = setup.populations
    return Point(
        number=number,
        last=number,  # how many cycles there will be is not known in advance
        row=_row(state),
        live=Populations(TANO=state.density, P=held.P, DICHL=held.DICHL),
        results=partial(_details, design, state),
        carried=Carried(state, setup),
    )


def _row(state: State) -> Row:
    row: Row = {"TIME": state.hours, "KILLS": state.kills, "ANO": state.density}
    if state.gut is None:
        return row
    spent = {"TD": 0.0, "TS": 0.0, "TP": 0.0, "TE": 0.0}
    for stretch in state.stretches:
        spent[stretch.stage] += stretch.hours
    return {**row, "HUNGER": state.hunger, **spent}


def _details(design: Design, state: State) -> Results:
    """The working variables of the last attack cycle, or of the model at the density now."""
    if state.conditions and state.cycle:
        return cycle_details(state.conditions, state.cycle)
    if state.conditions:  # before the first cycle
        conditions = state.conditions
        at_start = {"HO": state.hunger or 0.0, "GUT": state.gut or 0.0}
        return {"HTP": conditions.HTP, "HTC": conditions.HTC, "HTE": conditions.HTE, **at_start}
    feeder = state.feeder
    rate = trial.rate_in_trial(design, feeder, density=state.density, start=state.starting_density)
    return feeder.model.details(feeder.parameters, state.density) | {"A": rate}


def results_of(point: Point) -> Results:
    return {"KILLS": point.carried.state.kills}


def findings_of(
    design: Design, last: Point, columns: Mapping[str, Sequence[Any]], *, changed: bool
) -> Findings:
    """The facts of a trial, from its last point and the columns of all its points."""
    state, setup = last.carried.state, last.carried.setup
    prey_left = hunger = time = steady_kills = None
    if design.arena is not None:
        prey_left = state.offered - state.kills
        if prey_left < NONE_LEFT * state.offered:
            prey_left = 0.0
    if None not in columns.get("HUNGER", [None]):
        hunger = (columns["HUNGER"][0], columns["HUNGER"][-1])
        share = {stage: math.fsum(columns[stage]) / design.hours for stage in Stage}
        time = TimeBudget(
            pause=share[Stage.PAUSE],
            search=share[Stage.SEARCH],
            pursuit=share[Stage.PURSUIT],
            eating=share[Stage.EATING],
        )
        # The rule of 1973 stops before the cycles are steady, so its rate is no fair comparison.
        if design.arena is None and not changed and state.conditions.exact:
            density = state.density
            steady = trial.rate_in_trial(design, state.feeder, density=density, start=density)
            steady_kills = steady * design.hours / HOURS_PER_DAY
    return Findings(
        design=design,
        kills=state.kills,
        density=state.starting_density,
        changed=changed,
        prey_left=prey_left,
        interference_idle=setup.system.interference.INTERFERE != "NONE",
        hunger=hunger,
        time=time,
        part_cycle_matters=hunger is not None and state.kills < FEW_KILLS and state.kills % 1 > 0,
        steady_kills=steady_kills,
    )
