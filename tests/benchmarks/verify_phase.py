"""The verdicts of RUN 5, BOUNDARY and EQUILIBRIUM on seeded systems, against long plain runs.

python tests/benchmarks/verify_phase.py [systems] [seed]

The systems are parasitoids with a disc equation. Their plain runs share no code with the program.
Each is tried as it is, and then as many are drawn with refuges, adults, harvest and stocking.
"""

import sys
from collections import Counter

import numpy as np
from scipy.optimize import fsolve

from crawling.analysis.longrun.history import judge_history
from crawling.analysis.phase.equilibria import equilibria
from crawling.analysis.phase.region import stable_region
from crawling.analysis.phase.resilience import resilience
from crawling.api.inputs import block_of
from crawling.dynamics.interface import Fate

LONG = 30_000  # generations in a plain run
NGEN = 100
WRONG = "WRONG"
# The most that is drawn of each
MANAGEMENT = {"REFUGE": 0.5, "REFNO": 1.5, "NSURV": 0.6, "PSURV": 0.6}
MANAGEMENT |= {"NCULL": 0.3, "PCULL": 0.3, "NADD": 0.3, "PADD": 0.5}


def random_inputs(random):
    """A third of the systems are put near a tipping point, where all is slow."""
    inputs = {
        "MODEL": "TYPE2",
        "DISC": -1,
        "SPR": random.uniform(0.6, 1),
        "SA": random.uniform(0.005, 0.03),
        "TH": random.choice([0, random.uniform(0, 2)]),
        "AK": np.exp(random.uniform(-0.3, 4)),
        "REPRO": int(random.random() < 0.7),
        "PRATE": random.uniform(1.2, 3),
        "GROWTH": str(random.choice(["RICKER", "RICKER", "BEVERTON", "HOLLING"])),
        "CROWD": str(random.choice(["AFTER", "BEFORE"])),
        "RMAX": random.uniform(0.5, 3.6),
        "KCAP": random.uniform(4, 14),
        "MAXCH": random.uniform(1.5, 5),
        "XUNIT": random.uniform(1, 6),
        "DIAP": random.choice([0, 0, random.uniform(0, 0.5)]),
        "INTERFERE": str(
            random.choice(["NONE", "NONE", "NONE", "BEDDINGTON", "CROWLEY", "HASSELL"])
        ),
        "CI": random.uniform(0, 0.2),
        "MI": random.uniform(0, 0.35),
        "TANO": random.uniform(1, 8),
        "P": random.uniform(0.2, 3),
        "ANOBOX": (0, 30),
        "PBOX": (0, 12),
        "NGRID": 12,
    }
    kind = random.integers(6)
    if kind == 0:  # May's model, which is neutral at AK = 1
        inputs |= {"REPRO": 0, "TH": 0, "DIAP": 0, "INTERFERE": "NONE"}
        inputs["AK"] = random.uniform(0.9, 1.15)
    elif kind == 1:  # a rare predator that about replaces itself
        inputs |= {"REPRO": 1, "GROWTH": "BEVERTON", "TH": 0, "INTERFERE": "NONE"}
        inputs["SA"] = random.uniform(0.9, 1.04) / (30 * inputs["SPR"] * inputs["KCAP"])
    return inputs | dict.fromkeys(MANAGEMENT, 0)


def managed_inputs(random):
    """The same, with one to three of the inputs of MANAGEMENT in use."""
    names = random.choice(list(MANAGEMENT), random.integers(1, 4), replace=False)
    return random_inputs(random) | {
        str(each): random.uniform(0, MANAGEMENT[each]) for each in names
    }


def columns(systems, copies=1):
    return {name: np.repeat([each[name] for each in systems], copies, 0) for name in systems[0]}


def plain_map(v):
    """One generation of the systems whose inputs are the columns `v`, with no EXTNCT."""
    beddington, crowley = (v["CI"] * (v["INTERFERE"] == name) for name in ("BEDDINGTON", "CROWLEY"))
    hassell = v["MI"] * (v["INTERFERE"] == "HASSELL")
    before, rate = v["CROWD"] == "BEFORE", np.exp(v["RMAX"])
    kinds = [v["REPRO"] == 0, v["GROWTH"] == "RICKER", v["GROWTH"] == "BEVERTON"]

    def step(prey, predators, resting):
        at_risk = (1 - v["REFUGE"]) * np.maximum(prey - v["REFNO"], 0)
        met = at_risk / (1 + beddington * predators) / np.maximum(predators, 1e-300) ** hassell
        each = v["SA"] * met / (1 + v["SA"] * v["TH"] * met) / (1 + crowley * predators)
        per_prey = 30 * each * predators / np.maximum(at_risk, 1e-300)
        log_missed = -v["AK"] * np.log1p(per_prey / v["AK"])
        left = prey - at_risk + at_risk * np.exp(log_missed)
        crowd = np.where(before, prey, left)
        ratio = np.maximum(crowd - 0.2, 0) / 1.8
        curves = [
            v["PRATE"],
            rate ** (1 - crowd / v["KCAP"]),
            rate / (1 + (rate - 1) * crowd / v["KCAP"]),
        ]
        humped = v["MAXCH"] * (ratio * np.exp(1 - ratio)) ** (1.8 / v["XUNIT"])
        young = left * np.select(kinds, curves, humped)
        progeny = -v["SPR"] * at_risk * np.expm1(log_missed)
        prey = (resting + (1 - v["DIAP"]) * young + v["NSURV"] * left) * (1 - v["NCULL"])
        predators = (progeny + v["PSURV"] * predators) * (1 - v["PCULL"])
        return np.array([prey + v["NADD"], predators + v["PADD"], v["DIAP"] * young])

    return step


def plain_states(v, state, generations):
    """Each generation in turn. A system that has passed 1e15 stays there."""
    step = plain_map(v)
    for _ in range(generations):
        with np.errstate(all="ignore"):
            after = step(*state)
        state = np.where((state > 1e15).any(axis=0), state, np.where(after < 1e-6, 0, after))
        yield state


def plain_fates(state, stocked):
    prey = state[0] + state[2] > 0
    species = np.where(~prey & stocked, 4, 1 * prey + (prey & (state[1] > 0)))
    return np.where((state > 1e15).any(axis=0), 3, species)


def fates_after(systems, starts, generations):
    """`starts` is [species, system, start], and the result is [system, start]."""
    state = starts.reshape(3, -1)
    v = columns(systems, starts.shape[2])
    for state in plain_states(v, state, generations):  # noqa: B007, B020
        pass
    return plain_fates(state, v["PADD"] > 0).reshape(starts.shape[1:])


def setup_of(inputs):
    return block_of(inputs, quiet=True).setup()


def run_verdicts(systems, long=LONG):
    """What RUN 5 says of each system's future, or WRONG."""
    v = columns(systems)
    start = np.array([v["TANO"], v["P"], 0 * v["P"]])
    paths = np.array([start, *plain_states(v, start, long)])
    *_, twins = plain_states(v, paths[-3001] * (1 + 1e-10), 3000)
    for number, inputs in enumerate(systems):
        path = paths[:, :, number]
        fates = plain_fates(path.T, inputs["PADD"] > 0)
        last = min([NGEN, *np.flatnonzero(fates == Fate.UNBOUNDED)[:1]])
        prey, predators, dichl = path[: last + 1].T
        history = judge_history(setup_of(inputs).dynamics, np.array([prey, predators, dichl]))
        if history.future is None:
            name, right = "ended in the run", history.fate == fates[-1]
        else:
            parted = not np.allclose(twins[:, number], path[-1], rtol=1e-5, atol=0)
            name, right = _future_is_right(history.future, path, fates, parted)
        yield name if right else f"{WRONG}: {name}"


def _future_is_right(future, path, fates, parted):
    found, late = future.attractor, path[-5000:]
    if future.extinctions or found.fate is Fate.UNBOUNDED:
        return "a later loss", fates[-1] != fates[NGEN]
    name = found.regime.name.lower()
    if not found.lasting:
        return name, True
    if found.fate != fates[-1]:
        return name, False
    if name == "steady":
        return name, np.allclose(path[-1], np.ravel(found.points), rtol=0.01, atol=0)
    span = np.ptp(late[:, 0])
    in_range = np.allclose([late[:, 0].min(), late[:, 0].max()], found.prey_range, 0, 0.1 * span)
    repeats = [np.allclose(late[-1 - lap], late[-1], 1e-7, 0) for lap in (1, found.period or 1)]
    if name == "cycle":
        return name, in_range and repeats == [False, True]
    return name, in_range and parted == (name == "chaos")


def region_verdicts(systems, long=LONG):
    """What BOUNDARY says of each region's future, or WRONG."""
    middles = (np.arange(12) + 0.5) / 12
    grid = np.array([*np.meshgrid(30 * middles, 12 * middles), np.zeros((12, 12))])
    starts = np.repeat(grid.reshape(3, 1, -1), len(systems), axis=1)
    for inputs, later in zip(systems, fates_after(systems, starts, long), strict=True):
        setup = setup_of(inputs)
        region = stable_region(setup.dynamics, setup.space)
        both, outlook = region.fates.ravel() == Fate.BOTH, region.outlook
        if not both.any():
            yield "no region"
            continue
        lost, unsure = (later[both] != Fate.BOTH).mean(), outlook.drifting + outlook.undecided
        name = "some lost" if outlook.some_lost else "undecided" if outlook.some_open else "lasts"
        name = "all lost" if outlook.all_lost else name
        right = outlook.lost - 0.15 <= lost <= outlook.lost + unsure + 0.15
        yield name if right else f"{WRONG}: {name}"


def shock_verdicts(systems, long=LONG):
    """Whether EQUILIBRIUM gives a fatal shock for each system, or WRONG."""
    found = [resilience(each.dynamics, each.space) for each in map(setup_of, systems)]
    points = [each.coexistence for each in found]
    places = np.array([[at.ano, at.p, at.dichl] if at else [0, 0, 0] for at in points]).T
    nudges = np.array([[1.01, 0.99, 1.2, 0.8, 1, 1], [1, 1, 1, 1, 1.2, 0.8], [1] * 6])
    later = fates_after(systems, places[:, :, None] * nudges[:, None, :], long)
    for each, fates in zip(found, later, strict=True):
        persists = (fates == Fate.BOTH).any()
        if not each.coexistence:
            yield "no coexistence point"
        elif each.nearby and each.nearby.none_settles and not each.nearby.all_lost:
            yield "undecided"
        else:
            name = "shock given" if each.has_stable_region else "nothing persists"
            yield name if each.has_stable_region == persists else f"{WRONG}: {name}"


def point_verdicts(systems):
    """Whether EQUILIBRIUM's points are fixed, and include all that a general solver finds."""
    for inputs in systems:
        setup, step = setup_of(inputs), plain_map(columns([inputs]))

        def misses(logs, step=step):
            prey, predators = np.exp(logs)
            resting = step(prey, predators, 0)[2]
            return np.log(step(prey, predators, resting)[:2, 0]) - logs

        points = equilibria(setup.dynamics, setup.space)
        ours = [np.log([at.ano, at.p]) for at in points if at.has_both]
        right = all(np.abs(misses(point)).max() < 1e-8 for point in ours)
        for guess in np.log([[1, 0.1], [3, 1], [8, 0.3], [20, 8]]):
            with np.errstate(all="ignore"):
                root = fsolve(misses, guess, full_output=True)[0]
                if np.abs(misses(root)).max() < 1e-9 and np.abs(root).max() < 10:
                    right &= any(np.abs(root - point).max() < 1e-5 for point in ours)
        yield f"{len(ours)} with both species" if right else WRONG


def main(count=300, seed=1):
    random = np.random.default_rng(seed)
    checks = {}
    for kind, draw in (("", random_inputs), (", managed", managed_inputs)):
        systems = [draw(random) for _ in range(count)]
        checks |= {
            f"RUN 5{kind}": run_verdicts(systems),
            f"BOUNDARY{kind}": region_verdicts(systems[: count // 3]),
            f"EQUILIBRIUM's shocks{kind}": shock_verdicts(systems),
            f"EQUILIBRIUM's points{kind}": point_verdicts(systems),
        }
    print("| command | verdict | systems |\n|---|---|---|")
    missed = False
    for command, verdicts in checks.items():
        for verdict, times in Counter(verdicts).most_common():
            print(f"| {command} | {verdict} | {times} |", flush=True)
            missed |= verdict.startswith(WRONG)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
