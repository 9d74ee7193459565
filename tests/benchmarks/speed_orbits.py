"""The speed targets of ATTRACTOR, SWEEP and MAP, and of RUN 5 in continuous time."""

from speed_phase import CYCLING
from timing import commands


def measurements(plain, loop):
    """Rows of: what, its time, the baseline, its time, and the highest ratio allowed."""
    sweep = "SWEEP SPR 0.003 0.005"
    yield f"{sweep}, with its orbits", commands(sweep, repeats=3), *plain, 1.5
    yield "ATTRACTOR at SPR = 0.004", commands("SET SPR = 0.004", "ATTRACTOR"), *plain, 0.5
    line = "MAP RMAX 0.1 3 SA 0.002 0.03"
    yield f"{line}, on BEDDINGTON", commands("PRESET BEDDINGTON", line, repeats=3), *plain, 1
    line = "MAP SPR 0.002 0.006 MAXCH 1.2 4"
    yield line, commands(line, repeats=2), *plain, 3
    for line, most in (
        ("RUN 5", 0.1),
        ("ATTRACTOR", 0.1),
        ("SWEEP KCAP 0.5 8", 1.5),
        ("MAP KCAP 0.5 8 PDIE 0.05 0.45", 1.5),
    ):
        yield f"{line}, on ROSENZWEIG", commands(*CYCLING, line, repeats=2), *plain, most
