"""Does CALIBRATE find the truth's likelihood, and do its intervals cover the truth?

python tests/benchmarks/verify_calibration.py [studies of each system] [first seed] [system]...

Every search starts from the preset as it stands, and the truth is in other units of time and area.
"""

import math
import sys
import time
import warnings
from pathlib import Path

import crawling

sys.path.insert(0, str(Path(__file__).parents[1]))
from calibration.series import study

SYSTEMS = ("LOTKA", "ROSENZWEIG", "BEDDINGTON")
LEAST_REACHED, LEAST_COVERED = 0.95, 0.90


def verify(preset, seeds):
    missed, covered, withheld, poor = [], [], 0, 0
    started = time.process_time()
    for seed in seeds:
        made = study(preset, seed)
        with warnings.catch_warnings(action="ignore"):
            found = crawling.calibrate(made.table, made.free, inputs={"preset": preset}, seed=seed)
        if found.loglik < made.true_loglik - 1e-3:
            missed.append(seed)
        poor += found.poor
        for name, (low, high) in found.intervals.items():
            if math.isnan(low):
                withheld += 1
            else:
                covered.append(low <= made.truth[name] <= high)
    reached, coverage = 1 - len(missed) / len(seeds), sum(covered) / len(covered)
    print(
        f"{preset}: {len(seeds) - len(missed)} of {len(seeds)} reach the truth's likelihood "
        f"(not {missed}); {coverage:.1%} of {len(covered)} intervals cover, and {withheld} are "
        f"withheld; {poor} called poor; {(time.process_time() - started) / len(seeds):.1f} s each",
        flush=True,
    )
    return reached >= LEAST_REACHED and coverage >= LEAST_COVERED


if __name__ == "__main__":
    count, first = (int(each) for each in [*sys.argv[1:3], *("100", "0")[len(sys.argv[1:3]) :]])
    passed = [verify(preset, range(first, first + count)) for preset in sys.argv[3:] or SYSTEMS]
    sys.exit(not all(passed))
