"""The speed of BOUNDARY with interference, of RUN 5's verdict, EQUILIBRIUM and ISOCLINES."""

from timing import commands

INTERFERENCE = {
    "BEDDINGTON": "SET CI = 20",
    "CROWLEY": "SET CI = 20",
    "HASSELL": "SET PREF = 0.008",
}


def measurements(plain, loop):
    without = "BOUNDARY without interference", commands("BOUNDARY")
    for form, strength in INTERFERENCE.items():
        taken = commands(f"SET INTERFERE = {form}", strength, "BOUNDARY")
        yield f"BOUNDARY, INTERFERE = {form}", taken, *without, 2
    undecided = commands("SET SPR = 0.0037", "RUN 5")
    yield "RUN 5, with a verdict that uses all its generations", undecided, *plain, 0.38
    yield "EQUILIBRIUM", commands("EQUILIBRIUM"), *plain, 0.2
    yield "ISOCLINES", commands("ISOCLINES"), *plain, 0.1
