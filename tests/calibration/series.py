"""Simulated counts whose truth is known. The equations share no code with the program."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp
from scipy.stats import norm


def flow(inputs, times):
    """Rosenzweig and MacArthur's model, which is Lotka and Volterra's with no TH and no KCAP."""
    r, a, e, m = (inputs[name] for name in ("RGROW", "SA", "SPR", "PDIE"))
    h, k = inputs.get("TH", 0), inputs.get("KCAP", math.inf)

    def growth(_, logs):
        prey, predators = np.exp(logs)
        rate = a / (1 + a * h * prey)
        return r * (1 - prey / k) - rate * predators, e * rate * prey - m

    start = np.log([inputs["TANO"], inputs["P"]])
    solved = solve_ivp(growth, (0, times[-1]), start, "DOP853", times, rtol=1e-10, atol=1e-10)
    return np.exp(solved.y)


def generations(inputs, times):
    """Beddington, Free and Lawton's host and parasitoid, with a season of 30 days."""
    states = [(inputs["TANO"], inputs["P"])]
    for _ in range(int(times[-1])):
        hosts, wasps = states[-1]
        escape = math.exp(-30 * inputs["SA"] * wasps)
        children = math.exp(inputs["RMAX"] * (1 - hosts / inputs["KCAP"]))
        states.append((hosts * escape * children, inputs["SPR"] * hosts * (1 - escape)))
    return np.array(states)[np.asarray(times, dtype=int)].T


@dataclass
class Study:
    preset: str
    free: list[str]
    truth: dict[str, float]
    times: np.ndarray
    path: np.ndarray  # [species, time]
    counts: np.ndarray

    @property
    def table(self):
        time = "generation" if self.preset == "BEDDINGTON" else "day"
        return {time: self.times, "prey": self.counts[0], "predators": self.counts[1]}

    @property
    def true_loglik(self):
        """With the SDs that suit the true path best, which is the harder mark to reach."""
        errors = np.log(self.counts / self.path)
        return norm.logpdf(errors, scale=np.sqrt((errors**2).mean(axis=1, keepdims=True))).sum()


def study(preset, seed, sd=None):
    """Two to four cycles, with each input up to twice or half the preset's, in other units."""
    random = np.random.default_rng(seed)

    def near(value, factor=2):
        return value * factor ** random.uniform(-1, 1)

    scale, cycles = near(1, 100), random.uniform(2, 4)
    if preset == "BEDDINGTON":
        truth = {"RMAX": near(0.9, 1.4), "KCAP": near(10) * scale, "SPR": near(1)}
        truth["SA"] = near(0.125, 1.15) / truth["KCAP"] / truth["SPR"]
        start = near(0.7, 1.3) * truth["KCAP"], near(0.05) * truth["KCAP"] * truth["SPR"]
        model, times = generations, np.arange(round(9 * cycles) + 1.0)
    else:
        pace = near(0.3, 10)
        truth = {"RGROW": near(pace), "SPR": near(0.5)}
        if preset == "LOTKA":
            truth |= {"SA": near(0.1) * pace / scale, "PDIE": near(0.5 * pace)}
            prey = truth["PDIE"] / truth["SPR"] / truth["SA"]
            start = near(3, 1.4) * prey, near(0.7, 1.5) * truth["RGROW"] / truth["SA"]
            period = 1.15 * 2 * math.pi / math.sqrt(truth["RGROW"] * truth["PDIE"])
        else:
            truth |= {"SA": near(1) * pace / scale, "TH": near(1) / pace}
            half = 1 / truth["SA"] / truth["TH"]
            truth |= {"PDIE": 0.5 * truth["SPR"] / truth["TH"], "KCAP": near(3.6, 1.3) * half}
            start = near(2.5, 1.3) * half, near(0.5) * truth["RGROW"] / truth["SA"]
            period = 1.3 * 2 * math.pi / math.sqrt(0.35 * truth["RGROW"] * truth["PDIE"])
        model, times = flow, np.linspace(0, cycles * period, round(cycles * near(10, 1.4)) + 1)
    free = list(truth)
    truth |= dict(zip(("TANO", "P"), start, strict=True))
    path = model(truth, times)
    sds = random.uniform(0.1, 0.3, (2, 1)) if sd is None else sd
    counts = path * np.exp(sds * random.standard_normal(path.shape))
    return Study(preset, free, truth, times, path, counts)
