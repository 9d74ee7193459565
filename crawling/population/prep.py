"""PREP: the reproduction of the prey that escaped attack."""

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.population.parameters import Reproduction


def check(r: Reproduction) -> None:
    if r.REPRO > 0 and r.XMIN >= r.OPTNO:
        raise CrawlingError(f"XMIN = {r.XMIN:g} must be less than OPTNO = {r.OPTNO:g}")


def child(r: Reproduction, adults: Array) -> Array:
    """CHILD, progeny per adult. In logarithms, because the memorandum's OPT**OPT overflows."""
    if r.REPRO <= 0:
        return np.full(adults.shape, r.PRATE)
    opt = r.OPTNO - r.XMIN
    ratio = np.maximum(adults - r.XMIN, 0) / opt
    with np.errstate(divide="ignore"):
        return r.MAXCH * np.exp(opt * (np.log(ratio) - (ratio - 1)))


def prep(r: Reproduction, adults: Array, dichl: Array) -> tuple[Array, Array]:
    """The next TANO, and DICHT: the progeny that enter diapause while last year's leave it."""
    totch = adults * child(r, adults)
    return dichl + (1 - r.DIAP) * totch, r.DIAP * totch
