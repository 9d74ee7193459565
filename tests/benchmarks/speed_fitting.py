"""The speed of FIT's designs, on simulated trials. Each has 999 resamples unless it says not."""

import sys
import warnings
from functools import partial
from pathlib import Path

import baselines
import numpy as np
from timing import seconds

import crawling
from crawling.common.block import Block
from crawling.fitting.bootstrap import Resampling, bootstrap
from crawling.fitting.estimate import estimate
from crawling.fitting.precision import precision_of
from crawling.tasks.fit.candidates import models
from crawling.tasks.fit.keys import Method
from crawling.trials.dataset import trials_of

sys.path.insert(0, str(Path(__file__).parents[1]))
from simulated import DAYS, SA, TH, hump, lost, share_eaten
from simulated_designs import growing, recounted

SAMPLE = Path(__file__).parents[2] / "plots" / "simulated-trials.csv"


def timed(function, *arguments, **keys):
    with warnings.catch_warnings(action="ignore"):
        return seconds(partial(function, *arguments, **keys), 2)


def table(rows, *, predators=1, sa=SA, rho=0.0, **more):
    offered = np.resize([2, 4, 8, 16, 32, 64, 128], rows)
    share = np.maximum(share_eaten(offered, sa=sa, effort=DAYS * predators), 0.05)
    eaten = lost(np.random.default_rng(0), offered, share, rho)
    columns = {"density": offered, "eaten": eaten, "days": DAYS, "predators": predators} | more
    return {name: np.broadcast_to(values, rows) for name, values in columns.items()}


def unevenly(trials, *names):
    """As if each portion of prey had been measured, and no two were quite the same."""
    factors = np.random.default_rng(0).uniform(0.9, 1.1, trials["density"].size)
    return trials | {name: trials[name] * factors for name in names}


def resampling_alone():
    offered, eaten, days = baselines.simulated_trials(112)
    (candidate,) = models(Block(), Method(model="TYPE2"))
    fit = estimate(candidate, trials_of(offered=offered, eaten=eaten, days=days), lambda: None)
    precision = precision_of(fit, robust=False, widen=True, tick=lambda: None)
    return seconds(lambda: bootstrap(fit, precision, Resampling(count=999, seed=1)))


def measurements(plain, loop):
    yield "999 resamples of TYPE2", resampling_alone(), *loop, 1 / 30

    predators = np.resize([1, 2, 3, 4, 6], 200)
    crowded = table(200, predators=predators, sa=SA / (1 + 0.5 * (predators - 1)))
    yield "FIT's ranking with interference, 200 rows", timed(crawling.fit, crowded), *loop, 0.7
    sigmoid = SA * np.resize([2, 4, 8, 16, 32, 64, 128], 200) / 32 / predators
    crowded = table(200, predators=predators, sa=np.minimum(sigmoid, 0.2 / TH))
    yield "the same, won by TYPE3", timed(crawling.fit, crowded), *loop, 0.7

    warmth = np.random.default_rng(1).uniform(5, 25, 300)
    designs = {
        "DISPERSION=FITTED": (table(300, rho=0.15), {"dispersion": "FITTED"}),
        "SLOPE, every row different": (
            table(300, sa=SA * np.exp(0.05 * (warmth - 15)), warmth=warmth),
            {"slope": "SA~warmth"},
        ),
        "SLOPE of a hump": (
            table(300, sa=SA * hump(warmth, 15), warmth=warmth),
            {"slope": "SA~hump(warmth)"},
        ),
        "SLOPE of Arrhenius": (table(300, warmth=warmth), {"slope": "SA~arrhenius(warmth)"}),
        "BOUNDS": (table(300), {"bounds": "TH>=0.01"}),
        "CONTROLS=USE": (table(300, predators=np.resize([0, 1, 1, 1], 300)), {"controls": "USE"}),
        "SUBJECT": (table(300, animal=np.arange(300) // 10), {"subject": "animal"}),
        "RECOUNTED": (recounted(np.random.default_rng(0), jars=17), {"recounted": "jar"}),
        "AMOUNT, every row different": (unevenly(table(300), "density", "eaten"), {"amount": True}),
        "CONTROLS=GROW": (growing(np.random.default_rng(0), times=25), {"controls": "GROW"}),
        "CONTROLS=GROW, every row different": (
            unevenly(growing(np.random.default_rng(0), times=25), "density", "alive"),
            {"controls": "GROW"},
        ),
        "SLOPE on DEATHS": (
            table(300, predators=np.resize([0, 1, 1, 1], 300), warmth=warmth.round(-1)),
            {"controls": "USE", "slope": "DEATHS~warmth"},
        ),
        "REATTACK": (table(300), {"reattack": True}),
    }
    for what, (trials, keys) in designs.items():
        taken = timed(crawling.fit, trials, model="TYPE2", **keys)
        yield f"TYPE2 on 300 rows, {what}", taken, *loop, 0.7
    groups = table(300, kind=np.resize(list("abcd"), 300))
    taken = timed(crawling.compare, groups, by="kind", model="TYPE2", shared="SA")
    yield "TYPE2 on 300 rows, SHARED=SA in 4 groups", taken, *loop, 0.7

    mantid = partial(timed, crawling.fit, SAMPLE, arena=0.5, model="HOLLING", free="VR,W")
    yield "MODEL=HOLLING FREE=VR,W on 48 rows", mantid(), *loop, 2
    yield "the same, START=STARVED BOOT=0", mantid(start="STARVED", boot=0), *loop, 2

    type3 = "MODEL=TYPE3", timed(crawling.fit, SAMPLE, arena=0.5, model="TYPE3")
    formula = {"MODEL": "OWN", "FORMULA": "K1*N^2/(K2^2 + N^2)"}
    own = timed(crawling.fit, SAMPLE, arena=0.5, model="OWN", free="K1,K2", inputs=formula)
    yield "MODEL=OWN FREE=K1,K2", own, *type3, 1.5
