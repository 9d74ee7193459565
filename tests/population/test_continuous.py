"""The equations of continuous time."""

import numpy as np
import pytest
from flows import column, flow, per_head
from pytest import approx

from crawling.responses import MODELS


# From SciPy's DOP853, on the equations written out separately
@pytest.mark.parametrize(
    ("capacity", "on_day_50"),
    [(1.5, [1.001207, 0.665711]), (4, [0.224436, 0.635250]), (10, [9.907184, 0.118900])],
)
def test_rosenzweigs_populations_on_day_50(capacity, on_day_50):
    after = flow("ROSENZWEIG", KCAP=capacity).step(column(2, 0.5), span=50)
    assert after[:, 0] == approx(on_day_50, abs=1e-6)


@pytest.mark.parametrize("form", ["NONE", "BEDDINGTON", "CROWLEY", "HASSELL"])
def test_every_term_of_the_equations(form):
    random = np.random.default_rng(3)
    names = ["THETA", "ALLEE", "REFUGE", "REFNO", "NCULL", "PCULL", "NADD", "PADD", "CI", "Q"]
    for _ in range(20):
        inputs = {name: random.uniform(0.1, 0.9) for name in random.choice(names, 4)}
        inputs |= {"MODEL": "TYPE3", "INTERFERE": form}
        state = random.uniform(0.05, 4, 2)
        expected = state * per_head("ROSENZWEIG", **inputs)(*state)
        assert flow("ROSENZWEIG", **inputs).rule(column(*state))[:, 0] == approx(expected)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.slow
def test_no_model_makes_something_of_nothing(model):
    dynamics = flow("MANTID", BREED="CONTINUOUS", MODEL=model, INTERFERE="HASSELL", ALLEE=0.1)
    change = dynamics.rule(np.array([[0, 0, 5.0], [0, 0.01, 0]]))
    assert change == approx(np.array([[0, 0, 0], [0, -0.0003, 0]]))


def test_the_mantid_settles():
    after = flow("MANTID", BREED="CONTINUOUS").step(column(2, 0.003), span=2000)
    assert after[:, 0] == approx([2.954161, 0.00725249], rel=1e-6)


@pytest.mark.parametrize("model", MODELS)
def test_a_member_changes_alike_alone_and_among_others(model):
    dynamics = flow("ROSENZWEIG", MODEL=model, REFNO=0.5)
    states = np.array([[0.0, 0.3, 2.0, 40.0], [1.0, 1.0, 0.0, 0.5]])
    alone = np.hstack([dynamics.rule(states[:, [at]]) for at in range(4)])
    assert alone == approx(dynamics.rule(states), rel=1e-12) and alone[0, 0] == 0
