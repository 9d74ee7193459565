"""The speed targets, each as a ratio to a baseline that is measured in the same run.

python tests/benchmarks/speed.py
"""

import contextlib
import importlib
import os
import sys
import tempfile
import time
import warnings
from pathlib import Path

import baselines
import numpy as np
import pexpect
from timing import QUICK, commands, python, seconds

import crawling
from crawling.responses import MODELS

HERE = Path(__file__).absolute().parent


def write_trials(name, rows, varied=False):
    table = np.column_stack(baselines.simulated_trials(rows, varied))
    np.savetxt(name, table, "%.8g", ",", header="density,eaten,days", comments="")
    return name


def terminal_delays():
    """Until the first prompt, and from Ctrl-C in a live run until the next."""
    environment = os.environ | {
        "TERM": "xterm",
        "PROMPT_TOOLKIT_NO_CPR": "1",
        "XDG_CONFIG_HOME": ".",
    }
    start = time.perf_counter()
    child = pexpect.spawn(
        sys.executable, ["-m", "crawling", "--display", "terminal"], env=environment
    )
    child.expect("command:")
    opened = time.perf_counter() - start
    child.sendline("RUN 5")
    child.expect("Generation 1")
    start = time.perf_counter()
    child.sendintr()
    child.expect("Paused.*<")
    paused = time.perf_counter() - start
    child.close(force=True)
    return opened, paused


def simulator(plain):
    """Rows of: what, its time, the baseline, its time, and the highest ratio allowed."""
    boundary = commands("BOUNDARY")
    yield "BOUNDARY, with its tables", boundary, *plain, 0.2
    fine = commands("S NGRID=1000", "BOUNDARY", repeats=1)
    yield "BOUNDARY, NGRID = 1000", fine, "NGRID = 200", boundary, 25
    old = commands("SET METHOD = 1973", "RUN 1")
    yield "RUN 1, METHOD = EXACT", commands("RUN 1"), "METHOD = 1973", old, 1
    yield "slowest of RUN 1 to RUN 5", max(commands(f"RUN {n}") for n in range(1, 6)), *plain, 0.38
    slowest = max(commands(f"SET MODEL = {name}", "RUN 1") for name in MODELS)
    yield "RUN 1 with the slowest model", slowest, *plain, 0.38


def whole_program(loop):
    for rows, varied, allowed in ((224, False, 1), (100_000, False, 2), (100_000, True, 5)):
        what = f"`crawling -c FIT`, {rows:,} rows"
        if varied:
            what += ", all of different length"
        path = write_trials("trials.csv", rows, varied)
        yield what, python("-m", "crawling", "-c", f"FIT {path}"), *loop, allowed

    imports = "importing prompt_toolkit and click", python("-c", "import prompt_toolkit, click")
    opened, paused = np.min([terminal_delays() for _ in range(5)], axis=0).tolist()
    yield "start-up to the prompt", opened, *imports, 2
    yield "Ctrl-C to the prompt", paused, *imports, 1


def measurements():
    """Every row: of this file, and of each speed_*.py beside it."""
    others = [importlib.import_module(path.stem) for path in sorted(HERE.glob("speed_*.py"))]
    basins = []
    plain = "plain NumPy BOUNDARY", seconds(lambda: basins.append(baselines.plain_basin()), 3)
    assert abs(basins[0] - crawling.stable_region().basin) < 1e-3
    yield from simulator(plain)

    offered, eaten, days = baselines.simulated_trials(112)
    fitted = crawling.fit(write_trials("trials.csv", 112), model="TYPE2", boot=0)
    start = list(fitted.estimates.values())
    loop_time = seconds(lambda: baselines.simplex_bootstrap(offered, eaten, days, start), 2)
    loop = "a loop of simplex searches", loop_time
    for module in others:
        yield from module.measurements(plain, loop)
    yield from whole_program(loop)


def main():
    print("| what | seconds | baseline | seconds | ratio | at most |\n|---|---|---|---|---|---|")
    missed = False
    for what, time_taken, baseline, baseline_time, allowed in measurements():
        ratio = time_taken / baseline_time
        missed |= ratio > allowed
        cells = [what, f"{time_taken:.3g}", baseline, f"{baseline_time:.3g}", f"{ratio:.2g}"]
        cells.append(f"{allowed:.2g} MISSED" if ratio > allowed else f"{allowed:.2g}")
        print("|", " | ".join(cells), "|", flush=True)
        if QUICK:
            return 0
    return int(missed)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)  # the cautions of a fit
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        sys.exit(main())
