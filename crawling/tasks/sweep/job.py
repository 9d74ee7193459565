"""SWEEP on the common block."""

from functools import partial

from crawling.analysis.longrun.sweep import Sweep, sweep
from crawling.basics.progress import Progress, no_progress
from crawling.basics.text import exactly, whole_number
from crawling.common.block import Block
from crawling.tasks.cautions import held_fit
from crawling.tasks.varied import Ends, Varied, case_at, varied_column, varied_input

COUNT = 40
MOST_VALUES = 1000


def checked_sweep(block: Block, name: str, ends: Ends, count: float | str) -> Varied:
    """What will be swept. A bad value anywhere in the range is refused now, before any work."""
    how_many = whole_number(exactly(count), "the count", 2, MOST_VALUES)
    swept = varied_column("SWEEP", held_fit(block), name, ends, how_many)
    swept = swept or varied_input("SWEEP", block, name, ends, how_many)
    for value in swept.values:
        case_at(block, {swept.label: value}, whole_box=True)
    return swept


def run_sweep(block: Block, swept: Varied, progress: Progress = no_progress) -> Sweep:
    return sweep(
        partial(case_at, block),
        swept.label,
        swept.values,
        whole=swept.whole,
        progress=progress,
    )
