"""Counts of prey and predators through time, as numbers."""

from dataclasses import dataclass, field

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.basics.text import rounded
from crawling.counts.keys import DAYS_IN, GENERATION
from crawling.dynamics.interface import PREDATORS, PREY, Clock
from crawling.trials.source import Source

SPECIES = (PREY, PREDATORS)
OFF_SEASON = 0.25  # of a generation: how far the date of a census may stray


@dataclass(frozen=True, kw_only=True)
class Series:
    """One population of each species, followed through time."""

    name: str  # empty if it is the only one
    times: Array  # rising from 0, in the unit of the Counts
    counts: Array  # [time, species], with NaN for a gap


@dataclass(frozen=True, kw_only=True)
class Counts:
    source: Source = field(repr=False)
    series: tuple[Series, ...]
    unit: str  # of time; empty if nothing gives one
    are_dates: bool
    origins: tuple[str, ...]  # the first times, as they are written, of series that are not from 0
    area: float  # that each count has been divided by
    read_as: dict[str, str]  # what each key is, whether it was given or found
    unused: tuple[str, ...]  # the other columns of numbers, if a species was not found
    undated: tuple[int, ...]  # the lines that have a count and no time

    @property
    def file_name(self) -> str:
        return self.source.path.name if self.source.path else "a table"

    @property
    def counted(self) -> tuple[int, ...]:
        """The species that were counted at all."""
        known = ~np.isnan(np.vstack([each.counts for each in self.series]))
        return tuple(species for species in SPECIES if known[:, species].any())

    def steps_in_unit(self, clock: Clock) -> float:
        """The model's days or generations in one unit of time. A seasonal model breeds once."""
        if clock is Clock.GENERATIONS:
            return 1.0
        if self.unit == GENERATION:
            raise CrawlingError(
                "the times are in generations, and BREED = CONTINUOUS needs days; give UNIT="
            )
        return DAYS_IN[self.unit or "day"]

    def on_clock(self, series: Series, clock: Clock) -> Array:
        """A series' times in the model's days or generations."""
        times = series.times * self.steps_in_unit(clock)
        if clock is Clock.DAYS:
            return times
        whole = times.round()
        astray = np.abs(times - whole) > (OFF_SEASON if self.are_dates else 1e-6)
        astray[1:] |= np.diff(whole) == 0
        if astray.any():
            raise CrawlingError(
                f"with BREED = SEASONAL each {self.unit or 'unit of time'} is a generation, and a "
                f"count comes {rounded(times[astray][0], 4)} after the first; give another UNIT=, "
                "or SET BREED = CONTINUOUS"
            )
        return whole
