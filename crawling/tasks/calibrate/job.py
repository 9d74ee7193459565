"""CALIBRATE on the common block: from its keys to a problem, and from the answer to a new block."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from crawling.basics.declare import Value
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress
from crawling.basics.text import listed, rounded
from crawling.calibration.calibrate import Calibration, check_enough
from crawling.calibration.problem import START_LABELS, Points, Problem, points_and_starts
from crawling.calibration.unknowns import Unknown
from crawling.common.block import Block
from crawling.common.listing import differences, name_in
from crawling.common.subscripts import reference
from crawling.common.values import is_switch
from crawling.common.variables import INPUTS, OWNERS, why_ignored
from crawling.counts.series import SPECIES, Counts
from crawling.dynamics.interface import PREY, Clock, Dynamics
from crawling.fitting.last_fit import Calibrated, LastFit
from crawling.graphs.graph import Step
from crawling.population.cells import may_vary
from crawling.population.models import dynamics_of
from crawling.population.noise import Noise
from crawling.population.parameters import System
from crawling.population.treatments import Treatments
from crawling.tasks.box import box_for
from crawling.tasks.calibrate.keys import Method
from crawling.tasks.illustrative import is_illustrative
from crawling.tasks.members import system_with
from crawling.tasks.varied import one_element

MOST_FREE = 12
MOST_COUNTS = 2000
MOST_GENERATIONS = 1000
NOT_OF_THE_PATH = (Noise.group, Treatments.group)  # an undisturbed path ignores them
SMOOTH, ROUGH = 1e-6, 5e-3  # differences in z, for a formula and for a coarse table
FAR_OVER = 10  # times KCAP
ANYWHERE = (0.0, math.inf)


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A CALIBRATE that has been checked."""

    block: Block  # with the feeding as it was fitted
    counts: Counts
    method: Method
    problem: Problem
    fit: LastFit | None  # of trials, if the block holds one
    held: tuple[str, ...]  # the inputs that keep that fit's values
    warnings: list[str]


def plan_calibration(block: Block, counts: Counts, method: Method) -> Plan:
    free = _free_labels(block, method.free)
    fit = block.fit.earlier if block.fit and block.fit.of_counts else block.fit
    if fit and fit.contenders[0].inputs["MODEL"] != block.inputs["MODEL"]:
        fit = None
    held = tuple(label for label in fit.contenders[0].free if label not in free) if fit else ()
    own = block.copy()
    if fit:
        fitted = Block(inputs=block.inputs | fit.contenders[0].inputs)
        own.update({label: _value(fitted, label) for label in held})
    changed = list(differences(own.inputs, block.inputs))
    warnings = [f"CALIBRATE takes {listed(changed)} from the fit, and not as now set"]
    return Plan(
        block=own,
        counts=counts,
        method=method,
        problem=_problem(own, counts, free, held),
        fit=fit if held else None,
        held=held,
        warnings=warnings if changed else [],
    )


def _free_labels(block: Block, names: tuple[str, ...]) -> list[str]:
    if not names:
        raise CrawlingError("CALIBRATE needs FREE=, the inputs to estimate, as in FREE=RGROW,PDIE")
    system, labels = block.setup().system, []
    for ref in map(reference, names):
        variable = ref.variable
        if variable.name in START_LABELS:  # they are always free
            continue
        label = one_element("FREE", block, ref)
        if is_switch(variable) or variable.range.whole:
            raise CrawlingError(f"{variable.name} is a choice or a count, so it cannot be FREE")
        bears = variable.name in OWNERS or may_vary(system, variable.name)
        if not bears or variable.group in NOT_OF_THE_PATH or variable.name == "EXTNCT":
            raise CrawlingError(f"FREE takes a property of the animals, and {label} is none")
        if label in labels:
            raise CrawlingError(f"FREE names {label} twice")
        labels.append(label)
    if len(labels) > MOST_FREE:
        raise CrawlingError(f"FREE names {len(labels)} inputs; the limit is {MOST_FREE}")
    return labels


def _value(block: Block, label: str) -> float:
    (value,) = block.read(reference(label)).values()
    return float(value)


def _problem(block: Block, counts: Counts, free: list[str], held: tuple[str, ...]) -> Problem:
    # With no floor, a candidate that dips too low is led back by the slope of the likelihood.
    dynamics = dynamics_of(block.setup().system).undisturbed().with_floor(0.0)
    system, clock = dynamics.system, dynamics.clock
    system.model.check(system.parameters)
    if lenient := system.model.lenient_rate:  # a candidate with no rate must not stop the others
        system = replace(system, model=replace(system.model, full_rate=lenient))
    times = [counts.on_clock(series, clock) for series in counts.series]
    unseen = [block.inputs[name] for name in START_LABELS]
    points, starts = points_and_starts(counts.series, times, unseen)
    if points.count.size > MOST_COUNTS:
        raise CrawlingError(
            f"there are {points.count.size:,} counts, and CALIBRATE takes at most "
            f"{MOST_COUNTS:,}; WHERE= takes some of them"
        )
    if clock is Clock.GENERATIONS and points.time.max() > MOST_GENERATIONS:
        raise CrawlingError(
            f"the counts span {points.time.max():,.0f} generations, and the limit is "
            f"{MOST_GENERATIONS:,}; give another UNIT=, or SET BREED = CONTINUOUS"
        )
    is_tabulated = not all(may_vary(system, label) for label in (*free, *held))
    seen = [points.count[(points.species == each) & (points.count > 0)] for each in SPECIES]
    problem = Problem(
        members=partial(_members, block, system),
        clock=clock,
        free=tuple(_unknown(block, label, points) for label in free),
        starts=starts,
        points=points,
        limits=np.array([each.min() if each.size else 1.0 for each in seen]),
        series=len(counts.series),
        difference=ROUGH if is_tabulated else SMOOTH,
        is_costly=is_tabulated,
    )
    check_enough(problem)
    _check_capacity(block, free, seen[PREY])
    return problem


def _check_capacity(block: Block, free: list[str], prey: Array) -> None:
    """No path can come near such counts, and the search for one takes minutes."""
    capacity = block.inputs["KCAP"]
    is_used = "KCAP" not in free and not why_ignored(INPUTS["KCAP"], block.inputs)
    if is_used and is_illustrative(block, "KCAP") and (prey > FAR_OVER * capacity).any():
        raise CrawlingError(
            f"the prey reach {rounded(prey.max())}, but KCAP is still the illustrative "
            f"{rounded(capacity)}; add KCAP to FREE, or SET it"
        )


def _members(block: Block, system: System, values: Mapping[str, Array]) -> Dynamics:
    """They all keep the block's own ceiling."""
    own, ceiling = system_with(block, system, values), system.response.limit
    if own.model is not system.model:
        own = replace(own, model=replace(own.model, limit=lambda _: ceiling))
    return dynamics_of(own)


def _unknown(block: Block, label: str, points: Points) -> Unknown:
    """The search is wide, so the typical value need only be within a few powers of ten."""
    variable, typical = INPUTS[name_in(label)], _value(block, label)
    allowed = variable.range
    prey = points.count[(points.species == PREY) & (points.count > 0)]
    if label == "KCAP" and prey.size:
        typical = 2 * prey.max()
    elif not (typical and allowed.low <= typical <= allowed.high):  # turned off, or INF
        typical = prey.min() / 2 if variable.unit == "/m²" and prey.size else 0.1
    typical = float(np.clip(typical, allowed.low, allowed.high))
    return Unknown(label=label, typical=typical, low=allowed.low, high=allowed.high)


def held_resamples(plan: Plan, progress: Progress) -> dict[str, Array]:
    """Each input that keeps FIT's value: that value, and then FIT's resamples, if it has any."""
    if not (plan.fit and plan.method.boot):
        return {}
    best = plan.fit.contenders[0]
    columns = dict(zip(best.free, best.resamples(progress).T, strict=True))
    return {
        label: np.append(_value(plan.block, label), columns[label])
        for label in plan.held
        if columns[label].size
    }


def calibrated_block(plan: Plan, found: Calibration, step: Step) -> Block:
    """TANO and P are the start of the main series. An estimate with no interval has NaN."""
    problem, block, main = plan.problem, plan.block.copy(), plan.problem.main_series
    values = {each.label: each.value for each in found.estimates}
    # The block's name for each input, and its label among the estimates and the draws
    labels = {label: label for label in (*plan.held, *(each.label for each in problem.free))}
    labels |= {START_LABELS[s.species]: s.label for s in problem.starts if s.series == main}
    block.update(dict.fromkeys(START_LABELS, 0.0))
    block.update({name: values[label] for name, label in labels.items() if label in values})
    prey, predators = np.nanmax(found.path.densities, axis=(0, 2)).tolist()
    block.inputs |= box_for(block, prey=prey, predators=predators if block.inputs["P"] else 0)
    lower, upper = zip(*(each.interval for each in found.estimates), strict=True)
    if all(map(math.isnan, lower)):
        lower = upper = ()
    block.results.pop("PVALUE", None)
    block.results |= {"LOGLIK": found.loglik, "AICC": found.aicc, "LOWER": lower, "UPPER": upper}

    # An input that FIT did not resample has the same value in every draw.
    draws = [
        found.draws.get(label, np.full(found.resamples, _value(block, name)))
        for name, label in labels.items()
    ]
    fit, loose = plan.fit, {label for each in found.unidentified for label in each}
    names = {"MODEL", "BREED", *map(name_in, labels), *(fit.contenders[0].inputs if fit else ())}
    inputs: dict[str, Value] = {name: block.inputs[name] for name in sorted(names)}
    contender = Calibrated(
        name=fit.contenders[0].name if fit else block.model.name,
        weight=1.0,
        inputs=inputs,
        free=tuple(labels),
        draws=np.column_stack(draws),
    )
    of_trials = fit or LastFit(
        contenders=(),
        toss_up=(),
        unidentified=(),
        extrapolated=(),
        densities=ANYWHERE,
        predators=ANYWHERE,
        columns={},
        boot=0,
        source="",
        command="",
        inputs={},
    )
    block.group_fits = {}
    block.fit = replace(
        of_trials,
        contenders=(contender,),
        toss_up=(),
        unidentified=(
            *(label for label in of_trials.unidentified if label in plan.held),
            *(name for name, label in labels.items() if label in loose),
        ),
        columns={},
        boot=plan.method.boot,
        source=plan.counts.file_name,
        command=step.command,
        inputs=step.inputs,
        methods=step.methods,
        of_counts=True,
        is_poor=found.quality.is_poor,
        earlier=fit,
    )
    return block
