"""The populations beside the feeding trials: putting them on that scale, and when they leave it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from crawling.analysis.risk.follow import Cohort, Histories, follow
from crawling.basics.numerics import Array
from crawling.basics.progress import no_progress
from crawling.population.cells import with_cells
from crawling.population.generation import State, season_of
from crawling.population.noise import Noise
from crawling.population.parameters import Reproduction, System
from crawling.population.prep import child, replacement_densities

Span = tuple[float, float]  # lowest and highest

# Where the predator might hold the prey, from any Allee threshold (0) to the carrying capacity (1),
# the most telling first. Near the capacity it has less effect, and the two coexist more readily.
HOLDS = np.array([0.55, 0.7, 0.8, 0.9, 0.4])
# The prey's highest density goes so far up the trials' range, on a log scale. That leaves room for
# good years, and keeps it off the flat of the response, where coexistence is most delicate.
TOP_OF_RANGE = 0.75
ROOM_TO_FALL = 2.5  # but if the range allows, it is at least so many times the lowest density
USUAL_SHARE = 0.3  # of the prey attacked, where their growth sets no better aim
OF_MOST_ATTACKED = 0.8  # interference may cap the share attacked; the aim stays this far under it
START_BELOW = 0.85  # the prey starts off its equilibrium, so that a run has something to show
TRIED_FOR = 100  # generations
PREDATOR_RANGE = np.geomspace(1e-4, 1e6, 161)  # tried, as multiples of a rough guess


@dataclass(frozen=True, kw_only=True)
class Outside:
    """How some histories of one species' density lie beside the range that the trials had."""

    tried: Span
    met: Span
    below: float  # the share of the histories that fall below it at some time
    above: float
    either: float


def outside(tried: Span, met: Array) -> Outside | None:
    """From each history's lowest and highest density. None if all stay in the range tried."""
    lowest, highest = met
    below, above = lowest < tried[0], highest > tried[1]
    if not (below | above).any():
        return None
    return Outside(
        tried=tried,
        met=(float(np.nanmin(lowest)), float(np.nanmax(highest))),
        below=float(below.mean()),
        above=float(above.mean()),
        either=float((below | above).mean()),
    )


def histories_from(system: System, prey: Array, predators: Array, ngen: int) -> Histories:
    """What becomes of each of these starting points, with all years alike."""
    start = State(TANO=prey, P=predators, DICHL=np.zeros(prey.size))
    smoothed = replace(system, smoothed=True)
    cohort = Cohort(histories=np.arange(prey.size), system=smoothed, state=start)
    return follow([cohort], Noise(), ngen, no_progress)


def scaled_inputs(system: System, tried: Span, predators_tried: float) -> dict[str, float]:
    """Round values of the prey's growth, SPR, TANO and P, for a life within the densities tried.

    The prey's growth keeps its form. Of a few equilibria, the first is taken that keeps the prey
    in the range, or failing that keeps both species. Empty if the predator does not feed there.
    """
    growth = _scaled_growth(system.reproduction, tried)
    system = replace(
        system,
        reproduction=replace(system.reproduction, EXTNCT=0.0, **growth),  # type: ignore[arg-type]
        competition=replace(system.competition, SPR=1.0),
        smoothed=True,
    )
    prey, shares = _aims(system.reproduction, tried)
    aims = zip(prey.tolist(), shares.tolist(), strict=True)
    predators = np.array([_predators_for(system, *aim, predators_tried) for aim in aims])
    progeny = season_of(system)(prey, predators)[1]
    if not (progeny > 0).all():
        return {}
    spr, tano, start = _round(predators / progeny), _round(START_BELOW * prey), _round(predators)
    found = histories_from(with_cells(system, {"SPR": spr}), tano, start, TRIED_FOR)
    lowest, highest = found.prey_met
    lasting = found.persisted & (found.predators_met[0] > 0.01 * start)
    within = lasting & (lowest >= tried[0]) & (highest <= tried[1])
    best = int(np.argmax(within if within.any() else lasting))
    return growth | {"SPR": spr[best].item(), "TANO": tano[best].item(), "P": start[best].item()}


def _round(values: Array) -> Array:
    """To two significant digits."""
    return np.array([float(f"{value:.2g}") for value in values])


def _scaled_growth(reproduction: Reproduction, tried: Span) -> dict[str, float]:
    """The densities of the growth curve, multiplied to suit the range that was tried."""
    ends = replacement_densities(reproduction)
    if not ends:
        return {}
    densities = np.linspace(0, ends[-1], 200)
    most = float((densities * child(reproduction, densities)).max())
    names = ("XMIN", "OPTNO", "XUNIT") if reproduction.GROWTH == "HOLLING" else ("KCAP",)
    low, high = tried
    top = max(low * (high / low) ** TOP_OF_RANGE, ROOM_TO_FALL * low)
    factor = _round(np.array([min(top, 0.95 * high) / most])).item()  # rounding adds at most 5%
    return {name: float(f"{factor * getattr(reproduction, name):.4g}") for name in names}


def _aims(reproduction: Reproduction, tried: Span) -> tuple[Array, Array]:
    """Densities of prey, and the share that must be attacked to hold them there."""
    ends = replacement_densities(reproduction)
    if ends:
        threshold = ends[0] if len(ends) > 1 else 0.0
        prey = threshold + HOLDS * (ends[-1] - threshold)
    else:
        prey = np.array([math.sqrt(tried[0] * tried[1])])
    growth = child(reproduction, prey)
    if not (growth > 1).all():
        return prey, np.full(prey.size, USUAL_SHARE)
    if ends and reproduction.CROWD == "AFTER":
        prey = prey * growth  # those were the survivors
    return prey, 1 - 1 / growth


def _predators_for(system: System, prey: float, share: float, predators_tried: float) -> float:
    """The lowest density of predators that attacks this share of the prey; 0 if none attacks."""
    each = system.response.rate(np.array([prey]), predators_tried).item() * system.competition.TAG
    if not each:
        return 0.0
    predators = share * prey / each * PREDATOR_RANGE
    left, _ = season_of(system)(np.full(predators.size, prey), predators)
    attacked = np.maximum.accumulate(1 - left / prey)
    aim = share if share < attacked[-1] else OF_MOST_ATTACKED * attacked[-1]
    return math.exp(np.interp(aim, attacked, np.log(predators)))
