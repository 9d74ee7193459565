"""RISK's errors and rankings against known truths, in longer simulations than the tests allow.

python tests/benchmarks/verify_risk.py
"""

import sys

import numpy as np

import crawling
from crawling.analysis.risk.draws import FitDraws
from crawling.analysis.risk.importance import importances, leaders
from crawling.analysis.risk.summary import share_of

HISTORIES, REPEATS = 2000, 300


def ranking_of_ranges():
    """A hump, a slope and an idle input, whose true shares are 1/3, 1/9 and 0."""
    random, truths = np.random.default_rng(0), {"HUMP": 1 / 3, "SLOPE": 1 / 9}
    covered, false_alarms, wrong_leads = [], [], []
    for _ in range(REPEATS):
        hump, slope, idle, chance = random.random((4, HISTORIES))
        persisted = (np.abs(hump - 0.5) < 0.25) & (chance < slope)
        ranked = importances(persisted, {"HUMP": hump, "SLOPE": slope, "IDLE": idle}, None)
        found = {each.name: each for each in ranked}
        covered += [
            abs(found[name].share - truths[name]) < 2 * found[name].error for name in truths
        ]
        false_alarms.append(found["IDLE"].is_clear)
        tied = importances(hump + slope < 1, {"HUMP": hump, "SLOPE": slope}, None)
        wrong_leads.append(len(leaders(tied)) < 2)
    yield "an input's true share is within 2 SE", np.mean(covered), 0.91, 1
    yield "an idle input is called clear", np.mean(false_alarms), 0, 0.02
    yield "one of two equal inputs is put first", np.mean(wrong_leads), 0, 0.05


def errors_of_a_fit():
    """Two equally likely models. The first persists if SA < 0.5, and the second always."""
    random = np.random.default_rng(1)
    for resamples in (99, 999):
        covered, false_alarms = [], []
        for _ in range(REPEATS // 2):
            model, row = (
                random.integers(2, size=HISTORIES),
                random.integers(resamples, size=HISTORIES),
            )
            sa, th = random.random((2, 2, resamples))[:, model, row]
            fit = FitDraws(
                contenders=(),
                model=model,
                resample=model * resamples + row,
                values={"TH": th},
                without_resamples=(),
            )
            persisted = (model == 1) | (sa < 0.5)
            low, high = share_of(persisted, np.ones(HISTORIES, dtype=bool), fit).interval
            covered.append(low < 0.75 < high)
            ranked = importances(persisted, {}, fit)
            false_alarms += [each.is_clear for each in ranked if each.name == "TH"]
        yield f"PERSIST's interval covers, BOOT={resamples}", np.mean(covered), 0.91, 1
        yield f"an idle estimate is called clear, BOOT={resamples}", np.mean(false_alarms), 0, 0.03


def share_of_a_whole_fit():
    """A history persists with the chance SA, so the fit explains (1/12)/(1/4) of the variance."""
    random, covered = np.random.default_rng(2), []
    for _ in range(REPEATS):
        row = random.integers(999, size=HISTORIES)
        fit = FitDraws(
            contenders=(), model=np.zeros_like(row), resample=row, values={}, without_resamples=()
        )
        (found,) = importances(random.random(HISTORIES) < random.random(999)[row], {}, fit)
        covered.append(abs(found.share - 1 / 3) < 2 * found.error)
    yield "a fit's true share is within 2 SE", np.mean(covered), 0.91, 1


def against_single_runs():
    """Histories with their own HOLLING predator, beside exact runs of the same draws."""
    ranges = {"W": (0.01, 0.05), "VR": (1.7, 2.4), "SPR": (0.0035, 0.0045)}
    histories = crawling.risk(uncertain=ranges, NRUNS=150).table("HISTORIES")
    same = []
    for row, fate in enumerate(histories["FATE"]):
        alone = crawling.risk(**{name: histories[name][row] for name in ranges})
        same.append(alone.table("HISTORIES")["FATE"][0] == fate)
    yield "a history with its own W and VR has the exact run's fate", np.mean(same), 0.99, 1


def against_the_collapse():
    collapse = max(crawling.sweep("SPR", 0.003, 0.005, 9, NGRID=2).collapses)
    found = crawling.risk(uncertain={"SPR": (0.003, 0.005)}, NRUNS=20_000)
    safe = (collapse - 0.003) / 0.002
    yield (
        "PERSIST for SPR alone, less the safe share of its range",
        found.persist - safe,
        -0.01,
        0.01,
    )


def main():
    print("| what | found | allowed |\n|---|---|---|")
    missed = False
    for check in (
        ranking_of_ranges,
        errors_of_a_fit,
        share_of_a_whole_fit,
        against_single_runs,
        against_the_collapse,
    ):
        for what, found, low, high in check():
            mark = "" if low <= found <= high else " MISSED"
            missed |= bool(mark)
            print(f"| {what} | {found:.3f} | {low} to {high}{mark} |", flush=True)
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
