"""The steady-state satiation equation of Jeschke, Kopp and Tollrian (2002).

Handling stops a predator from searching. Digestion goes on in the background, and only makes it
less hungry. The defaults are illustrative, and the seven measured quantities give the same curve
as SA, TH and TC.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.declare import SHARE, SMALLEST, Range, Results, choice, results, var
from crawling.basics.numerics import Array
from crawling.responses.classic import Disc
from crawling.responses.model import Fitting, Model

MEASURED = ("SSSFROM", "MEASURED")


@dataclass(frozen=True)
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


def abc(p: Satiable) -> tuple[float, float, float]:
    """Success rate a (eq. 7), corrected handling time b (eq. 4) and digestion time c."""
    if p.SSSFROM == "MEASURED":
        return p.BETA * p.GAMMA * p.EFFIC, p.TATT / p.EFFIC + p.TEAT, p.SATIA * p.TDIG
    return p.SA, p.TH, p.TC


def rate(p: Satiable, n: Array) -> Array:
    """Eq. 13, rationalised: it loses no digits at low density, and covers all five cases."""
    a, b, c = abc(p)
    ax = a * n
    return 2 * ax / (1 + ax * (b + c) + np.sqrt(1 + ax * (2 * (b + c) + ax * (b - c) ** 2)))


def details(p: Satiable, density: float) -> Results:
    a, b, c = abc(p)
    return {
        "SSSA": a,
        "SSSB": b,
        "SSSC": c,
        "HLEVEL": max(1 - c * float(rate(p, np.array(density))), 0.0),  # eq. 11
        "CEILING": 1 / max(b, c) if max(b, c) else math.inf,  # eq. 15
        "LIMITED": "NEITHER" if b == c == 0 else "HANDLING" if b >= c else "DIGESTION",
    }


def report(p: Satiable, density: float) -> str:
    found = details(p, density)
    if found["LIMITED"] == "NEITHER":
        return "Neither handling nor digestion limits the predator, so the curve is a line."
    return (
        f"The predator is {str(found['LIMITED']).lower()}-limited, with a ceiling of "
        f"{found['CEILING']:.6g} a day. At density {density:.6g} its hunger level is "
        f"{found['HLEVEL']:.3g}."
    )


RESULTS = tuple(
    replace(each, choices=("HANDLING", "DIGESTION", "NEITHER")) if each.name == "LIMITED" else each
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
    report=report,
    fitting=Fitting(
        free=("SA", "TH", "TC"),
        starts=lambda s: [
            (a * s.slope, b / s.ceiling, b * c / s.ceiling)
            for a in (0.5, 1, 10)
            for b in (0.1, 0.9)
            for c in (0.05, 0.7)
        ],
        positive=("SA",),
        fixed=(("SSSFROM", "ABC"),),
        swappable=("TH", "TC"),
    ),
)
