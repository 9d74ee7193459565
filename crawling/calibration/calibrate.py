"""One calibration: the search, its doubts and its resamples."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crawling.basics.errors import CrawlingError
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, part_of
from crawling.basics.text import counted
from crawling.calibration import doubts
from crawling.calibration.problem import Problem
from crawling.calibration.resampling import interval, resample
from crawling.calibration.search import search
from crawling.counts.series import SPECIES
from crawling.dynamics.interface import Clock
from crawling.fitting.estimate import aicc

FEWEST_OF_A_SPECIES = 4
SPARE = 2  # counts beyond the numbers that are estimated, without which there is no AICc
PATH_POINTS = 300
MOST_IN_A_BAND = 999  # resamples
SEARCHING = 0.7  # roughly its share of the time, with 199 resamples


@dataclass(frozen=True, kw_only=True)
class Estimate:
    label: str
    value: float
    interval: tuple[float, float]  # 95%; NaN if there is none


@dataclass(frozen=True, kw_only=True)
class Path:
    """The fitted densities, as [time, species, series]."""

    times: Array
    densities: Array
    band: Array  # the lower and the upper edge; NaN if there are no resamples


@dataclass(frozen=True, kw_only=True)
class Calibration:
    problem: Problem
    estimates: tuple[Estimate, ...]  # of the free inputs, and then of the starts
    sds: dict[int, float]  # of each counted species' logarithms
    loglik: float
    aicc: float
    fitted: Array  # the density at each count
    residuals: Array
    path: Path
    quality: doubts.Quality
    unidentified: tuple[tuple[str, ...], ...]  # sets that only act together
    is_chaotic: bool  # and so it has no resamples
    draws: dict[str, Array]  # of each estimate and each held input; the resamples go together
    resamples: int  # those that have a path
    settled: int  # those of them whose search converged


def check_enough(problem: Problem) -> None:
    points = problem.points
    seen = np.bincount(points.species[points.count > 0], minlength=len(SPECIES))
    estimated = len(problem.unknowns) + np.count_nonzero(seen)
    if seen.sum() < estimated + SPARE:
        raise CrawlingError(
            f"{counted(int(seen.sum()), 'count')} above 0 cannot give {estimated} estimates (with "
            f"the starts and SDs); that needs {estimated + SPARE} or more, or fewer FREE inputs"
        )
    for name, count in zip(("prey", "predators"), seen.tolist(), strict=True):
        if 0 < count < FEWEST_OF_A_SPECIES:
            raise CrawlingError(
                f"the {name} have {counted(count, 'count')} above 0, and their SD needs "
                f"{FEWEST_OF_A_SPECIES}; give the other species alone"
            )
    if not points.time.any():
        raise CrawlingError("every series has just one time, so there is no change to follow")


def calibrate(
    problem: Problem, *, held: Mapping[str, Array], boot: int, seed: int, progress: Progress
) -> Calibration:
    """`held` has inputs that trials have measured: each one's estimate, and then its resamples.

    Each of our resamples takes one of theirs.
    """
    searching = SEARCHING / (SEARCHING + (1 - SEARCHING) * boot / 199)
    found = search(problem, _random(seed, 0), part_of(progress, 0, searching))
    z, fitted = found.z, problem.predict(found.z[None])
    quality, is_chaotic = doubts.quality_of(problem, fitted[0]), doubts.is_chaotic(problem, z)
    if quality.is_poor and (is_chaotic or doubts.is_chaotic(problem, found.matched)):
        raise CrawlingError(
            "these counts point to a chaotic model, and no one path of it can be found that "
            "follows them all; fit short stretches, marked by SERIES= or chosen by WHERE="
        )
    slopes = doubts.slopes_at(problem, z)
    unidentified = doubts.unidentified(problem, slopes)
    if idle := [labels[0] for labels in unidentified if len(labels) == 1]:
        is_chaotic = is_chaotic or doubts.is_chaotic(problem, z, idle)
    again, settled = np.empty((0, z.size + len(held))), 0
    with_held = replace(problem, held=tuple(held))
    if boot and not is_chaotic:
        random = _random(seed, 1)
        taken = np.column_stack([*held.values()]) if held else np.empty((2, 0))
        rows = 1 + np.resize(random.permutation(len(taken) - 1), boot)
        share = part_of(progress, searching, 1)
        again, settled = resample(with_held, z, slopes, taken[[0, *rows]], random, share)

    labels, values = [each.label for each in problem.unknowns], problem.values(again)
    ends = interval(values)
    ends[:, np.isin(labels, [label for each in unidentified for label in each])] = np.nan
    sds = problem.likelihood.sds(fitted)[0]
    species = np.unique(problem.points.species).tolist()
    estimated, size = z.size + len(species), problem.points.count.size
    return Calibration(
        problem=problem,
        estimates=tuple(
            Estimate(label=label, value=value, interval=(low, high))
            for label, value, (low, high) in zip(
                labels, problem.values(z[None])[0].tolist(), ends.T.tolist(), strict=True
            )
        ),
        sds={each: float(sds[each]) for each in species},
        loglik=found.loglik,
        aicc=aicc(found.loglik, coefficients=estimated, trials=size),
        fitted=np.exp(fitted[0]),
        residuals=doubts.residuals_of(problem, fitted[0]),
        path=_path(problem, z, with_held, again[:MOST_IN_A_BAND]),
        quality=quality,
        unidentified=unidentified,
        is_chaotic=is_chaotic,
        draws=dict(zip([*labels, *held], [*values.T, *again[:, z.size :].T], strict=True)),
        resamples=len(values),
        settled=settled,
    )


def _random(seed: int, stream: int) -> np.random.RandomState:
    """NumPy promises that this generator will always give the same numbers."""
    return np.random.RandomState(np.random.PCG64([seed, stream]))


def _path(problem: Problem, z: Array, with_held: Problem, again: Array) -> Path:
    end = problem.points.time.max()
    if problem.clock is Clock.DAYS:
        times = np.linspace(0, end, max(PATH_POINTS, 2 * np.unique(problem.points.time).size) + 1)
    else:
        times = np.arange(end + 1)
    shape = (times.size, len(SPECIES), problem.series)
    time, species, series = np.indices(shape).reshape(3, -1)
    densities = np.exp(problem.logs(z[None], times, (time, species, series))).reshape(shape)
    band = np.full((2, *shape), np.nan)
    if len(again):
        logs = replace(with_held, tolerance=1e-5).logs(again, times, (time, species, series))
        band = np.exp(interval(logs[~np.isnan(logs).any(axis=1)])).reshape(2, *shape)
    return Path(times=times, densities=densities, band=band)
