"""The depletion integral, against closed forms and SciPy."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.special import lambertw

from crawling.responses import depletion

TOP = 100.0
STARTS = np.array([100, 37, 5, 1.0])


def prey_left(rate, starts, effort, sharpest=None):
    depths = depletion.grid_depths(span=np.log(TOP), most_offered=TOP, spacing=0.05)

    def log_g_at(depths):
        log_density = np.log(TOP) - depths
        return depletion.log_effort(log_density, rate(np.exp(log_density)))

    log_g = log_g_at(depths)
    if sharpest:
        depths, log_g = depletion.refined(log_g_at, depths, sharpest)
    fall = depletion.fall(
        depths,
        log_g[None],
        curve=np.zeros(starts.size, dtype=np.intp),
        start=np.log(TOP / starts),
        effort=np.full(starts.size, effort),
    )
    return starts * np.exp(-fall)


def test_a_linear_response_depletes_exponentially():
    assert prey_left(lambda n: 0.3 * n, STARTS, 4.0) == pytest.approx(STARTS * np.exp(-1.2))


@pytest.mark.parametrize("effort", [1e-9, 0.1, 3.0])
def test_the_disc_equation_gives_rogers_random_predator(effort):
    sa, th = 0.8, 0.1
    rogers = lambertw(sa * th * STARTS * np.exp(sa * (th * STARTS - effort))).real / (sa * th)
    left = prey_left(lambda n: sa * n / (1 + sa * th * n), STARTS, effort)
    assert STARTS - left == pytest.approx(STARTS - rogers, rel=1e-4)


def test_a_sigmoid_response_agrees_with_scipy():
    def rate(prey):
        return 0.05 * prey**2 / (1 + 0.005 * prey**2)

    solved = solve_ivp(lambda _, prey: -rate(prey), (0, 3), STARTS, rtol=1e-10, atol=1e-12)
    assert prey_left(rate, STARTS, 3.0) == pytest.approx(solved.y[:, -1], rel=1e-4)


def test_feeding_stops_at_a_threshold_once_the_grid_is_refined():
    left = prey_left(lambda n: np.where(n > 3, 10.0, 0.0), STARTS[:3], 50.0, sharpest=0.01)
    assert left == pytest.approx(3, rel=1e-4)


def test_a_negative_rate_has_no_answer():
    assert np.isnan(prey_left(lambda n: n - 2, STARTS, 1.0)).all()
