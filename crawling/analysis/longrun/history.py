"""What one run of both populations shows, and what would follow if it went on."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from crawling.analysis.longrun.attractor import Attractor, Regime, as_followed, attractors
from crawling.analysis.longrun.endings import (
    Extinction,
    LeadUp,
    Path,
    extinctions_in,
    lead_up_to,
    path_to_last_loss,
)
from crawling.analysis.longrun.outlook import HEADING, LOOK_AHEAD
from crawling.basics.declare import DENSITY_LIMIT
from crawling.basics.numerics import Array
from crawling.basics.progress import Progress, no_progress
from crawling.basics.refusals import Refusal, unless_refused
from crawling.dynamics.interface import PREDATORS, PREY, Caveats, Clock, Dynamics, Fate, fate

FLAT = 1e-3  # a range this small, as a share of the density, counts as steady


class Movement(Enum):
    """What the prey was seen to do. It says nothing of what it will do."""

    STEADY = auto()
    RISING = auto()
    FALLING = auto()
    SWINGING = auto()


@dataclass(frozen=True, kw_only=True)
class Future:
    """What follows the end of a run. Times are counted from the run's start."""

    attractor: Attractor
    followed: float  # until when
    extinctions: list[Extinction]
    lead_up: LeadUp  # of coexistence, if the run left both species and they do not last
    reached: bool  # the run itself ended on a steady state that lasts


@dataclass(frozen=True, kw_only=True)
class History:
    """Densities are per m²."""

    fate: Fate
    length: float  # in generations or days
    prey: float  # at the end
    predators: float
    movement: Movement  # in the last quarter of the run, since any change at a pause
    prey_range: tuple[float, float]  # in that quarter
    watched: float  # the length of that quarter
    extinctions: list[Extinction]
    lead_up: LeadUp  # what led up to the first of them
    future: Future | Refusal | None  # none if nothing is left to follow, or there is noise
    caveats: Caveats
    dynamics: Dynamics

    @property
    def is_passing(self) -> bool:
        """Whether those that are left are known not to last, or seem to be on their way out."""
        if not isinstance(self.future, Future):
            return False
        found = self.future.attractor
        return found.fate is not self.fate or (not found.lasting and found.trend in HEADING)

    @property
    def passed_model_limit(self) -> bool:
        """Whether the prey is only unbounded in that the model takes no more."""
        return self.dynamics.ceiling < self.prey <= DENSITY_LIMIT


def judge_history(
    dynamics: Dynamics,
    path: Array,
    *,
    times: Array | None = None,
    changed_at: int | None = None,
    treated_at: float | None = None,
    look_ahead: bool = True,
    progress: Progress = no_progress,
) -> History:
    """Read a run's densities, as [variable, time] from generation 0 or at these `times` in days.

    `dynamics` is the one in force at the end, and `changed_at` is the last time at which the user
    changed something, if any. What the prey do is judged after the last treatment, at `treated_at`.
    Without `look_ahead` the result has no future.
    """
    prey, predators = path[PREY], path[PREDATORS]
    run = Path(np.arange(prey.size) if times is None else times, path)
    disturbed_at = max(
        (time for time in (changed_at, treated_at) if time is not None), default=None
    )
    since = _place_after(run, disturbed_at)
    unchanged, length = path[:, since:], run.times[-1].item()
    watched: float = max(unchanged.shape[1] // 4, 2)
    recent = prey[-int(watched) :]
    if dynamics.clock is Clock.DAYS:
        watched = (length - (disturbed_at or 0)) / 4
        recent = prey[min(int(run.times.searchsorted(length - watched)), prey.size - 2) :]
    last_fate = Fate(fate(dynamics, path)[-1])

    extinctions = extinctions_in(dynamics, run, since=_place_after(run, changed_at))
    lead_up = LeadUp.OTHER
    future: Future | Refusal | None = None
    if unchanged.size and not dynamics.caveats().noise:
        if all(extinction.time > run.times[since] for extinction in extinctions):
            lead_up = lead_up_to(dynamics, run, since)
        if look_ahead and last_fate in (Fate.BOTH, Fate.PREY, Fate.PREDATORS):
            future = unless_refused(lambda: _future(dynamics, run, since, progress))
    return History(
        fate=last_fate,
        length=length,
        prey=float(prey[-1]),
        predators=float(predators[-1]),
        movement=_movement(recent),
        prey_range=(float(recent.min()), float(recent.max())),
        watched=watched,
        extinctions=extinctions,
        lead_up=lead_up,
        future=future,
        caveats=dynamics.caveats(path[:, -recent.size :] if last_fate is Fate.BOTH else None),
        dynamics=dynamics,
    )


def _place_after(run: Path, change: float | None) -> int:
    """The moment of a change was recorded before the change was made."""
    return 0 if change is None else int(run.times.searchsorted(change)) + 1


def _movement(prey: Array) -> Movement:
    if np.ptp(prey) <= FLAT * prey.max():
        return Movement.STEADY
    if (np.diff(prey) > 0).all():
        return Movement.RISING
    return Movement.FALLING if (np.diff(prey) < 0).all() else Movement.SWINGING


def _future(dynamics: Dynamics, run: Path, since: int, progress: Progress) -> Future:
    last, now = run.states[:, -1:], run.times[-1].item()
    # ATTRACTOR also tests whether chaos lasts, which would take several times as long.
    (found,) = attractors(dynamics, last, budget=LOOK_AHEAD, progress=progress)

    extinctions, lead_up = [], LeadUp.OTHER
    if found.prey_lost or found.predator_lost or found.fate is Fate.UNBOUNDED:
        whole = run.then(path_to_last_loss(as_followed(dynamics), last, found))
        losses = extinctions_in(dynamics.undisturbed(), whole, since=run.times.size - 1)
        extinctions = [extinction for extinction in losses if extinction.time > now]
        lead_up = lead_up_to(dynamics, whole, since)
    settles = found.regime is Regime.STEADY and not found.balanced
    return Future(
        attractor=found,
        followed=now + found.followed,
        extinctions=extinctions,
        lead_up=lead_up,
        reached=settles and np.allclose(last, found.points, rtol=FLAT, atol=0),
    )
