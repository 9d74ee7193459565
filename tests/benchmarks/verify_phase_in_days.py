"""EQUILIBRIUM, ISOCLINES and BOUNDARY in continuous time, against theory and SciPy.

python tests/benchmarks/verify_phase_in_days.py [systems] [seed]

The seeded systems have TYPE1 to TYPE3, any interference, and up to three of: a refuge, an Allee
effect, another shape of crowding, harvest and stocking. SciPy's equations share no code with ours.
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np
from scipy.optimize import fsolve

sys.path.insert(0, str(Path(__file__).parents[1]))
from flows import per_head, scipy_path

from crawling.analysis.phase.equilibria import equilibria
from crawling.analysis.phase.isoclines import isoclines
from crawling.analysis.phase.region import stable_region
from crawling.analysis.phase.resilience import resilience
from crawling.analysis.space import centres
from crawling.api.inputs import block_of
from crawling.dynamics.interface import Fate

WRONG = "WRONG"
FLOOR, DAYS, LONG = 1e-3, 100, 3000
EXTRAS = {"REFUGE": 0.5, "REFNO": 0.6, "ALLEE": 0.5, "THETA": 3}  # the most that is drawn of each
EXTRAS |= {"NCULL": 0.3, "PCULL": 0.1, "NADD": 0.1, "PADD": 0.2}
GUESSES = np.log([(n, p) for n in (0.03, 0.3, 1, 3, 8) for p in (0.01, 0.3, 1.5, 6)])


def random_inputs(random):
    inputs = {
        "MODEL": str(random.choice(["TYPE1", "TYPE2", "TYPE2", "TYPE3"])),
        "INTERFERE": str(random.choice(["NONE"] * 4 + ["BEDDINGTON", "CROWLEY", "HASSELL"])),
        "SA": random.uniform(0.4, 2),
        "TH": random.uniform(0.3, 1.3),
        "Q": random.uniform(0, 1),
        "CI": random.uniform(0, 0.5),
        "MI": random.uniform(0, 0.4),
        "RGROW": random.uniform(0.3, 1.5),
        "KCAP": random.uniform(0.7, 8),
        "PDIE": random.uniform(0.1, 0.35),
    }
    for name in random.choice(list(EXTRAS), random.integers(4), replace=False):
        inputs[str(name)] = random.uniform(0.1, 1) * EXTRAS[name]
    return inputs | {"ANOBOX": (0, 10), "PBOX": (0, 6), "NGRID": 24, "NDAYS": DAYS, "EXTNCT": FLOOR}


def ours_and_scipys(inputs):
    setup = block_of({"preset": "ROSENZWEIG"} | inputs, quiet=True).setup()
    return setup.dynamics, setup.space, per_head("ROSENZWEIG", **inputs)


def keeps_both(inputs, start, days):
    """Whether SciPy's run keeps every species that is not stocked above the floor."""
    at_risk = [not inputs.get(name) for name in ("NADD", "PADD")]

    def above_floor(_, logs):
        return np.min(logs[at_risk], initial=np.inf) - np.log(FLOOR)

    above_floor.terminal = True
    start = np.maximum(start, 1e-12)
    if above_floor(0, np.log(start)) < 0:
        return False
    growth = per_head("ROSENZWEIG", **inputs)
    run = scipy_path(growth, start, days, 1e-8, method="LSODA", events=above_floor)
    assert run.success
    return run.status == 0


def theory_verdict(inputs):
    """Rosenzweig and MacArthur's model, whose point and its stability are known in closed form."""
    plain = {name: each for name, each in inputs.items() if name not in EXTRAS}
    v = plain | {"MODEL": "TYPE2", "INTERFERE": "NONE", "EXTNCT": 0}
    dynamics, space, _ = ours_and_scipys(v)
    points = [point for point in equilibria(dynamics, space) if point.has_both]
    prey = v["PDIE"] / (v["SA"] * (0.5 - v["PDIE"] * v["TH"]))
    if prey > v["KCAP"]:
        return "no invasion" if not points else WRONG
    predators = v["RGROW"] * (1 - prey / v["KCAP"]) * (1 / v["SA"] + v["TH"] * prey)
    kind = "stable" if v["KCAP"] < 2 * prey + 1 / (v["SA"] * v["TH"]) else "unstable"
    found = [(point.kind, np.allclose([point.ano, point.p], [prey, predators])) for point in points]
    return kind if found == [(kind, True)] else WRONG


def point_verdict(inputs):
    """Whether the points are fixed, include all that SciPy finds, and are as stable as is said."""
    dynamics, space, growth = ours_and_scipys(inputs | {"EXTNCT": 0})
    points = [point for point in equilibria(dynamics, space) if point.has_both]
    ours = [np.log([point.ano, point.p]) for point in points]

    def misses(logs):
        return growth(*np.exp(logs))

    right = all(np.abs(misses(logs)).max() < 1e-8 for logs in ours)
    for guess in GUESSES:
        with np.errstate(all="ignore"):
            root = fsolve(misses, guess, full_output=True)[0]
            if np.abs(misses(root)).max() < 1e-10 and np.abs(root).max() < 10:
                right &= any(np.abs(root - logs).max() < 1e-5 for logs in ours)
    for point, logs in zip(points, ours, strict=True):
        # By the eigenvalue, a disturbance has then grown or faded 400-fold.
        days = min(6 / abs(point.eigenvalues[0].real), LONG)
        run = scipy_path(growth, np.exp(logs + 1e-6), days, 1e-11, method="LSODA")
        late = np.abs(run.y.T[run.t > 0.9 * days] - logs).max()
        right &= days == LONG or (late < 1e-6) == (point.kind == "stable")
    return " and ".join(sorted(point.kind for point in points)) or "none" if right else WRONG


def isocline_verdict(inputs):
    dynamics, space, growth = ours_and_scipys(inputs)
    found = isoclines(dynamics, space)
    for species, line in enumerate([found.prey, found.predators]):
        for place in [point for branch in line.branches for point in branch[::10]]:
            nearby = place * (1 + 1e-7 * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]]))
            if len({growth(*each)[species] > 0 for each in nearby}) == 1:
                return WRONG
    signs = [np.sign(growth(*arrow[:2])) == np.sign(arrow[2:]) for arrow in found.arrows]
    return "growth changes sign along them" if np.all(signs) else WRONG


def shock_verdict(inputs):
    """Whether a change 1% smaller than each fatal one is survived, and one 1% larger is not."""
    dynamics, space, _ = ours_and_scipys(inputs)
    found = resilience(dynamics, space)
    if not found.coexistence:
        return "no coexistence point"
    point = np.array([found.coexistence.ano, found.coexistence.p])
    if not found.has_stable_region:
        return WRONG if keeps_both(inputs, 1.02 * point, LONG) else "nothing persists"
    right = True
    for shock in found.shocks:
        change = shock.change * np.array([shock.species == "prey", shock.species != "prey"])
        right &= shock.is_slightest or keeps_both(inputs, point + 0.99 * change, DAYS)
        right &= not keeps_both(inputs, point + 1.01 * change, DAYS)
    if not found.smaller_are_fatal and not (found.nearby and found.nearby.none_settles):
        right &= keeps_both(inputs, 1.02 * point, LONG)
    return ("shock given" if found.shocks else "none is fatal") if right else WRONG


def region_verdict(inputs, cells=12):
    """Whether some cells have SciPy's fate, and the outlook allows for what becomes of them."""
    dynamics, space, _ = ours_and_scipys(inputs)
    region = stable_region(dynamics, space)
    rows, columns = np.random.default_rng(0).integers(space.NGRID, size=(2, cells))
    prey, predators = (centres(side, space.NGRID) for side in space.box)
    starts = np.column_stack([prey[columns], predators[rows]])
    both, outlook = region.fates[rows, columns] == Fate.BOTH, region.outlook
    if [keeps_both(inputs, start, DAYS) for start in starts] != both.tolist():
        return WRONG
    if not region.basin:
        return "no region"
    lasting = [keeps_both(inputs, start, LONG) for start in starts[both][:2]]
    if outlook.all_lost:
        return WRONG if any(lasting) else "all lost"
    if outlook.some_lost or outlook.some_open:
        return "some lost" if outlook.some_lost else "undecided"
    return "lasts" if all(lasting) else WRONG


CHECKS = {  # and the share of the systems that each takes
    "EQUILIBRIUM, against theory": (theory_verdict, 1),
    "EQUILIBRIUM's points": (point_verdict, 1),
    "ISOCLINES": (isocline_verdict, 1),
    "EQUILIBRIUM's shocks": (shock_verdict, 1 / 3),
    "BOUNDARY": (region_verdict, 1 / 3),
}


def main(count=300, seed=1):
    random = np.random.default_rng(seed)
    systems = [random_inputs(random) for _ in range(count)]
    print("| command | verdict | systems |\n|---|---|---|")
    missed = False
    for command, (check, share) in CHECKS.items():
        verdicts = [check(inputs) for inputs in systems[: round(share * count)]]
        for verdict, times in Counter(verdicts).most_common():
            print(f"| {command} | {verdict} | {times} |", flush=True)
        for inputs, verdict in zip(systems, verdicts, strict=False):
            if verdict == WRONG:
                missed = True
                print(f"  {inputs}", file=sys.stderr)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
