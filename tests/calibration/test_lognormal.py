"""The likelihood of counts, against SciPy's distributions."""

import numpy as np
import pytest
from scipy.optimize import minimize_scalar
from scipy.stats import norm

from crawling.calibration.lognormal import Lognormal


@pytest.mark.parametrize("limit", [-np.inf, -0.5, 0.8])
def test_the_likelihood_and_its_slope_with_counts_below_detection(limit):
    random = np.random.default_rng(4)
    path, species = random.normal(size=40), np.arange(40) % 2
    logs = path + random.normal(size=40) * (0.3 + species)
    zeros = logs < limit
    likelihood = Lognormal(logs=np.maximum(logs, limit)[None], zeros=zeros[None], species=species)

    def best(own):
        def loss(sd):
            seen = norm.logpdf(logs[own & ~zeros], path[own & ~zeros], sd).sum()
            return -seen - norm.logcdf(limit, path[own & zeros], sd).sum()

        return minimize_scalar(loss, bounds=(0.01, 9), options={"xatol": 1e-10})

    expected = [best(species == each) for each in (0, 1)]
    assert likelihood.sds(path[None])[0] == pytest.approx([each.x for each in expected])
    assert likelihood.loglik(path[None])[0] == pytest.approx(-sum(each.fun for each in expected))
    nudges = 1e-6 * np.eye(40)
    slopes = (likelihood.loglik(path + nudges) - likelihood.loglik(path - nudges)) / 2e-6
    assert likelihood.score_and_curvature(path[None])[0][0] == pytest.approx(slopes, abs=1e-5)
