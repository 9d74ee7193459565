"""The fitted curves and their bands, one for each set of trials that is drawn in its own colour."""

from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.numerics import Array, Indices
from crawling.fitting.bootstrap import percentile_interval
from crawling.fitting.candidate import Role
from crawling.fitting.designs import combined, designs_of
from crawling.fitting.groups import Group
from crawling.fitting.prediction import Tick, predictor
from crawling.fitting.residuals import residuals_of, scale_of, spread_of, variance_inflation
from crawling.fitting.search import Predictor
from crawling.fitting.surrogate import Surrogate
from crawling.trials.dataset import Trials, trials_of

CURVE_POINTS = 60
MOST_PREDATOR_CURVES = 12
MOST_OTHER_CURVES = 6
CLASSES = 3  # into which a condition with more values than that is split
BAND_RESAMPLES = 2000
COSTLY_BAND_RESAMPLES = 200

PREDATORS, ARENA = "predators", "arena"


@dataclass(frozen=True, kw_only=True)
class Condition:
    """What sets one series apart from the others of its group."""

    name: str  # PREDATORS, ARENA, or the column of a slope
    is_column: bool
    value: float  # for which its curve is drawn
    span: tuple[float, float]  # among its trials


@dataclass(frozen=True, kw_only=True)
class Series:
    group: str
    conditions: tuple[Condition, ...]
    trials: Trials
    fitted: Array  # the expected count in each of them
    residuals: Array  # Pearson's
    predator_days: float  # of the trial that the curve is drawn for; 0 for controls
    offered: Array
    eaten: Array
    band: Array | None  # its lower and upper edge


def series_of(group: Group, *, split: bool, exact: bool, tick: Tick) -> list[Series]:
    """If `split`, trials for which the fit has different curves are set apart. Controls come last.

    Unless `exact`, the band of a costly model is interpolated.
    """
    fit = group.fit
    fitted = fit.family.mean(fit.trials, fit.predicted_by_row)
    scale = scale_of(spread_of(fit), fit.family) if fit.family.has_scale else 1.0
    residuals = residuals_of(fit).pearson / np.sqrt(scale * variance_inflation(fit))
    own = fit.trials.group == group.number
    rows = np.flatnonzero(own & (fit.trials.predators > 0))
    columns = _conditions(group) if split else {}
    classes = [
        _classes(values, MOST_PREDATOR_CURVES if key == (PREDATORS, False) else MOST_OTHER_CURVES)
        for key, values in columns.items()
    ]
    while len(classes) > 1 and combined(classes).max() >= MOST_PREDATOR_CURVES:
        classes.pop()
        columns.popitem()
    codes = combined([np.zeros(rows.size), *classes])
    parts = [
        (
            rows[codes == code],
            tuple(_condition(*key, values[codes == code]) for key, values in columns.items()),
        )
        for code in range(codes.max() + 1)
    ]
    controls = np.flatnonzero(own & (fit.trials.predators == 0))
    if controls.size:
        parts.append((controls, ()))
    found = []
    for chosen, conditions in parts:
        trials = fit.trials.only(chosen)
        drawn = _typical(trials, group)
        eaten, band = _curve(group, drawn, exact=exact, tick=tick)
        found.append(
            Series(
                group=group.name,
                conditions=conditions,
                trials=trials,
                fitted=fitted[chosen],
                residuals=residuals[chosen],
                predator_days=float(drawn.predator_days[0]),
                offered=np.pad(drawn.offered, (1, 0)),
                eaten=eaten,
                band=band,
            )
        )
    return found


def _conditions(group: Group) -> dict[tuple[str, bool], Array]:
    """By name and whether it is a column: what varies among the trials, and changes the curve."""
    candidate, trials = group.fit.candidate, group.trials
    found = {}
    if candidate.interfere != "NONE" or candidate.sees_predators:
        found[PREDATORS, False] = trials.predators
    found |= {(slope.column, True): trials.covariates[slope.column] for slope in candidate.slopes}
    found[ARENA, False] = trials.arena
    return {key: values for key, values in found.items() if np.ptp(values) > 0}


def _classes(values: Array, most: int) -> Indices:
    distinct, codes = np.unique(values, return_inverse=True)
    if distinct.size <= most:
        return codes
    return np.searchsorted(np.quantile(values, np.arange(1, CLASSES) / CLASSES), values)


def _condition(name: str, is_column: bool, values: Array) -> Condition:
    span = float(values.min()), float(values.max())
    return Condition(name=name, is_column=is_column, value=_median(values), span=span)


def _median(values: Array) -> float:
    """The upper median, so always an observed value."""
    return float(np.sort(values)[values.size // 2])


def _typical(trials: Trials, group: Group) -> Trials:
    """Trials like the median of these, over their range of prey."""
    if group.fit.candidate.effort_suffices:
        predators, days = 1.0, _median(trials.predator_days)
    else:
        predators, days = _median(trials.predators), _median(trials.days)
    offered = trials.offered.max() * np.linspace(0, 1, CURVE_POINTS + 1)[1:] ** 1.5
    typical = trials_of(
        offered=offered,
        eaten=0,
        days=days,
        predators=predators,
        arena=_median(trials.arena),
        covariates={name: _median(values) for name, values in trials.covariates.items()},
        replaced=trials.replaced,
    )
    return replace(typical, group=typical.group + group.number)


def _curve(group: Group, drawn: Trials, *, exact: bool, tick: Tick) -> tuple[Array, Array | None]:
    """The expected count in these trials, after a 0 for no prey; and its 95% band."""
    fit, resamples = group.fit, group.resamples
    problem = fit.problem
    designs = designs_of(drawn, problem.candidate)

    def counts(predict: Predictor, z: Array) -> Array:
        predicted = predict(z)[:, : designs.count]  # without a fitted dispersion
        return np.pad(fit.family.mean(drawn, predicted), ((0, 0), (1, 0)))

    eaten = counts(predictor(problem, designs, fine=True, tick=tick), fit.z[None])[0]
    if not resamples or not resamples.usable or group.precision.underdetermined:
        return eaten, None
    z, predict = resamples.z[:BAND_RESAMPLES], predictor(problem, designs, fine=False, tick=tick)
    if not fit.candidate.model.takes_arrays:
        quick = None if exact else _interpolated(predict, z)
        z, predict = (z, quick) if quick else (z[:COSTLY_BAND_RESAMPLES], predict)
    widening = group.precision.widening[~fit.problem.with_role(Role.DISPERSION)]
    return eaten, percentile_interval(np.nan_to_num(counts(predict, z)), float(np.median(widening)))


def _interpolated(predict: Predictor, z: Array) -> Predictor | None:
    try:
        surrogate = Surrogate(predict, z)
    except (np.linalg.LinAlgError, ValueError):  # too few distinct resamples, or usable ones
        return None
    return surrogate.predict
