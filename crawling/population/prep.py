"""PREP: the reproduction of the prey that escaped attack."""

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.population.parameters import Reproduction


def check(reproduction: Reproduction) -> None:
    """Refuse a curve of CHILD that peaks before it begins."""
    xmin, optno = reproduction.XMIN, reproduction.OPTNO
    if reproduction.REPRO > 0 and xmin >= optno:
        raise CrawlingError(f"XMIN = {xmin:g} must be less than OPTNO = {optno:g}")


def child(reproduction: Reproduction, adults: Array) -> Array:
    """CHILD, progeny per adult. In logarithms, because the memorandum's OPT**OPT overflows."""
    if reproduction.REPRO <= 0:
        return np.full(adults.shape, reproduction.PRATE)
    opt = reproduction.OPTNO - reproduction.XMIN
    ratio = np.maximum(adults - reproduction.XMIN, 0) / opt
    with np.errstate(divide="ignore"):
        return reproduction.MAXCH * np.exp(opt * (np.log(ratio) - (ratio - 1)))


def prep(reproduction: Reproduction, adults: Array, dichl: Array) -> tuple[Array, Array]:
    """The next TANO, and DICHT: the progeny that enter diapause while last year's leave it."""
    totch = adults * child(reproduction, adults)
    return dichl + (1 - reproduction.DIAP) * totch, reproduction.DIAP * totch
