"""Green's environment: poor and good patches, each with a Poisson number of prey."""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from crawling.basics.declare import DENSITY_LIMIT, POSITIVE, SHARE, Range, choice, var

MOST_PREY = 2000  # mean prey in a good patch; the rule has about half as many stopping times
PREY = Range(0, MOST_PREY)


@dataclass(frozen=True, kw_only=True)
class Patches:
    group: ClassVar[str] = "GREEN"

    P2: float = var(0.5, "", "share of patches that are good", SHARE)
    LAM1: float = var(2.0, "", "mean prey in a poor patch", PREY)
    LAM2: float = var(8.0, "", "mean prey in a good patch", PREY)
    TAU: float = var(0.125, "", "travel time between patches, in patch searches", Range(1e-4, 1e6))
    VARY: str = choice(
        "how density changes: ALL scales LAM1 and LAM2, GOOD moves LAM2, SHARE moves P2",
        "ALL",
        "GOOD",
        "SHARE",
    )
    PATCH: float = var(1.0, "m²", "area of a patch", POSITIVE)
    TPATCH: float = var(1.0, "days", "time to search a whole patch", POSITIVE)
    WSTEP: float = var(
        0.0,
        "",
        "time that each prey adds under Waage's rule; 0 fits it to the best rule",
        Range(1e-3, 1, also=(0,)),
    )


class Environment(NamedTuple):
    """The patches as they are at one prey density."""

    share_good: float  # his p2
    poor: float  # λ1, the mean prey in a poor patch
    good: float  # λ2, the mean prey in a good patch

    @property
    def mean(self) -> float:
        """The mean prey in a patch."""
        return (1 - self.share_good) * self.poor + self.share_good * self.good


def environment_at(patches: Patches, density: float) -> Environment:
    """The patches that hold `density`·PATCH prey on average."""
    mean = density * patches.PATCH
    share_good, poor, good = patches.P2, patches.LAM1, patches.LAM2
    given_mean = Environment(share_good, poor, good).mean
    if patches.VARY == "ALL" and given_mean > 0:  # his Examples 1 and 4
        return Environment(share_good, mean * (poor / given_mean), mean * (good / given_mean))
    if patches.VARY == "GOOD" and mean > poor and share_good > 0:  # Example 2
        return Environment(share_good, poor, poor + (mean - poor) / share_good)
    if patches.VARY == "SHARE" and poor < mean < good:  # Example 3
        return Environment((mean - poor) / (good - poor), poor, good)
    return Environment(share_good=0.0, poor=mean, good=mean)


def highest_density(patches: Patches) -> float:
    """The density at which a good patch holds MOST_PREY. Patches that are alike cost nothing."""
    mean = math.inf
    if patches.VARY == "ALL" and 0 < patches.P2 < 1 and patches.LAM1 < patches.LAM2:
        mean = MOST_PREY * ((1 - patches.P2) * (patches.LAM1 / patches.LAM2) + patches.P2)
    if patches.VARY == "GOOD" and 0 < patches.P2 < 1:
        mean = Environment(patches.P2, patches.LAM1, MOST_PREY).mean
    return min(mean / patches.PATCH, DENSITY_LIMIT)
