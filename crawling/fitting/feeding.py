"""η in trials with predators: from a closed form, by integration, or cycle by cycle.

Interference divides the density that a predator meets, or its rate, by a factor that stays the same
through a trial. So it only rescales a trial's density and effort, and one response serves them all.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np

from crawling.basics.errors import CrawlingError, InterruptError
from crawling.basics.numerics import Array, Indices
from crawling.fitting import growth
from crawling.fitting.candidate import DEATHS, GROWTH
from crawling.fitting.designs import Designs, combined
from crawling.fitting.problem import Problem
from crawling.fitting.timed import timed_eta
from crawling.responses import depletion
from crawling.responses.interference import (
    NO_INTERFERENCE,
    Interference,
    attack_rate,
    dilution,
    hunting_share,
)

Values = Mapping[str, Array]  # by label, as [row of z, design], or with one column for them all

# The step in ln N of the grid for depletion, while searching and for the last digits
CHEAP_SPACING = {"rough": 0.05, "fine": 0.005}
MANY_CURVES_SPACING = {"rough": 0.15, "fine": 0.03}
COSTLY_SPACING = {"rough": 0.3, "fine": 0.03}
SHARPEST_BEND = {"rough": 0.4, "fine": 0.03}  # that a costly model's grid leaves unrefined
STRONG_INTERFERENCE = 3  # the grid reaches as far as this MI would dilute the prey


class Feeding:
    """Designs that have the same response of A to N are said to share a curve."""

    def __init__(
        self, problem: Problem, designs: Designs, *, fine: bool, tick: Callable[[], None]
    ) -> None:
        self._problem, self._designs, self._tick = problem, designs, tick
        self._candidate = candidate = problem.candidate
        self._model = model = candidate.model
        self._accuracy = "fine" if fine else "rough"
        self._rivals = candidate.rivals(designs.predators, designs.arena)
        self._closed_form = None
        if model.fitting and not candidate.deaths:
            self._closed_form = model.fitting.depletion
        self.width = designs.count  # of the arrays that one row of z needs
        self._is_steady = designs.replaced or bool(candidate.reattack)  # the density never falls
        if model.takes_arrays and (self._is_steady or self._closed_form or candidate.grows):
            return
        self._curve = self._curves()
        self._example = np.unique(self._curve, return_index=True)[1]  # a design of each curve
        self._densest = np.zeros(self._example.size)
        np.maximum.at(self._densest, self._curve, designs.density)
        self._depths = self._grid()
        self.width += self._example.size * self._depths.size
        # A derivative by one group's variable leaves the other groups' curves as they were.
        self._cached_curve = lru_cache(maxsize=4 * self._example.size + 8)(self._one_curve)

    def eta(self, values: Values) -> Array:
        """As [row, design]."""
        designs, candidate = self._designs, self._candidate
        strengths: dict[str, Any] = {name: values[name] for name in ("CI", "MI") if name in values}
        interference = Interference(INTERFERE=candidate.interfere, **strengths)
        shape = (len(values[candidate.feeding[0].label]), designs.count)
        thinning = np.broadcast_to(dilution(interference, self._rivals), shape)
        share = np.broadcast_to(hunting_share(interference, self._rivals), shape)
        deaths = values.get(DEATHS.name, 0.0)
        met, effort = designs.density / thinning, designs.effort * share / thinning
        # Prey that die of themselves are as if eaten at this rate per unit of density.
        losses = deaths * designs.days / effort
        if not self._model.takes_arrays:
            found = self._one_by_one(values, thinning=thinning, share=share, losses=losses)
        elif candidate.grows:
            found = self._growing(values, met=met, effort=effort)
        elif self._is_steady:
            found = share * self._rate(self._problem.record(values), met, slice(None), start=met)
        elif self._closed_form:
            found = self._closed_form(self._problem.record(values), met, effort)
        else:
            found = self._integrated(values, thinning=thinning, effort=effort, losses=losses)
        if candidate.reattack:  # the attacks on each host, of which it escapes all or not
            return found * designs.effort / designs.density
        if designs.replaced and candidate.deaths:
            return found + deaths * designs.density * designs.arena / designs.predators
        return found

    def _curves(self) -> Indices:
        """The curve of each design."""
        designs, candidate = self._designs, self._candidate
        columns: list[np.ndarray] = [designs.group, *designs.offsets]
        sees_start = self._model.sees_start(candidate.parameters)
        if sees_start:
            columns.append(designs.density)
        diluted_start = sees_start and candidate.interfere != "NONE"
        if candidate.deaths or candidate.sees_predators or diluted_start:
            columns += [designs.predators, designs.arena]
        return combined(columns)

    def _grid(self) -> Array:
        designs = self._designs
        span = float(np.log(self._densest[self._curve] / designs.density).max())
        crowding = 0.0
        if self._candidate.interfere in ("BEDDINGTON", "HASSELL"):
            crowding = 1 + float(np.ptp(np.log(designs.predators)) + np.ptp(np.log(designs.arena)))
        spacing = CHEAP_SPACING if self._example.size == 1 and not crowding else MANY_CURVES_SPACING
        return depletion.grid_depths(
            span=span + crowding,
            most_offered=self._problem.most_offered,
            spacing=(spacing if self._model.takes_arrays else COSTLY_SPACING)[self._accuracy],
            beyond=STRONG_INTERFERENCE * crowding,
        )

    def _rate(self, record: Any, density: Array, which: Any, *, start: Array) -> Array:
        """The model's own A, among the predators of the designs that `which` picks."""
        predators = (self._designs.predators / self._designs.arena)[which]
        return attack_rate(
            self._model, record, NO_INTERFERENCE, density, predators, start=start, lenient=True
        )

    def _growing(self, values: Values, *, met: Array, effort: Array) -> Array:
        record = self._problem.record(values)
        return growth.net_fall(
            lambda density: self._rate(record, density, slice(None), start=met),
            start=met,
            gain=values[GROWTH.name] * self._designs.days,
            effort=effort,
            steps=growth.STEPS[self._accuracy],
        )

    def _integrated(
        self, values: Values, *, thinning: Array, effort: Array, losses: Array
    ) -> Array:
        """For a model that takes arrays: every row and every curve at once."""
        example, rows = self._example, len(thinning)

        def by_curve(array: Array) -> Array:
            return (array[:, example] if array.shape[1] > 1 else array)[..., None]

        log_met = np.log(self._designs.density / thinning)
        order = np.argsort(self._curve, kind="stable")
        firsts = np.flatnonzero(np.diff(self._curve[order], prepend=-1))
        tops = np.maximum.reduceat(log_met[:, order], firsts, axis=1)
        alike = (tops == tops[0]).all()  # as they are with no interference, which saves work
        log_density = (tops[:1] if alike else tops)[..., None] - self._depths
        density = np.exp(log_density)
        record = self._problem.record({label: by_curve(each) for label, each in values.items()})
        rates = self._rate(record, density, example[:, None], start=density[..., :1])
        if self._candidate.deaths:
            rates = rates + by_curve(losses) * density
        log_g = depletion.log_effort(log_density, rates)
        log_g = np.broadcast_to(log_g, (rows, example.size, self._depths.size))
        return depletion.fall(
            self._depths,
            log_g.reshape(rows * example.size, -1),
            curve=example.size * np.arange(rows)[:, None] + self._curve,
            start=tops[:, self._curve] - log_met,
            effort=effort,
        )

    def _one_by_one(self, values: Values, *, thinning: Array, share: Array, losses: Array) -> Array:
        """For a model that takes one set of parameters at a time."""
        found = np.empty(thinning.shape)
        columns = [np.broadcast_to(values[f.label], found.shape) for f in self._candidate.feeding]
        for curve, example in enumerate(self._example.tolist()):
            chosen = self._curve == curve
            for row in range(len(found)):
                self._tick()
                found[row, chosen] = self._cached_curve(
                    curve,
                    tuple(float(column[row, example]) for column in columns),
                    thinning=tuple(thinning[row, chosen].tolist()),
                    share=tuple(share[row, chosen].tolist()),
                    losses=float(losses[row, example]),
                )
        return found

    def _one_curve(
        self,
        curve: int,
        values: tuple[float, ...],
        *,
        thinning: tuple[float, ...],
        share: tuple[float, ...],
        losses: float,
    ) -> Array:
        designs = self._designs.only(self._curve == curve)
        labels = [free.label for free in self._candidate.feeding]
        record = self._problem.record(dict(zip(labels, values, strict=True)))
        met = designs.density / thinning
        top = np.log(met.max())

        def log_g_at(depths: Array) -> Array:
            density = np.exp(top - depths)
            rates = self._model.rate(record, density) + losses * density
            return depletion.log_effort(top - depths, rates)

        try:
            self._model.check(record)
            if self._candidate.timed:
                return timed_eta(record, designs, thinning=thinning, share=share)
            if self._is_steady:
                return self._model.rate(record, met) * share
            depths, log_g = depletion.refined(log_g_at, self._depths, SHARPEST_BEND[self._accuracy])
        except InterruptError:
            raise
        except (CrawlingError, ArithmeticError):  # values that the model refuses
            return np.full(designs.count, np.nan)
        return depletion.fall(
            depths,
            log_g[None],
            curve=np.zeros(designs.count, dtype=np.intp),
            start=top - np.log(met),
            effort=designs.effort * share / thinning,
        )
