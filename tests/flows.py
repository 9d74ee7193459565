"""Continuous time for the tests: the program's flow, and the same equations written for SciPy."""

import numpy as np
from scipy.integrate import solve_ivp

from crawling.common.block import Block
from crawling.common.presets import preset_values
from crawling.population.continuous import Continuous


def flow(preset, **inputs):
    return Continuous(Block(inputs=Block().inputs | preset_values(preset) | inputs).setup().system)


def column(*densities):
    return np.array(densities, dtype=float)[:, None]


def per_head(preset, **inputs):
    """The growth per head of both species, for TYPE1 to TYPE3. It shares no code with `flow`."""
    v = preset_values(preset) | inputs
    power = 1 + v["Q"] if v["MODEL"] == "TYPE3" else 1
    handling = 0 if v["MODEL"] == "TYPE1" else v["TH"]

    def growth(n, p):
        met = n - min(n, v["REFNO"] + v["REFUGE"] * (n - v["REFNO"]))
        if v["INTERFERE"] == "BEDDINGTON":
            met /= 1 + v["CI"] * p
        if v["INTERFERE"] == "HASSELL":
            met /= (p / v["PREF"]) ** v["MI"]
        attacks = v["SA"] * met**power / (1 + v["SA"] * handling * met**power)
        if v["INTERFERE"] == "CROWLEY":
            attacks /= 1 + v["CI"] * p
        own = v["RGROW"] * (1 - (n / v["KCAP"]) ** v["THETA"]) * (n - v["ALLEE"]) / (n + v["ALLEE"])
        return (
            own - attacks * p / n - v["NCULL"] + v["NADD"] / n,
            v["SPR"] * attacks - v["PDIE"] - v["PCULL"] + v["PADD"] / p,
        )

    return growth


def scipy_path(growth, start, days, tolerance=1e-12, **options):
    """SciPy's solution for the logarithms of the densities."""
    with np.errstate(all="ignore"):
        return solve_ivp(
            lambda _, logs: growth(*np.exp(logs)),
            (0, days),
            np.log(start),
            **{"method": "DOP853", "rtol": tolerance, "atol": tolerance} | options,
        )
