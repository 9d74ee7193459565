"""Find where a slowly moving iteration comes to rest, without taking all its steps.

The iteration is x → x + change(x). While it keeps the order of its points it cannot pass a fixed
point, so it ends at the first one in its direction of travel. We move towards that point by secant
extrapolation, which falls short wherever the change curves away from zero and could hide two close
fixed points. An extrapolation between unlike states is shortened; a true step is always trusted.
"""

from collections.abc import Callable
from typing import Protocol, TypeVar

from crawling.basics.numerics import find_root

MOST_STEPS = 1000
# An extrapolation is kept short enough not to pass over a pair of fixed points unseen.
FEWEST_STEPS_ACROSS = 6  # to cross the whole range
FIRST_STEP_DIVISOR = 8  # of the longest step, or of the starting point if that is less
MOST_LENGTHENING = 4  # from one step to the next
SHORTENING = 2.5  # after a step between unlike states
# A step this near to a true one, in its own length and in the point's, counts as true.
TRUE_STEP_MARGIN, ROUNDING = 1.001, 1e-9


class HasChange(Protocol):
    @property
    def change(self) -> float: ...


State = TypeVar("State", bound=HasChange)


def first_fixed_point(
    state_at: Callable[[float], State],
    alike: Callable[[State, State], bool],
    *,
    start: float,
    highest: float,
    tolerance: float = 1e-12,
) -> tuple[float, dict[float, State]]:
    """The fixed point reached from `start` within 0 to `highest`, and every state on the way."""
    states = {start: state_at(start)}

    def change_at(point: float) -> float:
        states[point] = state_at(point)
        return states[point].change

    here = start
    longest = highest / FEWEST_STEPS_ACROSS
    extrapolation = min(longest, start or highest) / FIRST_STEP_DIVISOR
    for _ in range(MOST_STEPS):
        change = states[here].change
        if change == 0:
            break
        step = max(abs(change), extrapolation)
        ahead = min(here + step, highest) if change > 0 else max(here - step, 0.0)
        if ahead == here:
            break
        change_ahead, step = change_at(ahead), abs(ahead - here)
        extrapolated = step > TRUE_STEP_MARGIN * abs(change) + ROUNDING * here
        if extrapolated and not alike(states[here], states[ahead]):
            extrapolation = step / SHORTENING
        elif change_ahead == 0 or (change_ahead > 0) != (change > 0):
            return find_root(change_at, (here, change), (ahead, change_ahead), tolerance), states
        else:
            shrinkage = abs(change) - abs(change_ahead)
            secant = step * abs(change_ahead) / shrinkage if shrinkage > 0 else highest
            if secant <= tolerance * ahead:
                return ahead, states
            here, extrapolation = ahead, min(secant, MOST_LENGTHENING * step, longest)
    return here, states
