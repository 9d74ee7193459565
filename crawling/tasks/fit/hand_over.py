"""From a fit to the populations: what it measured."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from crawling.analysis.trial_scale import Scaled, Span, histories_from, on_scale, outside
from crawling.basics.declare import DENSITY_LIMIT, Value
from crawling.basics.errors import CrawlingError, InterruptError
from crawling.common.block import Block
from crawling.common.listing import name_in
from crawling.common.variables import INPUTS, why_ignored
from crawling.options import check_system

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit

SAMPLED_GENERATIONS = 100  # at most
ROOM = 2.5  # the box reaches so many times the starting densities
ABOVE_EXTINCTION = 1000  # an equilibrium is at least so many times EXTNCT, as the mantid's is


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
