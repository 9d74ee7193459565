"""The speed of RISK, and how it grows with NRUNS."""

import time
import tracemalloc
import warnings
from pathlib import Path

from timing import commands

import crawling

SAMPLE = Path(__file__).parents[2] / "plots" / "simulated-trials.csv"
NOISY = ("SET NOISE = 0.1", "SET PNOISE = 0.1", "UNCERTAIN SPR 0.003 0.005")
PEST = """\
PRESET ROSENZWEIG
SET SA = 0.5
SET TH = 0.1
SET KCAP = 5000
SET SPR = 0.05
SET PDIE = 0.1
SET TANO = 50
SET P = 0
SET NDAYS = 60
SET TIMES = 3
SET FIRST = 7
SET EVERY = 7
SET ANOLIM = 400
UNCERTAIN RGROW 0.15 0.25
"""


def risk_of_a_fresh_fit():
    """RISK FIT alone, which includes resampling the models that FIT ranked below the best."""
    with warnings.catch_warnings(action="ignore"):
        fit = crawling.fit(SAMPLE, arena=0.5)
        start = time.perf_counter()
        crawling.risk(fit)
    return time.perf_counter() - start


def most_memory(command):
    """The most MB that the pest's command holds at once."""
    tracemalloc.start()
    crawling.run_script([*PEST.splitlines(), command])
    _, most = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return most / 2**20


def measurements(plain, loop):
    usual = commands(*NOISY, "RISK", repeats=3)
    yield "RISK on the mantid, with noise and SPR uncertain", usual, *plain, 1
    yield "RISK FIT on the sample", min(risk_of_a_fresh_fit() for _ in range(3)), *plain, 1
    many = commands(*NOISY, "SET NRUNS = 20000", "RISK", repeats=1)
    yield "RISK, NRUNS = 20,000", many, "NRUNS = 2000", usual, 12
    costly = commands(*NOISY, "UNCERTAIN W 0.01 0.05", "RISK", repeats=1)
    yield "RISK with HOLLING's W uncertain too", costly, *plain, 4
    cycling = ("PRESET ROSENZWEIG", "SET KCAP = 4", *NOISY[:2], "UNCERTAIN RGROW 0.8 1.2")
    in_days = commands(*cycling, "RISK", repeats=3)
    yield "RISK in continuous time, with noise and RGROW uncertain", in_days, *plain, 1
    release = commands(*PEST.splitlines(), "RISK RELEASE 0 5", repeats=3)
    yield "a pest's RISK RELEASE 0 5, with RGROW uncertain", release, *plain, 1.5
    few, many = (most_memory(f"RISK RELEASE 0 5 {count}") for count in (4, 40))
    yield "its MB of memory at 40 values", many, "at 4 values", few, 1.2
