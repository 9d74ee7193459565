"""Holling's (1973) predator, whose attack rate comes from hunger, search, pursuit and eating.

    A = 24/(TD + TS + TP + TE), in prey per predator per day

Inside FR the units are metres, grams and hours. To read it beside the memorandum:

    predator.py, conditions.py   the inputs, the thresholds (eq. 4 to 6), RD and TP (eq. 22, 26)
    fr.py                        FR
    cycle.py, eating.py          its steps A to E4: one attack cycle
    steady.py                    its step E5: the cycles repeated until they settle
    getts.py, catch_area.py      GETTS, and the area G (eq. 9)
    fnew.py                      FNEW (eq. 15 to 25)
    details.py                   the working variables, for DISPLAY

The rest is ours. exact_search.py and fixed_point.py take his iterations to their limit, learning.py
fills a gap, and budget.py sums up the steady state. trial.py and stages.py follow the cycles
through a timed trial.
"""

import numpy as np

from crawling.basics.numerics import Array
from crawling.responses.holling.details import ALIASES, RESULTS, details
from crawling.responses.holling.fr import fr
from crawling.responses.holling.predator import Predator
from crawling.responses.model import Model


def meals(predator: Predator, densities: Array) -> Array:
    """Three rows: A (per day), GUT (grams) and the share of a prey wasted, at each density."""
    cycles = (fr(predator, density)[1] for density in densities.ravel().tolist())
    rows = np.array([(cycle.A, cycle.GUT, cycle.WD / predator.W) for cycle in cycles])
    return rows.T.reshape(3, *densities.shape)


def rate(predator: Predator, densities: Array) -> Array:
    """A, in prey per predator per day, at each density (per m²)."""
    return meals(predator, densities)[0]


MODEL = Model(
    name="HOLLING",
    title="attack cycles of a hungry predator",
    equation="A = 24/(TD + TS + TP + TE), once the cycle of pause, search, pursuit and eating "
    "has settled",
    source="C. S. Holling (1973), Description of Predation Model: Predator-Prey Functional "
    "Response. IIASA Research Memorandum",
    parameters=Predator,
    rate=rate,
    asks=("LEARN",),
    results=RESULTS,
    aliases=ALIASES,
    details=details,
    meals=meals,
    costly=True,
    needs_square_metres=True,
    ragged=lambda predator: predator.METHOD == "1973",
)
