"""The estimates of each group, with their errors and intervals."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from crawling.basics.declare import Value
from crawling.basics.numerics import Array
from crawling.fitting.bootstrap import Resamples, intervals, percentile_interval
from crawling.fitting.candidate import Role
from crawling.fitting.dispersed import SIZE
from crawling.fitting.estimate import Fit
from crawling.fitting.precision import Precision
from crawling.fitting.significance import Term
from crawling.trials.dataset import Trials

RATIO = "SA/TH"  # the functional response ratio, which invasion ecologists compare


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """An error or an interval that does not exist is NaN."""

    label: str
    unit: str
    role: Role
    value: float
    error: float
    interval: tuple[float, float]
    on_bound: bool = False
    identified: bool = True


@dataclass(frozen=True, kw_only=True)
class Group:
    """One group's part in a fit. Without BY there is one group, and its name is empty."""

    name: str
    fit: Fit
    number: int  # among the groups of that fit
    precision: Precision
    resamples: Resamples | None

    @property
    def trials(self) -> Trials:
        """Those with predators."""
        trials = self.fit.trials
        return trials.only((trials.group == self.number) & (trials.predators > 0))

    @property
    def record(self) -> Any:
        """The model's parameters, with the estimates."""
        return self.fit.problem.record(self.fit.problem.of_group(self.fit.z, self.number))

    @cached_property
    def estimates(self) -> list[Estimate]:
        fit, precision = self.fit, self.precision
        values, errors = fit.problem.coordinates.values_of(fit.z), precision.errors
        lower, upper = intervals(fit, precision, self.resamples)
        found = []
        for free in fit.candidate.free:
            place = self.place(free.label)
            value, error, ends = values[place], errors[place], (lower[place], upper[place])
            if free.variable == SIZE:  # the search finds 1/k
                with np.errstate(divide="ignore"):
                    value, error, ends = 1 / value, error / value**2, (1 / ends[1], 1 / ends[0])
            found.append(
                Estimate(
                    label=free.label,
                    unit=free.variable.unit,
                    role=free.role,
                    value=float(value),
                    error=float(error),
                    interval=(float(ends[0]), float(ends[1])),
                    on_bound=bool(precision.on_bound[place]),
                    identified=not precision.unidentified[place],
                )
            )
        return found

    @property
    def ratio(self) -> Estimate | None:
        """SA/TH, if both were estimated."""
        if not {"SA", "TH"} <= set(self.fit.candidate.labels):
            return None
        value, gradient = self.linearised(RATIO)
        places = [self.place("SA"), self.place("TH")]
        identified = not self.precision.unidentified[places].any()
        lower = upper = math.nan
        if identified and self.resamples and self.resamples.usable:
            sa, th = self.fit.problem.coordinates.values_of(self.resamples.z)[:, places].T
            # TH may be 0, and the inverse ratio is then finite.
            inverse = percentile_interval(th / sa, float(self.precision.widening[places].max()))
            upper, lower = (1 / end if end else math.inf for end in inverse.tolist())
        return Estimate(
            label=RATIO,
            unit="m²/day²",
            role=Role.FEEDING,
            value=value,
            error=math.sqrt(self.variance(gradient)),
            interval=(lower, upper),
            identified=identified,
        )

    def place(self, label: str) -> int:
        """Where its coefficient of this label is in z."""
        return int(self.fit.problem.places[label][self.number])

    def linearised(self, label: str) -> tuple[float, Array]:
        """A coefficient or the ratio, and its gradient by the values of all the coefficients."""
        values = self.fit.problem.of_group(self.fit.z, self.number)
        gradient = np.zeros(self.fit.z.size)
        if label != RATIO:
            gradient[self.place(label)] = 1
            return values[label], gradient
        if not values["TH"]:
            return math.inf, np.full(gradient.size, np.nan)
        ratio = values["SA"] / values["TH"]
        gradient[[self.place("SA"), self.place("TH")]] = 1 / values["TH"], -ratio / values["TH"]
        return ratio, gradient

    def variance(self, gradient: Array) -> float:
        """By the delta method. It is NaN if it rests on a coefficient with no standard error."""
        used = gradient != 0
        covariance = self.precision.covariance[np.ix_(used, used)]
        return abs(float(gradient[used] @ covariance @ gradient[used]))

    def term(self, label: str) -> Term:
        """A coefficient, as a test of whether it is 0."""
        value, gradient = self.linearised(label)
        error = math.sqrt(self.variance(gradient))
        return Term(estimate=value, error=error, freedom=self.precision.freedom)


def inputs_of(fit: Fit, group: int = 0) -> dict[str, Value]:
    """What one group's fit puts into the common block."""
    candidate = fit.candidate
    values = fit.problem.of_group(fit.z, group)
    record = fit.problem.record(values)
    inputs: dict[str, Value] = {"MODEL": candidate.model_name}
    inputs |= {variable.name: getattr(record, variable.name) for variable in candidate.model.inputs}
    inputs["INTERFERE"] = candidate.interfere
    inputs |= {f.label: values[f.label] for f in candidate.free if f.role is Role.INTERFERENCE}
    if candidate.reattack is not None:
        inputs["DISC"] = -1.0 if candidate.reattack else 1.0
    if candidate.timed:  # a starved predator has any hunger from HK up
        inputs["HINIT"] = min(record.HINIT, record.HK)
    if candidate.interfere == "HASSELL":
        inputs["PREF"] = 1 / float(np.median(fit.trials.arena))
    return inputs
