"""The classic curves: Holling's types I to III, and Ivlev's.

Each gives A, in prey per predator per day, at prey densities N per m².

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
HUGE = 1e200  # a bound on N^(1+Q) that leaves room to multiply it by SA and TH
LOG_TINY = -30  # below exp(-30), ln(1 + x) is x to every digit that matters


@dataclass(frozen=True, kw_only=True)
class Linear:
    group: ClassVar[str] = "CLASSIC"

    SA: float = var(3.8, "m²/day", "success rate: the area cleared of prey in a day of search")


@dataclass(frozen=True, kw_only=True)
class Disc(Linear):
    TH: float = var(0.02, "days", "handling time for one prey")


@dataclass(frozen=True, kw_only=True)
class Sigmoid(Disc):
    Q: float = var(1.0, "", "the density is raised to the power 1 + Q", Range(-0.999999, 20))


@dataclass(frozen=True, kw_only=True)
class Ceiling:
    group: ClassVar[str] = "CLASSIC"

    AMAX: float = var(33.0, "/day", "greatest attack rate")


@dataclass(frozen=True, kw_only=True)
class Capped(Ceiling, Linear):
    """A straight line, as far as its ceiling."""


@dataclass(frozen=True, kw_only=True)
class Satiation(Ceiling):
    AIV: float = var(0.1, "m²", "how fast the attack rate nears AMAX as density rises")


def type1(parameters: Linear, densities: Array) -> Array:
    """A = SA·N: Holling's (1959) type I, without its ceiling."""
    return parameters.SA * densities


def capped(parameters: Capped, densities: Array) -> Array:
    """A = min(SA·N, AMAX): Holling's (1959) type I, as he drew it."""
    return np.minimum(parameters.SA * densities, parameters.AMAX)


def type2(parameters: Disc, densities: Array) -> Array:
    """A = SA·N/(1 + SA·TH·N): Holling's (1959) disc equation."""
    return parameters.SA * densities / (1 + parameters.SA * parameters.TH * densities)


def type3(parameters: Sigmoid, densities: Array) -> Array:
    """The disc equation with N^(1+Q) for N, which is sigmoid when Q is above 0."""
    with np.errstate(over="ignore"):
        return type2(parameters, np.minimum(densities ** (1 + parameters.Q), HUGE))


def ivlev(parameters: Satiation, densities: Array) -> Array:
    """A = AMAX·(1 − exp(−AIV·N)): Ivlev (1961)."""
    return -parameters.AMAX * np.expm1(-parameters.AIV * densities)


def disc_ceiling(parameters: Disc) -> float | None:
    """The attacks per day that TYPE2 and TYPE3 rise towards. None for a straight line."""
    return 1 / parameters.TH if parameters.TH and parameters.SA else None


def ivlev_ceiling(parameters: Satiation) -> float | None:
    """The attacks per day that IVLEV rises towards. None if it never rises."""
    return parameters.AMAX if parameters.AIV else None


# Depletion: ln(N0/N) after an effort in predator-days per m², from the starting densities N0


def linear_depletion(parameters: Linear, densities: Array, effort: Array) -> Array:
    """ln(N0/N) = SA·effort, whatever the density."""
    return parameters.SA * effort


def capped_depletion(parameters: Capped, densities: Array, effort: Array) -> Array:
    """ln(N0/N): the prey fall at a steady AMAX down to the corner, and exponentially below it."""
    corner = np.minimum(parameters.AMAX / parameters.SA, densities)
    sated_effort = np.minimum((densities - corner) / parameters.AMAX, effort)
    eaten_while_sated = parameters.AMAX * sated_effort
    left = np.maximum(densities - eaten_while_sated, corner)
    return np.log1p(eaten_while_sated / left) + parameters.SA * (effort - sated_effort)


def rogers(parameters: Disc, densities: Array, effort: Array) -> Array:
    """ln(N0/N) = SA·(effort − TH·(N0 − N)): Rogers' random predator equation.

    Its solution is Lambert's W of an exponential, which is Wright's omega and cannot overflow.
    """
    from scipy.special import wrightomega

    handling = parameters.SA * parameters.TH * densities  # per unit of search, at the start
    cleared = parameters.SA * effort  # ln(N0/N) if handling took no time
    log_handling = np.log(np.maximum(handling, 1 / HUGE))
    omega = wrightomega(log_handling + handling - cleared)  # the same as `handling`, at the end
    drop = np.where(
        omega < 1, cleared - handling + omega, log_handling - np.log(np.maximum(omega, 1))
    )
    # One step of Newton's method restores the digits that the subtraction loses.
    drop = np.maximum(drop, 0)
    return drop - (drop - handling * np.expm1(-drop) - cleared) / (1 + handling * np.exp(-drop))


def ivlev_depletion(parameters: Satiation, densities: Array, effort: Array) -> Array:
    """ln(N0/N), from the fact that exp(AIV·N) − 1 decays at the rate AIV·AMAX."""
    start = parameters.AIV * densities
    log_decayed = start + np.log(-np.expm1(-start)) - parameters.AIV * parameters.AMAX * effort
    end = np.logaddexp(0, np.maximum(log_decayed, LOG_TINY))  # AIV·N
    return np.log(start) - np.where(log_decayed < LOG_TINY, log_decayed, np.log(end))


# First guesses for FIT. The multiples only spread them widely about a rough reading of the trials.


def linear_starts(scales: Scales) -> list[tuple[float, ...]]:
    """Values of SA: the line through the scarce prey, and the line through the plentiful."""
    return [(scales.slope,), (scales.ceiling / scales.density,)]


def capped_starts(scales: Scales) -> list[tuple[float, ...]]:
    """Values of SA and AMAX. The likelihood may have a peak for a corner between any densities."""
    return [
        (steepness * scales.slope, height * scales.ceiling)
        for steepness in (0.2, 0.5, 1, 3)
        for height in (0.4, 0.7, 1)
    ]


def disc_starts(scales: Scales) -> list[tuple[float, ...]]:
    """Values of SA and TH."""
    return [
        (scales.slope * steepness, share_handling / scales.ceiling)
        for steepness in (0.3, 1, 5, 100)
        for share_handling in (0.05, 0.5, 1)
    ]


def sigmoid_starts(scales: Scales) -> list[tuple[float, ...]]:
    """Values of SA, TH and Q."""
    half_saturation = scales.ceiling / scales.slope
    return [
        (steepness * scales.slope / half_saturation**power, share_handling / scales.ceiling, power)
        for power in (-0.5, 0.0, 1.0, 3.0)
        for steepness, share_handling in ((1, 0.1), (1, 0.9), (10, 0.9))
    ]


def ivlev_starts(scales: Scales) -> list[tuple[float, ...]]:
    """Values of AMAX and AIV."""
    return [
        (height * scales.ceiling, steepness * scales.slope / (height * scales.ceiling))
        for height in (1, 2, 20)
        for steepness in (0.5, 1, 5)
    ]


def sigmoid_remark(parameters: Sigmoid) -> str:
    return "Q is below 0, so this curve is not sigmoid." if parameters.Q < 0 else ""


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
        starts=linear_starts,
        positive=("SA",),
        depletion=linear_depletion,
    ),
)

CAPPED = Model(
    name="CAPPED",
    title="a straight line with a ceiling",
    equation="A = min(SA·N, AMAX)",
    source=f"the type I curve of {HOLLING_1959}",
    parameters=Capped,
    rate=capped,
    asks=("SA", "AMAX"),
    is_cornered=True,
    fitting=Fitting(
        free=("SA", "AMAX"),
        starts=capped_starts,
        positive=("SA", "AMAX"),
        ranked=False,
        depletion=capped_depletion,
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
    fitting=Fitting(
        free=("SA", "TH", "Q"),
        starts=sigmoid_starts,
        positive=("SA",),
        remark=sigmoid_remark,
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
    fitting=Fitting(
        free=("AMAX", "AIV"),
        starts=ivlev_starts,
        positive=("AMAX", "AIV"),
        depletion=ivlev_depletion,
    ),
)
