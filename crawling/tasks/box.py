"""A box of phase space for the user's own species, whose densities are not the mantid's."""

import math

from crawling.basics.declare import DENSITY_LIMIT
from crawling.common.block import Block

SIDES = ("ANOBOX", "PBOX")
MARGIN = 1.2  # times the highest density, to the top of a new side
ROOMIEST = 10  # times that density, to the top of a side that still suits it
LOWEST_TOP = 1e-9
ROUND_TOPS = (1, 1.5, 2, 3, 4, 5, 6, 8, 10)


def box_for(block: Block, *, prey: float, predators: float) -> dict[str, tuple[float, float]]:
    """New sides that hold these highest densities. One that suits, or that the user set, stays."""
    sides = {}
    for name, highest in zip(SIDES, (prey, predators), strict=True):
        suits = highest <= block.inputs[name][1] <= ROOMIEST * highest
        if highest > 0 and not suits and name not in block.given:
            sides[name] = (0.0, _rounded_up(MARGIN * highest))
    return sides


def _rounded_up(density: float) -> float:
    power = math.floor(math.log10(density))
    tops = (float(f"{each}e{power}") for each in ROUND_TOPS)
    top = next(each for each in tops if each >= density)
    return min(max(top, LOWEST_TOP), DENSITY_LIMIT)
