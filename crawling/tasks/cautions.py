"""What goes with every answer about the populations, whichever task gave it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from crawling.analysis.space import centres
from crawling.analysis.trial_scale import Outside, Span, histories_from, outside
from crawling.basics.numerics import Array
from crawling.basics.progress import no_progress
from crawling.basics.text import listed, printable, rounded
from crawling.common.block import Block
from crawling.common.units import per_of
from crawling.common.variables import INPUTS, why_ignored
from crawling.tasks.illustrative import OF_RARE_PREY, STARTING, allee_caution, defaults_caution
from crawling.tasks.layout import Caution
from crawling.tasks.outcome import Found, Outcome

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit
    from crawling.tasks.varied import Varied

SAMPLED_SIDE = 10  # BOUNDARY's caution follows a grid of so many starts along each side
SAMPLED_GENERATIONS, SAMPLED_DAYS = 100, 1000  # at most
SAMPLED_LOOKS = 50  # in those days
MINOR_WEIGHT = 0.05  # a model with less has too little say for a caution of its own
UNTREATED = "Caution: this ignores the treatments, which act only in RUN 5 and RISK."
UNTREATED_AHEAD = "The look ahead ignores the treatments: it has none after the end of the run."


@dataclass(frozen=True, kw_only=True)
class Met:
    """The densities at which an answer has the predators feeding."""

    prey: Array  # a row of each history's lowest density, and a row of its highest
    predators: Array
    many: str = ""  # what the histories are, such as "starts"; empty for a single run or point
    fit: LastFit | None = None  # if they were drawn from all its models, and not just the best
    group: str = ""  # whose fit that is, after a FIT with BY


def cautioned(
    outcome: Outcome[Found],
    met: Callable[[], Met | None] | Sequence[Met],
    *,
    from_start: bool = True,
    varied: Sequence[str] = (),
    treated: bool = False,
) -> Outcome[Found]:
    """An outcome about the populations, with its warnings and its cautions.

    A function for `met` is only called if the answer rests on a fit, since it may follow some
    histories. The keywords say whether the answer starts from TANO and P, which inputs it gave
    values of its own, and whether it heeds the treatments.
    """
    block = outcome.block
    idle = [warning for warning in [idle_inputs(block)] if warning]
    cautions = []
    if block.setup().system.treatments.are_on and not treated:
        cautions.append(UNTREATED)
    if not callable(met):
        cautions += _after_a_fit(block, met, unused=varied)
    elif held_fit(block):
        cautions += _after_a_fit(block, [met()], unused=varied if from_start else STARTING)
    return replace(
        outcome,
        warnings=list(dict.fromkeys([*outcome.warnings, *idle])),
        report=[*outcome.report, *map(Caution, cautions)],
    )


def extrapolation(fits: Sequence[LastFit], varied: Varied) -> list[Caution]:
    """A caution if a SLOPE's column is taken outside the range that any of the fits' trials had."""
    if not varied.is_column:
        return []
    lows, highs = zip(*(fit.columns[varied.label] for fit in fits), strict=True)
    if max(lows) <= varied.low and varied.high <= min(highs):
        return []
    had = f"only {printable(varied.label)} from {rounded(max(lows))} to {rounded(min(highs))}"
    if len(set(lows)) > 1 or len(set(highs)) > 1:
        had = (
            f"{had} in common"
            if max(lows) <= min(highs)
            else f"no {printable(varied.label)} in common"
        )
    return [Caution(f"Caution: the trials had {had}. Outside that, the trend is extrapolated.")]


def idle_inputs(block: Block) -> str:
    """A warning about processes that are turned on, but that the chosen model lacks; or empty."""
    turned_on = [each for each in INPUTS.values() if each.turns_on and block.inputs[each.name] > 0]
    idle = [each.name for each in turned_on if why_ignored(each, block.inputs)]
    if per_of(block.inputs) != block.inputs["PER"]:
        return why_ignored(INPUTS["PER"], block.inputs)
    if not idle:
        return ""
    verb = "have" if len(idle) > 1 else "has"
    if "BREED" in why_ignored(INPUTS[idle[-1]], block.inputs):
        return why_ignored(INPUTS[idle[-1]], block.inputs)
    return f"{listed(idle)} {verb} no effect with MODEL = {block.model.name}"


def held_fit(block: Block) -> LastFit | None:
    """The last fit, if the block still has its model. Its values may have been changed by hand."""
    fit = block.fit
    if fit and block.inputs["MODEL"] == fit.contenders[0].inputs["MODEL"]:
        return fit
    return None


def met_along(prey: Sequence[float] | Array, predators: Sequence[float] | Array) -> Met | None:
    """For one run or one equilibrium. None if there is no feeding at any of these densities."""
    densities = np.array([prey, predators], dtype=float)
    feeding = densities[:, (densities > 0).all(axis=0)]
    if not feeding.size:
        return None
    prey_met, predators_met = (np.array([[each.min()], [each.max()]]) for each in feeding)
    return Met(prey=prey_met, predators=predators_met)


def met_in_box(block: Block) -> Met:
    """For a sample of the starting points in the box."""
    space = block.setup().space
    side = min(SAMPLED_SIDE, space.NGRID)
    prey, predators = np.meshgrid(centres(space.ANOBOX, side), centres(space.PBOX, side))
    return replace(_met_from(block, prey.ravel(), predators.ravel()), many="starts")


def met_from_starts(blocks: Sequence[Block], many: str = "") -> Met:
    """For a run from the TANO and P of each block."""
    runs = [
        _met_from(each, np.array([each.inputs["TANO"]]), np.array([each.inputs["P"]]))
        for each in blocks
    ]
    return Met(
        prey=np.hstack([run.prey for run in runs]),
        predators=np.hstack([run.predators for run in runs]),
        many=many,
    )


def _met_from(block: Block, prey: Array, predators: Array) -> Met:
    setup = block.setup()
    dynamics, space = setup.dynamics, setup.space
    times: Sequence[float] = range(min(space.NGEN, SAMPLED_GENERATIONS) + 1)
    if setup.system.is_continuous:
        dynamics = dynamics.quick(space.box, no_progress)
        times = np.linspace(0, min(space.NDAYS, SAMPLED_DAYS), SAMPLED_LOOKS + 1).tolist()
    found = histories_from(dynamics, prey, predators, times)
    return Met(prey=found.prey_met, predators=found.predators_met)


def _after_a_fit(block: Block, mets: Sequence[Met | None], *, unused: Sequence[str]) -> list[str]:
    """What an answer rests on besides the fit, or the fit of each group."""
    fits = [fit for met in mets if (fit := met.fit if met and met.fit else held_fit(block))]
    if not fits:
        return []
    lines = []
    for met, fit in zip(mets, fits, strict=True):
        whose = f"Caution: for {printable(met.group)}, " if met and met.group else "Caution: "
        lines += [whose + line for line in _beyond_the_trials(block, met, fit)]
    best = fits[0].contenders[0]
    if mets[0] and mets[0].fit:  # the block may hold another model
        block = replace(block, inputs=block.inputs | best.inputs)
    lines.append(defaults_caution(block, but=[*unused, *best.free]))
    if not set(unused) & set(OF_RARE_PREY):
        lines.append(allee_caution(block))
    return [line for line in lines if line]


def _beyond_the_trials(block: Block, met: Met | None, fit: LastFit) -> list[str]:
    """A line for each way in which an answer rests on more than the trials show."""
    every_model = bool(met and met.fit)
    lines = []
    if met and (found := outside(fit.densities, met.prey)):
        lines.append(_outside(found, "prey", met.many))
    sees_predators = _sees_predators(block, fit, every_model=every_model)
    if met and sees_predators and (found := outside(fit.predators, met.predators)):
        lines.append(_outside(found, "predators", met.many))
    if every_model and fit.is_poor:
        lines.append("the model follows the counts poorly, so this chance is doubtful.")
    if every_model and fit.unidentified:
        lines.append(f"the data do not pin down {listed(list(fit.unidentified))}.")
    best = fit.contenders[0].name
    if not every_model and (others := [name for name in fit.toss_up if name != best]):
        verb = "fit" if len(others) > 1 else "fits"
        lines.append(
            f"{best} was a toss-up, as {listed(others)} {verb} about as well; "
            "RISK FIT weighs them all."
        )
    return lines


def _sees_predators(block: Block, fit: LastFit, *, every_model: bool) -> bool:
    """Whether the fitted rate depends on the density of predators."""
    used = fit.contenders if every_model else fit.contenders[:1]
    interfering = any(
        each.inputs.get("INTERFERE", "NONE") != "NONE" and each.weight > MINOR_WEIGHT
        for each in used
    )
    return interfering or block.model.sees_predators(block.model.record(block.inputs))


def _outside(outside: Outside, species: str, many: str) -> str:
    tried = f"the trials' {span_of(outside.tried)}"
    if not many:
        return f"this rests on feeding {_beyond(outside)} {species} per m², outside {tried}."
    sides = {"below": outside.below, "above": outside.above}
    where = listed([side for side, share in sides.items() if share], "or")
    return f"{_roughly(outside.either)} of the {many} go {where} {tried} {species} per m²."


def _beyond(outside: Outside) -> str:
    """The part of one history's densities that the trials did not have."""
    lowest, highest = outside.met
    if highest < outside.tried[0] or lowest > outside.tried[1]:
        return f"at {span_of(outside.met)}"
    ends = []
    if outside.below:
        ends.append(f"down to {_density(lowest)}")
    if outside.above:
        ends.append(f"up to {_density(highest)}")
    return listed(ends)


def _density(density: float) -> str:
    return rounded(float(f"{density:.3g}"))


def _roughly(share: float) -> str:
    if share == 1:
        return "all"
    return "over 99%" if share > 0.99 else f"{share:.0%}"


def span_of(span: Span) -> str:
    """Such as "2 to 64"."""
    low, high = map(_density, span)
    return low if low == high else f"{low} to {high}"
