"""The speed of RISK, and how it grows with NRUNS."""

import time
import warnings
from pathlib import Path

from timing import commands

import crawling

SAMPLE = Path(__file__).parents[2] / "plots" / "simulated-trials.csv"
NOISY = ("SET NOISE = 0.1", "SET PNOISE = 0.1", "UNCERTAIN SPR 0.003 0.005")


def risk_of_a_fresh_fit():
    """RISK FIT alone, which includes resampling the models that FIT ranked below the best."""
    with warnings.catch_warnings(action="ignore"):
        fit = crawling.fit(SAMPLE, arena=0.5)
        start = time.perf_counter()
        crawling.risk(fit)
    return time.perf_counter() - start


def measurements(plain, loop):
    usual = commands(*NOISY, "RISK", repeats=3)
    yield "RISK on the mantid, with noise and SPR uncertain", usual, *plain, 1
    yield "RISK FIT on the sample", min(risk_of_a_fresh_fit() for _ in range(3)), *plain, 1
    many = commands(*NOISY, "SET NRUNS = 20000", "RISK", repeats=1)
    yield "RISK, NRUNS = 20,000", many, "NRUNS = 2000", usual, 12
    costly = commands(*NOISY, "UNCERTAIN W 0.01 0.05", "RISK", repeats=1)
    yield "RISK with HOLLING's W uncertain too", costly, *plain, 4
