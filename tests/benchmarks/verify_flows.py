"""The long-run verdicts in continuous time, on seeded systems, against theory and SciPy.

python tests/benchmarks/verify_flows.py
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np

sys.path.insert(0, str(Path(__file__).parents[1]))
from flows import column, flow, per_head, scipy_path

from crawling.analysis.longrun.attractor import Regime, attractor, attractors
from crawling.dynamics.interface import Fate

PLAIN_SYSTEMS, SYSTEMS_OF_EACH_FORM = 400, 60
ALSO_ALONE = 5  # every so many are given to ATTRACTOR too
DAYS, LAST_DAYS, FLOOR = 4000, 500, 1e-6
EXTRAS = {"ALLEE": 0.3, "REFUGE": 0.4, "REFNO": 0.2, "NCULL": 0.2, "PCULL": 0.05}
EXTRAS |= {"NADD": 0.05, "PADD": 0.02, "Q": 0.5}


def against_theory(random, tally):
    """Rosenzweig and MacArthur's model has one attractor, which its isoclines give."""
    count = PLAIN_SYSTEMS
    values = {"KCAP": random.uniform(0.3, 8, count), "PDIE": random.uniform(0.1, 0.45, count)}
    values |= {"RGROW": 10 ** random.uniform(-1, 1, count), "SA": random.uniform(0.5, 2, count)}
    dynamics = flow("ROSENZWEIG", EXTNCT=1e-100).with_values(values)
    needed = values["PDIE"] / (values["SA"] * (0.5 - values["PDIE"]))
    hump = (values["KCAP"] - 1 / values["SA"]) / 2
    for at, found in enumerate(attractors(dynamics, random.uniform(0.1, 3, (2, count)))):
        expected = (Fate.BOTH, Regime.CYCLE if needed[at] < hump[at] else Regime.STEADY)
        if needed[at] > values["KCAP"][at]:
            expected = (Fate.PREY, Regime.STEADY)
        agrees = (found.fate, found.regime) == expected
        if found.regime is Regime.STEADY:
            agrees &= bool(np.isclose(found.prey[0], min(needed[at], values["KCAP"][at])))
        if found.regime is Regime.NONE:  # a cycle may be deeper than any floor
            agrees = expected[1] is Regime.CYCLE
        tally["theory", found.regime, agrees or found.regime is Regime.UNDECIDED] += 1


def agrees_with_scipy(found, inputs, start):
    def falls(species):
        def event(_, logs):
            return 1 if inputs[("NADD", "PADD")[species]] else logs[species] - np.log(FLOOR)

        event.terminal = True
        return event

    growth = per_head("ROSENZWEIG", **inputs)
    events = [falls(0), falls(1)]
    days = max(DAYS, 2 * found.followed)
    run = scipy_path(growth, start, days, 1e-9, method="LSODA", events=events, dense_output=True)
    losses = [time for time in (found.prey_lost, found.predator_lost) if time is not None]
    if losses or run.status:
        first = found.prey_lost if run.t_events[0].size else found.predator_lost
        return bool(run.status and first and np.isclose(first, run.t[-1], rtol=2e-3))
    times = np.linspace(days - LAST_DAYS, days, 20_000)
    late = run.sol(times)
    ranges = np.log([found.prey_range, found.predator_range])
    miss = np.abs(np.transpose([late.min(axis=1), late.max(axis=1)]) - ranges).max()
    if found.regime is Regime.STEADY:
        earlier = run.sol(np.linspace(days / 2 - LAST_DAYS, days / 2, 20_000))
        return miss < max(1e-4, 0.8 * np.abs(earlier - ranges[:, :1]).max())
    height = late[1] - late[1].mean()
    rises = np.flatnonzero((height[:-1] < 0) & (height[1:] >= 0))[-2:]
    crossings = [np.interp(0, height[at : at + 2], times[at : at + 2]) for at in rises]
    period = crossings[1] - crossings[0]
    return miss < 2e-3 and np.isclose(found.period, period, rtol=5e-4)


def against_scipy(random, form, tally):
    """Every term of the equations, each turned on in a third of the systems."""
    count = SYSTEMS_OF_EACH_FORM
    values = {"KCAP": random.uniform(1, 10, count), "PDIE": random.uniform(0.1, 0.35, count)}
    values |= {"RGROW": random.uniform(0.3, 2, count), "THETA": random.choice([0.5, 1, 2], count)}
    values |= {"CI": random.uniform(0, 0.3, count), "MI": random.uniform(0, 0.7, count)}
    for name, most in EXTRAS.items():
        values[name] = random.uniform(0, most, count) * (random.random(count) < 1 / 3)
    fixed, starts = {"MODEL": "TYPE3", "INTERFERE": form}, random.uniform(0.2, 3, (2, count))
    together = attractors(flow("ROSENZWEIG", **fixed).with_values(values), starts)
    for at, start in enumerate(starts.T):
        inputs = fixed | {name: float(each[at]) for name, each in values.items()}
        verdicts = {"SciPy": together[at]}
        if at % ALSO_ALONE == 0:
            verdicts["SciPy, alone"] = attractor(flow("ROSENZWEIG", **inputs), column(*start))
        for source, found in verdicts.items():
            agrees = found.regime is Regime.UNDECIDED or agrees_with_scipy(found, inputs, start)
            tally[source, found.regime, bool(agrees)] += 1
            if not agrees:
                print(inputs, start, found)


def main():
    random, tally = np.random.default_rng(21), Counter()
    against_theory(random, tally)
    for form in ("NONE", "BEDDINGTON", "CROWLEY", "HASSELL"):
        against_scipy(random, form, tally)
    print("| checked against | verdict | systems | contradicted |\n|---|---|---|---|")
    for source, regime in sorted({key[:2] for key in tally}):
        wrong = tally[source, regime, False]
        print(f"| {source} | {regime} | {tally[source, regime, True] + wrong} | {wrong} |")
    return any(count for (_, _, agrees), count in tally.items() if not agrees)


if __name__ == "__main__":
    sys.exit(main())
