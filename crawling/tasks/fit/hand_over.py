"""From a fit to the populations: what it measured, and when an answer goes beyond it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from crawling.analysis.space import centres
from crawling.analysis.trial_scale import Outside, Scaled, Span, histories_from, on_scale, outside
from crawling.basics.declare import DENSITY_LIMIT, Value
from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.numerics import Array
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.common.variables import INPUTS, why_ignored
from crawling.options import check_system

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit

SAMPLED_SIDE = 10  # BOUNDARY's caution follows a grid of so many starts along each side
SAMPLED_GENERATIONS = 100  # at most
ROOM = 2.5  # the box reaches so many times the starting densities
ABOVE_EXTINCTION = 1000  # an equilibrium is at least so many times EXTNCT, as the mantid's is
MINOR_WEIGHT = 0.05  # a model with less has too little say for a caution of its own


@dataclass(frozen=True, kw_only=True)
class HandOver:
    measured: tuple[str, ...]  # labels
    extrapolated: tuple[str, ...]  # those of them that AT put outside the trials' conditions
    unidentified: tuple[str, ...]  # fitted, but the trials do not pin them down
    held: tuple[str, ...]  # the model's other numbers, which the fit took as given
    growth: tuple[str, ...]  # the inputs of the prey's growth that are in use
    densities: Span  # of prey in the trials, per m²
    rescaled: dict[str, Value]  # inputs for that scale; empty if the populations are on it already
    rescaled_lasts: bool  # whether both species last with those
    has_resamples: bool


@dataclass(frozen=True, kw_only=True)
class Cautions:
    """Where an answer rests on more than the trials show."""

    prey: Outside | None = None
    predators: Outside | None = None  # only where the fitted rate depends on them
    toss_up: tuple[str, ...] = ()  # the model in use, then those that fit about as well
    many: str = ""  # what the shares are of, such as "histories"; empty for a single run or point


def hand_over(block: Block) -> HandOver:
    """What the fit that was just put into the block leaves to be done."""
    fit = block.fit
    assert fit
    best = fit.contenders[0]
    fitted = {name_in(label) for label in best.free}
    numbers = [each for each in block.model.inputs if not isinstance(each.default, str)]
    guess = _guess(block, fit)
    return HandOver(
        measured=tuple(label for label in best.free if label not in fit.unidentified),
        extrapolated=fit.extrapolated,
        unidentified=tuple(fit.unidentified),
        held=tuple(
            each.name
            for each in numbers
            if each.name not in fitted and not why_ignored(each, block.inputs)
        ),
        growth=_growth_inputs(block),
        densities=fit.densities,
        rescaled=_changes(block, fit, guess) if guess else {},
        rescaled_lasts=bool(guess and guess.lasts),
        has_resamples=fit.boot > 0,
    )


def _growth_inputs(block: Block) -> tuple[str, ...]:
    if block.inputs["REPRO"] <= 0:
        return ("PRATE",)
    names = ("XMIN", "OPTNO", "MAXCH", "RMAX", "KCAP")
    return tuple(name for name in names if not why_ignored(INPUTS[name], block.inputs))


def _guess(block: Block, fit: LastFit) -> Scaled | None:
    """None if there is no need. Advice that cannot be worked out must not cost the user the fit."""
    try:
        if _is_on_scale(block, fit):
            return None
        guess = on_scale(block.setup().system, fit.densities, fit.predators[1])
        if guess:
            Block().update(guess.inputs)  # as SET would check them
    except InterruptError:
        raise
    except CrawlingError:
        return None
    return guess


def _changes(block: Block, fit: LastFit, guess: Scaled) -> dict[str, Value]:
    """The guess, with a box and an EXTNCT to match, less what the block has already."""
    prey, predators = guess.inputs["TANO"], guess.inputs["P"]
    changes: dict[str, Value] = dict(guess.inputs)
    for name, top in (("ANOBOX", min(ROOM * prey, fit.densities[1])), ("PBOX", ROOM * predators)):
        changes[name] = (0.0, float(f"{min(top, DENSITY_LIMIT):.3g}"))
    least = min(prey, predators) / ABOVE_EXTINCTION
    if block.inputs["EXTNCT"] > least:
        changes["EXTNCT"] = float(f"{least:.1g}")
    return {name: value for name, value in changes.items() if value != block.inputs[name]}


def _is_on_scale(block: Block, fit: LastFit) -> bool:
    """Whether both species already last, with the prey within the densities of the trials."""
    setup = block.setup()
    prey, predators = np.array([setup.populations.TANO]), np.array([setup.populations.P])
    check_system(setup.system, 0.0)
    if outside(fit.densities, np.array([prey, prey])):
        return False
    found = histories_from(setup.system, prey, predators, SAMPLED_GENERATIONS)
    return bool(found.persisted[0]) and not outside(fit.densities, found.prey_met)


def held_fit(block: Block) -> LastFit | None:
    """The last fit, if the block still has its model. Its values may have been changed by hand."""
    fit = block.fit
    if fit and block.inputs["MODEL"] == fit.contenders[0].inputs["MODEL"]:
        return fit
    return None


def cautions_at(
    block: Block, *, prey: Sequence[float] | Array, predators: Sequence[float] | Array
) -> Cautions:
    """For one run or one equilibrium, at these densities. Only those of feeding count."""
    fit = held_fit(block)
    if not fit:
        return Cautions()
    densities = np.array([prey, predators], dtype=float)
    feeding = densities[:, (densities > 0).all(axis=0)]
    if not feeding.size:
        return Cautions(toss_up=_toss_up(fit))
    prey_met, predators_met = (np.array([[each.min()], [each.max()]]) for each in feeding)
    return cautions_for(fit, block, prey_met, predators_met)


def cautions_in_box(block: Block) -> Cautions:
    """For BOUNDARY, from a sample of the starting points in the box."""
    fit = held_fit(block)
    if not fit:
        return Cautions()
    setup = block.setup()
    space = setup.space
    side = min(SAMPLED_SIDE, space.NGRID)
    prey, predators = np.meshgrid(centres(space.ANOBOX, side), centres(space.PBOX, side))
    ngen = min(space.NGEN, SAMPLED_GENERATIONS)
    found = histories_from(setup.system, prey.ravel(), predators.ravel(), ngen)
    return cautions_for(fit, block, found.prey_met, found.predators_met, many="starts")


def cautions_for(
    fit: LastFit,
    block: Block,
    prey_met: Array,
    predators_met: Array,
    *,
    many: str = "",
    every_model: bool = False,
) -> Cautions:
    """From each history's lowest and highest densities, with the best model or `every_model`."""
    used = fit.contenders if every_model else fit.contenders[:1]
    interfering = any(
        each.inputs.get("INTERFERE", "NONE") != "NONE" and each.weight > MINOR_WEIGHT
        for each in used
    )
    sees_predators = interfering or block.model.sees_predators(block.model.record(block.inputs))
    return Cautions(
        prey=outside(fit.densities, prey_met),
        predators=outside(fit.predators, predators_met) if sees_predators else None,
        toss_up=() if every_model else _toss_up(fit),
        many=many,
    )


def _toss_up(fit: LastFit) -> tuple[str, ...]:
    best = fit.contenders[0].name
    others = [name for name in fit.toss_up if name != best]
    return (best, *others) if others else ()
