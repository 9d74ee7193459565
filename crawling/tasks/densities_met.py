"""Whether an answer about the populations has predators feed where the trials never did."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from crawling.analysis.space import centres
from crawling.analysis.trial_scale import Outside, Span, histories_from, outside
from crawling.basics.numerics import Array
from crawling.basics.progress import no_progress
from crawling.basics.text import listed, rounded
from crawling.common.block import Block

if TYPE_CHECKING:  # fitting loads SciPy, which is slow
    from crawling.fitting.last_fit import LastFit

SAMPLED_SIDE = 10  # BOUNDARY's caution follows a grid of so many starts along each side
SAMPLED_GENERATIONS, SAMPLED_DAYS = 100, 1000  # at most
SAMPLED_LOOKS = 50  # in those days
MINOR_WEIGHT = 0.05  # a model with less has too little say for a caution of its own


@dataclass(frozen=True, kw_only=True)
class Met:
    """The densities at which an answer has the predators feeding."""

    prey: Array  # a row of each history's lowest density, and a row of its highest
    predators: Array
    many: str = ""  # what the histories are, such as "starts"; empty for a single run or point
    fit: LastFit | None = None  # if they were drawn from all its models, and not just the best
    group: str = ""  # whose fit that is, after a FIT with BY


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


def outside_the_trials(block: Block, met: Met, fit: LastFit) -> list[str]:
    """The end of a sentence for each species whose density the trials did not cover."""
    lines = []
    if found := outside(fit.densities, met.prey):
        lines.append(_outside(found, "prey", met.many))
    sees_predators = _sees_predators(block, fit, every_model=bool(met.fit))
    if sees_predators and (found := outside(fit.predators, met.predators)):
        lines.append(_outside(found, "predators", met.many))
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
    tried = f"the trials' {_span(outside.tried)}"
    if not many:
        return f"this rests on feeding {_beyond(outside)} {species} per m², outside {tried}."
    sides = {"below": outside.below, "above": outside.above}
    where = listed([side for side, share in sides.items() if share], "or")
    return f"{_roughly(outside.either)} of the {many} go {where} {tried} {species} per m²."


def _beyond(outside: Outside) -> str:
    """The part of one history's densities that the trials did not have."""
    lowest, highest = outside.met
    if highest < outside.tried[0] or lowest > outside.tried[1]:
        return f"at {_span(outside.met)}"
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


def _span(span: Span) -> str:
    """Such as "2 to 64"."""
    low, high = map(_density, span)
    return low if low == high else f"{low} to {high}"
