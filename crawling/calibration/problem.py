"""The counts to be followed, and the paths that many candidates give, all integrated together."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array, Indices, Mask
from crawling.basics.progress import checkpoint
from crawling.basics.refusals import Refusal, unless_refused
from crawling.calibration.lognormal import Lognormal
from crawling.calibration.unknowns import Start, Unknown
from crawling.counts.series import SPECIES, Series
from crawling.dynamics.integrator import at_times
from crawling.dynamics.interface import RESTING, Clock, Dynamics, state_of

# The model with these values, one for each member, of some of its inputs
Members = Callable[[Mapping[str, Array]], Dynamics]

START_LABELS = ("TANO", "P")
RAREST = 1e-100  # a density that has died out counts as this, which any count is far above
MOST_CELLS = 2_000_000  # times by members, in one batch
STEPS_FOR_A_COUNT = 12  # a candidate that needs more is far too fast for these counts to follow


@dataclass(frozen=True, kw_only=True)
class Points:
    """Every count of every series. Each array has a value for each."""

    time: Array  # in the model's days or generations
    species: Indices
    series: Indices
    count: Array

    def only(self, which: Mask) -> "Points":
        return Points(**{name: values[which] for name, values in vars(self).items()})


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A candidate is a row of z, with a column for each of `unknowns`."""

    members: Members
    clock: Clock
    free: tuple[Unknown, ...]
    starts: tuple[Start, ...]  # a species of a series with none is absent
    points: Points
    limits: Array  # of detection: each species' least count above 0
    series: int
    difference: float  # in z, for derivatives: large enough to step over the model's own roughness
    is_costly: bool  # so fewer candidates are tried
    tolerance: float = 1e-7  # of the integrator
    patience: int = 10  # times STEPS_FOR_A_COUNT
    held: tuple[str, ...] = ()  # other inputs, whose values follow z in each row

    @property
    def unknowns(self) -> tuple[Unknown, ...]:
        return (*self.free, *self.starts)

    @property
    def main_series(self) -> int:
        """The one that stands for them all: the first with both species, if there is one."""
        return int(np.bincount([start.series for start in self.starts]).argmax())

    @cached_property
    def bounds(self) -> Array:
        return np.array([each.bounds for each in self.unknowns]).T

    @cached_property
    def likelihood(self) -> Lognormal:
        count, species = self.points.count, self.points.species
        logs = np.log(np.maximum(count, self.limits[species]))
        return Lognormal(logs=logs[None], zeros=count[None] == 0, species=species)

    def values(self, z: Array) -> Array:
        return np.column_stack([each.value(z[:, at]) for at, each in enumerate(self.unknowns)])

    def until(self, horizon: float) -> "Problem":
        return replace(self, points=self.points.only(self.points.time <= horizon))

    def predict(self, z: Array) -> Array:
        """The logarithm of each count, as [row, count]. NaN where the model has no answer."""
        times, places = np.unique(self.points.time, return_inverse=True)
        return self.logs(z, times, (places, self.points.species, self.points.series))

    def logs(self, z: Array, times: Array, wanted: tuple[Indices, Indices, Indices]) -> Array:
        """The log densities at the `wanted` places among [time, species, series], for each row."""
        values = np.column_stack([self.values(z), z[:, len(self.unknowns) :]])
        size = max(MOST_CELLS // (times.size * self.series), 1)
        return np.vstack(
            [
                row_by_row(lambda rows: self._paths(rows, times)[:, *wanted], batch, wanted[0].size)
                for batch in np.split(values, range(size, len(values), size))
            ]
        )

    def _paths(self, values: Array, times: Array) -> Array:
        """As [row, time, species, series]."""
        rows, first_held = len(values), len(self.unknowns)
        inputs = np.delete(values, np.s_[len(self.free) : first_held], axis=1)
        starts = np.zeros((rows, self.series, len(SPECIES)))
        for at, start in enumerate(self.starts, len(self.free)):
            starts[:, start.series, start.species] = values[:, at]
        members = np.hstack([starts.reshape(-1, len(SPECIES)), inputs.repeat(self.series, axis=0)])
        copies: Indices | slice = np.s_[:]
        if self.series > 1:  # a nudge to one series' start leaves the other series as they were
            members, copies = np.unique(members, axis=0, return_inverse=True)
        prey, predators, *columns = np.ascontiguousarray(members.T)
        labels = [*(each.label for each in self.free), *self.held]
        dynamics = self.members(dict(zip(labels, columns, strict=True)))
        with np.errstate(all="ignore"):
            states = self._states(dynamics, state_of(dynamics, prey, predators), times)
            logs = np.log(np.maximum(states[:, :RESTING, copies], RAREST))
        return logs.reshape(times.size, len(SPECIES), rows, self.series).transpose(2, 0, 1, 3)

    def _states(self, dynamics: Dynamics, state: Array, times: Array) -> Array:
        """As [time, variable, member]. A member that passes the ceiling is NaN from then on."""
        ceiling = min(dynamics.ceiling, DENSITY_LIMIT)
        if self.clock is Clock.DAYS:
            counted = np.unique(self.points.time).size
            most_steps = self.patience * STEPS_FOR_A_COUNT * min(counted + 2, 100)
            states = at_times(
                dynamics, state, times, tolerance=self.tolerance, most_steps=most_steps
            )
            return np.where(states[:, :1] > ceiling, np.nan, states)
        found, now, lost = [], 0, np.zeros(state.shape[1], dtype=bool)
        for time in times:
            while now < time:
                checkpoint()
                lost |= ~((state[0] <= ceiling) & (state.max(axis=0) <= DENSITY_LIMIT))
                state, now = dynamics.rule(np.where(lost, 0, state)), now + 1
            found.append(np.where(lost, np.nan, state))
        return np.array(found)


def row_by_row(work: Callable[[Array], Array], rows: Array, width: int) -> Array:
    """A row of results for each row, which is NaN if the model refuses that row's values."""
    found = unless_refused(lambda: work(rows))
    if not isinstance(found, Refusal):
        return found
    if len(rows) == 1:
        return np.full((1, width), np.nan)
    return np.vstack([row_by_row(work, half, width) for half in np.array_split(rows, 2)])


def points_and_starts(
    series: Sequence[Series], times: Sequence[Array], unseen: Sequence[float]
) -> tuple[Points, tuple[Start, ...]]:
    """`times` are on the model's clock. `unseen` is each species' start if it was not counted.

    A species that is 0 throughout a series is absent from it, as in a control. Its zeros then say
    nothing about the inputs, and are left out.
    """
    columns: list[list[Array]] = []
    starts = []
    for number, (each, clock_times) in enumerate(zip(series, times, strict=True)):
        for species in SPECIES:
            known = ~np.isnan(each.counts[:, species])
            counts = each.counts[known, species]
            if counts.any():
                marks = np.full((2, counts.size), [[species], [number]])
                columns.append([clock_times[known], *marks, counts])
            first = counts[0] or counts[counts > 0].min() / 2 if counts.any() else 0.0
            if typical := first if counts.size else unseen[species]:
                suffix = f" ({each.name})" if len(series) > 1 else ""
                starts.append(
                    Start(
                        label=START_LABELS[species] + suffix,
                        typical=float(typical),
                        low=0,
                        high=DENSITY_LIMIT,
                        species=species,
                        series=number,
                    )
                )
    if not columns:
        raise CrawlingError("every count is 0")
    time, species_of, series_of, count = map(np.concatenate, zip(*columns, strict=True))
    return Points(time=time, species=species_of, series=series_of, count=count), tuple(starts)
