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
# The prey's highest density is tried so far up the trials' range, on a log scale. That leaves room
# for good years, and avoids the flat of the response, where coexistence is delicate.
TOPS = np.array([0.75, 0.5, 0.25])
ROOM_TO_FALL = 2.5  # but if the range allows, it is at least so many times the lowest density
NEGLIGIBLE = 0.01  # a share of the histories
USUAL_SHARE = 0.3  # of the prey attacked, where their growth sets no better aim
OF_MOST_ATTACKED = 0.8  # interference may cap the share attacked; the aim stays this far under it
START_BELOW = 0.85  # the prey starts off its equilibrium, so that a run has something to show
DWINDLED = 0.01  # a predator that falls to this share of its start does not count as lasting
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


@dataclass(frozen=True, kw_only=True)
class Scaled:
    """A guess at the populations' inputs, and how it fared."""

    inputs: dict[str, float]
    lasts: bool  # both species do
    within: bool  # and the prey stays within the densities of the trials


def outside(tried: Span, met: Array) -> Outside | None:
    """From each history's lowest and highest density. None if hardly any leaves the range."""
    lowest, highest = met
    below, above = lowest < tried[0], highest > tried[1]
    if (below | above).mean() < NEGLIGIBLE:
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


def on_scale(system: System, tried: Span, predators_tried: float) -> Scaled | None:
    """Round values of the prey's growth, SPR, TANO and P, for a life within the densities tried.

    The prey's growth keeps its form. Of a few scales and equilibria, the first is taken that keeps
    the prey in the range, or failing that keeps both species. None if the predator does not feed.
    """
    guesses: list[Scaled] = []
    for growth in _scaled_growths(system.reproduction, tried):
        guesses += _guesses(system, growth, tried, predators_tried)
        if any(guess.within for guess in guesses):
            break
    return max(guesses, key=lambda guess: (guess.within, guess.lasts), default=None)


def _guesses(
    system: System, growth: dict[str, float], tried: Span, predators_tried: float
) -> list[Scaled]:
    """For each aim, the SPR that makes it an equilibrium, and how a start near it fares."""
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
        return []
    starts = {
        "SPR": _round(predators / progeny, digits=3),
        "TANO": _round(START_BELOW * prey),
        "P": _round(predators),
    }
    system = with_cells(system, {"SPR": starts["SPR"]})
    found = histories_from(system, starts["TANO"], starts["P"], TRIED_FOR)
    lowest, highest = found.prey_met
    lasts = found.persisted & (found.predators_met[0] > DWINDLED * starts["P"])
    within = lasts & (lowest >= tried[0]) & (highest <= tried[1])
    return [
        Scaled(
            inputs=growth | {name: values[aim].item() for name, values in starts.items()},
            lasts=bool(lasts[aim]),
            within=bool(within[aim]),
        )
        for aim in range(prey.size)
    ]


def _round(values: Array, digits: int = 2) -> Array:
    return np.array([float(f"{value:.{digits}g}") for value in values])


def _scaled_growths(reproduction: Reproduction, tried: Span) -> list[dict[str, float]]:
    """The densities of the growth curve, multiplied by factors that suit the range tried."""
    ends = replacement_densities(reproduction)
    if not ends:
        return [{}]
    densities = np.linspace(0, ends[-1], 200)
    most = float((densities * child(reproduction, densities)).max())
    low, high = tried
    tops = np.maximum(low * (high / low) ** TOPS, ROOM_TO_FALL * low)
    factors = _round(np.minimum(tops, 0.95 * high) / most)  # rounding adds at most 5%
    names = ("XMIN", "OPTNO", "XUNIT") if reproduction.GROWTH == "HOLLING" else ("KCAP",)
    return [
        {name: float(f"{factor * getattr(reproduction, name):.4g}") for name in names}
        for factor in dict.fromkeys(factors.tolist())
    ]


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
