"""The plain ways of doing the work, which the program is timed against."""

import numpy as np
from scipy.optimize import minimize
from scipy.special import lambertw

import crawling


def plain_basin():
    """The default BOUNDARY in straightforward NumPy, over a table of A."""
    logs = np.linspace(np.log(1e-8), np.log(10), 400)
    rates = np.log(crawling.response(np.exp(logs)))
    middles = (np.arange(200) + 0.5) / 200
    prey, predators = (each.ravel() for each in np.meshgrid(10 * middles, 0.015 * middles))
    for _ in range(100):
        left, days = prey.copy(), np.full(prey.size, 30.0)
        busy = np.flatnonzero((prey > 0) & (predators > 0))
        while busy.size:
            n, bite = left[busy], 0.01 * prey[busy]
            attacks = np.exp(np.interp(np.log(n), logs, rates)) * predators[busy]
            needed = 2 * n * (np.maximum(1 - bite / n, 1e-30) ** -0.5 - 1) / attacks
            full = needed < days[busy]
            left[busy] = np.where(full, n - bite, n * (1 + attacks * days[busy] / (2 * n)) ** -2)
            days[busy] -= needed
            busy = busy[full]
        predators = 0.0036 * (prey - left)
        ratio = np.maximum(left - 0.2, 0) / 1.8
        prey = left * 2 * ratio**1.8 * np.exp(1.8 * (1 - ratio))
        prey[prey < 1e-6], predators[predators < 1e-6] = 0, 0
    return ((prey > 0) & (predators > 0)).mean()


def share_eaten(sa, th, offered, days):
    busy = sa * th * offered
    return 1 - lambertw(busy * np.exp(busy - sa * days)).real / busy


def simulated_trials(rows, varied=False):
    """Simulated counts, much like a real experiment's. `varied` gives each row its own length."""
    random = np.random.default_rng(0)
    offered = np.resize([2, 4, 6, 8, 10, 20, 30], rows)
    days = random.uniform(1, 2, rows) if varied else np.full(rows, 1.5)
    return offered, random.binomial(offered, share_eaten(1.4, 0.23, offered, days)), days


def simplex_bootstrap(offered, eaten, days, start):
    random = np.random.default_rng(0)

    def misfit(z, rows):
        shares = share_eaten(*np.exp(z), offered[rows], days[rows])
        return -(eaten[rows] @ np.log(shares) + (offered - eaten)[rows] @ np.log1p(-shares))

    draws = random.integers(offered.size, size=(999, offered.size))
    return [minimize(misfit, np.log(start), (rows,), method="Nelder-Mead").x for rows in draws]
