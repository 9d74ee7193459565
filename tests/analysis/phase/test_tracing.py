"""Finding every cell's outcome from some of them."""

import numpy as np
import pytest

from crawling.analysis.phase.tracing import traced
from crawling.basics.progress import no_progress


@pytest.mark.parametrize(("side", "block"), [(100, 3), (101, 5), (7, 1)])
def test_a_disc_and_a_thin_band_are_traced_exactly(side, block):
    x, y = np.meshgrid(*[np.linspace(-1, 1, side)] * 2)
    truth = np.array([np.select([abs(y - 0.4 * x) < 0.02, x**2 + y**2 < 0.5], [3, 2]), x > 0.1])
    asked = np.zeros(truth.shape, dtype=int)

    def outcomes_of(which, _):
        asked[which] += 1
        return truth[which]

    assert (traced(outcomes_of, truth.shape, block, no_progress) == truth).all()
    assert asked.max() == 1 and (block == 1 or asked.mean() < 0.3)
