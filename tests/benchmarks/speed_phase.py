"""The speed of BOUNDARY with interference, of RUN 5's verdict, EQUILIBRIUM and ISOCLINES."""

import numpy as np
from scipy.integrate import solve_ivp
from timing import commands, seconds

INTERFERENCE = {
    "BEDDINGTON": "SET CI = 20",
    "CROWLEY": "SET CI = 20",
    "HASSELL": "SET PREF = 0.008",
}
CYCLING = ("PRESET ROSENZWEIG", "SET KCAP = 4", "SET NDAYS = 200")
SAMPLED_CELLS = 100


def loop_of_solve_ivp():
    """The time that CYCLING's 40,000 cells would take one by one, from a sample of them."""

    def change(_, state):
        prey, predators = state
        eaten = prey * predators / (1 + prey)
        return prey * (1 - prey / 4) - eaten, 0.5 * eaten - 0.25 * predators

    def follow_sample():
        for start in np.random.default_rng(0).uniform(0, [5, 3], (SAMPLED_CELLS, 2)):
            solve_ivp(change, (0, 200), start, method="LSODA", rtol=1e-6)

    return seconds(follow_sample, repeats=2) * 200**2 / SAMPLED_CELLS


def measurements(plain, loop):
    without = "BOUNDARY without interference", commands("BOUNDARY")
    for form, strength in INTERFERENCE.items():
        taken = commands(f"SET INTERFERE = {form}", strength, "BOUNDARY")
        yield f"BOUNDARY, INTERFERE = {form}", taken, *without, 2
    undecided = commands("SET SPR = 0.0037", "RUN 5")
    yield "RUN 5, with a verdict that uses all its generations", undecided, *plain, 0.38
    yield "EQUILIBRIUM", commands("EQUILIBRIUM"), *plain, 0.2
    yield "ISOCLINES", commands("ISOCLINES"), *plain, 0.1
    one_by_one = "a loop of solve_ivp", loop_of_solve_ivp()
    yield "BOUNDARY on ROSENZWEIG", commands(*CYCLING, "BOUNDARY", repeats=2), *one_by_one, 0.01
    yield "EQUILIBRIUM on ROSENZWEIG", commands(*CYCLING, "EQUILIBRIUM"), *plain, 0.1
    yield "ISOCLINES on ROSENZWEIG", commands(*CYCLING, "ISOCLINES"), *plain, 0.1
    mantid = commands("SET BREED = CONTINUOUS", "BOUNDARY", repeats=2)
    yield "BOUNDARY on the mantid in continuous time", mantid, *plain, 1
