"""What one run of both populations shows, and what would follow if it went on."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from crawling.analysis.longrun.attractor import Attractor, Regime, as_followed, attractors
from crawling.analysis.longrun.endings import Extinction, LeadUp, ending_of, extinctions_in
from crawling.analysis.longrun.outlook import LOOK_AHEAD
from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, no_progress
from crawling.basics.refusals import Refusal, unless_refused
from crawling.dynamics.interface import PREDATORS, PREY, Caveats, Dynamics, Fate, fate
from crawling.dynamics.iterate import paths_from

FLAT = 1e-3  # a range this small, as a share of the density, counts as steady


class Movement(Enum):
    """What the prey was seen to do. It says nothing of what it will do."""

    STEADY = auto()
    RISING = auto()
    FALLING = auto()
    SWINGING = auto()


@dataclass(frozen=True, kw_only=True)
class Future:
    """What follows the end of a run. Generations are counted from the run's start."""

    attractor: Attractor
    generations: int  # how far it was followed
    extinctions: list[Extinction]
    ending: LeadUp  # of coexistence, if the run left both species and they do not last
    reached: bool  # the run itself ended on a steady state that lasts


@dataclass(frozen=True, kw_only=True)
class History:
    """Densities are per m²."""

    fate: Fate
    generations: int
    prey: float  # at the end
    predators: float
    movement: Movement  # in the last quarter of the run, since any change at a pause
    prey_range: tuple[float, float]  # in that quarter
    watched: int  # the generations in it
    extinctions: list[Extinction]
    ending: LeadUp  # what led up to the first of them
    future: Future | Refusal | None  # none if nothing is left to follow, or there is noise
    caveats: Caveats
    dynamics: Dynamics

    @property
    def passed_model_limit(self) -> bool:
        """Whether the prey is only unbounded in that the model takes no more."""
        return self.dynamics.ceiling < self.prey <= DENSITY_LIMIT


def judge_history(
    dynamics: Dynamics,
    path: Array,
    *,
    changed_at: int | None = None,
    look_ahead: bool = True,
    progress: Progress = no_progress,
) -> History:
    """Read a run's densities, as [variable, time] from generation 0.

    `dynamics` is the one in force at the end, and `changed_at` is the last generation at which the
    user changed something, if any. Without `look_ahead` the result has no future.
    """
    prey, predators = path[PREY], path[PREDATORS]
    # The generation of a change was recorded before the change was made.
    since = 0 if changed_at is None else changed_at + 1
    unchanged = path[:, since:]
    recent = prey[-max(unchanged.shape[1] // 4, 2) :]
    last_fate = Fate(fate(dynamics, path)[-1])

    extinctions = extinctions_in(dynamics, path, since=since)
    ending = LeadUp.OTHER
    future: Future | Refusal | None = None
    if unchanged.size and not dynamics.caveats().noise:
        if all(extinction.generation > since for extinction in extinctions):
            ending = ending_of(dynamics, unchanged)
        if look_ahead and last_fate in (Fate.BOTH, Fate.PREY, Fate.PREDATORS):
            future = unless_refused(lambda: _future(dynamics, path, since, progress))
    return History(
        fate=last_fate,
        generations=prey.size - 1,
        prey=float(prey[-1]),
        predators=float(predators[-1]),
        movement=_movement(recent),
        prey_range=(float(recent.min()), float(recent.max())),
        watched=recent.size,
        extinctions=extinctions,
        ending=ending,
        future=future,
        caveats=dynamics.caveats(path[:, -recent.size :] if last_fate is Fate.BOTH else None),
        dynamics=dynamics,
    )


def _movement(prey: Array) -> Movement:
    if np.ptp(prey) <= FLAT * prey.max():
        return Movement.STEADY
    if (np.diff(prey) > 0).all():
        return Movement.RISING
    return Movement.FALLING if (np.diff(prey) < 0).all() else Movement.SWINGING


def _future(dynamics: Dynamics, path: Array, since: int, progress: Progress) -> Future:
    followed = as_followed(dynamics)
    last, now = path[:, -1:], path.shape[1] - 1
    # ATTRACTOR also tests whether chaos lasts, which would take several times as long.
    (found,) = attractors(dynamics, last, budget=LOOK_AHEAD, progress=progress)

    extinctions, ending = [], LeadUp.OTHER
    events = [found.prey_lost, found.predator_lost]
    if found.fate is Fate.UNBOUNDED:
        events.append(found.generations)
    if last_event := max(event or 0 for event in events):
        (ahead,) = paths_from(followed, last, last_event)
        whole = np.hstack([path[:, :-1], ahead])
        extinctions = [
            extinction
            for extinction in extinctions_in(dynamics.undisturbed(), whole, since=now)
            if extinction.generation > now
        ]
        ending = ending_of(dynamics, whole[:, since:])
    settles = found.regime is Regime.STEADY and not found.balanced
    return Future(
        attractor=found,
        generations=now + found.generations,
        extinctions=extinctions,
        ending=ending,
        reached=settles and np.allclose(last, found.points, rtol=FLAT, atol=0),
    )
