"""The speed of CALIBRATE."""

import sys
from pathlib import Path

import numpy as np
from timing import seconds

import crawling

sys.path.insert(0, str(Path(__file__).parents[1]))
from calibration.series import flow

# Simulated, with rates per year like those that fit the Hudson's Bay Company's pelts
PELTS = {"RGROW": 0.55, "SA": 0.027, "SPR": 0.9, "PDIE": 0.8, "TANO": 35, "P": 6}


def measurements(plain, loop):
    years = np.arange(21.0)
    errors = 0.22 * np.random.default_rng(0).standard_normal((2, years.size))
    prey, predators = flow(PELTS, years) * np.exp(errors)
    table = {"year": years, "prey": prey, "predators": predators}
    free, inputs = "RGROW,SA,SPR,PDIE", {"preset": "LOTKA"}
    taken = seconds(lambda: crawling.calibrate(table, free, inputs=inputs), repeats=3)
    yield "CALIBRATE on 21 years of two species, with 199 resamples", taken, *plain, 1
