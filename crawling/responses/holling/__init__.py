"""Holling's (1973) predator, whose attack rate comes from hunger, search, pursuit and eating."""

import math

import numpy as np

from crawling.basics.numerics import Array
from crawling.responses.holling.details import ALIASES, RESULTS, details
from crawling.responses.holling.fr import fr
from crawling.responses.holling.predator import Predator
from crawling.responses.model import Model


def meals(p: Predator, densities: Array) -> Array:
    cycles = (fr(p, density)[1] for density in densities.ravel().tolist())
    rows = np.array([(cycle.A, cycle.fed, cycle.WD / p.W) for cycle in cycles])
    return rows.T.reshape(3, *densities.shape)


def report(p: Predator, density: float) -> str:
    hunt, cycle = fr(p, density)
    if max(hunt.HTP, hunt.HTE) >= p.HK:
        return (
            f"No attacks: they need a hunger of {max(hunt.HTP, hunt.HTE):.4g} g, "
            f"and the gut holds only HK = {p.HK:.4g} g."
        )
    if not cycle.A or not cycle.T1:
        return ""
    stages = {
        "in digestive pauses": cycle.TD,
        "searching": cycle.TS,
        "pursuing": cycle.TP,
        "eating": cycle.TE,
    }
    shares = ", ".join(
        f"{time / cycle.T1:.0%} {stage}"
        for stage, time in stages.items()
        if time >= 0.005 * cycle.T1
    )
    text = f"At density {density:.6g} the predator's time is {shares}."
    if p.IFLD <= 0:
        return text
    reach = hunt.reach(cycle.searching * math.exp(-p.AD * cycle.TS)) / (hunt.reach(0.0) or 1)
    return (
        f"{text} A meal leaves its gut {cycle.fed / p.HK:.0%} full, so it reacts to prey at "
        f"{reach:.0%} of its greatest distance."
    )


MODEL = Model(
    name="HOLLING",
    title="attack cycles of a hungry predator",
    equation="A = 24/(TD + TS + TP + TE), once the cycle of pause, search, pursuit and eating "
    "has settled",
    source="C. S. Holling (1973), Description of Predation Model: Predator-Prey Functional "
    "Response. IIASA Research Memorandum",
    parameters=Predator,
    rate=lambda p, densities: meals(p, densities)[0],
    asks=("LEARN",),
    results=RESULTS,
    aliases=ALIASES,
    details=details,
    report=report,
    meals=meals,
    costly=True,
    ragged=lambda p: p.METHOD == "1973",
)
