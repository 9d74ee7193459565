"""Learning, which is our reconstruction: the memorandum mentions it but gives no equation.

The share learned, A/(AHALF + A), lowers the pursuit threshold from HNAIVE towards HTP.
"""

from typing import NamedTuple

from crawling.responses.holling.catch_area import ENDLESS
from crawling.responses.holling.conditions import Conditions
from crawling.responses.holling.cycle import HOURS_PER_DAY, Cycle
from crawling.responses.holling.fixed_point import first_fixed_point
from crawling.responses.holling.predator import Predator
from crawling.responses.holling.steady import steady_cycle

TOLERANCES = {"EXACT": 1e-10, "1973": 1e-4}  # in the share learned; A itself is rough under 1973
ALIKE_RATES = 2  # the ratio of two attack rates between which no solution is likely to hide
INCONSISTENT = 1e-3  # a relative miss in the share learned that only a jump in A can explain


class Experience(NamedTuple):
    """The steady state of a predator that has learned a given share."""

    conditions: Conditions
    cycle: Cycle
    change: float  # the share that this cycle would teach, less the share given


def steady_cycle_with_learning(predator: Predator, density: float) -> tuple[Conditions, Cycle]:
    """The cycle with the smallest attack rate that is consistent with the threshold it teaches."""

    def experience_at(learned: float) -> Experience:
        htp = predator.HTP + (predator.HNAIVE - predator.HTP) * (1 - learned)
        conditions = Conditions(predator, density, htp)
        cycle = steady_cycle(conditions)
        return Experience(conditions, cycle, change=cycle.A / (predator.AHALF + cycle.A) - learned)

    def alike(one: Experience, other: Experience) -> bool:
        return max(one.cycle.A, other.cycle.A) <= ALIKE_RATES * min(one.cycle.A, other.cycle.A)

    learned, tried = first_fixed_point(
        experience_at, alike, start=0.0, highest=1.0, tolerance=TOLERANCES[predator.METHOD]
    )
    conditions, cycle, change = tried[learned]
    if abs(change) > INCONSISTENT * learned and 0 < learned < 1:
        return conditions, _cycle_at_a_jump(predator, learned, tried)
    return conditions, cycle


def _cycle_at_a_jump(predator: Predator, learned: float, tried: dict[float, Experience]) -> Cycle:
    """Where the rate jumps past consistency, the predator stays at the jump.

    It divides its time between the cycles on either side, in the proportion that sustains what it
    has learned.
    """
    _, cycle, change = tried[learned]
    across = (share for share in tried if (tried[share].change > 0) != (change > 0))
    other = tried[min(across, key=lambda share: abs(share - learned), default=learned)].cycle
    sustaining_t1 = HOURS_PER_DAY * (1 - learned) / (predator.AHALF * learned)
    if not min(cycle.T1, other.T1) < sustaining_t1 < max(cycle.T1, other.T1) < ENDLESS:
        return cycle
    weight = (sustaining_t1 - cycle.T1) / (other.T1 - cycle.T1)
    return Cycle._make(
        here + weight * (there - here) for here, there in zip(cycle, other, strict=True)
    )
