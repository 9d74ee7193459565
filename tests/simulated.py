"""Simulated feeding trials whose truth is known. None of this uses the program."""

import numpy as np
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


def in_groups(*tables):
    """One table, whose column `kind` is a, b, c and so on."""
    joined = {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}
    sizes = [len(table["eaten"]) for table in tables]
    return joined | {"kind": np.repeat(list("abcdefghijklmnop")[: len(tables)], sizes)}
