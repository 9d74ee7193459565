"""Following many histories side by side, each with its own inputs and its own years."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache, partial
from itertools import zip_longest

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress
from crawling.dynamics.interface import (
    RESTING,
    Dynamics,
    Fate,
)
from crawling.dynamics.iterate import (
    Luck,
    Moment,
    has_both,
    iterate,
    may_change,
)

QUANTILES = (0.05, 0.5, 0.95)  # of a band: its lower edge, middle and upper edge


class Ending(IntEnum):
    """What first went wrong in a history. If both species go at once, it is the prey's loss."""

    PERSISTS = 0
    PREY_LOST = 1
    PREDATOR_LOST = 2
    UNBOUNDED = 3


ENDING_OF = {
    Fate.NONE: Ending.PREY_LOST,
    Fate.PREDATORS: Ending.PREY_LOST,
    Fate.PREY: Ending.PREDATOR_LOST,
    Fate.UNBOUNDED: Ending.UNBOUNDED,
}


@dataclass(frozen=True, kw_only=True)
class Cohort:
    """Some histories that share a model. The dynamics and the start have a member for each."""

    histories: Indices
    dynamics: Dynamics
    start: Array


@dataclass(frozen=True, kw_only=True)
class Histories:
    """What became of each history. Densities are per m²."""

    fates: Indices  # a Fate, after the last generation
    endings: Indices  # an Ending
    ended_in: Indices  # the generation of that ending
    # The lowest and highest densities with which a season of attacks began; NaN if there was none
    prey_met: Array  # [lowest or highest, history]
    predators_met: Array
    # QUANTILES of the histories that still have both species; NaN when none has
    prey_bands: Array  # [quantile, generation from 0]
    predator_bands: Array

    @property
    def median_path(self) -> Array:
        """The middle of the bands in each generation, as [species, generation]."""
        (_, prey, _), (_, predators, _) = self.prey_bands, self.predator_bands
        return np.array([prey, predators])

    @property
    def persisted(self) -> Mask:
        return self.endings == Ending.PERSISTS

    def shares(self, ending: Ending, among: Mask | None = None) -> Array:
        """The share that has ended so by each generation from 0, or that still persists."""
        chosen = np.ones(self.endings.size, dtype=bool) if among is None else among
        ended = ~self.persisted if ending == Ending.PERSISTS else self.endings == ending
        each = np.bincount(self.ended_in[chosen & ended], minlength=self.prey_bands.shape[1])
        so_far, count = each.cumsum(), chosen.sum()
        return (count - so_far if ending == Ending.PERSISTS else so_far) / count


def follow_histories(
    cohorts: Sequence[Cohort], years: Dynamics, ngen: int, progress: Progress
) -> Histories:
    """Run the histories, which are numbered from 0, for `ngen` generations.

    `years` gives the luck of all the histories, whatever their cohorts.
    """
    count = sum(cohort.histories.size for cohort in cohorts)
    found = Histories(
        fates=np.zeros(count, dtype=np.intp),
        endings=np.full(count, Ending.PERSISTS, dtype=np.intp),
        ended_in=np.zeros(count, dtype=np.intp),
        prey_met=np.full((2, count), np.nan),
        predators_met=np.full((2, count), np.nan),
        prey_bands=np.full((len(QUANTILES), ngen + 1), np.nan),
        predator_bands=np.full((len(QUANTILES), ngen + 1), np.nan),
    )
    luck = lru_cache(maxsize=1)(partial(years.luck, histories=count))
    runs = [_moments(cohort, ngen, luck) for cohort in cohorts]
    for number, of_each in enumerate(zip_longest(*runs)):
        progress(number / (ngen + 1))
        moments = [moment for moment in of_each if moment]
        histories = np.concatenate([moment.members for moment in moments])
        fates = np.concatenate([moment.fates for moment in moments])
        _note_fates(histories, fates, number, found)
        both = has_both(fates)
        if both.any():
            densities = np.hstack([moment.state[:RESTING] for moment in moments])[:, both]
            bands = np.quantile(densities, QUANTILES, axis=1)
            found.prey_bands[:, number], found.predator_bands[:, number] = bands.T
            if number < ngen:
                _note_feeding(histories[both], densities, found)
    return found


def _moments(cohort: Cohort, ngen: int, luck: Luck) -> Iterator[Moment]:
    """The cohort in each generation, with its members numbered among all the histories."""

    def own_luck(time: int) -> Array | None:
        factors = luck(time)
        return None if factors is None else factors[:, cohort.histories]

    times = range(ngen + 1)
    for moment in iterate(cohort.dynamics, cohort.start, times, goes_on=may_change, luck=own_luck):
        yield moment._replace(members=cohort.histories[moment.members])


def _note_fates(histories: Indices, fates: np.ndarray, number: int, found: Histories) -> None:
    found.fates[histories] = fates
    just_ended = ~has_both(fates) & (found.endings[histories] == Ending.PERSISTS)
    if just_ended.any():
        found.ended_in[histories[just_ended]] = number
        for each, ending in ENDING_OF.items():
            found.endings[histories[just_ended & (fates == each)]] = ending


def _note_feeding(histories: Indices, densities: Array, found: Histories) -> None:
    """Widen each history's range of the densities with which a season of attacks began."""
    feeding = (densities > 0).all(axis=0)
    fed = histories[feeding]
    for (lowest, highest), met in zip(
        (found.prey_met, found.predators_met), densities[:, feeding], strict=True
    ):
        lowest[fed], highest[fed] = np.fmin(lowest[fed], met), np.fmax(highest[fed], met)
