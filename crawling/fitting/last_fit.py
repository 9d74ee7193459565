"""The last fit as plain data, for the commands that carry it into the populations."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from crawling.basics.declare import Scalar, Value
from crawling.basics.errors import CrawlingError, quoted
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, no_progress
from crawling.basics.text import rounded
from crawling.fitting.bootstrap import Resamples, Resampling, bootstrap
from crawling.fitting.candidate import Role
from crawling.fitting.estimate import Fit
from crawling.fitting.groups import inputs_of
from crawling.fitting.precision import precision_of
from crawling.fitting.ranking import Ranked
from crawling.fitting.study import Study
from crawling.fitting.trends import values_at

OF_THE_BLOCK = (Role.FEEDING, Role.INTERFERENCE)

Span = tuple[float, float]  # lowest and highest


@dataclass(frozen=True, eq=False, kw_only=True)
class Contender(ABC):
    """One of the models that were ranked, for one group."""

    name: str  # such as TYPE2 or TYPE2+HASSELL
    weight: float
    inputs: dict[str, Value]  # all that it would put into the common block
    free: tuple[str, ...]  # the labels of those that were estimated

    @abstractmethod
    def resamples(self, progress: Progress = no_progress) -> Array:
        """As [resample, free variable]. It is empty if there are none, or if most failed."""


@dataclass(frozen=True, eq=False, kw_only=True)
class Calibrated(Contender):
    """A model that was fitted to counts. `free` has its demography, its start and its feeding."""

    draws: Array = field(repr=False)

    def resamples(self, progress: Progress = no_progress) -> Array:
        return self.draws


@dataclass(frozen=True, eq=False, kw_only=True)
class OfTrials(Contender):
    """A model that was fitted to trials."""

    _fit: Fit = field(repr=False)
    _group: int = field(repr=False)  # among the groups of that fit
    _resampling: Resampling = field(repr=False)
    _found: list[Resamples] = field(repr=False)  # empty until they are first needed
    _columns: Mapping[str, float] = field(default_factory=dict, repr=False)  # where on its trends

    def resamples(self, progress: Progress = no_progress) -> Array:
        fit = self._fit
        if not self._found and self._resampling.count:
            precision = precision_of(fit, robust=False, widen=False, tick=lambda: progress(0))
            self._found.append(bootstrap(fit, precision, self._resampling, progress))
        if not self._found or not self._found[0].usable:
            return np.empty((0, len(self.free)))
        values = values_at(fit, self._found[0].z, self._group, self._columns)
        return values[:, [fit.problem.places[label][self._group] for label in self.free]]

    def at(self, column: str, value: float) -> "OfTrials":
        """The same model and the same resamples, at this value of a SLOPE's column."""
        fit, columns = self._fit, {**self._columns, column: value}
        z = fit.problem.coordinates.z_of(values_at(fit, fit.z, self._group, columns))
        return replace(self, inputs=inputs_of(replace(fit, z=z), self._group), _columns=columns)


@dataclass(frozen=True, eq=False, kw_only=True)
class LastFit:
    contenders: tuple[Contender, ...]  # best first
    toss_up: tuple[str, ...]  # the names of the rivals that the data hardly tell from the best
    unidentified: tuple[str, ...]  # the best model's variables that the data do not pin down
    extrapolated: tuple[str, ...]  # those that are given for conditions outside the trials'
    densities: Span  # of the trials, in prey per m²
    predators: Span  # the same, in predators per m²
    columns: dict[str, Span]  # of each SLOPE, by its heading as it was typed
    boot: int  # the resamples that were asked for
    source: str  # the name of the file
    command: str  # the FIT line that repeats it,
    inputs: dict[str, Scalar] = field(repr=False)  # when the common block holds these inputs
    methods: str = field(default="", repr=False)  # what METHODS says of it
    # CALIBRATE leaves one too, with a single contender:
    of_counts: bool = False
    is_poor: bool = False
    earlier: "LastFit | None" = None  # the fit of trials that it took its feeding from

    def column_named(self, name: str) -> str | None:
        """The column of a SLOPE that has this name, in any case."""
        return next((each for each in self.columns if each.casefold() == name.casefold()), None)

    @property
    def centres(self) -> dict[str, float]:
        """The value of each SLOPE's column at which the feeding is given."""
        best = self.contenders[0]
        slopes = best._fit.candidate.slopes if isinstance(best, OfTrials) else ()
        return {slope.column: slope.centre for slope in slopes if not slope.is_of_prey}

    def trending_with(self, column: str) -> list[str]:
        """The labels of the best model's inputs that have a trend in one of its `columns`."""
        best = self.contenders[0]
        assert isinstance(best, OfTrials)
        targets = {slope.target for slope in best._fit.candidate.slopes if slope.column == column}
        return [label for label in best.free if label in targets]

    def at(self, column: str, value: float) -> "LastFit":
        """The whole fit at this value of one of its `columns`."""
        contenders = [each for each in self.contenders if isinstance(each, OfTrials)]
        candidate = contenders[0]._fit.candidate
        slopes = [slope for slope in candidate.slopes if slope.column == column]
        if not all(slope.scale.lowest < value < np.inf for slope in slopes):
            raise CrawlingError(f"the trend in {quoted(column)} has no value at {rounded(value)}")
        targets, (lowest, highest) = [slope.target for slope in slopes], self.columns[column]
        extrapolated = [name for name in self.extrapolated if name not in targets]
        if not lowest <= value <= highest:
            extrapolated += targets
        return replace(
            self,
            contenders=tuple(each.at(column, value) for each in contenders),
            extrapolated=tuple(dict.fromkeys(extrapolated)),
        )


def last_fits(
    study: Study, *, command: str, inputs: dict[str, Scalar], methods: str
) -> dict[str, LastFit]:
    """By the name of each group. Without BY there is one, and its name is empty."""
    # Groups that share a fit share its resamples too, row for row.
    found = {id(fit): list[Resamples]() for model in study.ranking.models for fit in model.fits}
    found |= {id(group.fit): [group.resamples] for group in study.groups if group.resamples}

    def contender(model: Ranked, group: int) -> Contender:
        fit, number = model.fit_of(group)
        return OfTrials(
            name=model.name,
            weight=model.weight,
            inputs=inputs_of(fit, number),
            free=tuple(each.label for each in fit.candidate.free if each.role in OF_THE_BLOCK),
            _fit=fit,
            _group=number,
            _resampling=study.resampling,
            _found=found[id(fit)],
        )

    return {
        group.name: LastFit(
            contenders=tuple(contender(model, number) for model in study.ranking.models),
            toss_up=tuple(model.name for model in study.ranking.close),
            unidentified=tuple(each.label for each in group.estimates if not each.identified),
            extrapolated=tuple(dict.fromkeys(slope.target for slope in study.extrapolated)),
            densities=_span(group.trials.offered / group.trials.arena),
            predators=_span(group.trials.predators / group.trials.arena),
            columns={
                slope.column: _span(group.trials.covariates[slope.column])
                for slope in study.candidate.slopes
            },
            boot=study.resampling.count,
            source=study.file_name,
            command=command,
            inputs=inputs,
            methods=methods,
        )
        for number, group in enumerate(study.groups)
    }


def _span(values: Array) -> Span:
    return float(values.min()), float(values.max())
