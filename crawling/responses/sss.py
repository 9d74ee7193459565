"""The steady-state satiation equation of Jeschke, Kopp and Tollrian (2002).

Handling stops a predator from searching. Digestion goes on in the background, and only makes it
less hungry. With a success rate a (m²/day), and times b and c (days) to handle and to digest one
prey, their eq. 13 gives the prey per predator per day at N prey per m²:

    A = 2aN / (1 + aN(b + c) + √(1 + aN(2(b + c) + aN(b − c)²)))

The defaults are illustrative, and the seven measured quantities give the same curve as SA, TH and
TC.
"""

import math
from dataclasses import dataclass, replace
from enum import Enum

import numpy as np

from crawling.basics.declare import SHARE, SMALLEST, Range, Results, choice, results, var
from crawling.basics.numerics import Array
from crawling.responses.classic import Disc
from crawling.responses.model import Fitting, Model, Scales

MEASURED = ("SSSFROM", "MEASURED")


@dataclass(frozen=True, kw_only=True)
class Satiable(Disc):
    TC: float = var(0.01, "days", "corrected digestion time for one prey", group="SSS")
    SSSFROM: str = choice(
        "ABC uses SA, TH and TC; MEASURED builds them from seven measured quantities",
        "ABC",
        "MEASURED",
        group="SSS",
    )
    BETA: float = var(9.5, "m²/day", "encounter rate while searching", group="SSS", when=MEASURED)
    GAMMA: float = var(0.8, "", "chance of detecting a prey met", SHARE, group="SSS", when=MEASURED)
    EFFIC: float = var(
        0.5, "", "share of attacks that succeed", Range(SMALLEST, 1), group="SSS", when=MEASURED
    )
    TATT: float = var(0.005, "days", "time for one attack", group="SSS", when=MEASURED)
    TEAT: float = var(0.01, "days", "time to eat one prey", group="SSS", when=MEASURED)
    TDIG: float = var(0.2, "days", "gut transit time", group="SSS", when=MEASURED)
    SATIA: float = var(0.05, "", "share of the gut that one prey fills", group="SSS", when=MEASURED)


class Limit(Enum):
    """What sets the ceiling."""

    HANDLING = "handling"
    DIGESTION = "digestion"
    NEITHER = "neither"


@dataclass(frozen=True, kw_only=True)
class SteadySatiation:
    hunger: float  # from 0 (full) to 1 (empty)
    ceiling: float  # attacks per day at unlimited density
    limit: Limit


def success_handling_digestion(parameters: Satiable) -> tuple[float, float, float]:
    """Success rate a (eq. 7), corrected handling time b (eq. 4) and corrected digestion time c."""
    if parameters.SSSFROM == "MEASURED":
        success = parameters.BETA * parameters.GAMMA * parameters.EFFIC
        handling = parameters.TATT / parameters.EFFIC + parameters.TEAT
        return success, handling, parameters.SATIA * parameters.TDIG
    return parameters.SA, parameters.TH, parameters.TC


def rate(parameters: Satiable, densities: Array) -> Array:
    """Eq. 13, rationalised: it loses no digits at low density, and covers all five cases."""
    success, handling, digestion = success_handling_digestion(parameters)
    found = success * densities  # prey a day, for a hungry predator that only searched
    both = handling + digestion
    root = np.sqrt(1 + found * (2 * both + found * (handling - digestion) ** 2))
    return 2 * found / (1 + found * both + root)


def satiation(parameters: Satiable, density: float) -> SteadySatiation:
    """The hunger level at a density (eq. 11), and the ceiling (eq. 15) with its cause."""
    _, handling, digestion = success_handling_digestion(parameters)
    hunger = max(1 - digestion * float(rate(parameters, np.array(density))), 0.0)
    if handling == digestion == 0:
        return SteadySatiation(hunger=hunger, ceiling=math.inf, limit=Limit.NEITHER)
    limit = Limit.HANDLING if handling >= digestion else Limit.DIGESTION
    return SteadySatiation(hunger=hunger, ceiling=1 / max(handling, digestion), limit=limit)


def details(parameters: Satiable, density: float) -> Results:
    success, handling, digestion = success_handling_digestion(parameters)
    steady = satiation(parameters, density)
    return {
        "SSSA": success,
        "SSSB": handling,
        "SSSC": digestion,
        "HLEVEL": steady.hunger,
        "CEILING": steady.ceiling,
        "LIMITED": steady.limit.name,
    }


def starts(scales: Scales) -> list[tuple[float, ...]]:
    """First guesses at SA, TH and TC for FIT, spread widely about a rough reading of the trials."""
    return [
        (steepness * scales.slope, share / scales.ceiling, share * tc_over_th / scales.ceiling)
        for steepness in (0.5, 1, 10)
        for share in (0.1, 0.9)
        for tc_over_th in (0.05, 0.7)
    ]


RESULTS = tuple(
    replace(each, choices=tuple(Limit.__members__)) if each.name == "LIMITED" else each
    for each in results(
        "SSS",
        "SA, TH and TC, or the measured quantities",
        ("HLEVEL", "", "hunger level, from 0 (full) to 1 (empty)"),
        ("CEILING", "/day", "attack rate at unlimited density"),
        ("LIMITED", "", "what sets the ceiling: HANDLING, DIGESTION or NEITHER"),
        ("SSSA", "m²/day", "success rate a in use"),
        ("SSSB", "days", "corrected handling time b in use"),
        ("SSSC", "days", "corrected digestion time c in use"),
    )
)

MODEL = Model(
    name="SSS",
    title="steady-state satiation: handling and digestion apart",
    equation="A = 2aN / (1 + aN(b+c) + √(1 + aN(2(b+c) + aN(b−c)²))), with a = SA, b = TH, c = TC",
    source="J. M. Jeschke, M. Kopp and R. Tollrian (2002), Predator functional responses: "
    "discriminating between handling and digesting prey. Ecological Monographs, eq. 13",
    parameters=Satiable,
    rate=rate,
    asks=("SSSFROM", "SA", "TH", "TC", "BETA", "GAMMA", "EFFIC", "TATT", "TEAT", "TDIG", "SATIA"),
    unused=lambda values: ("SA", "TH", "TC") if values["SSSFROM"] == "MEASURED" else (),
    results=RESULTS,
    details=details,
    fitting=Fitting(
        free=("SA", "TH", "TC"),
        starts=starts,
        positive=("SA",),
        fixed=(("SSSFROM", "ABC"),),
        swappable=("TH", "TC"),
    ),
)
