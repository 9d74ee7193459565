"""The long run from one start: its attractor, and the losses on the way there."""

from dataclasses import dataclass

from crawling.analysis.attractor import BUDGET, Attractor, as_followed, attractor
from crawling.analysis.endings import Ending, Extinction, ending_of, extinctions_in, paths_from
from crawling.analysis.ensemble import Case
from crawling.analysis.step_error import steps_are_coarse
from crawling.basics.progress import Progress
from crawling.population.generation import Fate, season_of, state_of
from crawling.population.parameters import System


@dataclass(frozen=True, kw_only=True)
class LongRun:
    attractor: Attractor
    extinctions: list[Extinction]
    ending: Ending  # what led up to the end of coexistence, if it ended
    coarse_steps: bool  # the answer may be made by the size of STEP
    system: System


def long_run(case: Case, progress: Progress) -> LongRun:
    system, start = as_followed(case.system), state_of(case.tano, case.p)
    found = attractor(system, start, budget=case.budget(BUDGET), progress=progress)
    # The analysis keeps no early generations, so those up to the last loss are worked out again.
    last_loss = max(found.prey_lost or 0, found.predator_lost or 0)
    if found.fate is Fate.UNBOUNDED:
        last_loss = found.generations
    (path,) = paths_from(system, season_of(system), start, last_loss)
    return LongRun(
        attractor=found,
        extinctions=extinctions_in(system, path),
        ending=ending_of(path, system.response.limit),
        coarse_steps=found.fate is Fate.BOTH and steps_are_coarse(system, found.points),
        system=case.system,
    )
