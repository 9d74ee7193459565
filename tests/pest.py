"""A pest and its natural enemy in continuous time, and the same integrated by SciPy."""

import numpy as np
from scipy.integrate import solve_ivp

PEST = {
    "BREED": "CONTINUOUS",
    "MODEL": "TYPE2",
    "SA": 0.5,
    "TH": 0.1,
    "RGROW": 0.2,
    "KCAP": 5000,
    "SPR": 0.05,
    "PDIE": 0.1,
    "TANO": 50,
    "P": 0,
    "NDAYS": 60,
    "TIMES": 3,
    "FIRST": 7,
    "EVERY": 7,
}
SPRAY = {"P": 2, "TIMES": 1, "FIRST": 3, "NKILL": 0.5, "PKILL": 0.99}
# Changes to PEST, and the prey's peak, from separate code
PEAKS = [
    ({"RELEASE": 0}, 4996.96),
    ({"RELEASE": 1}, 316.836),
    ({"RELEASE": 2}, 226.131),
    ({"RELEASE": 4}, 196.836),
    ({"P": 2}, 50),
    (SPRAY, 168.173),
]


def by_scipy(**changes):
    """The prey's peak, their integral, and the last densities. No population dies out."""
    of = {"TRIGGER": 0, "NKILL": 0, "PKILL": 0, "RELEASE": 0} | PEST | changes

    def rates(_, state):
        prey, predators, _ = state
        eaten = of["SA"] * prey / (1 + of["SA"] * of["TH"] * prey) * predators
        growth = of["RGROW"] * prey * (1 - prey / of["KCAP"])
        return [growth - eaten, of["SPR"] * eaten - of["PDIE"] * predators, prey]

    visits = [of["FIRST"] + visit * of["EVERY"] for visit in range(of["TIMES"])]
    state, time, peak = np.array([of["TANO"], of["P"], 0.0]), 0, of["TANO"]
    for stop in [*(visit for visit in visits if visit < of["NDAYS"]), of["NDAYS"]]:
        if stop > time:
            path = solve_ivp(
                rates,
                (time, stop),
                state,
                method="DOP853",
                rtol=1e-10,
                atol=1e-30,
                first_step=1e-3,
                events=lambda time, state: rates(time, state)[0],
            )
            state, time = path.y[:, -1].copy(), stop
            peak = max(peak, state[0], *(turn[0] for turn in path.y_events[0]))
        if stop < of["NDAYS"] and state[0] >= of["TRIGGER"]:
            state[0] *= 1 - of["NKILL"]
            state[1] = state[1] * (1 - of["PKILL"]) + of["RELEASE"]
    return peak, state[2], state[:2]
