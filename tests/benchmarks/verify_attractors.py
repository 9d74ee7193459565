"""The attractor analysis against long plain runs, on seeded systems.

python tests/benchmarks/verify_attractors.py [seed] [family ...]

The plain run just repeats the generation, and carries a twin 1e-8 away for its Lyapunov exponent.
It is judged by what it does at its very end, with none of the analysis's shortcuts.
"""

import sys
from collections import Counter

import numpy as np

from crawling.analysis.longrun.attractor import Regime, attractor, attractors
from crawling.api.inputs import block_of
from crawling.dynamics.interface import Fate, state_of
from crawling.population.cells import some_cells
from crawling.population.seasonal import Seasonal

MEASURED = 4000  # the last generations of the plain run
TURNING = 200  # of those, in which the twin is still turning to the direction that grows most
RICKER = {"preset": "NICHOLSON", "REPRO": 1, "GROWTH": "RICKER", "KCAP": 10, "TANO": 5, "P": 1.5}
BEDDINGTON = RICKER | {"CROWD": "BEFORE"}

# name: fixed inputs, inputs drawn between two values, systems, and generations of the plain run
FAMILIES = {
    "ricker": (RICKER | {"P": 0}, {"RMAX": (1.8, 3.6)}, 150, 40_000),
    "beddington": (BEDDINGTON, {"RMAX": (0.1, 3), "SA": (0.002, 0.03)}, 300, 40_000),
    "slow-predator": (BEDDINGTON, {"RMAX": (1.5, 3), "SA": (0.00331, 0.00335)}, 100, 40_000),
    "may": ({"preset": "MAY"}, {"AK": (0.9, 1.1), "PRATE": (1.2, 3)}, 100, 40_000),
    "diapause": (
        RICKER,
        {"RMAX": (0.5, 4), "SA": (0.005, 0.04), "DIAP": (0.05, 0.6), "AK": (1, 20)},
        150,
        40_000,
    ),
    "interference": (
        BEDDINGTON | {"MODEL": "TYPE2", "INTERFERE": "HASSELL"},
        {"RMAX": (0.5, 3), "SA": (0.008, 0.03), "TH": (0, 2), "MI": (0, 0.4)},
        150,
        40_000,
    ),
    "mantid": ({}, {"SPR": (0.0028, 0.0045), "MAXCH": (1.5, 3)}, 100, 20_000),
    "mantid-edge": ({}, {"SPR": (0.00368, 0.00374)}, 40, 20_000),
}


def fate(state, limit):
    prey = state[0] + state[2] > 0
    species = prey.astype(int) + (prey & (state[1] > 0))
    return np.where((limit < state[0]) | (np.max(state, axis=0) > 1e15), Fate.UNBOUNDED, species)


def plain_run(system, start, generations):
    """Each cell's fate, its last states [generation, species, cell], and its exponent."""
    start = np.array([start[0], start[1], 0 * start[0]])
    count, limit = start.shape[1], system.response.limit
    fates, cells, state = fate(start, limit), np.arange(count), start
    own = Seasonal(system)
    for _ in range(generations - MEASURED):
        state = own.step(state)
        fates[cells] = fate(state, limit)
        going = (fates[cells] == Fate.BOTH) | (fates[cells] == Fate.PREY)
        if not going.all():
            cells, state = cells[going], state[:, going]
            own = Seasonal(some_cells(system, cells))
    own, here = Seasonal(some_cells(system, np.tile(cells, 2))), state
    apart = np.random.default_rng(0).uniform(0.5, 1, here.shape) * 1e-8
    path, lyap = np.zeros((MEASURED, 3, count)), np.zeros(count)
    for number in range(MEASURED):
        here, twin = np.hsplit(own.step(np.hstack([here, here * (1 + apart)])), 2)
        apart = (twin - here) / np.where(here > 0, here, np.inf)
        size = np.maximum(np.linalg.norm(apart, axis=0), 1e-17) / 1e-8
        apart = np.where(apart.any(axis=0), apart / size, 1e-8)
        if number >= TURNING:
            lyap[cells] += np.log(size) / (MEASURED - TURNING)
        path[number][:, cells] = here = np.minimum(here, limit)
    fates[cells] = fate(here, 0.99 * limit)
    return fates, path, lyap


def plain_regime(ending, path, lyap):
    """The regime and period that the end of a plain run shows; OPEN if it shows nothing yet."""
    if ending in (Fate.NONE, Fate.UNBOUNDED):
        return "NONE", 0
    for period in range(1, MEASURED // 4):
        if np.allclose(path[-1], path[-1 - period], rtol=1e-7, atol=0) and np.allclose(
            path[-period:], path[-2 * period : -period], rtol=1e-7, atol=0
        ):
            shortest = next(
                each
                for each in range(1, period + 1)
                if np.allclose(path[-period:], path[-period - each : -each], rtol=1e-4, atol=0)
            )
            return ("STEADY" if shortest == 1 else "CYCLE"), shortest
    early, late = np.ptp(path[: MEASURED // 2, 0]), np.ptp(path[MEASURED // 2 :, 0])
    if lyap > 0.002:
        return "CHAOS", 0
    if abs(lyap) < 0.002 and abs(late / early - 1) < 0.01:
        return "QUASIPERIODIC", 0
    return "OPEN", 0


def agrees(found, ending, path, lyap):
    """Whether a verdict is UNDECIDED, or else is what the plain run shows."""
    regime, period = plain_regime(ending, path, lyap)
    if found.regime == "UNDECIDED":
        return True
    same = (found.fate, found.regime, found.period) == (ending, regime, period)
    # A plain run may not yet have reached a point whose approach the analysis foresaw.
    foreseen = regime == "OPEN" and found.regime == "STEADY" and lyap < 0
    allowed = 0.05 if regime == "CHAOS" else 0.004
    # The twin loses its digits where it closes in very fast.
    close = regime == "NONE" or lyap < -3 or abs((found.lyap or 0) - lyap) < allowed
    return (same or foreseen) and close


def compare(name, seed):
    """Count the verdicts of one family, as MAP gives them, and those that are contradicted.

    Each of those is printed, and tried again as ATTRACTOR would.
    """
    fixed, drawn, count, generations = FAMILIES[name]
    random = np.random.default_rng(seed)
    values = {label: random.uniform(*ends, count) for label, ends in drawn.items()}
    setup = block_of(fixed).setup()
    dynamics = setup.dynamics.with_values(values)
    first = setup.populations
    start = state_of(dynamics, np.full(count, first.TANO), first.P)
    fates, path, lyaps = plain_run(dynamics.system, start, generations)
    tally = Counter()
    for cell, found in enumerate(attractors(dynamics, start)):
        plain = fates[cell], path[:, :, cell], lyaps[cell]
        tally[found.regime] += 1
        if agrees(found, *plain):
            continue
        own = {label: float(each[cell]) for label, each in values.items()}
        again = attractor(setup.dynamics.with_values(own), start[:, :1])
        tally["wrong in MAP"] += 1
        tally["and in ATTRACTOR"] += not agrees(again, *plain)
        print(
            f"  {own}: MAP {found.fate.name} {found.regime}, ATTRACTOR {again.regime}, plain run "
            f"{Fate(fates[cell]).name} {plain_regime(*plain)} {lyaps[cell]:.4f}",
            file=sys.stderr,
        )
    return count, tally


def main(seed=0, *names):
    columns = [*Regime, "wrong in MAP", "and in ATTRACTOR"]
    print("| family | systems |", " | ".join(columns), "|\n" + "|---" * (len(columns) + 2) + "|")
    systems, total = 0, Counter()
    for name in names or FAMILIES:
        count, tally = compare(name, int(seed))
        print(f"| {name} | {count} |", " | ".join(str(tally[each]) for each in columns), "|")
        systems, total = systems + count, total + tally
    # Chaos can end after any number of generations, so a few transients must slip by.
    return int(
        total["wrong in MAP"] > 0.01 * systems or total["and in ATTRACTOR"] > 0.002 * systems
    )


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
