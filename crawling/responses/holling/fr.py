"""FR: attacks per predator per day at one prey density."""

from typing import NamedTuple

from crawling.responses.holling.cycle import Cycle
from crawling.responses.holling.march import march
from crawling.responses.holling.predator import Hunt, Predator
from crawling.responses.holling.steady import steady_cycle


def fr(predator: Predator, density: float) -> tuple[Hunt, Cycle]:
    """The thresholds and the steady attack cycle, whose `A` is the attack rate."""
    if predator.LEARN > 0 and predator.HNAIVE > predator.HTP:
        return _with_learning(predator, density)
    hunt = Hunt(predator, density, predator.HTP)
    return hunt, steady_cycle(hunt)


class _Lesson(NamedTuple):
    hunt: Hunt
    cycle: Cycle
    gain: float


def _with_learning(p: Predator, density: float) -> tuple[Hunt, Cycle]:
    """The smallest attack rate that is consistent with the threshold that it teaches.

    Our reconstruction: the memorandum mentions learning but gives no equation. The share learned,
    A/(AHALF + A), lowers the pursuit threshold from HNAIVE towards HTP.
    """

    def lesson(learned: float) -> _Lesson:
        hunt = Hunt(p, density, p.HTP + (p.HNAIVE - p.HTP) * (1 - learned))
        cycle = steady_cycle(hunt)
        return _Lesson(hunt, cycle, cycle.A / (p.AHALF + cycle.A) - learned)

    def alike(one: _Lesson, other: _Lesson) -> bool:
        return max(one.cycle.A, other.cycle.A) <= 2 * min(one.cycle.A, other.cycle.A)

    learned, seen = march(lesson, alike, 0.0, 1.0, 1e-10 if p.METHOD == "EXACT" else 1e-4)
    hunt, cycle, gain = seen[learned]
    if abs(gain) > 1e-3 * learned and 0 < learned < 1:
        # The rate jumps past consistency, so the predator hovers at the jump: it divides its time
        # between the cycles on either side, in the proportion that sustains what it has learned.
        across = (at for at in seen if (seen[at].gain > 0) != (gain > 0))
        other = seen[min(across, key=lambda at: abs(at - learned), default=learned)].cycle
        t1 = 24 * (1 - learned) / (p.AHALF * learned)
        if min(cycle.T1, other.T1) < t1 < max(cycle.T1, other.T1) < 1e200:
            share = (t1 - cycle.T1) / (other.T1 - cycle.T1)
            cycle = Cycle(*(a + share * (b - a) for a, b in zip(cycle, other, strict=True)))
    return hunt, cycle
