"""Predators that get in each other's way. Each form wraps any functional response f.

BEDDINGTON  A = f(N/(1 + CI·P))      Beddington (1975); DeAngelis, Goldstein and O'Neill (1975)
CROWLEY     A = f(N)/(1 + CI·P)      Crowley and Martin (1989)
HASSELL     A = f(N/(P/PREF)^MI)     Hassell and Varley (1969); Arditi and Akçakaya (1990)

With no predators there is nobody to interfere, and every form gives f(N).
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT, SMALLEST, Range, choice, var
from crawling.basics.numerics import Array
from crawling.responses.model import Model

MOST_DILUTION = 1e100  # and its inverse is the least: a density divided by either stays finite


@dataclass(frozen=True, kw_only=True)
class Interference:
    """Which form of interference acts, and how strongly."""

    group: ClassVar[str] = "INTERFERENCE"

    INTERFERE: str = choice(
        "how predators hinder each other", "NONE", "BEDDINGTON", "CROWLEY", "HASSELL"
    )
    CI: float = var(
        1.0,
        "m²",
        "strength of interference: 1/CI predators per m² halve the search or the feeding",
        when=("INTERFERE", "BEDDINGTON", "CROWLEY"),
        label="strength of interference",
    )
    MI: float = var(
        0.5,
        "",
        "exponent of interference: 0 is none, and 1 is ratio dependence",
        Range(0, 10),
        label="exponent of interference",
        when=("INTERFERE", "HASSELL"),
    )
    PREF: float = var(
        1.0,
        "/m²",
        "predator density at which the response is the model's own",
        Range(SMALLEST, DENSITY_LIMIT),
        when=("INTERFERE", "HASSELL"),
    )


NO_INTERFERENCE = Interference()


def dilution(interference: Interference, rivals: Array | float) -> Array | float:
    """How many times scarcer the prey seem to a predator among `rivals` per m²."""
    if interference.INTERFERE == "BEDDINGTON":
        return 1 + interference.CI * rivals
    if interference.INTERFERE == "HASSELL":
        relative = np.where(rivals > 0, rivals / interference.PREF, 1.0)
        with np.errstate(over="ignore"):
            return np.clip(relative**interference.MI, 1 / MOST_DILUTION, MOST_DILUTION)
    return 1.0


def hunting_share(interference: Interference, rivals: Array | float) -> Array | float:
    """The share of its feeding that a predator keeps among `rivals` per m²."""
    if interference.INTERFERE == "CROWLEY":
        return 1 / (1 + interference.CI * rivals)
    return 1.0


def density_met(
    interference: Interference, prey: Array, rivals: Array | float, limit: float = DENSITY_LIMIT
) -> Array:
    """The prey density, per m², at which the model's own response is read."""
    if interference.INTERFERE == "BEDDINGTON":
        return prey / dilution(interference, rivals)
    if interference.INTERFERE == "HASSELL":
        # Below PREF the prey seem denser than they are, but never denser than the model can take.
        # Prey that really are past its limit stay so, and the model refuses them.
        return np.minimum(prey / dilution(interference, rivals), np.maximum(prey, limit))
    return prey


def attack_rate(
    model: Model[Any],
    parameters: Any,
    interference: Interference,
    prey: Array,
    predators: Array | float,
    *,
    start: Array | None = None,
    rivals: Array | float | None = None,
    lenient: bool = False,
) -> Array:
    """A, in prey per predator per day, from the model itself. The densities broadcast together.

    `start` is N0, the prey's density as a trial began, and is diluted as `prey` is. `rivals` are
    the predators that interfere, where those are not all of them. If `lenient`, a rate that the
    model would refuse is NaN.
    """
    if rivals is None:
        rivals = predators
    limit = model.limit(parameters)
    met = density_met(interference, prey, rivals, limit)
    full_rate = model.lenient_rate if lenient and model.lenient_rate else model.full_rate
    if full_rate:
        start_met = met if start is None else density_met(interference, start, rivals, limit)
        rate = full_rate(parameters, met, np.asarray(predators, dtype=float), start_met)
    else:
        rate = model.rate(parameters, met)
    return rate * hunting_share(interference, rivals)
