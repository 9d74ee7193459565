"""Do FIT's tests, intervals and ranking keep their promises on simulated trials?

python tests/benchmarks/verify_fitting.py [runs] [levels | coverage | ranking | trends | designs]...
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import verify_designs
import verify_trends

import crawling

sys.path.insert(0, str(Path(__file__).parents[1]))
from simulated import SA, TH, in_groups, type2_trials

COUNTS = {
    "binomial": {},
    "beta-binomial, ρ 0.03": {"rho": 0.03},
    "beta-binomial, ρ 0.15": {"rho": 0.15},
    "Poisson": {"replaced": True},
    "negative binomial, k 5": {"replaced": True, "size": 5},
}


def levels(random, counts, keys):
    """Whether each 5% test rejects a null hypothesis that is true."""
    trials = in_groups(type2_trials(random, **counts), type2_trials(random, **counts))
    found = crawling.compare(trials, by="kind", model="TYPE2", boot=0, **keys)
    sa, th, ratio = found.table("DIFFERENCES")["P"] < 0.05
    return {"PVALUE": found.pvalue < 0.05, "SA": sa, "TH": th, "SA/TH": ratio}


def coverage(random, counts, keys):
    """Whether each 95% bootstrap interval holds the truth."""
    found = crawling.fit(type2_trials(random, **counts), model="TYPE2", boot=499, **keys)
    return {
        name: found.intervals[name][0] <= truth <= found.intervals[name][1]
        for name, truth in (("SA", SA), ("TH", TH))
    }


def ranking(random, counts, keys):
    """Whether the true model trails by over 2."""
    weights = crawling.fit(type2_trials(random, **counts), boot=0, **keys).weights
    return {"TYPE2": weights["TYPE2"] < max(weights.values()) * np.exp(-2 / 2)}


CHECKS = {
    "levels": (levels, 0, 0.08),
    "coverage": (coverage, 0.91, 1),
    "ranking": (ranking, 0, 0.15),
}


def main(runs, names):
    print("| check | counts | DISPERSION | share of runs | allowed |\n|---|---|---|---|---|")
    missed = False
    for name in (each for each in names if each in CHECKS):
        check, lowest, highest = CHECKS[name]
        for kind, counts in COUNTS.items():
            for dispersion in ("ROBUST", "FITTED"):
                keys = {"dispersion": dispersion, "replaced": counts.get("replaced", False)}
                random = np.random.default_rng(1973)
                results = [check(random, counts, keys) for _ in range(runs)]
                shares = {what: np.mean([each[what] for each in results]) for what in results[0]}
                miss = not all(lowest <= share <= highest for share in shares.values())
                missed |= miss
                found = ", ".join(f"{what} {share:.1%}" for what, share in shares.items())
                allowed = f"{lowest:.0%} to {highest:.0%}{' MISSED' if miss else ''}"
                print(f"| {name} | {kind} | {dispersion} | {found} | {allowed} |", flush=True)
    if "trends" in names:
        missed |= verify_trends.main(runs)
    if "designs" in names:
        missed |= verify_designs.main(runs)
    return int(missed)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    runs, *names = sys.argv[1:] or ["1000"]
    sys.exit(main(int(runs), names or [*CHECKS, "trends", "designs"]))
