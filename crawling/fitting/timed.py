"""Trials of Holling's predator that start from a known hunger, and are too short to settle."""

from collections.abc import Sequence

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting.designs import Designs
from crawling.responses.holling.predator import Predator
from crawling.responses.holling.trial import kills_in_trial

# A timed trial can take every prey. One survivor would then make the whole likelihood 0.
GREATEST_SHARE = 0.999
CYCLES_PER_PREY = 20  # with replacement, values that kill so many times the prey offered are wild
SPARE_CYCLES = 2000
SETTLING = 3  # in so many times 1/AD, digestion clears 95% of whatever the gut began with


def timed_eta(
    predator: Predator, designs: Designs, *, thinning: Sequence[float], share: Sequence[float]
) -> Array:
    """η for each design, from the kills that TRIAL gives.

    Interference makes the prey seem `thinning` times scarcer, and leaves a `share` of the time.
    """
    offered = designs.density * designs.arena
    kills = np.array(
        [
            kills_in_trial(
                predator,
                density=float(designs.density[at]),
                hours=24 * float(designs.days[at]) * share[at],
                arena=None if designs.replaced else float(designs.arena[at]),
                predators=float(designs.predators[at]),
                share_seen=1 / thinning[at],
                most_cycles=SPARE_CYCLES + CYCLES_PER_PREY * int(offered[at]),
            )
            for at in range(designs.count)
        ]
    )
    if designs.replaced:
        return kills / (designs.predators * designs.days)
    return -np.log1p(-np.minimum(kills / offered, GREATEST_SHARE))


def settling_days(predator: Predator) -> float:
    """How long a trial must last for the predator's first hunger to be forgotten."""
    return SETTLING / predator.AD / 24
