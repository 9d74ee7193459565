"""The classic curves: Holling's types I to III, and Ivlev's.

The defaults are illustrative. They resemble the mantid's response, so the curves can be compared.
Every function here also takes arrays of parameters, which lets FIT try many at once.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from crawling.basics.declare import Range, var
from crawling.basics.numerics import Array
from crawling.responses.model import Fitting, Model, Scales

HOLLING_1959 = "C. S. Holling (1959), The Canadian Entomologist 91"
HUGE = 1e200


@dataclass(frozen=True)
class Linear:
    group: ClassVar[str] = "CLASSIC"

    SA: float = var(3.8, "m²/day", "success rate: the area cleared of prey in a day of search")


@dataclass(frozen=True)
class Disc(Linear):
    TH: float = var(0.02, "days", "handling time for one prey")


@dataclass(frozen=True)
class Sigmoid(Disc):
    Q: float = var(1.0, "", "the density is raised to the power 1 + Q", Range(-0.999999, 20))


@dataclass(frozen=True)
class Satiation:
    group: ClassVar[str] = "CLASSIC"

    AMAX: float = var(33.0, "/day", "greatest attack rate")
    AIV: float = var(0.1, "m²", "how fast the attack rate nears AMAX as density rises")


def type1(p: Linear, n: Array) -> Array:
    return p.SA * n


def type2(p: Disc, n: Array) -> Array:
    """The disc equation."""
    return p.SA * n / (1 + p.SA * p.TH * n)


def type3(p: Sigmoid, n: Array) -> Array:
    with np.errstate(over="ignore"):
        return type2(p, np.minimum(n ** (1 + p.Q), HUGE))


def ivlev(p: Satiation, n: Array) -> Array:
    return -p.AMAX * np.expm1(-p.AIV * n)


def rogers(p: Disc, n: Array, effort: Array) -> Array:
    """ln(N0/N) by Rogers' random predator equation.

    Its solution is Lambert's W of an exponential, which is Wright's omega and cannot overflow.
    """
    from scipy.special import wrightomega

    busy, cleared = p.SA * p.TH * n, p.SA * effort
    log_busy = np.log(np.maximum(busy, 1 / HUGE))
    omega = wrightomega(log_busy + busy - cleared)
    drop = np.where(omega < 1, cleared - busy + omega, log_busy - np.log(np.maximum(omega, 1)))
    # One step of Newton's method restores the digits that the subtraction loses.
    drop = np.maximum(drop, 0)
    return drop - (drop - busy * np.expm1(-drop) - cleared) / (1 + busy * np.exp(-drop))


def ivlev_depletion(p: Satiation, n: Array, effort: Array) -> Array:
    """ln(N0/N): exp(AIV·N) − 1 decays at the rate AIV·AMAX."""
    start = p.AIV * n
    log_rest = start + np.log(-np.expm1(-start)) - p.AIV * p.AMAX * effort
    log_end = np.where(log_rest < -30, log_rest, np.log(np.logaddexp(0, np.maximum(log_rest, -30))))
    return np.log(start) - log_end


def disc_starts(s: Scales) -> list[tuple[float, ...]]:
    return [(s.slope * a, h / s.ceiling) for a in (0.3, 1, 5, 100) for h in (0.05, 0.5, 1)]


def ceiling_report(ceiling: float) -> str:
    return f"The curve rises towards {ceiling:.6g} a day."


def disc_report(p: Disc, density: float) -> str:
    return ceiling_report(1 / p.TH) if p.TH and p.SA else ""


TYPE1 = Model(
    name="TYPE1",
    title="a straight line",
    equation="A = SA·N",
    source=HOLLING_1959,
    parameters=Linear,
    rate=type1,
    asks=("SA",),
    fitting=Fitting(
        free=("SA",),
        starts=lambda s: [(s.slope,), (s.ceiling / s.density,)],
        positive=("SA",),
        depletion=lambda p, n, effort: p.SA * effort,
    ),
)

TYPE2 = Model(
    name="TYPE2",
    title="the disc equation",
    equation="A = SA·N / (1 + SA·TH·N)",
    source=HOLLING_1959,
    parameters=Disc,
    rate=type2,
    asks=("SA", "TH"),
    report=disc_report,
    fitting=Fitting(free=("SA", "TH"), starts=disc_starts, positive=("SA",), depletion=rogers),
)

TYPE3 = Model[Sigmoid](
    name="TYPE3",
    title="a sigmoid disc equation",
    equation="A = SA·N^(1+Q) / (1 + SA·TH·N^(1+Q))",
    source=f"the type III curve of {HOLLING_1959}, with a free exponent",
    parameters=Sigmoid,
    rate=type3,
    asks=("SA", "TH", "Q"),
    report=disc_report,
    fitting=Fitting(
        free=("SA", "TH", "Q"),
        starts=lambda s: [
            (a * s.slope / (s.ceiling / s.slope) ** q, h / s.ceiling, q)
            for q in (-0.5, 0.0, 1.0, 3.0)
            for a, h in ((1, 0.1), (1, 0.9), (10, 0.9))
        ],
        positive=("SA",),
        remark=lambda p: "Q is below 0, so this curve is not sigmoid." if p.Q < 0 else "",
    ),
)

IVLEV = Model(
    name="IVLEV",
    title="exponential satiation",
    equation="A = AMAX·(1 − exp(−AIV·N))",
    source="V. S. Ivlev (1961), as eq. 1 of Jeschke, Kopp and Tollrian (2002) gives it",
    parameters=Satiation,
    rate=ivlev,
    asks=("AMAX", "AIV"),
    report=lambda p, density: ceiling_report(p.AMAX) if p.AIV else "",
    fitting=Fitting(
        free=("AMAX", "AIV"),
        starts=lambda s: [
            (top * s.ceiling, a * s.slope / (top * s.ceiling))
            for top in (1, 2, 20)
            for a in (0.5, 1, 5)
        ],
        positive=("AMAX", "AIV"),
        depletion=ivlev_depletion,
    ),
)
