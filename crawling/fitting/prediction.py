"""What a candidate predicts for each design, for any rows of coefficients."""

from collections.abc import Callable

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting.candidate import DEATHS, GROWTH
from crawling.fitting.designs import Designs
from crawling.fitting.dispersed import Dispersed
from crawling.fitting.feeding import Feeding, Values
from crawling.fitting.problem import Problem
from crawling.fitting.search import Predictor
from crawling.fitting.time_limit import TooSlowError

NEVER = -200  # a ln η below this stands for no attacks at all
CHUNK = 60_000  # numbers in an array; more would fall out of the processor's cache

Tick = Callable[[], None]  # called often, so that long work can be stopped


def predictor(problem: Problem, designs: Designs, *, fine: bool, tick: Tick) -> Predictor:
    """From rows of z to rows of ln η for each design, and then θ for each if it is fitted.

    It is NaN where the model has no answer. Unless `fine`, depletion is followed more roughly.
    """
    fed = ~designs.is_control
    feeding = Feeding(problem, designs.only(fed), fine=fine, tick=tick) if fed.any() else None
    family = problem.candidate.family

    def predict_some(z: Array) -> Array:
        tick()
        values = problem.at_designs(z, designs)
        if feeding and fed.all():
            eta = feeding.eta(values)
        else:
            time_or_prey = designs.density if designs.replaced else designs.days
            loss = -values[GROWTH.name] if problem.candidate.grows else values[DEATHS.name]
            eta = loss * time_or_prey
            if feeding:
                eta[:, fed] = feeding.eta(_columns(values, fed))
        predicted = np.broadcast_to(family.link(eta), (len(z), designs.count))
        if not isinstance(family, Dispersed):
            return predicted
        theta = family.theta_of(values[family.dispersion.name])
        return np.hstack([predicted, np.broadcast_to(theta, predicted.shape)])

    def predict(z: Array) -> Array:
        if len(z) > 1 and (z == z[0]).all():
            return predict(z[:1]).repeat(len(z), axis=0)
        rows = max(CHUNK // (feeding.width if feeding else designs.count), 1)
        with np.errstate(all="ignore"):  # wild guesses overflow, and then count as hopeless
            try:
                return np.vstack([predict_some(z[at : at + rows]) for at in range(0, len(z), rows)])
            except TooSlowError:
                raise TooSlowError(problem.of_group(z[0], 0)) from None

    return predict


def _columns(values: Values, chosen: np.ndarray) -> Values:
    return {label: each[:, chosen] if each.shape[1] > 1 else each for label, each in values.items()}
