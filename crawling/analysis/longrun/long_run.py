"""The long run from one start: its attractor, and the losses on the way there."""

from dataclasses import dataclass

from crawling.analysis.longrun.attractor import BUDGET, Attractor, as_followed, attractor
from crawling.analysis.longrun.endings import (
    Extinction,
    LeadUp,
    extinctions_in,
    lead_up_to,
    path_to_last_loss,
)
from crawling.analysis.longrun.ensemble import Case
from crawling.basics.progress import Progress
from crawling.dynamics.interface import Caveats, Dynamics, Fate, state_of


@dataclass(frozen=True, kw_only=True)
class LongRun:
    attractor: Attractor
    extinctions: list[Extinction]
    lead_up: LeadUp  # what led up to the end of coexistence, if it ended
    caveats: Caveats
    dynamics: Dynamics


def long_run(case: Case, progress: Progress) -> LongRun:
    dynamics = as_followed(case.dynamics)
    start = state_of(dynamics, case.tano, case.p)
    found = attractor(dynamics, start, budget=case.budget(BUDGET), progress=progress)
    path = path_to_last_loss(dynamics, start, found)
    return LongRun(
        attractor=found,
        extinctions=extinctions_in(dynamics, path),
        lead_up=lead_up_to(dynamics, path),
        caveats=case.dynamics.caveats(found.points if found.fate is Fate.BOTH else None),
        dynamics=case.dynamics,
    )
