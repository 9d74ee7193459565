"""Find where a slowly moving iteration comes to rest, without taking all its steps.

The iteration is x → x + gain(x). While it keeps the order of its points it cannot pass a fixed
point, so it ends at the first one in its direction of travel. We leap towards that point by secant
extrapolation, which falls short wherever the gain curves away from zero and could hide two close
fixed points. A leap over ground that is not smooth is shortened; a true step is always trusted.
"""

from collections.abc import Callable
from typing import Protocol, TypeVar

from crawling.basics.numerics import find_root


class Probe(Protocol):
    @property
    def gain(self) -> float: ...


P = TypeVar("P", bound=Probe)


def march(
    probe: Callable[[float], P],
    alike: Callable[[P, P], bool],
    x: float,
    top: float,
    tolerance: float = 1e-12,
) -> tuple[float, dict[float, P]]:
    """The resting point reached from `x` within 0 to `top`, and every probe made on the way."""
    seen = {x: probe(x)}

    def gain(at: float) -> float:
        seen[at] = probe(at)
        return seen[at].gain

    longest = top / 6
    leap = min(longest, x or top) / 8
    for _ in range(1000):
        here = seen[x]
        if here.gain == 0:
            break
        size = max(abs(here.gain), leap)
        ahead = min(x + size, top) if here.gain > 0 else max(x - size, 0.0)
        if ahead == x:
            break
        there, size = gain(ahead), abs(ahead - x)
        if size > 1.001 * abs(here.gain) + 1e-9 * x and not alike(here, seen[ahead]):
            leap = size / 2.5
        elif there == 0 or (there > 0) != (here.gain > 0):
            return find_root(gain, (x, here.gain), (ahead, there), tolerance), seen
        else:
            shrinkage = abs(here.gain) - abs(there)
            secant = size * abs(there) / shrinkage if shrinkage > 0 else top
            if secant <= tolerance * ahead:
                return ahead, seen
            x, leap = ahead, min(secant, 4 * size, longest)
    return x, seen
