"""Where the search starts: guesses read off the data, and a wide scatter if little is known."""

import numpy as np

from crawling.basics.numerics import Array
from crawling.fitting.candidate import Candidate, Free, Role
from crawling.fitting.designs import Designs
from crawling.fitting.likelihood import Sums
from crawling.fitting.problem import Problem
from crawling.fitting.search import Likelihood, Predictor
from crawling.responses.model import Scales

POWERS_OF_TEN = (-4, -2, -1, -0.3, 0.3, 1, 2, 4)  # by which each variable is moved alone
SCATTER = 16  # starts for each variable, with all of them moved by up to a thousandfold
FORMULA_SCATTER = 150  # a formula is cheap, and its coefficients are often left at 1
MOST_STARTS = 12
FIRST_DISPERSION = 0.1
LEAST_FALL = 1e-3  # in ln N, that a first guess credits to the predators


def first_guesses(candidate: Candidate, designs: Designs, sums: Sums) -> dict[str, Array]:
    """For each label, its value in each of some guesses."""
    fitting = candidate.model.fitting
    guesses: list[dict[str, float]] = [{}]
    if fitting:
        rows = fitting.starts(_scales(candidate, designs, sums))
        guesses = [dict(zip(fitting.free, row, strict=True)) for row in rows]
    for free in candidate.free:
        if free.label not in guesses[0]:
            values = _guesses_of(free, candidate, designs, sums)
            guesses = [guess | {free.label: value} for value in values for guess in guesses]
    return {label: np.array([guess[label] for guess in guesses]) for label in candidate.labels}


def _guesses_of(free: Free, candidate: Candidate, designs: Designs, sums: Sums) -> list[float]:
    match free.role:
        case Role.FEEDING:
            current = getattr(candidate.parameters, free.variable.name)
            return [current if free.position is None else current[free.position]]
        case Role.INTERFERENCE if candidate.interfere == "HASSELL":
            return [0.2, 1.0]
        case Role.INTERFERENCE:
            rivals = float(candidate.rivals(designs.predators, designs.arena).mean()) or 1.0
            return [0.2 / rivals, 2 / rivals]
        case Role.SLOPE:
            return [0.0]
        case Role.BACKGROUND if candidate.grows:
            # The second shows the size of a rate that would matter, in case the first is about 0.
            growth = _growth_of_controls(designs, sums)
            return [growth, growth + 0.1 / float(designs.days.mean())]
        case Role.BACKGROUND:
            controls = designs.is_control
            prey_days = sums.size[0] * (designs.density if designs.replaced else designs.days)
            lost = sums.outcome[0, controls].sum() + (0 if candidate.family.has_scale else 0.5)
            return [float(lost / prey_days[controls].sum())]
        case Role.DISPERSION:
            return [FIRST_DISPERSION]


def _growth_of_controls(designs: Designs, sums: Sums) -> float:
    controls = designs.is_control
    return float(-sums.outcome[0, controls].sum() / (sums.size[0] * designs.days)[controls].sum())


def _scales(candidate: Candidate, designs: Designs, sums: Sums) -> Scales:
    fed = ~designs.is_control
    eaten, exposure = sums.outcome[0, fed], sums.size[0, fed]
    density, effort = designs.density[fed], designs.effort[fed]
    if candidate.grows:  # the outcome is the fall in ln N, which growth has lessened
        fall = eaten / exposure + _growth_of_controls(designs, sums) * designs.days[fed]
        slope = np.maximum(fall, LEAST_FALL) / effort
        rate = -np.expm1(-slope * effort) * density / effort
    elif designs.replaced:
        rate = eaten / exposure
        slope = rate / density
    else:
        share = eaten / np.where(eaten >= exposure, exposure + 0.5, exposure)
        rate, slope = share * density / effort, -np.log1p(-share) / effort
    return Scales(
        slope=float(slope.max()), ceiling=float(rate.max()), density=float(np.median(density))
    )


def starts(
    problem: Problem, guesses: dict[str, Array], predict: Predictor, likelihood: Likelihood
) -> Array:
    """Rows of z, with the likeliest first. All the groups start alike."""
    candidate = problem.candidate
    fitting, feeding = candidate.model.fitting, [free.label for free in candidate.feeding]
    keep = MOST_STARTS if candidate.model.takes_arrays else 2 + len(feeding)
    if not fitting or set(feeding) != set(fitting.free):
        guesses = _with_scatter(problem, guesses)
    values = np.column_stack([guesses[free.label] for free in problem.free])
    z = np.unique(problem.coordinates.z_of(values), axis=0)
    return z[np.argsort(-likelihood.loglik(predict(z)), kind="stable")[:keep]]


def _with_scatter(problem: Problem, guesses: dict[str, Array]) -> dict[str, Array]:
    """Nothing is known of these variables but their present size, so look widely around it."""
    model, feeding = problem.candidate.model, problem.candidate.feeding
    count = len(feeding)
    scatter = FORMULA_SCATTER if model.takes_arrays and not model.fitting else SCATTER
    powers = np.vstack(
        [
            *(power * np.eye(count) for power in POWERS_OF_TEN),
            np.random.default_rng(1973).uniform(-3, 3, (scatter * count, count)),
        ]
    )
    more = {label: np.full(len(powers), values[0]) for label, values in guesses.items()}
    for free, column in zip(feeding, powers.T, strict=True):
        typical = problem.coordinates.typical[problem.places[free.label][0]]
        more[free.label] = typical * 10**column
    return {label: np.concatenate([guesses[label], more[label]]) for label in guesses}
