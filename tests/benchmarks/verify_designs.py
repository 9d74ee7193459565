"""Do FIT's tests and intervals keep their promises where trials are not independent counts?

verify_fitting.py runs this, as its check `designs`. To run only some of the studies:
python tests/benchmarks/verify_designs.py runs [part of a name]...
"""

import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np

import crawling

sys.path.insert(0, str(Path(__file__).parents[1]))
import simulated_designs as simulated
from simulated import OFFERED, SA, TH, in_groups, type2_trials

LEVEL, COVERAGE, FALSE_ALARM, POWER = (0, 0.08), (0.91, 1), (0, 0.05), (0.9, 1)
BOOT = 399
CAUTIONS = ("SUBJECT=", "RECOUNTED=", "AMOUNT=YES", "less than chance")


def rejections(trials, **keys):
    """Of a null hypothesis that is true: the groups are alike."""
    found = crawling.compare(trials, by="kind", model="TYPE2", boot=0, **keys)
    differences = found.table("DIFFERENCES")
    results = {("PVALUE rejects", LEVEL): found.pvalue < 0.05}
    for name in ("SA", "TH", "SA/TH"):
        corrected = differences["HOLM"][differences["VARIABLE"] == name]
        results[f"{name} rejects", LEVEL] = (corrected.astype(float) < 0.05).any()
    return results


def coverage(trials, truths, **keys):
    intervals = crawling.fit(trials, model="TYPE2", boot=BOOT, **keys).intervals
    return {
        (f"{name} covered", COVERAGE): intervals[name][0] <= truth <= intervals[name][1]
        for name, truth in truths.items()
    }


def ranking(trials, **keys):
    weights = crawling.fit(trials, model="TYPE2,TYPE3", boot=0, **keys).weights
    return {("TYPE2 trails by over 2", (0, 0.15)): weights["TYPE2"] < weights["TYPE3"] / np.e}


def alike(draw, truths=None, **keys):
    """Two groups that are alike, and the intervals of one."""

    def study(random):
        first, second = draw(random), draw(random)
        found = rejections(in_groups(first, second), **keys)
        return found | (coverage(first, truths, **keys) if truths else {})

    return study


def reused(random, counts, sd):
    groups = [
        simulated.animals(random, n, sd, name=name) for n, name in zip(counts, "abcd", strict=False)
    ]
    truths = dict(zip(("SA", "TH"), simulated.average_animal(sd), strict=True))
    found = rejections(in_groups(*groups), subject="individual")
    if len(counts) > 2 or counts[0] != counts[1]:
        return found
    return (
        found
        | coverage(groups[0], truths, subject="individual")
        | ranking(groups[0], subject="individual")
    )


def blocks(random):
    """The same six animals in both groups, each of which suits each a little differently."""
    factors = np.exp(0.3 * random.normal(size=(2, 6)))
    own = (factors * np.exp(0.15 * random.normal(size=(2, 6))) for _ in "ab")
    groups = [simulated.animals(random, 6, 0, factors=each) for each in own]
    return rejections(in_groups(*groups), subject="individual")


def trait(random):
    """Each of ten animals has a mass, which makes no difference."""
    trials = simulated.animals(random, 10, 0.3)
    trials["mass"] = random.uniform(1, 3, 10).repeat(trials["eaten"].size // 10)
    found = crawling.fit(trials, model="TYPE2", slope="SA~mass", subject="individual", boot=BOOT)
    lower, upper = found.intervals["SA~mass"]
    return {
        ("a trend is claimed", LEVEL): "do not show that SA changes" not in words(found),
        ("curvature test rejects", LEVEL): found.curvature["SA~mass"] < 0.05,
        ("slope covered", COVERAGE): lower <= 0 <= upper,
    }


def words(found):
    return " ".join(found.report.split())


def warm_controls(random, deaths_slope):
    trials = simulated.warm_controls(random, deaths_slope=deaths_slope)
    report = words(crawling.fit(trials, model="TYPE2", controls="USE", slope="SA~T", boot=0))
    found = {("a trend in SA is claimed", LEVEL): "do not show that SA changes" not in report}
    if not deaths_slope:
        return found | {("caution of the deaths", FALSE_ALARM): 'Add SLOPE="DEATHS~T"' in report}
    truths = {"SA~T": 0, "DEATHS~T": deaths_slope, "DEATHS": simulated.DEATHS}
    return found | coverage(trials, truths, controls="USE", slope=["SA~T", "DEATHS~T"])


def regular_power(random):
    groups = simulated.regular_feeders(random), simulated.regular_feeders(random, th=2.4 * TH)
    found = crawling.compare(in_groups(*groups), by="kind", model="TYPE2", boot=0)
    return {("a TH longer by a fifth is found", POWER): found.pvalue < 0.05}


def ordinary(random, **counts):
    """Independent counts of two lengths, with the columns that such files have."""
    trials = type2_trials(random, **counts)
    longer = type2_trials(random, sa=2 * SA, th=TH / 2, **counts)
    longer["days"] = 2 * longer["days"]
    trials = {name: np.concatenate([trials[name], longer[name]]) for name in trials}
    rows = np.arange(2 * OFFERED.size)
    trials |= {"replicate": rows % 8 + 1, "trial_id": rows, "tank": random.permutation(rows % 12)}
    replaced = counts.get("replaced", False)
    report = words(crawling.fit(trials, model="TYPE2", replaced=replaced, boot=0))
    return {(f"caution: {each}", FALSE_ALARM): each in report for each in CAUTIONS}


TRUTH = {"SA": SA, "TH": TH}
STUDIES = {
    "SUBJECT, 3 animals a group, SD 0.3": partial(reused, counts=(3, 3), sd=0.3),
    "SUBJECT, 4 animals a group, SD 0.4": partial(reused, counts=(4, 4), sd=0.4),
    "SUBJECT, 10 animals a group, SD 0.2": partial(reused, counts=(10, 10), sd=0.2),
    "SUBJECT, 3 animals and 12": partial(reused, counts=(3, 12), sd=0.3),
    "SUBJECT, 4 groups of 4": partial(reused, counts=(4, 4, 4, 4), sd=0.3),
    "SUBJECT, 6 blocks": blocks,
    "SUBJECT, a slope among 10 animals": trait,
    "RECOUNTED, 18 jars": alike(simulated.recounted, TRUTH, recounted="jar"),
    "RECOUNTED, predators differ": alike(partial(simulated.recounted, sd=0.4), recounted="jar"),
    "AMOUNT, CV 0.2": alike(simulated.amounts, TRUTH, amount=True),
    "AMOUNT, replaced, CV 0.5, a tenth zeros": alike(
        partial(simulated.amounts, cv=0.5, zeros=0.1, replaced=True),
        TRUTH,
        amount=True,
        replaced=True,
    ),
    "CONTROLS=USE, deaths rise with warmth": partial(warm_controls, deaths_slope=0.1),
    "CONTROLS=USE, deaths rise slightly": partial(warm_controls, deaths_slope=0.03),
    "CONTROLS=USE, deaths do not rise": partial(warm_controls, deaths_slope=0),
    "CONTROLS=GROW": alike(
        simulated.growing, TRUTH | {"GROWTH": simulated.GROWTH}, controls="GROW"
    ),
    "regular, fixed handling times": alike(simulated.regular_feeders),
    "regular, fixed handling times that differ": regular_power,
    "regular, a third of the variance": alike(simulated.evenly_eaten, TRUTH),
    "ordinary binomial": ordinary,
    "ordinary beta-binomial, ρ 0.15": partial(ordinary, rho=0.15),
    "ordinary negative binomial, k 5": partial(ordinary, replaced=True, size=5),
}


def main(runs, parts=("",)):
    print("\n| study | share of runs |\n|---|---|")
    missed = False
    for name, study in STUDIES.items():
        if not any(part in name for part in parts):
            continue
        random = np.random.default_rng(1973)
        results, cells = [study(random) for _ in range(runs)], []
        for what, (lowest, highest) in results[0]:
            share = np.mean([each[what, (lowest, highest)] for each in results])
            miss = not lowest <= share <= highest
            missed |= miss
            cells.append(f"{what} {share:.1%}{' MISSED' if miss else ''}")
        print(f"| {name} | {', '.join(cells)} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    sys.exit(main(int(sys.argv[1]), sys.argv[2:] or [""]))
