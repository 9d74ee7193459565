"""The long run from one start: its attractor, and the losses on the way there."""

from dataclasses import dataclass

from crawling.analysis.longrun.attractor import BUDGET, Attractor, as_followed, attractor
from crawling.analysis.longrun.endings import Extinction, LeadUp, ending_of, extinctions_in
from crawling.analysis.longrun.ensemble import Case
from crawling.basics.progress import Progress
from crawling.dynamics.interface import (
    Caveats,
    Dynamics,
    Fate,
    state_of,
)
from crawling.dynamics.iterate import (
    paths_from,
)


@dataclass(frozen=True, kw_only=True)
class LongRun:
    attractor: Attractor
    extinctions: list[Extinction]
    ending: LeadUp  # what led up to the end of coexistence, if it ended
    caveats: Caveats
    dynamics: Dynamics


def long_run(case: Case, progress: Progress) -> LongRun:
    dynamics = as_followed(case.dynamics)
    start = state_of(dynamics, case.tano, case.p)
    found = attractor(dynamics, start, budget=case.budget(BUDGET), progress=progress)
    # The analysis keeps no early generations, so those up to the last loss are worked out again.
    last_loss = max(found.prey_lost or 0, found.predator_lost or 0)
    if found.fate is Fate.UNBOUNDED:
        last_loss = found.generations
    (path,) = paths_from(dynamics, start, last_loss)
    return LongRun(
        attractor=found,
        extinctions=extinctions_in(dynamics, path),
        ending=ending_of(dynamics, path),
        caveats=case.dynamics.caveats(found.points if found.fate is Fate.BOTH else None),
        dynamics=case.dynamics,
    )
