"""Following many histories side by side, each with its own inputs and its own years."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress, checkpoint
from crawling.population.cells import some_cells
from crawling.population.generation import Fate, State, fate, generation, season_of
from crawling.population.noise import Noise, Year, year_of
from crawling.population.parameters import System

QUANTILES = (0.05, 0.5, 0.95)  # of a band: its lower edge, middle and upper edge


class Ending(IntEnum):
    """What first went wrong in a history. If both species go at once, it is the prey's loss."""

    PERSISTS = 0
    PREY_LOST = 1
    PREDATOR_LOST = 2
    UNBOUNDED = 3


ENDING_OF = {
    Fate.NONE: Ending.PREY_LOST,
    Fate.PREY: Ending.PREDATOR_LOST,
    Fate.UNBOUNDED: Ending.UNBOUNDED,
}


@dataclass(frozen=True, kw_only=True)
class Cohort:
    """Some histories that share a model. The system and the state have a cell for each."""

    histories: Indices
    system: System
    state: State

    def some(self, kept: Mask) -> "Cohort":
        return Cohort(
            histories=self.histories[kept],
            system=some_cells(self.system, kept),
            state=State(*(densities[kept] for densities in self.state)),
        )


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
    def median_path(self) -> State:
        """The middle of the bands in each generation, with no prey in diapause."""
        (_, prey, _), (_, predators, _) = self.prey_bands, self.predator_bands
        return State(TANO=prey, P=predators, DICHL=np.zeros_like(prey))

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


def follow(cohorts: Sequence[Cohort], noise: Noise, ngen: int, progress: Progress) -> Histories:
    """Run the histories, which are numbered from 0, for `ngen` generations."""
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
    for number in range(ngen + 1):
        progress(number / (ngen + 1))
        if number:
            year = year_of(noise, number, count)
            cohorts = [_advance(cohort, year, found) for cohort in cohorts]
        cohorts = [_judge(cohort, number, found) for cohort in cohorts]
        cohorts = [cohort for cohort in cohorts if cohort.histories.size]
        if not cohorts:
            break
        _record_bands(cohorts, number, found)
    return found


def _advance(cohort: Cohort, year: Year | None, found: Histories) -> Cohort:
    """The cohort one generation later. The densities at which it fed are noted."""
    checkpoint()
    histories, system, state = cohort.histories, cohort.system, cohort.state
    feeding = (state.TANO > 0) & (state.P > 0)
    fed = histories[feeding]
    for (lowest, highest), densities in (
        (found.prey_met, state.TANO[feeding]),
        (found.predators_met, state.P[feeding]),
    ):
        lowest[fed], highest[fed] = (
            np.fmin(lowest[fed], densities),
            np.fmax(highest[fed], densities),
        )
    own_year = (
        Year(prey=year.prey[histories], predators=year.predators[histories]) if year else None
    )
    state = generation(season_of(system), system.reproduction, state, own_year)
    return Cohort(histories=histories, system=system, state=state)


def _judge(cohort: Cohort, number: int, found: Histories) -> Cohort:
    """Note each history's fate in this generation, and keep those whose fate can still change."""
    histories, fates = cohort.histories, fate(cohort.state, cohort.system.response.limit)
    found.fates[histories] = fates
    just_ended = (fates != Fate.BOTH) & (found.endings[histories] == Ending.PERSISTS)
    if just_ended.any():
        found.ended_in[histories[just_ended]] = number
        for each, ending in ENDING_OF.items():
            found.endings[histories[just_ended & (fates == each)]] = ending
    undecided = (fates == Fate.BOTH) | (fates == Fate.PREY)
    return cohort if undecided.all() else cohort.some(undecided)


def _record_bands(cohorts: Sequence[Cohort], number: int, found: Histories) -> None:
    prey = np.concatenate([cohort.state.TANO for cohort in cohorts])
    predators = np.concatenate([cohort.state.P for cohort in cohorts])
    both = predators > 0
    if both.any():
        bands = np.quantile([prey[both], predators[both]], QUANTILES, axis=1)
        found.prey_bands[:, number], found.predator_bands[:, number] = bands.T
