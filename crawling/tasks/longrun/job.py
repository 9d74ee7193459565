"""ATTRACTOR and MAP on the common block."""

from dataclasses import replace
from functools import partial

from crawling.analysis.longrun.attractor import as_followed
from crawling.analysis.longrun.ensemble import Case
from crawling.analysis.longrun.long_run import LongRun, long_run
from crawling.analysis.longrun.regime_map import RegimeMap, regime_map
from crawling.basics.declare import Results
from crawling.basics.errors import CrawlingError
from crawling.basics.progress import Progress, no_progress
from crawling.basics.text import exactly, whole_number
from crawling.common.block import Block
from crawling.tasks.varied import Ends, Varied, case_at, case_of, varied_input

MAP_COUNT = 60
MOST_MAP_COUNT = 300


def find_long_run(block: Block, progress: Progress = no_progress) -> LongRun:
    return long_run(case_of(block), progress)


def long_run_results(found: LongRun) -> Results:
    attractor = found.attractor
    return {
        "FATE": attractor.fate.name,
        "REGIME": attractor.regime.name,
        "PERIOD": attractor.period,
        "LYAP": attractor.lyap or 0.0,
    }


def checked_map(
    block: Block, across: tuple[str, Ends], upwards: tuple[str, Ends], count: float | str
) -> tuple[Varied, Varied]:
    """The two axes, from each one's name and ends. What is wrong is refused before any work."""
    how_many = whole_number(exactly(count), "the count", 2, MOST_MAP_COUNT)
    x, y = (varied_input("MAP", block, name, ends, how_many) for name, ends in (across, upwards))
    if x.label == y.label:
        raise CrawlingError(f"MAP needs two different inputs, not {x.label} twice")
    for axis, other in ((x, y), (y, x)):
        # The rules that tie inputs together are inequalities, so the rim is enough to check.
        for edge in (other.low, other.high):
            cases = [case_at(block, {axis.label: each, other.label: edge}) for each in axis.values]
        if _same_long_run(cases[0], cases[-1]):
            raise CrawlingError(f"{axis.label} has no bearing on the long run from TANO and P")
    return x, y


def _same_long_run(one: Case, other: Case) -> bool:
    plain = [
        replace(case, dynamics=as_followed(case.dynamics), space=one.space) for case in (one, other)
    ]
    return plain[0] == plain[1]


def run_map(
    block: Block, axes: tuple[Varied, Varied], progress: Progress = no_progress
) -> RegimeMap:
    return regime_map(partial(case_at, block), {axis.label: axis.values for axis in axes}, progress)
