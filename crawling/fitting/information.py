"""The observed information: minus the second derivatives of a log-likelihood at its maximum."""

from collections.abc import Callable
from itertools import combinations_with_replacement, product

import numpy as np

from crawling.basics.numerics import Array, Mask
from crawling.fitting.search import Likelihood, Predictor

PLAIN_STEP = 1e-3  # in z
RIDGE_STEP = 0.01  # in standard errors
LONGEST_STEP = 0.01  # in z, along a direction of which the data say little
CLOSE_ENOUGH = 0.01  # the share by which two estimates of the information may differ
CORNERS = np.array(list(product((1, -1), repeat=2)))


def observed_information(
    predict: Predictor,
    likelihood: Likelihood,
    z: Array,
    *,
    bounds: Array,
    inside: Mask,
    expected: Array,
) -> Array:
    """By central differences, for the coefficients that are `inside` their bounds; else 0.

    In some units two coefficients are so tightly correlated that steps along z's own axes lose the
    ridge between them. Steps along the principal axes of the `expected` information do not. Where
    both agree the first are kept, so that stored fits come out again to the last digit.
    """
    block, places = np.ix_(inside, inside), np.eye(z.size)[inside]
    centre = np.where(inside, np.clip(z, bounds[0] + 2 * PLAIN_STEP, bounds[1] - 2 * PLAIN_STEP), z)
    plain = (
        _curvatures(
            lambda pair: likelihood.loglik(predict(centre + PLAIN_STEP * CORNERS @ places[pair])),
            len(places),
        )
        / PLAIN_STEP**2
    )

    strengths, axes = np.linalg.eigh(expected[block])
    lengths = RIDGE_STEP / np.sqrt(np.maximum(strengths, (RIDGE_STEP / LONGEST_STEP) ** 2))
    steps = (axes * lengths).T
    along = _along_the_ridge(predict, likelihood, z, bounds, steps @ places)
    sizes = np.sqrt(np.abs(np.diag(along)))
    agree = (np.abs(steps @ plain @ steps.T - along) <= CLOSE_ENOUGH * np.outer(sizes, sizes)).all()
    information = np.zeros(expected.shape)
    information[block] = plain if agree else (axes / lengths) @ along @ (axes / lengths).T
    return information


def _along_the_ridge(
    predict: Predictor, likelihood: Likelihood, z: Array, bounds: Array, moves: Array
) -> Array:
    """The curvature along each pair of these moves in z.

    The ridge may be curved, and a straight step would fall off it. So the likelihood is given the
    straight part of the predictions, and their bend counts only through its score.
    """
    reach = 2 * np.abs(moves).max(axis=0, initial=0)
    centre = np.clip(z, bounds[0] + reach, bounds[1] - reach)
    predicted = predict(centre[None])
    score = likelihood.score_and_curvature(predicted)[0][0]
    ends = (predict(np.array([centre + move, centre - move])) for move in moves)
    slopes = np.array([(ahead - behind) / 2 for ahead, behind in ends])

    def logliks(pair: list[int]) -> Array:
        straight = predicted + CORNERS @ slopes[pair]
        bend = predict(centre + CORNERS @ moves[pair]) - straight
        return likelihood.loglik(straight) + bend @ score

    return _curvatures(logliks, len(moves))


def _curvatures(logliks: Callable[[list[int]], Array], count: int) -> Array:
    """`logliks` gives those at the four CORNERS of a pair of steps."""
    curvatures = np.zeros((count, count))
    for row, column in combinations_with_replacement(range(count), 2):
        corners = np.fmax(logliks([column, row]), -1e100)
        curvatures[row, column] = curvatures[column, row] = corners @ [-1, 1, 1, -1] / 4
    return curvatures
