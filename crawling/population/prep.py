"""PREP: the reproduction of the prey that escaped attack."""

import math

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, find_root
from crawling.population.parameters import Reproduction

# So many XUNITs past twice OPTNO, no MAXCH within its limits keeps Holling's CHILD above 1.
FAR_PAST_OPTIMUM = 2000


def check(reproduction: Reproduction) -> None:
    """Refuse a harvest of more than all, and a curve of CHILD that peaks before it begins."""
    for name in ("NCULL", "PCULL"):
        if (most := np.max(getattr(reproduction, name))) > 1:
            raise CrawlingError(f"{name} = {most:g} is a share with BREED = SEASONAL, so at most 1")
    if reproduction.REPRO <= 0 or reproduction.GROWTH != "HOLLING":
        return
    xmin, optno = np.broadcast_arrays(reproduction.XMIN, reproduction.OPTNO)
    wrong = xmin >= optno
    if wrong.any():
        raise CrawlingError(
            f"XMIN = {xmin[wrong][0]:g} must be less than OPTNO = {optno[wrong][0]:g}"
        )


def crowding(reproduction: Reproduction, before: Array, survivors: Array) -> Array:
    """The density that CHILD depends on: the prey before attack, or those that survived it."""
    return before if reproduction.CROWD == "BEFORE" else survivors


def child(reproduction: Reproduction, density: Array) -> Array:
    """CHILD, progeny per adult, where the prey are crowded to this density."""
    if reproduction.REPRO <= 0:
        return np.full(density.shape, reproduction.PRATE)
    rmax, kcap = reproduction.RMAX, reproduction.KCAP
    if reproduction.GROWTH == "RICKER":
        return np.exp(rmax * (1 - density / kcap))
    if reproduction.GROWTH == "BEVERTON":
        return np.exp(rmax) / (1 + np.expm1(rmax) * density / kcap)
    # Holling's curve, in logarithms because the memorandum's OPT**OPT overflows
    opt = reproduction.OPTNO - reproduction.XMIN
    ratio = np.maximum(density - reproduction.XMIN, 0) / opt
    with np.errstate(divide="ignore"):
        return reproduction.MAXCH * np.exp(opt / reproduction.XUNIT * (np.log(ratio) - (ratio - 1)))


def prep(
    reproduction: Reproduction,
    survivors: Array,
    dichl: Array,
    before: Array,
    luck: Array | float = 1.0,
) -> tuple[Array, Array]:
    """The next TANO, and DICHT: the progeny that enter diapause while last year's leave it.

    `before` is the density before attack, and `luck` is the year's factor on the progeny.
    """
    totch = survivors * child(reproduction, crowding(reproduction, before, survivors)) * luck
    return dichl + (1 - reproduction.DIAP) * totch, reproduction.DIAP * totch


def replacement_densities(reproduction: Reproduction) -> list[float]:
    """Where the prey alone replaces itself: any Allee threshold, then the carrying capacity."""
    if reproduction.REPRO <= 0:
        return []
    if reproduction.GROWTH != "HOLLING":
        return (
            [reproduction.KCAP]
            if reproduction.RMAX > 0 and math.isfinite(reproduction.KCAP)
            else []
        )
    if reproduction.MAXCH < 1:
        return []

    def surplus(density: float) -> float:
        return child(reproduction, np.array([density])).item() - 1

    peak = (reproduction.OPTNO, reproduction.MAXCH - 1)
    far = 2 * reproduction.OPTNO + FAR_PAST_OPTIMUM * reproduction.XUNIT
    ends = [(reproduction.XMIN, -1.0), (far, surplus(far))]
    return sorted({find_root(surplus, peak, end, 1e-14) for end in ends} - {0.0})


def most_prey(reproduction: Reproduction) -> float:
    """A bound on TOTCH in an ordinary year: INF if there is none, and 0 if the prey never grows."""
    if reproduction.REPRO <= 0:
        return math.inf if reproduction.PRATE > 1 else 0.0
    rmax, kcap = reproduction.RMAX, reproduction.KCAP
    if reproduction.GROWTH == "HOLLING":
        # N·CHILD(N) peaks within one XUNIT of OPTNO. The 1% allows for the gaps in this search.
        densities = reproduction.OPTNO + reproduction.XUNIT * np.linspace(0, 1, 65)
        return 1.01 * float((densities * child(reproduction, densities)).max())
    if rmax == 0:
        return 0.0
    if reproduction.GROWTH == "RICKER":
        return kcap / rmax * math.exp(rmax - 1)
    return kcap * math.exp(rmax) / math.expm1(rmax)
