"""How the benchmarks time a piece of work."""

import os
import subprocess
import sys
import time

import crawling
from crawling.responses.table import table_of

# With QUICK=1 a benchmark only shows that it runs: one row, timed once, and not judged.
QUICK = bool(os.environ.get("QUICK"))


def seconds(work, repeats=5):
    """The best of some cold runs."""
    times = []
    for _ in range(1 if QUICK else repeats):
        table_of.cache_clear()
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def commands(*lines, repeats=5):
    return seconds(lambda: crawling.run_script(lines), repeats)


def python(*arguments):
    return seconds(
        lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True)
    )
