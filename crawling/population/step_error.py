"""Whether an answer is made by the size of ADCOM's steps, and not by the biology.

ADCOM reads the response once in each step, and STARVE acts only between steps. That fails where
the response changes sharply within one step, or where the predators would starve before it ends.
"""

from dataclasses import replace

import numpy as np

from crawling.basics.numerics import Array, sample_of
from crawling.basics.refusals import unless_refused
from crawling.population.parameters import System
from crawling.population.season import season_of

FINER = 10  # times as many steps are tried
FINEST_TRIED = 1e-5  # the least that STEP can be
STATES_TRIED = 5
NUDGES = np.linspace(-1, 0, 7)  # of the prey, in steps: the error repeats from one step to the next
LARGE_ERROR = 0.2  # in ln(survivors) or ln(progeny)
LARGE_SLOPE = 0.5  # of that error against ln(prey), which would move an eigenvalue by as much


def steps_are_coarse(system: System, tano: Array, p: Array) -> bool:
    """Whether finer steps clearly change the season, at most of the densities with both species."""
    step = system.competition.STEP
    both = sample_of(np.flatnonzero((tano > 0) & (p > 0)), STATES_TRIED)
    if system.competition.DISC <= 0 or not both.size or step < 2 * FINEST_TRIED:
        return False
    shifts = NUDGES * step
    prey = np.minimum(np.outer(tano[both], np.exp(shifts)), system.response.limit)
    predators = np.repeat(p[both], shifts.size)

    def logs_with(size: float) -> Array:
        own = replace(system, competition=replace(system.competition, STEP=size), smoothed=True)
        outcome = np.maximum(season_of(own)(prey.ravel(), predators), np.finfo(float).tiny)
        return np.log(outcome).reshape(2, *prey.shape)

    def is_coarse() -> bool:
        errors = logs_with(step) - logs_with(max(step / FINER, FINEST_TRIED))
        slopes = np.diff(errors) / np.diff(shifts)
        # For each state, the worst over both species and all its nudges
        worst_error = np.abs(errors).max(axis=(0, 2))
        worst_slope = np.abs(slopes).max(axis=(0, 2))
        is_wrong = (worst_error > LARGE_ERROR) | (worst_slope > LARGE_SLOPE)
        return bool(is_wrong.mean() > 0.5)

    return unless_refused(is_coarse) is True
