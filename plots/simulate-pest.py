"""Simulate one study of a pest and its predator: feeding trials, and counts through a season.

The equations are written out here, and share no code with the program.

    python plots/simulate-pest.py
"""

from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import lambertw

# The truth: a type II response, and populations that breed all the time
SA, TH = 0.3, 0.05  # m²/day, days
RGROW, KCAP = 0.2, 300  # per day, per m²
SPR, PDIE = 0.02, 0.2  # young for each prey killed, per day
TANO, P = 20, 0.1  # per m²
COUNTING_SD = 0.15  # of the logarithm of a count

OFFERED = np.repeat([2, 5, 10, 20, 40, 80, 160, 320], 12)  # for one day, in 1 m²
DAYS = np.arange(0, 161, 5)


def trials(random):
    """Binomial counts about Rogers' equation, as the prey are not replaced."""
    left = lambertw(SA * TH * OFFERED * np.exp(-SA * (1 - TH * OFFERED))).real / (SA * TH)
    eaten = random.binomial(OFFERED, 1 - left / OFFERED)
    return [f"{offered},{count},24" for offered, count in zip(OFFERED, eaten, strict=True)]


def change(_day, densities):
    prey, predators = densities
    rate = SA * prey / (1 + SA * TH * prey)
    return RGROW * prey * (1 - prey / KCAP) - rate * predators, (SPR * rate - PDIE) * predators


def counts(random):
    path = solve_ivp(change, (0, DAYS[-1]), (TANO, P), "DOP853", DAYS, rtol=1e-10, atol=1e-12).y
    prey, predators = path * np.exp(COUNTING_SD * random.standard_normal(path.shape))
    return [f"{day},{n:.3g},{p:.3g}" for day, n, p in zip(DAYS, prey, predators, strict=True)]


def write(name, *lines):
    Path("plots", name).write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")


random = np.random.RandomState(1973)
write(
    "pest-trials.csv",
    f"SIMULATED DATA: TYPE2 with SA = {SA} and TH = {TH}; see simulate-pest.py",
    "density,eaten,hours",
    *trials(random),
)
write(
    "pest-counts.csv",
    f"SIMULATED DATA: RGROW = {RGROW}; KCAP = {KCAP}; SPR = {SPR}; PDIE = {PDIE}; per m2",
    "day,prey,predators",
    *counts(random),
)
