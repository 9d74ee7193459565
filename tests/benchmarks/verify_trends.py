"""Do FIT's trends and its checks of shape keep their promises on simulated trials?

verify_fitting.py runs this, as its check `trends`.
"""

import sys
from pathlib import Path

import numpy as np

import crawling

sys.path.insert(0, str(Path(__file__).parents[1]))
from simulated import SA, arrhenius, hump, type2_trials, warm_trials

COUNTS = {
    "binomial": {},
    "beta-binomial, ρ 0.15": {"rho": 0.15},
    "negative binomial, k 5": {"replaced": True, "size": 5},
}
OPTIMUM, ENERGY = 22, 0.4  # °C and eV
LEVEL, COVERAGE, FALSE_ALARM = (0, 0.08), (0.91, 1), (0, 0.05)


def covers(interval, truth):
    return interval[0] <= truth <= interval[1]


def fitted(random, counts, sa, slope, boot):
    trials = warm_trials(random, sa, **counts)
    replaced = counts.get("replaced", False)
    return crawling.fit(trials, model="TYPE2", slope=slope, replaced=replaced, boot=boot)


def straight(random, counts):
    found = fitted(
        random, counts, lambda warmth: SA * arrhenius(warmth, ENERGY), "SA~arrhenius(T)", 299
    )
    return {
        ("curvature test rejects", LEVEL): found.curvature["SA~T"] < 0.05,
        ("caution of a curve", FALSE_ALARM): "is curved (" in found.report,
        ("energy covered", COVERAGE): covers(found.intervals["SA~arrhenius(T)"], ENERGY),
    }


def humped(random, counts):
    found = fitted(random, counts, lambda warmth: SA * hump(warmth, OPTIMUM), "SA~hump(T)", 299)
    band = found.table("TRENDS")
    coldest = band["LOWER"][0], band["UPPER"][0]
    return {
        ("optimum covered", COVERAGE): covers(found.derived_intervals["SA~T optimum"], OPTIMUM),
        ("band covers its end", COVERAGE): covers(coldest, SA * hump(band["AT"][0], OPTIMUM)),
    }


def level(random, counts):
    found = fitted(random, counts, lambda warmth: SA + 0 * warmth, "SA~hump(T)", 0)
    claims = ("SA peaks", "SA is least", "along a curve")
    return {("a hump is claimed", LEVEL): any(claim in found.report for claim in claims)}


def ordinary(random, counts):
    replaced = counts.get("replaced", False)
    report = crawling.fit(type2_trials(random, **counts), replaced=replaced, boot=0).report
    return {("caution of a ceiling", FALSE_ALARM): "try MODEL=CAPPED" in report}


def rows(runs):
    """The counts, what was looked for, the share of runs that had it, and the shares allowed."""
    for kind, counts in COUNTS.items():
        for check in (straight, humped, level, ordinary):
            random = np.random.default_rng(1973)
            results = [check(random, counts) for _ in range(runs)]
            for what, allowed in results[0]:
                yield kind, what, np.mean([each[what, allowed] for each in results]), allowed


def main(runs):
    print("\n| counts | trends and shapes | share of runs | allowed |\n|---|---|---|---|")
    missed = False
    for kind, what, share, (lowest, highest) in rows(runs):
        miss = not lowest <= share <= highest
        missed |= miss
        allowed = f"{lowest:.0%} to {highest:.0%}{' MISSED' if miss else ''}"
        print(f"| {kind} | {what} | {share:.1%} | {allowed} |", flush=True)
    return int(missed)
