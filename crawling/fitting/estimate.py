"""The maximum-likelihood fit of one candidate to one set of trials."""

import math
from dataclasses import dataclass

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting.candidate import Candidate
from crawling.fitting.designs import MOST_DESIGNS, Designs, designs_of
from crawling.fitting.families import Family
from crawling.fitting.likelihood import likelihood_of, sums_of
from crawling.fitting.prediction import NEVER, Tick, predictor
from crawling.fitting.problem import Problem, has_any_sign, problem_of
from crawling.fitting.search import Likelihood, Predictor, maximise, simplex
from crawling.fitting.starts import first_guesses, starts
from crawling.trials.dataset import Trials

# The gain in log-likelihood at which a search stops
ROUGH_TOLERANCE = 1e-8
FINE_TOLERANCE = 1e-10


@dataclass(frozen=True, kw_only=True)
class Fit:
    problem: Problem
    trials: Trials  # controls included, if deaths are fitted
    designs: Designs
    z: Array
    predicted: Array  # for each design: ln η, or whatever else the family takes
    loglik: float
    rough_designs: Designs  # as the search and the bootstrap see them
    rough_z: Array  # the maximum of that likelihood
    other_start: Array  # a moderate guess, for resamples that would stick on a plateau

    @property
    def candidate(self) -> Candidate:
        return self.problem.candidate

    @property
    def family(self) -> Family:
        return self.candidate.family

    @property
    def predicted_by_row(self) -> Array:
        return self.predicted[self.designs.of_trial]

    @property
    def trial_count(self) -> int:
        return round(self.trials.reps.sum())

    @property
    def aicc(self) -> float:
        """NaN for a quasi-likelihood, which can only be compared within one ranking."""
        if self.family.has_scale:
            return math.nan
        return aicc(self.loglik, coefficients=self.z.size, trials=self.trial_count)


def aicc(loglik: float, *, coefficients: int, trials: int) -> float:
    """Akaike's criterion, corrected for small samples. It is infinite with too few trials."""
    spare = trials - coefficients - 1
    if spare < 1:
        return math.inf
    return 2 * coefficients - 2 * loglik + 2 * coefficients * (coefficients + 1) / spare


def estimate(candidate: Candidate, trials: Trials, tick: Tick) -> Fit | None:
    """One fit to all the groups that the trials hold. None if the search does not converge."""
    designs = rough_designs = designs_of(trials, candidate)
    if np.bincount(designs.group).max() > MOST_DESIGNS:
        rough_designs = designs_of(trials, candidate, merged=True)
    problem, rough_z, other_start = _rough_maximum(candidate, trials, rough_designs, tick)

    predict = predictor(problem, designs, fine=True, tick=tick)
    likelihood = likelihood_of(trials, designs, candidate.family)
    best = maximise(
        predict, likelihood, rough_z[None], problem.bounds, tolerance=FINE_TOLERANCE, steps=100
    )
    if not best.converged[0] and math.isfinite(best.loglik[0]):
        best = simplex(predict, likelihood, best.z[0], problem.bounds)
    z = problem.in_order(best.z)[0]
    predicted = predict(z[None])[0, : designs.count]
    # Where the model allows no attacks at all the likelihood is level, but that is no maximum.
    if not best.converged[0] or not (predicted > NEVER)[designs.total(trials.eaten) > 0].all():
        return None
    # For a row that is a mean this is approximate, as if each of its trials had that count.
    constants = candidate.family.constant(trials)
    return Fit(
        problem=problem,
        trials=trials,
        designs=designs,
        z=z,
        predicted=predicted,
        loglik=float(best.loglik[0]) + float((constants * trials.reps).sum()),
        rough_designs=rough_designs,
        rough_z=rough_z,
        other_start=other_start,
    )


def _rough_maximum(
    candidate: Candidate, trials: Trials, designs: Designs, tick: Tick
) -> tuple[Problem, Array, Array]:
    """The problem, the best z that a search from many starts finds, and the likeliest start."""
    guesses = first_guesses(candidate, designs, sums_of(trials, designs, candidate.family))
    problem = problem_of(candidate, trials, guesses)
    predict = predictor(problem, designs, fine=False, tick=tick)
    likelihood = likelihood_of(trials, designs, candidate.family)
    first = starts(problem, guesses, predict, likelihood)
    steps = 300 if candidate.model.takes_arrays else 60
    found = maximise(
        predict, likelihood, first, problem.bounds, tolerance=ROUGH_TOLERANCE, steps=steps
    )
    best = problem.in_order(found.z[[found.loglik.argmax()]])[0]
    if not any(map(has_any_sign, problem.free)):
        return problem, best, first[0]
    best = _positive_if_possible(problem, best, predict, likelihood)
    rescaled = problem.rescaled(best)
    best, start = rescaled.coordinates.z_of(
        problem.coordinates.values_of(np.array([best, first[0]]))
    )
    return rescaled, best, start


def _positive_if_possible(
    problem: Problem, z: Array, predict: Predictor, likelihood: Likelihood
) -> Array:
    """A coefficient that a formula squares has two signs. The positive one is what was meant."""
    for place in np.flatnonzero(z < 0):
        if has_any_sign(problem.free[place]) and -z[place] <= problem.bounds[1, place]:
            mirrored = z.copy()
            mirrored[place] = -z[place]
            before, after = likelihood.loglik(predict(np.array([z, mirrored])))
            if after > before - ROUGH_TOLERANCE:
                z = mirrored
    return z
