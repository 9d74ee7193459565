"""Following many histories side by side, each with its own inputs and its own years."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache, partial
from itertools import zip_longest

import numpy as np

from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import Progress
from crawling.dynamics.interface import PREDATORS, PREY, RESTING, Clock, Dynamics, Fate, Tally
from crawling.dynamics.iterate import Luck, Moment, has_both, is_bounded, iterate, may_change

QUANTILES = (0.05, 0.5, 0.95)  # of a band: its lower edge, middle and upper edge
FEWEST_LOOKS, MOST_LOOKS = 20, 1000  # at a flow's histories, unless noise needs one every day
NEVER = -1  # in place of the number of a look


class Ending(IntEnum):
    """What first went wrong in a history. If both species go at once, it is the prey's loss.

    Predators that are released again were not lost.
    """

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
class Outbreaks:
    """How each history's prey stood to a threshold."""

    limit: float
    peaks: Array  # INF where a population grew without bound
    summed: Array  # over the generations from 0, or integrated over the days; likewise
    passed_in: Indices  # the first look by which they had passed the limit, or NEVER


@dataclass(frozen=True, kw_only=True)
class Histories:
    """What became of each history. Densities are per m²."""

    clock: Clock
    times: Sequence[float]  # of the looks that were taken at them
    fates: Indices  # a Fate, at the last look
    endings: Indices  # an Ending
    ended_in: Indices  # the first look that showed it
    outbreaks: Outbreaks | None  # if there is a threshold
    # The lowest and highest densities at which there was feeding; NaN if there was none
    prey_met: Array  # [lowest or highest, history]
    predators_met: Array
    # QUANTILES of the histories that still have both species, and NaN when none has. With a
    # threshold they are of all the histories.
    prey_bands: Array  # [quantile, look]
    predator_bands: Array

    @property
    def median_path(self) -> Array:
        """The middle of the bands at each look, as [species, look]."""
        (_, prey, _), (_, predators, _) = self.prey_bands, self.predator_bands
        return np.array([prey, predators])

    @property
    def persisted(self) -> Mask:
        return self.endings == Ending.PERSISTS

    @property
    def eradicated(self) -> Mask:
        """Those that end with no prey."""
        return np.isin(self.fates, (Fate.NONE, Fate.PREDATORS))

    @property
    def failed_in(self) -> Indices:
        """The look at which each had passed the threshold or, with none, lost a species."""
        if self.outbreaks:
            return self.outbreaks.passed_in
        return np.where(self.persisted, NEVER, self.ended_in)

    @property
    def succeeded(self) -> Mask:
        return self.failed_in == NEVER

    def shares(self, ending: Ending) -> Array:
        """The share that has ended so by each look, or that still persists."""
        ended = ~self.persisted if ending == Ending.PERSISTS else self.endings == ending
        so_far, count = self._so_far(self.ended_in[ended]), self.endings.size
        return (count - so_far if ending == Ending.PERSISTS else so_far) / count

    def succeeding(self, among: Mask | slice = slice(None)) -> Array:
        """The share of these histories that has not failed by each look."""
        failed_in = self.failed_in[among]
        return (failed_in.size - self._so_far(failed_in[failed_in != NEVER])) / failed_in.size

    def _so_far(self, looks: Indices) -> Indices:
        return np.bincount(looks, minlength=len(self.times)).cumsum()


def looks_at(dynamics: Dynamics, duration: float) -> Sequence[float]:
    """Every generation. A flow is looked at daily, or at another power of ten that suits it."""
    if dynamics.clock is Clock.GENERATIONS:
        return range(round(duration) + 1)
    if duration < FEWEST_LOOKS:
        in_a_day = 10 ** math.ceil(math.log10(FEWEST_LOOKS / duration))
        times = np.arange(duration * in_a_day) / in_a_day
    else:
        days = 10 ** max(math.ceil(math.log10(duration / MOST_LOOKS)), 0)
        times = np.arange(0.0, duration, 1 if dynamics.caveats().noise else days)
    return [*times[times < duration].tolist(), duration]


def follow_histories(
    cohorts: Sequence[Cohort],
    years: Dynamics,
    times: Sequence[float],
    progress: Progress,
    *,
    limit: float = math.inf,
) -> Histories:
    """Run the histories, which are numbered from 0, and look at them at each of the `times`.

    `years` gives the luck of all the histories, whatever their cohorts. `limit` is the prey
    density to stay under.
    """
    count = sum(cohort.histories.size for cohort in cohorts)
    outbreaks = Outbreaks(
        limit=limit, peaks=np.zeros(count), summed=np.zeros(count), passed_in=np.full(count, NEVER)
    )
    found = Histories(
        clock=years.clock,
        times=times,
        fates=np.zeros(count, dtype=np.intp),
        endings=np.full(count, Ending.PERSISTS, dtype=np.intp),
        ended_in=np.zeros(count, dtype=np.intp),
        outbreaks=outbreaks if math.isfinite(limit) else None,
        prey_met=np.full((2, count), np.nan),
        predators_met=np.full((2, count), np.nan),
        prey_bands=np.full((len(QUANTILES), len(times)), np.nan),
        predator_bands=np.full((len(QUANTILES), len(times)), np.nan),
    )
    luck = lru_cache(maxsize=1)(partial(years.luck, histories=count))
    runs = [_moments(cohort, times, luck, found.outbreaks) for cohort in cohorts]
    latest = np.zeros((2, count))  # each history's densities, when it was last followed
    for look, of_each in enumerate(zip_longest(*runs)):
        progress(look / len(times))
        moments = [moment for moment in of_each if moment]
        histories = np.concatenate([moment.members for moment in moments])
        fates = np.concatenate([moment.fates for moment in moments])
        densities = np.hstack([moment.state[:RESTING] for moment in moments])
        _note_fates(histories, fates, densities[PREDATORS] > 0, look, found)
        both = has_both(fates)
        shown = densities[:, both]
        if look < len(times) - 1 or years.clock is Clock.DAYS:
            _note_feeding(histories[both], shown, found)
        if found.outbreaks:
            outbreaks.passed_in[(outbreaks.peaks > limit) & (outbreaks.passed_in == NEVER)] = look
            latest[:, histories], shown = densities, latest
        if shown.size:
            bands = np.quantile(shown, QUANTILES, axis=1)
            found.prey_bands[:, look], found.predator_bands[:, look] = bands.T
    return found


def _moments(
    cohort: Cohort, times: Sequence[float], luck: Luck, outbreaks: Outbreaks | None
) -> Iterator[Moment]:
    """The cohort at each time, with its members numbered among all the histories."""

    def own_luck(time: int) -> Array | None:
        factors = luck(time)
        return None if factors is None else factors[:, cohort.histories]

    prey, tally = cohort.start[PREY], None
    if outbreaks:
        tally = Tally(peak=prey.copy(), summed=prey * (cohort.dynamics.clock is Clock.GENERATIONS))
    goes_on = is_bounded if outbreaks else may_change
    moments = iterate(
        cohort.dynamics, cohort.start, times, goes_on=goes_on, luck=own_luck, tally=tally
    )
    for moment in moments:
        if outbreaks and tally:
            unbounded = moment.members[~is_bounded(moment.fates)]
            tally.peak[unbounded] = tally.summed[unbounded] = math.inf
            outbreaks.peaks[cohort.histories], outbreaks.summed[cohort.histories] = tally
        yield moment._replace(members=cohort.histories[moment.members])


def _note_fates(
    histories: Indices, fates: np.ndarray, has_predators: Mask, look: int, found: Histories
) -> None:
    found.fates[histories] = fates
    released = histories[has_predators & (found.endings[histories] == Ending.PREDATOR_LOST)]
    found.endings[released], found.ended_in[released] = Ending.PERSISTS, 0
    just_ended = ~has_both(fates) & (found.endings[histories] == Ending.PERSISTS)
    if just_ended.any():
        found.ended_in[histories[just_ended]] = look
        for each, ending in ENDING_OF.items():
            found.endings[histories[just_ended & (fates == each)]] = ending


def _note_feeding(histories: Indices, densities: Array, found: Histories) -> None:
    """Widen each history's range of the densities at which the predators fed."""
    feeding = (densities > 0).all(axis=0)
    fed = histories[feeding]
    for (lowest, highest), met in zip(
        (found.prey_met, found.predators_met), densities[:, feeding], strict=True
    ):
        lowest[fed], highest[fed] = np.fmin(lowest[fed], met), np.fmax(highest[fed], met)
