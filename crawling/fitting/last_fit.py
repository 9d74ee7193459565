"""The last fit as plain data, for the commands that carry it into the populations."""

from dataclasses import dataclass, field

import numpy as np

from crawling.basics.declare import Scalar, Value
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, no_progress
from crawling.fitting.bootstrap import Resamples, Resampling, bootstrap
from crawling.fitting.candidate import Role
from crawling.fitting.estimate import Fit
from crawling.fitting.groups import inputs_of
from crawling.fitting.precision import precision_of
from crawling.fitting.study import Study

OF_THE_BLOCK = (Role.FEEDING, Role.INTERFERENCE)


@dataclass(frozen=True, eq=False, kw_only=True)
class Contender:
    """One of the models that were ranked."""

    name: str  # such as TYPE2 or TYPE2+HASSELL
    weight: float
    inputs: dict[str, Value]  # all that it would put into the common block
    free: tuple[str, ...]  # the labels of those that were estimated
    _fit: Fit = field(repr=False)
    _resampling: Resampling = field(repr=False)
    _found: list[Resamples] = field(repr=False)  # empty until they are first needed

    def resamples(self, progress: Progress = no_progress) -> Array:
        """As [resample, free variable]. It is empty if there are none, or if most failed."""
        fit = self._fit
        if not self._found and self._resampling.count:
            precision = precision_of(fit, robust=False, widen=False, tick=lambda: progress(0))
            self._found.append(bootstrap(fit, precision, self._resampling, progress))
        if not self._found or not self._found[0].usable:
            return np.empty((0, len(self.free)))
        values = fit.problem.coordinates.values_of(self._found[0].z)
        return values[:, fit.problem.with_role(*OF_THE_BLOCK)]


@dataclass(frozen=True, eq=False, kw_only=True)
class LastFit:
    contenders: tuple[Contender, ...]  # best first
    toss_up: tuple[str, ...]  # the names of the rivals that the data hardly tell from the best
    unidentified: tuple[str, ...]  # the best model's variables that the data do not pin down
    extrapolated: tuple[str, ...]  # those that are given for conditions outside the trials'
    densities: tuple[float, float]  # the lowest and highest of the trials, in prey per m²
    predators: tuple[float, float]  # the same, in predators per m²
    boot: int  # the resamples that were asked for
    source: str  # the name of the file
    command: str  # the FIT line that repeats it,
    inputs: dict[str, Scalar] = field(repr=False)  # when the common block holds these inputs


def last_fit(study: Study, *, command: str, inputs: dict[str, Scalar]) -> LastFit:
    """Of a study with one group."""
    group, trials = study.groups[0], study.dataset.trials
    contenders = []
    for model in study.ranking.models:
        (fit,) = model.fits
        free = tuple(each.label for each in fit.problem.free if each.role in OF_THE_BLOCK)
        contenders.append(
            Contender(
                name=model.name,
                weight=model.weight,
                inputs=inputs_of(fit),
                free=free,
                _fit=fit,
                _resampling=study.resampling,
                _found=[group.resamples] if fit is group.fit and group.resamples else [],
            )
        )
    predators = trials.predators / trials.arena
    return LastFit(
        contenders=tuple(contenders),
        toss_up=tuple(model.name for model in study.ranking.close),
        unidentified=tuple(each.label for each in group.estimates if not each.identified),
        extrapolated=tuple(slope.target for slope in study.extrapolated),
        densities=study.densities,
        predators=(float(predators.min()), float(predators.max())),
        boot=study.resampling.count,
        source=study.file_name,
        command=command,
        inputs=inputs,
    )
