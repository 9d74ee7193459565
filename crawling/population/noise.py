"""Good and bad luck: random factors on each generation's progeny, or on each day's densities."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from crawling.basics.chance import Stream, random_numbers
from crawling.basics.declare import Range, var
from crawling.basics.numerics import Array
from crawling.dynamics.interface import PREDATORS, PREY

DEVIATION = Range(0, 10)  # at 10, one year in three changes the progeny 20,000-fold


def _deviation(species: str) -> Any:
    meaning = f"standard deviation of ln({species} progeny) among years, or of a day's ln(growth)"
    return var(0.0, "", meaning, DEVIATION, label=f"noise in the {species}'s growth")


@dataclass(frozen=True, kw_only=True)
class Noise:
    """How much the years differ, and which run of years is meant."""

    group: ClassVar[str] = "CHANCE"

    NOISE: float = _deviation("prey")
    PNOISE: float = _deviation("predator")
    SEED: int = var(
        1, "", "chooses the random years, and RISK's draws", Range(0, 2**32 - 1, whole=True)
    )

    @property
    def is_on(self) -> bool:
        """Whether the years differ at all."""
        return bool(np.count_nonzero(self.NOISE) or np.count_nonzero(self.PNOISE))


def luck_at(noise: Noise, time: int, histories: int = 1) -> Array | None:
    """The factors [species, history] for a generation or a day, counted from 1; None with no noise.

    A history's deviates depend only on SEED, the time and the history's number. So a pause changes
    nothing, and RUN 5 has the luck of RISK's first history.
    """
    if not noise.is_on:
        return None
    deviates = random_numbers(noise.SEED, Stream.YEARS, time).standard_normal((histories, 2)).T
    return np.exp([noise.NOISE * deviates[PREY], noise.PNOISE * deviates[PREDATORS]])
