"""Time and memory at ten times the size. Each job runs in a process of its own, on Linux or macOS.

python tests/benchmarks/scaling.py
"""

import contextlib
import subprocess
import sys
import tempfile
from pathlib import Path

from speed import write_trials
from speed_risk import PEST
from timing import QUICK

MEASURE = """
import resource, sys, time
import crawling, scipy.special
crawling.run_script(["D AD"])
start = time.perf_counter()
crawling.run_script("script", plots=sys.argv[1])
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(time.perf_counter() - start, peak / (2**20 if sys.platform == "darwin" else 2**10))
"""
MAP = "MAP RMAX 0.1 3 SA 0.002 0.03"
JOBS = {
    "NPTS, in RUN 2": (1000, lambda n: f"SET NPTS = {n}\nRUN 2"),
    "NGEN, in RUN 5": (1000, lambda n: f"SET NGEN = {n}\nRUN 5"),
    "NDAYS, in RUN 5": (1000, lambda n: f"PRESET ROSENZWEIG\nS KCAP=4\nS NDAYS={n}\nRUN 5"),
    "1/STEP, in RUN 2": (1000, lambda n: f"SET STEP = {1 / n}\nRUN 2"),
    "cells, in BOUNDARY": (100_000, lambda n: f"SET NGRID = {round(n**0.5)}\nBOUNDARY"),
    "curves on a graph": (100, lambda n: "S MODEL=TYPE2\n" + "RUN 1 ADD\n" * n + "EXPORT a.csv"),
    "BOOT": (999, lambda n: f"FIT {write_trials('trials.csv', 224)} BOOT={n}"),
    "rows of trials": (10_000, lambda n: f"FIT {write_trials('trials.csv', n)}"),
    "NRUNS, in RISK": (
        2000,
        lambda n: f"S NOISE=0.1\nUNCERTAIN SPR 0.003 0.004\nS NRUNS={n}\nRISK",
    ),
    "values, in RISK": (10, lambda n: f"{PEST}RISK RELEASE 0 5 {n}"),
    "cells, in MAP": (3600, lambda n: f"PRESET BEDDINGTON\n{MAP} {round(n**0.5)}"),
    "hours, in TRIAL": (1000, lambda n: f"SET TANO = 50\nTRIAL {n}"),
    "lines of script": (10_000, lambda n: "SET AD = 0.05\n" * n),
    "graphs stored": (100, lambda n: "RUN 5\n" + "STORE\n" * n),
    "graphs opened and listed": (100, lambda n: f"GRAPHS\nPLOT {n}"),
    "STORE and OUTPUT in turn": (
        100,
        lambda n: "RUN 1\n" + "STORE\nOUTPUT -KEPT 1\n" * n,
    ),
    "regions stored and listed": (
        30,
        lambda n: "S MODEL=TYPE1\nS NGEN=2\nS NGRID=2000\nBOUNDARY\n" + "STORE\n" * n + "GRAPHS",
    ),
}


def measure(script, size):
    Path("script").write_text(script(size))
    output = subprocess.check_output([sys.executable, "-c", MEASURE, f"plots-{size}"])
    return [float(each) for each in output.split()]


def main():
    print("| size | from | seconds | MB | to | seconds | MB | time ratio |\n" + "|---" * 8 + "|")
    worst = 0
    for name, (size, script) in JOBS.items():
        (time, memory), (long_time, more) = measure(script, size), measure(script, 10 * size)
        worst = max(worst, long_time / time / 15, more / 1024)  # 15 leaves room for a noisy clock
        print(
            f"| {name} | {size:,} | {time:.2f} | {memory:.0f} | {10 * size:,} | {long_time:.2f} | "
            f"{more:.0f} | {long_time / time:.1f} |",
            flush=True,
        )
        if QUICK:
            return 0
    return int(worst > 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        sys.exit(main())
