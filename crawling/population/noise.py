"""Good and bad years: random factors on the progeny of each generation."""

from dataclasses import dataclass
from typing import Any, ClassVar, NamedTuple

import numpy as np

from crawling.basics.chance import Stream, random_numbers
from crawling.basics.declare import Range, var
from crawling.basics.numerics import Array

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


class Year(NamedTuple):
    """The factors on the progeny of one generation, in each history."""

    prey: Array
    predators: Array


def year_of(noise: Noise, generation: int, histories: int = 1) -> Year | None:
    """The year that produces this generation, counted from 1; None if all years are alike.

    A history's deviates depend only on SEED, the generation and the history's number. So a pause
    changes nothing, and RUN 5 has the years of RISK's first history.
    """
    if not noise.is_on:
        return None
    deviates = random_numbers(noise.SEED, Stream.YEARS, generation).standard_normal((histories, 2))
    return Year(
        prey=np.exp(noise.NOISE * deviates[:, 0]), predators=np.exp(noise.PNOISE * deviates[:, 1])
    )
