"""How the predator spends its time in the steady state, and how hungry that leaves it."""

from dataclasses import dataclass

from crawling.responses.holling.fr import fr
from crawling.responses.holling.predator import Predator


@dataclass(frozen=True, kw_only=True)
class TimeBudget:
    """Shares of the predator's time, which add up to 1."""

    pause: float
    search: float
    pursuit: float
    eating: float


@dataclass(frozen=True, kw_only=True)
class SteadyState:
    hunger_needed: float  # grams, before it will both search and pursue
    never_hungry_enough: bool
    time: TimeBudget | None  # None if there are no attacks, or they take no time
    fullness: float  # food in the gut after a meal, as a share of HK
    reach: float | None  # RD when a prey is seen, as a share of its greatest; None if it is fixed


def steady_state(predator: Predator, density: float) -> SteadyState:
    """The facts of the steady cycle at a prey density (per m²)."""
    conditions, cycle = fr(predator, density)
    time = reach = None
    if cycle.A and cycle.T1:
        time = TimeBudget(
            pause=cycle.TD / cycle.T1,
            search=cycle.TS / cycle.T1,
            pursuit=cycle.TP / cycle.T1,
            eating=cycle.TE / cycle.T1,
        )
    if cycle.A and predator.IFLD > 0:
        seen_at = conditions.reactive_distance(predator.gut_after(cycle.gut_at_search, cycle.TS))
        reach = seen_at / (conditions.reactive_distance(0.0) or 1)
    hunger_needed = max(conditions.HTP, conditions.HTE)
    return SteadyState(
        hunger_needed=hunger_needed,
        never_hungry_enough=hunger_needed >= predator.HK,
        time=time,
        fullness=cycle.GUT / predator.HK,
        reach=reach,
    )
