"""Simulated feeding trials whose truth is known. None of this uses the program."""

from pathlib import Path

import numpy as np
from scipy.constants import Boltzmann, electron_volt
from scipy.optimize import minimize
from scipy.special import lambertw

# One design for the checks of tests and intervals: 48 trials of 6 hours
SA, TH, DAYS = 6.4, 0.015, 0.25
OFFERED = np.repeat([2, 4, 8, 16, 32, 64], 8)


def share_eaten(offered, *, sa=SA, th=TH, effort=DAYS):
    """By Rogers' random predator equation. `effort` is in predator-days."""
    busy = sa * th * offered
    return 1 - lambertw(busy * np.exp(busy - sa * effort)).real / busy


def lost(random, offered, share, rho=0.0):
    """Binomial counts, or beta-binomial ones with the correlation `rho`."""
    if rho:
        share = random.beta(share * (1 / rho - 1), (1 - share) * (1 / rho - 1))
    return random.binomial(offered, share)


def attacks(random, mean, size=np.inf):
    """Poisson counts, or negative binomial ones."""
    return random.poisson(mean if size == np.inf else random.gamma(size, mean / size))


def type2_trials(random, *, offered=OFFERED, rho=0.0, size=np.inf, replaced=False, sa=SA, th=TH):
    """A table that `fit` can read."""
    if replaced:
        eaten = attacks(random, DAYS * sa * offered / (1 + sa * th * offered), size)
    else:
        eaten = lost(random, offered, share_eaten(offered, sa=sa, th=th), rho)
    return {"density": offered, "eaten": eaten, "days": np.full(offered.size, DAYS)}


def warm_trials(random, sa, **counts):
    """90 trials at five temperatures, in the column T. `sa` is a function of the temperature."""
    warmth, offered = np.repeat([10, 15, 20, 25, 30], 18), np.tile([2, 4, 8, 16, 32, 64], 15)
    return type2_trials(random, offered=offered, sa=sa(warmth), **counts) | {"T": warmth}


def hump(warmth, optimum):
    return np.exp(-(((warmth - optimum) / 12) ** 2))


def arrhenius(warmth, energy):
    """The Boltzmann factor of an energy in eV, beside its value at 20 °C."""
    return np.exp(energy * electron_volt / Boltzmann * (1 / 293.15 - 1 / (warmth + 273.15)))


def in_groups(*tables):
    """One table, whose column `kind` is a, b, c and so on."""
    joined = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    sizes = [len(table["density"]) for table in tables]
    return joined | {"kind": np.repeat(list("abcdefghijklmnop")[: len(tables)], sizes)}


def with_rivals(form, strength, *, predators, offered, arena=1.0, sa=SA, th=TH):
    """The share eaten under interference, which turns TYPE2 into TYPE2 with other values."""
    rivals = (predators - 1) / arena
    sa, effort = sa / arena, predators * DAYS
    if form == "BEDDINGTON":
        return share_eaten(offered, sa=sa / (1 + strength * rivals), th=th, effort=effort)
    if form == "CROWLEY":
        return share_eaten(offered, sa=sa, th=th, effort=effort / (1 + strength * rivals))
    return share_eaten(offered, sa=sa / predators**strength, th=th, effort=effort)


def interfering_trials(random, form, strength, *, arena=1.0):
    """Trials with 1, 2, 4 and 8 predators."""
    predators, offered = np.repeat([1, 2, 4, 8], 20), np.tile([10, 20, 40, 80, 160], 16)
    share = with_rivals(form, strength, predators=predators, offered=offered, arena=arena, sa=2)
    eaten = lost(random, offered, share)
    return {"density": offered, "eaten": eaten, "predators": predators, "days": DAYS}


def most_likely(loglik, start):
    """The positive values that maximise a log-likelihood, and that maximum, by SciPy's simplex."""
    options = {"xatol": 1e-7, "fatol": 1e-9, "maxiter": 5000, "maxfev": 5000}
    found = minimize(
        lambda logs: -loglik(*np.exp(logs)), np.log(start), method="Nelder-Mead", options=options
    )
    assert found.success
    return np.exp(found.x), -found.fun


def saved(table, name="trials.csv"):
    """The name of a file that now holds the table."""
    rows = zip(*np.broadcast_arrays(*table.values()), strict=True)
    lines = [",".join(table), *(",".join(map(str, row)) for row in rows)]
    Path(name).write_text("\n".join(lines), encoding="utf-8")
    return name


def words(result):
    """A report, with its line breaks taken out."""
    return " ".join(result.report.split())
